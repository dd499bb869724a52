use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Quotas, Sentence};

#[model(name = "notes", presets(Basics), customize(customize, depends_on(Sentence)))]
struct Note {}

fn customize(model: &mut Builder<Note>) {
    let _ = model.get(Quotas);
}

#[model(name = "others", presets(Basics), customize(drop, depend_on(Quotas)))]
struct Other {}

fn main() {}
