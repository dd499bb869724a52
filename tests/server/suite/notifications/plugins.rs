//! What a user's crate adds and replaces. These registrations hold for repositories opened in this process.

use std::sync::Mutex;

use model_runtime::notifications::{
    Backends, Block, Builders, EntityResolve, Lookup, Message, Notification, NotificationBuilder, Resolvers, SendError,
    Templates, UserEmail, UserRecipient,
};
use model_runtime::prelude::*;
use model_runtime::{Error, Repository, Settings, register};
use serde_json::json;

static SENT: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn collect(message: &Message) -> Result<(), SendError> {
    let subject = message.render(Block::Subject)?;
    assert!(!subject.contains("Panic"), "this back end has a bug");
    SENT.lock().unwrap().push(format!("{}: {subject}", message.recipient().data["email"].as_str().unwrap()));
    Ok(())
}

#[expect(clippy::unnecessary_wraps, reason = "a resolver")]
fn from_directory(_: &Lookup, reference: &Json) -> Result<Json, Error> {
    Ok(json!({ "id": reference["user"], "email": "directory@example.org" }))
}

fn builder() -> NotificationBuilder {
    let resolving =
        NotificationBuilder::new().context(EntityResolve::new("owner")).context(EntityResolve::new("record"));
    resolving.recipients(UserRecipient::new("owner")).recipients(UserRecipient::new("owner")).backend(UserEmail)
}

register!(Backends, "email", collect);
register!(Resolvers, "user", from_directory);
register!(Builders, "bulletin.saved", builder());
register!(Builders, "community-invitation.cancel", builder());
register!(Templates, "email/bulletin.saved.jinja", TEMPLATE);
register!(Templates, "email/community-invitation.cancel.jinja", TEMPLATE);

const TEMPLATE: &str =
    "{% block subject %}{{ notification.type }} {{ notification.context.record.metadata.title }}{% endblock %}
    {% block html_body %}{% endblock %}{% block plain_body %}{% endblock %}";

struct Announce;

impl Component for Announce {
    fn after_save(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        let Bulletin { title, kind } = record.metadata_as()?;
        let references = json!({
            "owner": { "user": record.owner_id().map(|id| id.to_string()) },
            "record": { "record": record.id(), "model": record.model() },
        });
        context.notify(&Notification::new(kind, references))?;
        if title == "Vetoed" { Err(Error::refused("Not this one.")) } else { Ok(()) }
    }
}

#[preset(modifies(Components), apply = announce)]
struct Announced;

fn announce(model: &mut Builder<Announced>) {
    model.add_component("announce", Announce);
}

#[model(name = "bulletins", presets(Records, Announced))]
struct Bulletin {
    title: String,
    kind: String,
}

#[test]
fn a_crate_adds_and_replaces_builders_back_ends_and_resolvers() {
    let folder = tempfile::tempdir().unwrap();
    let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
    let (bulletins, author) =
        (repository.json_service("bulletins").unwrap(), repository.create_user("ada", None, &[]).unwrap());
    let save = |title, kind| bulletins.create(&author, json!({ "metadata": { "title": title, "kind": kind } }));

    assert!(matches!(save("Vetoed", "bulletin.saved"), Err(Error::Refused(_))));
    assert!(save("Lost", "bulletin.misspelt").unwrap_err().to_string().contains("no builder"));
    save("Panic", "bulletin.saved").unwrap();
    save("Peat", "bulletin.saved").unwrap();
    save("Clay", "community-invitation.cancel").unwrap();
    for _ in 0..2 {
        repository.send_notifications().unwrap();
    }
    let expected =
        ["directory@example.org: bulletin.saved Peat", "directory@example.org: community-invitation.cancel Clay"];
    assert_eq!(*SENT.lock().unwrap(), expected);
    assert!(!folder.path().join("mail").exists());
}
