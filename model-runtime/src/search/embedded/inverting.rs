//! From the terms of each document to the documents of each term.
//!
//! tantivy's own writer appends to a term's postings at each occurrence, and waits for memory each
//! time. Here an occurrence is only a number in a list, and the list is turned over once.

use std::hash::BuildHasher;
use std::io;

use tantivy::DocId;
use tantivy::postings::FieldSerializer;

use super::runs::Runs;

/// The number of the empty term. It stands between two values, so that no phrase runs from one into the next.
const GAP: u32 = 0;

/// The longest term that fits into a slot. Most words do, and finding one then reads nothing else.
const SHORT: usize = 11;

/// The first bytes of a term, its length, and in the lowest 32 bits its number. That is [`GAP`] in a free slot.
#[derive(Clone, Copy, Default)]
struct Slot(u128);

impl Slot {
    /// With no number yet.
    fn of(head: u128, length: usize) -> Self {
        Self(head & !(u128::MAX >> (8 * SHORT)) | (length.min(SHORT + 1) as u128) << 32)
    }

    #[expect(clippy::cast_possible_truncation, reason = "the lowest bits are meant")]
    fn number(self) -> u32 {
        self.0 as u32
    }

    fn start(self) -> u128 {
        self.0 >> 32
    }

    fn is_whole(self) -> bool {
        self.start() & 0xff <= SHORT as u128
    }
}

/// The terms of one of tantivy's fields, in the documents of one segment.
pub(super) struct Inverter {
    hasher: foldhash::fast::RandomState,
    /// A power of two, at most two thirds full. It is our own, since no library's table lets us read ahead.
    slots: Vec<Slot>,
    terms: Runs<u8>,
    /// For each document, the number of the term at each position.
    documents: Runs<u32>,
}

impl Default for Inverter {
    fn default() -> Self {
        let mut terms = Runs::default();
        terms.add(&[]);
        Self { hasher: <_>::default(), slots: vec![Slot::default()], terms, documents: Runs::default() }
    }
}

impl Inverter {
    pub(super) fn add_document(&mut self, terms: &Runs<u8>) {
        self.make_room(self.terms.len() + terms.len());
        let wanted = (0..terms.len()).map(|at| (Slot::of(terms.head(at), terms.get(at).len()), at));
        let wanted: Vec<_> = wanted.map(|(slot, at)| (slot, self.home(slot, || terms.get(at)))).collect();
        // A look-up often misses the cache. With no branch between them, those of many terms
        // overlap, and the look-ups below find all at hand.
        std::hint::black_box(wanted.iter().fold(0, |all, (_, home)| all ^ self.slots[*home].number()));

        for (term, (slot, home)) in terms.iter().zip(wanted) {
            let number = if term.is_empty() { GAP } else { self.number(term, slot, home) };
            self.documents.push(number);
        }
        self.documents.close();
    }

    #[inline]
    fn home<'t>(&self, slot: Slot, term: impl FnOnce() -> &'t [u8]) -> usize {
        let hash = if slot.is_whole() { self.hasher.hash_one(slot.start()) } else { self.hasher.hash_one(term()) };
        (hash >> 32) as usize & (self.slots.len() - 1)
    }

    /// The first slot from `at` on that is free or is wanted.
    fn probe(&self, mut at: usize, is_wanted: impl Fn(Slot) -> bool) -> usize {
        while self.slots[at].number() != GAP && !is_wanted(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    fn number(&mut self, term: &[u8], wanted: Slot, home: usize) -> u32 {
        let has_rest = |slot: Slot| slot.is_whole() || self.terms.get(slot.number() as usize) == term;
        let at = self.probe(home, |slot| slot.start() == wanted.start() && has_rest(slot));
        if self.slots[at].number() == GAP {
            self.slots[at] = Slot(wanted.0 | u128::from(self.terms.len().try_into().unwrap_or(u32::MAX)));
            self.terms.add(term);
        }
        self.slots[at].number()
    }

    fn make_room(&mut self, terms: usize) {
        let least = terms + terms / 2;
        if self.slots.len() < least {
            let old = std::mem::replace(&mut self.slots, vec![Slot::default(); least.next_power_of_two()]);
            for slot in old.into_iter().filter(|slot| slot.number() != GAP) {
                let at = self.probe(self.home(slot, || self.terms.get(slot.number() as usize)), |_| false);
                self.slots[at] = slot;
            }
        }
    }

    /// Takes the last term of a document away.
    pub(super) fn blank_last(&mut self, document: DocId) {
        self.documents.get_mut(document as usize).last_mut().into_iter().for_each(|term| *term = GAP);
    }

    pub(super) fn invert(mut self) -> Inverted {
        drop(self.slots);
        let (mut terms, mut ranks) = (Runs::default(), vec![GAP; self.terms.len()]);
        for (number, rank) in sorted(&self.terms).into_iter().zip(0..) {
            terms.add(self.terms.get(number as usize));
            ranks[number as usize] = rank;
        }
        drop(self.terms);
        self.documents.items_mut().iter_mut().for_each(|term| *term = ranks[*term as usize]);
        Inverted { places: self.documents.inverted(terms.len(), |document, position| (document, position)), terms }
    }
}

/// Terms in their order, the gap first, and each one's documents and positions.
pub(super) struct Inverted {
    terms: Runs<u8>,
    places: Runs<(DocId, u32)>,
}

impl Inverted {
    pub(super) fn write(self, mut field: FieldSerializer, has_positions: bool) -> io::Result<()> {
        let mut steps = Vec::new();
        for (term, places) in self.terms.iter().zip(self.places.iter()).skip(1).filter(|(_, it)| !it.is_empty()) {
            let by_document = || places.chunk_by(|one, next| one.0 == next.0);
            field.new_term(term, by_document().count().try_into().unwrap_or(u32::MAX), has_positions)?;
            for places in by_document() {
                let mut last = 0;
                steps.clear();
                steps.extend(places.iter().map(|(_, position)| position - std::mem::replace(&mut last, *position)));
                field.write_doc(places[0].0, steps.len().try_into().unwrap_or(u32::MAX), &steps);
            }
            field.close_term()?;
        }
        field.close()
    }
}

fn sorted(terms: &Runs<u8>) -> Vec<u32> {
    // Most pairs differ in their first bytes, which are then at hand.
    let mut order: Vec<(u128, u32)> = (0..terms.len()).map(|number| terms.head(number)).zip(0..).collect();
    let whole = |number: u32| terms.get(number as usize);
    order.sort_unstable_by(|one, other| one.0.cmp(&other.0).then_with(|| whole(one.1).cmp(whole(other.1))));
    order.into_iter().map(|(_, number)| number).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn terms_that_differ_only_in_their_length_or_their_end_stay_apart() {
        let ends: [&[u8]; 4] = [b"", b"\0", b"\0\0", b"\xff"];
        let terms: Vec<_> = (1..20).flat_map(|length| ends.map(|end| [&vec![b'a'; length], end].concat())).collect();
        let (mut inverter, mut expected) = (Inverter::default(), BTreeMap::<_, Vec<_>>::new());
        for (some, document) in terms.windows(5).zip(0..) {
            let mut listed = Runs::default();
            for (term, position) in some.iter().zip(0..) {
                listed.add(term);
                expected.entry(term.as_slice()).or_default().push((document, position));
            }
            inverter.add_document(&listed);
        }
        let Inverted { terms: sorted, places } = inverter.invert();
        let found: Vec<_> = sorted.iter().zip(places.iter().map(<[_]>::to_vec)).skip(1).collect();
        assert_eq!(found, Vec::from_iter(expected));
    }
}
