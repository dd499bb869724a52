//! The whole values of one leaf of free text, in one segment. Its column holds the rank of each among all.

use std::io;
use std::ops::Bound;

use tantivy::columnar::{StrColumn, TermOrdHit};
use tantivy::{DocId, SegmentReader};

use super::layout;
use super::runs::Runs;

pub(super) struct Texts(StrColumn);

impl Texts {
    pub(super) fn open(reader: &SegmentReader, leaf: usize) -> io::Result<Option<Self>> {
        Ok(layout::texts(reader, leaf).map_err(io::Error::other)?.map(Self))
    }

    /// The documents that have a value within the bounds.
    pub(super) fn between(&self, from: Bound<&[u8]>, to: Bound<&[u8]>) -> io::Result<Vec<DocId>> {
        let first = match from {
            Bound::Included(from) => self.count_below(from, false)?,
            Bound::Excluded(from) => self.count_below(from, true)?,
            Bound::Unbounded => 0,
        };
        let end = match to {
            Bound::Included(to) => self.count_below(to, true)?,
            Bound::Excluded(to) => self.count_below(to, false)?,
            Bound::Unbounded => self.0.num_terms() as u64,
        };
        let mut documents = Vec::new();
        if first < end {
            self.0.ords().get_docids_for_value_range(first..=end - 1, 0..self.0.num_rows(), &mut documents);
        }
        Ok(documents)
    }

    pub(super) fn starting_with(&self, prefix: &[u8]) -> io::Result<Vec<DocId>> {
        // No text has this byte.
        self.between(Bound::Included(prefix), Bound::Excluded(&[prefix, &[u8::MAX]].concat()))
    }

    fn count_below(&self, value: &[u8], or_equal: bool) -> io::Result<u64> {
        Ok(match self.0.dictionary().term_ord_or_next(value)? {
            TermOrdHit::Exact(rank) => rank + u64::from(or_equal),
            TermOrdHit::Next(rank) => rank.min(self.0.num_terms() as u64),
        })
    }

    /// Visits the values in their order, with the documents of each.
    pub(super) fn each(&self, mut visit: impl FnMut(&[u8], &[DocId]) -> io::Result<()>) -> io::Result<()> {
        let mut ranks = Runs::default();
        for document in 0..self.0.num_rows() {
            self.0.term_ords(document).for_each(|rank| ranks.push(rank.try_into().unwrap_or(u32::MAX)));
            ranks.close();
        }
        let mut values = self.0.dictionary().stream()?;
        for documents in ranks.inverted(self.0.num_terms(), |document, _| document).iter() {
            values.next().map_or(Ok(()), |(value, ())| visit(value, documents))?;
        }
        Ok(())
    }
}
