//! The step from format 1 that makes one embargo of two.
//!
//! In format 1 the embargo plug-in kept a section `embargo` of its own, and copied it to `access.embargo` on
//! publication. The copy was never taken back, and it opened the record even if it was meant for the files.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Repository, Result};
use crate::records::partial_access::is_to_come;
use crate::records::timestamp::Timestamp;
use crate::records::{Error, Identity};
use crate::storage::entries::{Entries, Entry, State};
use crate::storage::{Transaction, format_1_embargoes, schema};
use crate::types::Date;

/// The fact that `format_2.sql` leaves, until this step has run.
const DUE: &str = "embargo upgrade";
/// The fact that lists the entries which this step has closed.
const CLOSED: &str = "embargo conflicts";

#[derive(Serialize, Deserialize)]
struct Conflicts {
    format: u32,
    entries: Vec<Conflict>,
}

/// An entry whose two embargoes disagreed.
#[derive(Serialize, Deserialize)]
struct Conflict {
    model: String,
    id: String,
    is_draft: bool,
    /// Its revision after the upgrade. A later one shows that someone has dealt with it.
    revision: i64,
    cause: String,
}

impl Conflict {
    fn log(&self) {
        let Self { model, id, cause, .. } = self;
        let what = if self.is_draft { "draft" } else { "record" };
        tracing::warn!(
            "the {what} {model}/{id} stays closed, because its two embargoes disagreed: {cause}; edit it to set its access"
        );
    }
}

impl Repository {
    pub(super) fn upgrade_embargoes(&self) -> Result<()> {
        if self.read(|transaction| Ok(schema::fact(transaction, DUE)?))?.is_none() {
            return Ok(());
        }
        let conflicts = self.write(|transaction| {
            let mut conflicts = Vec::new();
            // Another process may have been quicker.
            if schema::fact(transaction, DUE)?.is_none() {
                return Ok(conflicts);
            }
            for (model, id, state) in format_1_embargoes::candidates(transaction)? {
                conflicts.extend(self.upgrade_embargo(Entries { transaction, model: &model }, state, &id)?);
            }
            let conflicts = Conflicts { format: 1, entries: conflicts };
            if !conflicts.entries.is_empty() {
                let text = serde_json::to_string(&conflicts).map_err(|error| Error::Internal(error.to_string()))?;
                schema::set_fact(transaction, CLOSED, &text)?;
            }
            schema::remove_fact(transaction, DUE)?;
            Ok(conflicts.entries)
        })?;
        conflicts.iter().for_each(Conflict::log);
        Ok(())
    }

    /// Names each entry that the upgrade has closed, and that nobody has changed since.
    pub(crate) fn log_embargo_conflicts(&self) -> Result<()> {
        self.read(|transaction| {
            let Some(text) = schema::fact(transaction, CLOSED)? else { return Ok(()) };
            let conflicts: Conflicts = serde_json::from_str(&text)
                .map_err(|error| Error::Internal(format!("the stored list of {CLOSED} is damaged: {error}")))?;
            for conflict in conflicts.entries {
                let state = if conflict.is_draft { State::Draft } else { State::Record };
                let entry = Entries { transaction, model: &conflict.model }.get(state, &conflict.id)?;
                if entry.is_some_and(|entry| entry.revision == conflict.revision) {
                    conflict.log();
                }
            }
            Ok(())
        })
    }

    fn upgrade_embargo(&self, entries: Entries, state: State, id: &str) -> Result<Option<Conflict>> {
        let Some(mut entry) = entries.get(state, id)? else { return Ok(None) };
        // A damaged entry is reported when it is read.
        let Ok(mut body) = serde_json::from_str::<Value>(&entry.body) else { return Ok(None) };
        let Some(content) = body.get_mut("content").filter(|content| has_upgradable_shape(content)) else {
            return Ok(None);
        };
        let section_ever_had = |day: &Value| {
            let has_day = |body: &str| {
                serde_json::from_str(body).is_ok_and(|it: Value| it["content"]["embargo"]["until"] == *day)
            };
            Ok(entries.any_body_in_family(&entry.parent, has_day)?)
        };
        let before = content.clone();
        let mut cause = reconcile(content, &entry, section_ever_had)?;
        if cause.is_none() && has_cancelled_embargo(entries, &entry, &content["access"]["embargo"])? {
            (content["access"]["embargo"], content["embargo"]) = (json!({ "active": false }), Value::Null);
            cause = Some("it had the day of an embargo that the published version has cancelled".to_owned());
        }
        if *content == before {
            return Ok(None);
        }
        if cause.is_some() {
            close(entries, &mut entry, &content["access"])?;
        }
        entry.body = body.to_string();
        entries.put(&entry)?;
        self.reindex_if_served(entries.transaction, entries.model, id)?;
        let (model, is_draft) = (entries.model.to_owned(), state == State::Draft);
        Ok(cause.map(|cause| Conflict { model, id: entry.id, is_draft, revision: entry.revision, cause }))
    }

    fn reindex_if_served(&self, transaction: &dyn Transaction, model: &str, id: &str) -> Result<()> {
        let Ok(service) = self.json_service(model) else { return Ok(()) };
        service.context(&Identity::system(), transaction).reindex(id)
    }
}

