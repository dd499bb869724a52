//! Who may do what.

use std::collections::BTreeMap;

use super::{CommunityRole, Envelope, Identity};

/// Something that needs a permission.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Make a draft; or a record, in a model without drafts.
    Create,
    /// Read a draft and its files.
    ReadDraft,
    /// Change a draft or its files.
    UpdateDraft,
    /// Throw a draft away.
    DiscardDraft,
    /// Publish a draft.
    Publish,
    /// Read a public record.
    Read,
    /// Read a restricted record.
    ReadRestricted,
    /// Download the public files of a record that one may read.
    ReadFiles,
    /// Download the restricted files of a record that one may read.
    ReadRestrictedFiles,
    /// Read a record's earlier revisions.
    ReadHistory,
    /// Change a record, in a model without drafts.
    Update,
    /// Open a draft of a record.
    Edit,
    /// Start a new version of a record.
    NewVersion,
    /// Turn a record back into a draft.
    Unpublish,
    /// Delete a record, which leaves a tombstone.
    Delete,
    /// Publish a deleted record again. It also needs `Delete`.
    Restore,
    /// Remove all of a deleted record but its tombstone, for good. It also needs `Delete`.
    Erase,
}

/// A set of people.
///
/// Rules are data, not functions, so that lists and searches can apply them inside their query.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Who {
    /// No user. Only the program itself.
    Nobody,
    /// Everyone, signed in or not.
    Anyone,
    /// Every user.
    SignedIn,
    /// The user who made the record.
    Owner,
    /// The users with this role.
    Role(String),
    /// Those with at least this role in the community that is reviewing the record, or that it is.
    Member(CommunityRole),
    /// Those in at least one of the sets.
    Any(Vec<Who>),
    /// Those in all of the sets.
    All(Vec<Who>),
}

impl Who {
    /// The users with a role.
    pub fn role(name: impl Into<String>) -> Self {
        Self::Role(name.into())
    }

    /// The users with the role `admin`.
    pub fn admin() -> Self {
        Self::role("admin")
    }

    /// Those in either set.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self::Any(vec![self, other])
    }

    /// Those in both sets.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self::All(vec![self, other])
    }

    /// Whether `identity` is in the set, for a record that it owns or does not.
    pub(crate) fn includes(&self, identity: &Identity, owns: bool) -> bool {
        self.includes_member(identity, owns, None)
    }

    /// The same, for someone with a `role` towards the record.
    pub(crate) fn includes_member(&self, identity: &Identity, owns: bool, role: Option<CommunityRole>) -> bool {
        identity.is_system()
            || match self {
                Self::Nobody => false,
                Self::Anyone => true,
                Self::SignedIn => identity.user_id().is_some(),
                Self::Owner => owns && identity.user_id().is_some(),
                Self::Role(role) => identity.has_role(role),
                Self::Member(least) => role >= Some(*least),
                Self::Any(sets) => sets.iter().any(|set| set.includes_member(identity, owns, role)),
                Self::All(sets) => sets.iter().all(|set| set.includes_member(identity, owns, role)),
            }
    }

    pub(crate) fn names_members(&self) -> bool {
        match self {
            Self::Any(sets) | Self::All(sets) => sets.iter().any(Self::names_members),
            other => matches!(other, Self::Member(_)),
        }
    }
}

/// Who may do each [`Action`].
///
/// By default anyone reads what is public, any user creates, only the role `admin` restores and erases,
/// and all else is for the record's owner and for that role. An action on a draft also needs [`Action::ReadDraft`], and one on
/// a record needs the right to read it.
///
/// ```
/// use model_runtime::prelude::*;
///
/// let curated = Policy::default()
///     .permit(Action::Publish, Who::role("curator"))
///     .permit(Action::ReadDraft, Who::Owner.or(Who::role("curator")));
/// assert_eq!(curated.who(Action::Read), &Who::Anyone);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Policy {
    given: BTreeMap<Action, Who>,
    otherwise: Who,
}

impl Default for Policy {
    fn default() -> Self {
        Self::only(Who::Owner.or(Who::admin()))
            .permit(Action::Create, Who::SignedIn)
            .permit(Action::Read, Who::Anyone)
            .permit(Action::ReadFiles, Who::Anyone)
    }
}

impl Policy {
    /// A policy in which every action is for the same people, except that only the role `admin` restores and erases.
    pub fn only(who: Who) -> Self {
        Self { given: BTreeMap::new(), otherwise: who }
            .permit(Action::Restore, Who::admin())
            .permit(Action::Erase, Who::admin())
    }

    /// Sets who may do an action.
    #[must_use]
    pub fn permit(mut self, action: Action, who: Who) -> Self {
        self.given.insert(action, who);
        self
    }

    /// Who may do an action.
    pub fn who(&self, action: Action) -> &Who {
        self.given.get(&action).unwrap_or(&self.otherwise)
    }

    pub(crate) fn names_members(&self) -> bool {
        self.given.values().chain([&self.otherwise]).any(Who::names_members)
    }

    /// Whether `identity` may do an action to a record. Reading heeds the record's `access`.
    pub fn allows(&self, identity: &Identity, action: Action, record: &Envelope) -> bool {
        let may =
            |action| self.who(action).includes_member(identity, record.is_owned_by(identity), record.role_of(identity));
        match action {
            Action::Read => may(Action::ReadRestricted) || (may(Action::Read) && record.is_public()),
            Action::ReadFiles => {
                self.allows(identity, Action::Read, record)
                    && (may(Action::ReadRestrictedFiles) || (may(Action::ReadFiles) && record.has_public_files()))
            }
            // The answer to each of these shows the record, its draft, or both.
            Action::ReadHistory | Action::Update | Action::Delete => {
                may(action) && self.allows(identity, Action::Read, record)
            }
            Action::Restore | Action::Erase => may(action) && self.allows(identity, Action::Delete, record),
            Action::UpdateDraft | Action::DiscardDraft | Action::Publish => may(action) && may(Action::ReadDraft),
            Action::Edit | Action::NewVersion | Action::Unpublish => {
                may(action) && may(Action::ReadDraft) && self.allows(identity, Action::Read, record)
            }
            _ => may(action),
        }
    }
}
