//! `vocabularies`.

use std::collections::{BTreeMap, HashSet};

use clap::Subcommand;

use super::options::Options;
use super::outcome::{Outcome, Stop, say};
use super::source::SourceFile;
use super::tally::Tally;
use crate::errors::FieldError;
use crate::formats::input::Reader;
use crate::records::{Error, Identity};
use crate::service::Repository;
use crate::service::relations::Target;
use crate::storage::entries::State;
use crate::vocabularies::{TermEntry, reading};

/// The most terms in one transaction.
const BATCH: usize = 2000;
/// The most ids to print for the records that use a term.
const EXAMPLES: usize = 20;

#[derive(Subcommand)]
pub(super) enum Vocabularies {
    /// Add the terms of a file, and update those that are there
    Import {
        name: String,
        #[command(flatten)]
        file: SourceFile,
        /// Deactivate the terms that the file does not have
        #[arg(long)]
        deactivate_missing: bool,
        /// Print the result as one JSON object
        #[arg(long)]
        json: bool,
    },
    /// List the vocabularies, with their numbers of terms
    List,
    /// Close terms to new use, and list the records that have them
    Deactivate {
        name: String,
        #[arg(required = true)]
        ids: Vec<String>,
    },
    /// Open deactivated terms again
    Activate {
        name: String,
        #[arg(required = true)]
        ids: Vec<String>,
    },
}

impl Vocabularies {
    pub(super) fn run(self, options: &Options) -> Outcome {
        // A model may need these terms before it fits its records.
        let repository = Repository::connect(options.settings()?)?;
        let set = |name: &str, ids: &[String], active| {
            ids.iter().try_for_each(|id| repository.term(name, id).map(drop))?;
            ids.iter().try_for_each(|id| repository.set_term_active(name, id, active))
        };
        match self {
            Self::Import { name, file, deactivate_missing, json } => {
                import(&repository, &name, &file, deactivate_missing, json)
            }
            Self::List => repository
                .vocabularies()?
                .into_iter()
                .try_for_each(|(name, active, all)| Ok(say!("{name}: {active} active, {} deactivated", all - active)?)),
            Self::Deactivate { name, ids } => {
                set(&name, &ids, false).map_err(Stop::from).and_then(|()| report_uses(&repository, &name, &ids))
            }
            Self::Activate { name, ids } => Ok(set(&name, &ids, true)?),
        }
    }
}

fn import(repository: &Repository, name: &str, file: &SourceFile, deactivate_missing: bool, as_json: bool) -> Outcome {
    let (items, bar) = file.open(&Reader::of_terms())?;
    let (mut tally, mut seen, mut batch) = (Tally::new(as_json), HashSet::new(), Vec::new());
    let mut counts = [0; 3];
    let mut store = |batch: &mut Vec<TermEntry>| {
        let done = repository.put_terms(name, &std::mem::take(batch))?;
        counts = [counts[0] + done.added, counts[1] + done.updated, counts[2] + done.unchanged];
        Ok::<_, Error>(())
    };
    for item in items {
        let (place, json) = item?;
        tally.total += 1;
        let twice = || FieldError::new("unique", "An earlier term of the file has this id.").at("id").into();
        match json
            .and_then(reading::term)
            .and_then(|term| if seen.insert(term.id.clone()) { Ok(term) } else { Err(twice()) })
        {
            Ok(term) => batch.push(term),
            Err(errors) => bar.suspend(|| tally.refuse(place, &errors)),
        }
        if batch.len() == BATCH {
            store(&mut batch)?;
        }
    }
    store(&mut batch)?;
    bar.finish_and_clear();
    tally
        .counts
        .extend(["added", "updated", "unchanged"].into_iter().zip(counts).map(|(word, count)| (word, (count, word))));
    // A term that could not be read is not known to be missing.
    if deactivate_missing && seen.len() == tally.total && !seen.is_empty() {
        let closed = repository.deactivate_others(name, &seen)?;
        tally.counts.insert("deactivated", (closed.len(), "others deactivated"));
        if !as_json {
            report_uses(repository, name, &closed)?;
        }
    }
    tally.finish("terms")
}

fn report_uses(repository: &Repository, vocabulary: &str, ids: &[String]) -> Outcome {
    let mut uses: BTreeMap<&str, Vec<String>> = ids.iter().map(|id| (id.as_str(), Vec::new())).collect();
    for (service, state) in
        repository.services().flat_map(|service| [(service.clone(), State::Record), (service, State::Draft)])
    {
        service.read_with(&Identity::system(), |context| {
            context.walk(state, |records| {
                for record in &records {
                    let relations = context.relations(record).into_iter().map(|(_, relation)| relation);
                    let terms =
                        relations.filter(|it| matches!(it.target, Target::Vocabulary(name) if name == vocabulary));
                    for term in terms.collect::<HashSet<_>>() {
                        uses.get_mut(term.id.as_str())
                            .into_iter()
                            .for_each(|users| users.push(format!("{}/{}", record.model, record.id)));
                    }
                }
                Ok::<_, Error>(())
            })
        })?;
    }
    for (id, users) in uses {
        let examples: Vec<_> = users.iter().take(EXAMPLES).map(|user| format!(" {user}")).collect();
        say!(
            "{id} is deactivated; {} records and drafts have it{}{}",
            users.len(),
            if users.is_empty() { "" } else { ":" },
            examples.concat()
        )?;
    }
    Ok(())
}
