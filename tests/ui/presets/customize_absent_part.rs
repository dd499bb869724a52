use model_runtime::prelude::*;
use model_tests::plugin::Greeter;

#[model(name = "notes", presets(Records), customize = customize)]
struct Note {}

fn customize(model: &mut Builder<Note>) {
    model.replace(Greeter, String::new);
}

fn main() {}
