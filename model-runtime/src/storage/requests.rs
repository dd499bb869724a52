//! Submissions and invitations, and the events on their timelines.

use std::sync::LazyLock;

use super::{Fault, Result, Row, Transaction, params};

const COLUMNS: &str =
    "id, kind, status, title, community, user_id, model, record, parent, role, is_visible, revision, created, updated";
const EVENT_COLUMNS: &str = "id, request, is_comment, user_id, content, revision, created, updated";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    /// The depositor has chosen a community, which knows nothing of it yet.
    Created,
    /// Open.
    Submitted,
    Accepted,
    Declined,
    Cancelled,
}

impl Status {
    pub(crate) const ALL: [Self; 5] = [Self::Created, Self::Submitted, Self::Accepted, Self::Declined, Self::Cancelled];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Created => "created",
            Self::Submitted => "submitted",
            Self::Accepted => "accepted",
            Self::Declined => "declined",
            Self::Cancelled => "cancelled",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|status| status.name() == name)
    }
}

/// What a request is about.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Topic {
    Submission { model: String, record: String, parent: String },
    Invitation { rank: i64, is_visible: bool },
}

impl Topic {
    pub(crate) const SUBMISSION: &str = "community-submission";
    pub(crate) const INVITATION: &str = "community-invitation";

    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Submission { .. } => Self::SUBMISSION,
            Self::Invitation { .. } => Self::INVITATION,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Request {
    pub(crate) number: i64,
    pub(crate) id: String,
    pub(crate) status: Status,
    /// The draft's title when it was submitted, or the title of the community that invites.
    pub(crate) title: String,
    pub(crate) community: String,
    /// Who submits, or is invited.
    pub(crate) user: i64,
    pub(crate) topic: Topic,
    pub(crate) revision: i64,
    pub(crate) created: i64,
    pub(crate) updated: i64,
}

fn read(mut row: Row) -> Result<Request> {
    let (number, id, _kind) = (row.integer()?, row.text()?, row.text()?);
    let status = row.one_of(&Status::ALL, Status::name)?;
    let (title, community, user) = (row.text()?, row.text()?, row.integer()?);
    let submission = (row.optional_text()?, row.optional_text()?, row.optional_text()?);
    let topic = match (submission, row.optional_integer()?, row.boolean()?) {
        ((Some(model), Some(record), Some(parent)), None, _) => Topic::Submission { model, record, parent },
        ((None, None, None), Some(rank), is_visible) => Topic::Invitation { rank, is_visible },
        _ => {
            return Err(Fault::Internal(format!(
                "database: the request {id} is neither a submission nor an invitation"
            )));
        }
    };
    let (revision, created, updated) = (row.integer()?, row.integer()?, row.integer()?);
    Ok(Request { number, id, status, title, community, user, topic, revision, created, updated })
}

/// Which requests to list. Each part that is given must hold.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Filter<'a> {
    pub(crate) community: Option<&'a str>,
    /// Who submits, or is invited.
    pub(crate) user: Option<i64>,
    /// The id of the submitted draft.
    pub(crate) record: Option<&'a str>,
    /// [`Topic::SUBMISSION`] or [`Topic::INVITATION`].
    pub(crate) kind: Option<&'a str>,
    pub(crate) status: Option<Status>,
    pub(crate) is_open: Option<bool>,
    /// Part of the title.
    pub(crate) words: Option<&'a str>,
    pub(crate) oldest_first: bool,
}

/// Whose eyes a list is for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reader {
    pub(crate) user: i64,
    /// A rank that they have whether or not they are a member.
    pub(crate) rank: i64,
    /// The least rank that sees a community's submissions.
    pub(crate) submissions_from: i64,
    pub(crate) invitations_from: i64,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Event {
    pub(crate) id: i64,
    pub(crate) request: String,
    pub(crate) is_comment: bool,
    pub(crate) user: Option<i64>,
    /// A comment's clean HTML, or what happened: `accepted`, `declined`, `cancelled`, `draft_changed` or `comment_deleted`.
    pub(crate) content: String,
    pub(crate) revision: i64,
    pub(crate) created: i64,
    pub(crate) updated: i64,
}

fn read_event(mut row: Row) -> Result<Event> {
    Ok(Event {
        id: row.integer()?,
        request: row.text()?,
        is_comment: row.boolean()?,
        user: row.optional_integer()?,
        content: row.text()?,
        revision: row.integer()?,
        created: row.integer()?,
        updated: row.integer()?,
    })
}

