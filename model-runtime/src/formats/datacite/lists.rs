//! DataCite's controlled lists.

use crate::formats::Declared;

pub(super) const TITLE: &[&str] = &["AlternativeTitle", "Other", "Subtitle", "TranslatedTitle"];
pub(super) const DESCRIPTION: &[&str] =
    &["Abstract", "Methods", "Other", "SeriesInformation", "TableOfContents", "TechnicalInfo"];
#[rustfmt::skip]
pub(super) const DATE: &[&str] = &[
    "Accepted", "Available", "Collected", "Copyrighted", "Created", "Issued", "Other", "Submitted", "Updated", "Valid",
    "Withdrawn",
];
#[rustfmt::skip]
pub(super) const CONTRIBUTOR: &[&str] = &[
    "ContactPerson", "DataCollector", "DataCurator", "DataManager", "Distributor", "Editor", "HostingInstitution",
    "Other", "Producer", "ProjectLeader", "ProjectManager", "ProjectMember", "RegistrationAgency",
    "RegistrationAuthority", "RelatedPerson", "Researcher", "ResearchGroup", "RightsHolder", "Sponsor", "Supervisor",
    "WorkPackageLeader",
];
#[rustfmt::skip]
pub(super) const IDENTIFIER: &[&str] = &[
    "ARK", "arXiv", "bibcode", "DOI", "EAN13", "EISSN", "Handle", "IGSN", "ISBN", "ISSN", "ISTC", "LISSN", "LSID",
    "PMID", "PURL", "UPC", "URL", "URN", "w3id",
];
#[rustfmt::skip]
pub(super) const RELATION: &[&str] = &[
    "Cites", "Collects", "Compiles", "Continues", "Describes", "Documents", "HasMetadata", "HasPart", "HasVersion",
    "IsCitedBy", "IsCollectedBy", "IsCompiledBy", "IsContinuedBy", "IsDerivedFrom", "IsDescribedBy", "IsDocumentedBy",
    "IsIdenticalTo", "IsMetadataFor", "IsNewVersionOf", "IsObsoletedBy", "IsOriginalFormOf", "IsPartOf",
    "IsPreviousVersionOf", "IsPublishedIn", "IsReferencedBy", "IsRequiredBy", "IsReviewedBy", "IsSourceOf",
    "IsSupplementedBy", "IsSupplementTo", "IsVariantFormOf", "IsVersionOf", "Obsoletes", "References", "Requires",
    "Reviews",
];
#[rustfmt::skip]
const RESOURCE: &[&str] = &[
    "Audiovisual", "Book", "BookChapter", "Collection", "ComputationalNotebook", "ConferencePaper",
    "ConferenceProceeding", "DataPaper", "Dataset", "Dissertation", "Event", "Image", "Instrument",
    "InteractiveResource", "Journal", "JournalArticle", "Model", "Other", "OutputManagementPlan", "PeerReview",
    "PhysicalObject", "Preprint", "Report", "Service", "Software", "Sound", "Standard", "StudyRegistration", "Text",
    "Workflow",
];

/// The entry that `name` spells, whatever its case and its hyphens.
pub(super) fn named(list: &[&'static str], name: &str) -> Option<&'static str> {
    let letters = |text: &str| text.chars().filter(|it| it.is_alphanumeric()).collect::<String>();
    let name = letters(name);
    list.iter().copied().find(|entry| entry.eq_ignore_ascii_case(&name))
}

/// The entry that a term's vocabulary gives it, or that its id spells.
pub(super) fn entry(list: &[&'static str], value: Declared) -> Option<&'static str> {
    value.prop("datacite").and_then(|name| named(list, name)).or_else(|| named(list, &value.code()?))
}

/// The `resourceTypeGeneral` of a type. InvenioRDM's ids go from the general to the particular: `image-photo`.
pub(in crate::formats) fn general_type(value: Declared) -> &'static str {
    let by_words = || {
        value.code()?.rsplit('-').filter(|word| *word != "other").find_map(|word| match word {
            "publication" => Some("Text"),
            word => named(RESOURCE, word),
        })
    };
    let given = value.prop("datacite_general").and_then(|name| named(RESOURCE, name));
    given.or_else(|| entry(RESOURCE, value)).or_else(by_words).unwrap_or("Other")
}
