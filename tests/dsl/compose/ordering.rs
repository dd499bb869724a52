//! Which presets run, and in what order.

use model_runtime::prelude::*;
use model_tests::plugin::{Basics, First, Reader, Second, Sentence, Units, Words};

use super::{order, words};

#[test]
fn a_dependant_runs_after_the_provider_and_every_modifier() {
    let model = composed!("dependant-first", [Reader, Basics, First, Second]).unwrap();
    assert_eq!(order(model), ["Basics", "First", "Second", "Reader"]);
    assert_eq!(model.get(Sentence).unwrap().as_str(), "first second");
}

#[test]
fn modifiers_run_after_the_provider_and_keep_list_order() {
    let model = composed!("modifiers-first", [Second, First, Basics]).unwrap();
    assert_eq!(order(model), ["Basics", "Second", "First"]);
    assert_eq!(words(model), ["second", "first"]);
}

#[test]
fn a_modifier_waits_for_an_earlier_one_that_is_held_up() {
    #[preset(modifies(Words), depends_on(Records))]
    struct HeldUp;

    let model = composed!("held-up", [Basics, HeldUp, First, Records]).unwrap();
    assert_eq!(order(model), ["Basics", "Records", "HeldUp", "First"]);
}

#[test]
fn a_dependant_sees_the_users_change() {
    let model = composed!("user-seen", [Basics, First, Reader], |model| model.push(Words, "user", "user")).unwrap();
    assert_eq!(model.get(Sentence).unwrap().as_str(), "first user");
}

#[test]
fn the_users_change_comes_last_when_nothing_depends_on_it() {
    let model = composed!("user-last", [Basics, First], |model| model.push(Words, "user", "user")).unwrap();
    assert_eq!(words(model), ["first", "user"]);
}

#[test]
fn a_preset_is_a_part() {
    #[preset(provides(Base))]
    pub struct Base;
    #[preset(provides(Extra), depends_on(Base))]
    pub struct Extra;

    let model = composed!("preset-as-part", [Extra, Base]).unwrap();
    assert_eq!(order(model), ["Base", "Extra"]);
    assert_eq!((model.has::<Base>(), model.has::<Records>()), (true, false));
}

#[test]
fn two_parts_of_one_name_are_two_parts() {
    part!(Words: List<u8>);
    #[preset(provides(Words))]
    struct Namesake;

    let model = composed!("namesakes", [Basics, Namesake, First], |model| model.push(Words, "one", 1)).unwrap();
    assert_eq!(words(model), ["first"]);
    assert_eq!(model.get(Words).unwrap().values().collect::<Vec<_>>(), [&1]);
}

#[preset(provides(Units), only_if(Sentence))]
struct IfRead;

#[preset(only_if(Units))]
struct IfUnits;

#[test]
fn a_preset_whose_condition_is_unmet_is_left_out_with_its_needs() {
    #[preset(only_if(Words, Drafts), modifies(Components), depends_on(Files))]
    struct Needy;

    let model = composed!("only-if-unmet", [Basics, Needy]).unwrap();
    assert_eq!(order(model), ["Basics"]);
    assert!(!model.has::<Needy>());
}

#[test]
fn a_condition_is_met_by_a_later_preset_and_orders_nothing() {
    let model = composed!("only-if-met", [IfUnits, IfRead, Basics, Reader]).unwrap();
    assert_eq!(order(model), ["IfUnits", "IfRead", "Basics", "Reader"]);
}

#[test]
fn a_preset_that_is_left_out_meets_no_condition() {
    assert_eq!(order(composed!("only-if-dropped", [Basics, IfRead, IfUnits]).unwrap()), ["Basics"]);
}

#[test]
fn apply_can_ask_which_presets_run() {
    modifier!(Asks, [Words], |model| {
        let answers = [("later", model.lists::<Second>()), ("left out", model.lists::<IfRead>())];
        for (word, _) in answers.into_iter().filter(|(_, runs)| *runs) {
            model.push(Words, word, word);
        }
    });

    assert_eq!(words(composed!("asks", [Basics, Asks, IfRead, Second]).unwrap()), ["later", "second"]);
}

#[test]
fn a_model_is_composed_once() {
    #[model(name = "once", version = "2.1.0", presets(Basics))]
    struct Once {}

    let model = Once::blueprint().unwrap();
    assert!(std::ptr::eq(model, Once::blueprint().unwrap()));
    assert_eq!((model.name(), model.version()), ("once", "2.1.0"));
}

#[test]
fn two_presets_of_one_name_both_run() {
    mod other {
        #[model_runtime::preset(modifies(super::Words), apply = again)]
        pub struct First;

        fn again(model: &mut model_runtime::Builder<First>) {
            model.push(super::Words, "other", "other");
        }
    }

    assert_eq!(words(composed!("preset-namesakes", [Basics, First, other::First]).unwrap()), ["first", "other"]);
}
