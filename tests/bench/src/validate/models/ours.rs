//! With `#[model]`.

use std::collections::BTreeMap;

use model_runtime::prelude::*;

#[model]
pub struct Metadata {
    resource_type: Id,
    #[field(length(min = 3))]
    title: String,
    publisher: Option<String>,
    #[field(edtf(date, interval))]
    publication_date: Edtf,
    #[field(length(max = 191))]
    version: Option<String>,
    #[field(items(min = 1))]
    creators: Vec<Creator>,
    contributors: Vec<Contributor>,
    additional_titles: Vec<Title>,
    #[field(length(min = 3))]
    description: Option<String>,
    subjects: Vec<Subject>,
    languages: Vec<Id>,
    dates: Vec<Dated>,
    identifiers: Vec<Identifier>,
    related_identifiers: Vec<Related>,
    #[field(each(length(min = 1)))]
    sizes: Vec<String>,
    #[field(each(length(min = 1)))]
    formats: Vec<String>,
    rights: Vec<Id>,
    funding: Vec<Funding>,
    references: Vec<Reference>,
}

#[model]
pub struct Id {
    #[field(length(min = 1))]
    id: String,
}

#[model]
pub struct Identifier {
    #[field(length(min = 1))]
    scheme: String,
    #[field(length(min = 1))]
    identifier: String,
}

#[model]
pub struct Named {
    id: Option<String>,
    name: Option<String>,
}

#[model]
pub struct Agent {
    r#type: Kind,
    name: Option<String>,
    given_name: Option<String>,
    family_name: Option<String>,
    identifiers: Vec<Identifier>,
}

#[model]
pub struct Creator {
    person_or_org: Agent,
    role: Option<Id>,
    affiliations: Vec<Named>,
}

#[model]
pub struct Contributor {
    person_or_org: Agent,
    role: Id,
    affiliations: Vec<Named>,
}

#[model]
pub struct Title {
    #[field(length(min = 3))]
    title: String,
    r#type: Id,
    lang: Option<Id>,
}

#[model]
pub struct Subject {
    id: Option<String>,
    subject: Option<String>,
}

#[model]
pub struct Dated {
    #[field(edtf(date, interval))]
    date: Edtf,
    r#type: Id,
    description: Option<String>,
}

#[model]
pub struct Related {
    #[field(length(min = 1))]
    scheme: String,
    #[field(length(min = 1))]
    identifier: String,
    relation_type: Id,
    resource_type: Option<Id>,
}

#[model]
pub struct Award {
    id: Option<String>,
    number: Option<String>,
    title: Option<BTreeMap<String, String>>,
}

#[model]
pub struct Funding {
    funder: Named,
    award: Option<Award>,
}

#[model]
pub struct Reference {
    #[field(length(min = 1))]
    reference: String,
}

#[model]
#[serde(rename_all = "lowercase")]
enum Kind {
    Personal,
    Organizational,
}
