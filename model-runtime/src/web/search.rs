//! The search page.

use serde_json::{Value, json};

use super::paging::Paging;
use super::{Visit, communities, not_found, summary};
use crate::http::Answer;
use crate::limits;
use crate::search::Bucket;
use crate::service::listing::Among;
use crate::types::Translations;

const SORTS: [&str; 4] = ["bestmatch", "newest", "oldest", "updated-desc"];

pub(super) fn home(visit: &Visit) -> Answer {
    let path = format!("/{}", visit.site.models.first().ok_or_else(not_found)?.name());
    let mut redirect = visit.redirect(&path);
    // For nrp-cmd, which looks for this whether or not it follows the redirect.
    *redirect.body_mut() = r#"<!doctype html><meta name="generator" content="InvenioRDM 13.0">"#.into();
    Ok(redirect)
}

/// All the records of a model, or those of the community that the path names.
pub(super) fn page(visit: &Visit) -> Answer {
    let (call, model, paging) = (visit.call, visit.model()?, Paging::of(visit)?);
    let size = ("size".to_owned(), Paging::SIZE.to_string());
    let arguments: Vec<_> = call.query().filter(|(name, _)| name != "size").chain([size]).collect();
    let community = Some(call.id()).filter(|id| !id.is_empty());
    let among = community.map_or(Among::Published { all_versions: false }, |id| Among::InCommunity(id.to_owned()));
    let found = model.service.listing(&call.identity, among, &arguments)?;
    let (query, is_searchable) = (call.argument("q"), model.service.served.search.is_some());

    let sort = |name: &str| {
        let href = visit.again(|key, _| key != "sort" && !Paging::is_position(key), Some(("sort", name)));
        json!({ "label": visit.text(&format!("sort.{name}")), "href": href, "current": name == found.sort })
    };
    let (mut facets, mut chosen) = (Vec::new(), Vec::new());
    for facet in found.results.facets.iter().filter(|facet| !facet.buckets.is_empty()) {
        let mut buckets = buckets(visit, &facet.name, "", &facet.buckets, &mut chosen);
        // Years come oldest first, and people mostly look for the latest.
        let year = |bucket: &Bucket| bucket.key.split("..").next()?.parse::<i64>().ok();
        if facet.buckets.is_sorted_by(|a, b| year(a).is_some() && year(a) < year(b)) {
            buckets.reverse();
        }
        facets
            .push(json!({ "name": facet.name, "label": label(visit, &facet.label, &facet.name), "buckets": buckets }));
    }
    let is_facet = |name: &str| found.results.facets.iter().any(|facet| facet.name == name);
    let paging = if is_searchable { paging.numbered_until(limits::PAGE_OFFSET) } else { paging };
    let paging = paging.by_cursor(call.argument("after").is_some() || found.results.hits.len() < Paging::SIZE);
    let context = json!({
        "path": visit.again(|_, _| false, None),
        "community": community.and_then(|id| communities::named(visit, id)),
        "searchable": is_searchable,
        "q": query,
        "kept": call.query().filter(|(name, _)| is_facet(name)).collect::<Vec<_>>(),
        "hits": found.results.hits.iter().map(|hit| summary::of(visit, model, hit)).collect::<Value>(),
        "facets": facets,
        "chosen": chosen,
        "sorts": SORTS.into_iter().skip(usize::from(query.is_none())).map(sort).collect::<Value>(),
        "paging": paging.links(visit, found.results.total, found.results.next.as_deref()),
    });
    visit.page("search", context)
}

fn label(visit: &Visit, texts: &Translations, name: &str) -> String {
    match texts.get("und") {
        Some(only) if only == name => visit.catalog().translate(&super::outline::humanized(name)).to_owned(),
        _ => visit.catalog().wording(&texts.iter().collect()),
    }
}

/// Each bucket, with the link that turns it on or off. Those that are on join `chosen`.
fn buckets(visit: &Visit, facet: &str, prefix: &str, level: &[Bucket], chosen: &mut Vec<Value>) -> Vec<Value> {
    let mut shown = Vec::new();
    for bucket in level.iter().filter(|bucket| bucket.count > 0 || bucket.is_selected) {
        let key = format!("{prefix}{}", bucket.key);
        let is_on = visit.call.query().any(|(name, value)| name == facet && value == key);
        let keep = |name: &str, value: &str| !(Paging::is_position(name) || (name == facet && value == key));
        let href = visit.again(keep, (!is_on).then_some((facet, &key)));
        let label = bucket.label.best(&visit.catalog().tag).unwrap_or(&bucket.key);
        chosen.extend(is_on.then(|| json!({ "label": label, "href": href })));
        let inner = buckets(visit, facet, &format!("{key}::"), bucket.inner.as_deref().unwrap_or_default(), chosen);
        shown.push(json!({ "label": label, "count": bucket.count, "href": href, "selected": is_on, "inner": inner }));
    }
    shown
}
