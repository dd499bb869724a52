//! What holds for all three stores, and what is special to the two local ones.

use model_runtime::prelude::*;
use model_runtime::records::{Access, Visibility};
use model_runtime::stores::{DatabaseStore, FolderStore, Store, StoreError, WritableStore};
use model_runtime::{Repository, Settings};
use tempfile::TempDir;

use super::{Project, Sample, commit, sample, titles};

type Open<'a> = &'a dyn Fn() -> Box<dyn WritableStore<Sample>>;

/// Runs `test` with a way to open each kind of store, as often as it likes.
fn for_each_store(test: impl Fn(Open)) {
    let (folder, project) = (TempDir::new().unwrap(), Project::with(&[]));
    let repository = Repository::open(Settings::in_folder(folder.path().join("data"))).unwrap();
    test(&|| Box::new(FolderStore::new(folder.path().join("store")).unwrap()));
    test(&|| Box::new(DatabaseStore::new(&repository).unwrap()));
    test(&|| Box::new(project.store()));
}

#[test]
fn what_is_pushed_is_read_back() {
    for_each_store(|open| {
        let mut closed = sample("ab..cd", "Firn \"Ærø\"\n\u{1F9CA}");
        let mut access = Access::default();
        access.record = Visibility::Restricted;
        closed.set_access(&access);
        let records = [sample("123abc", "Soil"), sample("a", "Ice"), closed];
        assert_eq!(open().push(&records, &commit()).unwrap().created, ["123abc", "a", "ab..cd"]);

        let mut store = open();
        assert_eq!(store.summaries(), []);
        assert_eq!(store.populate().unwrap().records, 3);
        for (ours, theirs) in records.iter().zip(store.records().unwrap()) {
            assert_eq!((ours.id(), &ours.metadata, ours.created()), (theirs.id(), &theirs.metadata, theirs.created()));
            assert_eq!(ours.access(), theirs.access());
        }
        assert_eq!(store.summaries()[1].title.as_deref(), Some("Ice"));
        assert!(matches!(store.get("b"), Err(StoreError::NotFound(id)) if id == "b"));
    });
}

#[test]
fn only_changes_are_written() {
    for_each_store(|open| {
        let mut store = open();
        store.push(&[sample("one1", "Soil"), sample("two2", "Ice")], &commit()).unwrap();
        let before = store.summaries();
        let records = [sample("one1", "Soil"), sample("two2", "Firn"), sample("two2", "Firn"), sample("new3", "Snow")];
        let pushed = store.push(&records, &commit()).unwrap();
        assert_eq!([pushed.unchanged, pushed.updated, pushed.created], [["one1"], ["two2"], ["new3"]]);

        let mut other = open();
        other.populate().unwrap();
        assert_eq!(titles(&*other), ["Snow", "Soil", "Firn"]);
        assert_eq!(other.summaries(), store.summaries());
        assert_eq!(other.summaries()[1], before[0]);
    });
}

#[test]
fn a_concurrent_edit_is_a_conflict_and_nothing_is_written() {
    for_each_store(|open| {
        let (mut ours, mut theirs) = (open(), open());
        ours.push(&[sample("one1", "Soil")], &commit()).unwrap();
        theirs.push(&[sample("one1", "Theirs"), sample("two2", "Theirs")], &commit()).unwrap();
        // A push of another record must not make us think that we have seen their edit.
        ours.push(&[sample("own3", "Ours")], &commit()).unwrap();
        for id in ["one1", "two2"] {
            let error = ours.push(&[sample("own4", "Ours"), sample(id, "Ours")], &commit()).unwrap_err();
            assert!(matches!(error, StoreError::Conflict(_)), "{error}");
        }
        ours.populate().unwrap();
        assert_eq!(titles(&*ours), ["Theirs", "Ours", "Theirs"]);
        assert_eq!(ours.push(&[sample("one1", "Merged")], &commit()).unwrap().updated, ["one1"]);
    });
}

#[test]
fn one_bad_record_stops_a_push() {
    for_each_store(|open| {
        let mut store = open();
        for (bad, field) in [
            (sample("bad1", ""), "metadata.title"),
            (sample("../up", "Up"), "id"),
            (sample("", "No"), "id"),
            (sample("good", "Twice"), "id"),
        ] {
            let error = store.push(&[sample("good", "Soil"), bad], &commit()).unwrap_err();
            assert!(matches!(&error, StoreError::Invalid { errors, .. } if errors[0].field() == field), "{error}");
        }
        assert_eq!(store.populate().unwrap().records, 0);
    });
}

#[test]
fn files_that_are_not_records_are_reported_and_stop_no_other() {
    let project = Project::with(&[("good", "Soil"), ("rule", "")]);
    let newer = r#"{"$schema": "local://stores/v2/stored_samples.json", "metadata": {"title": "Ice"}}"#;
    for (path, text) in [
        ("records/cu/t1/cut1.json", r#"{"metadata": {"#),
        ("records/li/st/list.json", "[]"),
        ("records/lost.json", "{}"),
        ("records/na/me/name.json", r#"{"id": "other", "metadata": {"title": "Ice"}}"#),
        ("records/ne/xt/next.json", newer),
        ("records/README.md", "Not JSON, and no fault."),
    ] {
        project.git.write(path, text);
    }
    project.git.commit();
    let clone = FolderStore::<Sample>::new(project.git.path()).unwrap().populate().unwrap();
    let mut store = project.store();
    let found = store.populate().unwrap();
    assert_eq!(found, clone);
    let lines: Vec<_> = found.unreadable.iter().map(|(path, errors)| format!("{path}: {errors}")).collect();
    let causes =
        ["line 1", "type", "belongs at records/lo/st/lost.json", "name of the file", "version", "metadata.title"];
    assert_eq!(lines.len(), causes.len(), "{lines:#?}");
    assert!(lines.iter().zip(causes).all(|(line, cause)| line.contains(cause)), "{lines:#?}");
    assert_eq!(titles(&store), ["Soil"]);
    assert!(matches!(store.get("rule"), Err(StoreError::Invalid { .. })));
    assert_eq!(store.push(&[sample("rule", "Mended")], &commit()).unwrap().updated, ["rule"]);
}

#[test]
fn the_database_keeps_open_drafts_and_deletions() {
    let folder = TempDir::new().unwrap();
    let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
    let (service, system) = (repository.service::<Sample>().unwrap(), Identity::system());
    let mut store = DatabaseStore::<Sample>::new(&repository).unwrap();
    let records = [sample("open", "Soil"), sample("gone", "Ice")];
    store.push(&records, &commit()).unwrap();
    service.edit(&system, &records[0].record_id()).unwrap();
    service.delete(&system, &records[1].record_id(), None, "Withdrawn").unwrap();
    store.populate().unwrap();
    for (id, cause) in [("open", "open draft"), ("gone", "deleted")] {
        let error = store.push(&[sample(id, "Changed")], &commit()).unwrap_err();
        assert!(matches!(&error, StoreError::Conflict(text) if text.contains(cause)), "{error}");
    }
}

#[model(name = "stored_with_a_slip", presets(Records, StoreLayout(companions = &["marc"])))]
pub struct Slip {}

#[test]
fn an_unknown_companion_is_named() {
    let error = FolderStore::<Slip>::new("unused").unwrap_err().to_string();
    assert!(error.contains("no export `marc`"), "{error}");
}
