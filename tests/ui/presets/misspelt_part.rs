use model_runtime::prelude::*;
use model_tests::plugin::Basics;

#[preset(modifies(Qoutas))]
struct Misspelt;

#[model(name = "notes", presets(Basics, Misspelt), customize = customize)]
struct Note {}

fn customize(model: &mut Builder<Note>) {
    model.push(Wrods, "a", "a");
}

fn main() {}
