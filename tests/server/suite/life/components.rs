//! Components: every signal in order, records that go together, and vetoes.

use std::cell::{Cell, RefCell};

use model_runtime::prelude::*;
use model_runtime::records::{DraftId, RecordId, RecordRef, Transition};
use model_runtime::service::JsonService;
use model_runtime::{Error, Repository};
use serde_json::json;

#[model(name = "volumes", presets(Records, Drafts), customize = of_volumes)]
pub struct Volume {
    pub title: String,
    pub plates: Vec<String>,
    pub printed_by: Option<String>,
}

#[model(name = "plates", presets(Records, Drafts), customize = of_plates)]
pub struct Plate {
    pub title: String,
    pub volume: Option<String>,
}

fn of_volumes(model: &mut Builder<Volume>) {
    model.add_component("witness", Witness);
    model.add_component("printer", Printer);
}

fn of_plates(model: &mut Builder<Plate>) {
    model.add_component("witness", Witness);
}

// Hooks run on the thread of the call, so tests do not hear each other.
thread_local! {
    static HEARD: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    /// How many signals pass before one is vetoed.
    static VETO_AT: Cell<Option<usize>> = const { Cell::new(None) };
}

fn hear(signal: &str, context: &Context, records: &[Envelope]) -> Result<(), Error> {
    let titles: Vec<_> = records.iter().filter_map(|record| record.section("metadata")["title"].as_str()).collect();
    HEARD.with_borrow_mut(|heard| {
        heard.push(format!("{}.{signal}({})", context.blueprint().name(), titles.join(",")));
        if VETO_AT.get() == Some(heard.len() - 1) { Err(Error::refused("Vetoed.")) } else { Ok(()) }
    })
}

struct Witness;

macro_rules! witness {
    ($($check:ident $before:ident $each:ident $after:ident;)*) => {$(
        fn $check(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
            hear(stringify!($check), context, std::slice::from_ref(record))
        }
        fn $before(&self, context: &Context, records: &[Envelope]) -> Result<(), Error> {
            hear(stringify!($before), context, records)
        }
        fn $each(&self, context: &Context, record: &mut Envelope, _: &[Envelope]) -> Result<(), Error> {
            hear(stringify!($each), context, std::slice::from_ref(record))
        }
        fn $after(&self, context: &Context, records: &[Envelope]) -> Result<(), Error> {
            hear(stringify!($after), context, records)
        }
    )*};
}

impl Component for Witness {
    witness! {
        check_can_publish before_publish before_publish_record after_publish;
        check_can_unpublish before_unpublish before_unpublish_record after_unpublish;
        check_can_edit before_edit before_edit_record after_edit;
    }

    /// A volume names its plates, and a plate its volume.
    fn collect_records(&self, context: &Context, _: Transition, record: &Envelope) -> Result<Vec<RecordRef>, Error> {
        hear("collect_records", context, std::slice::from_ref(record))?;
        let metadata = record.section("metadata");
        let plates = metadata["plates"].as_array().into_iter().flatten().map(|id| ("plates", id));
        let named = plates.chain(metadata.get("volume").map(|id| ("volumes", id)));
        Ok(named.map(|(model, id)| RecordRef::new(model, id.as_str().unwrap())).collect())
    }

    fn before_save(&self, context: &Context, record: &mut Envelope, _: Option<&Envelope>) -> Result<(), Error> {
        hear("before_save", context, std::slice::from_ref(record))
    }

    fn after_save(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        hear("after_save", context, std::slice::from_ref(record))
    }

    fn before_new_version(&self, context: &Context, draft: &mut Envelope, _: &Envelope) -> Result<(), Error> {
        hear("before_new_version", context, std::slice::from_ref(draft))
    }

    fn before_delete(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        hear("before_delete", context, std::slice::from_ref(record))
    }

    fn after_delete(&self, context: &Context, record: &Envelope) -> Result<(), Error> {
        hear("after_delete", context, std::slice::from_ref(record))
    }
}

