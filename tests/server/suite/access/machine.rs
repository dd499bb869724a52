//! Seeded sequences of actions over HTTP. After each step, an anonymous reader must get exactly what the last
//! published choice allows.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, any, prop_oneof};
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;
use server_tests::Client;

use super::choice::{Change, Choice, Covers, Way};
use super::{Public, World};
use crate::communities::choice;

#[derive(Debug, Clone, Copy)]
enum Step {
    Choose(Change),
    Upload,
    Publish,
    Edit,
    Discard,
    Unpublish,
    NewVersion,
    Delete,
    Restore,
    Erase,
    Submit,
    /// The curator accepts the request as they last read it, and then reads it again.
    Accept,
    Wait(i64),
}

#[derive(Debug, Default)]
struct Version {
    id: String,
    draft: Option<Choice>,
    published: Option<Choice>,
    deleted: Option<Choice>,
    /// What was published last, even if it has been withdrawn since.
    last_published: Option<Choice>,
}

struct Review {
    path: String,
    /// The revision that the curator has read, and the draft as it was then.
    read: (String, Choice),
}

/// One record with its versions, and what is expected of them.
struct Machine<'a> {
    world: &'a World,
    curator: &'a Client,
    versions: Vec<Version>,
    review: Option<Review>,
    uploads: usize,
}

