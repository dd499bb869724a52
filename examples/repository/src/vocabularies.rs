//! Small, model-written vocabularies with InvenioRDM's ids, so that the example runs as it is.
//!
//! `vocabularies import` adds the full ones. A few resource types are deactivated: they are those
//! of other instances, so an import can bring records that have them, and no form offers them.

use model_runtime::vocabularies::BuiltInTerms;

macro_rules! built_in {
    ($($name:literal),*) => {
        $(model_runtime::register!(BuiltInTerms, $name, include_str!(concat!("../vocabularies/", $name, ".jsonl")));)*
    };
}

built_in!(
    "communitytypes",
    "contributorsroles",
    "creatorsroles",
    "datetypes",
    "descriptiontypes",
    "languages",
    "licenses",
    "relationtypes",
    "resourcetypes",
    "titletypes"
);
