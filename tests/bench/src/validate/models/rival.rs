//! With serde and garde, and the same EDTF parser.
#![expect(dead_code, reason = "the fields are only read into")]

use std::collections::BTreeMap;

use edtf_core::Edtf;
use garde::Validate;
use serde::Deserialize;

#[expect(clippy::trivially_copy_pass_by_ref, reason = "the signature that garde calls")]
fn date_or_interval(text: &str, (): &()) -> garde::Result {
    match Edtf::parse(text) {
        Ok(Edtf::Date(_) | Edtf::Interval(_)) => Ok(()),
        _ => Err(garde::Error::new("not a date or an interval")),
    }
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Metadata {
    #[garde(dive)]
    resource_type: Id,
    #[garde(length(chars, min = 3))]
    title: String,
    #[garde(skip)]
    publisher: Option<String>,
    #[garde(custom(date_or_interval))]
    publication_date: String,
    #[garde(length(chars, max = 191))]
    version: Option<String>,
    #[garde(length(min = 1), dive)]
    #[serde(default)]
    creators: Vec<Creator>,
    #[garde(dive)]
    #[serde(default)]
    contributors: Vec<Contributor>,
    #[garde(dive)]
    #[serde(default)]
    additional_titles: Vec<Title>,
    #[garde(length(chars, min = 3))]
    description: Option<String>,
    #[garde(skip)]
    #[serde(default)]
    subjects: Vec<Subject>,
    #[garde(dive)]
    #[serde(default)]
    languages: Vec<Id>,
    #[garde(dive)]
    #[serde(default)]
    dates: Vec<Dated>,
    #[garde(dive)]
    #[serde(default)]
    identifiers: Vec<Identifier>,
    #[garde(dive)]
    #[serde(default)]
    related_identifiers: Vec<Related>,
    #[garde(inner(length(chars, min = 1)))]
    #[serde(default)]
    sizes: Vec<String>,
    #[garde(inner(length(chars, min = 1)))]
    #[serde(default)]
    formats: Vec<String>,
    #[garde(dive)]
    #[serde(default)]
    rights: Vec<Id>,
    #[garde(dive)]
    #[serde(default)]
    funding: Vec<Funding>,
    #[garde(dive)]
    #[serde(default)]
    references: Vec<Reference>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Id {
    #[garde(length(chars, min = 1))]
    id: String,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Identifier {
    #[garde(length(chars, min = 1))]
    scheme: String,
    #[garde(length(chars, min = 1))]
    identifier: String,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Named {
    #[garde(skip)]
    id: Option<String>,
    #[garde(skip)]
    name: Option<String>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Agent {
    #[garde(skip)]
    r#type: Kind,
    #[garde(skip)]
    name: Option<String>,
    #[garde(skip)]
    given_name: Option<String>,
    #[garde(skip)]
    family_name: Option<String>,
    #[garde(dive)]
    #[serde(default)]
    identifiers: Vec<Identifier>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Creator {
    #[garde(dive)]
    person_or_org: Agent,
    #[garde(dive)]
    role: Option<Id>,
    #[garde(skip)]
    #[serde(default)]
    affiliations: Vec<Named>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Contributor {
    #[garde(dive)]
    person_or_org: Agent,
    #[garde(dive)]
    role: Id,
    #[garde(skip)]
    #[serde(default)]
    affiliations: Vec<Named>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Title {
    #[garde(length(chars, min = 3))]
    title: String,
    #[garde(dive)]
    r#type: Id,
    #[garde(dive)]
    lang: Option<Id>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Subject {
    #[garde(skip)]
    id: Option<String>,
    #[garde(skip)]
    subject: Option<String>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Dated {
    #[garde(custom(date_or_interval))]
    date: String,
    #[garde(dive)]
    r#type: Id,
    #[garde(skip)]
    description: Option<String>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Related {
    #[garde(length(chars, min = 1))]
    scheme: String,
    #[garde(length(chars, min = 1))]
    identifier: String,
    #[garde(dive)]
    relation_type: Id,
    #[garde(dive)]
    resource_type: Option<Id>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Award {
    #[garde(skip)]
    id: Option<String>,
    #[garde(skip)]
    number: Option<String>,
    #[garde(skip)]
    title: Option<BTreeMap<String, String>>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Funding {
    #[garde(skip)]
    funder: Named,
    #[garde(skip)]
    award: Option<Award>,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    #[garde(length(chars, min = 1))]
    reference: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Personal,
    Organizational,
}
