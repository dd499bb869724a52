//! One search, with the reader's permissions inside its query.

use super::Searching;
use super::buckets::Chosen;
use super::document::mark;
use crate::custom_fields;
use crate::errors::FieldError;
use crate::limits;
use crate::records::{Action, Context, Envelope, Error, Identity};
use crate::schema::Stage;
use crate::search::backend::{Fault, Order, Search};
use crate::search::bind::{Binder, Sight};
use crate::search::catalog::Leaf;
use crate::search::condition::Condition;
use crate::search::{Options, Request, Results, SortKey};
use crate::service::listing::Among;
use crate::service::{Form, JsonService, Result};
use crate::storage::budget::PageBudget;
use crate::storage::entries::State;
use crate::storage::listing::{Reach, Scope};
use crate::storage::members;

impl JsonService {
    /// Searches the published records that `who` may read. It finds all that was written before the call.
    pub fn search(&self, who: &Identity, request: impl Into<Request>) -> Result<Results<Envelope>> {
        let options = request.into().options;
        self.find(who, &Among::Published { all_versions: options.all_versions }, &options, Form::Tree)
    }

    /// Searches the drafts that `who` may read.
    pub fn search_drafts(&self, who: &Identity, request: impl Into<Request>) -> Result<Results<Envelope>> {
        self.find(who, &Among::Drafts, &request.into().options, Form::Tree)
    }

    pub(crate) fn find(
        &self,
        who: &Identity,
        among: &Among,
        options: &Options,
        form: Form,
    ) -> Result<Results<Envelope>> {
        let indexer = self.indexer()?;
        // A query that is refused does not wait for the index.
        let (search, facets) = self.read_with(who, |context| context.plan_search(indexer.searching, among, options))?;
        indexer.catch_up()?;
        let found = match indexer.searching.index.search(&search) {
            Err(Fault::Unusable(why)) => indexer
                .give_up(&why)
                .and_then(|()| indexer.catch_up())
                .and_then(|()| Ok(indexer.searching.index.search(&search)?)),
            found => Ok(found?),
        }?;
        self.read_with(who, |context| {
            let (hits, taken) = context.hits(&found.hits, form)?;
            let next = found.cursor_after(taken);
            let facets = facets.iter().zip(found.counts).map(|(facet, counted)| facet.counts(context, counted));
            Ok(Results { hits, total: found.total, facets: facets.collect::<Result<_>>()?, next })
        })
    }
}

