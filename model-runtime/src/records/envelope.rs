//! A record of any model.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::timestamp::Timestamp;
use super::verbatim::Verbatim;
use super::{Access, CommunityRole, FileEntry, Identity, Pid};
use crate::compose::Preset;
use crate::describe::lookup;
use crate::errors::Errors;
use crate::schema::Stage;
use crate::types::{DateTime, Draft, FieldType, Model, to_value};

static ABSENT: Value = Value::Null;
pub(crate) const METADATA: &str = "metadata";

/// A record or a draft of any model: its id, revision and dates, and its content as JSON.
///
/// Components get one, and every typed record dereferences to one.
#[derive(Debug, Clone, PartialEq)]
pub struct Envelope {
    pub(crate) model: &'static str,
    pub(crate) id: String,
    pub(crate) stage: Stage,
    pub(crate) parent: String,
    pub(crate) version: i64,
    pub(crate) is_latest: bool,
    pub(crate) revision: u64,
    pub(crate) owner: Option<i64>,
    pub(crate) created: Timestamp,
    pub(crate) updated: Timestamp,
    /// What a client writes: `metadata`, `access`, `pids`, `files` and the presets' keys.
    pub(crate) content: Map<String, Value>,
    /// The stored keys of presets that the model does not list now. They are kept, and not shown.
    pub(crate) dormant: Map<String, Value>,
    pub(crate) files: Vec<FileEntry>,
    pub(crate) tombstone: Option<Tombstone>,
    pub(crate) seen: Seen,
}

/// What is worked out for each read, and is not stored.
#[derive(Debug, Clone, Default, PartialEq)]
#[expect(clippy::struct_excessive_bools, reason = "unrelated facts")]
pub(crate) struct Seen {
    pub(crate) errors: Errors,
    /// Whether the draft has a record, or the record a draft.
    pub(crate) has_twin: bool,
    pub(crate) is_latest_draft: bool,
    /// Whether there are files that the reader may not know of.
    pub(crate) hides_files: bool,
    /// Whether the content has been touched since it was last validated.
    pub(crate) is_touched: bool,
    /// Top-level keys of the input that the model does not have.
    pub(crate) ignored: Vec<String>,
    /// What [`Envelope::was_sent`] answers from.
    pub(crate) sent: Vec<String>,
    /// The reader's id and role, if a community of theirs has a grant on the record.
    pub(crate) member: Option<(i64, CommunityRole)>,
    /// What a review or a community changes in the answer, as a merge patch.
    pub(crate) submission: Option<Value>,
    /// The metadata, if it is passed on as text. The content then has `null` in its place.
    pub(crate) verbatim: Option<Verbatim>,
}

impl Envelope {
    pub(crate) fn new(model: &'static str, stage: Stage, content: Map<String, Value>) -> Self {
        let now = Timestamp::now();
        Self {
            model,
            id: String::new(),
            stage,
            parent: String::new(),
            version: 1,
            is_latest: stage == Stage::Record,
            revision: 1,
            owner: None,
            created: now,
            updated: now,
            content,
            dormant: Map::new(),
            files: Vec::new(),
            tombstone: None,
            seen: Seen::default(),
        }
    }

