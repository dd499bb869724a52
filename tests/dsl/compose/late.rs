//! `Late<P>` and the model's handle.

use model_runtime::compose::ModelHandle;
use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Greeter, Units};

use super::refusal;

trait Parity: Send + Sync {
    fn holds(&self, number: u8) -> bool;
}

impl<F: Fn(u8) -> bool + Send + Sync> Parity for F {
    fn holds(&self, number: u8) -> bool {
        self(number)
    }
}

part! {
    Even: Slot<dyn Parity>;
    Odd: Slot<dyn Parity>;
}

#[preset(provides(Even), apply = even)]
struct Evens;

fn even(model: &mut Builder<Evens>) {
    let odd = model.late(Odd);
    model.provide(Even, move |number: u8| number == 0 || odd.holds(number - 1));
}

#[preset(provides(Odd), apply = odd)]
struct Odds;

fn odd(model: &mut Builder<Odds>) {
    let even = model.late(Even);
    model.provide(Odd, move |number: u8| number != 0 && even.holds(number - 1));
}

#[test]
fn two_parts_refer_to_each_other() {
    let even = composed!("late-pair", [Evens, Odds]).unwrap().get(Even).unwrap();
    assert_eq!([6, 7].map(|number| even.holds(number)), [true, false]);
}

#[test]
fn a_late_part_has_the_users_changes() {
    let model = composed!("late-changed", [Evens, Odds], |model| model.replace(Odd, |_: u8| true));
    assert!(model.unwrap().get(Even).unwrap().holds(7));
}

#[test]
fn a_user_provides_a_late_part_and_takes_one() {
    let model = composed!("late-user", [Evens], |model| {
        let even: Late<Even> = model.late(Even);
        model.provide(Odd, move |number: u8| number != 0 && even.holds(number - 1));
    });
    assert!(model.unwrap().get(Odd).unwrap().holds(7));
}

#[test]
fn an_unresolvable_part_stops_start_up_with_its_name() {
    assert_eq!(
        refusal(composed!("late-alone", [Evens])),
        "model `late-alone`: preset `Evens` refers to the part `Odd`, which no preset that runs provides"
    );
    let error = refusal(composed!("late-unused", [Basics], |model| model.late(Units)));
    assert!(error.contains("the model's `customize` refers to the part `Units`"), "{error}");
}

#[test]
#[should_panic(expected = "`Late<Odd>` is used while its model is still being composed")]
fn a_late_part_is_not_there_inside_apply() {
    drop(composed!("late-early", [Evens, Odds], |model| model.late(Odd).holds(1)));
}

#[test]
fn the_handle_is_the_finished_model() {
    let models = both_ways!("handle-preset", "handle-user", [Basics, Records], [Greeter], |model| {
        let handle: ModelHandle = model.handle();
        model.replace(Greeter, move || format!("{} {}", handle.name(), handle.has::<Records>()));
    });
    assert_eq!(models.map(|model| model.get(Greeter).unwrap().greet()), ["handle-preset true", "handle-user true"]);
}
