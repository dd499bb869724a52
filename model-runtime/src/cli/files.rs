//! `files check`.

use clap::Subcommand;

use super::options::Options;
use super::outcome::{Outcome, Stop, say};
use crate::service::Repository;

#[derive(Subcommand)]
pub(super) enum Files {
    /// Read every stored file, and name those whose size or checksum is wrong
    Check {
        /// Only this model
        model: Option<String>,
    },
}

impl Files {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let Self::Check { model } = self;
        model.as_deref().map(|name| options.model(name)).transpose()?;
        // The records need not fit the models for their files to be checked.
        let repository = Repository::connect(options.settings()?)?;
        // The exit code must tell of damage whether or not anyone reads the lines.
        let checked = repository.check_files(model.as_deref(), |line| drop(say!("{line}")))?;
        let printed = say!("Checked {} files of {} bytes: {} damaged.", checked.files, checked.bytes, checked.damaged);
        if checked.damaged > 0 { Err(Stop::Reported) } else { Ok(printed?) }
    }
}
