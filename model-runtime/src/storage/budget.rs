//! Loading entries a bounded number of bytes at a time. Their sizes are asked first, which reads no body.

use super::entries::{COLUMNS, Entries, Entry, State};
use super::{Param, Result, Row, params};
use crate::limits;

/// The size of an entry in bytes, as a column.
pub(super) const SIZE: &str = "CAST(octet_length(body) AS BIGINT)";

/// The room in one page or batch. The first entry always fits, so that every list moves on.
#[derive(Debug, Default)]
pub(crate) struct PageBudget {
    spent: usize,
}

impl PageBudget {
    /// Counts an entry, and says whether it fits. After one that does not, none does.
    pub(crate) fn admit(&mut self, bytes: usize) -> bool {
        let is_first = self.spent == 0;
        self.spent = self.spent.saturating_add(bytes.max(1));
        is_first || self.spent <= limits::PAGE_BYTES
    }
}

/// The start of a longer list.
#[derive(Debug)]
pub(crate) struct Batch {
    pub(crate) entries: Vec<Entry>,
    pub(crate) has_more: bool,
}

pub(super) fn read_size(row: &mut Row) -> Result<usize> {
    Ok(row.integer()?.try_into().unwrap_or(usize::MAX))
}

impl Entries<'_> {
    /// The first entries of `source` that fit. It is a `FROM` clause whose `ORDER BY` follows an index.
    pub(super) fn leading(self, source: &str, values: &[Param], most: usize, mut budget: PageBudget) -> Result<Batch> {
        let select = |columns: &str, limit: usize| {
            let sql = format!("SELECT {columns} {source} LIMIT ?{}", values.len() + 1);
            self.transaction.query(&sql, &[values, params![limit]].concat())
        };
        let sizes = select(SIZE, most.saturating_add(1))?.iter_mut().map(read_size).collect::<Result<Vec<_>>>()?;
        let fitting = sizes.iter().take(most).take_while(|size| budget.admit(**size)).count();
        let entries = select(COLUMNS, fitting)?.into_iter().map(Entry::read).collect::<Result<_>>()?;
        Ok(Batch { entries, has_more: fitting < sizes.len() })
    }

    /// The size of an entry in bytes, or 0 if there is none.
    pub(crate) fn size(self, state: State, id: &str) -> Result<usize> {
        let sql = format!("SELECT {SIZE} FROM entries WHERE model = ?1 AND id = ?2 AND state = ?3");
        self.transaction.first(&sql, params![self.model, id, state.name()])?.as_mut().map_or(Ok(0), read_size)
    }

    /// Those of `ids` that have a published record, in batches that each fit a budget. The smallest come first.
    pub(crate) fn batches_among(self, ids: &[&str]) -> Result<Vec<Vec<String>>> {
        let select = format!("SELECT {SIZE}, id FROM entries WHERE model = ?1 AND state = 'record' AND id");
        let rows = self.transaction.query_among(&select, self.model, ids)?.into_iter();
        let mut sized = rows.map(|mut row| Ok((read_size(&mut row)?, row.text()?))).collect::<Result<Vec<_>>>()?;
        sized.sort_unstable();
        let (mut rest, mut batches) = (sized.into_iter().peekable(), Vec::new());
        while rest.peek().is_some() {
            let mut budget = PageBudget::default();
            batches
                .push(std::iter::from_fn(|| rest.next_if(|(size, _)| budget.admit(*size))).map(|(_, id)| id).collect());
        }
        Ok(batches)
    }
}
