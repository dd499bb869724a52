//! The tables, and the version of their format.

use std::ops::Range;

use super::{Database, Fault, Mode, Result, Transaction, params};

/// Step `n` takes a database from format `n` to `n + 1`. A released step never changes.
const STEPS: [&str; 2] = [include_str!("format_1.sql"), include_str!("format_2.sql")];

/// The format that this program writes.
pub(crate) const FORMAT: usize = STEPS.len();

/// The name of each table that a step has made. A later step may have dropped it.
pub(super) fn table_names() -> impl Iterator<Item = &'static str> {
    names_after("CREATE TABLE ")
}

fn names_after(words: &'static str) -> impl Iterator<Item = &'static str> {
    let rests = STEPS.iter().flat_map(move |step| step.split(words).skip(1));
    rests.filter_map(|rest| rest.split([' ', '(']).next())
}

/// Creates or upgrades the tables, and refuses a format that is newer than this program.
pub(crate) fn prepare(database: &dyn Database) -> Result<()> {
    if format(&*database.begin(Mode::Read)?)? == FORMAT {
        return Ok(());
    }
    let transaction = database.begin(Mode::Write)?;
    // Another process may have been quicker.
    let stored = format(&*transaction)?;
    Schema { database, transaction: &*transaction }.upgrade(stored..FORMAT)?;
    transaction.commit()?;
    if (1..FORMAT).contains(&stored) {
        tracing::warn!("upgraded the database from format {stored} to {FORMAT}, which older programs refuse");
    }
    Ok(())
}

/// Changes the tables inside a transaction.
#[derive(Clone, Copy)]
pub(crate) struct Schema<'a> {
    pub(crate) database: &'a dyn Database,
    pub(crate) transaction: &'a dyn Transaction,
}

impl Schema<'_> {
    /// Takes the tables from the format at the range's start to that at its end.
    pub(crate) fn upgrade(self, formats: Range<usize>) -> Result<()> {
        for step in STEPS.iter().take(formats.end).skip(formats.start) {
            for statement in step.split(";\n").filter(|statement| !statement.trim().is_empty()) {
                self.transaction.execute(&self.database.definition(statement), &[])?;
            }
        }
        set_fact(self.transaction, "format", &formats.end.to_string())
    }

    /// Replaces all tables with empty ones of a format.
    pub(crate) fn recreate_as(self, format: usize) -> Result<()> {
        let views = names_after("CREATE VIEW ").map(|name| format!("DROP VIEW IF EXISTS {name}"));
        for statement in views.chain(table_names().map(|name| format!("DROP TABLE IF EXISTS {name}"))) {
            self.transaction.execute(&statement, &[])?;
        }
        self.upgrade(0..format)
    }
}

/// The format of the stored tables, or 0 if there are none. One that is newer than this program is an error.
pub(crate) fn format(transaction: &dyn Transaction) -> Result<usize> {
    let stored = if transaction.columns("facts")?.is_empty() { None } else { fact(transaction, "format")? };
    let Some(stored) = stored else { return Ok(0) };
    stored.parse().ok().filter(|format| *format <= STEPS.len()).ok_or_else(|| {
        Fault::Setup(format!(
            "the database has format {stored}, and this program reads up to {}; use a newer build",
            STEPS.len()
        ))
    })
}

/// One of the few facts about the database as a whole.
pub(crate) fn fact(transaction: &dyn Transaction, name: &str) -> Result<Option<String>> {
    transaction.first("SELECT value FROM facts WHERE name = ?1", params![name])?.map(|mut row| row.text()).transpose()
}

pub(crate) fn set_fact(transaction: &dyn Transaction, name: &str, value: &str) -> Result<()> {
    let sql = "INSERT INTO facts VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET value = excluded.value";
    transaction.execute(sql, params![name, value]).map(drop)
}

pub(crate) fn remove_fact(transaction: &dyn Transaction, name: &str) -> Result<()> {
    transaction.execute("DELETE FROM facts WHERE name = ?1", params![name]).map(drop)
}
