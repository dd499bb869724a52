//! A catalogue of ISO 19115 records, in the JSON form of the British Antarctic Survey (BAS 19115).
//!
//! In a store, each record is that JSON with no envelope, and its ISO 19139 XML lies beside it.

mod iso;
pub mod model;

use model_runtime::Error;
use model_runtime::prelude::*;

use model::{About, Distribution, Identification, ReferenceSystem, Scope};

/// A description of a dataset, a map or another resource.
#[model(
    name = "resources",
    version = "4.0.0",
    presets(
        Records,
        Drafts,
        RdmApi,
        Search,
        StoreLayout(metadata_only = true, companions = &["iso19139"], title = "identification.title.value")
    ),
    customize = customize,
    validate = has_distinct_ids
)]
pub struct Resource {
    /// The version of BAS 19115 that the record is written in.
    #[serde(rename = "$schema", default = "schema")]
    #[field(index = none, pattern = r"/iso-19115-[02]-v4\.json$")]
    pub schema: String,
    /// The record's id. The repository fills it in.
    pub file_identifier: Option<String>,
    /// What kind of resource it is.
    #[field(facet)]
    pub hierarchy_level: Option<Scope>,
    /// About this record.
    pub metadata: About,
    /// The coordinate system of the resource.
    pub reference_system_info: Option<ReferenceSystem>,
    /// About the resource.
    pub identification: Identification,
    /// The ways to get it.
    pub distribution: Vec<Distribution>,
}

fn schema() -> String {
    "https://metadata-resources.data.bas.ac.uk/bas-metadata-generator-configuration-schemas/v2/iso-19115-2-v4.json"
        .to_owned()
}

fn customize(model: &mut Builder<Resource>) {
    model.add_export("iso19139", iso::Iso19139);
    model.add_component("file_identifier", FileIdentifier);
}

/// These become ids in one XML document.
fn has_distinct_ids(resource: &Resource) -> Result<(), FieldError> {
    let Identification { graphic_overviews, extents, .. } = &resource.identification;
    let of_heights = extents.iter().filter_map(|extent| extent.vertical.as_ref()?.identifier.as_ref());
    let ids = graphic_overviews.iter().map(|it| &it.identifier).chain(extents.iter().map(|it| &it.identifier));
    let mut seen = std::collections::HashSet::new();
    match ids.chain(of_heights).find(|id| !seen.insert(&id.0)) {
        Some(id) => Err(FieldError::new("unique", format!("Two parts are named `{}`.", id.0)).at("identification")),
        None => Ok(()),
    }
}

/// Keeps `file_identifier` equal to the id, which names the record's files.
struct FileIdentifier;

impl Component for FileIdentifier {
    fn publish_blockers(&self, _: &Context, draft: &Envelope) -> Result<Errors, Error> {
        let differs = draft.section("metadata")["file_identifier"].as_str().is_some_and(|given| given != draft.id());
        let message = format!("Must be the record's id, `{}`, or be left out.", draft.id());
        Ok(differs
            .then(|| FieldError::new("file_identifier", message).at("metadata.file_identifier"))
            .into_iter()
            .collect())
    }

    fn before_publish_record(&self, _: &Context, record: &mut Envelope, _: &[Envelope]) -> Result<(), Error> {
        record.section_mut("metadata")["file_identifier"] = record.id().into();
        Ok(())
    }
}

// The sample is model-written: its institute, survey and findings are invented.
model_runtime::register!(model_runtime::cli::Demo, "resources", include_str!("../demo/resources.jsonl"));
