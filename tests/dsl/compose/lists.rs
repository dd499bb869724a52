//! Parts that are lists.

use model_runtime::prelude::*;
use model_tests::plugin::{Basics, First, Second, Words};

use super::{refusal, words};

#[test]
fn a_value_goes_last_unless_it_asks_for_a_place() {
    let models = both_ways!("push-preset", "push-user", [Basics, First, Second], [Words], |model| {
        model.push(Words, "end", "end").after("second");
        model.push(Words, "between", "between").after("first").before("second");
        model.push(Words, "start", "start").before("first");
    });
    for model in models {
        assert_eq!(words(model), ["start", "first", "between", "second", "end"]);
    }
}

#[test]
fn a_chain_of_wishes_moves_nothing_else() {
    let model = composed!("wish-chain", [Basics], |model| {
        model.push(Words, "a", "a").after("b");
        model.push(Words, "b", "b").after("d");
        for word in ["c", "d", "e"] {
            model.push(Words, word, word);
        }
    });
    assert_eq!(words(model.unwrap()), ["c", "d", "b", "a", "e"]);
}

#[test]
fn a_duplicate_is_kept_where_it_is_allowed() {
    let model = composed!("duplicate-allowed", [Basics, First], |model| {
        model.push(Words, "first", "again").allow_duplicate().before("first");
    });
    assert_eq!(words(model.unwrap()), ["again", "first"]);
}

modifier!(Neighbour, [Words], |model| model.push(Words, "neighbour", "neighbour").before("first"));

#[test]
fn a_value_can_be_removed_though_another_stands_next_to_it() {
    let model = composed!("removed", [Basics, First, Neighbour], |model| model.remove(Words, "first"));
    assert_eq!(words(model.unwrap()), ["neighbour"]);
}

#[test]
fn a_value_that_is_pushed_anew_keeps_its_neighbours() {
    let model = composed!("pushed-anew", [Basics, First, Neighbour], |model| {
        model.remove(Words, "first");
        model.push(Words, "first", "mine").before("other");
        model.push(Words, "other", "other");
    });
    assert_eq!(words(model.unwrap()), ["neighbour", "mine", "other"]);
}

#[test]
fn a_preset_or_a_user_provides_a_list() {
    part!(Rows: List<Vec<u8>>);
    #[preset(provides(Rows), apply = rows)]
    struct Provider;
    fn rows<S: model_runtime::compose::Provides<Rows>>(model: &mut Builder<S>) {
        model.provide_list(Rows, [("b", vec![2]), ("a", vec![1])]);
    }

    for model in [composed!("list-preset", [Provider]), composed!("list-user", [Basics], |model| rows(model))] {
        let rows = model.unwrap().get(Rows).unwrap();
        assert_eq!(rows.names().zip(rows.values()).collect::<Vec<_>>(), [("b", &vec![2]), ("a", &vec![1])]);
    }
}

#[test]
fn wishes_that_contradict_each_other_name_their_sources() {
    let model = composed!("wish-cycle", [Basics, First, Neighbour], |model| {
        model.push(Words, "mine", "mine").after("first").before("neighbour");
    });
    assert_eq!(
        refusal(model),
        "model `wish-cycle`: part `Words` of preset `Basics`: no order fits: `first` (of preset `First`) is after \
         `neighbour` (of preset `Neighbour`) is after `mine` (of the model's `customize`) is after `first` (of preset `First`)"
    );
}

#[test]
fn a_misspelt_name_is_refused_with_those_that_are_there() {
    let placed = composed!("wish-typo", [Basics, First], |model| model.push(Words, "mine", "mine").after("frist"));
    let removed = composed!("remove-typo", [Basics, First], |model| model.remove(Words, "frist"));
    for error in [placed, removed].map(refusal) {
        assert!(
            error.ends_with("the model's `customize` names `frist`, which is not there (it has `first`)"),
            "{error}"
        );
    }
}
