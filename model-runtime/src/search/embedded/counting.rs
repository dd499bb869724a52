//! The buckets of facets, counted over all segments.
//!
//! A bucket has one number in all of them, so a hit costs one addition for each of its buckets.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use parking_lot::RwLock;

use super::bits::Bits;
use super::layout::{self, Class};
use super::matching::Segment;
use super::resident::Postings;
use crate::search::backend::Counting;

/// Every bucket that a search has met in one generation of the index.
#[derive(Default)]
pub(super) struct Numbering(RwLock<Numbers>);

type Term = Arc<[u8]>;

#[derive(Default)]
struct Numbers {
    by_term: HashMap<Term, u32>,
    /// For each facet, the numbers and the terms of its buckets.
    by_facet: HashMap<usize, Vec<(u32, Term)>>,
}

impl Numbers {
    fn of(&mut self, term: &[u8]) -> u32 {
        self.by_term.get(term).copied().unwrap_or_else(|| {
            let (number, term) = (self.by_term.len().try_into().unwrap_or(u32::MAX), Term::from(term));
            self.by_facet.entry(layout::number_and_value(&term).0).or_default().push((number, Arc::clone(&term)));
            self.by_term.insert(term, number);
            number
        })
    }
}

pub(super) struct Tally<'a> {
    wanted: &'a [Counting],
    numbering: &'a Numbering,
    counts: Vec<u32>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(wanted: &'a [Counting], numbering: &'a Numbering) -> Self {
        Self { wanted, numbering, counts: Vec::new() }
    }

    pub(super) fn add(&mut self, segment: &Segment, hits: &Bits) -> io::Result<()> {
        if self.wanted.is_empty() {
            return Ok(());
        }
        let buckets = segment.resident.buckets.get((), || {
            let Postings { terms, documents } = Postings::starting_with(Class::ANY_BUCKET, &segment.terms)?;
            let mut known = self.numbering.0.write();
            let numbers: Vec<_> = terms.iter().map(|term| known.of(term)).collect();
            drop(known);
            Ok(documents.inverted(segment.reader.max_doc() as usize, |bucket, _| numbers[bucket as usize]))
        })?;
        self.counts.resize(self.numbering.0.read().by_term.len(), 0);
        let counts = self.counts.as_mut_slice();
        hits.iter().for_each(|hit| buckets.get(hit as usize).iter().for_each(|bucket| counts[*bucket as usize] += 1));
        Ok(())
    }

    pub(super) fn finish(self) -> Vec<Vec<(String, u64)>> {
        let known = self.numbering.0.read();
        let of = |counting: &Counting| {
            let counted = known.by_facet.get(&counting.facet).into_iter().flatten().filter_map(|(number, term)| {
                let count = self.counts.get(*number as usize).filter(|count| **count > 0)?;
                Some((layout::number_and_value(term).1, *count))
            });
            fullest(counting, counted.collect())
        };
        self.wanted.iter().map(of).collect()
    }
}

fn fullest(counting: &Counting, mut buckets: Vec<(&[u8], u32)>) -> Vec<(String, u64)> {
    let order = |one: &(&[u8], u32), other: &(&[u8], u32)| other.1.cmp(&one.1).then_with(|| one.0.cmp(other.0));
    if buckets.len() > counting.most {
        buckets.select_nth_unstable_by(counting.most, order);
        let mut places = 0..;
        buckets.retain(|(key, _)| {
            places.next() < Some(counting.most) || counting.also.iter().any(|it| it.as_bytes() == *key)
        });
    }
    buckets.sort_unstable_by(order);
    buckets.into_iter().map(|(key, count)| (String::from_utf8_lossy(key).into_owned(), count.into())).collect()
}
