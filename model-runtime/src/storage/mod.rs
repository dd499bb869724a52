//! The database, which is the truth: one action is one transaction.
//!
//! A back end only runs SQL. The statements are written once, in the modules beside it, in what
//! SQLite and PostgreSQL both take, with `?1` for parameters and with integers and text as the
//! only column types.

mod attempt;
pub(crate) mod backlog;
pub(crate) mod blobs;
pub(crate) mod budget;
pub(crate) mod entries;
pub(crate) mod format_1_embargoes;
pub(crate) mod harvest;
mod imported;
pub(crate) mod index_outbox;
pub(crate) mod invitations;
pub(crate) mod listing;
pub(crate) mod members;
pub(crate) mod outbox;
#[cfg(feature = "postgres")]
mod postgres;
pub(crate) mod requests;
mod row;
pub(crate) mod schema;
pub(crate) mod sessions;
mod sqlite;
pub(crate) mod store_marks;
pub(crate) mod tables;
pub(crate) mod terms;
pub(crate) mod users;

use std::path::{Path, PathBuf};
use std::time::Duration;

pub(crate) use row::Row;

/// The name of the database in the data folder.
const SQLITE_FILE: &str = "repository.sqlite3";
/// How long a writer waits for its turn.
const PATIENCE: Duration = Duration::from_secs(30);

/// Why a back end failed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    /// It may pass: busy, full or unreachable.
    #[error("{0}")]
    Unavailable(String),
    #[error("{0}")]
    Setup(String),
    #[error("{0}")]
    Internal(String),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

fn busy() -> Fault {
    Fault::Unavailable("The database is busy with other writes. Try again.".to_owned())
}

fn full() -> Fault {
    Fault::Unavailable("The disk of the database is full. Nothing was changed.".to_owned())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Sees one snapshot.
    Read,
    /// Behaves as if no other writer ran at the same time.
    Write,
}

pub(crate) trait Database: Send + Sync {
    fn begin(&self, mode: Mode) -> Result<Box<dyn Transaction + '_>>;

    /// Whether it runs in this process, so that a read waits for no one.
    fn is_embedded(&self) -> bool {
        false
    }

    /// A statement that defines a table, in this back end's words. In it, `SERIAL_KEY` is the type of
    /// a primary key that numbers rows by itself, and never uses a number again.
    fn definition(&self, portable: &str) -> String;
}

/// Dropping one rolls it back.
pub(crate) trait Transaction {
    /// Returns the number of rows changed.
    fn execute(&self, sql: &str, params: &[Param]) -> Result<usize>;

    /// Like `execute`. The statement may wait until the next one that is not of this kind, or the commit.
    fn write(&self, sql: &'static str, params: &[Param]) -> Result<()> {
        self.execute(sql, params).map(drop)
    }

    /// Hands over the rows one by one. `visit` must not use the transaction.
    fn each(&self, sql: &str, params: &[Param], visit: &mut dyn FnMut(Row) -> Result<()>) -> Result<()>;

    fn query(&self, sql: &str, params: &[Param]) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        self.each(sql, params, &mut |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok(rows)
    }

    /// The names of a table's columns, or none if there is no such table.
    fn columns(&self, table: &str) -> Result<Vec<String>>;

    /// The highest number that a table's serial key has given out, or 0.
    fn last_number(&self, table: &str) -> Result<i64>;

    fn set_last_number(&self, table: &str, number: i64) -> Result<()>;

    fn commit(self: Box<Self>) -> Result<()>;
}