    /// The name of the model.
    pub fn model(&self) -> &'static str {
        self.model
    }

    /// The id, which a draft shares with its record.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The id that all versions of the record share.
    pub fn parent_id(&self) -> &str {
        &self.parent
    }

    /// Whether this is a draft or is published.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// Which version of the record this is, from 1.
    pub fn version_index(&self) -> u64 {
        self.version.unsigned_abs()
    }

    /// Whether this is the latest published version.
    pub fn is_latest(&self) -> bool {
        self.is_latest
    }

    /// A number that rises with every change, and that one id never has twice.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The id of the user who made the record.
    pub fn owner_id(&self) -> Option<i64> {
        self.owner
    }

    /// When it was made.
    pub fn created(&self) -> DateTime {
        self.created.to_date_time()
    }

    /// When it was last changed.
    pub fn updated(&self) -> DateTime {
        self.updated.to_date_time()
    }

    /// The files, in the order that they were added.
    pub fn files(&self) -> &[FileEntry] {
        &self.files
    }

    /// What blocked this draft's publication when it was read.
    pub fn errors(&self) -> &Errors {
        &self.seen.errors
    }

    /// A top-level key, such as `metadata`, as JSON. `null` if it is absent.
    pub fn section(&self, key: &str) -> &Value {
        match &self.seen.verbatim {
            Some(verbatim) if key == METADATA => verbatim.value(),
            _ => lookup(&self.content, key).unwrap_or(&ABSENT),
        }
    }

    /// In [`Component::before_save`](super::Component::before_save): whether the request has this key, as opposed to
    /// leaving it to keep its stored value. `path` is a top-level key, or a key of `access` such as `access.embargo`.
    ///
    /// A patch, the form, a typed update and an import send no keys. Compare with the stored entry to see what they change.
    pub fn was_sent(&self, path: &str) -> bool {
        self.seen.sent.iter().any(|sent| sent == path)
    }

    /// A top-level key, to change. An absent one starts as an empty object.
    pub fn section_mut(&mut self, key: &str) -> &mut Value {
        if key == METADATA {
            self.parse_verbatim();
        }
        self.seen.is_touched = true;
        self.content.entry(key).or_insert_with(|| Map::new().into())
    }

    /// The metadata as its model's type.
    pub fn metadata_as<M: Model>(&self) -> Result<M, Errors> {
        self.read("metadata", M::from_value)
    }

    /// The fields of a preset. An error if they are not complete, as they may not be in a draft.
    pub fn preset<P: Preset + Model>(&self) -> Result<P, Errors> {
        self.read(key_of::<P>(), <P as Model>::from_value)
    }

    /// The fields of a preset, complete or not.
    pub fn preset_draft<P: Preset + FieldType<Draft: Draft>>(&self) -> Result<P::Draft, Errors> {
        self.read(key_of::<P>(), <P::Draft as Draft>::from_value)
    }

    /// Sets the fields of a preset.
    pub fn set_preset<P: Preset + Model>(&mut self, fields: &P) {
        *self.section_mut(key_of::<P>()) = to_value(fields);
    }

    /// Who can see the record and its files.
    pub fn access(&self) -> Result<Access, Errors> {
        self.read("access", Access::from_value)
    }

    /// Sets who can see the record and its files.
    pub fn set_access(&mut self, access: &Access) {
        *self.section_mut("access") = access.to_value();
    }

    /// The persistent identifier of a scheme, such as `doi`.
    pub fn pid(&self, scheme: &str) -> Option<Pid> {
        Pid::from_value(self.section("pids").get(scheme)?).ok()
    }

    /// Sets the persistent identifier of a scheme.
    pub fn set_pid(&mut self, scheme: &str, pid: &Pid) {
        self.object_mut("pids").insert(scheme.to_owned(), pid.to_value());
    }

    /// A top-level object, to change.
    pub(crate) fn object_mut(&mut self, key: &str) -> &mut Map<String, Value> {
        as_object(self.section_mut(key))
    }

    pub(crate) fn read<T>(&self, key: &str, read: fn(&Value) -> Result<T, Errors>) -> Result<T, Errors> {
        let empty = Map::new().into();
        read(Some(self.section(key)).filter(|value| !value.is_null()).unwrap_or(&empty))
            .map_err(|errors| errors.at(key))
    }

    pub(crate) fn is_owned_by(&self, identity: &Identity) -> bool {
        self.owner.is_some() && self.owner == identity.user_id()
    }

    pub(crate) fn role_of(&self, identity: &Identity) -> Option<CommunityRole> {
        self.seen.member.filter(|(user, _)| Some(*user) == identity.user_id()).map(|(_, role)| role)
    }

    /// What the client has said about files, if anything.
    pub(crate) fn wants_files(&self) -> Option<bool> {
        self.section("files")["enabled"].as_bool()
    }
}

/// The object in `value`, which becomes an empty one if it is anything else.
pub(crate) fn as_object(value: &mut Value) -> &mut Map<String, Value> {
    if let Value::Object(object) = value {
        return object;
    }
    *value = Map::new().into();
    as_object(value)
}

/// A JSON merge patch (RFC 7396). Unlike that of `json_patch`, it keeps the order of keys, which is the order of a form.
pub(crate) fn merge(target: &mut Value, patch: Value) {
    let Value::Object(patch) = patch else { return *target = patch };
    let target = as_object(target);
    for (key, value) in patch {
        if value.is_null() {
            target.shift_remove(&key);
        } else {
            merge(target.entry(key).or_insert(Value::Null), value);
        }
    }
}

fn key_of<P: Preset>() -> &'static str {
    P::DECLARED.section.map_or("", |section| section.name)
}

/// What is left of a deleted record.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tombstone {
    pub(crate) note: String,
    pub(crate) reason: Option<String>,
    pub(crate) removed_by: Option<i64>,
    pub(crate) removed: Timestamp,
    /// Only an erased record has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) citation: Option<String>,
}

impl Tombstone {
    /// Why the record was deleted.
    pub fn note(&self) -> &str {
        &self.note
    }

    /// When it was deleted.
    pub fn removed(&self) -> DateTime {
        self.removed.to_date_time()
    }

    /// How the record was cited, if it has been erased.
    pub fn citation(&self) -> Option<&str> {
        self.citation.as_deref()
    }

    pub(crate) fn is_erased(&self) -> bool {
        self.citation.is_some()
    }
}
