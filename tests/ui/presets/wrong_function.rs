use model_runtime::prelude::*;

#[preset(apply = for_another)]
struct Mine;

fn for_another(_: &mut Builder<Records>) {}

#[model(name = "notes", presets(Mine), customize = returns_bool)]
struct Note {}

fn returns_bool(_: &mut Builder<Note>) -> bool {
    true
}

fn main() {}
