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

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// [`GAP`] in a slot that is free.
    number: u32,
}

/// The terms of one of tantivy's fields, in the documents of one segment.
pub(super) struct Inverter {
    hasher: foldhash::fast::RandomState,
    /// A power of two, at most half full. It is our own, since no library's table lets us read ahead.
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
        let hashes: Vec<_> = terms.iter().map(|term| (self.hasher.hash_one(term) >> 32) as u32).collect();
        // A look-up misses the cache three times in a row. With no branch between them, those of
        // many terms overlap, and the look-ups below find all at hand.
        let first_byte = |hash: &u32| self.terms.first_or_next(self.slots[self.home(*hash)].number as usize);
        std::hint::black_box(hashes.iter().filter_map(first_byte).fold(0, |all, byte| all ^ byte));

        for (term, hash) in terms.iter().zip(hashes) {
            let number = if term.is_empty() { GAP } else { self.number(term, hash) };
            self.documents.push(number);
        }
        self.documents.close();
    }

    fn home(&self, hash: u32) -> usize {
        hash as usize & (self.slots.len() - 1)
    }

    /// The first slot for `hash` that is free or is wanted.
    fn probe(&self, hash: u32, is_wanted: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(hash);
        while self.slots[at].number != GAP && !is_wanted(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    fn number(&mut self, term: &[u8], hash: u32) -> u32 {
        let at = self.probe(hash, |slot| slot.hash == hash && self.terms.get(slot.number as usize) == term);
        if self.slots[at].number == GAP {
            self.slots[at] = Slot { hash, number: self.terms.len().try_into().unwrap_or(u32::MAX) };
            self.terms.add(term);
        }
        self.slots[at].number
    }

    fn make_room(&mut self, terms: usize) {
        if self.slots.len() < 2 * terms {
            let old = std::mem::replace(&mut self.slots, vec![Slot::default(); (2 * terms).next_power_of_two()]);
            for slot in old.into_iter().filter(|slot| slot.number != GAP) {
                let at = self.probe(slot.hash, |_| false);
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
    let head = |term: &[u8]| {
        let (mut head, length) = ([0; 16], term.len().min(16));
        head[..length].copy_from_slice(&term[..length]);
        u128::from_be_bytes(head)
    };
    let mut order: Vec<(u128, u32)> = terms.iter().map(head).zip(0..).collect();
    let whole = |number: u32| terms.get(number as usize);
    order.sort_unstable_by(|one, other| one.0.cmp(&other.0).then_with(|| whole(one.1).cmp(whole(other.1))));
    order.into_iter().map(|(_, number)| number).collect()
}
