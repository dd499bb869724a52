//! A set of the documents in one segment.

use tantivy::DocId;

#[derive(Clone)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    pub(super) fn none(documents: DocId) -> Self {
        Self(vec![0; documents.div_ceil(64) as usize])
    }

    pub(super) fn insert(&mut self, document: DocId) {
        self.0[document as usize / 64] |= 1 << (document % 64);
    }

    pub(super) fn remove(&mut self, document: DocId) {
        self.0[document as usize / 64] &= !(1 << (document % 64));
    }

    pub(super) fn contains(&self, document: DocId) -> bool {
        self.0[document as usize / 64] & (1 << (document % 64)) != 0
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }

    pub(super) fn keep(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= other);
    }

    pub(super) fn subtract(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= !other);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// The first member that is not before `document`.
    pub(super) fn first_from(&self, document: DocId) -> Option<DocId> {
        let (mut at, mut mask) = (document / 64, u64::MAX << (document % 64));
        loop {
            match self.0.get(at as usize)? & mask {
                0 => (at, mask) = (at + 1, u64::MAX),
                word => return Some(at * 64 + word.trailing_zeros()),
            }
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = DocId> {
        self.0.iter().zip((0..).step_by(64)).flat_map(|(word, first): (_, DocId)| {
            let rests = std::iter::successors(Some(*word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|rest| *rest != 0).map(move |rest| first + rest.trailing_zeros())
        })
    }

    pub(super) fn iter_back(&self) -> impl Iterator<Item = DocId> {
        let words = DocId::try_from(self.0.len()).unwrap_or(DocId::MAX);
        self.0.iter().zip(0..words).rev().flat_map(|(word, at)| {
            let rests = std::iter::successors(Some(*word), |rest| Some(rest ^ (1 << rest.checked_ilog2()?)));
            rests.filter_map(move |rest| Some(at * 64 + rest.checked_ilog2()?))
        })
    }
}
