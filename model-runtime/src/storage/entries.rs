//! Drafts, records, tombstones and earlier revisions.

use std::sync::LazyLock;

use super::budget::{Batch, PageBudget};
use super::{Result, Row, Transaction, params};

pub(super) const COLUMNS: &str =
    "id, state, parent, version, is_latest, revision, owner, created, updated, public_from, model_version, body";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum State {
    Draft,
    Record,
    Deleted,
}

impl State {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Draft => "draft",
            Self::Record => "record",
            Self::Deleted => "deleted",
        }
    }

    pub(super) fn read(row: &mut Row) -> Result<Self> {
        row.one_of(&[Self::Draft, Self::Record, Self::Deleted], Self::name)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) id: String,
    pub(crate) state: State,
    pub(crate) parent: String,
    pub(crate) version: i64,
    pub(crate) is_latest: bool,
    pub(crate) revision: i64,
    pub(crate) owner: Option<i64>,
    pub(crate) created: i64,
    pub(crate) updated: i64,
    pub(crate) public_from: i64,
    pub(crate) model_version: String,
    pub(crate) body: String,
}

impl Entry {
    pub(super) fn read(mut row: Row) -> Result<Self> {
        Ok(Self {
            id: row.text()?,
            state: State::read(&mut row)?,
            parent: row.text()?,
            version: row.integer()?,
            is_latest: row.boolean()?,
            revision: row.integer()?,
            owner: row.optional_integer()?,
            created: row.integer()?,
            updated: row.integer()?,
            public_from: row.integer()?,
            model_version: row.text()?,
            body: row.text()?,
        })
    }
}

/// An entry of a family of versions, without its body.
#[derive(Debug, Clone)]
pub(crate) struct Relative {
    pub(crate) id: String,
    pub(crate) state: State,
    pub(crate) version: i64,
    pub(crate) is_latest: bool,
}

/// The entries of one model.
#[derive(Clone, Copy)]
pub(crate) struct Entries<'a> {
    pub(crate) transaction: &'a dyn Transaction,
    pub(crate) model: &'a str,
}

