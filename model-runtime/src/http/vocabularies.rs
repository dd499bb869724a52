//! InvenioRDM's routes for reading vocabularies.

use axum::http::{Method, header};
use serde_json::{Value, json};

use super::call::Call;
use super::failure::{Failure, with_header};
use super::route::{Answer, Route};
use super::{files, render};
use crate::errors::FieldError;
use crate::limits;
use crate::service::terms::KnownTerm;
use crate::storage::terms::TermOrder;
use crate::types::Model;

const SORTS: [(&str, TermOrder); 4] = [
    ("bestmatch", TermOrder::BestMatch),
    ("title", TermOrder::Title),
    ("newest", TermOrder::Newest),
    ("oldest", TermOrder::Oldest),
];

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new(Method::GET, "/api/vocabularies", "List the vocabularies", vocabularies),
        Route::new(Method::GET, "/api/vocabularies/{type}", "List a vocabulary's terms, or suggest some", terms).asks(
            &[
                ("q", "string", "What to search for."),
                ("suggest", "string", "What has been typed so far."),
                ("tags", "string", "Only the terms with this tag."),
                ("sort", "string", "The order."),
                ("page", "integer", "Which page, from 1."),
                ("size", "integer", "How many terms a page has: 25."),
            ],
        ),
        Route::new(Method::GET, "/api/vocabularies/{type}/{id}", "Read a term", term),
    ]
}

fn url(call: &Call, vocabulary: &str) -> String {
    call.url(&format!("/api/vocabularies/{vocabulary}"))
}

fn vocabularies(call: &Call) -> Answer {
    let one = |(name, active, _): (String, i64, i64)| json!({ "id": name, "count": active, "links": { "self": url(call, &name) } });
    let hits: Vec<_> = call.repository.vocabularies()?.into_iter().map(one).collect();
    render::negotiated(
        call,
        &json!({ "hits": { "hits": hits, "total": hits.len() }, "links": { "self": call.url("/api/vocabularies") } }),
    )
}

fn terms(call: &Call) -> Answer {
    let text = match (call.argument("q"), call.argument("suggest")) {
        (Some(_), Some(_)) => return Err(Failure::bad_request("Give `q` or `suggest`, not both.")),
        (query, suggest) => query.or(suggest).unwrap_or_default(),
    };
    let tags: Vec<_> =
        call.query().filter(|(name, tag)| name == "tags" && !tag.is_empty()).map(|(_, tag)| tag).collect();
    let sort = call.argument("sort").unwrap_or_else(|| if text.is_empty() { "title" } else { "bestmatch" }.to_owned());
    let (_, order) = SORTS.iter().find(|(name, _)| *name == sort).ok_or_else(|| {
        FieldError::new("one_of", format!("Must be one of: {}.", SORTS.map(|(name, _)| name).join(", "))).at("sort")
    })?;
    let page = call.count("page", u32::MAX as usize)?.unwrap_or(1);
    let size = call.count("size", limits::PAGE_SIZE)?.unwrap_or(25);
    let (found, total) = call.repository.find_terms(
        call.parameter("type"),
        (&text, &tags),
        *order,
        (page - 1).saturating_mul(size),
        size,
    )?;
    let hits: Vec<_> = found.iter().map(|term| term_json(call, term)).collect();
    let links = call.page_links(page, (page.saturating_mul(size) as u64) < total, None);
    render::negotiated(call, &json!({ "hits": { "hits": hits, "total": total }, "sortBy": sort, "links": links }))
}

fn term(call: &Call) -> Answer {
    let term = call.repository.known_term(call.parameter("type"), call.id())?;
    Ok(with_header(render::negotiated(call, &term_json(call, &term))?, header::ETAG, format!("\"{}\"", term.revision)))
}

fn term_json(call: &Call, term: &KnownTerm) -> Value {
    let vocabulary = call.parameter("type");
    let mut json = term.entry.to_value();
    json["type"] = vocabulary.into();
    json["active"] = term.is_active.into();
    json["created"] = term.created.to_string().into();
    json["updated"] = term.updated.to_string().into();
    json["revision_id"] = term.revision.into();
    json["links"] = json!({ "self": format!("{}/{}", url(call, vocabulary), files::encode(&term.entry.id)) });
    if call.negotiate(&[render::JSON, render::UI_JSON]).is_ok_and(|wanted| wanted == render::UI_JSON) {
        let wished = call.header(header::ACCEPT_LANGUAGE).and_then(|wishes| wishes.split([',', ';']).next());
        json["title_l10n"] = term.entry.title.best(wished.unwrap_or("en").trim()).into();
    }
    json
}
