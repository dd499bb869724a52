//! The query string: parsed, fitted to a model, and now and then run.

use model_runtime::__fuzzing::Queries;
use model_runtime::prelude::*;
use model_runtime::records::DraftId;
use model_runtime::{Repository, Settings};
use serde_json::json;
use tempfile::TempDir;

use crate::Target;
use crate::specimen::{Specimen, sample};

/// The public records in the index.
const READABLE: u64 = 2;

pub fn target() -> Target {
    let folder = TempDir::new().unwrap();
    let service = Repository::open(Settings::in_folder(&folder)).unwrap().json_service("specimens").unwrap();
    let mut restricted = sample();
    restricted["access"] = json!({ "record": "restricted" });
    for envelope in [sample(), json!({ "metadata": { "title": "Slate" } }), restricted] {
        let draft = service.create(&Identity::system(), envelope).unwrap();
        service.publish(&Identity::system(), &DraftId::new(draft.id()), None).unwrap();
    }
    let queries = Queries::of(Specimen::blueprint().unwrap());
    Box::new(move |bytes| {
        let (_kept, text) = (&folder, String::from_utf8_lossy(bytes));
        let total = |query: Query| service.search(&Identity::anonymous(), query).map(|found| found.total);
        match queries.bind(&text) {
            Err(error) => assert!(["too_long", "too_deep", "too_many_ranges"].contains(&error.code()), "{error:?}"),
            // A search takes far longer than the parser.
            Ok(()) if bytes.len() % 8 == 0 => match (total(Query::parse(&*text)), total(!Query::parse(&*text))) {
                (Ok(hits), Ok(others)) => assert_eq!(hits + others, READABLE, "a query and its opposite"),
                // This reader sees other fields, so the text may break a limit after all.
                (Err(model_runtime::Error::Invalid(_)), _) => {}
                failed => panic!("{failed:?}"),
            },
            Ok(()) => {}
        }
    })
}
