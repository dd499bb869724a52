//! Models that change while their records stay.
//!
//! The database remembers the outline of each model. What only adds to it applies by itself at
//! start-up. Any other change is tried on the stored records, and stops start-up if they do not fit.
//!
//! ```
//! use model_runtime::prelude::*;
//!
//! #[model(name = "samples", version = "2.0.0", presets(Records), customize = migrations)]
//! pub struct Sample {
//!     /// In version 1 this was `depth`, in centimetres.
//!     pub depth_m: Option<f64>,
//! }
//!
//! fn migrations(model: &mut Builder<Sample>) {
//!     model.add_migration("2.0.0", |record| {
//!         let metadata = record.section_mut("metadata");
//!         if let Some(depth) = metadata.as_object_mut().and_then(|fields| fields.shift_remove("depth")) {
//!             metadata["depth_m"] = (depth.as_f64().ok_or("`depth` is not a number.")? / 100.0).into();
//!         }
//!         Ok(())
//!     });
//! }
//! # Sample::blueprint().unwrap();
//! ```

#[cfg(feature = "server")]
mod adopt;
#[cfg(feature = "server")]
mod migrate;
#[cfg(feature = "server")]
mod outline;

#[cfg(feature = "server")]
pub use migrate::{Migrated, MigrationStep};

use crate::compose::{Builder, Modifies};
use crate::errors::Errors;
use crate::records::Envelope;

crate::part! {
    /// Migrations, each under the model version that it leads to. Provided by `Records`.
    pub Migrations: Table<dyn Migration>;
}

/// Rewrites one record or draft for a version of its model. Any fitting closure is one.
pub trait Migration: Send + Sync {
    /// Changes the content. An error leaves this record as it was, and is reported with its id.
    fn migrate(&self, record: &mut Envelope) -> Result<(), Errors>;
}

impl<F: Fn(&mut Envelope) -> Result<(), Errors> + Send + Sync> Migration for F {
    fn migrate(&self, record: &mut Envelope) -> Result<(), Errors> {
        self(record)
    }
}

impl<S> Builder<S> {
    /// Adds the migration that `migrate` runs on each record and draft stored under a version below this one.
    pub fn add_migration<Why>(
        &mut self,
        version: &str,
        migration: impl Fn(&mut Envelope) -> Result<(), Errors> + Send + Sync + 'static,
    ) where
        S: Modifies<Migrations, Why>,
    {
        self.insert(Migrations, version, migration);
    }
}
