//! Reviews under policies other than the default.

use model_runtime::prelude::*;
use model_runtime::{Error, Repository, Settings};

model_runtime::plugin!(repository);

#[model(name = "refereed", presets(Records, Drafts, Review(required)))]
struct Refereed {
    title: String,
}

#[test]
fn a_model_can_require_the_review() {
    let folder = tempfile::tempdir().unwrap();
    let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
    let (papers, author) =
        (repository.service::<Refereed>().unwrap(), repository.create_user("ada", None, &[]).unwrap());
    let draft = papers.create_draft(&author, &RefereedDraft { title: Some("Peat".into()) }).unwrap();
    let refusal = papers.publish(&author, &draft.draft_id(), None).unwrap_err();
    assert!(matches!(&refusal, Error::Refused(reason) if reason.contains("needs a review")), "{refusal}");

    let record = papers.publish(&Identity::system(), &draft.draft_id(), None).unwrap();
    let edit = papers.edit(&author, &record.record_id()).unwrap();
    papers.publish(&author, &edit.draft_id(), None).unwrap();
}
