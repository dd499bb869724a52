//! The deposit form: its page, and the saves that its script sends.

use axum::http::StatusCode;
use serde_json::{Map, Value, json};

use super::fingerprint::Fingerprint;
use super::widget::Widgets;
use super::{Visit, communities, form, not_found};
use crate::errors::FieldError;
use crate::http::{Answer, path_of, render};
use crate::records::{Action, Context, Envelope, Error, Transition};
use crate::schema::Stage;

/// A draft or a record as the caller sees it.
fn visible(context: &Context, stored: Envelope) -> Result<Envelope, Error> {
    let mut record = context.present(stored)?;
    context.served.layout.hide_write_only(&mut record.content);
    Ok(record)
}

/// What the script needs to know of a saved draft.
fn state(visit: &Visit, record: &Envelope, fingerprint: &Fingerprint) -> Result<Value, Error> {
    let service = visit.call.service()?;
    Ok(json!({
        "url": visit.link(&format!("/uploads/{}/{}", record.model, record.id)),
        "files": visit.link(&format!("{}/files", path_of(service, record.stage, &record.id))),
        "fingerprint": fingerprint.to_string(),
        "file_ids": record.files.iter().map(|file| (&file.key, file.id.as_str())).collect::<Value>(),
        "errors": visit.errors(record.errors()),
    }))
}

pub(super) fn page(visit: &Visit) -> Answer {
    let (call, model) = (visit.call, visit.model()?);
    if let Some(pointer) = call.argument("node") {
        let html = Widgets::new(visit)?.piece(&model.at(&pointer).ok_or_else(not_found)?)?;
        return Ok(render::json(StatusCode::OK, &json!({ "html": html })));
    }
    let served = &model.service.served;
    let blank = Envelope { owner: call.identity.user_id(), ..Envelope::new(model.name(), Stage::Draft, Map::new()) };
    let opened = call.read(|context| match call.id() {
        "" => context.require(Action::Create, &blank).map(|()| None),
        id => visible(context, context.writable(id, None)?).map(Some),
    });
    let record = match opened {
        // The draft has been published since the link was made.
        Err(Error::NotFound(_))
            if served.has_drafts && call.service()?.read(&call.identity, &call.record_id()).is_ok() =>
        {
            return Ok(visit.redirect(&format!("/{}/{}", model.name(), call.id())));
        }
        opened => opened?,
    };
    let (form_url, shown) = (visit.link(&format!("/uploads/{}", model.name())), record.as_ref().unwrap_or(&blank));
    let files = served.files.map(|rules| {
        json!({
            "entries": super::landing::files(visit, model, shown),
            "none": shown.wants_files() == Some(false),
            "stored": shown.wants_files(),
            "locked": shown.seen.has_twin,
            "max_files": rules.max_files,
            "max_bytes": rules.max_bytes,
        })
    });
    let context = json!({
        "id": record.as_ref().map(Envelope::id),
        "title": record.as_ref().and_then(|record| super::summary::title(visit.catalog(), model, record)),
        "draft": record.as_ref().map_or_else(|| Ok(json!({ "url": form_url })), |record| state(visit, record, &Fingerprint::of(record)))?,
        "pieces": form_url,
        "texts": visit.catalog().messages_under("script."),
        "sections": form::sections(visit, model, record.as_ref())?,
        "files": files,
        "has_drafts": served.has_drafts,
        "is_published": shown.seen.has_twin,
        "may_publish": served.policy.allows(&call.identity, Action::Publish, shown),
        "review": communities::choice(visit, model, record.as_ref())?,
    });
    visit.page("deposit", context)
}

pub(super) fn save(visit: &Visit) -> Answer {
    let (call, sent) = (visit.call, visit.call.replacement()?);
    let seen = Fingerprint::parse(sent["fingerprint"].as_str().unwrap_or_default());
    let record = match call.write(|context| store(context, call.id(), &sent, &seen)) {
        Err(Error::Stale(theirs)) => {
            let conflict = json!({ "message": visit.text("deposit.conflict"), "fingerprint": seen.with_fields_of(&theirs).to_string() });
            return Ok(render::json(StatusCode::PRECONDITION_FAILED, &conflict));
        }
        stored => stored?,
    };
    // The save stands even if what follows it is refused.
    let mut state = state(visit, &record, &seen.with_fields_of(&record))?;
    match proceed(visit, &record, &seen, sent["action"].as_str().unwrap_or_default()) {
        Ok(next) => state["next"] = next.map(|path| visit.link(&path)).into(),
        Err(Error::Invalid(errors)) => state["errors"] = visit.errors(&errors),
        Err(error) => state["errors"] = json!([{ "field": "", "message": visit.explain(error.into()).1["message"] }]),
    }
    Ok(render::json(StatusCode::OK, &state))
}

fn store(context: &Context, id: &str, sent: &Value, seen: &Fingerprint) -> Result<Envelope, Error> {
    let apply = |content: &mut _| form::apply(content, &sent["changes"], context.served.files.is_some());
    let saved = if id.is_empty() {
        let mut edited = Map::new();
        apply(&mut edited)?;
        context.create(edited.into())?
    } else {
        let stored = context.writable(id, None)?;
        let current = visible(context, stored.clone())?;
        if !seen.has_fields_of(&current) {
            return Err(Error::Stale(current.into()));
        }
        let mut edited = current.content.clone();
        apply(&mut edited)?;
        if edited == current.content { stored } else { context.update_edited(&stored, edited.into())? }
    };
    if let Some(community) = sent["community"].as_str() {
        communities::choose(context, &saved, community)?;
    }
    visible(context, saved)
}

/// Does what the button says besides saving. Returns the path to go on to, if any.
fn proceed(visit: &Visit, record: &Envelope, seen: &Fingerprint, action: &str) -> Result<Option<String>, Error> {
    let landing = format!("/{}/{}", record.model, record.id);
    Ok(Some(match action {
        _ if record.stage == Stage::Record => landing,
        "preview" => format!("{landing}?preview=1"),
        "publish" => {
            check_files(visit, record, seen)?;
            visit.call.write(|context| context.transition(Transition::Publish, &record.id, Some(record.revision)))?;
            landing
        }
        "submit" => {
            check_files(visit, record, seen)?;
            let request = visit.call.write(|context| {
                context.writable(&record.id, Some(record.revision))?;
                context.submit_review(&record.id, None)
            })?;
            format!("/me/requests/{}", request.id)
        }
        _ => return Ok(None),
    }))
}

/// Refuses to let a draft go with other files than those on the page.
fn check_files(visit: &Visit, draft: &Envelope, seen: &Fingerprint) -> Result<(), FieldError> {
    if seen.has_files_of(draft) {
        return Ok(());
    }
    Err(FieldError::new("files_changed", visit.text("deposit.files_changed")).at("files"))
}

pub(super) fn discard(visit: &Visit) -> Answer {
    let call = visit.call;
    call.service()?.discard(&call.identity, &call.draft_id(), None)?;
    let next = visit.link(&format!("/me/uploads?model={}", call.service()?.name()));
    Ok(render::json(StatusCode::OK, &json!({ "next": next })))
}
