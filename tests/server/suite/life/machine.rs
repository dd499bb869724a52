//! Random actions by several users, against a model simple enough to trust.

use std::cell::RefCell;
use std::collections::BTreeSet;

use model_runtime::Error;
use model_runtime::prelude::*;
use model_runtime::records::{DraftId, RecordId};
use model_runtime::service::JsonService;
use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use proptest::{bool::weighted, collection::vec, sample::select};
use serde_json::json;

use super::models::VETOED;

const ADMIN: usize = 2;
const ANONYMOUS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verb {
    Create,
    Update,
    Publish,
    Edit,
    Discard,
    Unpublish,
    NewVersion,
    Delete,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Refusal {
    NotFound,
    Gone,
    Forbidden,
    Stale,
    Invalid,
    Vetoed,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::NotFound(_) => Self::NotFound,
            Error::Gone(_) => Self::Gone,
            Error::Forbidden => Self::Forbidden,
            Error::Stale(_) => Self::Stale,
            Error::Invalid(_) => Self::Invalid,
            Error::Refused(_) => Self::Vetoed,
            other => panic!("{other}"),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
struct Content {
    title: Option<&'static str>,
    is_restricted: bool,
}

#[derive(Debug, Clone)]
struct Step {
    verb: Verb,
    /// Who acts; the record's owner if `None`.
    user: Option<usize>,
    target: u8,
    content: Content,
    /// Whether the user sends the revision before the current one.
    is_late: bool,
}

#[derive(Debug, Clone, Default)]
struct Entry {
    id: String,
    family: usize,
    owner: usize,
    /// The highest that the id has had.
    revision: u64,
    draft: Option<(Content, u64)>,
    record: Option<(Content, u64)>,
    /// The record is a tombstone.
    is_deleted: bool,
}

impl Entry {
    fn is_managed_by(&self, user: usize) -> bool {
        user == self.owner || user == ADMIN
    }

    fn draft_for(&self, user: usize) -> Result<(Content, u64), Refusal> {
        let draft = self.draft.clone().ok_or(Refusal::NotFound)?;
        require(self.is_managed_by(user), Refusal::Forbidden).map(|()| draft)
    }

    fn record_for(&self, user: usize) -> Result<(Content, u64), Refusal> {
        let record = self.record.clone().ok_or(Refusal::NotFound)?;
        match (self.is_deleted, !record.0.is_restricted || self.is_managed_by(user)) {
            (false, true) => Ok(record),
            (false, false) => Err(Refusal::Forbidden),
            (true, true) => Err(Refusal::Gone),
            (true, false) => Err(Refusal::NotFound),
        }
    }

    fn is_published(&self) -> bool {
        self.record.is_some() && !self.is_deleted
    }

    fn next(&mut self, content: Content) -> (Content, u64) {
        self.revision += 1;
        (content, self.revision)
    }
}

fn require(holds: bool, otherwise: Refusal) -> Result<(), Refusal> {
    holds.then_some(()).ok_or(otherwise)
}

/// The reference: entries in the order that they were made, and so each family's in version order.
#[derive(Default)]
struct Reference(Vec<Entry>);

impl Reference {
    fn add(&mut self, family: usize, owner: usize, content: Content) -> usize {
        self.0.push(Entry { family, owner, revision: 1, draft: Some((content, 1)), ..Entry::default() });
        self.0.len() - 1
    }

    fn latest(&self, family: usize) -> Option<usize> {
        self.0.iter().rposition(|entry| entry.family == family && entry.is_published())
    }

    /// Returns the entry that the action is answered with.
    fn act(&mut self, step: &Step, user: usize, at: usize) -> Result<usize, Refusal> {
        match step.verb {
            Verb::Create if user == ANONYMOUS => Err(Refusal::Forbidden),
            Verb::Create => Ok(self.add(self.0.len(), user, step.content.clone())),
            Verb::NewVersion => self.new_version(user, at),
            Verb::Update | Verb::Publish | Verb::Discard => act_on_draft(&mut self.0[at], step, user).map(|()| at),
            Verb::Edit | Verb::Unpublish | Verb::Delete => act_on_record(&mut self.0[at], step, user).map(|()| at),
        }
    }

    fn new_version(&mut self, user: usize, at: usize) -> Result<usize, Refusal> {
        let entry = self.0[at].clone();
        match entry.record_for(user) {
            Err(Refusal::NotFound) => entry.draft_for(user).map_err(|_| Refusal::NotFound)?,
            other => other?,
        };
        let latest = self.latest(entry.family).ok_or(Refusal::NotFound)?;
        require(entry.is_managed_by(user), Refusal::Forbidden)?;
        let is_pending =
            |other: &Entry| other.family == entry.family && other.draft.is_some() && other.record.is_none();
        let pending = self.0.iter().rposition(is_pending).filter(|pending| *pending > latest);
        let (content, _) = self.0[latest].record_for(user)?;
        Ok(pending.unwrap_or_else(|| self.add(entry.family, entry.owner, content)))
    }
}

fn act_on_draft(entry: &mut Entry, step: &Step, user: usize) -> Result<(), Refusal> {
    let (content, _) = entry.draft_for(user)?;
    require(!step.is_late, Refusal::Stale)?;
    if step.verb == Verb::Publish {
        require(content.title.is_some(), Refusal::Invalid)?;
        require(!entry.is_deleted || user == ADMIN, Refusal::Forbidden)?;
        require(content.title != Some(VETOED), Refusal::Vetoed)?;
        (entry.record, entry.is_deleted) = (Some(entry.next(content)), false);
    }
    entry.draft = (step.verb == Verb::Update).then(|| entry.next(step.content.clone()));
    Ok(())
}

fn act_on_record(entry: &mut Entry, step: &Step, user: usize) -> Result<(), Refusal> {
    let (content, _) = entry.record_for(user)?;
    if step.verb == Verb::Edit {
        require(entry.is_managed_by(user), Refusal::Forbidden)?;
        entry.draft = entry.draft.clone().or_else(|| Some(entry.next(content)));
        return Ok(());
    }
    require(user == ADMIN, Refusal::Forbidden)?;
    require(!step.is_late, Refusal::Stale)?;
    if step.verb == Verb::Delete {
        (entry.record, entry.is_deleted) = (Some(entry.next(content)), true);
    } else {
        let kept = entry.draft.take().map_or(content, |(open, _)| open);
        (entry.record, entry.draft) = (None, Some(entry.next(kept)));
    }
    Ok(())
}

fn act(service: &JsonService, step: &Step, who: &Identity, entry: &Entry) -> Result<String, Error> {
    let (draft, record) = (DraftId::new(&entry.id), RecordId::new(&entry.id));
    let revision =
        |state: &Option<(Content, u64)>| state.as_ref().map(|(_, current)| current - u64::from(step.is_late));
    let access = if step.content.is_restricted { "restricted" } else { "public" };
    let sent = json!({ "metadata": { "title": step.content.title }, "access": { "record": access } });
    let answer = match step.verb {
        Verb::Create => service.create(who, sent),
        Verb::Update => service.update(who, &entry.id, sent, revision(&entry.draft)),
        Verb::Publish => service.publish(who, &draft, revision(&entry.draft)),
        Verb::Edit => service.edit(who, &record),
        Verb::Unpublish => service.unpublish(who, &record, revision(&entry.record)),
        Verb::NewVersion => service.new_version(who, &record),
        Verb::Discard => return service.discard(who, &draft, revision(&entry.draft)).map(|()| entry.id.clone()),
        Verb::Delete => return service.delete(who, &record, revision(&entry.record), "").map(|()| entry.id.clone()),
    };
    answer.map(|envelope| envelope.id().to_owned())
}

/// Asserts that each user sees of an entry exactly what the reference shows them.
fn compare(service: &JsonService, users: &[Identity], reference: &Reference, at: usize) {
    let entry = &reference.0[at];
    let ours = |read: Result<Envelope, Error>| {
        let seen = read.map_err(Refusal::from)?;
        Ok((
            seen.section("metadata")["title"].clone(),
            seen.section("access")["record"] == "restricted",
            seen.revision(),
        ))
    };
    let theirs = |(content, revision): (Content, u64)| (json!(content.title), content.is_restricted, revision);
    for (user, who) in users.iter().enumerate() {
        assert_eq!(ours(service.read_draft(who, &DraftId::new(&entry.id))), entry.draft_for(user).map(theirs));
        let record = service.read(who, &RecordId::new(&entry.id));
        assert!(record.iter().all(|record| record.is_latest() == (reference.latest(entry.family) == Some(at))));
        assert_eq!(ours(record), entry.record_for(user).map(theirs));
    }
}

fn run(steps: &[Step], outcomes: &mut BTreeSet<(Verb, Option<Refusal>)>) {
    let (_folder, repository) = super::open();
    let (service, mut reference) = (repository.json_service("papers").unwrap(), Reference::default());
    let user = |name, roles: &[&str]| repository.create_user(name, None, roles).unwrap();
    let users = [user("one", &[]), user("two", &[]), user("admin", &["admin"]), Identity::anonymous()];
    for step in steps {
        // Among the newest few, so that one record sees many actions.
        let at = reference.0.len().saturating_sub(1 + usize::from(step.target % 4));
        let entry = reference.0.get(at).cloned().unwrap_or_default();
        let step = &Step { verb: if reference.0.is_empty() { Verb::Create } else { step.verb }, ..step.clone() };
        let user = step.user.unwrap_or(entry.owner);
        let answer = act(&service, step, &users[user], &entry).map_err(Refusal::from);
        let expected = reference.act(step, user, at).map(|answered| {
            let id = &mut reference.0[answered].id;
            if id.is_empty() {
                *id = answer.clone().unwrap_or_default();
            }
            id.clone()
        });
        assert_eq!(answer, expected, "{step:?} by {user} on {entry:?}");
        outcomes.insert((step.verb, answer.err()));
        (at..reference.0.len()).for_each(|at| compare(&service, &users, &reference, at));
    }
    (0..reference.0.len()).for_each(|at| compare(&service, &users, &reference, at));
    for (user, who) in users.iter().enumerate() {
        let mut listed = BTreeSet::new();
        let note = |record: Envelope| {
            assert!(listed.insert(record.id().to_owned()));
            Ok(())
        };
        service.for_each(who, note).unwrap();
        let readable = reference.0.iter().filter(|entry| entry.record_for(user).is_ok());
        assert_eq!(listed, readable.map(|entry| entry.id.clone()).collect());
    }
}

#[test]
fn the_service_agrees_with_the_reference() {
    use Verb::{Create, Delete, Discard, Edit, NewVersion, Publish, Unpublish, Update};
    let verbs =
        vec![Create, Update, Update, Publish, Publish, Publish, Edit, Edit, Discard, Unpublish, NewVersion, Delete];
    let users = vec![None, None, None, Some(0), Some(1), Some(ADMIN), Some(ADMIN), Some(ADMIN), Some(ANONYMOUS)];
    let titles = vec![None, Some(VETOED), Some("a"), Some("b"), Some("c"), Some("d"), Some("e")];
    let step = (select(verbs), select(users), any::<u8>(), select(titles), weighted(0.3), weighted(0.15)).prop_map(
        |(verb, user, target, title, is_restricted, is_late)| Step {
            verb,
            user,
            target,
            content: Content { title, is_restricted },
            is_late,
        },
    );
    let config = Config {
        cases: 12,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let outcomes = RefCell::default();
    let agrees = |steps: Vec<Step>| {
        run(&steps, &mut outcomes.borrow_mut());
        Ok(())
    };
    TestRunner::new(config).run(&vec(step, 0..300), agrees).unwrap();

    // The walk must have been everywhere that matters.
    let outcomes = outcomes.into_inner();
    for verb in [Create, Update, Publish, Edit, Discard, Unpublish, NewVersion, Delete] {
        assert!(outcomes.contains(&(verb, None)) && outcomes.contains(&(verb, Some(Refusal::Forbidden))), "{verb:?}");
    }
    for refusal in [Refusal::Stale, Refusal::Invalid, Refusal::Vetoed] {
        assert!(outcomes.contains(&(Publish, Some(refusal))), "{refusal:?}");
    }
}