impl dyn Transaction + '_ {
    pub(crate) fn first(&self, sql: &str, params: &[Param]) -> Result<Option<Row>> {
        Ok(self.query(sql, params)?.into_iter().next())
    }

    /// The first column of the first row, if there is one and it is not null.
    pub(crate) fn integer(&self, sql: &str, params: &[Param]) -> Result<Option<i64>> {
        self.first(sql, params)?.map_or(Ok(None), |mut row| row.optional_integer())
    }

    /// Runs `select IN (…ids)`, where `select` ends with a column and has `scope` as its `?1`.
    pub(crate) fn query_among(&self, select: &str, scope: &str, ids: &[&str]) -> Result<Vec<Row>> {
        // With one length for every list, there is one statement to prepare.
        const AT_ONCE: usize = 32;
        let places: Vec<_> = (2..AT_ONCE + 2).map(|number| format!("?{number}")).collect();
        let sql = format!("{select} IN ({})", places.join(", "));
        let distinct: Vec<_> = ids.iter().copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect();
        let mut rows = Vec::new();
        for some in distinct.chunks(AT_ONCE) {
            let values = std::iter::once(&scope).chain(some.iter().cycle().take(AT_ONCE)).map(|text| Param::Text(text));
            rows.extend(self.query(&sql, &values.collect::<Vec<_>>())?);
        }
        Ok(rows)
    }
}

/// Where a process keeps things, as its settings say. What has no URL is in the data folder.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "postgres"), expect(dead_code, reason = "only nodes can disagree on them"))]
pub(crate) struct Places<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) database: Option<&'a str>,
    pub(crate) files: Option<&'a str>,
    pub(crate) search: Option<&'a str>,
    pub(crate) has_index: bool,
    /// Whether a database that is not there is an error, and is not made.
    pub(crate) must_exist: bool,
}

/// The file of the database, if that is SQLite.
pub(crate) fn sqlite_file(url: Option<&str>, folder: &Path) -> Option<PathBuf> {
    match url {
        None => Some(folder.join(SQLITE_FILE)),
        Some(url) => url.strip_prefix("sqlite:").map(|path| path.strip_prefix("//").unwrap_or(path).into()),
    }
}

/// Opens the database, and leaves its tables as they are until [`schema::prepare`].
pub(crate) fn open(places: Places) -> Result<Box<dyn Database>> {
    if let Some(file) = sqlite_file(places.database, places.folder) {
        return Ok(Box::new(sqlite::Sqlite::open(file, places.must_exist)?));
    }
    match places.database.and_then(|url| url.split_once(':')).unwrap_or_default() {
        #[cfg(feature = "postgres")]
        ("postgres" | "postgresql", rest) => {
            Ok(Box::new(postgres::Postgres::open(&format!("postgres:{rest}"), places)?))
        }
        (scheme, _) => Err(Fault::Setup(format!(
            "the database URL has the scheme `{scheme}`; this program takes `sqlite:PATH`, and `postgres://…` if it is built with the feature `postgres`"
        ))),
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Param<'a> {
    Null,
    Integer(i64),
    Text(&'a str),
}

impl From<i64> for Param<'_> {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<bool> for Param<'_> {
    fn from(flag: bool) -> Self {
        Self::Integer(flag.into())
    }
}

impl From<usize> for Param<'_> {
    fn from(count: usize) -> Self {
        Self::Integer(count.try_into().unwrap_or(i64::MAX))
    }
}

impl<'a> From<&'a str> for Param<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl<'a> From<&'a String> for Param<'a> {
    fn from(text: &'a String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Self>> From<Option<T>> for Param<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// A slice of [`Param`]s.
macro_rules! params {
    ($($value:expr),* $(,)?) => {
        &[$($crate::storage::Param::from($value)),*]
    };
}

pub(crate) use params;

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(untagged)]
pub(crate) enum Cell {
    Null,
    Integer(i64),
    Text(String),
}

impl Cell {
    fn of(param: Param) -> Self {
        match param {
            Param::Null => Self::Null,
            Param::Integer(integer) => Self::Integer(integer),
            Param::Text(text) => Self::Text(text.to_owned()),
        }
    }

    fn as_param(&self) -> Param<'_> {
        match self {
            Self::Null => Param::Null,
            Self::Integer(integer) => Param::Integer(*integer),
            Self::Text(text) => Param::Text(text),
        }
    }
}
