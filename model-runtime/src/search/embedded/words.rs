//! Words, prefixes and phrases in one segment.

use std::io;

use tantivy::postings::{Postings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, InvertedIndexReader, TERMINATED};

use super::layout;
use crate::search::catalog::Target;

/// A word in one field, with the weight of that field.
type Occurrence = (TermInfo, u32);

/// Where a phrase may start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Start {
    document: DocId,
    position: u32,
    weight: u32,
}

/// Tells of each document that has the words in a row, with a score; once for each field.
pub(super) fn find(
    index: &InvertedIndexReader,
    fields: &[(Target, u32)],
    words: &[String],
    is_prefix: bool,
    mut found: impl FnMut(DocId, u32),
) -> io::Result<()> {
    let mut phrase = Vec::new();
    for (word, offset) in words.iter().zip(0_u32..) {
        let occurrences = occurrences(index, fields, word, is_prefix && offset as usize + 1 == words.len())?;
        if occurrences.is_empty() {
            return Ok(());
        }
        phrase.push((offset, occurrences));
    }
    if let [(_, occurrences)] = phrase.as_slice() {
        for (info, weight) in occurrences {
            let mut postings = index.read_block_postings_from_terminfo(info, IndexRecordOption::WithFreqs)?;
            while !postings.docs().is_empty() {
                postings.docs().iter().zip(postings.freqs()).for_each(|(it, times)| found(*it, score(*weight, *times)));
                postings.advance();
            }
        }
        return Ok(());
    }
    // The rarest word says where to look for the others.
    phrase.sort_by_cached_key(|(_, all)| all.iter().map(|(info, _)| u64::from(info.doc_freq)).sum::<u64>());
    let Some(((offset, rarest), others)) = phrase.split_first() else { return Ok(()) };
    let mut starts = starts(index, rarest, *offset)?;
    for (offset, occurrences) in others {
        starts = confirmed(index, starts, occurrences, *offset)?;
    }
    for same in starts.chunk_by(|one, next| (one.document, one.weight) == (next.document, next.weight)) {
        found(same[0].document, score(same[0].weight, same.len().try_into().unwrap_or(u32::MAX)));
    }
    Ok(())
}

/// Each repeat adds less than the one before, so that no number of them doubles the first.
fn score(weight: u32, times: u32) -> u32 {
    weight.saturating_mul(200 - 200 / times.saturating_add(1))
}

fn occurrences(
    index: &InvertedIndexReader,
    fields: &[(Target, u32)],
    word: &str,
    is_prefix: bool,
) -> io::Result<Vec<Occurrence>> {
    let start = [word.as_bytes(), if is_prefix { b"" } else { b"\0" }].concat();
    let mut stream = index.terms().range().ge(&start).into_stream()?;
    let mut occurrences = Vec::new();
    while stream.advance() && stream.key().starts_with(&start) {
        let field = layout::leaf_and_keys(stream.key()).and_then(|(leaf, keys)| {
            fields.iter().find(|(target, _)| target.leaf == leaf && layout::has_keys(keys, &target.keys))
        });
        occurrences.extend(field.map(|(_, weight)| (stream.value().clone(), *weight)));
    }
    Ok(occurrences)
}

fn starts(index: &InvertedIndexReader, occurrences: &[Occurrence], offset: u32) -> io::Result<Vec<Start>> {
    let (mut starts, mut positions) = (Vec::new(), Vec::new());
    for (info, weight) in occurrences {
        let mut postings = index.read_postings_from_terminfo(info, IndexRecordOption::WithFreqsAndPositions)?;
        while postings.doc() != TERMINATED {
            postings.positions(&mut positions);
            let firsts = positions.iter().filter_map(|position| position.checked_sub(offset));
            starts.extend(firsts.map(|position| Start { document: postings.doc(), position, weight: *weight }));
            postings.advance();
        }
    }
    starts.sort();
    Ok(starts)
}

/// The starts that have the word at `offset`. A gap parts two values, so it is in the same one.
fn confirmed(
    index: &InvertedIndexReader,
    starts: Vec<Start>,
    occurrences: &[Occurrence],
    offset: u32,
) -> io::Result<Vec<Start>> {
    let (mut is_confirmed, mut positions) = (vec![false; starts.len()], Vec::new());
    for (info, _) in occurrences.iter().take_while(|_| !starts.is_empty()) {
        let mut postings = index.read_postings_from_terminfo(info, IndexRecordOption::WithFreqsAndPositions)?;
        let mut at = 0;
        while let Some(&Start { document, .. }) = starts.get(at) {
            let reached = if postings.doc() < document { postings.seek(document) } else { postings.doc() };
            if reached > document {
                at += starts[at..].partition_point(|start| start.document < reached);
                continue;
            }
            postings.positions(&mut positions);
            while let Some(start) = starts.get(at).filter(|start| start.document == document) {
                is_confirmed[at] |= positions.binary_search(&(start.position + offset)).is_ok();
                at += 1;
            }
        }
    }
    Ok(starts.into_iter().zip(is_confirmed).filter_map(|(start, is_confirmed)| is_confirmed.then_some(start)).collect())
}
