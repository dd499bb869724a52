//! SQLite, in write-ahead mode: one writer and any number of readers, across processes too.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};
use rusqlite::types::{Assign, ValueRef};
use rusqlite::{Connection, ErrorCode, ToSql, params_from_iter};

use super::{Cell, Database, Fault, Mode, PATIENCE, Param, Result, Row, Transaction, busy, full, params};
use crate::owner_only;

const IDLE_READERS: usize = 40;

pub(super) struct Sqlite {
    path: PathBuf,
    writer: Mutex<Connection>,
    readers: Mutex<Vec<Connection>>,
}

impl Sqlite {
    pub(super) fn open(path: PathBuf, must_exist: bool) -> Result<Self> {
        prepare_file(&path, must_exist)?;
        let setup =
            |error: rusqlite::Error| Fault::Setup(format!("cannot open the database {}: {error}", path.display()));
        let writer = connect(&path).map_err(setup)?;
        // SQLite knows where a link or a URI leads. An earlier release may have left these files open to others.
        let file = writer.path().filter(|file| !file.is_empty()).map_or(path.as_path(), Path::new);
        for suffix in ["", "-wal", "-shm"] {
            let mut name = file.as_os_str().to_owned();
            name.push(suffix);
            owner_only::restrict(name.as_ref());
        }
        // Switching to WAL does not wait for another process that is doing the same.
        let started = Instant::now();
        while let Err(error) = writer.pragma_update(None, "journal_mode", "WAL") {
            if error.sqlite_error_code() != Some(ErrorCode::DatabaseBusy) || started.elapsed() > PATIENCE {
                return Err(setup(error));
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        // An acknowledged write must survive a power cut, too.
        writer
            .execute_batch(
                "PRAGMA synchronous = FULL; PRAGMA cache_size = -65536; PRAGMA journal_size_limit = 67108864;
                PRAGMA wal_autocheckpoint = 8192; PRAGMA temp_store = MEMORY",
            )
            .map_err(setup)?;
        Ok(Self { path, writer: Mutex::new(writer), readers: Mutex::default() })
    }
}

/// Makes the file before SQLite does, which would let others read it. Its `-wal` and `-shm` take its mode.
fn prepare_file(path: &Path, must_exist: bool) -> Result<()> {
    let is_plain_path = path.to_str().is_none_or(|name| !name.starts_with("file:") && name != ":memory:");
    if is_plain_path && path.try_exists().is_ok_and(|exists| !exists) {
        if must_exist {
            return Err(Fault::Setup(format!(
                "there is no database {}, and this command makes no repository; check --data and --database",
                path.display()
            )));
        }
        // Another process may have been first. Any other failure is SQLite's too, which then says why.
        let _ = owner_only::create_file(path);
    }
    Ok(())
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let mut connection = Connection::open(path)?;
    // SQLite's own handler backs off to 100 ms, and would starve beside a running import.
    connection.busy_handler(Some(|tries: i32| {
        std::thread::sleep(Duration::from_millis(1));
        u128::from(tries.unsigned_abs()) < PATIENCE.as_millis()
    }))?;
    connection.set_prepared_statement_cache_capacity(128);
    Ok(connection)
}

impl Database for Sqlite {
    fn begin(&self, mode: Mode) -> Result<Box<dyn Transaction + '_>> {
        let (open, begin) = match mode {
            Mode::Write => (Open::Writer(self.writer.try_lock_for(PATIENCE).ok_or_else(busy)?), "BEGIN IMMEDIATE"),
            Mode::Read => {
                let idle = self.readers.lock().pop();
                (Open::Reader(Some(idle.map_or_else(|| connect(&self.path), Ok)?), &self.readers), "BEGIN")
            }
        };
        open.connection()?.prepare_cached(begin)?.execute([])?;
        Ok(Box::new(open))
    }

    fn is_embedded(&self) -> bool {
        true
    }

    fn definition(&self, portable: &str) -> String {
        portable.replace("SERIAL_KEY", "INTEGER PRIMARY KEY AUTOINCREMENT")
    }
}

enum Open<'a> {
    Writer(MutexGuard<'a, Connection>),
    /// The connection goes back to the pool on drop.
    Reader(Option<Connection>, &'a Mutex<Vec<Connection>>),
}

impl Open<'_> {
    fn connection(&self) -> Result<&Connection> {
        match self {
            Self::Writer(connection) => Ok(connection),
            Self::Reader(connection, _) => connection.as_ref().ok_or_else(ended),
        }
    }

    /// After some failures SQLite rolls back by itself, and would commit each later statement.
    fn live(&self) -> Result<&Connection> {
        self.connection().and_then(|connection| if connection.is_autocommit() { Err(ended()) } else { Ok(connection) })
    }
}

impl Transaction for Open<'_> {
    fn execute(&self, sql: &str, params: &[Param]) -> Result<usize> {
        Ok(self.live()?.prepare_cached(sql)?.execute(params_from_iter(params))?)
    }

    fn each(&self, sql: &str, params: &[Param], visit: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        let mut statement = self.live()?.prepare_cached(sql)?;
        let width = statement.column_count();
        let mut rows = statement.query_map(params_from_iter(params), |row| {
            let cell = |column| -> rusqlite::Result<Cell> {
                Ok(match row.get_ref(column)? {
                    ValueRef::Integer(integer) => Cell::Integer(integer),
                    ValueRef::Null => Cell::Null,
                    _ => Cell::Text(row.get(column)?),
                })
            };
            let mut cells = Vec::with_capacity(width);
            (0..width).try_for_each(|column| cell(column).map(|cell| cells.push(cell))).map(|()| Row::new(cells))
        })?;
        rows.try_for_each(|row| visit(row?))
    }

    fn columns(&self, table: &str) -> Result<Vec<String>> {
        let rows = self.query("SELECT name FROM pragma_table_info(?1) ORDER BY cid", params![table])?;
        rows.into_iter().map(|mut row| row.text()).collect()
    }

    fn last_number(&self, table: &str) -> Result<i64> {
        let mut rows = self.query("SELECT seq FROM sqlite_sequence WHERE name = ?1", params![table])?;
        rows.pop().map_or(Ok(0), |mut row| row.integer())
    }

    fn set_last_number(&self, table: &str, number: i64) -> Result<()> {
        self.execute("DELETE FROM sqlite_sequence WHERE name = ?1", params![table])?;
        self.execute("INSERT INTO sqlite_sequence VALUES (?1, ?2)", params![table, number]).map(drop)
    }

    fn commit(self: Box<Self>) -> Result<()> {
        self.execute("COMMIT", &[]).map(drop)
    }
}

impl Drop for Open<'_> {
    fn drop(&mut self) {
        let is_clean = self.live().is_err() || self.execute("ROLLBACK", &[]).is_ok();
        if let Self::Reader(connection, pool) = self {
            let mut pool = pool.lock();
            if is_clean && pool.len() < IDLE_READERS {
                pool.extend(connection.take());
            }
        }
    }
}

impl ToSql for Param<'_> {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        match *self {
            Self::Null => parameter.assign_null(),
            Self::Integer(integer) => parameter.assign_int(integer),
            Self::Text(text) => parameter.assign_transient_text(text),
        }
    }
}

fn ended() -> Fault {
    Fault::Unavailable("The database has undone the transaction. Try again.".to_owned())
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => busy(),
            Some(ErrorCode::DiskFull) => full(),
            Some(ErrorCode::SystemIoFailure) => Self::Unavailable(format!("The disk of the database failed: {error}.")),
            _ => Self::Internal(format!("database: {error}")),
        }
    }
}
