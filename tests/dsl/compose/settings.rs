//! Settings, given where a preset is listed.

use model_runtime::prelude::*;
use model_runtime::records::{DraftRules, FileRules};

#[derive(Debug, Clone, PartialEq)]
struct Limits {
    days: u32,
    strict: bool,
    contact: &'static str,
}

impl Default for Limits {
    fn default() -> Self {
        Self { days: 30, strict: false, contact: "desk" }
    }
}

part!(Chosen: Slot<Limits>);

#[preset(provides(Chosen), settings = Limits, apply = choose)]
struct Limited;

fn choose(model: &mut Builder<Limited>) {
    model.provide(Chosen, model.settings());
}

#[test]
fn each_model_has_its_own_settings_over_the_defaults() {
    const YEAR: u32 = 365;
    let plain = composed!("settings-plain", [Limited]).unwrap();
    let set = composed!("settings-set", [Limited(days = 2 * YEAR, strict)]).unwrap();
    assert_eq!(**plain.get(Chosen).unwrap(), Limits::default());
    assert_eq!(**set.get(Chosen).unwrap(), Limits { days: 730, strict: true, contact: "desk" });
}

#[test]
fn the_built_in_presets_take_settings() {
    let model = composed!("settings-built-in", [Files(max_files = 3), Drafts(free_form), Records]).unwrap();
    assert_eq!(model.get(FileRules).unwrap().max_files, 3);
    assert!(model.get(DraftRules).unwrap().free_form);
}
