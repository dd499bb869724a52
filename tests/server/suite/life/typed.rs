//! The service from Rust, with typed records.

use std::io::{self, Read};

use model_runtime::Error;
use model_runtime::prelude::*;

use super::models::{Paper, PaperDraft, Specimen};
use super::open;

#[test]
fn a_record_goes_through_its_whole_life() {
    let (_folder, repository) = open();
    let (papers, anyone) = (repository.service::<Paper>().unwrap(), Identity::anonymous());
    let author = repository.create_user("author", None, &[]).unwrap();
    let mut draft = papers.create_draft(&author, &PaperDraft::default()).unwrap();
    assert!(
        matches!(papers.publish(&author, &draft.draft_id(), None), Err(Error::Invalid(errors)) if errors == *draft.errors())
    );

    draft.metadata.title = Some("Soil".into());
    papers.update_draft(&author, &draft).unwrap();
    assert!(matches!(papers.update_draft(&author, &draft), Err(Error::Stale(current)) if current.revision() == 2));
    assert_eq!(papers.files().upload(&author, &draft.draft_id(), "a.csv", &b"a,b"[..]).unwrap().size(), Some(3));
    let first = papers.publish(&author, &draft.draft_id(), None).unwrap();
    assert!(matches!(papers.update(&author, &first), Err(Error::Refused(_))));

    let next = papers.new_version(&author, &first.record_id()).unwrap().draft_id();
    papers.files().reuse_previous(&author, &next).unwrap();
    let second = papers.publish(&author, &next, None).unwrap().record_id();
    let mut bytes = Vec::new();
    papers.files().download(&anyone, &second, "a.csv", &mut bytes).unwrap();
    assert_eq!(bytes, b"a,b");
    assert_eq!(papers.read_latest(&anyone, &first.record_id()).unwrap().record_id(), second);

    papers.unpublish(&Identity::system(), &second, None).unwrap();
    assert_eq!(papers.read_latest(&anyone, &first.record_id()).unwrap().record_id(), first.record_id());
    papers.delete(&Identity::system(), &first.record_id(), None, "Withdrawn.").unwrap();
    assert!(matches!(papers.read(&anyone, &first.record_id()), Err(Error::Gone(left)) if left.note() == "Withdrawn."));
}

#[test]
fn an_upload_whose_source_fails_leaves_no_trace() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the tape tore"))
        }
    }
    let (folder, repository) = open();
    let (papers, system) = (repository.service::<Paper>().unwrap(), Identity::system());
    let id = papers.create_draft(&system, &PaperDraft::default()).unwrap().draft_id();
    let error = papers.files().upload(&system, &id, "a", b"half".chain(Broken)).unwrap_err();
    assert_eq!(error.to_string(), "The upload broke off: the tape tore.");
    assert_eq!(papers.read_draft(&system, &id).unwrap().files(), []);
    assert_eq!(server_tests::files_in(&folder.path().join("files")).len(), 0);
}

#[test]
fn rust_reads_write_only_fields_and_leaves_read_only_ones_to_components() {
    let (_folder, repository) = open();
    let (specimens, system) = (repository.service::<Specimen>().unwrap(), Identity::system());
    let fern = Specimen { name: "Fern".into(), shelf: Some("Z9".into()), donor: Some("D-17".into()) };
    let mut record = specimens.create(&system, &fern).unwrap();
    assert_eq!(record.metadata, Specimen { shelf: Some("A1".into()), ..fern.clone() });

    (record.metadata.name, record.metadata.shelf) = ("Moss".into(), None);
    let changed = specimens.update(&system, &record).unwrap();
    assert_eq!(changed.metadata, Specimen { name: "Moss".into(), shelf: Some("A1".into()), ..fern });
    let history = specimens.history(&system, &record.record_id()).unwrap();
    assert_eq!(history.iter().map(|revision| &revision.metadata.name).collect::<Vec<_>>(), ["Moss", "Fern"]);

    let mut record = changed;
    record.metadata.donor = None;
    assert_eq!(specimens.update(&system, &record).unwrap().metadata, record.metadata);
}
