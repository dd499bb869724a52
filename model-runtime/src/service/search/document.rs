//! What is indexed of a draft or a record.

use std::collections::BTreeMap;

use model_macros::model;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::Searching;
use super::facets::ModelFacet;
use crate::compose::Blueprint;
use crate::describe::Field;
use crate::records::envelope::METADATA;
use crate::records::object::Object;
use crate::records::wire::Entries;
use crate::records::{Access, Action, Context, Envelope, Error, Identity, Pid};
use crate::schema::Stage;
use crate::search::backend::Document;
use crate::search::source::Source;
use crate::service::panics::catch_panic;
use crate::service::{Form, Result};
use crate::storage::entries::{Entry, State};
use crate::storage::members;
use crate::types::{DateTime, FieldType};

/// A document, or why it cannot be made.
pub(super) type Attempt = std::result::Result<Document, String>;

/// The marks of a document.
pub(super) mod mark {
    pub(in super::super) const PUBLIC: &str = "public";
    pub(in super::super) const LATEST: &str = "latest";
    /// A draft that has a record, or a record that has a draft.
    pub(in super::super) const TWIN: &str = "twin";

    pub(in super::super) fn owner(user: i64) -> String {
        format!("owner {user}")
    }

    /// The members of this community have rights to it. Who they are is looked up for each search.
    pub(in super::super) fn grant(community: &str) -> String {
        format!("grant {community}")
    }

    /// This community has accepted it.
    pub(in super::super) fn community(id: &str) -> String {
        format!("community {id}")
    }

    pub(in super::super) fn parent(id: &str) -> String {
        format!("parent {id}")
    }
}

/// What can be searched in every model, besides its sections.
#[model]
struct Shared {
    id: String,
    created: DateTime,
    updated: DateTime,
    is_published: bool,
    is_draft: bool,
    parent: Parent,
    versions: Versions,
    access: Access,
    pids: BTreeMap<String, Pid>,
    files: Files,
    invenio_draft_validation: Validation,
}

#[model]
struct Parent {
    id: String,
    communities: Communities,
}

#[model]
struct Communities {
    ids: Vec<String>,
    default: String,
}

#[model]
struct Versions {
    index: i64,
    is_latest: bool,
}

#[model]
struct Files {
    count: u64,
    types: Vec<String>,
    entries: Vec<File>,
}

#[model]
struct File {
    #[field(index = text_keyword)]
    key: String,
    checksum: String,
}

#[model]
struct Validation {
    valid: bool,
    errors: Causes,
}

#[model]
struct Causes {
    #[field(nested)]
    marshmallow: Vec<Cause>,
}

#[model]
struct Cause {
    field: String,
    code: String,
    #[field(index = text_keyword)]
    message: String,
}

/// The top-level keys of a model's documents.
pub(super) fn fields(model: &Blueprint) -> Vec<Field> {
    model.sections.iter().chain(Shared::TYPE.fields()).copied().collect()
}

