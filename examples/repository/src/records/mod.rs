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
    presets(
        Records,
        Drafts,
        Files,
        CustomFields,
        Search,
        RdmApi,
        OaiPmh,
        Review,
        Embargo,
        Ui(home, hide = &["embargo"])
    ),
    customize = customize
)]
pub struct Resource {
    /// What kind of output this is.
    #[field(facet, vocabulary = "resourcetypes", label(en = "Resource type", cs = "Typ zdroje"))]
    #[field(export(dc = "type", datacite = "types", json_ld = "@type"))]
    pub resource_type: Term,
    /// The name that it is cited by.
    #[field(index = text_keyword, length(min = 3), label(en = "Title", cs = "Název"))]
    #[field(export(dc = "title", datacite = "titles", json_ld = "name"))]
    pub title: String,
    /// When it was first made public: a year, a month, a day, or two of those joined by `/`.
    #[field(facet, edtf(date, interval), label(en = "Publication date", cs = "Datum zveřejnění"))]
    #[field(export(dc = "date", datacite = "publicationYear", datacite = "dates:Issued", json_ld = "datePublished"))]
    pub publication_date: Edtf,
    /// Who made it, in the order of the citation.
    #[field(items(min = 1), label(en = "Creators", cs = "Autoři"))]
    #[field(export(dc = "creator", datacite = "creators", json_ld = "creator"))]
    pub creators: Vec<Creator>,
    /// What it is about.
    #[field(label(en = "Description", cs = "Popis"))]
    #[field(export(dc = "description", datacite = "descriptions", json_ld = "description"))]
    pub description: Option<Html>,
    /// What others may do with it.
    #[field(label(en = "Licences", cs = "Licence"))]
    #[field(export(dc = "rights", datacite = "rightsList", json_ld = "license"))]
    pub rights: Vec<Right>,
    /// Others who had a part in it.
    #[field(label(en = "Contributors", cs = "Přispěvatelé"))]
    #[field(export(dc = "contributor", datacite = "contributors", json_ld = "contributor"))]
    pub contributors: Vec<Contributor>,
    /// Subtitles, translations and other names.
    #[field(label(en = "Additional titles", cs = "Další názvy"))]
    #[field(export(dc = "title", datacite = "titles", json_ld = "alternateName"))]
    pub additional_titles: Vec<AdditionalTitle>,
    /// Methods, notes and other texts.
    #[field(label(en = "Additional descriptions", cs = "Další popisy"))]
    #[field(export(dc = "description", datacite = "descriptions"))]
    pub additional_descriptions: Vec<AdditionalDescription>,
    /// Keywords and subject headings.
    #[field(label(en = "Subjects", cs = "Klíčová slova"))]
    #[field(export(dc = "subject", datacite = "subjects", json_ld = "keywords"))]
    pub subjects: Vec<Subject>,
    /// The languages that it is in.
    #[field(facet, vocabulary = "languages", label(en = "Languages", cs = "Jazyky"))]
    #[field(export(dc = "language", datacite = "language", json_ld = "inLanguage"))]
    pub languages: Vec<Term>,
    /// Other dates that matter.
    #[field(label(en = "Dates", cs = "Data"), export(datacite = "dates"))]
    pub dates: Vec<OtherDate>,
    /// Who makes it available.
    #[field(index = text_keyword, label(en = "Publisher", cs = "Vydavatel"))]
    #[field(export(dc = "publisher", datacite = "publisher", json_ld = "publisher"))]
    pub publisher: Option<String>,
    /// The version, as its makers name it.
    #[field(length(max = 191), label(en = "Version", cs = "Verze"))]
    #[field(export(datacite = "version", json_ld = "version"))]
    pub version: Option<String>,
    /// The copyright statement.
    #[field(index = text, label(en = "Copyright", cs = "Autorská práva"))]
    #[field(export(dc = "rights", datacite = "rightsList", json_ld = "copyrightNotice"))]
    pub copyright: Option<String>,
    /// Other identifiers of this same output.
    #[field(label(en = "Alternate identifiers", cs = "Další identifikátory"))]
    #[field(export(dc = "identifier", datacite = "alternateIdentifiers", json_ld = "identifier"))]
    pub identifiers: Vec<Identifier>,
    /// Other outputs that it is related to.
    #[field(nested, label(en = "Related works", cs = "Související díla"))]
    #[field(export(dc = "relation", datacite = "relatedIdentifiers"))]
    pub related_identifiers: Vec<RelatedIdentifier>,
    /// Its extent, such as "12 pages".
    #[field(label(en = "Sizes", cs = "Rozsah"))]
    #[field(export(datacite = "sizes", json_ld = "size"))]
    pub sizes: Vec<String>,
    /// Its technical formats.
    #[field(label(en = "Formats", cs = "Formáty"))]
    #[field(export(dc = "format", datacite = "formats", json_ld = "encodingFormat"))]
    pub formats: Vec<String>,
    /// The places that it is about.
    #[field(label(en = "Locations", cs = "Místa"))]
    pub locations: Option<Locations>,
    /// Who paid for the work.
    #[field(label(en = "Funding", cs = "Financování"))]
    #[field(export(datacite = "fundingReferences", json_ld = "funder"))]
    pub funding: Vec<Funding>,
    /// The works that it cites.
    #[field(label(en = "References", cs = "Citovaná literatura"))]
    #[field(export(json_ld = "citation"))]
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