impl Machine<'_> {
    /// Takes a step on one version. Returns whether the server took it.
    fn take(&mut self, step: Step, position: usize) -> bool {
        let (world, id) = (self.world, self.versions[position].id.clone());
        let post = |client: &Client, rest: &str| client.post(&format!("/api/records/{id}/{rest}"), &json!({}));
        let version = &mut self.versions[position];
        match step {
            Step::Publish => return self.publish(position),
            Step::Submit => return self.submit(position),
            Step::Accept => return self.accept(),
            Step::NewVersion => return self.new_version(&id),
            Step::Erase => return post(&world.admin, "erase").status == 200 && self.note_erased(position),
            Step::Edit if post(&world.owner, "draft").status == 201 => {
                version.draft = version.draft.take().or(version.published.clone());
            }
            Step::Discard if world.owner.delete(&format!("/api/records/{id}/draft")).status == 204 => {
                version.draft = None;
            }
            Step::Unpublish if post(&world.admin, "actions/unpublish").status == 200 => {
                version.draft = version.draft.take().or(version.published.take());
                version.published = None;
            }
            Step::Delete if world.admin.delete(&format!("/api/records/{id}")).status == 204 => {
                version.deleted = version.published.take();
            }
            Step::Restore if post(&world.admin, "restore").status == 200 => {
                version.published = Some(version.deleted.take().expect("only what is not erased comes back"));
            }
            Step::Edit | Step::Discard | Step::Unpublish | Step::Delete | Step::Restore => return false,
            Step::Wait(days) => self.wait(days),
            Step::Upload => {
                self.uploads += 1;
                let key = format!("{}.txt", self.uploads);
                return world.upload(&id, &key).status == 200 && version.draft.as_mut().unwrap().files.insert(key);
            }
            Step::Choose(change) => return version.draft.as_mut().map(|it| it.change(world, &id, change)).is_some(),
        }
        true
    }

    fn publish(&mut self, position: usize) -> bool {
        let (version, today) = (&self.versions[position], self.world.clock.today());
        let Some(draft) = &version.draft else { return false };
        let holds = |choice: &Option<Choice>, file| choice.as_ref().is_some_and(|it| it.files.contains(file));
        let is_removed = |file| {
            self.versions.iter().any(|it| holds(&it.deleted, file))
                && !self.versions.iter().any(|it| holds(&it.published, file))
        };
        let is_blocked = draft.is_contradictory(today) || draft.files.iter().any(is_removed);
        let is_allowed = !is_blocked && version.deleted.is_none() && self.review.is_none();
        let reply = self.world.publish(&version.id);
        assert_eq!(reply.status == 202, is_allowed, "{draft:?} on day {today}: {}", reply.text());
        if is_allowed {
            self.note_published(position);
        }
        is_allowed
    }

    fn note_published(&mut self, position: usize) {
        let (version, today) = (&mut self.versions[position], self.world.clock.today());
        let record = version.draft.take().unwrap();
        version.published = Some(record.clone());
        let Some(previous) = version.last_published.replace(record.clone()) else { return };
        let Some(pending) = self.pending(position) else { return };
        let [before, after, own] = [&previous, &record, pending].map(|choice| choice.opening_days(today));
        if (0..2).any(|part| after[part] > before[part].max(own[part])) {
            *pending = Choice {
                restricts_record: record.restricts_record || own[0] > after[0],
                restricts_files: record.restricts_files || own[1] > after[1],
                embargo: record.embargo.filter(|_| own[0] <= after[0] && own[1] <= after[1]),
                files: pending.files.clone(),
            };
        }
    }

    /// The draft of a later version that has never been published.
    fn pending(&mut self, position: usize) -> Option<&mut Choice> {
        self.versions[position + 1..]
            .iter_mut()
            .rev()
            .filter(|it| it.last_published.is_none())
            .find_map(|it| it.draft.as_mut())
    }

    fn submit(&mut self, position: usize) -> bool {
        let (owner, version) = (&self.world.owner, &self.versions[position]);
        let draft = format!("/api/records/{}/draft", version.id);
        if self.versions.len() > 1 || owner.put(&format!("{draft}/review"), &choice("soil")).status != 200 {
            return false;
        }
        let reply = owner.post(&format!("{draft}/actions/submit-review"), &json!({}));
        if reply.status != 202 {
            owner.delete(&format!("{draft}/review")).expect(204);
            return false;
        }
        let request = reply.expect(202);
        let read = (request["revision_id"].to_string(), version.draft.clone().unwrap());
        self.review = Some(Review { path: crate::communities::path(&request, ""), read });
        true
    }

    fn accept(&mut self) -> bool {
        let (Some(review), version) = (&mut self.review, &mut self.versions[0]) else { return false };
        let revision = self.curator.get(&review.path).expect(200)["revision_id"].to_string();
        let is_allowed = revision == review.read.0 && !review.read.1.is_contradictory(self.world.clock.today());
        let reply =
            self.curator.with("If-Match", &review.read.0).post(&format!("{}/actions/accept", review.path), &json!({}));
        assert_eq!(reply.status == 200, is_allowed, "{}", reply.text());
        if !is_allowed {
            review.read = (revision, version.draft.clone().unwrap());
            return false;
        }
        assert_eq!(version.draft.as_ref(), Some(&review.read.1), "the curator has not read this");
        self.review = None;
        self.note_published(0);
        true
    }

    fn new_version(&mut self, id: &str) -> bool {
        let reply = self.world.owner.post(&format!("/api/records/{id}/versions"), &json!({}));
        if reply.status != 201 {
            return false;
        }
        let id = reply.expect(201)["id"].as_str().unwrap().to_owned();
        if self.versions.iter().all(|known| known.id != id) {
            self.world.owner.post(&format!("/api/records/{id}/draft/actions/files-import"), &json!({})).expect(201);
            let draft = self.versions.iter().rev().find_map(|version| version.published.clone());
            self.versions.push(Version { id, draft, ..Version::default() });
        }
        true
    }

    fn note_erased(&mut self, position: usize) -> bool {
        let version = &mut self.versions[position];
        let (mut gone, _) = (version.deleted.take().unwrap_or_default().files, version.draft.take());
        gone.retain(|file| !self.versions.iter().flat_map(|it| &it.published).any(|it| it.files.contains(file)));
        if let Some(draft) = self.pending(position) {
            draft.files.retain(|file| !gone.contains(file));
        }
        true
    }

    fn wait(&mut self, days: i64) {
        let today = self.world.clock.today();
        self.world.clock.advance(days);
        let choices = self
            .versions
            .iter_mut()
            .flat_map(|it| [&mut it.draft, &mut it.published, &mut it.deleted, &mut it.last_published])
            .flatten();
        for choice in choices.chain(self.review.as_mut().map(|review| &mut review.read.1)) {
            choice.let_days_pass(today, today + days);
        }
    }

    /// Compares what an anonymous reader gets of each version with its published choice.
    fn check(&self) -> Vec<Public> {
        let check = |Version { id, published, .. }: &Version| {
            let expected = match published {
                Some(Choice { restricts_record: false, restricts_files: false, .. }) => Public::Everything,
                Some(Choice { restricts_record: false, .. }) => Public::Metadata,
                _ => Public::Nothing,
            };
            assert_eq!(self.world.public(id), expected, "{published:?} on day {}", self.world.clock.today());
            if let Some(published) = published.as_ref().filter(|_| expected == Public::Everything) {
                let listed = self.world.anonymous.get(&format!("/api/records/{id}/files")).expect(200);
                let keys =
                    listed["entries"].as_array().unwrap().iter().map(|it| it["key"].as_str().unwrap().to_owned());
                assert_eq!(keys.collect::<BTreeSet<_>>(), published.files);
            }
            expected
        };
        self.versions.iter().map(check).collect()
    }
}

