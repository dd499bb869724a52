//! InvenioRDM's metadata, as it is deposited and as a server returns it.

mod details;
mod people;

pub use details::*;
use embargo::Embargo;
use model_runtime::prelude::*;
pub use people::*;

/// A research output: a dataset, a publication, software or anything else that can be cited.
#[model(
    name = "records",
    version = "1.0.0",
    presets(Records, Drafts, Files, CustomFields, Search, RdmApi, Review, Embargo),
    customize = customize
)]
pub struct Resource {
    /// What kind of output this is.
    #[field(facet, vocabulary = "resourcetypes", label(en = "Resource type", cs = "Typ zdroje"))]
    pub resource_type: Term,
    /// The name that it is cited by.
    #[field(index = text_keyword, length(min = 3), label(en = "Title", cs = "Název"))]
    pub title: String,
    /// When it was first made public: a year, a month, a day, or two of those joined by `/`.
    #[field(facet, edtf(date, interval), label(en = "Publication date", cs = "Datum zveřejnění"))]
    pub publication_date: Edtf,
    /// Who made it, in the order of the citation.
    #[field(items(min = 1), label(en = "Creators", cs = "Autoři"))]
    pub creators: Vec<Creator>,
    /// What it is about.
    #[field(label(en = "Description", cs = "Popis"))]
    pub description: Option<Html>,
    /// What others may do with it.
    #[field(label(en = "Licences", cs = "Licence"))]
    pub rights: Vec<Right>,
    /// Others who had a part in it.
    #[field(label(en = "Contributors", cs = "Přispěvatelé"))]
    pub contributors: Vec<Contributor>,
    /// Subtitles, translations and other names.
    #[field(label(en = "Additional titles", cs = "Další názvy"))]
    pub additional_titles: Vec<AdditionalTitle>,
    /// Methods, notes and other texts.
    #[field(label(en = "Additional descriptions", cs = "Další popisy"))]
    pub additional_descriptions: Vec<AdditionalDescription>,
    /// Keywords and subject headings.
    #[field(label(en = "Subjects", cs = "Klíčová slova"))]
    pub subjects: Vec<Subject>,
    /// The languages that it is in.
    #[field(facet, vocabulary = "languages", label(en = "Languages", cs = "Jazyky"))]
    pub languages: Vec<Term>,
    /// Other dates that matter.
    #[field(label(en = "Dates", cs = "Data"))]
    pub dates: Vec<OtherDate>,
    /// Who makes it available.
    #[field(index = text_keyword, label(en = "Publisher", cs = "Vydavatel"))]
    pub publisher: Option<String>,
    /// The version, as its makers name it.
    #[field(length(max = 191), label(en = "Version", cs = "Verze"))]
    pub version: Option<String>,
    /// The copyright statement.
    #[field(index = text, label(en = "Copyright", cs = "Autorská práva"))]
    pub copyright: Option<String>,
    /// Other identifiers of this same output.
    #[field(label(en = "Alternate identifiers", cs = "Další identifikátory"))]
    pub identifiers: Vec<Identifier>,
    /// Other outputs that it is related to.
    #[field(nested, label(en = "Related works", cs = "Související díla"))]
    pub related_identifiers: Vec<RelatedIdentifier>,
    /// Its extent, such as "12 pages".
    #[field(label(en = "Sizes", cs = "Rozsah"))]
    pub sizes: Vec<String>,
    /// Its technical formats.
    #[field(label(en = "Formats", cs = "Formáty"))]
    pub formats: Vec<String>,
    /// The places that it is about.
    #[field(label(en = "Locations", cs = "Místa"))]
    pub locations: Option<Locations>,
    /// Who paid for the work.
    #[field(label(en = "Funding", cs = "Financování"))]
    pub funding: Vec<Funding>,
    /// The works that it cites.
    #[field(label(en = "References", cs = "Citovaná literatura"))]
    pub references: Vec<Reference>,
}

fn customize(model: &mut Builder<Resource>) {
    model.add_facet("resource_type", Facet::on("metadata.resource_type").two_level().size(30));
    model.add_facet("language", Facet::on("metadata.languages"));
    model.add_facet(
        "subject",
        Facet::on("metadata.subjects.subject").label("en", "Subjects").label("cs", "Klíčová slova"),
    );
}
