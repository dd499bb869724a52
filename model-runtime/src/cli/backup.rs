//! `backup` and `restore`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;

use super::options::Options;
use super::outcome::{Outcome, Stop, note, say};
use crate::owner_only;
use crate::service::backup::{Archive, Report};
use crate::service::{BackupSize, Repository};

/// The name that stands for standard input or output.
const PIPE: &str = "-";

#[derive(Args)]
pub(super) struct Backup {
    /// The archive to write, which must not exist yet, or `-` for a pipe
    file: PathBuf,
    /// Write nothing, but read the archive and check all of it. Needs no data folder
    #[arg(long)]
    verify: bool,
}

#[derive(Args)]
pub(super) struct Restore {
    /// An archive that `backup` of this or an earlier release has written, or `-` for a pipe
    file: PathBuf,
}

impl Backup {
    pub(super) fn run(self, options: &Options) -> Outcome {
        if self.verify {
            let report = open(&self.file)?.verify()?.report();
            return finish(&report, say!("Verified {}.", amount(report.size)));
        }
        let is_pipe = self.file == Path::new(PIPE);
        if is_pipe && io::stdout().is_terminal() {
            return Err(Stop::usage("an archive is not for a terminal; name a file, or add a pipe"));
        }
        // Records that wait for a migration are worth a backup most of all, so they need not fit the models.
        let repository = Repository::connect(options.settings()?)?;
        if is_pipe {
            owner_only::restrict_standard_output();
            let report = repository.write_backup(io::stdout(), "to standard output")?;
            note!("Wrote {}.", amount(report.size));
            finish(&report, Ok(()))
        } else {
            let report = repository.write_backup_file(&self.file)?;
            finish(&report, say!("Wrote {} to {}.", amount(report.size), self.file.display()))
        }
    }
}

impl Restore {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let report = Repository::restore_archive(options.settings()?, open(&self.file)?)?;
        finish(&report, say!("Restored {}. The search index is built at first use.", amount(report.size)))
    }
}

fn open(file: &Path) -> Result<Archive, Stop> {
    if file == Path::new(PIPE) {
        return Ok(Archive::from_pipe(io::stdin().lock(), "standard input")?);
    }
    Ok(Archive::open(file)?)
}

fn amount(size: BackupSize) -> String {
    format!("{} rows and {} files", size.rows, size.files)
}

/// Damage decides the exit code, even if the summary could not be printed.
fn finish(report: &Report, printed: io::Result<()>) -> Outcome {
    if report.damage.is_empty() {
        return Ok(printed?);
    }
    note!("These are damaged, and all else is whole:\n{}", report.damage.join("\n"));
    Err(Stop::Reported)
}
