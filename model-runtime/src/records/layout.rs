//! The top-level keys of every record, and the files that are generated from them.

use std::collections::BTreeMap;
use std::sync::Arc;

use model_macros::model;
use serde_json::Value;

use super::access::FileOptions;
use super::{Access, DraftRules, GeneratedFiles, Pid};
use crate::compose::{BuildError, Builder, NamedModel, Provides};
use crate::describe::{Exposure, Field, Index, Presence, Type};
use crate::schema::{Document, Stage};
use crate::types::{DateTime, FieldType};

/// The keys that every model has, and that a client may write.
#[model]
struct Shared {
    access: Option<Access>,
    /// Persistent identifiers, by scheme.
    pids: Option<BTreeMap<String, Pid>>,
    files: Option<FileOptions>,
}

/// What we or InvenioRDM write and never read, so that a whole response can be sent back.
const OUTPUT_ONLY: [&str; 18] = [
    "$schema",
    "links",
    "parent",
    "versions",
    "status",
    "is_published",
    "is_draft",
    "expires_at",
    "deletion_status",
    "media_files",
    "stats",
    "swh",
    "tombstone",
    "errors",
    "warnings",
    "expanded",
    "ui",
    "revision",
];

pub(super) const fn output(name: &'static str, ty: Type) -> Field {
    let index = if matches!(ty, Type::Json) { Some(Index::None) } else { None };
    Field { presence: Presence::Optional, exposure: Exposure::ReadOnly, index, ..Field::new(name, ty) }
}

/// Every top-level key of a model with these sections.
pub(crate) fn envelope_fields(sections: &[Field]) -> Result<Vec<Field>, BuildError> {
    let mut fields = vec![
        output("id", String::TYPE),
        output("revision_id", i64::TYPE),
        output("created", DateTime::TYPE),
        output("updated", DateTime::TYPE),
    ];
    let mut later: Vec<_> =
        Shared::TYPE.fields().iter().copied().chain(OUTPUT_ONLY.map(|name| output(name, Type::Json))).collect();
    if sections.iter().any(super::community::is_community_access) {
        later.retain(|field| field.name != "access");
    }
    if let Some(taken) = sections.iter().find(|section| fields.iter().chain(&later).any(|it| it.name == section.name)) {
        let key = taken.name;
        return Err(BuildError::new(format!(
            "every record has the key `{key}`; a preset takes another with `key = \"…\"`"
        )));
    }
    fields.extend(sections);
    // With no custom fields declared the key is still there, and takes none.
    if !sections.iter().any(|section| section.name == "custom_fields") {
        fields.push(Field { presence: Presence::Optional, ..Field::new("custom_fields", NoFields::TYPE) });
    }
    fields.extend(later);
    Ok(fields)
}

#[model]
struct NoFields {}

fn generate(document: Document, title: &str, fields: &[Field]) -> Value {
    // A form has no use for the keys that only the server writes.
    let is_wanted = |field: &&Field| document != Document::Ui || field.exposure != Exposure::ReadOnly;
    document.of_fields(title, &fields.iter().filter(is_wanted).copied().collect::<Vec<_>>())
}

impl<S: Provides<GeneratedFiles>> Builder<S> {
    /// Fills [`GeneratedFiles`] with `record`, `draft`, `mapping`, `draft-mapping` and `ui`.
    pub fn generate_files(&mut self) {
        let (name, sections) = (self.name(), self.sections());
        self.change::<GeneratedFiles>(move |files, source| {
            for (section, owner) in sections.with_sources() {
                envelope_fields(&[section]).map_err(|error| error.within(owner))?;
            }
            let fields = envelope_fields(&sections.fields()?)?;
            Document::ALL.into_iter().try_for_each(|document| {
                files.add(document.name().to_owned(), Arc::new(generate(document, name, &fields)), source)
            })
        });
    }
}

/// The body of a named model's `Schemas::__document`.
#[doc(hidden)]
#[track_caller]
pub fn document<M: NamedModel>(document: Document) -> Value {
    let found = M::blueprint().and_then(|model| generated_file(model, document));
    found.unwrap_or_else(|error| panic!("{error}"))
}

/// A generated file, as the presets left it.
pub(crate) fn generated_file(model: &crate::compose::Blueprint, document: Document) -> Result<Value, BuildError> {
    let mut file = match model.get(GeneratedFiles).and_then(|files| files.get(document.name())) {
        Some(file) => file.clone(),
        None => generate(document, model.name(), &envelope_fields(&model.sections)?),
    };
    if document == Document::Schema(Stage::Draft)
        && model.get(DraftRules).is_some_and(|rules| rules.free_form)
        && let Some(metadata) = file.pointer_mut("/properties/metadata")
    {
        *metadata = serde_json::json!({ "type": "object" });
        if let Some(Value::Array(required)) = file.get_mut("required") {
            required.retain(|key| key != "metadata");
        }
    }
    Ok(file)
}
