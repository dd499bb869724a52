//! The command line of a repository.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     model_runtime::cli::run()
//! }
//! ```
//!
//! It exits with 0 if all is well, 1 if some input was refused or damage was found, and 2 for wrong usage or set-up.
//! Results go to standard output; logs and progress go to standard error.

mod accounts;
mod backup;
mod demo;
mod demo_guard;
mod describe;
mod evolution;
mod export;
mod files;
mod index;
mod notifications;
mod options;
mod outcome;
mod records;
mod serve;
mod source;
mod store;
mod tally;
mod typescript;
mod vocabularies;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub use demo::Demo;
use options::Options;
use outcome::Outcome;

/// A repository of research data.
#[derive(Parser)]
#[command(name = program(), disable_version_flag = true)]
struct CommandLine {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the repository over HTTP
    Serve(serve::Serve),
    /// List the models, or show one's fields, presets and parts
    Models(describe::Models),
    /// Print one of a model's generated files
    Schema(describe::Schema),
    /// Check the records of a file. Needs no data folder, and does not look terms up
    Validate(records::Validate),
    /// Add the records of a file, as drafts or published
    Import(records::Import),
    /// Print the published records
    Export(export::Export),
    /// Import and deactivate the terms of vocabularies
    #[command(subcommand)]
    Vocabularies(vocabularies::Vocabularies),
    /// Apply and list custom fields
    #[command(subcommand)]
    CustomFields(evolution::CustomFields),
    /// Bring stored records up to their models' versions. Stop the server first
    Migrate(evolution::Migrate),
    /// Check and rebuild the search index
    #[command(subcommand)]
    Index(index::Index),
    /// Check the stored files
    #[command(subcommand)]
    Files(files::Files),
    /// See what could not be sent, and send it again
    #[command(subcommand)]
    Notifications(notifications::Notifications),
    /// Write everything to an archive, or verify one. The server may go on running
    Backup(backup::Backup),
    /// Fill an empty repository from an archive
    Restore(backup::Restore),
    /// Move records between the repository and a folder or GitLab
    #[command(subcommand)]
    Store(store::Store),
    /// Add and list users, and set their passwords
    #[command(subcommand)]
    Users(accounts::Users),
    /// Make, list and revoke bearer tokens
    #[command(subcommand)]
    Tokens(accounts::Tokens),
}

/// Runs the command line over every registered model.
pub fn run() -> ExitCode {
    let CommandLine { mut options, command } = CommandLine::parse();
    options.must_exist = command.needs_repository();
    outcome::exit_code(options.start_logging().and_then(|()| command.run(&options)))
}

impl Command {
    /// A command that only reads, or that names a user, makes no repository: an empty one would hide a mistyped path.
    fn needs_repository(&self) -> bool {
        matches!(
            self,
            Self::Export(_)
                | Self::Import(records::Import { owner: Some(_), .. })
                | Self::Vocabularies(vocabularies::Vocabularies::List)
                | Self::Migrate(evolution::Migrate { dry_run: true })
                | Self::Index(index::Index::Check { .. })
                | Self::Files(_)
                | Self::Notifications(notifications::Notifications::List { .. })
                | Self::Backup(_)
                | Self::Store(store::Store::Status { .. } | store::Store::Push { .. })
                | Self::Users(accounts::Users::List | accounts::Users::Email { .. } | accounts::Users::Password { .. })
                | Self::Tokens(_)
        )
    }

    fn run(self, options: &Options) -> Outcome {
        match self {
            Self::Serve(command) => command.run(options),
            Self::Models(command) => command.run(options),
            Self::Schema(command) => command.run(options),
            Self::Validate(command) => command.run(options),
            Self::Import(command) => command.run(options),
            Self::Export(command) => command.run(options),
            Self::Vocabularies(command) => command.run(options),
            Self::CustomFields(command) => command.run(options),
            Self::Migrate(command) => command.run(options),
            Self::Index(command) => command.run(options),
            Self::Files(command) => command.run(options),
            Self::Notifications(command) => command.run(options),
            Self::Backup(command) => command.run(options),
            Self::Restore(command) => command.run(options),
            Self::Store(command) => command.run(options),
            Self::Users(command) => command.run(options),
            Self::Tokens(command) => command.run(options),
        }
    }
}

fn program() -> String {
    let path = std::env::args_os().next().map(std::path::PathBuf::from).unwrap_or_default();
    path.file_stem().map_or_else(|| "repository".to_owned(), |name| name.to_string_lossy().into_owned())
}
