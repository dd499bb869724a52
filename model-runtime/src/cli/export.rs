//! `export`.

use std::io::{BufWriter, Write};

use clap::Args;

use super::options::Options;
use super::outcome::{Outcome, Stop};
use crate::records::Identity;

#[derive(Args)]
pub(super) struct Export {
    model: String,
    #[arg(long, default_value = "jsonl", value_parser = ["jsonl"])]
    format: String,
}

impl Export {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let mut output = BufWriter::new(std::io::stdout().lock());
        options.service(&self.model)?.read_with(&Identity::system(), |context| {
            Ok(context.each_record(|record| {
                serde_json::to_writer(&mut output, &record.into_json()).map_err(std::io::Error::from)?;
                writeln!(output).map_err(Stop::from)
            }))
        })??;
        Ok(output.flush()?)
    }
}
