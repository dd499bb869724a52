//! Fields that any crate, or the settings file, adds to a model without touching it.
//!
//! ```
//! use model_runtime::prelude::*;
//!
//! #[model(name = "datasets", presets(Records, Drafts, CustomFields))]
//! pub struct Dataset {
//!     pub title: String,
//! }
//!
//! /// The energy of the beam, in GeV.
//! #[custom_field(name = "cern:beam_energy", namespace = "https://cern.ch/terms", models("datasets"), range(min = 0.0))]
//! pub struct BeamEnergy(pub f64);
//!
//! let record = DatasetRecord::from_json(
//!     r#"{"id": "d1", "metadata": {"title": "Run 7"}, "custom_fields": {"cern:beam_energy": 450}}"#,
//! )?;
//! assert_eq!(record.custom::<BeamEnergy>(), Some(BeamEnergy(450.0)));
//! assert_eq!(record.cern_beam_energy(), Some(BeamEnergy(450.0)));
//! # Ok::<(), Errors>(())
//! ```

pub(crate) mod declaration;
#[cfg(feature = "server")]
mod guard;
mod set;
#[cfg(feature = "server")]
pub(crate) mod settings;

pub(crate) use declaration::Declaration;
#[cfg(feature = "server")]
pub(crate) use set::check_models;
pub use set::{CustomFieldSet, FieldSet};
pub(crate) use set::{SECTION, of};
