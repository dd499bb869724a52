//! What a depositor has chosen for one draft or record, and the requests that change it.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{World, envelope};

/// How an embargo is sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Access,
    Section,
    Patch,
    Form,
}

/// What the end of an embargo opens.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Covers {
    Files,
    Record,
    Unstated,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Change {
    RestrictRecord(bool),
    RestrictFiles(bool),
    SendEmptyAccess,
    SetEmbargo { way: Way, days: i64, covers: Covers },
    ClearEmbargo(Way),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Choice {
    pub(super) restricts_record: bool,
    pub(super) restricts_files: bool,
    pub(super) embargo: Option<(i64, Covers)>,
    pub(super) files: BTreeSet<String>,
}

impl Choice {
    pub(super) fn is_contradictory(&self, today: i64) -> bool {
        self.embargo.is_some_and(|(day, covers)| {
            let has_something_to_open = match covers {
                Covers::Files => self.restricts_files,
                Covers::Record => self.restricts_record,
                Covers::Unstated => self.restricts_files || self.restricts_record,
            };
            day <= today || !has_something_to_open
        })
    }

    fn is_open_under_embargo(&self) -> bool {
        self.is_contradictory(i64::MIN)
    }

    pub(super) fn let_days_pass(&mut self, from: i64, to: i64) {
        if let Some((_, covers)) = self.embargo.take_if(|(day, _)| from < *day && *day <= to) {
            self.restricts_record &= covers == Covers::Files;
            self.restricts_files = false;
        }
    }

    /// The days from which the metadata and the files are public.
    pub(super) fn opening_days(&self, today: i64) -> [i64; 2] {
        let (end, covers) = self.embargo.filter(|(day, _)| *day > today).unwrap_or((i64::MAX, Covers::Record));
        let record_end = if covers == Covers::Files { i64::MAX } else { end };
        let record = if self.restricts_record { record_end } else { i64::MIN };
        [record, record.max(if self.restricts_files { end } else { i64::MIN })]
    }

    /// Sends a change to the draft twice, as a hurried user would, and notes what it means.
    pub(super) fn change(&mut self, world: &World, id: &str, change: Change) {
        let [first, second] = [(); 2].map(|()| {
            self.send(world, id, change);
            let mut draft = world.owner.get(&format!("/api/records/{id}/draft")).expect(200);
            [draft["access"].take(), draft["embargo"].take()]
        });
        assert_eq!(first, second, "{change:?} was repeated");
    }

    fn send(&mut self, world: &World, id: &str, change: Change) {
        let visibility = |is_restricted| if is_restricted { "restricted" } else { "public" };
        let put = |access: Value| drop(world.put(id, &json!({ "access": access })).expect(200));
        match change {
            Change::SendEmptyAccess => put(json!({})),
            Change::RestrictRecord(is_restricted) => {
                put(json!({ "record": visibility(is_restricted) }));
                if let Some((_, covers @ Covers::Unstated)) = &mut self.embargo
                    && is_restricted
                    && !self.restricts_record
                {
                    *covers = Covers::Files;
                }
                self.restricts_record = is_restricted;
            }
            Change::RestrictFiles(is_restricted) => {
                put(json!({ "files": visibility(is_restricted) }));
                self.restricts_files = is_restricted;
            }
            Change::SetEmbargo { way, days, covers } => self.set_embargo(world, id, way, days, covers),
            Change::ClearEmbargo(way) => {
                // A section would refuse a `PUT` that leaves what it covers open.
                send_embargo(
                    world,
                    id,
                    if way == Way::Access && self.is_open_under_embargo() { Way::Patch } else { way },
                    &Value::Null,
                );
                self.embargo.take_if(|(_, covers)| way != Way::Section || *covers != Covers::Unstated);
            }
        }
    }

    fn set_embargo(&mut self, world: &World, id: &str, way: Way, days: i64, covers: Covers) {
        let mut sent = json!({ "until": world.clock.date_in(days) });
        match covers {
            Covers::Files => sent["covers"] = "files".into(),
            Covers::Record => sent["covers"] = "record".into(),
            Covers::Unstated => {}
        }
        let covers = match (covers, way) {
            (Covers::Unstated, Way::Section | Way::Form) => Covers::Files,
            (Covers::Unstated, _) => self.embargo.map_or(covers, |(_, stored)| stored),
            (stated, _) => stated,
        };
        match way {
            Way::Access | Way::Patch => sent["active"] = true.into(),
            Way::Section => {
                self.restricts_files = true;
                self.restricts_record |= covers == Covers::Record;
            }
            Way::Form => {}
        }
        send_embargo(world, id, way, &sent);
        self.embargo = Some((world.clock.today() + days, covers));
    }
}

fn send_embargo(world: &World, id: &str, way: Way, embargo: &Value) {
    let in_access = json!({ "access": { "embargo": embargo } });
    let (method, body) = match way {
        Way::Access => ("PUT", envelope(&in_access)),
        Way::Section => ("PUT", envelope(&json!({ "embargo": embargo }))),
        Way::Patch => ("PATCH", json!([{ "op": "add", "path": "/access/embargo", "value": embargo }])),
        Way::Form => return drop(world.press(id, &world.open_form(id), "save", &in_access)),
    };
    world.owner.send_json(method, &format!("/api/records/{id}/draft"), &body).expect(200);
}
