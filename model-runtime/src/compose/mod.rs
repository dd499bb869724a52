//! Parts, and how presets compose them into a model.
//!
//! A **part** is one replaceable piece of a repository, named by a Rust type and declared with
//! [`part!`](crate::part). A **preset** provides, modifies and depends on parts, through a
//! [`Builder`]. The result is the model's [`Blueprint`].
//!
//! ```
//! use model_runtime::prelude::*;
//!
//! part! {
//!     /// Words that a title may not have.
//!     pub BannedWords: List<&'static str>;
//! }
//!
//! #[preset(provides(BannedWords), apply = ban_spam)]
//! pub struct Moderation;
//!
//! fn ban_spam(model: &mut Builder<Moderation>) -> Result<(), BuildError> {
//!     model.push(BannedWords, "spam", "casino");
//!     Ok(())
//! }
//!
//! #[model(name = "notes", presets(Records, Moderation), customize = ban_more)]
//! pub struct Note {
//!     pub title: String,
//! }
//!
//! fn ban_more(model: &mut Builder<Note>) -> Result<(), BuildError> {
//!     model.push(BannedWords, "local", "lottery").before("spam");
//!     Ok(())
//! }
//!
//! let banned = Note::blueprint()?.get(BannedWords).unwrap();
//! assert_eq!(banned.values().collect::<Vec<_>>(), [&"lottery", &"casino"]);
//! # Ok::<(), BuildError>(())
//! ```

pub(crate) mod assembly;
pub(crate) mod blueprint;
pub(crate) mod builder;
pub(crate) mod error;
pub(crate) mod graph;
mod late;
mod list;
mod message;
pub(crate) mod part;
pub(crate) mod preset;
mod reentry;
pub(crate) mod registry;
pub(crate) mod sections;
mod slot;
mod table;

pub use blueprint::Blueprint;
pub(crate) use blueprint::{ModelSpec, NamedModel, compose};
pub(crate) use builder::Builder;
pub(crate) use error::BuildError;
pub use late::{Late, ModelHandle};
pub use list::{List, Placement};
pub use part::{AnyValue, DependsOn, Modifies, Part, Provides, Takes};
pub(crate) use part::{Kind, PartInfo};
pub use preset::{Has, Preset};
pub use registry::registered;
pub use slot::Slot;
pub use table::Table;
