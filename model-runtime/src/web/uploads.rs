//! "My uploads".

use serde_json::{Value, json};

use super::paging::Paging;
use super::{Visit, not_found, summary};
use crate::http::Answer;
use crate::service::listing::{Among, Order, Position};

pub(super) fn list(visit: &Visit) -> Answer {
    let call = visit.call;
    let model = call.argument("model").map_or(visit.site.models.first(), |name| visit.site.model(&name));
    let (model, paging) = (model.ok_or_else(not_found)?, Paging::of(visit)?);
    let is_published = call.flag("is_published")?;
    let among = Among::Own { is_published, all_versions: false };
    let position = Position::new(paging.offset(), call.argument("after").as_deref())?;
    let list =
        |context: &crate::records::Context| context.list(&among, Order::UpdatedLast, position.offset, Paging::SIZE);
    let found = model.service.read_with(&call.identity, list)?;
    let cursor = position.next_cursor(found.hits.len(), Paging::SIZE, found.total);
    let paging = paging.by_cursor(cursor.is_some() || !position.has_next(found.hits.len(), found.total));
    let context = json!({
        "listed": visit.about(model),
        "is_published": is_published,
        "has_drafts": model.service.served.has_drafts,
        "hits": found.hits.iter().map(|hit| summary::of(visit, model, hit)).collect::<Value>(),
        "paging": paging.links(visit, found.total, cursor.as_deref()),
    });
    visit.page("uploads", context)
}
