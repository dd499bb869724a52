//! `notifications`.

use clap::Subcommand;
use serde_json::{Value, json};

use super::options::Options;
use super::outcome::{Outcome, Stop, note, say};
use crate::records::timestamp::Timestamp;
use crate::storage::outbox::{Item, Progress};

#[derive(Subcommand)]
pub(super) enum Notifications {
    /// List what has failed or is waiting, and why
    List {
        /// Also list what was sent, and who was skipped
        #[arg(long)]
        all: bool,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Make messages due now: those with these numbers, or all that have failed or are waiting
    Retry { numbers: Vec<i64> },
    /// Send what is due, without a server. Exits with 1 if anything is left
    Send,
}

impl Notifications {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let repository = options.open()?;
        match self {
            Self::List { all, json: true } => {
                say!("{:#}", repository.notifications(all)?.iter().map(as_json).collect::<Value>())?;
            }
            Self::List { all, json: false } => {
                for item in repository.notifications(all)? {
                    let Item { id, kind, backend, recipient, attempts, note, .. } = &item;
                    let (state, time, recipient) =
                        (item.progress.name(), Timestamp(item.created), recipient.escape_debug());
                    say!("{id}\t{state}\t{time}\t{kind}\t{backend}\t{recipient}\t{attempts}\t{note}")?;
                }
            }
            Self::Retry { numbers } => {
                let count = repository.retry_notifications(&numbers)?;
                note!("Due again: {count}. A running server sends them, or else `notifications send`.");
            }
            Self::Send => {
                repository.send_notifications()?;
                if let left @ 1.. = repository.notifications(false)?.len() {
                    note!("Not sent: {left}. `notifications list` says why.");
                    return Err(Stop::Reported);
                }
            }
        }
        Ok(())
    }
}

fn as_json(item: &Item) -> Value {
    let text = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    json!({
        "id": item.id,
        "state": item.progress.name(),
        "created": Timestamp(item.created).to_string(),
        "type": item.kind,
        "backend": text(&item.backend),
        "recipient": text(&item.recipient),
        "attempts": item.attempts,
        "next_attempt": (item.progress == Progress::Pending).then(|| Timestamp(item.due).to_string()),
        "reason": text(&item.note),
    })
}
