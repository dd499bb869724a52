//! Structs, enums, newtypes, recursion, and the Rust around them.

use std::collections::{BTreeMap, HashSet};

use model_runtime::prelude::*;
use model_tests::other_crate::{Country, Funder};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::{faults, oracle, report, round_trip};

#[model]
struct Person {
    family: String,
    given: Option<String>,
    aliases: Vec<String>,
}

#[test]
fn the_type_says_what_is_required() {
    assert_eq!(faults::<Person>(&json!({})), ["family [required]"]);
    let person = Person::from_value(&json!({"family": "", "given": null, "aliases": null})).unwrap();
    assert_eq!(person, Person { family: String::new(), given: None, aliases: vec![] });
    assert_eq!(person.to_json(), r#"{"family":""}"#);
}

#[test]
fn a_struct_is_only_ever_an_object() {
    for other in [json!(["Doe", "J", []]), json!("Doe"), json!(null)] {
        assert_eq!(faults::<Person>(&other), [" [type]"]);
    }
}

#[model]
#[derive(Copy, Default, Eq, Hash, PartialOrd, Ord)]
#[serde(rename_all = "kebab-case")]
enum Access {
    #[default]
    OpenAccess,
    Closed = 7,
}

#[test]
fn a_unit_enum_is_a_string() {
    assert_eq!(round_trip::<Access>(&json!("open-access")), Access::default());
    assert_eq!(report::<Access>(&json!("Closed")), "Must be one of: open-access, closed.");
    assert_eq!(faults::<Access>(&json!({"closed": null})), [" [type]"]);
    assert_eq!(HashSet::from([Access::Closed, Access::Closed]).len(), 1);
}

#[model]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Agent {
    Person(Box<Person>),
    Team { name: String, members: Vec<Self> },
    Unknown,
}

#[test]
fn a_tag_picks_the_variant_wherever_it_stands() {
    assert_eq!(round_trip::<Agent>(&json!({"kind": "unknown"})), Agent::Unknown);
    let team = json!({"name": "A", "members": [{"family": "Doe", "kind": "person", "given": "J"}], "kind": "team"});
    assert!(matches!(round_trip(&team), Agent::Team { members, .. } if matches!(members[..], [Agent::Person(_)])));
}

#[test]
fn errors_in_a_tagged_enum_name_the_field() {
    assert_eq!(faults::<Agent>(&json!({"family": "Doe"})), ["kind [required]"]);
    assert_eq!(faults::<Agent>(&json!({"kind": "robot"})), ["kind [one_of]"]);
    assert_eq!(faults::<Agent>(&json!({"kind": 1})), ["kind [type]"]);
    assert_eq!(faults::<Agent>(&json!({"kind": "unknown", "name": "A"})), ["name [unknown]"]);
    let team = json!({"kind": "team", "members": [{"kind": "person"}]});
    assert_eq!(faults::<Agent>(&team), ["name [required]", "members.0.family [required]"]);
}

