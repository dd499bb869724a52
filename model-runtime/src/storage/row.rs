//! A row of a result. A column that is missing, or is of another type, is an error and never a default.

use super::{Cell, Fault, Result};

/// One row. Each call takes the next column.
#[derive(Debug)]
pub(crate) struct Row {
    cells: std::vec::IntoIter<Cell>,
    /// How many columns have been taken.
    taken: usize,
}

impl Row {
    pub(crate) fn new(cells: Vec<Cell>) -> Self {
        Self { cells: cells.into_iter(), taken: 0 }
    }

    /// The columns that have not been taken.
    pub(super) fn cells(&self) -> &[Cell] {
        self.cells.as_slice()
    }

    pub(crate) fn integer(&mut self) -> Result<i64> {
        self.optional_integer()?.ok_or_else(|| self.unexpected("null", "an integer"))
    }

    pub(crate) fn text(&mut self) -> Result<String> {
        self.optional_text()?.ok_or_else(|| self.unexpected("null", "text"))
    }

    pub(crate) fn optional_integer(&mut self) -> Result<Option<i64>> {
        match self.next()? {
            Cell::Null => Ok(None),
            Cell::Integer(integer) => Ok(Some(integer)),
            Cell::Text(_) => Err(self.unexpected("text", "an integer")),
        }
    }

    pub(crate) fn optional_text(&mut self) -> Result<Option<String>> {
        match self.next()? {
            Cell::Null => Ok(None),
            Cell::Integer(_) => Err(self.unexpected("an integer", "text")),
            Cell::Text(text) => Ok(Some(text)),
        }
    }

    pub(crate) fn boolean(&mut self) -> Result<bool> {
        match self.integer()? {
            0 => Ok(false),
            1 => Ok(true),
            _ => Err(self.unexpected("another number", "0 or 1")),
        }
    }

    /// The one among `values` whose name the column holds.
    pub(crate) fn one_of<T: Copy>(&mut self, values: &[T], name: fn(T) -> &'static str) -> Result<T> {
        let text = self.text()?;
        values.iter().copied().find(|value| name(*value) == text).ok_or_else(|| {
            let names: Vec<_> = values.iter().copied().map(name).collect();
            self.unexpected("other text", &format!("one of {}", names.join(", ")))
        })
    }

    fn next(&mut self) -> Result<Cell> {
        self.taken += 1;
        self.cells.next().ok_or_else(|| Fault::Internal(format!("database: a row has no column {}", self.taken)))
    }

    /// The value itself is left out, because it may be secret.
    fn unexpected(&self, found: &str, expected: &str) -> Fault {
        Fault::Internal(format!("database: column {} of a row holds {found}, and should hold {expected}", self.taken))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error<T: std::fmt::Debug>(cell: Option<Cell>, read: fn(&mut Row) -> Result<T>) -> String {
        let mut row = Row::new([Cell::Integer(7)].into_iter().chain(cell).collect());
        assert_eq!(row.integer().unwrap(), 7);
        read(&mut row).unwrap_err().to_string()
    }

    #[test]
    fn a_missing_or_mistyped_column_is_an_error() {
        let text = || Some(Cell::Text("never".into()));
        assert_eq!(error(None, Row::optional_integer), "database: a row has no column 2");
        assert_eq!(error(None, Row::optional_text), "database: a row has no column 2");
        assert_eq!(error(text(), Row::integer), "database: column 2 of a row holds text, and should hold an integer");
        assert!(error(text(), Row::optional_integer).contains("holds text"));
        assert!(error(Some(Cell::Null), Row::integer).contains("holds null"));
        assert!(error(Some(Cell::Null), Row::text).contains("holds null"));
        assert!(error(Some(Cell::Integer(1)), Row::optional_text).contains("holds an integer"));
        assert!(error(Some(Cell::Integer(2)), Row::boolean).contains("0 or 1"));
        assert!(error(text(), |row| row.one_of(&["draft", "record"], |name| name)).ends_with("one of draft, record"));
    }
}
