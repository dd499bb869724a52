//! The code lists of ISO 19115, with the values that BAS adds.

use model_runtime::prelude::*;

/// The catalogues that define the lists. Readers tell a code by its list's address.
pub(crate) const CATALOGUE: &str = "https://standards.iso.org/iso/19115/resources/Codelists/cat/codelists.xml";
const GMX: &str =
    "http://standards.iso.org/ittf/PubliclyAvailableStandards/ISO_19139_Schemas/resources/codelist/gmxCodelists.xml";

/// A value of a code list.
pub(crate) trait Code: model_runtime::serde::Serialize {
    const LIST: &str;
    const CATALOGUE: &str;

    fn value(&self) -> String {
        serde_json::to_value(self).ok().and_then(|json| serde_json::from_value(json).ok()).unwrap_or_default()
    }
}

macro_rules! code_lists {
    ($($(#[$doc:meta])* $name:ident = $list:ident in $catalogue:ident { $($(#[$own:meta])* $value:ident),* })*) => {$(
        $(#[$doc])*
        #[model]
        #[derive(Copy, Eq)]
        #[serde(rename_all = "camelCase")]
        #[allow(missing_docs, reason = "the standard defines each value")]
        pub enum $name {
            $($(#[$own])* $value),*
        }

        impl Code for $name {
            const LIST: &str = stringify!($list);
            const CATALOGUE: &str = $catalogue;
        }
    )*};
}

code_lists! {
    /// What kind of thing a resource is.
    Scope = MD_ScopeCode in CATALOGUE {
        Aggregate, Application, Attribute, AttributeType, Collection, CollectionHardware, CollectionSession, Dataset,
        DimensionGroup, Document, Feature, FeatureType, FieldSession, Initiative, Metadata, Model,
        NonGeographicDataset, Product, PropertyType, Repository, Sample, Series, Service, Software, Tile, MapProduct,
        PaperMapProduct, WebMapProduct
    }

    /// What a party does for a resource.
    Role = CI_RoleCode in CATALOGUE {
        Author, Custodian, Distributor, Originator, Owner, PointOfContact, PrincipalInvestigator, Processor,
        Publisher, ResourceProvider, Sponsor, User, CoAuthor, Collaborator, Contributor, Editor, Funder, Mediator,
        RightsHolder, Stakeholder
    }

    /// How another resource is related.
    Association = DS_AssociationTypeCode in CATALOGUE {
        CollectiveTitle, CrossReference, Dependency, IsComposedOf, LargerWorkCitation, PartOfSeamlessDatabase,
        RevisionOf, Series, StereoMate, PhysicalReverseOf
    }

    /// The kind of activity that made a related resource.
    Initiative = DS_InitiativeTypeCode in CATALOGUE {
        Campaign, Collection, Exercise, Experiment, Investigation, Mission, Operation, Platform, Process, Program,
        Project, Sensor, Study, Task, Trial, DataDictionary, SciencePaper, UserGuide, PaperMap, MapLayer
    }

    /// A limit on access or use.
    Restriction = MD_RestrictionCode in CATALOGUE {
        Confidential, Copyright, InConfidence, IntellectualPropertyRights, LicenceDistributor, LicenceEndUser,
        LicenceUnrestricted, License, OtherRestrictions, Patent, PatentPending, Private, Restricted,
        #[serde(rename = "SBU")] Sbu, Statutory, Trademark, Unrestricted
    }

    /// The encoding of text.
    CharacterSet = MD_CharacterSetCode in GMX {
        Utf8
    }

    /// What a link is for.
    Function = CI_OnLineFunctionCode in GMX {
        Download, Information, OfflineAccess, Order, Search
    }

    /// How often something is updated.
    Frequency = MD_MaintenanceFrequencyCode in GMX {
        Continual, Daily, Weekly, Fortnightly, Monthly, Quarterly, Biannually, Annually, AsNeeded, Irregular,
        NotPlanned, Unknown
    }

    /// How far the work has come.
    Progress = MD_ProgressCode in GMX {
        Accepted, Completed, Deprecated, Final, HistoricalArchive, NotAccepted, Obsolete, OnGoing, Pending, Planned,
        Proposed, Required, Retired, Superseded, Tentative, UnderDevelopment, Valid, Withdrawn
    }

    /// What a group of keywords names.
    KeywordKind = MD_KeywordTypeCode in GMX {
        DataCentre, Discipline, FeatureType, Instrument, Place, Platform, Process, Product, Project, Service, Stratum,
        SubTopicCategory, Taxon, Temporal, Theme
    }

    /// How places are represented.
    Representation = MD_SpatialRepresentationTypeCode in GMX {
        Vector, Grid, TextTable, Tin, #[serde(rename = "steroModel")] StereoModel, Video
    }

    /// A broad subject. The schemas of ISO 19139 allow only these.
    Topic = MD_TopicCategoryCode in GMX {
        Farming, Biota, Boundaries, ClimatologyMeteorologyAtmosphere, Economy, Elevation, Environment,
        GeoscientificInformation, Health, ImageryBaseMapsEarthCover, IntelligenceMilitary, InlandWaters, Location,
        Oceans, PlanningCadastre, Society, Structure, Transportation, UtilitiesCommunication
    }
}