#[model]
#[serde(untagged)]
enum Size {
    Count(u8),
    Code(#[field(pattern = "^[A-Z]+$")] String),
    Words(String),
    Area { width: f64, height: f64 },
}

#[test]
fn an_untagged_value_is_the_first_variant_whose_rules_it_passes() {
    assert_eq!(round_trip::<Size>(&json!(3)), Size::Count(3));
    assert_eq!(round_trip::<Size>(&json!("XL")), Size::Code("XL".into()));
    assert_eq!(round_trip::<Size>(&json!("large")), Size::Words("large".into()));
    round_trip::<Size>(&json!({"width": 1.5, "height": 2.5}));
}

#[test]
fn an_untagged_value_gets_the_errors_of_the_closest_variant() {
    assert_eq!(faults::<Size>(&json!({"width": 1, "depth": 2})), ["height [required]", "depth [unknown]"]);
    assert_eq!(faults::<Size>(&json!(300)), [" [range]"]);
}

#[model(validate = not_reserved)]
struct Slug(#[field(pattern = "^[a-z]+$")] String);

fn not_reserved(slug: &Slug) -> Result<(), &'static str> {
    if slug.0 == "new" { Err("Reserved.") } else { Ok(()) }
}

#[test]
fn a_newtype_stands_for_its_field_and_adds_its_rules_to_those_of_the_holder() {
    #[model]
    struct Page {
        #[field(length(max = 3))]
        slug: Slug,
    }
    assert_eq!(round_trip::<Page>(&json!({"slug": "abc"})).slug, Slug("abc".into()));
    assert_eq!(faults::<Page>(&json!({"slug": "ABCD"})), ["slug [pattern]", "slug [length]"]);
    assert_eq!(report::<Page>(&json!({"slug": "new"})), "slug: Reserved.");
}

#[model]
struct Folder {
    parent: Option<Box<Self>>,
    entries: BTreeMap<String, Entry>,
}

#[model]
struct Entry {
    folders: Vec<Folder>,
    size: Option<u8>,
}

#[test]
fn types_may_hold_themselves_and_each_other() {
    let tree =
        |size| json!({"entries": {}, "parent": {"entries": {"a": {"folders": [{"entries": {"b": {"size": size}}}]}}}});
    round_trip::<Folder>(&tree(1));
    assert_eq!(faults::<Folder>(&tree(256)), ["parent.entries.a.folders.0.entries.b.size [range]"]);
    let schema = oracle(&FolderSchema::record());
    assert!(schema.is_valid(&tree(1)) && !schema.is_valid(&tree(256)));
}

#[test]
fn types_nest_across_crates() {
    #[model]
    #[serde(tag = "type")]
    enum Source {
        Funder(Funder),
        State {
            #[field(length(max = 2), facet)]
            country: Country,
        },
    }
    round_trip::<Source>(&json!({"type": "Funder", "legalName": "EC", "internalCode": 1}));
    assert_eq!(
        faults::<Source>(&json!({"type": "Funder", "country": "be"})),
        ["legalName [required]", "country [pattern]"]
    );
    assert_eq!(
        faults::<Source>(&json!({"type": "State", "country": "BEL"})),
        ["country [pattern]", "country [length]"]
    );
}

#[test]
fn raw_identifiers_lose_their_prefix() {
    #[model]
    struct r#Raw {
        r#type: r#Kind,
    }
    #[model]
    #[expect(non_camel_case_types, reason = "a keyword")]
    enum Kind {
        r#match,
    }
    assert_eq!(round_trip::<Raw>(&json!({"type": "match"})).r#type, Kind::r#match);
    assert_eq!(RawDraft::default().r#type, None);
}

#[test]
fn cfg_and_cfg_attr_hold_for_fields_and_variants() {
    #[model]
    #[cfg_attr(test, derive(Debug, Serialize), serde(rename_all = "UPPERCASE"))]
    struct Build {
        #[cfg(not(test))]
        gone: NoSuchType,
        #[cfg(test)]
        #[cfg_attr(test, field(length(max = 1)), serde(rename = "k"))]
        #[cfg_attr(not(test), field(length(min = 9)))]
        kept: String,
        mode: Mode,
    }
    #[model]
    enum Mode {
        #[cfg(not(test))]
        Gone(NoSuchType),
        #[cfg_attr(test, serde(rename = "on"))]
        Kept,
    }
    round_trip::<Build>(&json!({"k": "a", "MODE": "on"}));
    let json = json!({"k": "ab", "MODE": "Gone", "GONE": 1});
    assert_eq!(faults::<Build>(&json), ["k [length]", "MODE [one_of]", "GONE [unknown]"]);
}

#[test]
fn generated_types_have_the_visibility_of_their_model() {
    mod inner {
        #[model_runtime::model]
        pub(super) struct Visible {
            pub(super) shown: Option<u8>,
            hidden: Option<Hidden>,
        }
        #[model_runtime::model]
        struct Hidden(u8);
    }
    assert_eq!(inner::VisibleDraft::from_json(r#"{"shown": 1, "hidden": 2}"#).unwrap().shown, Some(1));
    assert_eq!(inner::VisibleSchema::record()["title"], "Visible");
}

#[test]
fn a_macro_can_write_a_model() {
    macro_rules! measured {
        ($(#[$meta:meta])* $vis:vis $name:ident { $field:ident: $ty:ty, $min:expr, $pattern:literal, $check:path }) => {
            #[model]
            $(#[$meta])*
            $vis struct $name {
                #[field(range(min = $min))]
                $field: $ty,
                #[field(pattern = $pattern, validate = $check)]
                unit: Slug,
            }
        };
    }
    measured!(
        /// A reading.
        #[derive(Clone)]
        Reading { value: Option<i32>, -2 * 5, "^n", not_reserved }
    );
    round_trip::<Reading>(&json!({"unit": "nm"}));
    assert_eq!(faults::<Reading>(&json!({"value": -11, "unit": "m"})), ["value [range]", "unit [pattern]"]);
    assert_eq!(ReadingSchema::record()["description"], "A reading.");
}

#[test]
fn derives_that_the_macro_makes_may_be_written_below_it() {
    #[model]
    #[derive(Debug, Clone, Serialize, std::cmp::PartialEq, Deserialize)]
    struct Derived {
        note: Option<String>,
    }
    let derived: Derived = serde_json::from_str("{}").unwrap();
    assert_eq!(serde_json::to_string(&derived).unwrap(), "{}");
}

#[test]
fn a_model_nests_in_a_plain_serde_type() {
    #[derive(Serialize, Deserialize)]
    struct Message {
        person: Person,
        draft: PersonDraft,
    }
    let json = json!({"person": {"family": "Doe"}, "draft": {"given": "J"}});
    assert_eq!(json!(Message::deserialize(&json).unwrap()), json);
    assert!(Message::deserialize(&json!({"person": {}, "draft": {}})).is_err());
}

#[model]
#[serde(untagged)]
enum Formula {
    Number(u8),
    Compound(Box<Compound>),
}

#[model]
#[serde(untagged)]
enum Compound {
    Sum(Vec<Formula>),
    Negation { not: Formula },
}

#[test]
fn untagged_enums_hold_each_other_below_a_list_or_a_key() {
    let negation = Formula::Compound(Box::new(Compound::Negation { not: Formula::Number(2) }));
    assert_eq!(round_trip::<Compound>(&json!([1, {"not": 2}])), Compound::Sum(vec![Formula::Number(1), negation]));
}
