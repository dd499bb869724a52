//! The tables, and the version of their format.

use super::{Database, Fault, Mode, Result, Transaction, params};

/// Step `n` takes a database from format `n` to `n + 1`. A released step never changes.
const STEPS: [&str; 2] = [include_str!("format_1.sql"), include_str!("format_2.sql")];

/// The format that this program writes.
pub(crate) const FORMAT: usize = STEPS.len();

/// The name of each table that a step has made. A later step may have dropped it.
pub(super) fn table_names() -> impl Iterator<Item = &'static str> {
    STEPS.iter().flat_map(|step| step.split("CREATE TABLE ").skip(1)).filter_map(|rest| rest.split([' ', '(']).next())
}

/// Creates or upgrades the tables, and refuses a format that is newer than this program.
pub(super) fn prepare(database: &dyn Database) -> Result<()> {
    if format(&*database.begin(Mode::Read)?)? == STEPS.len() {
        return Ok(());
    }
    let transaction = database.begin(Mode::Write)?;
    for step in &STEPS[format(&*transaction)?..] {
        for statement in step.split(";\n").filter(|statement| !statement.trim().is_empty()) {
            transaction.execute(&database.definition(statement), &[])?;
        }
    }
    set_fact(&*transaction, "format", &STEPS.len().to_string())?;
    transaction.commit()
}

fn format(transaction: &dyn Transaction) -> Result<usize> {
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
