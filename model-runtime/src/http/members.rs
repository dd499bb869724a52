//! InvenioRDM's routes for the members of communities, and for invitations.

use axum::http::{Method, StatusCode};
use model_macros::model;
use serde_json::Value;

use super::call::Call;
use super::route::{Answer, Body, Route};
use super::{render, requests};
use crate::communities::{Filter, Member, Named, Terms, Topic, wire};
use crate::records::{CommunityRole, CommunityRules, Context, Error};
use crate::service::JsonService;
use crate::types::Model;

/// The routes of the model with `Communities`.
pub(super) fn routes(service: &JsonService) -> Vec<Route> {
    if !service.served.blueprint.has::<CommunityRules>() {
        return Vec::new();
    }
    let name = service.name();
    let at = |method, rest: &str, summary, handler| {
        Route::new(method, format!("/api/{name}/{{id}}/{rest}"), summary, handler)
    };
    let change = |route: Route| route.takes(Body::Json).gives(StatusCode::NO_CONTENT, Body::Nothing);
    let mut routes = vec![
        at(Method::GET, "members", "List the members", members),
        at(Method::GET, "members/public", "List the members who have chosen to be seen", public_members),
        change(at(Method::POST, "members", "Add groups as members", add)),
        change(at(Method::PUT, "members", "Change members", update)),
        change(at(Method::DELETE, "members", "Remove members, or leave", remove)),
        at(Method::GET, "invitations", "List the invitations", invitations),
        change(at(Method::POST, "invitations", "Invite users", invite)),
        change(at(Method::PUT, "invitations", "Change the role of open invitations", update_invitations)),
    ];
    routes.extend(requests::routes(name));
    routes
}

#[model]
struct Change {
    #[field(items(min = 1, max = 100))]
    members: Vec<Reference>,
    role: Option<CommunityRole>,
    visible: Option<bool>,
    notify: Option<bool>,
    message: Option<String>,
}

#[model]
struct Reference {
    #[serde(rename = "type")]
    kind: Kind,
    id: String,
}

#[model]
#[serde(rename_all = "lowercase")]
enum Kind {
    User,
    Username,
    Group,
}

fn change(call: &Call, work: impl FnOnce(&Context, &[Named], Terms, Option<&str>) -> Result<(), Error>) -> Answer {
    let Change { members, role, visible, notify, message } = Change::from_value(&call.json()?)?;
    let name = |Reference { kind, id }| match kind {
        Kind::User => Named::UserId(id),
        Kind::Username => Named::UserName(id),
        Kind::Group => Named::Group(id),
    };
    let members: Vec<_> = members.into_iter().map(name).collect();
    let terms = Terms { role, is_visible: visible, is_notified: notify };
    call.service()?
        .write_counting_guesses(&call.identity, |context| work(context, &members, terms, message.as_deref()))?;
    Ok(render::empty(StatusCode::NO_CONTENT))
}

fn add(call: &Call) -> Answer {
    change(call, |context, groups, terms, _| context.add_groups(call.id(), groups, terms))
}

fn update(call: &Call) -> Answer {
    change(call, |context, members, terms, _| context.change_members(call.id(), members, terms))
}

fn remove(call: &Call) -> Answer {
    change(call, |context, members, _, _| context.remove_members(call.id(), members))
}

fn invite(call: &Call) -> Answer {
    change(call, |context, users, terms, message| context.invite(call.id(), users, terms, message))
}

fn update_invitations(call: &Call) -> Answer {
    change(call, |context, users, terms, _| context.change_invitations(call.id(), users, terms))
}

/// One page of the members whose name has the words of `q`.
fn page_of(
    call: &Call,
    mut members: Vec<Member>,
    (offset, size): (usize, usize),
    show: impl Fn(&Member) -> Value,
) -> (Vec<Value>, u64) {
    let words = call.argument("q").unwrap_or_default().to_lowercase();
    members.retain(|member| member.name.to_lowercase().contains(&words));
    (members.iter().skip(offset).take(size).map(show).collect(), members.len() as u64)
}

fn members(call: &Call) -> Answer {
    let role = call.argument("role");
    let is_visible = call.flag("visibility")?;
    requests::page(call, "name", |context, offset, size| {
        let own = context.require_role(call.id(), CommunityRole::Reader)?;
        let mut members = context.members(call.id(), false)?;
        members.retain(|member| {
            role.as_ref().is_none_or(|role| role == CommunityRole::of_rank(member.rank).name())
                && is_visible.is_none_or(|is_visible| is_visible == member.is_visible)
        });
        Ok(page_of(call, members, (offset, size), |member| wire::member(member, own, context.is(member))))
    })
}

fn public_members(call: &Call) -> Answer {
    requests::page(call, "name", |context, offset, size| {
        Ok(page_of(call, context.members(call.id(), true)?, (offset, size), wire::public_member))
    })
}

fn invitations(call: &Call) -> Answer {
    call.read(|context| context.require_role(call.id(), CommunityRole::Manager))?;
    let filter = Filter { community: Some(call.id()), kind: Some(Topic::INVITATION), ..Filter::default() };
    requests::list(call, filter, |_, context, request| {
        Ok(wire::invitation(request, &context.name_in(request, request.user)?, &context.deeds(request)?))
    })
}