/// Uses what a hook can see and change.
struct Printer;

impl Component for Printer {
    fn publish_blockers(&self, context: &Context, _: &Envelope) -> Result<Errors, Error> {
        let error = FieldError::new("apprentice", "Apprentices do not print.").at("metadata.printed_by");
        Ok(context.identity().has_role("apprentice").then_some(error).into_iter().collect())
    }

    fn before_publish_record(&self, context: &Context, record: &mut Envelope, _: &[Envelope]) -> Result<(), Error> {
        let metadata = record.section_mut("metadata");
        metadata["printed_by"] =
            if metadata["title"] == "Botched" { 7.into() } else { context.identity().name().into() };
        Ok(())
    }

    fn after_read(&self, context: &Context, records: &mut [Envelope]) -> Result<(), Error> {
        for record in records.iter_mut().filter(|_| context.identity().user_id().is_none()) {
            record.section_mut("metadata")["printed_by"] = "someone".into();
        }
        Ok(())
    }
}

/// The drafts of a volume and of its plate, which name each other.
struct Shelf {
    volumes: JsonService,
    plates: JsonService,
    author: Identity,
    volume: String,
    plate: String,
    repository: Repository,
    _folder: tempfile::TempDir,
}

impl Shelf {
    fn new() -> Self {
        let (folder, repository) = super::open();
        let [volumes, plates] = ["volumes", "plates"].map(|model| repository.json_service(model).unwrap());
        let author = repository.create_user("author", None, &[]).unwrap();
        let plate = plates.create(&author, json!({})).unwrap().id().to_owned();
        let volume = volumes.create(&author, json!({ "metadata": { "title": "V", "plates": [plate] } })).unwrap();
        plates.update(&author, &plate, json!({ "metadata": { "title": "P", "volume": volume.id() } }), None).unwrap();
        Self { volumes, plates, author, volume: volume.id().to_owned(), plate, repository, _folder: folder }
    }

    fn state(&self) -> [Option<Envelope>; 4] {
        let both = |service: &JsonService, id: &str| {
            [
                service.read_draft(&self.author, &DraftId::new(id)).ok(),
                service.read(&self.author, &RecordId::new(id)).ok(),
            ]
        };
        let ([a, b], [c, d]) = (both(&self.volumes, &self.volume), both(&self.plates, &self.plate));
        [a, b, c, d]
    }

    fn publish(&self) -> Result<Envelope, Error> {
        self.volumes.publish(&self.author, &DraftId::new(&self.volume), None)
    }

    /// Vetoes each signal of an action in turn, which must change nothing. Then lets it pass.
    #[track_caller]
    fn expect_signals<T>(&self, signals: &[String], action: impl Fn() -> Result<T, Error>) {
        let before = self.state();
        for (position, signal) in signals.iter().enumerate() {
            HEARD.take();
            VETO_AT.set(Some(position));
            assert!(matches!(action(), Err(Error::Refused(reason)) if reason == "Vetoed."), "{signal}");
            assert_eq!(self.state(), before, "{signal}");
        }
        HEARD.take();
        VETO_AT.set(None);
        action().unwrap();
        assert_eq!(HEARD.take(), signals);
    }
}

#[test]
fn collected_records_hear_every_signal_and_any_veto_changes_nothing() {
    let signals = |verb: &str| {
        let of_each = |signal: String| [format!("volumes.{signal}(V)"), format!("plates.{signal}(P)")];
        let of_all = |signal: String| [format!("volumes.{signal}(V,P)"), format!("plates.{signal}(V,P)")];
        [
            of_each("collect_records".into()),
            of_each(format!("check_can_{verb}")),
            of_all(format!("before_{verb}")),
            of_each(format!("before_{verb}_record")),
            of_all(format!("after_{verb}")),
        ]
        .concat()
    };
    let shelf = Shelf::new();
    let (id, exists) = (RecordId::new(&shelf.volume), || shelf.state().map(|entry| entry.is_some()));
    shelf.expect_signals(&signals("publish"), || shelf.publish());
    assert_eq!(exists(), [false, true, false, true]);
    shelf.expect_signals(&signals("edit"), || shelf.volumes.edit(&shelf.author, &id));
    assert_eq!(exists(), [true; 4]);
    shelf.expect_signals(&signals("unpublish"), || shelf.volumes.unpublish(&shelf.author, &id, None));
    assert_eq!(exists(), [true, false, true, false]);
}

