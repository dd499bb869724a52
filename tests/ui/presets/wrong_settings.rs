use model_runtime::prelude::*;

#[derive(Default)]
struct Limits {
    days: u32,
}

#[preset(settings = Limits)]
struct Limited;

#[model(name = "misspelt", presets(Limited(dais = 1)))]
struct Misspelt {}

#[model(name = "mistyped", presets(Limited(days = "one")))]
struct Mistyped {}

#[model(name = "none", presets(Records(days = 1)))]
struct HasNone {}

#[model(name = "twice", presets(Drafts, Limited(days = 1, days = 2), Records))]
struct Twice {}

#[model(name = "nested", presets(Records, Limited(days(1)), Drafts))]
struct Nested {}

fn main() {}