impl Context<'_> {
    fn plan_search<'s>(
        &self,
        searching: &'s Searching,
        among: &Among,
        options: &'s Options,
    ) -> Result<(Search<'s>, Vec<Chosen<'s>>)> {
        let catalog = &searching.plan.catalog;
        if !(1..=limits::PAGE_SIZE).contains(&options.size) {
            let message = format!("Must be a whole number from 1 to {}.", limits::PAGE_SIZE);
            return Err(FieldError::new("range", message).at("size").into());
        }
        let sight = catalog.leaves.iter().map(|leaf| self.sight(leaf, among)).collect();
        let binder = Binder::new(catalog, &searching.weights, sight, self.owned());
        let query = binder.bind(&options.query)?;

        let has_drafts =
            matches!(among, Among::Drafts | Among::Own { .. }) || (*among == Among::Shared && self.served.has_drafts);
        let facets: Vec<_> = (searching.facets.iter().enumerate())
            .filter(|(_, it)| (has_drafts || !it.is_for_drafts) && it.leaves().iter().all(|leaf| binder.sees(*leaf)))
            .map(|(number, facet)| Chosen::new(number, facet, catalog, &options.selected))
            .collect();
        if options.selected.len() > limits::SELECTED_BUCKETS {
            return Err(Error::refused(format!("A search has at most {} filters.", limits::SELECTED_BUCKETS)));
        }
        let selection = facets.iter().map(|facet| facet.selection(|node| Ok(binder.bind(node)?)));
        let order = match &options.sort.key {
            SortKey::Score => Order::Score,
            SortKey::Created => Order::Created,
            SortKey::Updated => Order::Updated,
            SortKey::Version => Order::Version,
            SortKey::Field(name) => Order::Field(binder.sortable(name).ok_or_else(super::arguments::unknown_sort)?),
        };
        let search = Search {
            within: self.within(among)?,
            preferred: if order == Order::Score { binder.preferences(&options.query) } else { Vec::new() },
            query,
            selection: Condition::All(selection.collect::<Result<_>>()?),
            counting: facets.iter().map(Chosen::counting).collect(),
            order,
            is_descending: options.sort.is_descending,
            after: options.after.as_deref(),
            offset: options.offset,
            size: options.size,
        };
        Ok((search, facets))
    }

    fn sight(&self, leaf: &Leaf, among: &Among) -> Sight {
        let [custom_fields::SECTION, name, ..] = leaf.steps[..] else { return Sight::Everywhere };
        let field = custom_fields::of(self.model).iter().find(|field| field.name() == name);
        let reads = |owns| field.is_some_and(|field| self.served.readers_of(field).includes(self.identity, owns));
        match (reads(true), reads(false) || matches!(among, Among::Own { .. })) {
            (true, true) => Sight::Everywhere,
            (true, false) => Sight::OwnRecords,
            (false, _) => Sight::Nowhere,
        }
    }

    fn owned(&self) -> Condition {
        self.identity.user_id().map_or(Condition::NOTHING, |user| Condition::Mark(mark::owner(user)))
    }

    /// The indexes of a list, each with the documents in it that are on the list and may be read.
    fn within(&self, among: &Among) -> Result<Vec<(Stage, Condition)>> {
        let has = |mark: &str| Condition::Mark(mark.to_owned());
        let latest = |all_versions| if all_versions { Condition::EVERYTHING } else { has(mark::LATEST) };
        let (records, drafts) = match *among {
            Among::Published { all_versions } => (Some(latest(all_versions)), None),
            Among::VersionsOf(ref id) => (Some(has(&mark::parent(&self.parent_of(id)?))), None),
            Among::Drafts => (None, Some(Condition::EVERYTHING)),
            Among::InCommunity(ref id) => {
                (Some(Condition::all([has(&mark::community(&self.community(id)?.id)), latest(false)])), None)
            }
            Among::Shared => {
                let shared = Some(self.granted(self.identity.user_id().ok_or(Error::Forbidden)?, 0)?);
                if self.served.has_drafts { (None, shared) } else { (shared, None) }
            }
            Among::Own { all_versions, .. } => {
                self.identity.user_id().ok_or(Error::Forbidden)?;
                let is_hidden =
                    if self.draft_scope().own == Reach::Nothing { Condition::NOTHING } else { has(mark::TWIN) };
                (Some(Condition::all([self.owned(), latest(all_versions), is_hidden.negated()])), Some(self.owned()))
            }
        };
        let listed = [(Stage::Record, records), (Stage::Draft, drafts)];
        let listed = listed.into_iter().filter_map(|(stage, listed)| Some((stage, listed?)));
        listed.map(|(stage, listed)| Ok((stage, Condition::all([listed, self.readable(stage)?])))).collect()
    }

    fn readable(&self, stage: Stage) -> Result<Condition> {
        let mut ways = vec![self.in_scope(self.scope(stage, None))];
        for (rank, scope) in self.granted_scopes(stage) {
            let granted = self.granted(self.identity.user_id().unwrap_or(0), rank)?;
            ways.push(Condition::all([granted, self.in_scope(scope)]));
        }
        Ok(Condition::any(ways))
    }

    /// The documents that a user has at least a rank for.
    fn granted(&self, user: i64, rank: i64) -> Result<Condition> {
        let communities = members::communities_of(self.transaction, user, rank)?;
        Ok(Condition::any(communities.iter().map(|community| Condition::Mark(mark::grant(community)))))
    }

    /// Owning a record never takes a right away, so what holds for others' holds for one's own.
    fn in_scope(&self, Scope { own, others }: Scope) -> Condition {
        let within = |reach| match reach {
            Reach::Nothing => Condition::NOTHING,
            Reach::Public => Condition::Mark(mark::PUBLIC.to_owned()),
            Reach::Everything => Condition::EVERYTHING,
        };
        Condition::any([within(others), Condition::all([self.owned(), within(own)])])
    }

    /// The hits that fit a page, and how many of `found` they stand for.
    ///
    /// The database has the last word: a hit that has just gone, or been closed, is left out.
    fn hits(&self, found: &[(Stage, String)], form: Form) -> Result<(Vec<Envelope>, usize)> {
        let state = |stage| if stage == Stage::Draft { State::Draft } else { State::Record };
        let (mut hits, mut taken, mut budget) = (Vec::with_capacity(found.len()), 0, PageBudget::default());
        for (stage, id) in found {
            if let Some(entry) = self.entries().get(state(*stage), id)? {
                if !budget.admit(entry.body.len()) {
                    break;
                }
                hits.push(self.decode_as(form, entry)?);
            }
            taken += 1;
        }
        self.note_roles(&mut hits)?;
        hits.retain(|hit| self.may(if hit.stage == Stage::Draft { Action::ReadDraft } else { Action::Read }, hit));
        self.present_all(&mut hits)?;
        Ok((hits, taken))
    }
}
