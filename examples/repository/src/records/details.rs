//! The smaller pieces of a record.

use model_runtime::prelude::*;

/// An identifier. Repositories have schemes of their own, so any scheme is taken.
#[model]
pub struct Identifier {
    /// The identifier itself.
    #[field(length(min = 1), export(part = "text"))]
    pub identifier: String,
    /// Its scheme, such as `doi` or `orcid`.
    #[field(length(min = 1), export(part = "scheme"))]
    pub scheme: String,
}

/// Another output, and how this one relates to it.
#[model]
pub struct RelatedIdentifier {
    /// The other output's identifier.
    #[field(export(part = "text"))]
    pub identifier: String,
    /// Its scheme, such as `doi` or `url`.
    #[field(length(min = 1), export(part = "scheme"))]
    pub scheme: String,
    /// What this output is to the other.
    #[field(vocabulary = "relationtypes", export(part = "relation"))]
    pub relation_type: Term,
    /// What kind of output the other is.
    #[field(vocabulary = "resourcetypes", export(part = "resource_type"))]
    pub resource_type: Option<Term>,
}

/// Another name of the output.
#[model]
pub struct AdditionalTitle {
    /// The title.
    #[field(index = text, length(min = 1), export(part = "text"))]
    pub title: String,
    /// What kind of title it is.
    #[field(vocabulary = "titletypes", export(part = "type"))]
    pub r#type: Term,
    /// Its language.
    #[field(vocabulary = "languages", export(part = "lang"))]
    pub lang: Option<Term>,
}

/// Another text about the output.
#[model]
pub struct AdditionalDescription {
    /// The text.
    #[field(export(part = "text"))]
    pub description: Html,
    /// What kind of text it is.
    #[field(vocabulary = "descriptiontypes", export(part = "type"))]
    pub r#type: Term,
    /// Its language.
    #[field(vocabulary = "languages", export(part = "lang"))]
    pub lang: Option<Term>,
}

/// A keyword, or a heading from a subject scheme.
#[model(validate = names_a_subject)]
pub struct Subject {
    /// The keyword.
    #[field(facet, index = text_keyword, export(part = "text"))]
    pub subject: Option<String>,
    /// The heading's id in its scheme.
    #[field(export(part = "id"))]
    pub id: Option<String>,
    /// The scheme.
    #[field(export(part = "scheme"))]
    pub scheme: Option<String>,
}

fn names_a_subject(subject: &Subject) -> Result<(), &'static str> {
    if subject.id.is_some() || subject.subject.is_some() { Ok(()) } else { Err("An id or a subject must be present.") }
}

/// A date in the life of the output.
#[model]
pub struct OtherDate {
    /// The date, which may have a time.
    #[field(edtf(date, time, interval), export(part = "text"))]
    pub date: Edtf,
    /// What happened then.
    #[field(vocabulary = "datetypes", export(part = "type"))]
    pub r#type: Term,
    /// More about it.
    #[field(index = text, export(part = "note"))]
    pub description: Option<String>,
}

/// A licence, or terms in free text.
#[model]
#[serde(untagged)]
pub enum Right {
    /// A standard licence.
    #[field(label(en = "Standard licence", cs = "Standardní licence"))]
    Licence(#[field(vocabulary = "licenses")] Box<Term>),
    /// Terms of one's own.
    #[field(label(en = "Own terms", cs = "Vlastní podmínky"))]
    Custom {
        /// The name of the terms.
        #[field(export(part = "text"))]
        title: Translations,
        /// What they say.
        description: Option<Translations>,
        /// Where to read them.
        #[field(export(part = "url"))]
        link: Option<Url>,
    },
}

/// The places that an output is about.
#[model]
pub struct Locations {
    /// One for each place.
    #[field(export(dc = "coverage", datacite = "geoLocations", json_ld = "spatialCoverage"))]
    pub features: Vec<Feature>,
}

/// A place.
#[model]
pub struct Feature {
    /// Its name.
    #[field(index = text_keyword, export(part = "text"))]
    pub place: Option<String>,
    /// Its shape, as a GeoJSON geometry.
    #[field(index = none, export(part = "geometry"))]
    pub geometry: Option<JsonObject>,
    /// More about it.
    #[field(index = text)]
    pub description: Option<String>,
    /// Its ids in gazetteers.
    pub identifiers: Vec<Identifier>,
}

/// A cited work.
#[model]
pub struct Reference {
    /// The citation, as text.
    #[field(index = text, length(min = 1), export(part = "text"))]
    pub reference: String,
    /// The work's identifier.
    pub identifier: Option<String>,
    /// The scheme of that identifier.
    pub scheme: Option<String>,
}
