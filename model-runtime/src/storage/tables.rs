//! Whole tables, whatever they hold, for backups.

use serde::{Deserialize, Serialize};

use super::{Cell, Result, Transaction, schema};

/// The most parameters in one statement. Both back ends take 32,766.
const PARAMETERS: usize = 2000;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Table {
    pub(crate) name: String,
    pub(crate) columns: Vec<String>,
    /// The highest number that its serial key has given out, or 0.
    pub(crate) last_number: i64,
}

/// Every table of the repository.
pub(crate) fn all(transaction: &dyn Transaction) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for name in schema::table_names().collect::<std::collections::BTreeSet<_>>() {
        let columns = transaction.columns(name)?;
        if !columns.is_empty() {
            tables.push(Table { name: name.to_owned(), columns, last_number: transaction.last_number(name)? });
        }
    }
    Ok(tables)
}

/// The name of a table with rows that someone has added, if there is any.
pub(crate) fn first_used(transaction: &dyn Transaction) -> Result<Option<String>> {
    for table in all(transaction)? {
        if table.is_used(transaction)? {
            return Ok(Some(table.name));
        }
    }
    Ok(None)
}

impl Table {
    /// Whether it has rows other than those that a program adds by merely starting.
    fn is_used(&self, transaction: &dyn Transaction) -> Result<bool> {
        let condition = match self.name.as_str() {
            "facts" | "blob_holds" => return Ok(false),
            "terms" => "is_built_in = 0",
            _ => "1 = 1",
        };
        Ok(transaction.first(&format!("SELECT 1 FROM {} WHERE {condition} LIMIT 1", self.name), &[])?.is_some())
    }

    pub(crate) fn each_row(
        &self,
        transaction: &dyn Transaction,
        mut visit: impl FnMut(&[Cell]) -> Result<()>,
    ) -> Result<()> {
        let sql = format!("SELECT {} FROM {}", self.columns.join(", "), self.name);
        transaction.each(&sql, &[], &mut |row| visit(row.cells()))
    }

    pub(crate) fn clear(&self, transaction: &dyn Transaction) -> Result<()> {
        transaction.execute(&format!("DELETE FROM {}", self.name), &[]).map(drop)
    }

    /// Adds rows, each of which has a cell for every column.
    pub(crate) fn insert(&self, transaction: &dyn Transaction, rows: &[Vec<Cell>]) -> Result<()> {
        for rows in rows.chunks(PARAMETERS / self.columns.len()) {
            let width = self.columns.len();
            let places =
                |row: usize| (1..=width).map(|column| format!("?{}", row * width + column)).collect::<Vec<_>>();
            let places: Vec<_> = (0..rows.len()).map(|row| format!("({})", places(row).join(", "))).collect();
            let sql = format!("INSERT INTO {} ({}) VALUES {}", self.name, self.columns.join(", "), places.join(", "));
            transaction.execute(&sql, &rows.iter().flatten().map(Cell::as_param).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}
