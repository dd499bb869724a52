//! `#[custom_field]`, through the typed service.

use model_runtime::prelude::*;
use model_runtime::{Error, Repository, Settings};
use serde_json::{Value, json};

#[model(name = "runs", presets(Records, Drafts, CustomFields))]
pub struct Run {
    #[field(section = "Basics")]
    title: String,
}

/// The energy of the beam.
#[custom_field(
    name = "beam:peakEnergy",
    namespace = "https://example.org/beam",
    models("runs"),
    range(min = 0.0, message = "Not below {min}."),
    label(en = "Energy", cs = "Energie"),
    section = "Basics",
    order = 2,
    widget = "slider",
    placeholder = "GeV",
    icon = "bolt",
    props(step = 0.5, wide)
)]
pub struct Energy(f64);

#[custom_field(
    name = "beam:tags",
    namespace = "https://example.org/beam",
    models("runs"),
    required,
    facet,
    items(unique),
    each(length(max = 5)),
    order = 1
)]
pub struct Tags(Vec<String>);

#[custom_field(name = "beam:magnet", namespace = "https://example.org/beam", models("runs"))]
pub struct Magnet {
    name: String,
    built: Option<Edtf>,
}

#[custom_field(name = "beam:verdict", namespace = "https://example.org/beam", models("runs"), write = Who::role("curator"))]
pub struct Verdict(String);

#[custom_field(name = "beam:note", namespace = "https://example.org/beam", models("runs"), read = Who::role("curator"), items(unique))]
pub struct Note(Vec<String>);

#[custom_field(name = "beam:cost", namespace = "https://example.org/beam", models("runs"), internal)]
pub struct Cost(u32);

/// A kind of one's own: seconds, typed as `m:ss`.
#[derive(Debug, Clone, PartialEq)]
pub struct Span(u32);

impl FieldType for Span {
    type Draft = String;

    fn from_draft(text: String) -> Result<Self, Errors> {
        let read = |(minutes, seconds): (&str, &str)| {
            Some(Self(minutes.parse::<u32>().ok()? * 60 + seconds.parse::<u32>().ok()?))
        };
        text.split_once(':').and_then(read).ok_or_else(|| "Write m:ss.".into())
    }

    fn to_draft(&self) -> String {
        format!("{}:{:02}", self.0 / 60, self.0 % 60)
    }

    fn mapping() -> Option<Value> {
        Some(json!({ "type": "integer" }))
    }
}

#[custom_field(name = "beam:length", namespace = "https://example.org/beam", models("runs"))]
pub struct Length(Span);

struct World {
    repository: Repository,
    owner: Identity,
    curator: Identity,
    _folder: tempfile::TempDir,
}

fn world() -> World {
    let folder = tempfile::tempdir().unwrap();
    let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
    let owner = repository.create_user("owner", None, &[]).unwrap();
    let curator = repository.create_user("curator", None, &["curator", "admin"]).unwrap();
    World { repository, owner, curator, _folder: folder }
}

fn run(custom_fields: &Value) -> Value {
    json!({ "metadata": { "title": "Run" }, "custom_fields": custom_fields })
}

fn refused(outcome: Result<Envelope, Error>) -> Vec<(String, String)> {
    let Err(Error::Invalid(errors)) = outcome else { panic!("{outcome:?}") };
    errors.iter().map(|error| (error.field().to_owned(), error.code().to_owned())).collect()
}

