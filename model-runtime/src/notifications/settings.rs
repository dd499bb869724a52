//! The `[notifications]` table of the settings.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Deserializer};

use crate::records::Error;
use crate::service::Result;
use crate::service::preferences::is_locale;

/// How notifications are sent. Each field is a key of the settings file's `[notifications]`, in
/// which a time is a number of seconds.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NotificationSettings {
    /// Who mail is from: `Repository <noreply@localhost>`.
    pub sender: String,
    /// The locale of channels, and of users who have chosen none: `en`.
    pub locale: String,
    /// The incoming webhook of a Slack or Mattermost channel that hears of every community.
    pub webhook: Option<String>,
    /// The webhooks of channels that hear of one community, by its slug.
    pub community_webhooks: BTreeMap<String, String>,
    /// Whether `serve` sends notifications: `true`.
    pub send_while_serving: bool,
    /// How often the outbox is checked for retries, and for other processes' writes: 1 second.
    #[serde(deserialize_with = "seconds")]
    pub poll: Duration,
    /// The wait after a first passing failure: 30 seconds. It doubles with each one more.
    #[serde(deserialize_with = "seconds")]
    pub first_retry: Duration,
    /// The longest wait between two attempts: 1 hour.
    #[serde(deserialize_with = "seconds")]
    pub longest_retry: Duration,
    /// The attempts after which a message counts as failed: 80, which takes about three days.
    pub attempts: u32,
    /// The longest wait for a mail server or a webhook to answer: 30 seconds.
    #[serde(deserialize_with = "seconds")]
    pub timeout: Duration,
    /// How long the outbox remembers what it has sent: 30 days.
    #[serde(deserialize_with = "seconds")]
    pub keep: Duration,
}

impl Default for NotificationSettings {
    fn default() -> Self {
        Self {
            sender: "Repository <noreply@localhost>".to_owned(),
            locale: "en".to_owned(),
            webhook: None,
            community_webhooks: BTreeMap::new(),
            send_while_serving: true,
            poll: Duration::from_secs(1),
            first_retry: Duration::from_secs(30),
            longest_retry: Duration::from_hours(1),
            attempts: 80,
            timeout: Duration::from_secs(30),
            keep: Duration::from_hours(30 * 24),
        }
    }
}

fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Duration, D::Error> {
    Duration::try_from_secs_f64(f64::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

impl NotificationSettings {
    pub(super) fn check(&self) -> Result<()> {
        let wrong =
            |key: &str, rule: &str| Err(Error::Setup(format!("the setting `notifications.{key}` must be {rule}")));
        let Self { poll, first_retry, longest_retry, timeout, .. } = *self;
        for (key, time) in
            [("poll", poll), ("first_retry", first_retry), ("longest_retry", longest_retry), ("timeout", timeout)]
        {
            if !(Duration::from_millis(1)..=Duration::from_hours(24)).contains(&time) {
                return wrong(key, "from 0.001 to 86400 seconds");
            }
        }
        if self.attempts == 0 {
            return wrong("attempts", "at least 1");
        }
        if is_locale(&self.locale) { Ok(()) } else { wrong("locale", "a language tag, such as `cs`") }
    }

    /// The wait after so many attempts have failed, or `None` if that was the last.
    pub(super) fn wait_after(&self, attempts: i64) -> Option<Duration> {
        let doublings = u32::try_from(attempts).ok().filter(|attempts| *attempts < self.attempts)?.saturating_sub(1);
        Some(self.first_retry.saturating_mul(2_u32.saturating_pow(doublings)).min(self.longest_retry))
    }
}

/// A webhook's address is its password, so it is left out.
impl std::fmt::Debug for NotificationSettings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("NotificationSettings").field("sender", &self.sender).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_default_waits_double_up_to_an_hour_and_last_three_days() {
        let settings = super::NotificationSettings::default();
        let waits: Vec<_> =
            (1..).map_while(|attempts| settings.wait_after(attempts)).map(|wait| wait.as_secs()).collect();
        assert_eq!(waits[..9], [30, 60, 120, 240, 480, 960, 1920, 3600, 3600]);
        assert_eq!(waits.iter().sum::<u64>() / 3600, 73);
    }
}
