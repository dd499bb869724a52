//! The order of hits, and the cursor that goes on from one of them.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use tantivy::DocId;

use super::bits::Bits;
use super::layout;
use super::matching::Segment;
use crate::schema::Stage;
use crate::search::backend::{Fault, Found, Order, Result, Search};
use crate::search::catalog::Target;

/// A hit's place in the order: bytes that rise with it, and its id to settle ties.
type Place = (Vec<u8>, String);

/// The place of a record that has no value to sort by.
const LAST: [u8; 1] = [2];

pub(super) struct Ranking<'a> {
    search: &'a Search<'a>,
    after: Option<Place>,
    /// One more than the page needs, which tells whether another follows.
    wanted: usize,
    best: Vec<(Place, Stage)>,
}

/// Within a segment a number stands for the bytes. Where a cursor falls between two, it is not exact.
#[derive(Clone, Copy)]
struct Cut {
    rank: u128,
    is_exact: bool,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(search: &'a Search<'a>) -> Result<Self> {
        let after = search.after.map(|cursor| decode(search, cursor).ok_or(Fault::Cursor)).transpose()?;
        Ok(Self { search, after, wanted: search.offset + search.size + 1, best: Vec::new() })
    }

    pub(super) fn add(&mut self, stage: Stage, segment: &Segment, hits: &Bits) -> tantivy::Result<()> {
        let column = match &self.search.order {
            Order::Field(target) => return self.add_by_field(stage, segment, hits, target),
            Order::Score | Order::Created => layout::CREATED,
            Order::Updated => layout::UPDATED,
            Order::Version => layout::VERSION,
        };
        let column = segment.reader.fast_fields().u64(column)?;
        let flip = if self.search.is_descending { u128::MAX } else { 0 };
        let rank = |hit, worst: u128| {
            // Most hits lose on their score, and are spared the column.
            let by_score = (u128::from(segment.score(hit)) << 64) ^ flip;
            if by_score >> 64 > worst >> 64 { by_score } else { by_score ^ u128::from(column.first(hit).unwrap_or(0)) }
        };
        let cut = self.after.as_ref().and_then(|(key, _)| key.first_chunk());
        let cut = cut.map(|key| Cut { rank: u128::from_be_bytes(*key), is_exact: true });
        self.add_ranked(stage, segment, hits, cut, rank, |rank| rank.to_be_bytes().into())
    }

    /// A record with several values is placed by the first of them in the order.
    fn add_by_field(&mut self, stage: Stage, segment: &Segment, hits: &Bits, target: &Target) -> tantivy::Result<()> {
        let is_descending = self.search.is_descending;
        let (mut keys, mut numbers) = (Vec::<Vec<u8>>::new(), vec![None; segment.reader.max_doc() as usize]);
        segment.each_value(target, |value, documents| {
            let mut key = None;
            segment.each_document(documents, |document| {
                let Some(hit) = segment.roots.first_from(document).filter(|root| hits.contains(*root)) else { return };
                let key = *key.get_or_insert_with(|| {
                    let bytes = value.iter().chain(&[0]).map(|byte| if is_descending { !byte } else { *byte });
                    let key = std::iter::once(1).chain(bytes).collect();
                    // One value has a term for each key of a map.
                    if keys.last() != Some(&key) {
                        keys.push(key);
                    }
                    keys.len() - 1
                });
                let number = &mut numbers[hit as usize];
                *number = if is_descending { Some(key) } else { number.or(Some(key)) };
            })
        })?;
        let count = keys.len();
        if is_descending {
            keys.reverse();
        }
        keys.push(LAST.into());
        let position = |number: usize| if is_descending { count - 1 - number } else { number };
        let rank = |hit: DocId, _| numbers[hit as usize].map_or(count, position) as u128;
        let cut = self.after.as_ref().map(|(key, _)| keys.binary_search(key));
        let cut = cut.map(|found| Cut { rank: found.unwrap_or_else(|next| next) as u128, is_exact: found.is_ok() });
        self.add_ranked(stage, segment, hits, cut, rank, |rank| keys[usize::try_from(rank).unwrap_or(count)].clone())
    }

