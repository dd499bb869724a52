//! The check at start-up that the stored records still fit their models.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use semver::Version;

use super::outline::Outline;
use super::{Migration, Migrations};
use crate::errors::{Errors, FieldError};
use crate::records::{Context, Envelope, Error, Identity};
use crate::schema::Stage;
use crate::service::{Repository, Result};
use crate::storage::entries::State;
use crate::validate::{self, Tidy};

const REMEDY: &str = "Nothing was changed. Put the field back and mark it `retired`, which keeps its values and closes it to \
    new values; for a custom field, `retired = true` in the settings file does that too. Or raise the model's version, add \
    a migration with `add_migration`, and run `migrate`.";

impl Repository {
    /// Takes on the models as they are now. Returns the paths that are new, each with its model.
    pub(crate) fn adopt_models(&self) -> Result<Vec<(&'static str, String)>> {
        let (system, mut added) = (Identity::system(), Vec::new());
        for service in self.services() {
            let changed = service.read_with(&system, |context| {
                context.migrations()?;
                let (stored, current) = (Outline::stored(context)?, Outline::of(context));
                if stored.as_ref() == Some(&current) {
                    return Ok(None);
                }
                stored.as_ref().map(|stored| context.check_fit(stored, &current)).transpose()?;
                let is_new = |path: &&String| {
                    stored.as_ref().is_none_or(|stored| stored.lines.iter().all(|(old, _)| old != *path))
                };
                added.extend(
                    current
                        .lines
                        .iter()
                        .map(|(path, _)| path)
                        .filter(is_new)
                        .map(|path| (service.name(), path.clone())),
                );
                Ok(Some(current))
            })?;
            changed.map(|outline| service.write(&system, |context| outline.store(context))).transpose()?;
            service.remember_field_rules()?;
        }
        Ok(added)
    }
}

impl Context<'_> {
    /// The model's migrations, in order.
    pub(super) fn migrations(&self) -> Result<Vec<(Version, &'static dyn Migration)>> {
        let current = version(self.model.version());
        let read = |(text, migration): (&str, _)| match Version::parse(text) {
            Ok(to) if to <= current => Ok((to, migration)),
            _ => Err(Error::Setup(format!(
                "the model `{}` is at version {current}, and has a migration to {text:?}",
                self.model.name()
            ))),
        };
        let table = self.model.get(Migrations).into_iter().flat_map(crate::compose::Table::iter);
        let mut migrations = table.map(read).collect::<Result<Vec<_>>>()?;
        migrations.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(migrations)
    }

    fn check_fit(&self, stored: &Outline, current: &Outline) -> Result<()> {
        let name = self.model.name();
        if let Some((newest, _)) = self.migrations()?.last() {
            let versions = self.entries().count_by_version()?;
            let waiting: i64 = versions.iter().filter(|(it, _)| version(it) < *newest).map(|(_, count)| count).sum();
            if waiting > 0 {
                return Err(Error::Setup(format!(
                    "the model `{name}` has {waiting} records and drafts from before version {newest}. \
                     Run `migrate --dry-run` to see what would change, and then `migrate`."
                )));
            }
        }
        let changed = stored.beyond(current);
        if changed.is_empty() {
            return Ok(());
        }
        let mut counts: BTreeMap<(String, &str), usize> = BTreeMap::new();
        for state in [State::Record, State::Draft] {
            self.walk(state, |records| {
                for record in &records {
                    let misfits = self.misfits(record, &changed)?;
                    let renamed = misfits.is_empty().then(|| self.renamed(record, &changed)).flatten();
                    let causes: BTreeSet<_> = misfits.iter().map(cause).chain(renamed).collect();
                    for cause in causes {
                        *counts.entry(cause).or_default() += 1;
                    }
                }
                Ok::<_, Error>(())
            })?;
        }
        if counts.is_empty() {
            return Ok(());
        }
        let mut message = format!("the stored records do not fit the model `{name}` as it is now:\n");
        for ((path, what), count) in counts {
            let _ = writeln!(
                message,
                "  `{path}` {what}, and {count} {} it",
                if count == 1 { "record uses" } else { "records use" }
            );
        }
        Err(Error::Setup(message + REMEDY))
    }

    /// What makes a stored record unreadable. A new rule, or a newly required field, does not: it
    /// only blocks the record's next publication.
    pub(super) fn misfits(&self, record: &Envelope, changed: &BTreeSet<&str>) -> Result<Errors> {
        let is_published = record.stage == Stage::Record;
        let mut errors = self.served.layout.errors(&record.content);
        if is_published {
            errors.extend(self.unknown_terms(record)?);
        }
        let is_exempt = |error: &FieldError| {
            !is_published && self.served.layout.free_form && error.field().starts_with("metadata.")
        };
        let is_misfit = |error: &FieldError| match error.code() {
            "type" | "unknown" | "duplicate_key" => !is_exempt(error),
            "format" | "one_of" | "range" | "unknown_term" => {
                is_published && changed.iter().any(|path| covers(path, error.field()))
            }
            _ => false,
        };
        Ok(errors.into_iter().filter(is_misfit).collect())
    }

    /// A field that the model knows only by an alias now would still be served under its old name.
    fn renamed(&self, record: &Envelope, changed: &BTreeSet<&str>) -> Option<(String, &'static str)> {
        if record.stage == Stage::Draft && self.served.layout.free_form {
            return None;
        }
        let mut tidied = record.content.clone();
        validate::tidy(Tidy::Draft, &self.served.layout.writable, &mut tidied);
        let (old, new) = (record.content.clone().into(), tidied.into());
        let path = changed.iter().rev().find(|path| values_at(&old, path) != values_at(&new, path))?;
        Some((path.replace(".*", ""), "has a new name, which `migrate` writes"))
    }
}

/// An unparsable version can only have been written by hand, and counts as the oldest.
pub(super) fn version(text: &str) -> Version {
    Version::parse(text).unwrap_or(Version::new(0, 0, 0))
}

fn cause(error: &FieldError) -> (String, &'static str) {
    let steps: Vec<_> = error.field().split('.').filter(|step| step.parse::<usize>().is_err()).collect();
    (steps.join("."), if error.code() == "unknown" { "is not declared" } else { "has another type" })
}

/// Whether the path of an error is at or below a path of the outline.
fn covers(path: &str, field: &str) -> bool {
    let mut steps = field.split('.');
    path.split('.').all(|wanted| steps.next().is_some_and(|step| wanted == "*" || wanted == step))
}

fn values_at<'v>(content: &'v serde_json::Value, path: &str) -> Vec<&'v serde_json::Value> {
    use serde_json::Value;
    path.split('.').fold(vec![content], |values, step| {
        let inside = |value: &'v Value| match (step, value) {
            ("*", Value::Array(items)) => items.iter().collect(),
            ("*", Value::Object(items)) => items.values().collect(),
            _ => value.get(step).into_iter().collect::<Vec<_>>(),
        };
        values.into_iter().flat_map(inside).collect()
    })
}
