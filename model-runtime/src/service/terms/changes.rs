//! Adding, renaming and deactivating terms.

use std::collections::{HashMap, HashSet};

use sha2::{Digest, Sha256};

use super::lookup::{EDITION, KnownTerm, fold};
use crate::compose::registered;
use crate::records::Error;
use crate::records::timestamp::Timestamp;
use crate::service::{Repository, Result, random_hex};
use crate::storage::terms::{Keys, StoredTerm, Terms};
use crate::storage::{Transaction, schema};
use crate::types::Model;
use crate::vocabularies::{BuiltInTerms, TermCounts, TermEntry};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Origin {
    Program,
    Import,
}

impl Repository {
    /// Adds terms to a vocabulary, or replaces those with the same ids, in one transaction.
    pub fn put_terms(&self, vocabulary: &str, terms: &[TermEntry]) -> Result<TermCounts> {
        for (position, term) in terms.iter().enumerate() {
            term.check().at(position).into_result()?;
        }
        self.write(|transaction| put(transaction, vocabulary, terms, Origin::Import))
    }

    /// Closes a term to new use, or opens it again. Records that have it keep it.
    pub fn set_term_active(&self, vocabulary: &str, id: &str, active: bool) -> Result<()> {
        self.put_terms(vocabulary, &[TermEntry { active: Some(active), ..self.term(vocabulary, id)? }]).map(drop)
    }

    /// Deactivates the terms whose ids are not in `kept`, and returns their ids.
    pub(crate) fn deactivate_others(&self, vocabulary: &str, kept: &HashSet<String>) -> Result<Vec<String>> {
        self.write(|transaction| {
            let terms = Terms { transaction, vocabulary };
            let mut others = terms.active_ids()?;
            others.retain(|id| !kept.contains(id));
            let stored = terms.get(&others.iter().map(String::as_str).collect::<Vec<_>>())?;
            let close = |term| Ok(TermEntry { active: Some(false), ..KnownTerm::decode(term)?.entry });
            put(transaction, vocabulary, &stored.iter().map(close).collect::<Result<Vec<_>>>()?, Origin::Import)?;
            Ok(others)
        })
    }

    /// Loads each vocabulary that comes with the program, if it has changed since it was last loaded.
    pub(crate) fn load_built_in_terms(&self) -> Result<()> {
        for (vocabulary, lines) in registered(BuiltInTerms)?.iter() {
            let (fact, fingerprint) = (format!("built-in terms {vocabulary}"), hex::encode(Sha256::digest(lines)));
            if self.read(|transaction| Ok(schema::fact(transaction, &fact)?))?.as_ref() == Some(&fingerprint) {
                continue;
            }
            let read = |(line, number): (&str, usize)| {
                let invalid =
                    |errors| Error::Setup(format!("line {number} of the built-in vocabulary `{vocabulary}`: {errors}"));
                TermEntry::from_json(line).map_err(invalid)
            };
            let terms = lines
                .lines()
                .zip(1..)
                .filter(|(line, _)| !line.trim().is_empty())
                .map(read)
                .collect::<Result<Vec<_>>>()?;
            self.write(|transaction| {
                put(transaction, vocabulary, &terms, Origin::Program)?;
                Ok(schema::set_fact(transaction, &fact, &fingerprint)?)
            })?;
        }
        Ok(())
    }
}

fn put(transaction: &dyn Transaction, vocabulary: &str, entries: &[TermEntry], origin: Origin) -> Result<TermCounts> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-:.".contains(letter);
    if !vocabulary.starts_with(|first: char| first.is_ascii_alphanumeric())
        || vocabulary.len() > 128
        || !vocabulary.chars().all(is_plain)
    {
        return Err(Error::Setup(format!(
            "the vocabulary's name {vocabulary:?} is not 1 to 128 letters, digits and `_-:.`"
        )));
    }
    let (terms, now, mut counts) = (Terms { transaction, vocabulary }, Timestamp::now().0, TermCounts::default());
    let stored = terms.get(&entries.iter().map(|entry| entry.id.as_str()).collect::<Vec<_>>())?;
    let mut stored: HashMap<_, _> = stored.into_iter().map(|term| (term.id.clone(), term)).collect();
    for entry in entries {
        let old = stored.get(&entry.id);
        if origin == Origin::Program && old.is_some_and(|old| !old.is_built_in) {
            continue;
        }
        // An administrator's deactivation outlasts the next import of the same file.
        let was_deactivated = old.is_some_and(|old| !old.is_active && !old.is_built_in);
        let (is_active, body) =
            (entry.active.unwrap_or(!was_deactivated), TermEntry { active: None, ..entry.clone() }.to_json());
        let is_same = old.is_some_and(|old| old.body == body && old.is_active == is_active);
        let new = StoredTerm {
            id: entry.id.clone(),
            is_active,
            is_built_in: origin == Origin::Program,
            revision: old.map_or(1, |old| old.revision + i64::from(!is_same)),
            created: old.map_or(now, |old| old.created),
            updated: old.filter(|_| is_same).map_or(now, |old| old.updated),
            body,
        };
        match old {
            None => counts.added += 1,
            Some(_) if is_same => counts.unchanged += 1,
            Some(_) => counts.updated += 1,
        }
        if !is_same || old.is_some_and(|old| old.is_built_in != new.is_built_in) {
            terms.put(&new, &keys(entry))?;
        }
        stored.insert(entry.id.clone(), new);
    }
    if counts.added + counts.updated > 0 {
        schema::set_fact(transaction, EDITION, &random_hex::<8>()?)?;
    }
    Ok(counts)
}

fn keys(entry: &TermEntry) -> Keys {
    let joined = |texts: Vec<&str>| format!("|{}|", texts.into_iter().map(fold).collect::<Vec<_>>().join("|"));
    Keys {
        words: joined([entry.id.as_str()].into_iter().chain(entry.title.iter().map(|(_, title)| title)).collect()),
        tags: joined(entry.tags.iter().map(String::as_str).collect()),
        title: fold(entry.title.best("en").unwrap_or(&entry.id)),
    }
}
