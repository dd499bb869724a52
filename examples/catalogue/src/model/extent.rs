//! Where and when.

use model_runtime::prelude::*;

use super::{Contact, Dates, Identifier, Linked, Moment, Title};

/// The name of a part of the record, which is its id in XML.
#[model]
pub struct PartId(#[field(pattern = r"^[A-Za-z_][A-Za-z0-9._-]*$", validate = is_not_reserved)] pub String);

/// How the ids start that the XML writer makes. BAS's library looks for it.
pub(crate) const RESERVED: &str = "bml-";

fn is_not_reserved(id: &str) -> Result<(), FieldError> {
    if id.starts_with(RESERVED) { Err(FieldError::new("reserved", "Must not start with `bml-`.")) } else { Ok(()) }
}

/// A coordinate system.
#[model]
pub struct ReferenceSystem {
    /// Its code, such as `urn:ogc:def:crs:EPSG::4326`.
    pub code: Linked,
    /// The version of the register.
    pub version: Option<String>,
    /// The register.
    pub authority: Option<Register>,
}

/// A register of coordinate systems.
#[model]
pub struct Register {
    /// Its title.
    pub title: Title,
    /// Its dates.
    pub dates: Dates,
    /// Who answers for it.
    pub contact: Option<Contact>,
}

/// A place, with a time and a range of heights.
#[model]
pub struct Extent {
    /// Its name in this record, such as `bounding`.
    pub identifier: PartId,
    /// The place.
    pub geographic: Place,
    /// The time.
    pub temporal: Option<Temporal>,
    /// The heights.
    pub vertical: Option<Vertical>,
}

/// A box or a named place.
#[model(validate = is_one_place)]
pub struct Place {
    /// The box.
    pub bounding_box: Option<BoundingBox>,
    /// The code of the place in a gazetteer.
    pub identifier: Option<Identifier>,
}

fn is_one_place(place: &Place) -> Result<(), FieldError> {
    if place.bounding_box.is_some() == place.identifier.is_some() {
        return Err(FieldError::new("one_of", "Give either a bounding box or an identifier."));
    }
    Ok(())
}

/// A box, in degrees. Its west may be east of its east, across the 180th meridian.
#[model]
pub struct BoundingBox {
    /// The western edge.
    #[field(range(min = -180, max = 180))]
    pub west_longitude: f64,
    /// The eastern edge.
    #[field(range(min = -180, max = 180))]
    pub east_longitude: f64,
    /// The southern edge.
    #[field(range(min = -90, max = 90))]
    pub south_latitude: f64,
    /// The northern edge.
    #[field(range(min = -90, max = 90))]
    pub north_latitude: f64,
}

/// The time that a resource covers.
#[model]
pub struct Temporal {
    /// From when to when.
    pub period: Option<Period>,
}

/// A period, which may be open at either end.
#[model]
pub struct Period {
    /// Its start.
    pub start: Option<Moment>,
    /// Its end.
    pub end: Option<Moment>,
}

/// A range of heights, and the system that they are measured in.
#[model]
pub struct Vertical {
    /// The lowest height.
    pub minimum: Option<f64>,
    /// The greatest height.
    pub maximum: Option<f64>,
    /// The system's name in this record.
    pub identifier: Option<PartId>,
    /// Its code.
    pub code: Option<String>,
    /// Its name.
    pub name: Option<String>,
    /// Remarks on it.
    pub remarks: Option<String>,
    /// What it is used for.
    pub scope: Option<String>,
    /// Where it holds.
    pub domain_of_validity: Option<Reference>,
    /// Its axis.
    pub vertical_cs: Option<Reference>,
    /// Its zero.
    pub vertical_datum: Option<Reference>,
}

/// An entry of a register.
#[model]
pub struct Reference {
    /// Its URN or its address.
    #[field(pattern = r"^[A-Za-z][A-Za-z0-9]*:[A-Za-z0-9:/._~?=&+,-]+$")]
    pub href: Option<String>,
}
