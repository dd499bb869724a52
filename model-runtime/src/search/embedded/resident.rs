//! What is kept in memory of one segment, from the first search that needs it.
//!
//! A segment never changes, so none of this is ever out of date. Deletions are kept beside it.

use std::collections::HashMap;
use std::hash::Hash;
use std::io;
use std::sync::Arc;

use parking_lot::Mutex;
use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, InvertedIndexReader};

use super::bits::Bits;
use super::runs::Runs;
use super::texts::Texts;

#[derive(Default)]
pub(super) struct Resident {
    /// The documents of a term that many have.
    pub(super) common: Kept<Vec<u8>, Bits>,
    /// The values of a leaf that has numbers or dates. A range would open thousands of short postings.
    pub(super) ordered: Kept<usize, Postings>,
    /// The opened column of a leaf that has free text.
    pub(super) texts: Kept<usize, Option<Texts>>,
    /// For each document, the numbers of the buckets that it counts in.
    pub(super) buckets: Kept<(), Runs<u32>>,
}

pub(super) struct Kept<K, V>(Mutex<HashMap<K, Arc<V>>>);

impl<K, V> Default for Kept<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Kept<K, V> {
    /// Searches that need the same value wait for the first to make it.
    pub(super) fn get(&self, key: K, make: impl FnOnce() -> io::Result<V>) -> io::Result<Arc<V>> {
        let mut kept = self.0.lock();
        if let Some(value) = kept.get(&key) {
            return Ok(Arc::clone(value));
        }
        let value = Arc::new(make()?);
        kept.insert(key, Arc::clone(&value));
        Ok(value)
    }
}

/// Terms in their order, and the documents of each.
#[derive(Default)]
pub(super) struct Postings {
    pub(super) terms: Runs<u8>,
    pub(super) documents: Runs<DocId>,
}

impl Postings {
    pub(super) fn starting_with(prefix: &[u8], index: &InvertedIndexReader) -> io::Result<Self> {
        let (mut postings, mut stream) = (Self::default(), index.terms().range().ge(prefix).into_stream()?);
        while stream.advance() && stream.key().starts_with(prefix) {
            postings.terms.add(stream.key());
            each_document(index, stream.value(), |document| postings.documents.push(document))?;
            postings.documents.close();
        }
        Ok(postings)
    }
}

pub(super) fn each_document(
    index: &InvertedIndexReader,
    info: &TermInfo,
    mut visit: impl FnMut(DocId),
) -> io::Result<()> {
    let mut postings = index.read_block_postings_from_terminfo(info, IndexRecordOption::Basic)?;
    while !postings.docs().is_empty() {
        postings.docs().iter().copied().for_each(&mut visit);
        postings.advance();
    }
    Ok(())
}
