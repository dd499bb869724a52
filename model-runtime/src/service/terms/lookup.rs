//! Finding terms: by id for every record that is read, and by text for a form.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;
use serde_json::{Map, Value};

use crate::errors::FieldError;
use crate::records::timestamp::Timestamp;
use crate::records::{Context, Error};
use crate::schema::entries;
use crate::search::text;
use crate::service::{Repository, Result};
use crate::storage::terms::{self, StoredTerm, TermOrder, TermQuery, Terms};
use crate::storage::{Transaction, schema};
use crate::types::Model;
use crate::vocabularies::TermEntry;

/// A fact of the database, which gets a new random value whenever a term changes.
pub(crate) const EDITION: &str = "terms";
const CACHED_TERMS: usize = 20_000;
const QUERY_CHARACTERS: usize = 200;
const QUERY_TAGS: usize = 20;

#[derive(Debug)]
pub(crate) struct KnownTerm {
    pub(crate) entry: TermEntry,
    pub(crate) is_active: bool,
    pub(crate) revision: i64,
    pub(crate) created: Timestamp,
    pub(crate) updated: Timestamp,
    /// As it stands in a record that is read.
    pub(crate) expanded: Map<String, Value>,
    /// The same, as text.
    pub(crate) written: String,
}

impl KnownTerm {
    pub(super) fn decode(stored: &StoredTerm) -> Result<Self> {
        let entry: TermEntry = serde_json::from_str(&stored.body)
            .map_err(|error| Error::Internal(format!("the stored term `{}` is damaged: {error}", stored.id)))?;
        let mut expanded = entries(entry.to_value());
        expanded.retain(|key, value| key != "tags" && value.as_object().is_none_or(|inner| !inner.is_empty()));
        let (created, updated) = (Timestamp(stored.created), Timestamp(stored.updated));
        let written = serde_json::to_string(&expanded).unwrap_or_default();
        Ok(Self { entry, is_active: stored.is_active, revision: stored.revision, created, updated, expanded, written })
    }
}

type ById = foldhash::HashMap<String, Arc<KnownTerm>>;

/// The terms that records have needed, for one edition of the vocabularies.
#[derive(Default)]
pub(crate) struct TermCache(Mutex<Cached>);

#[derive(Default)]
struct Cached {
    edition: Option<String>,
    vocabularies: foldhash::HashMap<String, ById>,
}

impl TermCache {
    /// The terms that exist, of those that are wanted as `(vocabulary, id)`, in the same order.
    pub(crate) fn get(
        &self,
        transaction: &dyn Transaction,
        wanted: &[(&str, &str)],
    ) -> Result<Vec<Option<Arc<KnownTerm>>>> {
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let edition = schema::fact(transaction, EDITION)?;
        let mut found: Vec<_> = {
            let cached = self.0.lock();
            let get = |(vocabulary, id): &(&str, &str)| cached.vocabularies.get(*vocabulary)?.get(*id).cloned();
            wanted.iter().map(|key| get(key).filter(|_| cached.edition == edition)).collect()
        };
        let mut missing: HashMap<&str, Vec<&str>> = HashMap::new();
        for ((vocabulary, id), _) in wanted.iter().zip(&found).filter(|(_, term)| term.is_none()) {
            missing.entry(vocabulary).or_default().push(id);
        }
        for (vocabulary, ids) in missing {
            let stored = Terms { transaction, vocabulary }.get(&ids)?;
            let loaded = stored
                .iter()
                .map(|term| Ok((term.id.clone(), Arc::new(KnownTerm::decode(term)?))))
                .collect::<Result<ById>>()?;
            for ((_, id), term) in
                wanted.iter().zip(&mut found).filter(|((it, _), term)| *it == vocabulary && term.is_none())
            {
                *term = loaded.get(*id).cloned();
            }
            self.keep(edition.as_deref(), vocabulary, loaded);
        }
        Ok(found)
    }

    fn keep(&self, edition: Option<&str>, vocabulary: &str, terms: ById) {
        let mut cached = self.0.lock();
        if cached.edition.as_deref() != edition
            || cached.vocabularies.values().map(ById::len).sum::<usize>() > CACHED_TERMS
        {
            *cached = Cached { edition: edition.map(str::to_owned), ..Cached::default() };
        }
        cached.vocabularies.entry(vocabulary.to_owned()).or_default().extend(terms);
    }
}

impl Context<'_> {
    /// The terms of a vocabulary that have these ids, in one batch. Deactivated ones are among them.
    pub fn terms(&self, vocabulary: &str, ids: &[&str]) -> Result<HashMap<String, TermEntry>> {
        let wanted: Vec<_> = ids.iter().map(|id| (vocabulary, *id)).collect();
        let found = self.repository.term_cache().get(self.transaction, &wanted)?;
        Ok(found.into_iter().flatten().map(|term| (term.entry.id.clone(), term.with_state())).collect())
    }
}

impl KnownTerm {
    fn with_state(&self) -> TermEntry {
        TermEntry { active: Some(self.is_active), ..self.entry.clone() }
    }
}

impl Repository {
    /// A term, active or not.
    pub fn term(&self, vocabulary: &str, id: &str) -> Result<TermEntry> {
        self.known_term(vocabulary, id).map(|term| term.with_state())
    }

    pub(crate) fn known_term(&self, vocabulary: &str, id: &str) -> Result<Arc<KnownTerm>> {
        let found = self.read(|transaction| self.term_cache().get(transaction, &[(vocabulary, id)]))?.pop().flatten();
        found.ok_or_else(|| {
            Error::NotFound(format!("The term `{}` of `{}`", id.escape_debug(), vocabulary.escape_debug()))
        })
    }

    /// Each vocabulary, with its number of active terms and of all terms.
    pub(crate) fn vocabularies(&self) -> Result<Vec<(String, i64, i64)>> {
        self.read(|transaction| Ok(terms::vocabularies(transaction)?))
    }

    /// A page of the active terms that have each word of `text` and each tag, and their number.
    pub(crate) fn find_terms(
        &self,
        vocabulary: &str,
        (text, tags): (&str, &[String]),
        order: TermOrder,
        offset: usize,
        size: usize,
    ) -> Result<(Vec<KnownTerm>, u64)> {
        if text.chars().count() > QUERY_CHARACTERS
            || tags.len() > QUERY_TAGS
            || tags.iter().any(|tag| tag.len() > 4 * QUERY_CHARACTERS)
        {
            let message =
                format!("A search for terms has at most {QUERY_CHARACTERS} characters and {QUERY_TAGS} tags.");
            return Err(FieldError::new("length", message).into());
        }
        let (text, tags): (_, Vec<_>) = (fold(text), tags.iter().map(|tag| fold(tag)).collect());
        self.read(|transaction| {
            let terms = Terms { transaction, vocabulary };
            let (page, total) = terms.page(TermQuery { text: &text, tags: &tags, order }, offset, size)?;
            if total == 0 && !terms.exists()? {
                return Err(Error::NotFound(format!("The vocabulary `{}`", vocabulary.escape_debug())));
            }
            Ok((page.iter().map(KnownTerm::decode).collect::<Result<_>>()?, total))
        })
    }
}

/// Folded as for a search, with single spaces, and with none of the `|` that divide stored keys.
pub(crate) fn fold(text: &str) -> String {
    let plain = text::fold(text);
    let words = plain.split(|it: char| it.is_whitespace() || it.is_control() || it == '|');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