fn step() -> impl Strategy<Value = Step> {
    let way = || select(&[Way::Access, Way::Section, Way::Section, Way::Patch, Way::Form][..]);
    let covers = select(&[Covers::Files, Covers::Record, Covers::Unstated][..]);
    let embargo = (way(), select(&[-4000, 1, 2, 3, 5][..]), covers);
    let change = prop_oneof![
        3 => any::<bool>().prop_map(Change::RestrictRecord),
        3 => any::<bool>().prop_map(Change::RestrictFiles),
        5 => embargo.prop_map(|(way, days, covers)| Change::SetEmbargo { way, days, covers }),
        3 => way().prop_map(Change::ClearEmbargo),
        1 => Just(Change::SendEmptyAccess),
    ];
    prop_oneof![
        15 => change.prop_map(Step::Choose),
        3 => (1..4_i64).prop_map(Step::Wait),
        7 => Just(Step::Publish),
        5 => Just(Step::Edit),
        6 => select(&[Step::NewVersion, Step::Submit, Step::Accept, Step::Accept, Step::Upload][..]),
        4 => select(&[Step::Discard, Step::Unpublish, Step::Delete, Step::Restore, Step::Erase][..]),
    ]
}

#[test]
fn an_anonymous_reader_gets_what_the_last_published_choice_allows() {
    let world = World::new();
    let curator = world.server.client(&world.site.token("curator", &[]));
    curator.post("/api/communities", &json!({ "slug": "soil", "metadata": { "title": "Soil" } })).expect(201);
    let reached = RefCell::new(BTreeMap::<String, usize>::new());
    let reach = |what: String| *reached.borrow_mut().entry(what).or_default() += 1;

    let config = Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(16),
        max_shrink_iters: 60,
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&vec((step(), 0..4_usize), 30..60), |steps| {
        let draft = Some(Choice { files: ["data.txt".to_owned()].into(), ..Choice::default() });
        let versions = vec![Version { id: world.draft(&json!({})), draft, ..Version::default() }];
        let mut machine = Machine { world: &world, curator: &curator, versions, review: None, uploads: 0 };
        let mut public = machine.check();
        for (step, age) in steps {
            // Mostly the newest version, and sometimes the one before it.
            let position = (machine.versions.len() - 1).saturating_sub(age / 3);
            let name = format!("{step:?}").trim_start_matches("Choose(").split([' ', '(']).next().unwrap().to_owned();
            if machine.take(step, position) {
                reach(name.clone());
            }
            if std::mem::replace(&mut public, machine.check()) != public {
                reach(format!("{name} changes what is public"));
            }
        }
        Ok(())
    });
    outcome.unwrap();

    let reached = reached.into_inner();
    let changes = ["Publish", "Accept", "Wait", "Unpublish", "Delete", "Restore"]
        .map(|it| format!("{it} changes what is public"));
    for what in
        changes.iter().map(String::as_str).chain(["SetEmbargo", "ClearEmbargo", "NewVersion", "Upload", "Erase"])
    {
        assert!(reached.contains_key(what), "no sequence reached `{what}`: {reached:#?}");
    }
}
