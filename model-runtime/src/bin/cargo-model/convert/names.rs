//! Rust names for any text, each given out once.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::{KEYWORDS, is_among};

/// What the preludes of Rust and of the library bring in. A name that we make up hides none of them.
const IN_SCOPE: &str = "Box Clone Copy Default Drop Eq Err From Into Iterator None Ok Option Ord Result Self Send Some \
    String Sync Vec Action BuildError Builder ClassicApi Communities Component Components ComputedFields Context \
    CustomFields Date DateTime Draft Drafts Edtf Envelope Errors Exports Facet FieldError FieldType Files \
    GeneratedFiles GeoPoint Html IdMinter Identity Imports Json JsonObject LangText Late Links Model NamedModel OaiPmh \
    Permissions Policy Query RdmApi Record RecordLink Records Review Schemas Search StoreLayout Term Time Translations \
    Ui Url Who";

/// What `#[model]` declares for a type `X`.
const FAMILY: [&str; 3] = ["", "Draft", "Schema"];

#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// The names of the named types, in their order. Those that are Rust names already are served first.
    pub fn of_types(&mut self, given: &[&str]) -> Vec<String> {
        let mut names: Vec<_> = given.iter().map(|name| upper_camel(name, "Type")).collect();
        let mut order: Vec<_> = (0..given.len()).collect();
        order.sort_by_key(|&index| (names[index] != given[index], names[index].len()));
        for index in order {
            names[index] = self.claim(&names[index], "", &FAMILY);
        }
        // Any of them may be given a `name`, and then declares this too.
        self.0.extend(names.iter().map(|name| format!("{name}Record")));
        names
    }

    /// A name for a type that was written in place: that of its key, or else with its owner's before it.
    pub fn of_inline_type(&mut self, owner: &str, key: &str) -> String {
        let short = upper_camel(key, "Field");
        let is_good =
            !is_among(IN_SCOPE, &short) && !["Type", "Kind"].contains(&&*short) && self.is_free(&short, &FAMILY);
        self.claim(&if is_good { short } else { format!("{owner}{short}") }, "", &FAMILY)
    }

    pub fn of_variants<'a>(values: impl Iterator<Item = &'a str>) -> Vec<String> {
        let mut taken = Self(HashSet::from(["Unrecognized".to_owned()]));
        values.map(|value| taken.claim(&upper_camel(&ascii(value).to_upper_camel_case(), "Value"), "", &[""])).collect()
    }

    /// With no `r#`. A key that is a Rust name already keeps it.
    pub fn of_fields(keys: &[&str]) -> Vec<String> {
        let mut taken = Self(keys.iter().filter(|key| snake(key) == **key).map(|key| (*key).to_owned()).collect());
        let name = |key: &&str| if snake(key) == *key { snake(key) } else { taken.claim(&snake(key), "_", &[""]) };
        keys.iter().map(name).collect()
    }

    fn is_free(&self, name: &str, family: &[&str]) -> bool {
        family.iter().all(|suffix| !self.0.contains(&format!("{name}{suffix}")))
    }

    fn claim(&mut self, wanted: &str, separator: &str, family: &[&str]) -> String {
        let (mut name, mut attempt) = (wanted.to_owned(), 1);
        while !self.is_free(&name, family) {
            attempt += 1;
            name = format!("{}{separator}{attempt}", wanted.trim_end_matches('_'));
        }
        self.0.extend(family.iter().map(|suffix| format!("{name}{suffix}")));
        name
    }
}

/// Letters without their accents. Those of other scripts separate words, as rustc warns of many of them.
fn ascii(text: &str) -> String {
    let letters = text.nfkd().filter(|letter| !is_combining_mark(*letter));
    letters.map(|letter| if letter.is_ascii() { letter } else { ' ' }).collect()
}

fn upper_camel(text: &str, filler: &str) -> String {
    let is_one = text.starts_with(|first: char| first.is_ascii_uppercase())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric());
    let name = if is_one { text.to_owned() } else { ascii(text).to_upper_camel_case() };
    if name == "Self" || !name.starts_with(char::is_alphabetic) { format!("{filler}{name}") } else { name }
}

fn snake(text: &str) -> String {
    match ascii(text).to_snake_case() {
        name if name.is_empty() => "field".into(),
        name if !name.starts_with(char::is_alphabetic) => format!("field_{name}"),
        // These keywords cannot be written raw.
        name if is_among("crate self super", &name) => format!("{name}_"),
        name => name,
    }
}

pub fn raw_if_keyword(name: &str) -> String {
    if is_among(KEYWORDS, name) { format!("r#{name}") } else { name.to_owned() }
}

/// What one item of a list is called: `authors` holds an `author`.
pub fn singular(key: &str) -> String {
    let has_ending = |endings: &[&str]| endings.iter().any(|ending| key.ends_with(ending));
    if has_ending(&["ss", "us", "is", "series", "species"]) || !key.ends_with('s') || key.len() < 3 {
        format!("{key}Item")
    } else if has_ending(&["sses", "uses", "xes", "ches", "shes"]) {
        key[..key.len() - 2].to_owned()
    } else {
        key.strip_suffix("ies").map_or_else(|| key[..key.len() - 1].to_owned(), |stem| format!("{stem}y"))
    }
}
