//! What a resource is, who may use it, and how to get it.

use model_runtime::prelude::*;

use super::{
    Association, CharacterSet, Citation, Conformance, Contact, Dates, Extent, Frequency, Href, Identifier, Initiative,
    KeywordKind, Lineage, OnlineResource, PartId, Progress, Representation, Restriction, Title, Topic,
};

/// Facts about the record itself.
#[model]
pub struct About {
    /// Its encoding.
    pub character_set: Option<CharacterSet>,
    /// Its language, as a code of ISO 639-2.
    #[field(length(min = 1))]
    pub language: Option<String>,
    /// Who answers for it.
    #[field(items(min = 1))]
    pub contacts: Vec<Contact>,
    /// When it was last changed.
    pub date_stamp: Date,
    /// How it is kept up.
    pub maintenance: Option<Maintenance>,
    /// The limits on its use.
    pub constraints: Vec<Constraint>,
    /// The standard that it follows.
    pub metadata_standard: Option<Standard>,
}

/// A metadata standard.
#[model]
pub struct Standard {
    /// Its name.
    pub name: Option<String>,
    /// Its version.
    pub version: Option<String>,
}

/// Facts about the resource.
#[model]
pub struct Identification {
    /// Its title.
    pub title: Title,
    /// What it is.
    #[field(index = text, length(min = 1))]
    pub r#abstract: String,
    /// Why it was made.
    #[field(index = text)]
    pub purpose: Option<String>,
    /// Who is to be thanked.
    pub credit: Option<String>,
    /// How far it has come.
    #[field(facet)]
    pub status: Option<Progress>,
    /// Its dates.
    pub dates: Dates,
    /// Its edition.
    pub edition: Option<String>,
    /// The series that it is in.
    pub series: Option<Series>,
    /// How to cite it.
    pub other_citation_details: Option<String>,
    /// Its identifiers.
    pub identifiers: Vec<Identifier>,
    /// Who made it, and who looks after it.
    pub contacts: Vec<Contact>,
    /// How it is kept up.
    pub maintenance: Option<Maintenance>,
    /// Pictures of it.
    pub graphic_overviews: Vec<Graphic>,
    /// The formats that it is kept in.
    pub resource_formats: Vec<FileFormat>,
    /// Words to find it by.
    pub keywords: Vec<Keywords>,
    /// The limits on access and use.
    pub constraints: Vec<Constraint>,
    /// Related resources.
    pub aggregations: Vec<Aggregation>,
    /// Anything else.
    pub supplemental_information: Option<String>,
    /// How it represents places.
    pub spatial_representation_type: Option<Representation>,
    /// The denominator of its scale.
    pub spatial_resolution: Option<u32>,
    /// Its encoding.
    pub character_set: Option<CharacterSet>,
    /// Its language, as a code of ISO 639-2.
    #[field(length(min = 1))]
    pub language: String,
    /// Its broad subjects.
    #[field(facet)]
    pub topics: Vec<Topic>,
    /// The places and times that it covers.
    pub extents: Vec<Extent>,
    /// How it was made.
    pub lineage: Option<Lineage>,
    /// What it conforms to.
    pub domain_consistency: Vec<Conformance>,
}

/// A place in a series, such as a sheet of a map.
#[model]
pub struct Series {
    /// The name of the series.
    pub name: Option<String>,
    /// Its edition.
    pub edition: Option<String>,
    /// The page or the sheet.
    pub page: Option<String>,
}

/// How something is kept up.
#[model]
pub struct Maintenance {
    /// How often it is updated.
    pub maintenance_frequency: Option<Frequency>,
    /// How far it has come.
    pub progress: Option<Progress>,
}

/// A picture of a resource.
#[model]
pub struct Graphic {
    /// Its name in this record, such as `thumbnail`.
    pub identifier: PartId,
    /// Its address.
    pub href: Href,
    /// What it shows.
    pub description: Option<String>,
    /// `image/jpeg` or `image/png`.
    #[field(pattern = "^image/(jpeg|png)$")]
    pub mime_type: String,
}

/// The format of a file.
#[model]
pub struct FileFormat {
    /// Its name.
    pub format: String,
    /// Its entry in a register.
    pub href: Option<Href>,
    /// Its version.
    pub version: Option<String>,
    /// The amendment to that version.
    pub amendment_number: Option<String>,
    /// The subset or profile.
    pub specification: Option<String>,
    /// How to unpack the file.
    pub file_decompression_technique: Option<String>,
}

/// Keywords of one kind, from one vocabulary.
#[model]
pub struct Keywords {
    /// The keywords.
    #[field(items(min = 1))]
    pub terms: Vec<Keyword>,
    /// What they name.
    pub r#type: Option<KeywordKind>,
    /// The vocabulary.
    pub thesaurus: Option<Citation>,
}

/// One keyword.
#[model]
pub struct Keyword {
    /// The word.
    #[field(index = text_keyword)]
    pub term: String,
    /// Its entry in the vocabulary.
    pub href: Option<Href>,
}

/// A limit on access or use.
#[model(validate = says_one_thing)]
pub struct Constraint {
    /// What is limited.
    pub r#type: Limited,
    /// How.
    pub restriction_code: Restriction,
    /// The limit, in words.
    pub statement: Option<String>,
    /// The address of a licence.
    pub href: Option<Href>,
    /// Who is let in, for a program to read.
    #[field(index = none)]
    pub permissions: Option<Permitted>,
}

fn says_one_thing(constraint: &Constraint) -> Result<(), FieldError> {
    if constraint.permissions.is_some() && (constraint.statement.is_some() || constraint.href.is_some()) {
        return Err(FieldError::new("one_of", "Cannot go with a statement or an address.").at("permissions"));
    }
    Ok(())
}

/// What a constraint limits.
#[model]
#[derive(Copy, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Limited {
    /// Getting the resource.
    Access,
    /// Using it.
    Usage,
}

/// Who is let in.
#[model]
#[serde(untagged)]
pub enum Permitted {
    /// As text.
    Text(String),
    /// As rules.
    Rules(Vec<JsonObject>),
}

/// A related resource.
#[model]
pub struct Aggregation {
    /// How it is related.
    pub association_type: Association,
    /// The kind of activity that made it.
    pub initiative_type: Option<Initiative>,
    /// Its identifier.
    pub identifier: Identifier,
}

/// One way to get a resource.
#[model]
pub struct Distribution {
    /// Who gives it out. Their only role is `distributor`.
    #[field(validate = distributes)]
    pub distributor: Contact,
    /// In which format.
    pub format: Option<FileFormat>,
    /// Where.
    pub transfer_option: Transfer,
}

fn distributes(contact: &Contact) -> Result<(), FieldError> {
    if contact.role == [super::Role::Distributor] {
        return Ok(());
    }
    Err(FieldError::new("one_of", "Must be `distributor` alone.").at("role"))
}

/// A download or an order form.
#[model]
pub struct Transfer {
    /// How large the download is.
    pub size: Option<Size>,
    /// The link.
    pub online_resource: OnlineResource,
}

/// The size of a download.
#[model]
pub struct Size {
    /// The unit, such as `MB`.
    pub unit: String,
    /// How many of them.
    pub magnitude: f64,
}
