//! InvenioRDM's four stock custom fields.

use model_runtime::prelude::*;

use crate::records::Identifier;

/// The journal that an article appeared in.
#[custom_field(
    name = "journal:journal",
    namespace = "https://inveniordm.docs.cern.ch/reference/metadata/#journal",
    models("records"),
    label(en = "Journal", cs = "Časopis"),
    section(en = "Publishing information", cs = "Údaje o vydání"),
    export(dc = "source", datacite = "descriptions:SeriesInformation"),
    order = 10,
    icon = "newspaper"
)]
pub struct Journal {
    /// The journal's name.
    #[field(index = text_keyword, label(en = "Title", cs = "Název"))]
    pub title: Option<String>,
    /// The volume.
    #[field(label(en = "Volume", cs = "Ročník"))]
    pub volume: Option<String>,
    /// The issue.
    #[field(label(en = "Issue", cs = "Číslo"))]
    pub issue: Option<String>,
    /// The pages, or the article's number.
    #[field(label(en = "Pages", cs = "Strany"))]
    pub pages: Option<String>,
    /// The journal's ISSN.
    #[field(label(en = "ISSN", cs = "ISSN"))]
    pub issn: Option<String>,
}

/// The book that a work is, or is a part of.
#[custom_field(
    name = "imprint:imprint",
    namespace = "https://inveniordm.docs.cern.ch/reference/metadata/#imprint",
    models("records"),
    label(en = "Imprint", cs = "Kniha"),
    section(en = "Publishing information", cs = "Údaje o vydání"),
    order = 20,
    icon = "book"
)]
pub struct Imprint {
    /// The book's title.
    #[field(index = text_keyword, label(en = "Title", cs = "Název"))]
    pub title: Option<String>,
    /// Its ISBN.
    #[field(label(en = "ISBN", cs = "ISBN"))]
    pub isbn: Option<String>,
    /// Where it was published.
    #[field(index = text_keyword, label(en = "Place", cs = "Místo"))]
    pub place: Option<String>,
    /// The pages.
    #[field(label(en = "Pages", cs = "Strany"))]
    pub pages: Option<String>,
    /// The edition.
    #[field(label(en = "Edition", cs = "Vydání"))]
    pub edition: Option<String>,
}

/// The degree that a thesis was written for.
#[custom_field(
    name = "thesis:thesis",
    namespace = "https://inveniordm.docs.cern.ch/reference/metadata/#thesis",
    models("records"),
    label(en = "Thesis", cs = "Závěrečná práce"),
    section(en = "Publishing information", cs = "Údaje o vydání"),
    order = 30,
    icon = "university"
)]
pub struct Thesis {
    /// Who awarded it.
    #[field(index = text_keyword, label(en = "University", cs = "Univerzita"))]
    pub university: Option<String>,
    /// The department.
    #[field(index = text_keyword, label(en = "Department", cs = "Katedra"))]
    pub department: Option<String>,
    /// The kind of degree.
    #[field(label(en = "Type", cs = "Typ"))]
    pub r#type: Option<String>,
    /// When the thesis was handed in.
    #[field(label(en = "Submitted", cs = "Odevzdáno"))]
    pub date_submitted: Option<String>,
    /// When it was defended.
    #[field(label(en = "Defended", cs = "Obhájeno"))]
    pub date_defended: Option<String>,
}

/// The conference that a work was presented at.
#[custom_field(
    name = "meeting:meeting",
    namespace = "https://inveniordm.docs.cern.ch/reference/metadata/#meeting",
    models("records"),
    label(en = "Conference", cs = "Konference"),
    section(en = "Conference", cs = "Konference"),
    order = 40,
    icon = "users"
)]
pub struct Meeting {
    /// Its name.
    #[field(index = text_keyword, label(en = "Title", cs = "Název"))]
    pub title: Option<String>,
    /// Its short name.
    #[field(label(en = "Acronym", cs = "Zkratka"))]
    pub acronym: Option<String>,
    /// When it took place.
    #[field(label(en = "Dates", cs = "Termín"))]
    pub dates: Option<String>,
    /// Where it took place.
    #[field(index = text_keyword, label(en = "Place", cs = "Místo"))]
    pub place: Option<String>,
    /// The session.
    #[field(label(en = "Session", cs = "Sekce"))]
    pub session: Option<String>,
    /// The part of the session.
    #[field(label(en = "Part", cs = "Část"))]
    pub session_part: Option<String>,
    /// Its website.
    #[field(label(en = "Website", cs = "Web"))]
    pub url: Option<String>,
    /// Its identifiers.
    #[field(label(en = "Identifiers", cs = "Identifikátory"))]
    pub identifiers: Vec<Identifier>,
}
