use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Basics as Again};

#[model(name = "notes", presets(Basics, Again))]
struct Note {}

fn main() {}