#[derive(Clone, Copy)]
pub(crate) struct Requests<'a>(pub(crate) &'a dyn Transaction);

impl Requests<'_> {
    /// Returns its number.
    pub(crate) fn insert(self, request: &Request) -> Result<i64> {
        let Request { id, status, title, community, user, topic, revision, created, .. } = request;
        let (model, record, parent, rank, is_visible) = match topic {
            Topic::Submission { model, record, parent } => (Some(model), Some(record), Some(parent), None, false),
            Topic::Invitation { rank, is_visible } => (None, None, None, Some(*rank), *is_visible),
        };
        let sql = format!(
            "INSERT INTO requests ({COLUMNS}, is_current)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?13, 1) RETURNING number"
        );
        let (kind, status) = (topic.kind(), status.name());
        let values = params![
            id, kind, status, title, community, *user, model, record, parent, rank, is_visible, *revision, *created
        ];
        Ok(self.0.integer(&sql, values)?.unwrap_or_default())
    }

    pub(crate) fn update(self, request: &Request) -> Result<()> {
        let Request { id, status, title, topic, revision, updated, .. } = request;
        let rank = if let Topic::Invitation { rank, .. } = topic { Some(*rank) } else { None };
        let sql = "UPDATE requests SET status = ?2, title = ?3, role = ?4, revision = ?5, updated = ?6 WHERE id = ?1";
        self.0.execute(sql, params![id, status.name(), title, rank, *revision, *updated]).map(drop)
    }

    pub(crate) fn get(self, id: &str) -> Result<Option<Request>> {
        self.0
            .first(&format!("SELECT number, {COLUMNS} FROM requests WHERE id = ?1"), params![id])?
            .map(read)
            .transpose()
    }

    /// The submission that binds a family of versions.
    pub(crate) fn current(self, model: &str, parent: &str) -> Result<Option<Request>> {
        static SQL: LazyLock<String> = LazyLock::new(|| {
            format!("SELECT number, {COLUMNS} FROM requests WHERE model = ?1 AND parent = ?2 AND is_current = 1")
        });
        self.0.first(&SQL, params![model, parent])?.map(read).transpose()
    }

    /// Frees the record from a submission. One that was never submitted leaves no trace.
    pub(crate) fn release(self, id: &str) -> Result<()> {
        self.release_where("id", id)
    }

    /// The model and the id of each version that is in a community, or is meant for it.
    pub(crate) fn bound_to(self, community: &str) -> Result<Vec<(String, String)>> {
        let sql = "SELECT DISTINCT entries.model, entries.id FROM requests JOIN entries
            ON entries.model = requests.model AND entries.parent = requests.parent WHERE community = ?1 AND is_current = 1";
        self.0.query(sql, params![community])?.into_iter().map(|mut row| Ok((row.text()?, row.text()?))).collect()
    }

    /// Removes the titles and the timelines of the requests about a record. Returns their ids.
    pub(crate) fn erase_about(self, model: &str, record: &str) -> Result<Vec<String>> {
        let sql =
            "DELETE FROM request_events WHERE request IN (SELECT id FROM requests WHERE model = ?1 AND record = ?2)";
        self.0.execute(sql, params![model, record])?;
        let sql = "UPDATE requests SET title = record WHERE model = ?1 AND record = ?2 RETURNING id";
        self.0.query(sql, params![model, record])?.into_iter().map(|mut row| row.text()).collect()
    }

    /// Removes the invitations to a community, with their timelines. Returns their ids.
    pub(crate) fn erase_invitations_to(self, community: &str) -> Result<Vec<String>> {
        let invitations = "FROM requests WHERE community = ?1 AND model IS NULL";
        for table in ["request_events", "invitations_by_name"] {
            let sql = format!("DELETE FROM {table} WHERE request IN (SELECT id {invitations})");
            self.0.execute(&sql, params![community])?;
        }
        let removed = self.0.query(&format!("DELETE {invitations} RETURNING id"), params![community])?;
        removed.into_iter().map(|mut row| row.text()).collect()
    }

    /// Frees every record from a community.
    pub(crate) fn release_all(self, community: &str) -> Result<()> {
        self.release_where("community", community)
    }

    fn release_where(self, column: &str, value: &str) -> Result<()> {
        self.0.execute(&format!("DELETE FROM requests WHERE {column} = ?1 AND status = 'created'"), params![value])?;
        self.0.execute(&format!("UPDATE requests SET is_current = 0 WHERE {column} = ?1"), params![value]).map(drop)
    }

    /// One page, and the number of requests on all pages.
    pub(crate) fn page(
        self,
        reader: Reader,
        filter: &Filter,
        offset: usize,
        size: usize,
    ) -> Result<(Vec<Request>, u64)> {
        let Reader { user, rank, submissions_from, invitations_from } = reader;
        let seen_from = |least: i64| {
            format!(
                "({rank} >= {least} OR community IN (SELECT community FROM memberships WHERE user_id = ?1 AND role >= {least}))"
            )
        };
        let condition = format!(
            "(user_id = ?1 OR (model IS NOT NULL AND status <> 'created' AND {}) OR (model IS NULL AND {}))
            AND community {} ?2 AND user_id = COALESCE(?3, user_id) AND kind = COALESCE(?4, kind)
            AND status = COALESCE(?5, status) AND (?6 = '' OR record = ?6)
            AND (?7 = '' OR REPLACE(LOWER(title), LOWER(?7), '') <> LOWER(title)) AND {}",
            seen_from(submissions_from),
            seen_from(invitations_from),
            if filter.community.is_some() { "=" } else { "<>" },
            filter.is_open.map_or("1 = 1", |is_open| if is_open {
                "status = 'submitted'"
            } else {
                "status <> 'submitted'"
            }),
        );
        let [community, record, words] = [filter.community, filter.record, filter.words].map(Option::unwrap_or_default);
        let values = params![
            user,
            community,
            filter.user,
            filter.kind,
            filter.status.map(Status::name),
            record,
            words,
            size,
            offset
        ];
        let total = self.0.integer(&format!("SELECT COUNT(*) FROM requests WHERE {condition}"), &values[..7])?;
        let order = if filter.oldest_first { "number" } else { "number DESC" };
        let sql =
            format!("SELECT number, {COLUMNS} FROM requests WHERE {condition} ORDER BY {order} LIMIT ?8 OFFSET ?9");
        Ok((
            self.0.query(&sql, values)?.into_iter().map(read).collect::<Result<_>>()?,
            total.unwrap_or(0).unsigned_abs(),
        ))
    }

    pub(crate) fn add_event(
        self,
        request: &str,
        is_comment: bool,
        user: Option<i64>,
        content: &str,
        now: i64,
    ) -> Result<Event> {
        let sql = "INSERT INTO request_events (request, is_comment, user_id, content, revision, created, updated)
            VALUES (?1, ?2, ?3, ?4, 1, ?5, ?5) RETURNING id";
        let id = self.0.integer(sql, params![request, is_comment, user, content, now])?.unwrap_or_default();
        let (request, content) = (request.to_owned(), content.to_owned());
        Ok(Event { id, request, is_comment, user, content, revision: 1, created: now, updated: now })
    }

    pub(crate) fn update_event(self, event: &Event) -> Result<()> {
        let sql = "UPDATE request_events SET is_comment = ?2, content = ?3, revision = ?4, updated = ?5 WHERE id = ?1";
        self.0
            .execute(sql, params![event.id, event.is_comment, &event.content, event.revision, event.updated])
            .map(drop)
    }

    pub(crate) fn event(self, id: i64) -> Result<Option<Event>> {
        let sql = format!("SELECT {EVENT_COLUMNS} FROM request_events WHERE id = ?1");
        self.0.first(&sql, params![id])?.map(read_event).transpose()
    }

    /// The newest event of a request, or the newest that is no comment and has this name.
    pub(crate) fn last_event(self, request: &str, name: Option<&str>) -> Result<Option<Event>> {
        let sql = format!(
            "SELECT {EVENT_COLUMNS} FROM request_events
            WHERE request = ?1 AND (?2 = '' OR (is_comment = 0 AND content = ?2)) ORDER BY id DESC LIMIT 1"
        );
        self.0.first(&sql, params![request, name.unwrap_or("")])?.map(read_event).transpose()
    }

    /// One page of a timeline, oldest first, and the number of events on all pages.
    pub(crate) fn events(self, request: &str, offset: usize, size: usize) -> Result<(Vec<Event>, u64)> {
        let total = self.0.integer("SELECT COUNT(*) FROM request_events WHERE request = ?1", params![request])?;
        let sql =
            format!("SELECT {EVENT_COLUMNS} FROM request_events WHERE request = ?1 ORDER BY id LIMIT ?2 OFFSET ?3");
        let events =
            self.0.query(&sql, params![request, size, offset])?.into_iter().map(read_event).collect::<Result<_>>()?;
        Ok((events, total.unwrap_or(0).unsigned_abs()))
    }
}
