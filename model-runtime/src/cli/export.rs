//! `export`.

use std::io::BufWriter;

use clap::Args;

use super::options::Options;
use super::outcome::{Outcome, Stop, note};
use crate::formats::Exporter;
use crate::records::Identity;

#[derive(Args)]
pub(super) struct Export {
    model: String,
    /// jsonl, json, csv, json-ld, oai_dc, datacite-xml, datacite-json, or one of the model's own
    #[arg(long, default_value = "jsonl")]
    #[expect(clippy::doc_markdown, reason = "help text")]
    format: String,
}

impl Export {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let mut exporter = Exporter::new(options.model(&self.model)?, &self.format)?;
        let service = options.service(&self.model)?;
        if let Some(base_url) = &service.repository.settings().base_url {
            exporter = exporter.at_site(base_url);
        }
        let mut list = exporter.list(BufWriter::with_capacity(1 << 16, std::io::stdout().lock()))?;
        let mut is_whole = true;
        service.read_with(&Identity::system(), |context| {
            Ok(context.each_record(|record| {
                let id = record.id.clone();
                match exporter.item(record) {
                    Ok(item) => list.push(&item)?,
                    Err(error) => {
                        is_whole = false;
                        note!("The record `{id}` is left out: {error}");
                    }
                }
                Ok::<_, Stop>(())
            }))
        })??;
        drop(list.finish()?);
        if is_whole { Ok(()) } else { Err(Stop::Reported) }
    }
}
