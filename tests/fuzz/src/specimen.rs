//! A model with each type and each rule. Nearly all is optional, so that short inputs are often valid.

use std::collections::BTreeMap;

use model_runtime::prelude::*;
use serde_json::json;

#[model(name = "specimens", presets(Records, Drafts, CustomFields, Search, RdmApi, OaiPmh, Ui), validate = is_weighed)]
pub struct Specimen {
    #[serde(alias = "name")]
    #[field(index = text_keyword, length(min = 2), length(max = 40, draft_allowed), export(dc = "title"))]
    title: Option<String>,
    story: Option<Html>,
    code: Option<Code>,
    #[field(range(min = 1, exclusive_max = 200))]
    count: Option<u8>,
    offset: Option<i64>,
    serial: Option<u64>,
    #[field(range(exclusive_min = -1.5, draft_allowed))]
    ratio: Option<f32>,
    mass: Option<f64>,
    #[serde(default)]
    #[field(facet)]
    dry: bool,
    #[field(range(min = "1900", max = "2030-06"))]
    found: Option<Date>,
    seen: Option<DateTime>,
    opens: Option<Time>,
    #[field(facet)]
    period: Option<Edtf>,
    #[field(edtf(date, interval), range(min = "1990"))]
    issued: Option<Edtf>,
    home: Option<Url>,
    #[field(facet, items(max = 4, unique), each(length(min = 1)))]
    tags: Vec<String>,
    #[field(items(unique))]
    readings: Vec<f32>,
    #[field(each(range(max = 99)))]
    depths: Option<BTreeMap<String, i32>>,
    names: Option<Translations>,
    texts: Vec<LangText>,
    #[field(facet, vocabulary = "languages")]
    language: Option<Term>,
    place: Option<GeoPoint>,
    grade: Option<Grade>,
    #[field(nested)]
    parts: Vec<Part>,
    #[field(items(unique))]
    shelves: Vec<Shelf>,
    #[field(items(unique, draft_allowed))]
    sizes: Vec<Size>,
    #[field(items(unique))]
    labels: Vec<Label>,
    twin: Option<RecordLink<Specimen>>,
    free: Option<Json>,
    extra: Option<JsonObject>,
    #[field(write_only)]
    secret: Option<String>,
}

fn is_weighed(specimen: &Specimen) -> Result<(), &'static str> {
    if specimen.dry && specimen.mass.is_none() { Err("A dry specimen has a mass.") } else { Ok(()) }
}

#[model]
struct Code(#[field(pattern = r"^\w*$", length(max = 5))] String);

#[model]
#[serde(rename_all = "snake_case")]
enum Grade {
    #[serde(alias = "rough")]
    Coarse,
    VeryFine,
}

#[model]
#[serde(rename_all = "camelCase")]
struct Part {
    #[field(required = always)]
    mineral: String,
    net_grams: Option<u32>,
    #[field(nested)]
    grains: Vec<Grain>,
    parts: Vec<Self>,
}

#[model]
struct Grain {
    colour: String,
}

#[model]
#[serde(tag = "type", rename_all = "lowercase")]
enum Shelf {
    Open { value: u8, grade: Option<Grade> },
    Case { value: Option<Date>, shelves: Vec<Self> },
    Field(GeoPoint),
    Lost,
}

#[model]
#[serde(untagged)]
enum Size {
    Steps(#[field(range(min = 0))] i8),
    Exact(f64),
    Grade(Grade),
    Day(Date),
    List(Vec<Self>),
    Boxed { value: Box<Self> },
}

/// A type of one's own, which is written otherwise than it is typed.
#[derive(Debug, Clone, PartialEq)]
struct Label(String);

impl FieldType for Label {
    type Draft = String;

    fn from_draft(text: String) -> Result<Self, Errors> {
        if text.starts_with('#') { Ok(Self(text.to_ascii_lowercase())) } else { Err("Not a label.".into()) }
    }

    fn to_draft(&self) -> String {
        self.0.clone()
    }
}

#[custom_field(name = "geo:depth", namespace = "https://example.org/geo", models("specimens"))]
struct Depth(f64);

#[custom_field(name = "geo:memo", namespace = "https://example.org/geo", models("specimens"), read = Who::Owner)]
struct Memo(String);

/// A valid envelope. The sample is model-written.
pub fn sample() -> Json {
    let metadata = json!({
        "title": "Red granite", "story": "<p>From the <b>moor</b></p>", "count": 3, "mass": 1.5, "dry": true,
        "found": "2020-02-29", "seen": "2024-01-05T10:30:00Z", "opens": "10:30", "period": "1850/19XX",
        "home": "https://doi.org/10.1234/abc", "tags": ["rock", "red"], "depths": { "top": 1 }, "names": { "en": "Granite" },
        "language": { "id": "eng" }, "grade": "coarse", "shelves": [{ "type": "lost" }], "sizes": [1, ["2020-01-01"]],
        "parts": [{ "mineral": "quartz", "netGrams": 5, "grains": [{ "colour": "white" }] }], "extra": { "a": { "b": 1 } },
    });
    json!({ "metadata": metadata, "custom_fields": { "geo:depth": 12.5, "geo:memo": "dubious" } })
}
