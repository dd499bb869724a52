//! One transaction, on a connection from a pool.

use deadpool_postgres::Object;
use futures::TryStreamExt;
use tokio_postgres::Statement;
use tokio_postgres::error::Severity;

use super::{PROMPT, values, wait};
use crate::storage::{Fault, Param, Result, Row, Transaction, params};

/// The most prepared statements that a connection keeps.
const STATEMENTS: usize = 256;
/// The sequence that numbers the table `?1`, if it has one.
const SEQUENCE: &str = "(SELECT pg_get_serial_sequence(?1, attname)::regclass FROM pg_attribute
    WHERE attrelid = ?1::regclass AND attidentity <> '')";

/// `None` once it has been committed.
pub(super) struct Open(Option<Object>);

impl Open {
    pub(super) fn new(client: Object) -> Self {
        Self(Some(client))
    }

    fn client(&self) -> Result<&Object> {
        self.0.as_ref().ok_or_else(|| Fault::Internal("database: the transaction has ended".to_owned()))
    }

    fn prepare(&self, sql: &str, params: &[Param]) -> Result<Statement> {
        let client = self.client()?;
        if client.statement_cache.size() >= STATEMENTS {
            client.statement_cache.clear();
        }
        let types: Vec<_> = params.iter().map(values::type_of).collect();
        Ok(wait(client.prepare_typed_cached(&values::statement(sql), &types))??)
    }
}

impl Transaction for Open {
    fn execute(&self, sql: &str, params: &[Param]) -> Result<usize> {
        let changed = wait(self.client()?.execute_raw(&self.prepare(sql, params)?, params))??;
        Ok(changed.try_into().unwrap_or(usize::MAX))
    }

    fn each(&self, sql: &str, params: &[Param], visit: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        let mut rows = std::pin::pin!(wait(self.client()?.query_raw(&self.prepare(sql, params)?, params))??);
        while let Some(row) = wait(rows.try_next())?? {
            visit(values::row(&row)?)?;
        }
        Ok(())
    }

    fn columns(&self, table: &str) -> Result<Vec<String>> {
        // `pg_class` is read as a table: a look-up by name could be answered from before the turn to write.
        let sql = "SELECT attname FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
            JOIN pg_namespace ON pg_namespace.oid = relnamespace
            WHERE relname = ?1 AND nspname = current_schema() AND attnum > 0 AND NOT attisdropped ORDER BY attnum";
        self.query(sql, params![table])?.into_iter().map(|mut row| row.text()).collect()
    }

    fn last_number(&self, table: &str) -> Result<i64> {
        let sql = format!("SELECT pg_sequence_last_value({SEQUENCE})");
        // It is null for a table with no sequence, and for a sequence that has not been used.
        Ok((self as &dyn Transaction).integer(&sql, params![table])?.unwrap_or(0))
    }

    fn set_last_number(&self, table: &str, number: i64) -> Result<()> {
        let sql = format!("SELECT setval({SEQUENCE}, ?2)");
        self.query(&sql, params![table, number]).map(drop)
    }

    fn commit(mut self: Box<Self>) -> Result<()> {
        // After a failure, `COMMIT` alone would roll back and call that a success.
        wait(self.client()?.batch_execute("SELECT; COMMIT"))?.map_err(|error| {
            let is_refused = error.as_db_error().is_some_and(|said| said.parsed_severity() == Some(Severity::Error));
            if is_refused {
                return error.into();
            }
            tracing::warn!("database: {}", super::described(&error));
            Fault::Unavailable("The database went away at the last step. Look whether the change was made.".to_owned())
        })?;
        self.0 = None;
        Ok(())
    }
}

impl Drop for Open {
    fn drop(&mut self) {
        let Some(client) = self.0.take() else { return };
        let undone = wait(async { tokio::time::timeout(PROMPT, client.batch_execute("ROLLBACK")).await });
        if !matches!(undone, Ok(Ok(Ok(())))) {
            // Closing the connection rolls back too.
            drop(Object::take(client));
        }
    }
}