/// Whether the key `embargo`, if there is one, is the plug-in's section and not something else of that name.
fn has_upgradable_shape(content: &Value) -> bool {
    let is_known = |key: &String| ["until", "covers", "reason"].contains(&key.as_str());
    content.is_object()
        && (content["access"].is_object() || content["access"].is_null())
        && (content["embargo"].is_null() || content["embargo"].as_object().is_some_and(|it| it.keys().all(is_known)))
}

/// Makes `access` say what the section meant. Returns why not, if it has to keep something closed instead.
fn reconcile(
    content: &mut Value,
    entry: &Entry,
    section_ever_had: impl Fn(&Value) -> Result<bool>,
) -> Result<Option<String>> {
    let (section, embargo) = (content["embargo"].clone(), content["access"]["embargo"].clone());
    let (day, section_day) = (&embargo["until"], &section["until"]);
    let is_filled_in = section.as_object().is_some_and(|it| it.values().any(|value| !value.is_null()));
    // In a draft the section is the newer word, which publication would have copied.
    let is_pending = entry.state == State::Draft && is_filled_in;

    if embargo["active"] != true {
        if is_pending && has_passed_since(section_day, entry.updated) {
            content["embargo"] = Value::Null;
        } else if is_pending && (section_day != day || day.is_null() || is_to_come(day)) {
            apply_section(content);
        }
        return Ok(None);
    }
    let was_copied = section_ever_had(day)?;
    if !was_copied && !is_filled_in {
        return Ok(None);
    }
    if is_pending && is_to_come(section_day) {
        apply_section(content);
        if was_copied && section_day != day {
            return Ok(None);
        }
    }
    if section_day != day {
        (content["access"]["embargo"], content["embargo"]) = (json!({ "active": false }), Value::Null);
        let other = section_day.as_str().map_or("had been cleared".to_owned(), |other| format!("ended on {other}"));
        let day = day.as_str().unwrap_or("no day");
        return Ok(Some(format!("`access.embargo` ended on {day}, and `embargo` {other}")));
    }
    content["access"]["embargo"]["covers"] = scope(&section).into();
    let stays_restricted = scope(&section) == "files" && content["access"]["record"] == "restricted";
    Ok(stays_restricted
        .then(|| "`access.embargo` opened the restricted record, and `embargo` only its files".to_owned()))
}

/// Whether a pending version has an embargo that the latest version had once, and stays closed beyond.
fn has_cancelled_embargo(entries: Entries, draft: &Entry, embargo: &Value) -> Result<bool> {
    if embargo["active"] != true || entries.was_ever_published(&draft.id)? {
        return Ok(false);
    }
    let latest = entries.family(&draft.parent)?.into_iter().find(|relative| relative.is_latest);
    let Some(latest) = latest.map(|it| entries.get(State::Record, &it.id)).transpose()?.flatten() else {
        return Ok(false);
    };
    let access_in =
        |body: &str| serde_json::from_str(body).map_or(Value::Null, |it: Value| it["content"]["access"].clone());
    let access = access_in(&latest.body);
    let is_restricted = access["record"] == "restricted" || access["files"] == "restricted";
    let opens_in_time =
        access["embargo"]["active"] == true && start_of(&access["embargo"]["until"]) <= start_of(&embargo["until"]);
    let had_the_day = |body: &str| access_in(body)["embargo"]["until"] == embargo["until"];
    Ok(is_restricted && !opens_in_time && entries.any_earlier_body(&latest.id, had_the_day)?)
}

fn scope(section: &Value) -> &'static str {
    if section["covers"] == "record" { "record" } else { "files" }
}

/// Restricts what the section covers, and makes it `access.embargo`. The plug-in does the same when it saves.
fn apply_section(content: &mut Value) {
    let section = content["embargo"].clone();
    let access = &mut content["access"];
    access["files"] = "restricted".into();
    access[scope(&section)] = "restricted".into();
    access["embargo"] = section.clone();
    access["embargo"]["active"] = true.into();
    access["embargo"]["covers"] = scope(&section).into();
}

fn start_of(day: &Value) -> Option<Timestamp> {
    day.as_str()?.parse::<Date>().ok().map(Timestamp::start_of)
}

/// Whether a day that was still to come when a draft was saved has come.
fn has_passed_since(day: &Value, saved: i64) -> bool {
    start_of(day).is_some_and(|start| saved < start.0) && !is_to_come(day)
}

/// Makes the entry a new revision, which its embargo does not open.
fn close(entries: Entries, entry: &mut Entry, access: &Value) -> Result<()> {
    let now = Timestamp::now().0;
    if entry.state == State::Record {
        entries.archive(&entry.id)?;
        // Harvesters may have it, if the day has passed.
        if entry.public_from <= now {
            entries.note_retired(&entry.id, now)?;
        }
    }
    if access["record"] == "restricted" {
        entry.public_from = Timestamp::NEVER.0;
    }
    (entry.revision, entry.updated) = (entries.last_revision(&entry.id)? + 1, now.max(entry.updated));
    Ok(())
}
