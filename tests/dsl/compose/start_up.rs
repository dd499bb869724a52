//! What only start-up can know. Each error names its sources.

use model_runtime::prelude::*;
use model_tests::plugin::{Basics, First, Greeter, Quotas, Units, Words};

use super::refusal;

#[test]
fn a_duplicate_in_a_list() {
    assert_eq!(
        refusal(composed!("list-twice", [Basics, First], |model| model.push(Words, "first", "first"))),
        "model `list-twice`: part `Words` of preset `Basics`: `first` is added by preset `First` and again by \
         the model's `customize`; rename one, or call `allow_duplicate`"
    );
}

#[test]
fn a_duplicate_key_in_a_table() {
    modifier!(Generous, [Quotas], |model| model.merge(Quotas, [("user", 99)]));

    assert_eq!(
        refusal(composed!("key-twice", [Basics, Generous])),
        "model `key-twice`: part `Quotas` of preset `Basics`: `user` is added by preset `Basics` and again by \
         preset `Generous`; rename one, or overwrite it with `set`"
    );
}

#[test]
fn a_user_provides_what_a_preset_does() {
    assert_eq!(
        refusal(composed!("provided-twice", [Basics], |model| model.provide_list(Words, [("a", "a")]))),
        "model `provided-twice`: preset `Basics` and the model's `customize` both provide `Words`"
    );
}

#[test]
fn a_slot_is_declared_and_never_given() {
    #[preset(provides(Greeter))]
    struct Forgetful;

    assert_eq!(
        refusal(composed!("never-given", [Forgetful])),
        "model `never-given`: part `Greeter` of preset `Forgetful`: its provider declares it, but never calls `provide`"
    );
}

#[test]
fn a_user_changes_a_part_whose_provider_is_left_out() {
    #[preset(provides(Units), only_if(Drafts))]
    struct LeftOut;

    assert_eq!(
        refusal(composed!("left-out", [LeftOut], |model| model.insert(Units, "inch", 0.0254))),
        "model `left-out`: the model's `customize` changes the part `Units`, which no preset that runs provides"
    );
}

#[test]
fn apply_refuses() {
    #[preset(apply = refuse)]
    struct Fussy;
    fn refuse(model: &mut Builder<Fussy>) -> Result<(), BuildError> {
        Err(BuildError::new(format!("version {} is too old", model.version())))
    }

    assert_eq!(refusal(composed!("fussy", [Fussy])), "model `fussy`: preset `Fussy`: version 1.0.0 is too old");
}

#[test]
fn a_model_asks_for_itself() {
    #[model(name = "itself", presets(Records), customize = Self::customize)]
    struct Itself {}
    impl Itself {
        fn customize(_: &mut Builder<Self>) -> Result<(), BuildError> {
            Self::blueprint().map(drop)
        }
    }

    let error = refusal(Itself::blueprint());
    assert!(error.contains("`customize`: the model `itself` is used while it is being composed"), "{error}");
}

#[preset(key = "review")]
struct Review {
    done: Option<bool>,
}

#[test]
fn two_presets_use_one_key() {
    #[preset(key = "review")]
    struct PeerReview {
        done: Option<bool>,
    }

    let error = refusal(composed!("one-key", [Records, Review, PeerReview]));
    assert!(error.contains("preset `Review` and preset `PeerReview` both use the record's key `review`"), "{error}");
}

#[test]
fn a_computed_field_has_a_presets_key() {
    let model = composed!("computed-key", [Records, Review], |model| model.add_computed_field("review", |_| 1.into()));
    let error = refusal(model);
    assert!(
        error.contains("preset `Review` and the model's `customize` both use the record's key `review`"),
        "{error}"
    );
}

#[test]
fn a_preset_uses_a_key_of_every_record() {
    #[preset]
    struct Stats {
        views: Option<u32>,
    }

    let error = refusal(composed!("reserved-key", [Records, Stats]));
    assert!(error.contains("preset `Stats`: every record has the key `stats`"), "{error}");
}
