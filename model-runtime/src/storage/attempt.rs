//! Work whose failure undoes it alone, while the transaction goes on.

use std::cell::RefCell;

use super::{Cell, Fault, Param, Result, Row, Transaction};

const SAVEPOINT: &str = "SAVEPOINT attempt";

impl dyn Transaction + '_ {
    /// Runs `work` under a savepoint.
    pub(crate) fn attempt<T, E: From<Fault>>(
        &self,
        work: impl FnOnce() -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        self.execute(SAVEPOINT, &[])?;
        self.end_attempt(work())
    }

    /// Like [`attempt`](Self::attempt), for a caller that gives the transaction up after a fault of the database.
    ///
    /// A savepoint copies each page that is changed. Work that reads and then writes is spared it:
    /// its writes are held back until it has succeeded.
    pub(crate) fn attempt_lazily<T, E: From<Fault>>(
        &self,
        work: impl FnOnce(&dyn Transaction) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let lazy = Lazy { inner: self, held: RefCell::new(Some(Vec::new())) };
        let outcome = work(&lazy);
        match lazy.held.into_inner() {
            Some(held) => outcome.and_then(|value| Ok(self.write_all(held).map(|()| value)?)),
            None => self.end_attempt(outcome),
        }
    }

    fn end_attempt<T, E: From<Fault>>(&self, outcome: std::result::Result<T, E>) -> std::result::Result<T, E> {
        // If the failure has ended the whole transaction, it says more than these would.
        let undone = if outcome.is_err() { self.execute("ROLLBACK TO attempt", &[]) } else { Ok(0) };
        let released = undone.and_then(|_| self.execute("RELEASE attempt", &[]));
        outcome.and_then(|value| Ok(released.map(|_| value)?))
    }

    fn write_all(&self, held: Vec<Held>) -> Result<()> {
        held.into_iter()
            .try_for_each(|(sql, cells)| self.write(sql, &cells.iter().map(Cell::as_param).collect::<Vec<_>>()))
    }
}

type Held = (&'static str, Vec<Cell>);

struct Lazy<'a> {
    inner: &'a dyn Transaction,
    /// `None` once there is a savepoint.
    held: RefCell<Option<Vec<Held>>>,
}

impl Lazy<'_> {
    /// The transaction, with a savepoint and with all that was held back.
    fn saved(&self) -> Result<&dyn Transaction> {
        if let Some(held) = self.held.take() {
            self.inner.execute(SAVEPOINT, &[])?;
            self.inner.write_all(held)?;
        }
        Ok(self.inner)
    }
}

impl Transaction for Lazy<'_> {
    fn execute(&self, sql: &str, params: &[Param]) -> Result<usize> {
        self.saved()?.execute(sql, params)
    }

    fn write(&self, sql: &'static str, params: &[Param]) -> Result<()> {
        match &mut *self.held.borrow_mut() {
            Some(held) => held.push((sql, params.iter().copied().map(Cell::of).collect())),
            None => self.inner.write(sql, params)?,
        }
        Ok(())
    }

    fn each(&self, sql: &str, params: &[Param], visit: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        let is_before_writes = sql.starts_with("SELECT") && self.held.borrow().as_ref().is_some_and(Vec::is_empty);
        if is_before_writes { self.inner } else { self.saved()? }.each(sql, params, visit)
    }

    fn columns(&self, table: &str) -> Result<Vec<String>> {
        self.saved()?.columns(table)
    }

    fn last_number(&self, table: &str) -> Result<i64> {
        self.saved()?.last_number(table)
    }

    fn set_last_number(&self, table: &str, number: i64) -> Result<()> {
        self.saved()?.set_last_number(table, number)
    }

    fn commit(self: Box<Self>) -> Result<()> {
        Err(Fault::Internal("an attempt cannot commit".to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use super::super::sqlite::Sqlite;
    use super::super::{Database, Mode, params};
    use super::*;

    #[test]
    fn a_lazy_attempt_sees_its_writes_and_leaves_all_or_none() {
        const INSERT: &str = "INSERT INTO marks VALUES (?1)";
        let folder = tempfile::tempdir().unwrap();
        let database = Sqlite::open(folder.path().join("marks"), false).unwrap();
        let transaction = database.begin(Mode::Write).unwrap();
        transaction.execute("CREATE TABLE marks (mark TEXT)", &[]).unwrap();
        let count = |within: &dyn Transaction| within.integer("SELECT COUNT(*) FROM marks", &[]).unwrap().unwrap();

        // Each order of three steps out of four kinds, with each ending.
        for (order, succeeds) in (0..64).flat_map(|order| [(order, true), (order, false)]) {
            let (before, mut written) = (count(&*transaction), 0);
            let outcome = transaction.attempt_lazily(|lazy| {
                for step in [order % 4, order / 4 % 4, order / 16] {
                    match step {
                        0 => assert_eq!(count(lazy), before + written),
                        1 => lazy.write(INSERT, params!["held"])?,
                        2 => assert_eq!(lazy.execute(INSERT, params!["at once"])?, 1),
                        _ => assert!(lazy.first("INSERT INTO marks VALUES ('asked') RETURNING mark", &[])?.is_some()),
                    }
                    written += i64::from(step > 0);
                }
                if succeeds { Ok(()) } else { Err(Fault::Setup("refused".to_owned())) }
            });
            assert_eq!(outcome.is_ok(), succeeds);
            assert_eq!(count(&*transaction), before + if succeeds { written } else { 0 }, "order {order}");
        }
    }
}
