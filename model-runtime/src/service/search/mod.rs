//! Searching a model's records, and keeping its index true to the database.

mod arguments;
mod buckets;
mod check;
#[cfg(feature = "opensearch")]
mod cluster;
mod document;
mod facets;
mod finding;
mod indexer;
mod rebuild;
mod review;
mod set_aside;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use sha2::{Digest, Sha256};

pub(crate) use arguments::Listing;
pub use check::{IndexDifference, IndexReport};

use super::{JsonService, Result, Settings};
use crate::compose::Blueprint;
use crate::errors::FieldError;
use crate::records::{Action, DraftRules, Error, Permissions};
use crate::search::backend::{self, Fault, Index, Plan};
use crate::search::catalog::{Catalog, Leaf};
use crate::search::{SearchFacets, SearchFields};
use facets::ModelFacet;

/// How much more a word counts in a title or an identifier, unless the model sets its own weights.
const PROMINENT: u32 = 4;

/// The search of one model.
pub(crate) struct Searching {
    plan: Arc<Plan>,
    facets: Vec<ModelFacet>,
    /// For each leaf of the catalog, how much a word in it counts.
    weights: Vec<u32>,
    index: Box<dyn Index>,
    /// The threads of this process that wait for the index to catch up.
    waiting: AtomicUsize,
}

impl Searching {
    /// `None` for a model without `Search`.
    pub(super) fn of(model: &'static Blueprint, settings: &Settings) -> Result<Option<Self>> {
        let Some(named) = model.get(SearchFacets) else { return Ok(None) };
        let setup = |message: String| Error::Setup(format!("model `{}`: {message}", model.name()));
        let catalog = Catalog::of(&document::fields(model));
        let facets = facets::of(model, &catalog, named).map_err(setup)?;
        let weights = weights(model, &catalog).map_err(setup)?;

        let rules = (model.get(Permissions).map(|policy| policy.who(Action::ReadFiles)), model.get(DraftRules));
        let rules = (rules.0, rules.1.map(|drafts| drafts.free_form));
        let keys: Vec<_> = facets.iter().map(|facet| (facet.leaf, &facet.keys)).collect();
        let described = format!("{} {} {keys:?} {rules:?}", model.version(), catalog.fingerprint());
        let fingerprint = hex::encode(&Sha256::digest(described)[..16]);

        let plan = Arc::new(Plan { model: model.name(), catalog, fingerprint });
        let index: Box<dyn Index> = match settings.search.as_deref() {
            #[cfg(feature = "opensearch")]
            Some(url) if url.starts_with("http:") || url.starts_with("https:") => {
                let rules = format!("{} {rules:?}", model.version());
                let outline = cluster::outline(model, &plan.catalog, &facets, &weights, &rules);
                let cluster = crate::search::opensearch::OpenSearch::new(url, Arc::clone(&plan), outline);
                Box::new(cluster.map_err(Error::Setup)?)
            }
            url => backend::open(url, &settings.data, Arc::clone(&plan)).map_err(Error::Setup)?,
        };
        Ok(Some(Self { plan, facets, weights, index, waiting: AtomicUsize::new(0) }))
    }
}

fn weights(model: &Blueprint, catalog: &Catalog) -> std::result::Result<Vec<u32>, String> {
    let by_default = |leaf: &Leaf| match leaf.steps.as_slice() {
        ["id"]
        | ["parent", "id"]
        | ["pids", _, "identifier"]
        | ["metadata", "title"]
        | ["metadata", "title", "*" | "value"] => PROMINENT,
        ["files", "entries", "key"] => 1,
        steps => u32::from(!leaf.is_tag && model.sections.iter().any(|section| section.name == steps[0])),
    };
    let mut given = model.get(SearchFields).into_iter().flat_map(crate::compose::Table::iter).peekable();
    if given.peek().is_none() {
        return Ok(catalog.leaves.iter().map(by_default).collect());
    }
    let mut weights = vec![0; catalog.leaves.len()];
    // The table is sorted, so a field comes after the one that holds it, and has the last word.
    for (path, weight) in given {
        let place = catalog.find(path).ok_or_else(|| format!("the search field `{path}` is not an indexed field"))?;
        place.targets.iter().for_each(|target| weights[target.leaf] = *weight);
    }
    Ok(weights)
}

impl JsonService {
    fn searching(&self) -> Result<&Searching> {
        let missing = || Error::Setup(format!("the model `{}` does not list the preset `Search`", self.name()));
        self.served.search.as_ref().ok_or_else(missing)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unusable(why) => Self::Internal(format!("the search index {why}")),
            Fault::Unavailable(why) => {
                tracing::warn!("the search index cannot be used: {why}");
                Self::Unavailable("The search index cannot be used just now. The log says why.".to_owned())
            }
            Fault::Cursor => FieldError::new("format", fault.to_string()).at("after").into(),
            #[cfg(feature = "opensearch")]
            Fault::Clauses(_) => FieldError::new("too_many_clauses", fault.to_string()).at("q").into(),
        }
    }
}
