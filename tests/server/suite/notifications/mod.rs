//! Notifications, against a real mail server and a webhook on loopback.

mod failures;
mod flow;
mod invitations;
pub(crate) mod peers;
mod plugins;
mod templates;

use std::time::{Duration, Instant};

use peers::MailServer;
use serde_json::Value;
use server_tests::Site;

use crate::communities::World;

/// Writes the settings: quick retries, and `more` in the table `[notifications]`.
fn configure(site: &Site, smtp: &str, more: &str) {
    let quick = "poll = 0.05\nfirst_retry = 0.05\nlongest_retry = 0.2\nattempts = 100000";
    site.write("repository.toml", format!("smtp = '{smtp}'\n[notifications]\n{quick}\n{more}"));
}

/// A site whose mail server is down so far.
fn site_with(more: &str) -> (Site, MailServer) {
    let site = crate::site();
    let mail = MailServer::down(site.path(), &[]);
    configure(&site, &format!("smtp://127.0.0.1:{}", mail.port), more);
    (site, mail)
}

fn world_with(more: &str) -> (World, MailServer) {
    let (site, mut mail) = site_with(more);
    mail.start();
    (World::on(site), mail)
}

/// The whole outbox, once `is_ready` holds of it.
#[track_caller]
fn outbox_when(site: &Site, is_ready: impl Fn(&[Value]) -> bool) -> Vec<Value> {
    let start = Instant::now();
    loop {
        let items: Vec<Value> = serde_json::from_str(&site.ok(&["notifications", "list", "--all", "--json"])).unwrap();
        if is_ready(&items) {
            return items;
        }
        assert!(start.elapsed() < Duration::from_mins(2), "{items:#?}\n{}", site.log());
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// The whole outbox, once nothing in it waits.
#[track_caller]
fn settled(site: &Site) -> Vec<Value> {
    outbox_when(site, |items| items.iter().all(|item| item["state"] != "pending" && item["state"] != "sending"))
}

#[track_caller]
fn item<'a>(items: &'a [Value], recipient: &str) -> &'a Value {
    items.iter().rfind(|item| item["recipient"] == recipient).unwrap_or_else(|| panic!("no {recipient} in {items:#?}"))
}

/// The next mails, by recipient.
fn mails<const COUNT: usize>(server: &MailServer) -> [Value; COUNT] {
    let mut mails = std::array::from_fn(|_| server.next());
    mails.sort_by_key(|mail| mail["to"].to_string());
    mails
}

/// `NAME: SUBJECT`, for a mail with one recipient.
fn gist(mail: &Value) -> String {
    assert_eq!(mail["to"].as_array().unwrap().len(), 1, "{mail}");
    format!(
        "{}: {}",
        mail["to"][0].as_str().unwrap().trim_end_matches("@example.org"),
        mail["headers"]["subject"].as_str().unwrap()
    )
}

#[track_caller]
fn assert_has(text: impl Into<Value>, part: &str) {
    let text = text.into();
    assert!(text.as_str().is_some_and(|text| text.contains(part)), "{part:?} is not in {text}");
}
