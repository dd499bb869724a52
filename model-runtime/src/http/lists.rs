//! Pages of records, in the shape of InvenioRDM's search results.

use axum::http::header;
use serde_json::{Map, Value, json};

use super::call::Call;
use super::failure::with_header;
use super::render;
use super::route::Answer;
use crate::records::CommunityRules;
use crate::records::object::Object;
use crate::records::wire::Entries;
use crate::search::Bucket;
use crate::service::Form;
use crate::service::listing::Among;
use crate::service::search::Listing;

pub(super) fn published(call: &Call) -> Answer {
    list(call, Among::Published { all_versions: false })
}

pub(super) fn versions(call: &Call) -> Answer {
    list(call, Among::VersionsOf(call.id().to_owned()))
}

pub(super) fn drafts(call: &Call) -> Answer {
    list(call, Among::Drafts)
}

pub(super) fn own(call: &Call) -> Answer {
    // One's communities are those that one is a member of, whoever made them.
    let is_shared =
        call.flag("shared_with_me")? == Some(true) || call.service()?.served.blueprint.has::<CommunityRules>();
    list(call, if is_shared { Among::Shared } else { Among::Own { is_published: None, all_versions: false } })
}

pub(super) fn in_community(call: &Call) -> Answer {
    list(call, Among::InCommunity(call.id().to_owned()))
}

fn list(call: &Call, among: Among) -> Answer {
    let Listing { results, sort, page, this, previous, next } =
        call.service()?.listing_as(Form::Text, &call.identity, among, &call.query().collect::<Vec<_>>())?;

    let language = call.header(header::ACCEPT_LANGUAGE).and_then(|wanted| wanted.split([',', ';']).next());
    let language = language.map_or("en", str::trim);
    // inveniordm-py fails on a result with no `aggregations`, so the key is there even if it is empty.
    let aggregations = results.facets.into_iter().map(|facet| {
        (facet.name, json!({ "label": facet.label.best(language), "buckets": buckets(&facet.buckets, language) }))
    });
    let url = |pairs| {
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
        call.url(&format!("{}?{query}", call.request.uri.path()))
    };
    let links = [("self", Some(this)), ("prev", previous), ("next", next)];
    let links: Value = links.into_iter().filter_map(|(name, pairs)| Some((name, url(pairs?)))).collect();
    if let Some(export) = super::formats::wanted(call)? {
        return export.page(call, results.hits, results.total, &links);
    }

    let hits = render::records(call, results.hits)?;
    let mut text = Vec::with_capacity(hits.len() + (8 << 10));
    let mut body = Object::open(&mut text, &[]);
    body.object("hits", |object| {
        object.raw("hits", hits);
        object.entry("total", &results.total);
    });
    body.entry("aggregations", &aggregations.collect::<Map<_, _>>());
    body.entry("sortBy", &sort);
    body.entry("page", &page);
    body.entry("links", &links);
    drop(body);
    Ok(with_header(
        render::negotiated_text(call, text)?,
        header::VARY,
        "Accept, Accept-Language, Authorization, Cookie",
    ))
}

fn buckets(level: &[Bucket], language: &str) -> Value {
    let one = |bucket: &Bucket| {
        let Bucket { key, label, count, is_selected, inner } = bucket;
        let mut json =
            json!({ "key": key, "doc_count": count, "label": label.best(language), "is_selected": is_selected });
        if let Some(inner) = inner {
            json["inner"] = json!({ "buckets": buckets(inner, language) });
        }
        json
    };
    level.iter().map(one).collect()
}
