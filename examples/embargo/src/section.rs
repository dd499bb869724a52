//! Keeps the section `embargo` and `access.embargo` saying the same thing.
//!
//! A draft's `access` may break its rules, so this works on its JSON.

use model_runtime::prelude::*;
use model_runtime::serde_json::json;

use crate::{Covers, Embargo};

const NONE: Embargo = Embargo { until: None, covers: None, reason: None };

impl Embargo {
    pub(crate) fn agrees_with(&self, active: &Self) -> bool {
        self.until == active.until && Some(self.covers.unwrap_or(Covers::Files)) == active.covers
    }

    /// Restricts what it covers, and makes it the record's `access.embargo`.
    fn apply(&self, draft: &mut Envelope) {
        let covers = self.covers.unwrap_or(Covers::Files);
        let access = draft.section_mut("access");
        access["files"] = "restricted".into();
        if covers == Covers::Record {
            access["record"] = "restricted".into();
        }
        access["embargo"] = json!({ "active": true, "until": self.until, "covers": covers, "reason": self.reason });
    }

    /// Whether the draft's `access` restricts all that this covers.
    fn is_restricted_in(&self, draft: &Envelope) -> bool {
        let access = draft.section("access");
        access["record"] == "restricted" || (self.covers != Some(Covers::Record) && access["files"] == "restricted")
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
    let covers_record =
        embargo["covers"].as_str().map_or(draft.section("access")["record"] == "restricted", |it| it == "record");
    (embargo["active"] == true).then(|| Embargo {
        until: day_in_access(draft),
        covers: Some(if covers_record { Covers::Record } else { Covers::Files }),
        reason: embargo["reason"].as_str().map(str::to_owned),
    })
}

/// Whether the section has a past day that `access` knows nothing of, as it would if an embargo had run until then.
pub(crate) fn is_mistyped(draft: &Envelope, today: Date) -> bool {
    let until = draft.preset::<Embargo>().ok().and_then(|section| section.until);
    until.is_some_and(|until| until <= today) && until != day_in_access(draft)
}

/// Applies a section that has a day, unless `access` has an active embargo, or has had this one.
pub(crate) fn apply_if_new(draft: &mut Envelope, today: Date) {
    let Ok(section @ Embargo { until: Some(until), .. }) = draft.preset() else { return };
    if active_embargo(draft).is_none() && (until > today || is_mistyped(draft, today)) {
        section.apply(draft);
    }
}

/// Clears the section of a new draft if its day has passed.
pub(crate) fn forget_if_ended(draft: &mut Envelope, today: Date) {
    if draft.preset::<Embargo>().is_ok_and(|section| section.until.is_some_and(|until| until <= today)) {
        draft.set_preset(&NONE);
    }
}

/// Copies a change of either to the other. If both have changed and disagree, the draft's report says so.
pub(crate) fn synchronize(draft: &mut Envelope, stored: Option<&Envelope>, today: Date) -> Result<(), FieldError> {
    let Ok(section) = draft.preset::<Embargo>() else { return Ok(()) };
    let section_before = stored.map_or(Some(NONE), |stored| stored.preset().ok());
    let section_changed = section_before.as_ref() != Some(&section);
    let access_changed = stored.map_or(&Json::Null, access_embargo) != access_embargo(draft);

    if section.until.is_none() {
        // Clearing the day ends the embargo. The restrictions stay until they are changed too.
        let had_day = section_before.is_none_or(|before| before.until.is_some());
        if had_day && active_embargo(draft) == stored.and_then(active_embargo) {
            draft.section_mut("access")["embargo"] = Json::Null;
        }
        return Ok(());
    }
    match (section_changed, access_changed, active_embargo(draft)) {
        (true, false, Some(_)) => section.apply(draft),
        // A client may send both. Then `access` must not contradict the section, and may leave out `covers`.
        (true, true, Some(active)) => {
            let leaves_covers_out = access_embargo(draft)["covers"].is_null() && section.until == active.until;
            if leaves_covers_out || section.agrees_with(&active) {
                section.apply(draft);
            }
        }
        (false, true, Some(active)) => draft.set_preset(&active),
        (false, true, None) => {
            // A client that sends an old copy of `access` again must not lift the embargo by that.
            let is_meant = access_embargo(draft).is_null() || section.is_restricted_in(draft);
            if !is_meant && section.until > Some(today) {
                let message =
                    "`embargo` has a day to come, but `access` is open. To lift the embargo, clear `embargo`.";
                return Err(FieldError::new("embargo", message).at("access.embargo"));
            }
            draft.set_preset(&NONE);
        }
        _ => apply_if_new(draft, today),
    }
    Ok(())
}
