//! A list of records as InvenioRDM's query string asks for it, in a model with `Search` or without.

use crate::errors::FieldError;
use crate::limits;
use crate::records::{Envelope, Error, Identity};
use crate::search::ordinal::flag;
use crate::search::query::Node;
use crate::search::{Options, Results, Sort};
use crate::service::listing::{Among, Order, Position};
use crate::service::{Form, JsonService, Result};

/// The parameters that are not facets.
pub(super) const RESERVED: [&str; 7] = ["shared_with_me", "q", "sort", "page", "size", "after", "allversions"];
const SORTS: [(&str, Order); 5] = [
    ("newest", Order::Newest),
    ("oldest", Order::Oldest),
    ("version", Order::HighestVersion),
    ("updated-desc", Order::UpdatedLast),
    ("updated-asc", Order::UpdatedFirst),
];
const BEST_MATCH: &str = "bestmatch";
/// Sorts that InvenioRDM has, which mean nothing without a query or without statistics.
const AS_DEFAULT: [&str; 3] = [BEST_MATCH, "mostviewed", "mostdownloaded"];

type Pairs = Vec<(String, String)>;

/// One page of a list.
#[derive(Debug)]
pub(crate) struct Listing {
    pub(crate) results: Results<Envelope>,
    /// The name of the order.
    pub(crate) sort: String,
    pub(crate) page: usize,
    /// The parameters of this page and of its neighbours, where they exist.
    pub(crate) this: Pairs,
    pub(crate) previous: Option<Pairs>,
    pub(crate) next: Option<Pairs>,
}

struct Arguments<'a>(&'a [(String, String)]);

impl Arguments<'_> {
    fn text(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(known, value)| known == name && !value.trim().is_empty()).map(|(_, value)| value.as_str())
    }

    fn flag(&self, name: &str) -> Result<Option<bool>> {
        let read = |text| flag(text).ok_or_else(|| FieldError::new("type", "Not a valid boolean.").at(name).into());
        self.text(name).map(read).transpose()
    }

    fn count(&self, name: &str, most: usize) -> Result<Option<usize>> {
        let wrong = || FieldError::new("range", format!("Must be a whole number from 1 to {most}.")).at(name).into();
        self.text(name).map(|text| text.parse().ok().filter(|it| (1..=most).contains(it)).ok_or_else(wrong)).transpose()
    }

    fn of_page(&self, page: Option<usize>, after: Option<&str>) -> Pairs {
        let kept = self.0.iter().filter(|(name, _)| name != "page" && name != "after").cloned();
        kept.chain(page.map(|it| ("page".into(), it.to_string())))
            .chain(after.map(|it| ("after".into(), it.into())))
            .collect()
    }
}

impl JsonService {
    /// The page that the pairs of a query string ask for. They set the flags of `among`, too.
    pub(crate) fn listing(&self, who: &Identity, among: Among, pairs: &[(String, String)]) -> Result<Listing> {
        self.listing_as(Form::Tree, who, among, pairs)
    }

    pub(crate) fn listing_as(
        &self,
        form: Form,
        who: &Identity,
        mut among: Among,
        pairs: &[(String, String)],
    ) -> Result<Listing> {
        let arguments = Arguments(pairs);
        if let Among::Published { all_versions } | Among::Own { all_versions, .. } = &mut among {
            *all_versions = arguments.flag("allversions")?.unwrap_or(*all_versions);
        }
        if let Among::Own { is_published, .. } = &mut among {
            *is_published = arguments.flag("is_published")?.or(*is_published);
        }
        let (query, after) = (arguments.text("q"), arguments.text("after"));
        let page = arguments.count("page", u32::MAX as usize)?.unwrap_or(1);
        let size = arguments.count("size", limits::PAGE_SIZE)?.unwrap_or(Options::SIZE);
        let offset = (page - 1).saturating_mul(size);
        let sort = arguments.text("sort").filter(|sort| !AS_DEFAULT.contains(sort)).unwrap_or(match (query, &among) {
            (Some(_), _) => BEST_MATCH,
            (None, Among::Published { .. } | Among::InCommunity(_)) => "newest",
            (None, Among::VersionsOf(_)) => "version",
            (None, _) => "updated-desc",
        });
        let order = SORTS.iter().find(|(name, _)| *name == sort).map(|(_, order)| *order);

        let (results, has_next, deepest) = if self.served.search.is_some() {
            if after.is_none() && offset >= limits::PAGE_OFFSET {
                let message = format!("Pages by number end at hit {}. Follow `links.next`.", limits::PAGE_OFFSET);
                return Err(FieldError::new("range", message).at("page").into());
            }
            let mut selected = pairs.to_vec();
            selected.retain(|(name, value)| !RESERVED.contains(&name.as_str()) && !value.is_empty());
            if let Among::Own { is_published: Some(flag), .. } = among {
                selected.push(("is_published".into(), flag.to_string()));
            }
            let options = Options {
                query: query.map_or(Node::EVERYTHING, |query| Node::Unparsed(query.to_owned())),
                sort: order.map_or_else(|| sort_named(sort), sort_of),
                selected,
                all_versions: false,
                offset: if after.is_some() { 0 } else { offset },
                size,
                after: after.map(str::to_owned),
            };
            let results = self.find(who, &among, &options, form)?;
            let has_next = results.next.is_some();
            (results, has_next, limits::PAGE_OFFSET)
        } else if query.is_some() {
            return Err(Error::refused("This model has no search. Leave out `q` to list its records."));
        } else {
            let order = order.ok_or_else(unknown_sort)?;
            let position = Position::new(offset, after)?;
            let found = self.read_with(who, |context| context.list(&among, order, position.offset, size))?;
            let has_next = position.has_next(found.hits.len(), found.total);
            let next = position.next_cursor(found.hits.len(), size, found.total);
            (Results { hits: found.hits, total: found.total, facets: Vec::new(), next }, has_next, usize::MAX)
        };
        // After a page that has ended early, numbers lead to other hits. So the pages that follow it have no number,
        // and with that no `prev`.
        let is_numbered = after.is_none() || arguments.text("page").is_some();
        let is_next_numbered = is_numbered && results.hits.len() >= size;
        Ok(Listing {
            this: arguments.of_page(is_numbered.then_some(page), after),
            previous: (page > 1 && offset - size < deepest).then(|| arguments.of_page(Some(page - 1), None)),
            next: has_next.then(|| arguments.of_page(is_next_numbered.then_some(page + 1), results.next.as_deref())),
            results,
            sort: sort.to_owned(),
            page,
        })
    }
}

fn sort_of(order: Order) -> Sort {
    match order {
        Order::Newest => Sort::NEWEST,
        Order::Oldest => Sort::NEWEST.reversed(),
        Order::UpdatedLast => Sort::LAST_UPDATED,
        Order::UpdatedFirst => Sort::LAST_UPDATED.reversed(),
        Order::HighestVersion => Sort::HIGHEST_VERSION,
    }
}

fn sort_named(name: &str) -> Sort {
    match name.strip_prefix('-') {
        Some(field) => Sort::by(field).reversed(),
        None if name == BEST_MATCH => Sort::BEST_MATCH,
        None => Sort::by(name),
    }
}

pub(super) fn unknown_sort() -> FieldError {
    let names = SORTS.map(|(name, _)| name).join(", ");
    FieldError::new(
        "one_of",
        format!("Must be one of: {BEST_MATCH}, {names}; or, in a search, a field that has an order."),
    )
    .at("sort")
}
