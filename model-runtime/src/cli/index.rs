//! `index check` and `index rebuild`.

use clap::Subcommand;

use super::options::Options;
use super::outcome::{Outcome, Stop, note, say};
use crate::search::backend;
use crate::service::{IndexDifference, JsonService, Settings};

#[derive(Subcommand)]
pub(super) enum Index {
    /// List where the search index differs from the database
    Check {
        /// Only this model
        model: Option<String>,
    },
    /// Build the search index again. Searches and writes go on meanwhile
    Rebuild {
        /// Only this model
        model: Option<String>,
    },
}

impl Index {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let (Self::Check { model } | Self::Rebuild { model }) = &self;
        if matches!(self, Self::Check { .. }) {
            require_named_folder(&options.settings()?)?;
        }
        let services = match model {
            Some(model) => vec![options.service(model)?],
            None => options.open()?.services().filter(|service| service.served.search.is_some()).collect(),
        };
        match self {
            Self::Check { .. } => check(&services),
            Self::Rebuild { .. } => services.iter().try_for_each(|service| {
                Ok(say!("{}: {} drafts and records indexed", service.name(), service.rebuild_index()?)?)
            }),
        }
    }
}

/// A check builds an index that is missing, and would call one at a mistyped path clean.
fn require_named_folder(settings: &Settings) -> Outcome {
    let named = settings.search.as_deref().and_then(|url| backend::local_folder(Some(url), &settings.data));
    match named.filter(|folder| !folder.exists()) {
        Some(absent) => Err(Stop::usage(format!(
            "there is no index folder {}; check --search, or make it with `index rebuild`",
            absent.display()
        ))),
        None => Ok(()),
    }
}

fn check(services: &[JsonService]) -> Outcome {
    let (mut is_clean, mut has_set_aside) = (true, false);
    for service in services {
        let (name, report) = (service.name(), service.check_index()?);
        report.differences.iter().try_for_each(|difference| say!("{name}: {difference}"))?;
        if report.differences.is_empty() {
            say!("{name}: {} drafts and records, no differences", report.documents)?;
        }
        is_clean &= report.differences.is_empty();
        has_set_aside |= report.differences.iter().any(|it| matches!(it, IndexDifference::SetAside(..)));
    }
    if is_clean {
        return Ok(());
    }
    if has_set_aside {
        note!("What is set aside is tried again when it changes, and by `index rebuild`. Mend its cause first.");
    } else {
        note!("`index rebuild` mends this.");
    }
    Err(Stop::Reported)
}
