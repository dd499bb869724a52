//! Typed links between records.

use model_runtime::prelude::*;
use model_runtime::records::{Access, RecordId, RecordRef, Transition, Visibility};
use model_runtime::{Error, Repository, Settings};
use serde_json::json;

#[model(name = "instruments", presets(Records, Drafts))]
pub struct Instrument {
    name: String,
    #[field(write_only)]
    door_code: Option<String>,
    replaces: Option<RecordLink<Instrument>>,
}

#[model(name = "measurements", presets(Records, Drafts), customize = with_instruments)]
pub struct Measurement {
    together: Option<bool>,
    instruments: Vec<RecordLink<Instrument>>,
}

struct PublishTogether;

impl Component for PublishTogether {
    fn collect_records(&self, _: &Context, _: Transition, record: &Envelope) -> Result<Vec<RecordRef>, Error> {
        let Measurement { together, instruments } = record.metadata_as()?;
        Ok(instruments
            .iter()
            .filter(|_| together == Some(true))
            .map(|link| RecordRef::new("instruments", link.id().as_str()))
            .collect())
    }
}

fn with_instruments(model: &mut Builder<Measurement>) {
    model.add_component("together", PublishTogether);
}

#[test]
fn a_link_is_checked_and_shows_only_what_the_reader_may_see() {
    let folder = tempfile::tempdir().unwrap();
    let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
    let (instruments, measurements) =
        (repository.service::<Instrument>().unwrap(), repository.service::<Measurement>().unwrap());
    let [owner, other] = ["owner", "other"].map(|name| repository.create_user(name, None, &[]).unwrap());
    let old = instruments.create(&owner, &Instrument { name: "Old".into(), door_code: None, replaces: None }).unwrap();
    let probe = Instrument {
        name: "Probe".into(),
        door_code: Some("1234".into()),
        replaces: Some(RecordLink::new(&old.record_id())),
    };
    let probe = instruments.create(&owner, &probe).unwrap().record_id();
    let using = |id: &RecordId| Measurement { together: None, instruments: vec![RecordLink::new(id)] };
    let measurement = measurements.create(&other, &using(&probe)).unwrap().record_id();
    let seen = |who: &Identity| measurements.read(who, &measurement).unwrap().metadata.instruments[0].metadata();

    let linked = seen(&Identity::anonymous()).unwrap();
    assert_eq!((linked.name.as_str(), linked.door_code), ("Probe", None));
    assert_eq!(linked.replaces.map(|link| (link.id(), link.metadata())), Some((old.record_id(), None)));

    // What a read added is not stored when it is sent back.
    let opened = measurements.update_draft(&other, &measurements.edit(&other, &measurement).unwrap()).unwrap();
    let (mut draft, mut access) = (instruments.edit(&owner, &probe).unwrap(), Access::default());
    access.record = Visibility::Restricted;
    draft.set_access(&access);
    instruments.publish(&owner, &instruments.update_draft(&owner, &draft).unwrap().draft_id(), None).unwrap();
    measurements.publish(&other, &opened.draft_id(), None).unwrap();
    assert!(seen(&owner).is_some() && seen(&other).is_none() && seen(&Identity::anonymous()).is_none());

    // A restricted record is as unknown as one that does not exist.
    for id in [probe, RecordId::new("no-such-id")] {
        let draft = measurements.create_draft(&other, &using(&id).into()).unwrap();
        assert_eq!(
            draft.errors().iter().map(|it| (it.field(), it.code())).collect::<Vec<_>>(),
            [("metadata.instruments.0", "unknown_record")]
        );
        assert!(matches!(measurements.publish(&other, &draft.draft_id(), None), Err(Error::Invalid(_))));
    }
}

#[test]
fn a_link_may_point_at_a_draft_that_is_published_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
    let owner = repository.create_user("owner", None, &[]).unwrap();
    let instrument = repository
        .json_service("instruments")
        .unwrap()
        .create(&owner, json!({ "metadata": { "name": "New" } }))
        .unwrap();
    let measurement =
        Measurement { together: Some(true), instruments: vec![RecordLink::new(&RecordId::new(instrument.id()))] };
    let record = repository.service::<Measurement>().unwrap().create(&owner, &measurement).unwrap();
    assert_eq!(record.metadata.instruments[0].metadata().unwrap().name, "New");
}
