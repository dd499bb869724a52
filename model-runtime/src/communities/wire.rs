//! Requests, events and members as JSON, in InvenioRDM's shapes.

use serde_json::{Map, Value, json};

use super::members::manages;
use super::{Deed, Event, Member, Party, Request, Status, Topic};
use crate::records::CommunityRole;
use crate::records::timestamp::Timestamp;

fn time(microseconds: i64) -> String {
    Timestamp(microseconds).to_string()
}

fn user(id: i64) -> Value {
    json!({ "user": id.to_string() })
}

fn bare_request(request: &Request) -> Value {
    let (community, person) = (json!({ "community": request.community }), user(request.user));
    let (created_by, receiver, topic) = match &request.topic {
        Topic::Submission { record, .. } => (person, community, json!({ "record": record })),
        Topic::Invitation { .. } => (community.clone(), person, community),
    };
    let mut json = json!({
        "id": request.id,
        "number": request.number.to_string(),
        "type": request.topic.kind(),
        "title": request.title,
        "status": request.status.name(),
        "is_open": request.status == Status::Submitted,
        "is_closed": !matches!(request.status, Status::Created | Status::Submitted),
        "is_expired": false,
        "expires_at": null,
        "created_by": created_by,
        "receiver": receiver,
        "topic": topic,
        "revision_id": request.revision,
        "created": time(request.created),
        "updated": time(request.updated),
    });
    match &request.topic {
        Topic::Submission { model, .. } => json["model"] = model.as_str().into(),
        Topic::Invitation { rank, .. } => json["role"] = CommunityRole::of_rank(*rank).name().into(),
    }
    json
}

/// The page on which a person handles a request.
fn page_url(base_url: &str, request: &str) -> String {
    format!("{base_url}/me/requests/{request}")
}

/// A request, with a link for each of `deeds`.
pub(crate) fn request(base_url: &str, request: &Request, deeds: &[Deed]) -> Value {
    let own = format!("{base_url}/api/requests/{}", request.id);
    let link = |deed: &Deed| (deed.name().to_owned(), format!("{own}/actions/{}", deed.name()).into());
    let mut json = bare_request(request);
    json["links"] = json!({
        "self": own,
        "self_html": page_url(base_url, &request.id),
        "comments": format!("{own}/comments"),
        "timeline": format!("{own}/timeline"),
        "actions": deeds.iter().map(link).collect::<Map<_, _>>(),
    });
    json
}

pub(crate) fn event(base_url: &str, event: &Event) -> Value {
    let (kind, payload) = if event.is_comment {
        ("C", json!({ "content": event.content, "format": "html" }))
    } else {
        ("L", json!({ "event": event.content }))
    };
    json!({
        "id": event.id.to_string(),
        "type": kind,
        "payload": payload,
        "created_by": event.user.map(user),
        "revision_id": event.revision,
        "created": time(event.created),
        "updated": time(event.updated),
        "links": {
            "self": format!("{base_url}/api/requests/{}/comments/{}", event.request, event.id),
            "self_html": page_url(base_url, &event.request),
        },
    })
}

fn party(party: &Party, name: &str) -> Value {
    match party {
        Party::User(id) => json!({ "type": "user", "id": id.to_string(), "name": name }),
        Party::Group(_) => json!({ "type": "group", "id": name, "name": name }),
    }
}

pub(crate) fn public_member(member: &Member) -> Value {
    json!({ "id": member.id.to_string(), "member": party(&member.party, &member.name) })
}

/// A member, for a reader with the role `own`.
pub(crate) fn member(member: &Member, own: CommunityRole, is_self: bool) -> Value {
    let (is_managed, is_group) = (!is_self && manages(own, member.rank), matches!(member.party, Party::Group(_)));
    let mut json = json!({
        "id": member.id.to_string(),
        "member": party(&member.party, &member.name),
        "role": CommunityRole::of_rank(member.rank).name(),
        "visible": member.is_visible,
        "is_current_user": is_self,
        "permissions": {
            "can_leave": is_self,
            "can_delete": is_managed,
            "can_update_role": is_managed,
            "can_update_visible": is_self || (is_managed && (member.is_visible || is_group)),
        },
        "revision_id": member.revision,
        "created": time(member.created),
        "updated": time(member.updated),
    });
    if is_group {
        json["notify"] = member.is_notified.into();
    }
    json
}

/// An invitation as its community lists it.
pub(crate) fn invitation(request: &Request, name: &str, deeds: &[Deed]) -> Value {
    let (bare, is_managed) = (bare_request(request), deeds.contains(&Deed::Cancel));
    json!({
        "id": request.id,
        "member": party(&Party::User(request.user), name),
        "role": bare["role"],
        "visible": matches!(request.topic, Topic::Invitation { is_visible: true, .. }),
        "request": { "id": request.id, "status": bare["status"], "is_open": bare["is_open"], "expires_at": null },
        "permissions": { "can_cancel": is_managed, "can_update_role": is_managed },
        "revision_id": request.revision,
        "created": bare["created"],
        "updated": bare["updated"],
    })
}

/// What an accepted submission adds to each version of the record.
pub(super) fn in_community(request: &Request) -> Value {
    json!({ "parent": { "communities": { "ids": [request.community], "default": request.community } } })
}

/// What a review adds to its draft.
pub(super) fn under_review(request: &Request) -> Value {
    let status = match request.status {
        Status::Submitted => "in_review",
        Status::Declined => "declined",
        _ => "draft_with_review",
    };
    json!({ "status": status, "parent": { "review": bare_request(request) } })
}
