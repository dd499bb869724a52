//! Records, who may do what to them, and the parts that presets change about that.

mod access;
pub(crate) mod community;
mod component;
mod context;
mod customize;
pub(crate) mod envelope;
mod error;
mod file_entry;
mod identity;
pub(crate) mod ids;
pub(crate) mod input;
pub(crate) mod layout;
mod link;
mod parts;
mod permissions;
pub(crate) mod timestamp;
pub(crate) mod typed;
mod wire;

pub use access::{Access, AccessDraft, AccessEmbargo, AccessEmbargoDraft, Pid, PidDraft, Visibility, VisibilityDraft};
pub use community::{CommunityRole, CommunityRules, ReviewRules, ReviewSettings};
pub use component::{Component, RecordRef, Transition};
pub use context::Context;
pub use envelope::{Envelope, Tombstone};
pub use error::Error;
pub(crate) use file_entry::Blob;
pub use file_entry::{FileEntry, FileStatus};
pub use identity::Identity;
pub use ids::{DraftId, Minter, RecidV2, RecordId};
pub use link::{Linked, LinkedDraft, RecordLink};
pub use parts::{
    Components, Compute, ComputedFields, DraftRules, DraftSettings, FileRules, FileSettings, GeneratedFiles, IdMinter,
    Link, LinkContext, Links, Permissions,
};
pub use permissions::{Action, Policy, Who};
pub use typed::{DraftRecord, HasRecord, Record};
