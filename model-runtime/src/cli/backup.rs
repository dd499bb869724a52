//! `backup` and `restore`.

use std::path::PathBuf;

use clap::Args;

use super::options::Options;
use super::outcome::{Outcome, say};
use crate::service::Repository;

#[derive(Args)]
pub(super) struct Backup {
    /// The archive to write, which must not exist yet
    file: PathBuf,
}

#[derive(Args)]
pub(super) struct Restore {
    /// An archive that `backup` has written
    file: PathBuf,
}

impl Backup {
    pub(super) fn run(self, options: &Options) -> Outcome {
        // Records that wait for a migration are worth a backup most of all, so they need not fit the models.
        let size = Repository::connect(options.settings()?)?.backup(&self.file)?;
        Ok(say!("Wrote {} rows and {} files to {}.", size.rows, size.files, self.file.display())?)
    }
}

impl Restore {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let size = Repository::restore(options.settings()?, &self.file)?;
        Ok(say!("Restored {} rows and {} files. The search index is built at first use.", size.rows, size.files)?)
    }
}
