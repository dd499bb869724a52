//! Keeping the name and the address of an invited user out of what the community is told.

use serde_json::{Value, json};

use super::{Notification, Recipient};
use crate::communities::{Topic, hides_invitee, stand_in_name};
use crate::service::{Repository, Result};
use crate::storage::requests::Requests;

/// Replaces a hidden invitee wherever the context has them, unless the message is for them.
///
/// It is done for each message, so that it holds for every builder, template and back end.
pub(super) fn conceal(repository: &Repository, notification: &mut Notification, recipient: &Recipient) -> Result<()> {
    let is_invitation = notification.get("request.type") == Topic::INVITATION;
    let Some(id) = notification.get("request.id").as_str().filter(|_| is_invitation) else { return Ok(()) };
    let hidden = repository.read(|transaction| match Requests(transaction).get(id)? {
        Some(request) => Ok(hides_invitee(transaction, &request)?.then_some(request.user)),
        None => Ok(None),
    })?;
    if let Some(user) = hidden {
        let (id, name) = (user.to_string(), stand_in_name(user));
        if !is_user(&recipient.data, &id) {
            let stand_in = json!({ "id": id, "username": name, "profile": { "full_name": name } });
            replace_user(&mut notification.context, &id, &stand_in);
        }
    }
    Ok(())
}

fn is_user(value: &Value, id: &str) -> bool {
    value["id"] == id && value["username"].is_string()
}

fn replace_user(value: &mut Value, id: &str, stand_in: &Value) {
    match value {
        _ if is_user(value, id) => value.clone_from(stand_in),
        Value::Array(items) => items.iter_mut().for_each(|item| replace_user(item, id, stand_in)),
        Value::Object(members) => members.values_mut().for_each(|member| replace_user(member, id, stand_in)),
        _ => {}
    }
}
