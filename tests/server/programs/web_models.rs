//! A program whose model has a field of every type, for the tests of the form; and one with a type of its own.

use std::collections::BTreeMap;

use model_runtime::prelude::*;

#[model(name = "specimens", presets(Records, Drafts, RdmApi, Ui))]
struct Specimen {
    #[field(length(min = 3, message = "Give it a real name."))]
    title: String,
    story: Option<Html>,
    #[field(section = "Measurements")]
    count: Option<u64>,
    #[field(section = "Measurements")]
    mass: Option<f64>,
    is_dry: bool,
    #[serde(default = "yes")]
    is_listed: bool,
    found: Option<Date>,
    seen: Option<DateTime>,
    opens: Option<Time>,
    period: Option<Edtf>,
    home: Option<Url>,
    extra: Option<JsonObject>,
    #[field(widget = "colour")]
    colour: Option<String>,
    grade: Option<Grade>,
    #[field(vocabulary = "minerals")]
    mineral: Option<Term>,
    names: Option<Translations>,
    captions: Vec<LangText>,
    depths: Option<BTreeMap<String, i32>>,
    tags: Vec<String>,
    place: Option<GeoPoint>,
    storage: Option<Storage>,
    size: Option<Size>,
    parts: Vec<Piece>,
    route: Option<Route>,
    twin: Option<RecordLink<Specimen>>,
}

fn yes() -> bool {
    true
}

#[model]
#[serde(rename_all = "snake_case")]
enum Grade {
    Coarse,
    VeryFine,
}

#[model]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Storage {
    Shelved { shelf: String },
    Lost,
}

#[model]
#[serde(untagged)]
enum Size {
    Millimetres(u32),
    Words(String),
}

#[model]
struct Piece {
    name: String,
    parts: Vec<Piece>,
}

/// Each needs the other, so a blank form must not open them without end.
#[model]
struct Route {
    leg: Leg,
}

#[model]
#[serde(tag = "kind")]
enum Leg {
    Onward { next: Box<Route> },
    End,
}

#[model(name = "trials", presets(Records, Drafts, CustomFields, RdmApi, Ui))]
struct Trial {
    title: String,
    summary: Option<Seconds>,
}

#[custom_field(name = "lab:laps", namespace = "https://example.org/lab", models("trials"), icon = "flask")]
struct Laps(Vec<Seconds>);

#[custom_field(name = "lab:track", namespace = "https://example.org/lab", models("trials"), icon = "running track")]
struct Track(String);

#[derive(Debug, Clone, PartialEq)]
struct Seconds(i128);

impl FieldType for Seconds {
    type Draft = i128;

    fn from_draft(seconds: i128) -> Result<Self, Errors> {
        Ok(Self(seconds))
    }

    fn to_draft(&self) -> i128 {
        self.0
    }

    fn to_display(&self) -> Option<Json> {
        Some(format!("{} min {} s", self.0 / 60, self.0 % 60).into())
    }
}

/// It has HTML in each place where a model can, and no drafts or pages.
#[model(name = "posters", presets(Records, CustomFields, Search, ClassicApi, Captioned))]
struct Poster {
    text: Option<Html>,
    plain: Option<String>,
    by_language: Option<BTreeMap<String, Html>>,
    panels: Vec<Panel>,
    follows: Option<RecordLink<Poster>>,
}

#[model]
#[serde(tag = "kind")]
enum Panel {
    Prose { text: Html },
    Code { text: String },
}

#[preset]
struct Captioned {
    caption: Option<Html>,
}

#[custom_field(name = "lab:credits", namespace = "https://example.org/lab", models("posters"))]
struct Credits(Html);

fn main() -> std::process::ExitCode {
    model_runtime::cli::run()
}