    /// `rank` is told the worst that is still wanted, and need not be exact beyond it.
    fn add_ranked(
        &mut self,
        stage: Stage,
        segment: &Segment,
        hits: &Bits,
        cut: Option<Cut>,
        rank: impl Fn(DocId, u128) -> u128,
        key: impl Fn(u128) -> Vec<u8>,
    ) -> tantivy::Result<()> {
        let ids = layout::ids(segment.reader)?;
        let mut first = (0, 0);
        if let (Some(cut), Some((_, id))) = (cut, &self.after) {
            let mut later = ids.dictionary().range().gt(id).into_stream()?;
            let next_id = if later.advance() { later.term_ord() } else { u64::MAX };
            first = (cut.rank, if cut.is_exact { next_id } else { 0 });
        }
        let (mut best, mut worst) = (Vec::new(), u128::MAX);
        let consider = |hit| {
            let rank = rank(hit, worst);
            if (first.0..=worst).contains(&rank) {
                best.extend(Some((rank, ids.ords().first(hit).unwrap_or(0))).filter(|place| *place >= first));
            }
            if best.len() == self.wanted + 512 {
                worst = best.select_nth_unstable(self.wanted).1.0;
                best.truncate(self.wanted);
            }
        };
        // Later documents are mostly newer. With the best ones first, the rest are turned away early.
        if self.search.is_descending {
            hits.iter_back().for_each(consider);
        } else {
            hits.iter().for_each(consider);
        }
        best.sort_unstable();
        best.truncate(self.wanted);
        // Reading an id is slow, so those that other segments have beaten are left out first.
        let beaten = self.best.get(self.wanted - 1).map(|((key, _), _)| key);
        let mut best: Vec<_> = best.into_iter().map(|(rank, id)| (id, key(rank))).collect();
        best.retain(|(_, key)| beaten.is_none_or(|beaten| key <= beaten));
        best.sort_unstable();
        let (numbers, keys): (Vec<_>, Vec<_>) = best.into_iter().unzip();
        let mut keys = keys.into_iter();
        ids.dictionary().sorted_ords_to_term_cb(&numbers, |id| {
            self.best.extend(keys.next().map(|key| ((key, String::from_utf8_lossy(id).into_owned()), stage)));
        })?;
        self.best.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        self.best.truncate(self.wanted);
        Ok(())
    }

    /// The page, with the figures of all pages.
    pub(super) fn finish(self, total: u64, counts: Vec<Vec<(String, u64)>>) -> Found {
        let (has_more, label) = (self.best.len() == self.wanted, label(self.search));
        let page = self.best.into_iter().take(self.wanted - 1).skip(self.search.offset);
        let (cursors, hits) = page.map(|(place, stage)| (encode(&label, &place), (stage, place.1))).unzip();
        Found { hits, cursors, has_more, total, counts }
    }
}

/// Starts a cursor: its format, and the order that it belongs to.
fn label(search: &Search) -> String {
    let order = match &search.order {
        Order::Score => "s".to_owned(),
        Order::Created => "c".to_owned(),
        Order::Updated => "u".to_owned(),
        Order::Version => "v".to_owned(),
        Order::Field(target) => format!("f{}", target.leaf),
    };
    format!("1{order}{}.", if search.is_descending { 'd' } else { 'a' })
}

fn encode(label: &str, (key, id): &Place) -> String {
    format!("{label}{}.{id}", BASE64.encode(key))
}

fn decode(search: &Search, cursor: &str) -> Option<Place> {
    let (key, id) = cursor.strip_prefix(&label(search))?.split_once('.')?;
    let key = BASE64.decode(key).ok()?;
    (matches!(search.order, Order::Field(_)) || key.len() == size_of::<u128>()).then(|| (key, id.to_owned()))
}
