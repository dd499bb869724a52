//! Running migrations, a batch to a transaction.
//!
//! Each entry carries the model version that it was written under, so a run that is cut off goes
//! on where it stopped, and no migration runs twice on one entry.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::adopt::version;
use super::outline::Outline;
use crate::errors::Errors;
use crate::records::{Context, Envelope, Error, Identity};
use crate::schema::Stage;
use crate::service::{JsonService, Repository, Result, Settings};
use crate::storage::entries::{Entry, State};
use crate::storage::{Transaction, schema};
use crate::validate::{self, Tidy};

const BATCH: usize = 256;

/// What a migration does, or would do, to one record or draft.
#[derive(Debug)]
#[non_exhaustive]
pub struct MigrationStep<'a> {
    /// The record as it was.
    pub record: &'a Envelope,
    /// Each path whose value changes, with the old value and the new; `null` for none.
    pub changes: Vec<(String, Value, Value)>,
    /// Why it is left as it was. Empty if it is migrated.
    pub errors: Errors,
}

/// The counts of one run of [`Repository::migrate`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Migrated {
    /// Records and drafts that are rewritten.
    pub changed: usize,
    /// Those that need no change.
    pub unchanged: usize,
    /// Those that cannot be migrated. Until there are none, the repository does not open.
    pub failed: usize,
}

impl Repository {
    /// Brings the stored records and drafts up to their models' versions. Stop any server first.
    ///
    /// A changed record gets a new revision, and its history keeps the old one. `report` hears of
    /// each one that changes or fails. A dry run writes nothing, and so refuses a database of an earlier format.
    pub fn migrate(settings: Settings, dry_run: bool, mut report: impl FnMut(&MigrationStep)) -> Result<Migrated> {
        let repository =
            if dry_run { Self::connect_if(settings, check_needs_no_upgrade) } else { Self::connect(settings) }?;
        let mut counts = Migrated::default();
        for service in repository.services() {
            migrate_model(&service, dry_run, &mut counts, &mut report)?;
        }
        Ok(counts)
    }
}

fn check_needs_no_upgrade(transaction: &dyn Transaction) -> Result<()> {
    let (stored, current) = (schema::format(transaction)?, schema::FORMAT);
    if (1..current).contains(&stored) {
        return Err(Error::Setup(format!(
            "the database has format {stored}, and a dry run does not upgrade it to {current}; \
            take a backup with the old program, stop that, and upgrade with `files check`"
        )));
    }
    Ok(())
}

fn migrate_model(
    service: &JsonService,
    dry_run: bool,
    counts: &mut Migrated,
    report: &mut impl FnMut(&MigrationStep),
) -> Result<()> {
    let system = Identity::system();
    let (stored, current) =
        service.read_with(&system, |context| Ok((Outline::stored(context)?, Outline::of(context))))?;
    let Some(stored) = stored.filter(|stored| *stored != current) else { return Ok(()) };
    let (changed, failed_before) = (stored.beyond(&current), counts.failed);
    for state in [State::Record, State::Draft] {
        let mut cursor = Some((i64::MIN, String::new()));
        while let Some((created, id)) = cursor {
            let batch = |context: &Context| {
                let entries = context.entries().after(state, (created, &id), BATCH)?;
                let next = entries.last().map(|last| (last.created, last.id.clone()));
                for entry in entries {
                    context.migrate_entry(entry, &changed, dry_run, counts, report)?;
                }
                Ok(next)
            };
            cursor = if dry_run { service.read_with(&system, batch) } else { service.write(&system, batch) }?;
        }
    }
    if dry_run || counts.failed > failed_before {
        return Ok(());
    }
    service.write(&system, |context| current.store(context))
}

impl Context<'_> {
    /// The next revision of an entry that `migrate` has passed over, or why it does not fit the model.
    pub(crate) fn migrated_to_current_model(&self, entry: Entry) -> Result<Envelope> {
        // Nothing says which fields have changed since it was written, so any may have.
        let (_, new, errors) = self.run_migrations(entry, &BTreeSet::from(["*"]))?;
        Ok(errors.into_result().map(|()| new)?)
    }

    /// The entry, its next revision after the migrations that are due, and what keeps that from fitting.
    fn run_migrations(&self, entry: Entry, altered: &BTreeSet<&str>) -> Result<(Envelope, Envelope, Errors)> {
        let from = version(&entry.model_version);
        let old = self.served.decode(entry)?;
        let mut new = self.successor(&old)?;
        // A migration is the one way to reach the keys of a preset that the model has lost.
        new.content.append(&mut new.dormant);
        let mut due = self.migrations()?.into_iter().filter(|(to, _)| from < *to);
        let ran = due.try_for_each(|(_, migration)| migration.migrate(&mut new));
        let ran = ran.and_then(|()| new.content.values().try_for_each(validate::json::check_nesting));
        new.dormant.extend(old.dormant.keys().filter_map(|key| new.content.shift_remove_entry(key)));
        new.dormant.retain(|_, section| !section.is_null());
        let errors = ran.map_or_else(Ok, |()| self.misfits(&new, altered))?;
        if errors.is_empty() && !(old.stage == Stage::Draft && self.served.layout.free_form) {
            validate::tidy(Tidy::Draft, &self.served.layout.writable, &mut new.content);
        }
        Ok((old, new, errors))
    }

    fn migrate_entry(
        &self,
        entry: Entry,
        altered: &BTreeSet<&str>,
        dry_run: bool,
        counts: &mut Migrated,
        report: &mut impl FnMut(&MigrationStep),
    ) -> Result<()> {
        let state = entry.state;
        let (old, new, errors) = self.run_migrations(entry, altered)?;
        let mut changes = Vec::new();
        differences("", &old.content, &new.content, &mut changes);
        differences("", &old.dormant, &new.dormant, &mut changes);
        match (errors.is_empty(), changes.is_empty()) {
            (false, _) => counts.failed += 1,
            (true, false) => {
                counts.changed += 1;
                (!dry_run).then(|| self.put(&new, Some(&old))).transpose()?;
            }
            (true, true) => {
                counts.unchanged += 1;
                (!dry_run)
                    .then(|| self.entries().set_model_version(state, &old.id, self.model.version()))
                    .transpose()?;
                return Ok(());
            }
        }
        report(&MigrationStep { record: &old, changes, errors });
        Ok(())
    }
}

fn differences(
    path: &str,
    old: &Map<String, Value>,
    new: &Map<String, Value>,
    found: &mut Vec<(String, Value, Value)>,
) {
    let empty = Map::new();
    for key in old.keys().chain(new.keys().filter(|key| !old.contains_key(*key))) {
        let (before, after) = (old.get(key).unwrap_or(&Value::Null), new.get(key).unwrap_or(&Value::Null));
        match (before, after) {
            (Value::Object(before), Value::Object(after)) => {
                differences(&format!("{path}{key}."), before, after, found);
            }
            // Asking to change an absent section makes an empty one, which is no change.
            (Value::Null, Value::Object(after)) if path.is_empty() => {
                differences(&format!("{key}."), &empty, after, found);
            }
            _ if before != after => found.push((format!("{path}{key}"), before.clone(), after.clone())),
            _ => {}
        }
    }
}
