//! The page of one record.

use axum::http::{StatusCode, header};
use serde_json::{Value, json};

use super::form::{self, Entry};
use super::{Outline, Visit, communities, not_found, shown, signposting, summary};
use crate::formats::Exporter;
use crate::http::{Answer, Failure, attachment, encode, path_of, with_header};
use crate::records::{Action, Envelope, Error};
use crate::schema::{Stage, entries};
use crate::service::listing::{Among, Order};

const VERSIONS: usize = 100;

pub(super) fn page(visit: &Visit) -> Answer {
    let (call, model) = (visit.call, visit.model()?);
    let service = &model.service;
    let found = match call.argument("preview") {
        Some(_) => service.read_draft(&call.identity, &call.draft_id()),
        None => service.read(&call.identity, &call.record_id()),
    };
    let mut record = match found {
        Err(Error::NotFound(_)) if call.argument("preview").is_none() => {
            let latest = call.read(|context| context.latest(Action::Read, call.id()))?;
            return Ok(visit.redirect(&format!("/{}/{}", model.name(), latest.id)));
        }
        found => found?,
    };
    service.served.layout.hide_write_only(&mut record.content);
    let (is_draft, has_drafts) = (record.stage == Stage::Draft, service.served.has_drafts);
    let may = |action| call.read(|context| Ok(context.may(action, &record)));
    let path = format!("/{}/{}", model.name(), record.id);
    let export = |(name, format): (&str, crate::formats::Format)| json!({ "label": format.label, "media_type": format.media_type, "path": format!("{path}/export/{}", encode(name)) });
    let doi = record.section("pids")["doi"]["identifier"].as_str();
    let mut context = entries(details(visit, model, &record));
    context.extend(entries(json!({
        "record": summary::of(visit, model, &record),
        "metadata": record.section("metadata"),
        "custom_fields": record.section("custom_fields"),
        "url": call.url(&path),
        "doi": doi.map(|doi| json!({ "text": doi, "href": shown::resolve("doi", doi) })),
        "files": files(visit, model, &record),
        "archive": visit.link(&format!("{}/files-archive", path_of(service, record.stage, &record.id))),
        "hides_files": record.seen.hides_files,
        "embargo": record.embargoed_until().map(|day| day.to_string()),
        "embargo_covers_record": !record.is_public(),
        "embargo_reason": record.section("access")["embargo"]["reason"],
        "versions": if has_drafts && !is_draft { versions(visit, model)? } else { Vec::new() },
        "latest": (!is_draft && !record.is_latest).then(|| visit.link(&format!("/{}/{}", model.name(), record.parent))),
        "exports": Exporter::offered(service.served.blueprint).filter(|_| !is_draft).map(export).collect::<Value>(),
        "api": visit.link(&path_of(service, record.stage, &record.id)),
        "may_edit": may(if is_draft { Action::UpdateDraft } else if has_drafts { Action::Edit } else { Action::Update })?,
        "may_version": has_drafts && !is_draft && may(Action::NewVersion)?,
        "community": communities::of_record(visit, &record),
        "holdings": communities::holdings(visit, model, &record)?,
        "members": communities::members(visit, model, &record)?,
    })));
    let context = Value::from(context);
    let links = (!is_draft).then(|| signposting::header(visit, &context));
    let page = visit.page("landing", context)?;
    Ok(match links {
        Some(links) => with_header(page, header::LINK, links),
        None => page,
    })
}

/// Every field that the summary does not show in full. Custom fields come as tabs, one for each section.
fn details(visit: &Visit, model: &Outline, record: &Envelope) -> Value {
    let (record, mut details) = (&model.displayed(record), json!({}));
    let mut apart = Vec::from_iter(summary::title_key(model, record));
    let places = [("people", summary::PEOPLE), ("description", summary::DESCRIPTION), ("rights", summary::RIGHTS)];
    let fact = |node: &super::outline::Node, value| {
        Some(
            json!({ "label": visit.catalog().wording(&node.facts["label"]), "icon_url": visit.icon(node), "value": shown::of(visit, node, value)? }),
        )
    };
    for (place, names) in places {
        if let Some((key, node, value)) = summary::find(model, record, names) {
            details[place] = fact(&node, value).into();
            apart.push(key);
        }
    }
    if let Some((key, node, value)) = summary::find(model, record, summary::KEYWORDS) {
        let is_named = |keyword| shown::name_of(visit.catalog(), keyword).is_some();
        if value.as_array().is_some_and(|keywords| keywords.iter().all(is_named)) {
            details["keywords_label"] = visit.catalog().wording(&node.facts["label"]).into();
            apart.push(key);
        }
    }
    let (mut facts, mut tabs) = (Vec::new(), Vec::new());
    for (title, fields) in form::headings(visit, model) {
        let mut custom = Vec::new();
        for Entry { section, key, node } in fields {
            let shown = || fact(&node, &record.section(section)[key]);
            match section {
                "metadata" if apart.contains(&key) => {}
                "metadata" => facts.extend(shown()),
                "access" | "pids" => {}
                _ => custom.extend(shown()),
            }
        }
        if !custom.is_empty() {
            tabs.push(json!({ "title": title, "facts": custom }));
        }
    }
    (details["facts"], details["tabs"]) = (facts.into(), tabs.into());
    details
}

pub(super) fn files(visit: &Visit, model: &Outline, record: &Envelope) -> Vec<Value> {
    let root = path_of(&model.service, record.stage, &record.id);
    let entry = |file: &crate::records::FileEntry| {
        let path = format!("{root}/files/{}", encode(&file.key));
        json!({
            "key": file.key,
            "size": file.size().unwrap_or(0),
            "checksum": file.checksum(),
            "media_type": file.media_type,
            "status": file.status,
            "url": visit.link(&path),
            "content": format!("{path}/content"),
        })
    };
    record.files.iter().map(entry).collect()
}

fn versions(visit: &Visit, model: &Outline) -> Result<Vec<Value>, Error> {
    let among = Among::VersionsOf(visit.call.id().to_owned());
    let summary = |version: &Envelope| summary::of(visit, model, version);
    Ok(visit.call.read(|context| context.list_picking(&among, Order::HighestVersion, VERSIONS, summary))?.0)
}

pub(super) fn export(visit: &Visit) -> Answer {
    let (call, service) = (visit.call, visit.call.service()?);
    let record = service.read(&call.identity, &call.record_id())?;
    let exporter = Exporter::new(service.served.blueprint, call.parameter("format")).map_err(|_| not_found())?;
    let (format, name) = (exporter.format(), format!("{}.{}", record.id, exporter.format().extension));
    let download = attachment(exporter.at_site(&call.base_url).record(record)?.into(), format.media_type, &name);
    Ok(with_header(download, header::CONTENT_TYPE, format.media_type))
}

/// The buttons of a landing page.
pub(super) fn act(visit: &Visit) -> Answer {
    let (call, service) = (visit.call, visit.call.service()?);
    let id = match call.form_field("action").as_str() {
        "edit" if service.served.has_drafts => service.edit(&call.identity, &call.record_id())?.id,
        "edit" => call.read(|context| context.writable(call.id(), None))?.id,
        "version" => service.new_version(&call.identity, &call.record_id())?.id,
        "invite" => return communities::invite(visit),
        _ => return Err(Failure::Http(StatusCode::BAD_REQUEST, "There is no such action.".to_owned())),
    };
    Ok(visit.redirect(&format!("/uploads/{}/{id}", service.name())))
}
