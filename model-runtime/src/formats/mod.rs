//! The formats that records are written in and read from.
//!
//! A model's formats are its parts [`Exports`] and [`Imports`]. Clients choose among them with
//! `Accept`, `Content-Type` and `--format`, and Rust code with an [`Exporter`].
//!
//! ```
//! use model_runtime::formats::{Export, Exported, Exporter, Format};
//! use model_runtime::{Error, prelude::*};
//!
//! #[model(name = "notes", presets(Records), customize = formats)]
//! pub struct Note {
//!     #[field(export(dc = "title", ris = "TI"))]
//!     pub title: String,
//! }
//!
//! fn formats(model: &mut Builder<Note>) {
//!     model.add_export("ris", Ris);
//! }
//!
//! struct Ris;
//!
//! impl Export for Ris {
//!     fn format(&self) -> Format {
//!         Format::new("RIS", "application/x-research-info-systems", "ris")
//!     }
//!
//!     fn record(&self, record: Exported) -> Result<String, Error> {
//!         let lines = record.declared("ris").into_iter();
//!         let lines = lines.filter_map(|(tag, value)| Some(format!("{tag}  - {}\n", value.text()?.replace('\n', " "))));
//!         Ok(format!("TY  - GEN\n{}ER  - \n", lines.collect::<String>()))
//!     }
//! }
//!
//! let note = NoteRecord::from_json(r#"{"id": "n1", "metadata": {"title": "Soil"}}"#)?;
//! let text = Exporter::new(Note::blueprint()?, "ris")?.record(note.to_envelope())?;
//! assert_eq!(text, "TY  - GEN\nTI  - Soil\nER  - \n");
//! # Ok::<(), Error>(())
//! ```

mod declared;
mod export;
mod exporter;
mod format;
mod import;
mod json;
mod parts;
mod xml;

#[cfg(feature = "server")]
mod agent;
#[cfg(feature = "server")]
mod check;
#[cfg(feature = "server")]
mod citation;
#[cfg(feature = "server")]
mod csv;
#[cfg(feature = "server")]
mod datacite;
#[cfg(feature = "server")]
mod dublin_core;
#[cfg(feature = "server")]
pub(crate) mod input;
#[cfg(feature = "server")]
mod json_ld;
#[cfg(feature = "server")]
mod oai;

#[cfg(feature = "server")]
pub(crate) use check::check;
#[cfg(feature = "server")]
pub(crate) use citation::citation;
pub use declared::Declared;
pub use export::{Export, Exported, Frame};
pub use exporter::{Exporter, ListWriter};
pub use format::Format;
pub use import::{Import, Input, Item, Items};
#[cfg(feature = "server")]
pub use oai::OaiSettings;
pub use parts::{Exports, Harvesting, Imports};
pub use xml::Xml;

/// Checks a target against a closed list.
fn one_of(target: &str, known: &[&str]) -> Result<(), String> {
    if known.contains(&target) { Ok(()) } else { Err(format!("`{target}` is none of: {}", known.join(", "))) }
}
