//! From references to what they name.

use serde_json::{Value, json};

use crate::communities::{Topic, wire};
use crate::records::{Envelope, Error, Identity};
use crate::service::{Preferences, Repository, Result};
use crate::storage::entries::State;
use crate::storage::requests::Requests;
use crate::storage::{Transaction, users};

/// Turns one type of reference, such as `{"user": "3"}`, into what it names. Any fitting function is one.
pub trait Resolver: Send + Sync {
    /// The entity, as templates will see it. It gets the whole reference.
    fn resolve(&self, lookup: &Lookup, reference: &Value) -> Result<Value>;
}

impl<F: Fn(&Lookup, &Value) -> Result<Value> + Send + Sync> Resolver for F {
    fn resolve(&self, lookup: &Lookup, reference: &Value) -> Result<Value> {
        self(lookup, reference)
    }
}

/// What the steps of a builder can look up. It sees everything, whoever will be told.
pub struct Lookup<'a> {
    pub(super) repository: &'a Repository,
    pub(super) transaction: &'a dyn Transaction,
}

impl Lookup<'_> {
    /// What a reference names. Its first key that is the name of a resolver says which.
    pub fn resolve(&self, reference: &Value) -> Result<Value> {
        let mut keys = reference.as_object().into_iter().flat_map(serde_json::Map::keys);
        let resolver = keys.find_map(|key| self.repository.notifier().resolvers.get(key));
        resolver
            .ok_or_else(|| Error::Setup(format!("no resolver takes the reference {reference}")))?
            .resolve(self, reference)
    }

    /// The published record with this id, or else the draft.
    pub fn record(&self, model: &str, id: &str) -> Result<Option<Envelope>> {
        let (service, system) = (self.repository.json_service(model)?, Identity::system());
        let context = service.context(&system, self.transaction);
        context.load(State::Record, id)?.map_or_else(|| context.load(State::Draft, id), |record| Ok(Some(record)))
    }

    /// The site's address, with no `/` at the end.
    pub fn base_url(&self) -> &str {
        self.repository.notifier().base_url()
    }
}

impl std::fmt::Debug for Lookup<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Lookup").finish_non_exhaustive()
    }
}

type BuiltIn = fn(&Lookup, &Value) -> Result<Value>;

pub(super) const RESOLVERS: [(&str, BuiltIn); 5] =
    [("user", user), ("record", record), ("community", community), ("request", request), ("request_event", event)];

fn not_found(reference: &Value) -> Error {
    Error::NotFound(format!("What {reference} names"))
}

fn number(reference: &Value, key: &str) -> Result<i64> {
    reference[key].as_i64().or_else(|| reference[key].as_str()?.parse().ok()).ok_or_else(|| not_found(reference))
}

fn text<'a>(reference: &'a Value, key: &str) -> Result<&'a str> {
    reference[key].as_str().ok_or_else(|| Error::Setup(format!("the reference {reference} needs the text `{key}`")))
}

fn user(lookup: &Lookup, reference: &Value) -> Result<Value> {
    let user = users::with_id(lookup.transaction, number(reference, "user")?)?.ok_or_else(|| not_found(reference))?;
    Ok(json!({
        "id": user.id.to_string(),
        "username": user.name,
        "email": user.email,
        "profile": { "full_name": user.name },
        "preferences": Preferences::of(lookup.transaction, user.id)?.to_json(),
    }))
}

/// One that has gone since is no failure: people should still hear that it was, say, withdrawn.
fn entry(lookup: &Lookup, model: &str, id: &str) -> Result<Value> {
    let Some(mut record) = lookup.record(model, id)? else {
        return Ok(json!({ "id": id, "is_deleted": true, "metadata": { "title": id } }));
    };
    let served = lookup.repository.served(model)?;
    served.layout.hide_write_only(&mut record.content);
    served.hide_former_write_only(&mut record);
    served.layout.disarm(&mut record);
    let mut json = record.into_json();
    json.insert("links".to_owned(), json!({ "self_html": format!("{}/{model}/{id}", lookup.base_url()) }));
    Ok(json.into())
}

fn record(lookup: &Lookup, reference: &Value) -> Result<Value> {
    entry(lookup, text(reference, "model")?, text(reference, "record")?)
}

fn community(lookup: &Lookup, reference: &Value) -> Result<Value> {
    entry(lookup, lookup.repository.communities()?.name(), text(reference, "community")?)
}

fn request(lookup: &Lookup, reference: &Value) -> Result<Value> {
    let request = Requests(lookup.transaction).get(text(reference, "request")?)?.ok_or_else(|| not_found(reference))?;
    let mut json = wire::request(lookup.base_url(), &request, &[]);
    if let Topic::Submission { model, .. } = request.topic {
        json["topic"]["model"] = model.into();
    }
    Ok(json)
}

fn event(lookup: &Lookup, reference: &Value) -> Result<Value> {
    let event = Requests(lookup.transaction).event(number(reference, "request_event")?)?;
    Ok(wire::event(lookup.base_url(), &event.ok_or_else(|| not_found(reference))?))
}
