use model_runtime::prelude::*;
use model_tests::plugin::Words;

#[preset(depends_on(String))]
struct Confused;

#[model(name = "notes", presets(Records, Words))]
struct Note {}

fn main() {}
