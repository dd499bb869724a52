//! EDTF against the test tables of python-edtf, edtf.js and go-edtf.

use model_runtime::prelude::*;

use crate::differences::{Difference, account_for};
use crate::support::outside_json;

#[derive(Debug)]
struct Disagreement {
    input: String,
    /// `valid`, `level`, `lower` or `upper`.
    about: &'static str,
    ours: Json,
    theirs: Json,
}

impl Disagreement {
    fn we_refuse(&self) -> bool {
        self.about == "valid" && self.theirs == true
    }

    fn is_a_bound(&self) -> bool {
        matches!(self.about, "lower" | "upper")
    }
}

const DIFFERENCES: &[Difference<Disagreement>] = &[
    ("negative-years-are-level-1", |it| it.about == "level" && it.input.starts_with('-') && it.ours == 1),
    ("three-unknown-digits-are-level-2", |it| it.about == "level" && it.input.contains("XXX") && it.ours == 2),
    ("qualified-years-are-level-1", |it| it.about == "level" && it.input.starts_with(['?', '~']) && it.ours == 1),
    ("significant-digits", |it| it.is_a_bound() && it.input.contains('S')),
    ("winter-ends-next-year", |it| it.about == "upper" && it.input.ends_with("-24")),
    ("local-day", |it| it.is_a_bound() && it.input.contains('T') && it.ours == it.input[..10]),
    ("clock", |it| {
        it.about == "valid" && ["T24", ":60", ":00-12", ":00-13", ":00-14"].iter().any(|part| it.input.contains(part))
    }),
    ("no-short-years", |it| it.we_refuse() && it.input.trim_matches(['-', '?', '~', '%']).parse::<u16>().is_ok()),
    ("y-is-for-long-years", |it| it.we_refuse() && it.input.starts_with('Y')),
    ("no-words", |it| it.we_refuse() && it.input.contains(char::is_lowercase)),
    ("an-interval-has-an-end", |it| it.we_refuse() && !it.input.contains(char::is_numeric)),
    ("negative-years-are-plain", |it| it.we_refuse() && it.input.starts_with('-') && it.input.contains(['X', 'T'])),
];

#[test]
fn each_case_agrees_or_is_a_listed_difference() {
    let Some(cases) = outside_json("edtf-cases.jsonl") else { return };
    let mut disagreements = Vec::new();
    for case in &cases {
        let input = case["input"].as_str().unwrap();
        let edtf = input.parse::<Edtf>().ok();
        let mut facts = vec![("valid", Json::from(edtf.is_some()))];
        if let Some(edtf) = edtf.filter(|_| case["valid"] == true) {
            let [lower, upper] = [edtf.earliest(), edtf.latest()].map(|day| day.map(|day| day.to_string()).into());
            facts.extend([("level", edtf.level().into()), ("lower", lower), ("upper", upper)]);
        }
        for (about, ours) in facts {
            // `null` is a fact that no table gives. Where tables dispute one, any of them will do.
            let mut known = case["disputed"][about].as_object().into_iter().flat_map(JsonObject::values);
            let is_open = ours.is_null() && (case[about] == "-inf" || case[about] == "inf");
            if !case[about].is_null() && case[about] != ours && !is_open && !known.any(|theirs| *theirs == ours) {
                disagreements.push(Disagreement { input: input.into(), about, ours, theirs: case[about].clone() });
            }
        }
    }
    println!("{} cases, {} disagreements", cases.len(), disagreements.len());
    account_for(&disagreements, DIFFERENCES);
}
