//! Keeps the section `embargo` and `access.embargo` saying the same thing.
//!
//! A section that is sent sets `access.embargo`, and one that is not sent follows it. A request in which the two
//! contradict each other is refused. A draft's `access` may break its rules, so this works on its JSON.

use model_runtime::prelude::*;
use model_runtime::serde_json::json;

use crate::{Covers, Embargo};

impl Embargo {
    pub(crate) fn is_empty(&self) -> bool {
        self.until.is_none() && self.covers.is_none() && self.reason.is_none()
    }

    /// Whether it has the day and the scope of an active `access.embargo`, which may leave its scope out.
    pub(crate) fn agrees_with(&self, active: &Self) -> bool {
        self.until == active.until && active.covers.is_none_or(|covers| covers == self.scope())
    }

    fn scope(&self) -> Covers {
        self.covers.unwrap_or(Covers::Files)
    }

    /// Whether it was the draft's embargo until its day came. A past day that `access` does not have is mistyped.
    pub(crate) fn has_run_out(&self, draft: &Envelope, today: Date) -> bool {
        self.until.is_some_and(|until| until <= today) && self.until == day_in_access(draft)
    }

    /// Restricts what it covers, and makes it the record's `access.embargo`.
    fn apply(&self, draft: &mut Envelope) {
        let access = draft.section_mut("access");
        access["files"] = "restricted".into();
        if self.scope() == Covers::Record {
            access["record"] = "restricted".into();
        }
        access["embargo"] =
            json!({ "active": true, "until": self.until, "covers": self.scope(), "reason": self.reason });
    }

    /// Whether the draft's `access` restricts all that this covers.
    fn is_restricted_in(&self, draft: &Envelope) -> bool {
        let access = draft.section("access");
        access["record"] == "restricted" || (self.scope() == Covers::Files && access["files"] == "restricted")
    }
}

fn access_embargo(draft: &Envelope) -> &Json {
    &draft.section("access")["embargo"]
}

fn day_in_access(draft: &Envelope) -> Option<Date> {
    access_embargo(draft)["until"].as_str()?.parse().ok()
}

/// `access.embargo` in the shape of the section, if it is active.
pub(crate) fn active_embargo(draft: &Envelope) -> Option<Embargo> {
    let embargo = access_embargo(draft);
    (embargo["active"] == true).then(|| Embargo {
        until: day_in_access(draft),
        covers: Covers::from_value(&embargo["covers"]).ok(),
        reason: embargo["reason"].as_str().map(str::to_owned),
    })
}

pub(crate) fn disagreement() -> FieldError {
    let message = "`embargo` and `access.embargo` disagree. Send only the one that you mean.";
    FieldError::new("embargo", message).at("access.embargo")
}

fn clear(draft: &mut Envelope) {
    if !draft.section("embargo").is_null() {
        *draft.section_mut("embargo") = Json::Null;
    }
}

/// Applies a section that `access` has not heard of, as one that a migration has set.
pub(crate) fn apply_if_new(draft: &mut Envelope, today: Date) {
    let Ok(section) = draft.preset::<Embargo>() else { return };
    if !section.is_empty() && active_embargo(draft).is_none() && !section.has_run_out(draft, today) {
        section.apply(draft);
    }
}

/// Clears the section of a new draft if its day has passed.
pub(crate) fn forget_if_ended(draft: &mut Envelope, today: Date) {
    if draft.preset::<Embargo>().is_ok_and(|section| section.until.is_some_and(|until| until <= today)) {
        clear(draft);
    }
}

pub(crate) fn synchronize(draft: &mut Envelope, stored: Option<&Envelope>, today: Date) -> Result<(), FieldError> {
    // Fields that do not parse are in the draft's report.
    let Ok(section) = draft.preset::<Embargo>() else { return Ok(()) };
    let is_changed = stored.map_or(!section.is_empty(), |stored| stored.preset().ok().as_ref() != Some(&section));
    let access_changed = stored.map_or(&Json::Null, access_embargo) != access_embargo(draft);
    let is_sent = is_changed || draft.was_sent("embargo");

    if section.is_empty() {
        clear(draft);
        // An embargo with no `covers` was set as in InvenioRDM, by a client that may know nothing of the section.
        if is_sent && active_embargo(draft).is_some_and(|active| active.covers.is_some()) {
            if access_changed {
                return Err(disagreement());
            }
            draft.section_mut("access")["embargo"] = Json::Null;
        }
    } else if is_sent {
        if access_changed && is_contradicted(&section, draft, is_changed) {
            return Err(disagreement());
        }
        let has_nothing_to_add = match active_embargo(draft) {
            // What else the client has changed in `access` stands, and the draft's report names a contradiction.
            Some(active) => !is_changed && is_returned_answer(draft) && section.agrees_with(&active),
            None => section.has_run_out(draft, today),
        };
        if !has_nothing_to_add {
            section.apply(draft);
        }
    } else if access_changed {
        follow_access(&section, draft, today)?;
    } else {
        apply_if_new(draft, today);
    }
    Ok(())
}

/// Whether the request that has sent a section has also changed `access.embargo` to something else.
fn is_contradicted(section: &Embargo, draft: &Envelope, is_changed: bool) -> bool {
    match active_embargo(draft) {
        Some(active) => !section.agrees_with(&active),
        // The client may mean to close the record for good, and have overlooked the section.
        None => !is_changed && is_returned_answer(draft) && section.is_restricted_in(draft),
    }
}

/// Whether the client has sent a whole answer back, so that it need not have meant the section.
fn is_returned_answer(draft: &Envelope) -> bool {
    draft.was_sent("id") && draft.was_sent("access.embargo")
}

fn follow_access(section: &Embargo, draft: &mut Envelope, today: Date) -> Result<(), FieldError> {
    match active_embargo(draft) {
        Some(active) if active.covers.is_some() => draft.set_preset(&active),
        // Open access with no embargo is what clients send when they have nothing to say.
        None if draft.was_sent("access.embargo") && !section.is_restricted_in(draft) && section.until > Some(today) => {
            let message = "`embargo` has a day to come, but `access` is open. To lift the embargo, clear `embargo`.";
            return Err(FieldError::new("embargo", message).at("access.embargo"));
        }
        _ => clear(draft),
    }
    Ok(())
}