impl Entries<'_> {
    pub(crate) fn get(self, state: State, id: &str) -> Result<Option<Entry>> {
        static SQL: LazyLock<String> =
            LazyLock::new(|| format!("SELECT {COLUMNS} FROM entries WHERE model = ?1 AND id = ?2 AND state = ?3"));
        self.transaction.first(&SQL, params![self.model, id, state.name()])?.map(Entry::read).transpose()
    }

    /// The published records that have these ids.
    pub(crate) fn records_among(self, ids: &[&str]) -> Result<Vec<Entry>> {
        let select = format!("SELECT {COLUMNS} FROM entries WHERE model = ?1 AND state = 'record' AND id");
        self.transaction.query_among(&select, self.model, ids)?.into_iter().map(Entry::read).collect()
    }

    /// How many drafts and records were written under each version of the model.
    pub(crate) fn count_by_version(self) -> Result<Vec<(String, i64)>> {
        let sql = "SELECT model_version, COUNT(*) FROM entries WHERE model = ?1 AND state <> 'deleted' GROUP BY model_version";
        self.transaction
            .query(sql, params![self.model])?
            .into_iter()
            .map(|mut row| Ok((row.text()?, row.integer()?)))
            .collect()
    }

    pub(crate) fn set_model_version(self, state: State, id: &str, version: &str) -> Result<()> {
        let sql = "UPDATE entries SET model_version = ?4 WHERE model = ?1 AND id = ?2 AND state = ?3";
        self.transaction.execute(sql, params![self.model, id, state.name(), version]).map(drop)
    }

    /// The draft and the record of an id, where it has them.
    pub(crate) fn living(self, id: &str) -> Result<Vec<Entry>> {
        static SQL: LazyLock<String> = LazyLock::new(|| {
            format!("SELECT {COLUMNS} FROM entries WHERE model = ?1 AND id = ?2 AND state <> 'deleted'")
        });
        self.transaction.query(&SQL, params![self.model, id])?.into_iter().map(Entry::read).collect()
    }

    /// The next ids that have a draft or a record.
    pub(crate) fn ids_after(self, id: &str, most: usize) -> Result<Vec<String>> {
        let sql =
            "SELECT DISTINCT id FROM entries WHERE model = ?1 AND id > ?2 AND state <> 'deleted' ORDER BY id LIMIT ?3";
        self.transaction.query(sql, params![self.model, id, most])?.into_iter().map(|mut row| row.text()).collect()
    }

    pub(crate) fn put(self, entry: &Entry) -> Result<()> {
        let sql = "INSERT INTO entries VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)
            ON CONFLICT (model, id, state) DO UPDATE SET is_latest = ?6, revision = ?7, owner = ?8, updated = ?10,
            public_from = ?11, model_version = ?12, body = ?13";
        let Entry { id, state, parent, version, is_latest, revision, owner, created, updated, .. } = entry;
        let values = params![
            self.model,
            id,
            state.name(),
            parent,
            *version,
            *is_latest,
            *revision,
            *owner,
            *created,
            *updated,
            entry.public_from,
            &entry.model_version,
            &entry.body
        ];
        self.transaction.write(sql, values)
    }

    pub(crate) fn remove(self, state: State, id: &str) -> Result<()> {
        let sql = "DELETE FROM entries WHERE model = ?1 AND id = ?2 AND state = ?3";
        self.transaction.execute(sql, params![self.model, id, state.name()]).map(drop)
    }

    /// Copies a record to the history, before it is replaced or removed.
    pub(crate) fn archive(self, id: &str) -> Result<()> {
        let sql = "INSERT INTO history SELECT * FROM entries WHERE model = ?1 AND id = ?2 AND state = 'record'";
        self.transaction.execute(sql, params![self.model, id]).map(drop)
    }

    /// Earlier revisions below `before`, the newest first.
    pub(crate) fn history(self, id: &str, before: i64, most: usize, budget: PageBudget) -> Result<Batch> {
        let source = "FROM history WHERE model = ?1 AND id = ?2 AND revision < ?3 ORDER BY revision DESC";
        self.leading(source, params![self.model, id, before], most, budget)
    }

    /// Whether the id has a published or a deleted record, or had one that was withdrawn.
    pub(crate) fn was_ever_published(self, id: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM entries WHERE model = ?1 AND id = ?2 AND state <> 'draft'
            UNION ALL SELECT 1 FROM history WHERE model = ?1 AND id = ?2 LIMIT 1";
        Ok(self.transaction.first(sql, params![self.model, id])?.is_some())
    }

    pub(crate) fn erase_history(self, id: &str) -> Result<()> {
        self.transaction.execute("DELETE FROM history WHERE model = ?1 AND id = ?2", params![self.model, id]).map(drop)
    }

    pub(crate) fn note_discarded(self, id: &str, revision: i64) -> Result<()> {
        let sql = "INSERT INTO discarded VALUES (?1, ?2, ?3) ON CONFLICT (model, id) DO UPDATE SET revision = ?3";
        self.transaction.execute(sql, params![self.model, id, revision]).map(drop)
    }

    /// The highest revision that the id has ever had, or 0.
    pub(crate) fn last_revision(self, id: &str) -> Result<i64> {
        let sql = "SELECT MAX(revision) FROM (SELECT revision FROM entries WHERE model = ?1 AND id = ?2
            UNION ALL SELECT revision FROM discarded WHERE model = ?1 AND id = ?2) AS known";
        Ok(self.transaction.integer(sql, params![self.model, id])?.unwrap_or(0))
    }

    /// Whether a record or a family of versions has, or has had, this id.
    pub(crate) fn is_taken(self, id: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM entries WHERE model = ?1 AND id = ?2
            UNION ALL SELECT 1 FROM entries WHERE model = ?1 AND parent = ?2
            UNION ALL SELECT 1 FROM discarded WHERE model = ?1 AND id = ?2 LIMIT 1";
        Ok(self.transaction.first(sql, params![self.model, id])?.is_some())
    }

    /// Every entry of a family, the highest version first.
    pub(crate) fn family(self, parent: &str) -> Result<Vec<Relative>> {
        let sql =
            "SELECT id, state, version, is_latest FROM entries WHERE model = ?1 AND parent = ?2 ORDER BY version DESC";
        let read = |mut row: Row| {
            Ok(Relative {
                id: row.text()?,
                state: State::read(&mut row)?,
                version: row.integer()?,
                is_latest: row.boolean()?,
            })
        };
        self.transaction.query(sql, params![self.model, parent])?.into_iter().map(read).collect()
    }

    pub(crate) fn set_latest(self, id: &str, is_latest: bool) -> Result<()> {
        let sql = "UPDATE entries SET is_latest = ?3 WHERE model = ?1 AND id = ?2 AND state = 'record'";
        self.transaction.execute(sql, params![self.model, id, is_latest]).map(drop)
    }

    /// The next batch of entries in the order of their creation, for a walk over all of them.
    pub(crate) fn after(self, state: State, (created, id): (i64, &str), most: usize) -> Result<Vec<Entry>> {
        let source = "FROM entries WHERE model = ?1 AND state = ?2 AND (created, id) > (?3, ?4) ORDER BY created, id";
        Ok(self.leading(source, params![self.model, state.name(), created, id], most, PageBudget::default())?.entries)
    }
}
