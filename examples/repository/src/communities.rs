//! Communities, which review the drafts that are submitted to them.

use model_runtime::prelude::*;

/// A group of people who curate a collection of records.
#[model(name = "communities", version = "1.0.0", presets(Records, CustomFields, Search, RdmApi, Communities, Ui))]
pub struct Community {
    /// The name that it goes by.
    #[field(index = text_keyword, length(min = 1, max = 250), label(en = "Title", cs = "Název"))]
    pub title: String,
    /// What it collects, in a few sentences.
    #[field(index = text, length(max = 2000), label(en = "Description", cs = "Popis"))]
    pub description: Option<String>,
    /// What kind of community it is.
    #[serde(rename = "type")]
    #[field(facet, vocabulary = "communitytypes", label(en = "Type", cs = "Typ"))]
    pub kind: Option<Term>,
    /// What its curators look for.
    #[field(label(en = "Curation policy", cs = "Pravidla kurátorství"))]
    pub curation_policy: Option<Html>,
    /// More about it.
    #[field(label(en = "About", cs = "O komunitě"))]
    pub page: Option<Html>,
    /// Its own site.
    #[field(label(en = "Website", cs = "Web"))]
    pub website: Option<Url>,
    /// Who stands behind it.
    #[field(label(en = "Organisations", cs = "Organizace"))]
    pub organizations: Vec<CommunityOrganization>,
}

/// An organisation, by its ROR id or by name.
#[model]
pub struct CommunityOrganization {
    /// Its ROR id.
    pub id: Option<String>,
    /// Its name.
    #[field(index = text_keyword)]
    pub name: Option<String>,
}

/// The fields of research that the community covers.
#[custom_field(
    name = "community:disciplines",
    namespace = "https://example.org/terms/community",
    models("communities"),
    facet,
    label(en = "Disciplines", cs = "Obory"),
    order = 10
)]
pub struct Disciplines(pub Vec<String>);

/// How many days its curators usually take to answer.
#[custom_field(
    name = "community:review_days",
    namespace = "https://example.org/terms/community",
    models("communities"),
    range(min = 1, max = 365),
    label(en = "Days to a decision", cs = "Počet dní do rozhodnutí"),
    order = 20
)]
pub struct ReviewDays(pub u32);
