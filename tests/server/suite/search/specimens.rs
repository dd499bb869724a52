//! A model with every kind of field.

use std::collections::BTreeMap;

use model_runtime::prelude::*;
use model_runtime::records::DraftId;
use model_runtime::search::Request;
use model_runtime::{Repository, Service};
use serde_json::{Value, json};
use tempfile::TempDir;

#[model(name = "rocks", presets(Records, Drafts, CustomFields, Search, Shelving), customize = customize)]
pub struct Specimen {
    #[field(index = text_keyword)]
    pub title: String,
    #[field(index = text)]
    pub notes: Vec<String>,
    #[field(facet)]
    pub tags: Vec<String>,
    #[serde(rename = "itemCount")]
    pub count: Option<i64>,
    pub density: Option<f64>,
    #[field(facet)]
    pub is_dry: Option<bool>,
    #[field(facet)]
    pub formed: Vec<Edtf>,
    pub collected: Option<Date>,
    #[field(facet)]
    pub state: Option<State>,
    #[field(nested)]
    pub parts: Vec<Part>,
    pub headings: Vec<Heading>,
    pub finder: Option<Finder>,
    pub readings: Option<BTreeMap<String, f64>>,
    pub extra: Option<JsonObject>,
    #[field(write_only)]
    pub passphrase: Option<String>,
    #[field(index = none)]
    pub checksum: Option<String>,
}

fn customize(model: &mut Builder<Specimen>) {
    let (heading, scheme) = (field!(Specimen.headings.text), field!(Specimen.headings.scheme));
    model.add_facet("heading", Facet::on(heading.as_str()).under(scheme.as_str()).size(2));
}

#[model]
#[serde(rename_all = "lowercase")]
pub enum State {
    #[field(label(en = "In one piece"))]
    Whole,
    Broken,
}

#[model]
pub struct Part {
    pub mineral: String,
    pub grams: u32,
    #[field(nested)]
    pub grains: Vec<Grain>,
}

#[model]
pub struct Grain {
    pub colour: String,
    pub shape: String,
}

#[model]
pub struct Heading {
    pub scheme: String,
    pub text: String,
}

#[model]
#[serde(tag = "type")]
pub enum Finder {
    Person { name: String },
    Team { name: String, size: u32 },
}

#[preset]
pub struct Shelving {
    pub shelf: Option<u32>,
}

#[custom_field(name = "geo:site", namespace = "https://example.org/geo", models("rocks"))]
pub struct Locality {
    pub region: String,
}

#[custom_field(name = "geo:depth", namespace = "https://example.org/geo", models("rocks"))]
pub struct Depth(pub f64);

#[custom_field(name = "geo:verdict", namespace = "https://example.org/geo", models("rocks"), facet, read = Who::role("curator"), length(max = 9))]
pub struct Verdict(pub String);

#[custom_field(name = "geo:memo", namespace = "https://example.org/geo", models("rocks"), facet, read = Who::Owner)]
pub struct Memo(pub String);

pub struct Cabinet {
    pub specimens: Service<Specimen>,
    pub repository: Repository,
    _folder: TempDir,
}

impl Cabinet {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let repository = super::open(folder.path(), server_tests::OpenSearch::chosen());
        Self { specimens: repository.service().unwrap(), repository, _folder: folder }
    }

    pub fn with(metadata: impl IntoIterator<Item = Value>) -> Self {
        let cabinet = Self::new();
        for metadata in metadata {
            cabinet.publish(&Identity::system(), json!({ "metadata": metadata }));
        }
        cabinet
    }

    pub fn publish(&self, who: &Identity, envelope: Value) -> Envelope {
        let draft = self.specimens.json().create(who, envelope).unwrap();
        self.specimens.json().publish(who, &DraftId::new(draft.id()), None).unwrap()
    }

    /// The titles that someone finds, in their order.
    #[track_caller]
    pub fn found_by(&self, who: &Identity, request: impl Into<Request<Specimen>>) -> Vec<String> {
        let results = self.specimens.search(who, request).unwrap();
        assert_eq!(results.total, results.hits.len() as u64);
        results.hits.into_iter().map(|hit| hit.metadata.title).collect()
    }

    #[track_caller]
    pub fn found(&self, query: Query<Specimen>) -> Vec<String> {
        self.found_by(&Identity::anonymous(), Request::new(query).sort(field!(Specimen.title).ascending()))
    }

    #[track_caller]
    pub fn finds(&self, query: &str) -> Vec<String> {
        self.found(Query::parse(query))
    }
}
