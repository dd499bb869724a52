use model_runtime::prelude::*;

#[preset]
struct Tuple(u8);

#[preset]
enum Choice {}

#[preset]
struct Generic<T> {
    value: T,
}

#[preset]
fn function() {}

#[model(name = "notes", presets(Tuple, Choice))]
struct Note {}

fn main() {}
