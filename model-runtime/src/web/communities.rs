//! What communities add to the form and to landing pages.

use serde_json::{Value, json};

use super::{Outline, Visit, summary};
use crate::communities::{Named, Status, Terms};
use crate::http::Answer;
use crate::records::{CommunityRole, CommunityRules, Context, Envelope, Error, ReviewRules};
use crate::service::listing::{Among, Order};

/// The most communities that the form offers.
const OFFERED: usize = 500;
const SHOWN_MEMBERS: usize = 200;
const SHOWN_RECORDS: usize = 5;

fn title(visit: &Visit, community: &Envelope) -> String {
    visit.catalog().best(&community.section("metadata")["title"]).unwrap_or(&community.id).to_owned()
}

/// The name of a community that the reader may see, and its page if it has one.
pub(super) fn named(visit: &Visit, id: &str) -> Option<Value> {
    let service = visit.call.repository.communities().ok()?;
    let community = service.read_with(&visit.call.identity, |context| context.community(id)).ok()?;
    let href = visit.site.model(service.name()).map(|model| visit.link(&format!("/{}/{id}", model.name())));
    Some(json!({ "text": title(visit, &community), "href": href }))
}

/// The community that has accepted a record.
pub(super) fn of_record(visit: &Visit, record: &Envelope) -> Option<Value> {
    named(visit, record.seen.submission.as_ref()?["parent"]["communities"]["default"].as_str()?)
}

/// The communities that a draft can be submitted to, and how its review stands.
pub(super) fn choice(visit: &Visit, model: &Outline, draft: Option<&Envelope>) -> Result<Option<Value>, Error> {
    let Some(rules) = model.service.served.blueprint.get(ReviewRules) else { return Ok(None) };
    if draft.is_some_and(|draft| draft.seen.has_twin || draft.version > 1) {
        return Ok(None);
    }
    let review =
        draft.and_then(|draft| draft.seen.submission.as_ref()).map_or(&Value::Null, |it| &it["parent"]["review"]);
    let chosen =
        review["receiver"]["community"].as_str().map(str::to_owned).or_else(|| visit.call.argument("community"));
    let option = |it: &Envelope| json!({ "value": it.id, "label": title(visit, it), "hides": it.section("submissions")["hidden_fields"] });
    let mut options = visit.call.repository.communities()?.read_with(&visit.call.identity, |context| {
        let (mut all, _) =
            context.list_picking(&Among::Published { all_versions: false }, Order::Newest, OFFERED, option)?;
        let unlisted = chosen.as_deref().filter(|id| all.iter().all(|offered| offered["value"] != *id));
        all.extend(unlisted.and_then(|id| context.community(id).ok()).as_ref().map(option));
        Ok(all)
    })?;
    options.sort_by_cached_key(|it| crate::service::terms::fold(it["label"].as_str().unwrap_or_default()));
    let is_of_use = !options.is_empty() || rules.required;
    Ok(is_of_use
        .then(|| json!({ "options": options, "chosen": chosen, "request": review, "required": rules.required })))
}

/// Makes `community` the one that will review the draft. An empty id is none.
pub(super) fn choose(context: &Context, draft: &Envelope, community: &str) -> Result<(), Error> {
    if !context.model.has::<ReviewRules>() {
        return Ok(());
    }
    let current = match context.review(&draft.id) {
        Err(Error::NotFound(_)) => None,
        review => Some(review?),
    };
    match (current, community) {
        (Some(review), _) if review.community == community || review.status == Status::Submitted => Ok(()),
        (None, "") => Ok(()),
        (Some(_), "") => context.remove_review(&draft.id),
        _ => context.choose_community(&draft.id, community).map(drop),
    }
}

/// For the page of a community: the newest records of each model, and the link to all of them.
pub(super) fn holdings(visit: &Visit, model: &Outline, community: &Envelope) -> Result<Vec<Value>, Error> {
    let of_model = |held: &Outline| {
        let among = Among::InCommunity(community.id.clone());
        let newest = |context: &Context| {
            context.list_picking(&among, Order::Newest, SHOWN_RECORDS, |hit| summary::of(visit, held, hit))
        };
        let (hits, total) = held.service.read_with(&visit.call.identity, newest)?;
        Ok(json!({
            "model": visit.about(held),
            "hits": hits,
            "total": total,
            "href": visit.link(&format!("/{}/{}/{}", model.name(), community.id, held.name())),
        }))
    };
    visit.site.reviewed().filter(|_| model.has::<CommunityRules>()).map(of_model).collect()
}

/// For the page of a community: its members, and what the reader may do in it.
pub(super) fn members(visit: &Visit, model: &Outline, community: &Envelope) -> Result<Option<Value>, Error> {
    if !model.has::<CommunityRules>() {
        return Ok(None);
    }
    let (role, members) = visit.call.read(|context| {
        let role = context.role_in(&community.id)?;
        match context.members(&community.id, role.is_none()) {
            Err(Error::Forbidden) => Ok((role, Vec::new())),
            members => Ok((role, members?)),
        }
    })?;
    let member = |it: &crate::communities::Member| json!({ "name": it.name, "role": role.map(|_| CommunityRole::of_rank(it.rank).name()) });
    let offered = CommunityRole::ALL.into_iter().filter(|it| role >= Some(CommunityRole::Manager.max(*it)));
    Ok(Some(json!({
        "list": members.iter().take(SHOWN_MEMBERS).map(member).collect::<Value>(),
        "roles": offered.map(CommunityRole::name).collect::<Value>(),
        "is_curator": role >= Some(CommunityRole::Curator),
        "deposits": visit.site.reviewed().next().map(Outline::name),
        "invited": visit.call.argument("invited").is_some(),
    })))
}

pub(super) fn invite(visit: &Visit) -> Answer {
    let call = visit.call;
    let role = CommunityRole::ALL.into_iter().find(|role| role.name() == call.form_field("role"));
    let invited = [Named::UserName(call.form_field("name").trim().to_owned())];
    let terms = Terms { role, is_visible: None, is_notified: None };
    let communities = call.repository.communities()?;
    communities.write_counting_guesses(&call.identity, |context| context.invite(call.id(), &invited, terms, None))?;
    Ok(visit.redirect(&format!("/{}/{}?invited=1", communities.name(), call.id())))
}
