//! The incoming webhooks of Slack and Mattermost.

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::time::Duration;

use reqwest::{Client, StatusCode, Url};

use super::{Backend, Message, SendError};
use crate::notifications::{Block, NotificationSettings};
use crate::records::Error;

/// Each channel's recipient id, the community that it is for if any, and its address.
pub(in crate::notifications) fn channels(
    settings: &NotificationSettings,
) -> impl Iterator<Item = (String, Option<&str>, &str)> {
    let site = settings.webhook.as_deref().map(|url| ("channel".to_owned(), None, url));
    let communities = settings.community_webhooks.iter();
    site.into_iter()
        .chain(communities.map(|(slug, url)| (format!("channel:{slug}"), Some(slug.as_str()), url.as_str())))
}

/// Addresses come from the settings alone, so no user can point the server at one. They are secret,
/// so neither the outbox nor an error holds them.
pub(super) struct Webhook {
    channels: BTreeMap<String, Channel>,
    timeout: Duration,
}

struct Channel {
    url: Url,
    client: OnceLock<reqwest::Result<Client>>,
}

impl Webhook {
    pub(super) fn new(settings: &NotificationSettings) -> Result<Self, Error> {
        let parse = |(id, community, url): (String, Option<&str>, &str)| {
            let key = community.map_or_else(|| "webhook".to_owned(), |slug| format!("community_webhooks.{slug}"));
            let url = Url::parse(url).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
            let url = url.ok_or_else(|| {
                Error::Setup(format!("the setting `notifications.{key}` must be an http or https URL"))
            })?;
            Ok((id, Channel { url, client: OnceLock::new() }))
        };
        Ok(Self { channels: channels(settings).map(parse).collect::<Result<_, Error>>()?, timeout: settings.timeout })
    }
}

impl Channel {
    fn client(&self, timeout: Duration) -> Result<&Client, SendError> {
        let build = || {
            let builder = Client::builder().timeout(timeout).redirect(reqwest::redirect::Policy::none());
            // A proxy cannot reach this machine's own ports.
            let is_local = matches!(self.url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]"));
            if is_local { builder.no_proxy() } else { builder }.build()
        };
        self.client.get_or_init(build).as_ref().map_err(|error| SendError::passing(format!("webhook: {error}")))
    }
}

impl Backend for Webhook {
    fn send(&self, message: &Message) -> Result<(), SendError> {
        let channel = self.channels.get(&message.recipient().id);
        let channel = channel.ok_or_else(|| SendError::lasting("the settings have no webhook for this channel"))?;
        let body = serde_json::json!({ "text": message.render(Block::MdBody)? });
        let request = channel.client(self.timeout)?.post(channel.url.clone()).header("Idempotency-Key", message.id());
        let answer = crate::blocking::wait(async { request.json(&body).send().await.map(|answer| answer.status()) });
        let status = answer.map_err(|error| SendError::passing(error.to_string()))?.map_err(|error| {
            let error = error.without_url();
            let cause = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source()).last();
            SendError::passing(format!("webhook: {}", cause.unwrap_or(&error)))
        })?;
        let reason = format!("the webhook answered {status}");
        match status {
            _ if status.is_success() => Ok(()),
            StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS => Err(SendError::passing(reason)),
            _ if status.is_server_error() => Err(SendError::passing(reason)),
            _ => Err(SendError::lasting(reason)),
        }
    }
}
