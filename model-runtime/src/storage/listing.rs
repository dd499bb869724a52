//! Pages of entries, with permissions inside the query.

use super::budget::{PageBudget, SIZE, read_size};
use super::entries::{Entries, Entry, State};
use super::members::GRANTED;
use super::{Result, params};

/// Which entries of one state someone may see.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Nothing,
    Public,
    Everything,
}

/// What someone may see among their own entries, and among those of others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scope {
    pub(crate) own: Reach,
    pub(crate) others: Reach,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Newest,
    Oldest,
    UpdatedLast,
    UpdatedFirst,
    HighestVersion,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub(crate) user: Option<i64>,
    pub(crate) now: i64,
    pub(crate) records: Scope,
    pub(crate) drafts: Scope,
    /// More entries of one state: for each rank, those within its scope that the user has that rank for.
    pub(crate) granted: (State, &'a [(i64, Scope)]),
    pub(crate) latest_only: bool,
    pub(crate) parent: Option<&'a str>,
    /// The community that has accepted them. It is not for use with `parent`.
    pub(crate) community: Option<&'a str>,
    /// Whether a draft must, or must not, have a published record.
    pub(crate) has_record: Option<bool>,
    pub(crate) order: Order,
}

impl Scope {
    pub(crate) const NOTHING: Self = Self { own: Reach::Nothing, others: Reach::Nothing };

    fn condition(self) -> String {
        let of = |reach| match reach {
            Reach::Nothing => "1 = 0",
            Reach::Public => "public_from <= ?3",
            Reach::Everything => "1 = 1",
        };
        match self {
            Self { own, others } if own == others => of(own).to_owned(),
            Self { own, others: Reach::Nothing } => format!("owner = ?2 AND {}", of(own)),
            Self { own, others } => format!("CASE WHEN owner = ?2 THEN {} ELSE {} END", of(own), of(others)),
        }
    }
}

impl Selection<'_> {
    /// The condition on what may be seen of one state, unless that is nothing.
    fn visible(&self, state: State, scope: Scope) -> Option<String> {
        let granted = self.granted.1.iter().filter(|_| self.granted.0 == state);
        let granted = granted.map(|(rank, scope)| format!("id IN ({GRANTED} {rank})) AND {}", scope.condition()));
        let ways: Vec<_> = (scope != Scope::NOTHING).then(|| scope.condition()).into_iter().chain(granted).collect();
        (!ways.is_empty()).then(|| format!("({})", ways.join(" OR ")))
    }

    fn condition(&self) -> String {
        let twin = |state| {
            format!(
                "EXISTS (SELECT 1 FROM entries twin WHERE model = ?1 AND twin.id = entries.id AND state = '{state}')"
            )
        };
        let mut records = vec!["state = 'record'".to_owned()];
        records.extend(self.latest_only.then(|| "is_latest = 1".to_owned()));
        // Where both are listed, an open draft hides its record.
        records.extend((self.drafts != Scope::NOTHING).then(|| format!("NOT {}", twin("draft"))));
        let mut drafts = vec!["state = 'draft'".to_owned()];
        drafts.extend(self.has_record.map(|has| format!("{}{}", if has { "" } else { "NOT " }, twin("record"))));
        let wanted =
            [(self.visible(State::Record, self.records), records), (self.visible(State::Draft, self.drafts), drafts)];
        let whole =
            |(visible, rest): (Option<String>, Vec<String>)| Some(format!("({} AND {})", rest.join(" AND "), visible?));
        let states: Vec<_> = wanted.into_iter().filter_map(whole).collect();
        let states = if states.is_empty() { "1 = 0".to_owned() } else { states.join(" OR ") };
        let parent = match (self.parent, self.community) {
            (Some(_), _) => "parent = ?4",
            (_, Some(_)) => {
                "parent IN (SELECT parent FROM requests WHERE model = ?1 AND community = ?4 AND status = 'accepted')"
            }
            _ => "?4 = ''",
        };
        // Every parameter is named once, so that each back end knows its type.
        format!("model = ?1 AND {parent} AND ({states}) AND CAST(?2 AS BIGINT) >= 0 AND CAST(?3 AS BIGINT) > 0")
    }
}

impl Entries<'_> {
    /// One page, which ends early if it is large, and the number of entries on all pages.
    pub(crate) fn page(self, selection: &Selection, offset: usize, size: usize) -> Result<(Vec<Entry>, u64)> {
        let order = match selection.order {
            Order::Newest => "created DESC, id DESC",
            Order::Oldest => "created, id",
            Order::UpdatedLast => "updated DESC, id DESC",
            Order::UpdatedFirst => "updated, id",
            Order::HighestVersion => "version DESC, id DESC",
        };
        let condition = selection.condition();
        let (user, parent) = (selection.user.unwrap_or(0), selection.parent.or(selection.community).unwrap_or(""));
        let values = params![self.model, user, selection.now, parent, size, offset];
        let total =
            self.transaction.integer(&format!("SELECT COUNT(*) FROM entries WHERE {condition}"), &values[..4])?;
        let sql =
            format!("SELECT {SIZE}, state, id FROM entries WHERE {condition} ORDER BY {order} LIMIT ?5 OFFSET ?6");
        let (mut entries, mut budget) = (Vec::new(), PageBudget::default());
        for mut row in self.transaction.query(&sql, values)? {
            if !budget.admit(read_size(&mut row)?) {
                break;
            }
            entries.extend(self.get(State::read(&mut row)?, &row.text()?)?);
        }
        Ok((entries, total.unwrap_or(0).unsigned_abs()))
    }
}
