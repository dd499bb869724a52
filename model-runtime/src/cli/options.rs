//! The options of every command. A flag beats the environment, which beats the settings file.

use std::path::{Path, PathBuf};

use clap::Args;
use tracing::level_filters::LevelFilter;

use super::outcome::Stop;
use crate::compose::Blueprint;
use crate::service::{JsonService, Repository, Settings};

const DEFAULT_FILE: &str = "repository.toml";

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub(super) struct Options {
    /// The TOML settings file [default: repository.toml, if there is one]
    #[arg(long, global = true, env = "REPOSITORY_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
    /// The data folder, which the first command that writes makes [default: data]
    #[arg(long, global = true, env = "REPOSITORY_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// The database [default: SQLite in the data folder]
    #[arg(long, global = true, env = "REPOSITORY_DATABASE", value_name = "URL", hide_env_values = true)]
    database: Option<String>,
    /// The search index [default: the data folder]
    #[arg(long, global = true, env = "REPOSITORY_SEARCH", value_name = "URL", hide_env_values = true)]
    search: Option<String>,
    /// The file store [default: the data folder]
    #[arg(long, global = true, env = "REPOSITORY_FILES", value_name = "URL", hide_env_values = true)]
    files: Option<String>,
    /// The address that people reach the site at, if a proxy stands before it
    #[arg(long, global = true, env = "REPOSITORY_BASE_URL", value_name = "URL")]
    base_url: Option<String>,
    /// The folder of the instance's own templates, which come before the built-in ones
    #[arg(long, global = true, env = "REPOSITORY_TEMPLATES", value_name = "DIR")]
    templates: Option<PathBuf>,
    /// How much to log: off, error, warn, info or debug [default: info]
    #[arg(long, global = true, env = "REPOSITORY_LOG", value_name = "LEVEL")]
    log: Option<LevelFilter>,
    /// The mail server [default: .eml files in the data folder]
    #[arg(long, global = true, env = "REPOSITORY_SMTP", value_name = "URL", hide_env_values = true)]
    smtp: Option<String>,
    /// Whether the command refuses a repository that is not there.
    #[arg(skip)]
    pub(super) must_exist: bool,
}

impl Options {
    pub(super) fn start_logging(&self) -> Result<(), Stop> {
        use tracing_subscriber::{filter::Targets, prelude::*};
        let in_file = self.settings()?.log.map(|level| level.parse::<LevelFilter>()).transpose();
        let in_file = in_file.map_err(|_| Stop::usage("the setting `log` is one of: off, error, warn, info, debug"))?;
        let level = self.log.or(in_file).unwrap_or(LevelFilter::INFO);
        // Libraries tell of their inner workings at `info`, which is noise here.
        let filter = Targets::new().with_default(level.min(LevelFilter::WARN)).with_target("model_runtime", level);
        let lines =
            tracing_subscriber::fmt::layer().with_target(false).with_writer(std::io::stderr).log_internal_errors(false);
        // A program that has set up its own logging keeps it.
        let _ = tracing_subscriber::registry().with(lines).with(filter).try_init();
        Ok(())
    }

    pub(super) fn settings_file(&self) -> Option<&Path> {
        self.config.as_deref().or(Some(Path::new(DEFAULT_FILE)).filter(|file| file.exists()))
    }

    pub(super) fn settings(&self) -> Result<Settings, Stop> {
        let mut settings = self.settings_file().map(Settings::from_file).transpose()?.unwrap_or_default();
        settings.data = self.data.clone().unwrap_or(settings.data);
        settings.database = self.database.clone().or(settings.database);
        settings.search = self.search.clone().or(settings.search);
        settings.files = self.files.clone().or(settings.files);
        settings.base_url = self.base_url.clone().or(settings.base_url);
        settings.smtp = self.smtp.clone().or(settings.smtp);
        settings.templates = self.templates.clone().or(settings.templates);
        settings.must_exist = self.must_exist;
        Ok(settings)
    }

    pub(super) fn open(&self) -> Result<Repository, Stop> {
        Ok(Repository::open(self.settings()?)?)
    }

    /// Every model, composed, without touching the data folder.
    pub(super) fn models(&self) -> Result<Vec<&'static Blueprint>, Stop> {
        Ok(self.settings()?.models()?)
    }

    pub(super) fn model(&self, name: &str) -> Result<&'static Blueprint, Stop> {
        let models = self.models()?;
        models.iter().copied().find(|model| model.name() == name).ok_or_else(|| {
            let known: Vec<_> = models.iter().map(|model| model.name()).collect();
            Stop::usage(format!("there is no model `{name}`; this program has: {}", known.join(", ")))
        })
    }

    pub(super) fn service(&self, name: &str) -> Result<JsonService, Stop> {
        self.model(name)?;
        Ok(self.open()?.json_service(name)?)
    }
}
