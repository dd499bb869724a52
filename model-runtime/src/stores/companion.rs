//! The export formats that lie beside a record's JSON. They are written, and never read.

use super::error::{Result, StoreError};
use crate::compose::Blueprint;
use crate::formats::Exporter;
use crate::records::{Envelope, Error};

pub(super) struct Companion {
    pub(super) extension: &'static str,
    exporter: Exporter<'static>,
}

impl Companion {
    /// A format whose extension is taken, as `json` always is, has its name for one.
    pub(super) fn all(model: &'static Blueprint, names: &[&'static str]) -> Result<Vec<Self>> {
        let mut all: Vec<Self> = Vec::new();
        for name in names {
            let exporter = Exporter::new(model, name).map_err(|error| StoreError::Setup(error.to_string()))?;
            let is_free = |extension: &&str| {
                let is_plain = extension.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
                is_plain && *extension != "json" && all.iter().all(|other| other.extension != *extension)
            };
            let extension = [exporter.format().extension, name].into_iter().find(is_free).ok_or_else(|| {
                StoreError::Setup(format!("the companion `{name}` of `{}` has no file name of its own", model.name()))
            })?;
            all.push(Self { extension, exporter });
        }
        Ok(all)
    }

    pub(super) fn write(&self, record: &Envelope) -> Result<String> {
        self.exporter.record(record.clone()).map_err(|error| match error {
            Error::Invalid(errors) => StoreError::invalid(&record.id, errors),
            other => StoreError::invalid(&record.id, format!("{}: {other}", self.exporter.format().label)),
        })
    }
}
