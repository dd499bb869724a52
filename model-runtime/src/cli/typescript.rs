//! `schema MODEL typescript`: the types of what the API answers with, and of what it takes.

use crate::compose::{Blueprint, BuildError};
use crate::describe::{Exposure, Field};
use crate::presets::{Api, ApiStyle};
use crate::records::DraftRules;
use crate::records::layout::envelope_fields;
use crate::schema::Stage;
use crate::schema::typescript::{ANY_OBJECT, Module, block, member};

/// What the server puts around the content, in any style.
const SERVER_KEYS: &[&str] = &[
    "id: string;",
    "created: string;",
    "updated: string;",
    "links: { self: string; [name: string]: string | undefined };",
    "/** The keys that were sent and not stored. */",
    "warnings?: { field: string; messages: string[] }[];",
];

const RDM_KEYS: &[&str] = &[
    "$schema: string;",
    "revision_id: number;",
    "is_published: boolean;",
    "is_draft: boolean;",
    "status: string;",
    "parent: { id: string; [key: string]: unknown };",
    "versions: { index: number; is_latest: boolean; is_latest_draft?: boolean };",
    "media_files: { enabled: boolean };",
    "deletion_status: { is_deleted: boolean; status: string };",
    "expanded?: { [key: string]: unknown };",
    "ui?: { [key: string]: unknown };",
    "/** What blocks the publication of a draft. */",
    "errors?: { field: string; messages: string[] }[];",
];

const CLASSIC_KEYS: &[&str] = &["revision: number;"];

/// What the classic API adds to the metadata, unless the model has such a key.
const CLASSIC_METADATA: [(&str, &str); 3] = [
    ("$schema", "$schema: string"),
    ("id", "id: string"),
    (
        "invenio_draft_validation",
        "invenio_draft_validation?: { valid: boolean; errors?: { marshmallow: { field: string; message: string }[] } }",
    ),
];

pub(super) fn of(model: &Blueprint) -> Result<String, BuildError> {
    let is_classic = model.get(Api).is_some_and(|style| **style == ApiStyle::Classic);
    let metadata = model.spec.metadata;
    let mut content = envelope_fields(&model.sections)?;
    let is_section = |field: &Field| model.sections.iter().any(|section| section.name == field.name);
    content.retain(|field| field.name != metadata.name && (field.exposure != Exposure::ReadOnly || is_section(field)));

    let mut module = Module::default();
    let record = module.of(&metadata.ty, Stage::Record);
    let is_free_form = model.get(DraftRules).is_some_and(|rules| rules.free_form);
    let draft = if is_free_form { ANY_OBJECT.to_owned() } else { module.of(&metadata.ty, Stage::Draft) };
    let server = module.declare("ServerKeys", |_, name| {
        let keys = SERVER_KEYS.iter().chain(if is_classic { CLASSIC_KEYS } else { RDM_KEYS });
        format!("interface {name} {}", block(&keys.map(|key| (*key).to_owned()).collect::<Vec<_>>()))
    });
    let envelope = |module: &mut Module, metadata: String, fields: &[Field], stage| {
        let others = fields.iter().map(|field| member(field, false, &module.of(&field.ty, stage)));
        block(&std::iter::once(metadata).chain(others).collect::<Vec<_>>())
    };

    let added = if is_classic { classic_additions(&metadata) } else { String::new() };
    for (suffix, what, ty, stage) in
        [("Record", "A published record", &record, Stage::Record), ("DraftRecord", "A draft", &draft, Stage::Draft)]
    {
        module.declare(&format!("{record}{suffix}"), |module, name| {
            let body = envelope(module, format!("metadata: {ty}{added};"), &content, stage);
            format!("/** {what}, as the API answers with it. */\nexport interface {name} extends {server} {body}")
        });
    }
    content.retain(|field| field.exposure != Exposure::ReadOnly);
    module.declare(&format!("{record}Input"), |module, name| {
        let about = "/** The body of a request that creates or updates. */";
        if is_classic {
            return format!("{about}\nexport type {name} = {draft};");
        }
        let body = envelope(module, format!("metadata?: {draft};"), &content, Stage::Draft);
        format!("{about}\nexport interface {name} {body}")
    });
    let (name, version) = (model.name(), model.version());
    Ok(format!("// The model `{name}` {version}. `schema {name} typescript` prints this file.\n\n{}", module.text()))
}

fn classic_additions(metadata: &Field) -> String {
    let is_declared = |key: &str| metadata.ty.fields().iter().any(|field| field.answers_to(key));
    let added: Vec<_> = CLASSIC_METADATA.iter().filter(|(key, _)| !is_declared(key)).map(|(_, text)| *text).collect();
    format!(" & {{ {} }}", added.join("; "))
}
