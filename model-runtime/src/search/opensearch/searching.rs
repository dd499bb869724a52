//! One search: its request, its answer, and the cursor that goes on from it.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use reqwest::Method;
use serde_json::{Map, Value, json};

use super::clauses::{Clauses, all, any, scoring};
use super::layout::{self, LOOKUP, Layout};
use super::{OpenSearch, STAGES};
use crate::schema::Stage;
use crate::search::backend::{Counting, Fault, Found, Order, Result, Search};

/// OpenSearch takes 1024 by default.
const CLAUSES: usize = 1000;
/// What each preferred condition adds to a score.
const PREFERENCE: u32 = 400;
const CONTENTS_PAGE: usize = 5000;

impl OpenSearch {
    pub(super) fn find(&self, search: &Search) -> Result<Found> {
        let stages: Vec<_> = search.within.iter().map(|(stage, _)| *stage).collect();
        let answer = self.ask(&stages, &self.request(search)?)?;
        let skipped = if search.after.is_some() { search.offset } else { 0 };
        let hits = hits(&answer)?.get(skipped..).unwrap_or_default();
        let (page, rest) = hits.split_at(search.size.min(hits.len()));
        let label = self.cursor_label(search);
        let drafts = self.alias(Stage::Draft);
        let named = |hit: &Value| {
            let stage = if hit["_index"].as_str()?.starts_with(&drafts) { Stage::Draft } else { Stage::Record };
            Some((stage, hit["_id"].as_str()?.to_owned()))
        };
        Ok(Found {
            hits: page.iter().map(named).collect::<Option<_>>().ok_or_else(garbled)?,
            cursors: page.iter().map(|hit| format!("{label}{}", BASE64.encode(hit["sort"].to_string()))).collect(),
            has_more: !rest.is_empty(),
            total: answer["hits"]["total"]["value"].as_u64().ok_or_else(garbled)?,
            counts: search.counting.iter().map(|counting| counts(&answer["aggregations"], counting)).collect(),
        })
    }

    pub(super) fn digests(&self, stage: Stage) -> Result<Vec<(String, u64)>> {
        let sort = json!([{ format!("{LOOKUP}.id"): "asc" }, { format!("{LOOKUP}.digest"): "asc" }]);
        let mut request = json!({ "_source": false, "track_total_hits": false, "size": CONTENTS_PAGE, "sort": sort });
        let mut digests = Vec::new();
        loop {
            let answer = self.ask(&[stage], &request)?;
            let hits = hits(&answer)?;
            for hit in hits {
                let digest = hit["sort"][1].as_str().and_then(|digits| digits.parse().ok());
                digests.push((hit["_id"].as_str().ok_or_else(garbled)?.to_owned(), digest.unwrap_or(0)));
            }
            let Some(last) = hits.get(CONTENTS_PAGE - 1) else { return Ok(digests) };
            request["search_after"] = last["sort"].clone();
        }
    }

    /// Whether any draft or record has one of the terms.
    pub(super) fn has_any(&self, terms: &[String]) -> Result<bool> {
        let query = Clauses::new(&self.plan.catalog, &self.layout).terms(LOOKUP, terms);
        Ok(!hits(&self.ask(&STAGES, &json!({ "_source": false, "size": 1, "query": query }))?)?.is_empty())
    }

    fn ask(&self, stages: &[Stage], request: &Value) -> Result<Value> {
        let aliases: Vec<_> = stages.iter().map(|stage| self.alias(*stage)).collect();
        let path = format!("{}/_search?allow_partial_search_results=false", aliases.join(","));
        let mut answer = self.client.send(Method::POST, &path, request)?;
        // A rebuild may have removed an index just after the alias led to it.
        if matches!(answer.status, 404 | 500 | 503) {
            answer = self.client.send(Method::POST, &path, request)?;
        }
        let error = answer.body["error"].to_string();
        if answer.is_error("index_not_found_exception") {
            Err(Fault::Unusable("is missing".to_owned()))
        } else if error.contains("too_many_clauses") || error.contains("too_many_nested_clauses") {
            Err(Fault::Clauses(CLAUSES))
        } else {
            answer.ok()
        }
    }

