use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Words};

#[model(name = "notes", presets(Basics), customize = customize)]
struct Note {}

fn customize(model: &mut Builder<Note>) {
    model.remove_layer(Words, "first");
    model.insert(Words, "key", "value");
}

fn main() {}
