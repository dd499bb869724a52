//! A custom field with its vocabulary, which joins the model `records` as soon as this crate is linked.

use model_runtime::prelude::*;
use model_runtime::vocabularies::BuiltInTerms;

/// The experiment that the record belongs to.
#[custom_field(
    name = "cern:experiment",
    namespace = "https://cern.ch/terms",
    models("records"),
    vocabulary = "cernexperiments",
    facet,
    label(en = "CERN experiment", cs = "Experiment CERN"),
    section(en = "CERN", cs = "CERN"),
    placeholder(en = "Choose an experiment", cs = "Vyberte experiment"),
    icon = "atom",
    order = 50
)]
pub struct Experiment(pub Term);

model_runtime::register!(
    BuiltInTerms,
    "cernexperiments",
    r#"{"id": "alice", "title": {"en": "ALICE"}}
{"id": "atlas", "title": {"en": "ATLAS"}}
{"id": "cms", "title": {"en": "CMS"}}
{"id": "lhcb", "title": {"en": "LHCb"}}"#
);
