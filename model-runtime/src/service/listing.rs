//! Lists that come straight from the database.

use super::Result;
use crate::errors::FieldError;
use crate::records::timestamp::Timestamp;
use crate::records::{Action, CommunityRole, Context, Envelope};
use crate::schema::Stage;
use crate::storage::entries::State;
pub(crate) use crate::storage::listing::Order;
use crate::storage::listing::{Reach, Scope, Selection};

const WALK_BATCH: usize = 256;

/// Which records a list is of.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Among {
    Published {
        all_versions: bool,
    },
    /// The published versions of the record with this id.
    VersionsOf(String),
    Drafts,
    /// The latest versions that the community with this id has accepted.
    InCommunity(String),
    /// What the caller has a role towards: the drafts that they review, or their communities.
    Shared,
    /// The caller's drafts and records. An open draft hides its record.
    Own {
        is_published: Option<bool>,
        all_versions: bool,
    },
}

/// A page has fewer hits than were asked for if they are large.
#[derive(Debug)]
pub(crate) struct Page {
    pub(crate) hits: Vec<Envelope>,
    pub(crate) total: u64,
}

/// Where a page starts: at the place of its number, or at a cursor once a page before it has ended early.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Position {
    pub(crate) offset: usize,
    is_by_cursor: bool,
}

impl Position {
    /// Starts a cursor, and names its format.
    const LABEL: &str = "d1.";

    pub(crate) fn new(numbered_offset: usize, cursor: Option<&str>) -> std::result::Result<Self, FieldError> {
        let Some(cursor) = cursor else { return Ok(Self { offset: numbered_offset, is_by_cursor: false }) };
        let offset = cursor.strip_prefix(Self::LABEL).and_then(|digits| digits.parse().ok());
        let offset = offset.ok_or_else(|| FieldError::new("format", "Not a cursor of this list.").at("after"))?;
        Ok(Self { offset, is_by_cursor: true })
    }

    /// Whether more follow a page of `length` hits, in a list of `total`.
    pub(crate) fn has_next(self, length: usize, total: u64) -> bool {
        (self.offset.saturating_add(length) as u64) < total
    }

    /// The cursor of the next page, if there is one and its number does not lead to it. A whole page has `size` hits.
    pub(crate) fn next_cursor(self, length: usize, size: usize, total: u64) -> Option<String> {
        let is_needed = self.has_next(length, total) && (self.is_by_cursor || length < size);
        is_needed.then(|| format!("{}{}", Self::LABEL, self.offset.saturating_add(length)))
    }
}

impl Context<'_> {
    /// The published records that the caller may read, but for [grants](Self::granted_scopes).
    pub(crate) fn record_scope(&self) -> Scope {
        self.scope(Stage::Record, None)
    }

    /// The drafts that the caller may read, but for [grants](Self::granted_scopes).
    pub(crate) fn draft_scope(&self) -> Scope {
        self.scope(Stage::Draft, None)
    }

    /// What the caller may read as someone with a `role` towards the entries.
    pub(super) fn scope(&self, stage: Stage, role: Option<CommunityRole>) -> Scope {
        let of = |owns| {
            let may = |action| self.served.policy.who(action).includes_member(self.identity, owns, role);
            match stage {
                Stage::Draft if may(Action::ReadDraft) => Reach::Everything,
                Stage::Record if may(Action::ReadRestricted) => Reach::Everything,
                Stage::Record if may(Action::Read) => Reach::Public,
                _ => Reach::Nothing,
            }
        };
        Scope { own: of(true), others: of(false) }
    }

    pub(crate) fn list(&self, among: &Among, order: Order, offset: usize, size: usize) -> Result<Page> {
        let parent = if let Among::VersionsOf(id) = among { Some(self.parent_of(id)?) } else { None };
        let stage = if matches!(among, Among::Drafts | Among::Shared) { self.writable_stage() } else { Stage::Record };
        let granted = match among {
            Among::Own { .. } => Vec::new(),
            Among::Shared => self.member_scopes(stage).into(),
            _ => self.granted_scopes(stage),
        };
        let mut selection = Selection {
            granted: (if stage == Stage::Draft { State::Draft } else { State::Record }, &granted),
            user: self.identity.user_id(),
            now: Timestamp::now().0,
            records: self.record_scope(),
            drafts: Scope::NOTHING,
            latest_only: false,
            parent: parent.as_deref(),
            community: None,
            has_record: None,
            order,
        };
        match *among {
            Among::Published { all_versions } => selection.latest_only = !all_versions,
            Among::VersionsOf(_) => {}
            Among::InCommunity(ref id) => {
                self.community(id)?;
                (selection.community, selection.latest_only) = (Some(id.as_str()), true);
            }
            Among::Shared => {
                self.identity.user_id().ok_or(crate::Error::Forbidden)?;
                selection.records = Scope::NOTHING;
            }
            Among::Drafts => (selection.records, selection.drafts) = (Scope::NOTHING, self.draft_scope()),
            Among::Own { is_published, all_versions } => {
                self.identity.user_id().ok_or(crate::Error::Forbidden)?;
                let own = |scope: Scope| Scope { others: Reach::Nothing, ..scope };
                selection.records = if is_published == Some(false) { Scope::NOTHING } else { own(selection.records) };
                selection.drafts = own(self.draft_scope());
                (selection.has_record, selection.latest_only) = (is_published, !all_versions);
            }
        }
        let (entries, total) = self.entries().page(&selection, offset, size)?;
        let mut hits = entries.into_iter().map(|entry| self.served.decode(entry)).collect::<Result<Vec<_>>>()?;
        self.present_all(&mut hits)?;
        Ok(Page { hits, total })
    }

    /// What `pick` takes from each of the first `most` records of a list, and the length of the whole list.
    ///
    /// Only one page of records is in memory at a time.
    pub(crate) fn list_picking<T>(
        &self,
        among: &Among,
        order: Order,
        most: usize,
        pick: impl Fn(&Envelope) -> T,
    ) -> Result<(Vec<T>, u64)> {
        let mut picked = Vec::new();
        loop {
            let Page { hits, total } = self.list(among, order, picked.len(), most - picked.len())?;
            picked.extend(hits.iter().map(&pick));
            if hits.is_empty() || picked.len() >= most || picked.len() as u64 >= total {
                return Ok((picked, total));
            }
        }
    }

    /// Hands over every entry of a state as it is stored, oldest first, a batch at a time.
    pub(crate) fn walk<E: From<crate::Error>>(
        &self,
        state: State,
        mut visit: impl FnMut(Vec<Envelope>) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut cursor = (i64::MIN, String::new());
        loop {
            let entries = self.entries().after(state, (cursor.0, &cursor.1), WALK_BATCH).map_err(crate::Error::from)?;
            let Some(last) = entries.last() else { return Ok(()) };
            cursor = (last.created, last.id.clone());
            visit(entries.into_iter().map(|entry| self.served.decode(entry)).collect::<Result<_>>()?)?;
        }
    }

    /// Hands over every published record that the caller may read, oldest first.
    pub(crate) fn each_record<E: From<crate::Error>>(
        &self,
        mut visit: impl FnMut(Envelope) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.walk(State::Record, |mut records| {
            self.note_roles(&mut records)?;
            records.retain(|record| self.may(Action::Read, record));
            self.present_all(&mut records)?;
            records.into_iter().try_for_each(&mut visit)
        })
    }
}
