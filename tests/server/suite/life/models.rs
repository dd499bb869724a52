//! Models that the suite uses from Rust, and that the program `life-models` serves.

use std::collections::BTreeMap;

use model_runtime::Error;
use model_runtime::prelude::*;

/// A title that a component refuses, after the record has been written.
pub const VETOED: &str = "vetoed";

#[model(name = "papers", presets(Records, Drafts, Files(max_files = 3, max_bytes = 1000), RdmApi), customize = veto)]
pub struct Paper {
    pub title: String,
}

fn veto(model: &mut Builder<Paper>) {
    struct Veto;
    impl Component for Veto {
        fn after_publish(&self, _: &Context, records: &[Envelope]) -> Result<(), Error> {
            let is_vetoed = records[0].section("metadata")["title"] == VETOED;
            if is_vetoed { Err(Error::refused("Not under this title.")) } else { Ok(()) }
        }
    }
    model.add_component("veto", Veto);
}

/// Has no drafts.
#[model(name = "specimens", presets(Records, RdmApi), customize = stamp)]
pub struct Specimen {
    #[field(length(min = 3))]
    pub name: String,
    #[field(read_only)]
    pub shelf: Option<String>,
    #[field(write_only)]
    pub donor: Option<String>,
}

fn stamp(model: &mut Builder<Specimen>) {
    struct Shelve;
    impl Component for Shelve {
        fn before_save(&self, _: &Context, record: &mut Envelope, stored: Option<&Envelope>) -> Result<(), Error> {
            if stored.is_none() {
                record.section_mut("metadata")["shelf"] = "A1".into();
            }
            Ok(())
        }
    }
    model.add_component("shelve", Shelve);
}

#[model(name = "sketches", presets(Records, Drafts(free_form), RdmApi))]
pub struct Sketch {
    #[field(required = always)]
    pub title: String,
}

#[model(name = "scraps", presets(Records, Drafts(free_form), Files, ClassicApi))]
pub struct Scrap {
    pub title: String,
}

/// Only for members, and published by curators.
#[model(name = "minutes", presets(Records, Drafts, RdmApi), customize = curate)]
pub struct Minutes {
    pub title: String,
}

fn curate(model: &mut Builder<Minutes>) {
    let curator = || Who::role("curator");
    model.permit(Action::Create, Who::role("member"));
    model.permit(Action::Read, Who::SignedIn);
    model.permit(Action::ReadDraft, Who::Owner.or(curator()));
    model.permit(Action::Publish, curator());
    model.permit(Action::Edit, Who::Owner.and(Who::role("senior")));
    model.permit(Action::Delete, Who::Nobody);
}

#[preset]
pub struct Review {
    pub verdict: Option<String>,
}

/// A model, before a change.
#[model(name = "surveys_1", presets(Records, Drafts, RdmApi, Review))]
pub struct EarlierSurvey {
    pub title: String,
    pub region: Option<String>,
    pub harvested: Option<String>,
}

/// The same, with `region` required, and without `harvested` and `Review`.
#[model(name = "surveys_2", version = "2.0.0", presets(Records, Drafts, RdmApi), customize = migrate)]
pub struct LaterSurvey {
    pub title: String,
    pub region: String,
}

fn migrate(model: &mut Builder<LaterSurvey>) {
    model.add_migration("2.0.0", |record| {
        record.section_mut("metadata")["region"] = record.section_mut("review").take()["verdict"].take();
        Ok(())
    });
}

/// Has terms in every kind of place.
#[model(name = "herbaria", presets(Records, Search, RdmApi), customize = mask)]
pub struct Herbarium {
    pub title: String,
    #[field(vocabulary = "plants")]
    pub emblem: Option<Term>,
    #[field(vocabulary = "plants")]
    pub by_room: Option<BTreeMap<String, Term>>,
    pub shelves: Vec<Shelf>,
    pub gifts: Vec<Gift>,
    pub replaces: Option<RecordLink<Herbarium>>,
    pub notes: Option<Json>,
}

#[model]
pub struct Shelf {
    #[field(vocabulary = "plants")]
    pub plants: Vec<Term>,
    pub below: Vec<Shelf>,
}

#[model]
#[serde(untagged)]
pub enum Gift {
    Known(#[field(vocabulary = "plants")] Term),
    Named { name: String },
}

fn mask(model: &mut Builder<Herbarium>) {
    struct Mask;
    impl Component for Mask {
        fn after_read(&self, _: &Context, records: &mut [Envelope]) -> Result<(), Error> {
            for record in records.iter_mut().filter(|record| record.section("metadata")["title"] == "Secret") {
                record.section_mut("metadata")["title"] = "Masked".into();
            }
            Ok(())
        }
    }
    model.add_component("mask", Mask);
}
