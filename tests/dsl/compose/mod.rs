//! Presets, parts and customizations.

/// Composes a model with no fields, whose `customize` is the closure.
macro_rules! composed {
    ($name:literal, [$($presets:tt)*] $(, |$model:ident| $body:expr)?) => {{
        #[model(name = $name, presets($($presets)*), customize = customize)]
        struct Subject {}

        fn customize(model: &mut Builder<Subject>) {
            let _ = model;
            $(let $model = model; $body;)?
        }

        Subject::blueprint()
    }};
}

/// A preset that modifies these parts, and whose `apply` is the closure.
macro_rules! modifier {
    ($name:ident, [$($part:ident),*], |$model:ident| $body:expr) => {
        #[preset(modifies($($part),*), apply = Self::apply)]
        struct $name;

        impl $name {
            fn apply($model: &mut Builder<Self>) {
                $body;
            }
        }
    };
}

/// Composes two models with one change: made by a preset, and made by `customize`.
macro_rules! both_ways {
    ($by_preset:literal, $by_user:literal, [$($presets:tt)*], $parts:tt, |$model:ident| $body:expr) => {{
        modifier!(Change, $parts, |$model| $body);
        [composed!($by_preset, [Change, $($presets)*]), composed!($by_user, [$($presets)*], |$model| $body)]
            .map(Result::unwrap)
    }};
}

mod builder_cases;
mod customize;
mod entry_points;
mod fields;
mod late;
mod lists;
mod ordering;
mod ready_made;
mod settings;
mod slots;
mod start_up;
mod tables;

use model_runtime::BuildError;
use model_runtime::compose::Blueprint;
use model_tests::plugin::Words;

type Composed = Result<&'static Blueprint, BuildError>;

fn order(model: &Blueprint) -> Vec<&'static str> {
    model.presets().collect()
}

fn words(model: &Blueprint) -> Vec<&'static str> {
    model.get(Words).unwrap().values().copied().collect()
}

#[track_caller]
fn refusal(model: Composed) -> String {
    model.map(Blueprint::name).unwrap_err().to_string()
}
