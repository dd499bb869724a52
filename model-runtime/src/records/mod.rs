//! What records are made of, who may do what to them, and the parts that presets change about that.
//!
//! | To | Use |
//! |---|---|
//! | read a record | [`Record`] with typed metadata, or an [`Envelope`] of any model |
//! | say who may do what | [`Policy`], with an [`Action`] and a [`Who`] |
//! | check or change records as they are saved and published | a [`Component`] |
//! | add to each answer | a [`Link`], or a [`ComputedField`] |
//! | make ids another way | a [`Minter`] |

mod access;
pub(crate) mod community;
mod component;
mod context;
mod customize;
pub(crate) mod envelope;
mod erased;
pub(crate) mod error;
mod file_entry;
mod identity;
pub(crate) mod ids;
pub(crate) mod input;
pub(crate) mod layout;
pub(crate) mod link;
#[cfg(feature = "server")]
mod markup;
#[cfg(feature = "server")]
pub(crate) mod object;
mod openness;
pub(crate) mod partial_access;
mod parts;
mod permissions;
pub(crate) mod timestamp;
pub(crate) mod typed;
pub(crate) mod verbatim;
pub(crate) mod wire;

pub use access::{
    Access, AccessDraft, AccessEmbargo, AccessEmbargoDraft, EmbargoScope, EmbargoScopeDraft, Pid, PidDraft, Visibility,
    VisibilityDraft,
};
pub use community::{CommunityRole, CommunityRules, ReviewRules, ReviewSettings};
pub use component::{Component, RecordRef, Transition};
pub use context::Context;
pub(crate) use envelope::Envelope;
pub use envelope::Tombstone;
pub use erased::Erased;
pub(crate) use error::Error;
pub(crate) use file_entry::Blob;
pub use file_entry::{FileEntry, FileStatus};
pub use identity::Identity;
pub use ids::{DraftId, Minter, RecidV2, RecordId};
pub use link::{Linked, LinkedDraft};
pub use parts::{
    Components, ComputedField, ComputedFields, DraftRules, DraftSettings, FileRules, FileSettings, GeneratedFiles,
    IdMinter, Link, LinkContext, Links, Permissions,
};
pub use permissions::{Action, Policy, Who};
pub(crate) use typed::Record;
pub use typed::{DraftRecord, HasRecord};