#[test]
fn saving_versioning_and_deleting_have_signals_too() {
    let shelf = Shelf::new();
    let Shelf { volumes, author, volume, .. } = &shelf;
    let signals = |names: [&str; 2]| names.map(|name| format!("volumes.{name}(V)"));
    let (draft, record) = (DraftId::new(volume), RecordId::new(volume));
    shelf.expect_signals(&signals(["before_save", "after_save"]), || volumes.patch(author, volume, &json!([]), None));
    shelf.publish().unwrap();
    shelf.expect_signals(&signals(["before_new_version", "after_save"]), || volumes.new_version(author, &record));
    volumes.edit(author, &record).unwrap();
    shelf.expect_signals(&signals(["before_delete", "after_delete"]), || volumes.discard(author, &draft, None));
    shelf.expect_signals(&signals(["before_delete", "after_delete"]), || volumes.delete(author, &record, None, ""));
}

#[test]
fn a_collected_record_must_exist_be_ready_and_be_the_callers_to_publish() {
    let shelf = Shelf::new();
    let Shelf { volumes, plates, author, volume, .. } = &shelf;
    let publish_with = |plate: &str| {
        volumes.update(author, volume, json!({ "metadata": { "title": "V", "plates": [plate] } }), None).unwrap();
        shelf.publish()
    };
    let unfinished = plates.create(author, json!({})).unwrap();
    let refusal = publish_with(unfinished.id()).unwrap_err().to_string();
    assert!(refusal.contains(unfinished.id()) && refusal.contains("metadata.title"), "{refusal}");
    assert!(matches!(publish_with("absent"), Err(Error::Refused(reason)) if reason.contains("plates/absent")));
    let other = shelf.repository.create_user("other", None, &[]).unwrap();
    let theirs = plates.create(&other, json!({ "metadata": { "title": "T" } })).unwrap();
    assert!(matches!(publish_with(theirs.id()), Err(Error::Forbidden)));

    // One that is published already is left as it is.
    let theirs = plates.publish(&other, &DraftId::new(theirs.id()), None).unwrap();
    publish_with(theirs.id()).unwrap();
    assert_eq!(plates.read(&other, &RecordId::new(theirs.id())).unwrap().revision(), theirs.revision());
}

#[test]
fn hooks_see_who_asks_and_what_they_change_is_validated() {
    let shelf = Shelf::new();
    let printed_by = |who| {
        let record = shelf.volumes.read(who, &RecordId::new(&shelf.volume)).unwrap();
        record.metadata_as::<Volume>().unwrap().printed_by.unwrap()
    };
    shelf.publish().unwrap();
    assert_eq!([printed_by(&Identity::anonymous()), printed_by(&shelf.author)], ["someone", "author"]);

    let apprentice = shelf.repository.create_user("apprentice", None, &["apprentice"]).unwrap();
    for (who, title, code) in [(&apprentice, "Fine", "apprentice"), (&shelf.author, "Botched", "type")] {
        let draft = shelf.volumes.create(who, json!({ "metadata": { "title": title } })).unwrap();
        let Err(Error::Invalid(errors)) = shelf.volumes.publish(who, &DraftId::new(draft.id()), None) else { panic!() };
        assert_eq!((errors[0].field(), errors[0].code()), ("metadata.printed_by", code));
    }
}
