use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Words};

#[preset(modifies(Words), depends_on(Words))]
struct Greedy;

#[model(name = "notes", presets(Basics, Greedy))]
struct Note {}

fn main() {}
