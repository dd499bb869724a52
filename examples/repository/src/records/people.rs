//! Creators, contributors and their organisations.

use model_runtime::prelude::*;

use super::Identifier;

/// Someone who made the output.
#[model]
pub struct Creator {
    /// The person or the organisation.
    pub person_or_org: PersonOrOrg,
    /// Their part in the work.
    #[field(vocabulary = "creatorsroles")]
    pub role: Option<Term>,
    /// Where they work.
    #[field(export(part = "affiliation"))]
    pub affiliations: Vec<Affiliation>,
}

/// Someone who helped to make it.
#[model]
pub struct Contributor {
    /// The person or the organisation.
    pub person_or_org: PersonOrOrg,
    /// Their part in the work.
    #[field(vocabulary = "contributorsroles", export(part = "type"))]
    pub role: Term,
    /// Where they work.
    #[field(export(part = "affiliation"))]
    pub affiliations: Vec<Affiliation>,
}

/// A person or an organisation.
#[model]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum PersonOrOrg {
    /// A person.
    #[field(label(en = "Person", cs = "Osoba"))]
    Personal {
        /// The family name.
        #[field(index = text_keyword, length(min = 1))]
        #[field(export(part = "family_name"))]
        family_name: String,
        /// The given names.
        #[field(index = text_keyword, export(part = "given_name"))]
        given_name: Option<String>,
        /// The whole name, as "family, given".
        #[field(index = text_keyword, export(part = "text"))]
        name: Option<String>,
        /// An ORCID iD, for example.
        #[field(export(part = "identifier"))]
        identifiers: Vec<Identifier>,
    },
    /// An organisation.
    #[field(label(en = "Organisation", cs = "Organizace"))]
    Organizational {
        /// The name.
        #[field(index = text_keyword, length(min = 1), export(part = "text"))]
        name: String,
        /// A ROR id, for example.
        #[field(export(part = "identifier"))]
        identifiers: Vec<Identifier>,
    },
}

/// An organisation that someone belongs to.
#[model]
pub struct Affiliation {
    /// Its id in a registry such as ROR.
    #[field(export(part = "id"))]
    pub id: Option<String>,
    /// Its name.
    #[field(index = text_keyword, export(part = "text"))]
    pub name: Option<String>,
    /// Its other identifiers.
    pub identifiers: Vec<Identifier>,
}

/// Money for the work.
#[model]
pub struct Funding {
    /// Who gave it.
    pub funder: Funder,
    /// The grant.
    #[field(export(part = "award"))]
    pub award: Option<Award>,
}

/// An organisation that funds research.
#[model]
pub struct Funder {
    /// Its id in a registry such as ROR.
    #[field(export(part = "id"))]
    pub id: Option<String>,
    /// Its name.
    #[field(index = text_keyword, export(part = "text"))]
    pub name: Option<String>,
}

/// A grant.
#[model]
pub struct Award {
    /// Its id in a registry of grants.
    #[field(export(part = "id"))]
    pub id: Option<String>,
    /// The funder's number for it.
    #[field(export(part = "number"))]
    pub number: Option<String>,
    /// The title of the project.
    #[field(export(part = "text"))]
    pub title: Option<Translations>,
    /// Its other identifiers.
    #[field(export(part = "identifier"))]
    pub identifiers: Vec<Identifier>,
}
