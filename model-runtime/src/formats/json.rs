//! JSON and JSON Lines.

use serde_json::Value;

use super::{Export, Exported, Format};
use crate::records::Error;

pub(super) struct Json;
pub(super) struct JsonLines;

pub(super) const JSON: Format = Format::new("JSON", "application/json", "json");
pub(super) const JSON_LINES: Format = Format::new("JSON Lines", "application/jsonl", "jsonl").also(&[
    "application/x-ndjson",
    "application/x-jsonlines",
    "ndjson",
]);

impl Export for Json {
    fn format(&self) -> Format {
        JSON
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        Ok(format!("{:#}\n", Value::from(record.into_json())))
    }

    fn item(&self, record: Exported) -> Result<String, Error> {
        JsonLines.item(record)
    }
}

impl Export for JsonLines {
    fn format(&self) -> Format {
        JSON_LINES
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        Ok(self.item(record)? + "\n")
    }

    fn item(&self, record: Exported) -> Result<String, Error> {
        serde_json::to_string(&record.into_json()).map_err(|error| Error::Internal(error.to_string()))
    }
}