    fn request(&self, search: &Search) -> Result<Value> {
        let clauses = Clauses::new(&self.plan.catalog, &self.layout);
        let readable = search.within.iter().map(|(stage, readable)| {
            all(vec![clauses.terms(LOOKUP, &[layout::stage_term(*stage)]), clauses.filter(readable)])
        });
        let (filters, mut scores) = ([any(readable.collect()), clauses.filter(&search.query)], Vec::new());
        if search.order == Order::Score {
            clauses.add_scores(&search.query, &mut scores);
            scores.extend(search.preferred.iter().map(|it| scoring(&clauses.filter(it), PREFERENCE)));
        }
        let mut request = json!({
            "_source": false,
            "track_total_hits": true,
            "query": { "bool": { "filter": filters, "should": scores } },
            "post_filter": clauses.filter(&search.selection),
            "sort": self.sort(search, &clauses),
            // One more than the page tells whether another follows.
            "size": search.size + 1,
        });
        if !search.counting.is_empty() {
            request["aggs"] = aggregations(&self.layout, &search.counting).into();
        }
        if let Some(cursor) = search.after {
            request["search_after"] = self.place(search, cursor).ok_or(Fault::Cursor)?.into();
            // `from` cannot go with `search_after`.
            request["size"] = (search.offset + search.size + 1).into();
        } else {
            request["from"] = search.offset.into();
        }
        if clauses.count() > CLAUSES { Err(Fault::Clauses(CLAUSES)) } else { Ok(request) }
    }

    fn sort(&self, search: &Search, clauses: &Clauses) -> Vec<Value> {
        // Records with no value come last, whichever the direction.
        let (order, mode, missing) = if search.is_descending { ("desc", "max", "0") } else { ("asc", "min", "2") };
        let by = |field: &str, how: &Value| json!({ format!("{LOOKUP}.{field}"): how });
        let mut how = json!({ "order": order, "mode": mode, "missing": missing });
        let mut keys = match &search.order {
            Order::Score => vec![json!({ "_score": order }), by("created", &order.into())],
            Order::Created => vec![by("created", &order.into())],
            Order::Updated => vec![by("updated", &order.into())],
            Order::Version => vec![by("version", &order.into())],
            Order::Field(target) if target.keys.is_empty() => {
                vec![by(&format!("orders.{}", self.layout.tag(target)), &how)]
            }
            Order::Field(target) => {
                let path = format!("{LOOKUP}.items");
                let filter = clauses.terms(&path, &[layout::order_term(&self.layout.tag(target))]);
                how["nested"] = json!({ "path": path, "filter": filter });
                vec![by("items.order", &how)]
            }
        };
        keys.push(by("id", &"asc".into()));
        keys
    }

    /// Starts a cursor: its format, and the order that it belongs to.
    fn cursor_label(&self, search: &Search) -> String {
        let order = match &search.order {
            Order::Field(target) => self.layout.tag(target),
            other => format!("{other:?}").to_lowercase(),
        };
        format!("o1{order}{}.", if search.is_descending { 'd' } else { 'a' })
    }

    /// The sort values in a cursor, if they have the types that the cluster expects.
    fn place(&self, search: &Search, cursor: &str) -> Option<Vec<Value>> {
        let place = BASE64.decode(cursor.strip_prefix(&self.cursor_label(search))?).ok()?;
        let place: Vec<Value> = serde_json::from_slice(&place).ok()?;
        let fits = match (&search.order, place.as_slice()) {
            (Order::Score, [score, created, Value::String(_)]) => score.is_number() && created.is_i64(),
            (Order::Created | Order::Updated | Order::Version, [number, Value::String(_)]) => number.is_i64(),
            (Order::Field(_), [Value::String(_), Value::String(_)]) => true,
            _ => false,
        };
        fits.then_some(place)
    }
}

fn aggregations(layout: &Layout, counting: &[Counting]) -> Map<String, Value> {
    let mut aggregations = Map::new();
    for Counting { facet, most, also } in counting {
        let field = format!("{LOOKUP}.buckets.{}", layout.facets[*facet]);
        if *most > 0 {
            aggregations.insert(format!("fullest_{facet}"), json!({ "terms": { "field": field, "size": most } }));
        }
        if !also.is_empty() {
            let named = json!({ "terms": { "field": field, "size": also.len(), "include": also } });
            aggregations.insert(format!("named_{facet}"), named);
        }
    }
    aggregations
}

fn counts(aggregations: &Value, counting: &Counting) -> Vec<(String, u64)> {
    let lists =
        ["fullest", "named"].map(|kind| aggregations[format!("{kind}_{}", counting.facet)]["buckets"].as_array());
    let count = |bucket: &Value| Some((bucket["key"].as_str()?.to_owned(), bucket["doc_count"].as_u64()?));
    let mut counts: Vec<_> = lists.into_iter().flatten().flatten().filter_map(count).collect();
    // Over several shards a named bucket is exact, and the same among the fullest may fall short.
    counts.sort_unstable_by(|one, other| other.cmp(one));
    counts.dedup_by(|later, first| later.0 == first.0);
    counts.sort_unstable_by(|one, other| other.1.cmp(&one.1).then_with(|| one.0.cmp(&other.0)));
    counts
}

fn hits(answer: &Value) -> Result<&[Value]> {
    answer["hits"]["hits"].as_array().map(Vec::as_slice).ok_or_else(garbled)
}

fn garbled() -> Fault {
    Fault::Unavailable("OpenSearch answered a search in a form that is not known".to_owned())
}
