//! Pages of records, in the shape of InvenioRDM's search results.

use serde_json::{Value, json};

use super::call::Call;
use super::failure::Failure;
use super::render;
use super::route::Answer;
use crate::errors::FieldError;
use crate::limits;
use crate::service::listing::{Among, Order};

const DEFAULT_SIZE: usize = 25;
const SORTS: [(&str, Order); 5] = [
    ("newest", Order::Newest),
    ("oldest", Order::Oldest),
    ("version", Order::HighestVersion),
    ("updated-desc", Order::UpdatedLast),
    ("updated-asc", Order::UpdatedFirst),
];
/// Sorts that InvenioRDM has, which mean nothing without a query or without statistics.
const AS_DEFAULT: [&str; 3] = ["bestmatch", "mostviewed", "mostdownloaded"];

pub(super) fn published(call: &Call) -> Answer {
    list(call, &Among::Published { all_versions: all_versions(call)? }, "newest")
}

pub(super) fn versions(call: &Call) -> Answer {
    list(call, &Among::VersionsOf(call.id().to_owned()), "version")
}

pub(super) fn drafts(call: &Call) -> Answer {
    list(call, &Among::Drafts, "updated-desc")
}

pub(super) fn own(call: &Call) -> Answer {
    list(
        call,
        &Among::Own { is_published: call.flag("is_published")?, all_versions: all_versions(call)? },
        "updated-desc",
    )
}

fn all_versions(call: &Call) -> Result<bool, FieldError> {
    Ok(call.flag("allversions")?.unwrap_or(false))
}

fn list(call: &Call, among: &Among, default_sort: &str) -> Answer {
    if call.argument("q").is_some_and(|query| !query.trim().is_empty()) {
        return Err(Failure::bad_request("This model has no search. Leave out `q` to list its records."));
    }
    let page = call.count("page", u32::MAX as usize)?.unwrap_or(1);
    let size = call.count("size", limits::PAGE_SIZE)?.unwrap_or(DEFAULT_SIZE);
    let sort = call
        .argument("sort")
        .filter(|sort| !AS_DEFAULT.contains(&sort.as_str()))
        .unwrap_or_else(|| default_sort.to_owned());
    let (_, order) = SORTS.iter().find(|(name, _)| *name == sort).ok_or_else(|| {
        FieldError::new("one_of", format!("Must be one of: bestmatch, {}.", SORTS.map(|(name, _)| name).join(", ")))
            .at("sort")
    })?;
    let found = call.read(|context| context.list(among, *order, (page - 1).saturating_mul(size), size))?;
    let hits = found.hits.into_iter().map(|hit| render::record_json(call, hit)).collect::<Result<Vec<_>, _>>()?;

    let mut links = json!({ "self": page_url(call, page) });
    if page > 1 {
        links["prev"] = page_url(call, page - 1);
    }
    if (page.saturating_mul(size) as u64) < found.total {
        links["next"] = page_url(call, page + 1);
    }
    // inveniordm-py fails on a result with no `aggregations`.
    let body = json!({ "hits": { "hits": hits, "total": found.total }, "aggregations": {}, "sortBy": sort, "page": page, "links": links });
    render::negotiated(call, &body)
}

pub(super) fn page_url(call: &Call, page: usize) -> Value {
    let mut query = form_urlencoded::Serializer::new(String::new());
    query.extend_pairs(call.query().filter(|(name, _)| name != "page")).append_pair("page", &page.to_string());
    call.url(&format!("{}?{}", call.request.uri.path(), query.finish())).into()
}