impl Context<'_> {
    /// The documents of an id's draft and of its record. One that cannot be made does not stop the other.
    pub(super) fn documents(&self, searching: &Searching, entries: Vec<Entry>) -> Result<Vec<(Stage, Attempt)>> {
        let (has_twin, is_latest) = (entries.len() > 1, entries.iter().any(|entry| entry.is_latest));
        let form = if self.served.layout.is_customized(METADATA) { Form::Tree } else { Form::Text };
        let attempt = |entry: Entry| {
            let stage = if entry.state == State::Draft { Stage::Draft } else { Stage::Record };
            let made = catch_panic(|| {
                let mut envelope = self.decode_as(form, entry)?;
                (envelope.seen.has_twin, envelope.is_latest) = (has_twin, is_latest);
                self.document(searching, envelope)
            });
            match made {
                // A back end that is away fails for every record, and the whole batch is tried again.
                Ok(Err(outage @ Error::Unavailable(_))) => Err(outage),
                made => Ok((stage, made.and_then(|made| made.map_err(|error| error.to_string())))),
            }
        };
        entries.into_iter().map(attempt).collect()
    }

    fn document(&self, searching: &Searching, mut envelope: Envelope) -> Result<Document> {
        let is_draft = envelope.stage == Stage::Draft;
        let community = self.accepted_by(&envelope)?;
        let marks = self.marks(&envelope, community.as_deref())?;
        let (status, files) = (envelope.access_status(), self.indexed_files(&envelope));
        let validation = if is_draft { self.validation(&envelope) } else { Value::Null };
        if is_draft && self.served.layout.free_form {
            envelope.content.shift_remove("metadata");
        }
        self.expand_terms(std::slice::from_mut(&mut envelope))?;
        self.served.layout.hide_write_only(&mut envelope.content);
        self.served.hide_former_write_only(&mut envelope);
        let access = envelope.object_mut("access");
        access.insert("status".into(), status.into());
        for what in ["record", "files"] {
            access.entry(what).or_insert_with(|| "public".into());
        }

        envelope.content = self.served.layout.for_index(envelope.content);
        let (mut text, later) =
            (Vec::with_capacity(4096), [("files", files), ("invenio_draft_validation", validation)]);
        write_source(&envelope, community.as_deref(), &mut Object::open(&mut text, &later));
        let source = Source::parse(str::from_utf8(&text).unwrap_or_default())
            .ok_or_else(|| Error::Internal(format!("the document of `{}` is not JSON", envelope.id)))?;
        let keys = |facet: &ModelFacet| facet.keys_in(&searching.plan.catalog, source.root());
        let buckets: Vec<_> = searching.facets.iter().map(keys).collect();

        let mut digest = Sha256::new().chain_update(envelope.revision.to_le_bytes());
        digest.update(envelope.updated.0.to_le_bytes());
        marks.iter().chain(&community).chain(buckets.iter().flatten()).for_each(|text| digest.update(text));
        let digest = digest.finalize().first_chunk().copied().map_or(0, u64::from_le_bytes);
        let (created, updated) = (envelope.created.0, envelope.updated.0);
        Ok(Document { id: envelope.id, created, updated, version: envelope.version, digest, source, marks, buckets })
    }

    fn marks(&self, envelope: &Envelope, community: Option<&str>) -> Result<Vec<String>> {
        let flags = [
            (mark::PUBLIC, envelope.is_public()),
            (mark::LATEST, envelope.is_latest),
            (mark::TWIN, envelope.seen.has_twin),
        ];
        let mut marks: Vec<_> =
            flags.into_iter().filter(|(_, holds)| *holds).map(|(mark, _)| mark.to_owned()).collect();
        marks.push(mark::parent(&envelope.parent));
        marks.extend(envelope.owner.map(mark::owner));
        marks.extend(
            members::grantees(self.transaction, envelope.model, &envelope.id)?.iter().map(|it| mark::grant(it)),
        );
        marks.extend(community.map(mark::community));
        Ok(marks)
    }

    /// The files, if all who may read the record may see them.
    fn indexed_files(&self, envelope: &Envelope) -> Value {
        let are_open = envelope.has_public_files()
            && self.served.policy.who(Action::ReadFiles).includes(&Identity::anonymous(), false);
        if envelope.stage == Stage::Record && !are_open {
            return Value::Null;
        }
        let endings = envelope.files.iter().filter_map(|file| std::path::Path::new(&file.key).extension()?.to_str());
        let types: Vec<_> = endings.map(str::to_lowercase).collect();
        let entries: Vec<_> =
            envelope.files.iter().map(|it| json!({ "key": it.key, "checksum": it.checksum() })).collect();
        json!({ "count": entries.len(), "types": types, "entries": entries })
    }

    fn validation(&self, draft: &Envelope) -> Value {
        let errors = self.report(draft).unwrap_or_else(|error| {
            tracing::warn!("the draft {}/{} is indexed without its components' checks: {error}", draft.model, draft.id);
            self.served.layout.errors(&draft.content)
        });
        // Every reader of the draft searches the same errors, and one may quote a hidden value.
        let anyone = Identity::anonymous();
        let errors = Context { identity: &anyone, ..*self }.hide_custom_errors(draft, errors);
        let causes = errors.iter().map(|error| {
            let fields = [Some(error.field()), error.field().strip_prefix("metadata.")];
            json!({ "field": fields, "code": error.code(), "message": error.message() })
        });
        json!({ "valid": errors.is_empty(), "errors": { "marshmallow": causes.collect::<Vec<_>>() } })
    }
}

fn write_source(envelope: &Envelope, community: Option<&str>, to: &mut Object) {
    let is_draft = envelope.stage == Stage::Draft;
    envelope.content.keys().for_each(|key| to.section(key, envelope));
    to.entry("id", &envelope.id);
    to.entry("created", &envelope.created().as_str());
    to.entry("updated", &envelope.updated().as_str());
    to.entry("is_published", &(!is_draft || envelope.seen.has_twin));
    to.entry("is_draft", &is_draft);
    to.object("parent", |parent| {
        parent.entry("id", &envelope.parent);
        parent.object("communities", |it| ["ids", "default"].into_iter().for_each(|key| it.entry(key, &community)));
    });
    to.object("versions", |versions| {
        versions.entry("index", &envelope.version);
        versions.entry("is_latest", &envelope.is_latest);
    });
}
