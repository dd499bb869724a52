//! Parts that are one value inside layers.

use std::sync::Arc;

use model_runtime::compose::{Blueprint, Provides};
use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Greet, Greeter, Reader, Sentence};

use super::refusal;

fn layer(name: &'static str, next: Arc<dyn Greet>) -> impl Greet {
    move || format!("{name}({})", next.greet())
}

fn greeting(model: &Blueprint) -> String {
    model.get(Greeter).unwrap().greet()
}

modifier!(Polite, [Greeter], |model| model.wrap(Greeter, "polite", |next| layer("polite", next)));

#[test]
fn a_layer_goes_outermost_or_innermost() {
    let models = both_ways!("wrap-preset", "wrap-user", [Basics], [Greeter], |model| {
        model.wrap(Greeter, "a", |next| layer("a", next));
        model.wrap_innermost(Greeter, "b", |next| layer("b", next));
        model.wrap(Greeter, "c", |next| layer("c", next));
    });
    assert_eq!(models.map(greeting), ["c(a(b(hello)))"; 2]);
}

#[test]
fn the_users_layer_is_outside_those_of_presets() {
    let model = composed!("wrap-both", [Polite, Basics], |model| model.wrap(Greeter, "user", |it| layer("user", it)));
    assert_eq!(greeting(model.unwrap()), "user(polite(hello))");
}

#[test]
fn a_new_base_keeps_the_layers() {
    let models = both_ways!("replace-preset", "replace-user", [Basics, Polite], [Greeter], |model| {
        model.replace(Greeter, || "ahoj".to_owned());
    });
    assert_eq!(models.map(greeting), ["polite(ahoj)"; 2]);
}

#[test]
fn a_base_is_changed_in_place_under_its_layers() {
    let models = both_ways!("update-preset", "update-user", [Basics, Reader], [Sentence], |model| {
        model.wrap(Sentence, "quoted", |next| format!("<{next}>"));
        model.update(Sentence, |text| text.push_str("new"));
    });
    assert_eq!(models.map(|model| model.get(Sentence).unwrap().as_str()), ["<new>"; 2]);
}

#[test]
fn a_layer_can_be_taken_off() {
    let model = composed!("unwrapped", [Basics, Polite], |model| model.remove_layer(Greeter, "polite"));
    assert_eq!(greeting(model.unwrap()), "hello");
}

#[test]
fn a_preset_or_a_user_provides_a_slot() {
    part!(Farewell: Slot<dyn Greet>);
    #[preset(provides(Farewell), apply = farewell)]
    struct Provider;
    fn farewell<S: Provides<Farewell>>(model: &mut Builder<S>) {
        model.provide(Farewell, || "bye".to_owned());
    }

    for model in [composed!("slot-preset", [Provider]), composed!("slot-user", [Basics], |model| farewell(model))] {
        assert_eq!(model.unwrap().get(Farewell).unwrap().greet(), "bye");
    }
}

#[test]
fn a_layer_that_is_not_there_cannot_be_taken_off() {
    assert_eq!(
        refusal(composed!("no-layer", [Basics], |model| model.remove_layer(Greeter, "polite"))),
        "model `no-layer`: part `Greeter` of preset `Basics`: \
         the model's `customize` names `polite`, which is not there (it has none)"
    );
}

#[test]
fn two_layers_of_one_name_name_both_sources() {
    let model = composed!("two-layers", [Basics, Polite], |model| model.wrap(Greeter, "polite", |it| layer("", it)));
    let error = refusal(model);
    assert!(error.contains("`polite` is added by preset `Polite` and again by the model's `customize`"), "{error}");
}