#[test]
fn they_have_the_rules_and_the_drafts_of_any_field() {
    let World { repository, owner, _folder, .. } = world();
    let runs = repository.service::<Run>().unwrap();
    let sent = json!({ "beam:peakEnergy": -1, "beam:magnet": { "built": "soon" }, "beam:length": "long" });
    let mut draft = runs
        .read_draft(&owner, &model_runtime::records::DraftId::new(runs.json().create(&owner, run(&sent)).unwrap().id()))
        .unwrap();
    let expected = [
        "custom_fields.beam:length: Write m:ss.",
        "custom_fields.beam:magnet.name: Missing data for required field.",
        "custom_fields.beam:magnet.built: Please provide a valid date or interval.",
        "custom_fields.beam:tags: Missing data for required field.",
        "custom_fields.beam:peakEnergy: Not below 0.0.",
    ];
    assert_eq!(draft.errors().iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
    assert_eq!((draft.beam_length(), draft.custom_draft::<Length>()), (None, Some(LengthDraft("long".into()))));

    draft.set_custom(&Energy(450.0));
    draft.set_custom(&Tags(vec!["  e\u{301}\u{2}\r\n".into(), "“a&b”".into()]));
    draft.set_custom(&Length(Span(90)));
    draft.remove_custom::<Magnet>();
    let draft = runs.update_draft(&owner, &draft).unwrap();
    let record = runs.publish(&owner, &draft.draft_id(), None).unwrap();
    assert_eq!(record.beam_peak_energy(), Some(Energy(450.0)));
    assert_eq!(record.custom::<Tags>(), Some(Tags(vec!["é".into(), "“a&b”".into()])));
    assert_eq!(record.section("custom_fields")["beam:length"], "1:30");

    let wrong = runs.json().create(&owner, run(&json!({ "beam:peakEnergy": "high", "beam:colour": 1 })));
    let expected = [("custom_fields.beam:peakEnergy", "type"), ("custom_fields.beam:colour", "unknown")];
    assert_eq!(refused(wrong), expected.map(|(field, code)| (field.to_owned(), code.to_owned())));
}

#[test]
fn they_are_in_every_generated_file() {
    let (record, draft) = (RunSchema::record(), RunSchema::draft());
    assert_eq!(record["$defs"]["CustomFields"]["required"], json!(["beam:tags"]));
    assert_eq!(record["$defs"]["CustomFields"]["properties"]["beam:peakEnergy"]["minimum"], 0.0);
    assert!(draft["$defs"]["CustomFieldsDraft"]["properties"]["beam:peakEnergy"].get("minimum").is_none());
    for mapping in [RunSchema::mapping(), RunSchema::draft_mapping()] {
        let fields = &mapping["mappings"]["properties"]["custom_fields"]["properties"];
        assert_eq!(fields["beam:length"]["type"], "integer");
        assert_eq!(fields["beam:magnet"]["properties"]["built_range"]["type"], "date_range");
    }

    let ui = RunSchema::ui();
    let fields = ui["children"]["custom_fields"]["children"].as_object().unwrap();
    let order = ["beam:length", "beam:magnet", "beam:note", "beam:verdict", "beam:tags", "beam:peakEnergy"];
    assert_eq!(fields.keys().collect::<Vec<_>>(), order);
    let energy = &fields["beam:peakEnergy"];
    assert_eq!(energy["section"], ui["children"]["metadata"]["children"]["title"]["section"]);
    assert_eq!((&energy["input"], &energy["icon"], &energy["order"]), (&json!("slider"), &json!("bolt"), &json!(2)));
    assert_eq!(
        (&energy["label"]["cs"], &energy["help"]["und"]),
        (&json!("Energie"), &json!("The energy of the beam."))
    );
    assert_eq!(
        (&energy["placeholder"]["und"], &energy["props"]),
        (&json!("GeV"), &json!({ "step": 0.5, "wide": true }))
    );
}

#[test]
fn a_field_is_seen_and_changed_only_with_the_right() {
    let World { repository, owner, curator, _folder } = world();
    let (runs, system) = (repository.json_service("runs").unwrap(), Identity::system());
    let id = runs.create(&owner, run(&json!({}))).unwrap().id().to_owned();
    let all = json!({ "beam:tags": [], "beam:verdict": "good", "beam:note": ["secret", "secret"], "beam:cost": 7 });
    runs.update(&system, &id, run(&all), None).unwrap();

    let draft_id = model_runtime::records::DraftId::new(&id);
    let seen = runs.read_draft(&owner, &draft_id).unwrap();
    assert_eq!(seen.section("custom_fields"), &json!({ "beam:tags": [], "beam:verdict": "good" }));
    assert_eq!(seen.errors().iter().map(FieldError::code).collect::<Vec<_>>(), ["hidden"]);
    assert_eq!(refused(runs.publish(&owner, &draft_id, None)), [("custom_fields".to_owned(), "hidden".to_owned())]);

    // Even the right value of a hidden field is refused, so that it cannot be guessed.
    for (name, value) in
        [("beam:verdict", json!("better")), ("beam:note", all["beam:note"].clone()), ("beam:cost", json!(7))]
    {
        let errors = refused(runs.update(&owner, &id, run(&json!({ name: value })), None));
        assert_eq!(errors, [(format!("custom_fields.{name}"), "forbidden".to_owned())]);
    }
    let copy = json!([{ "op": "copy", "from": "/custom_fields/beam:note", "path": "/custom_fields/beam:tags" }]);
    assert_eq!(refused(runs.patch(&owner, &id, &copy, None))[0].1, "patch");

    runs.update(&curator, &id, run(&json!({ "beam:note": ["secret"], "beam:verdict": "good" })), None).unwrap();
    runs.update(&owner, &id, json!({ "metadata": { "title": "With no custom fields" } }), None).unwrap();
    runs.update(&owner, &id, run(&json!({ "beam:tags": ["a"], "beam:verdict": "good" })), None).unwrap();
    runs.publish(&owner, &draft_id, None).unwrap();

    let names = |who: &Identity| {
        let record = runs.read(who, &model_runtime::records::RecordId::new(&id)).unwrap();
        let mut names: Vec<_> = record.section("custom_fields").as_object().unwrap().keys().cloned().collect();
        names.sort();
        names
    };
    assert_eq!(names(&Identity::anonymous()), ["beam:tags", "beam:verdict"]);
    assert_eq!(names(&curator), ["beam:note", "beam:tags", "beam:verdict"]);
    assert_eq!(names(&system), ["beam:cost", "beam:note", "beam:tags", "beam:verdict"]);
}
