use model_runtime::prelude::*;
use model_tests::plugin::Basics;

#[model(name = "notes", presets(Basics, Records, Basics))]
struct Note {}

fn main() {}
