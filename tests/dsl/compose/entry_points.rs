//! Values that crates register by group and name.

use model_runtime::compose::registered;
use model_runtime::prelude::*;
use model_runtime::{plugin, register};
use model_tests::plugin::{Greet, Units};

plugin!(model_tests);

register!(Units, "yard", 0.9144);
register!(Units, "foot", 0.3048);

#[test]
fn entries_of_every_crate_come_sorted() {
    let units = registered(Units).unwrap();
    assert_eq!(units.iter().collect::<Vec<_>>(), [("foot", &0.3048), ("mile", &1609.344), ("yard", &0.9144)]);
}

#[preset(provides(Units))]
struct Measures;

#[test]
fn a_preset_or_a_user_takes_the_entries_into_a_model() {
    let models = both_ways!("entries-preset", "entries-user", [Measures], [Units], |model| {
        model.merge_registered(Units);
        model.unset(Units, "yard");
    });
    for units in models.map(|model| model.get(Units).unwrap()) {
        assert_eq!(units.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["foot", "mile"]);
    }
}

#[test]
fn an_entry_that_a_model_has_already_names_its_crate() {
    let error = super::refusal(composed!("entry-taken", [Measures], |model| {
        model.insert(Units, "mile", 1852.0);
        model.merge_registered(Units);
    }));
    assert!(error.contains("`mile` is added by the model's `customize` and again by crate `model_tests`"), "{error}");
}

#[test]
fn an_entry_can_be_a_trait_object() {
    part!(Greetings: Table<dyn Greet>);
    register!(Greetings, "cs", || "ahoj".to_owned());

    assert_eq!(registered(Greetings).unwrap().get("cs").unwrap().greet(), "ahoj");
}

part!(Contested: Table<u8>);
register!(Contested, "name", 1);

mod rival {
    model_runtime::register!(super::Contested, "name", 2);
}

#[test]
fn one_name_registered_twice_names_both_places() {
    assert_eq!(
        registered(Contested).unwrap_err().to_string(),
        "`dsl::compose::entry_points` and `dsl::compose::entry_points::rival` both register `name` in `Contested`"
    );
}
