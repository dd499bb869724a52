//! The routes that delete, restore and erase a published record, which both sets of routes share.

use axum::http::{Method, StatusCode};
use model_macros::model;
use serde_json::json;

use super::call::Call;
use super::render;
use super::route::{Answer, Body, Route};
use crate::records::{DraftId, RecordId};
use crate::schema::Stage;
use crate::types::{Model, Term};

/// The routes below the path of a record.
pub(super) fn routes(path: &str) -> [Route; 3] {
    [
        deletion(path.to_owned()),
        Route::new(Method::POST, format!("{path}/restore"), "Restore a deleted record", restore)
            .gives(StatusCode::OK, Body::Record(Stage::Record)),
        Route::new(Method::POST, format!("{path}/erase"), "Erase a deleted record, and keep its citation", erase)
            .takes(Body::Erasure),
    ]
}

pub(super) fn deletion(path: String) -> Route {
    let route = Route::new(Method::DELETE, path, "Delete a record, and leave a tombstone", delete);
    route.conditional().takes(Body::Removal).gives(StatusCode::NO_CONTENT, Body::Nothing)
}

/// Why a record is deleted. Whoever could read the record can read this.
#[model]
pub(super) struct Removal {
    /// The reason, in words.
    note: Option<String>,
    /// The kind of reason.
    #[serde(rename = "removal_reason")]
    reason: Option<Term>,
    /// Tombstones are always visible.
    #[field(validate = is_visible)]
    is_visible: Option<bool>,
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "a validator")]
fn is_visible(flag: &bool) -> Result<(), &'static str> {
    flag.then_some(()).ok_or("A tombstone cannot be hidden.")
}

fn delete(call: &Call) -> Answer {
    let (Removal { note, reason, .. }, revision) = (Removal::from_value(&call.json()?)?, call.revision()?);
    let reason = reason.as_ref().map(|term| term.id.as_str());
    call.write(|context| context.delete(call.id(), revision, note.as_deref().unwrap_or(""), reason))?;
    Ok(render::empty(StatusCode::NO_CONTENT))
}

fn restore(call: &Call) -> Answer {
    render::record(call, call.service()?.restore(&call.identity, &call.record_id())?)
}

/// How an erased record is remembered.
#[model]
pub(super) struct Erasure {
    /// The citation for the tombstone, in place of one made from the metadata.
    #[field(length(max = 5000))]
    citation_text: Option<String>,
}

fn erase(call: &Call) -> Answer {
    let Erasure { citation_text } = Erasure::from_value(&call.json()?)?;
    let erased = call.service()?.erase(&call.identity, &call.record_id(), citation_text.as_deref())?;
    let answer = json!({
        "id": call.id(),
        "versions_with_its_files": erased.versions_with_its_files.iter().map(RecordId::as_str).collect::<Vec<_>>(),
        "draft_that_lost_files": erased.draft_that_lost_files.as_ref().map(DraftId::as_str),
    });
    render::negotiated(call, &answer)
}
