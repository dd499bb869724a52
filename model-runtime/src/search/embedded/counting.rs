//! The buckets of facets, counted over all segments.

use std::collections::HashMap;

use tantivy::SegmentReader;

use super::bits::Bits;
use super::layout;
use crate::search::backend::Counting;

pub(super) struct Tally<'a>(Vec<(&'a Counting, HashMap<Vec<u8>, u64>)>);

impl<'a> Tally<'a> {
    pub(super) fn new(counting: &'a [Counting]) -> Self {
        Self(counting.iter().map(|counting| (counting, HashMap::new())).collect())
    }

    pub(super) fn add(&mut self, reader: &SegmentReader, hits: &Bits) -> tantivy::Result<()> {
        for (counting, totals) in &mut self.0 {
            let Some(column) = reader.fast_fields().str(&layout::facet_column(counting.facet))? else { continue };
            let mut counts = vec![0_u32; column.num_terms()];
            for key in hits.iter().flat_map(|hit| column.term_ords(hit)) {
                counts[usize::try_from(key).unwrap_or(usize::MAX)] += 1;
            }
            let (keys, counts): (Vec<u64>, Vec<u32>) = (0..).zip(counts).filter(|(_, count)| *count > 0).unzip();
            let mut counts = counts.into_iter().map(u64::from);
            column.dictionary().sorted_ords_to_term_cb(&keys, |key| {
                let count = counts.next().unwrap_or(0);
                match totals.get_mut(key) {
                    Some(total) => *total += count,
                    None => _ = totals.insert(key.to_owned(), count),
                }
            })?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Vec<Vec<(String, u64)>> {
        self.0.into_iter().map(|(counting, totals)| fullest(counting, totals)).collect()
    }
}

fn fullest(counting: &Counting, totals: HashMap<Vec<u8>, u64>) -> Vec<(String, u64)> {
    let order = |one: &(Vec<u8>, u64), other: &(Vec<u8>, u64)| other.1.cmp(&one.1).then_with(|| one.0.cmp(&other.0));
    let mut buckets: Vec<_> = totals.into_iter().collect();
    if buckets.len() > counting.most {
        buckets.select_nth_unstable_by(counting.most, order);
        let rest = buckets.split_off(counting.most);
        buckets.extend(rest.into_iter().filter(|(key, _)| counting.also.iter().any(|it| it.as_bytes() == key)));
    }
    buckets.sort_unstable_by(order);
    buckets.into_iter().map(|(key, count)| (String::from_utf8_lossy(&key).into_owned(), count)).collect()
}
