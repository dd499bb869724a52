//! Terms and links: stored as bare ids, checked before publication, and expanded for each read.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::{Map, Value};

use super::Result;
use crate::describe::{Field, Role, Type, lookup};
use crate::errors::{Errors, FieldError};
use crate::limits;
use crate::records::{Action, Context, Envelope};
use crate::schema::Stage;
use crate::service::terms::KnownTerm;
use crate::storage::entries::State;
use crate::storage::terms::Terms;
use crate::validate::find::{Place, find};

/// What a relation points into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Vocabulary(&'static str),
    Model(&'static str),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Relation {
    pub(crate) target: Target,
    pub(crate) id: String,
}

pub(super) fn target_of(field: &Field, ty: &Type) -> Option<Target> {
    match ty {
        Type::Named(Role::Term, _) => field.vocabulary.map(Target::Vocabulary),
        Type::Custom(custom) => custom.links_to.map(Target::Model),
        _ => None,
    }
}

fn relation(field: &Field, ty: &Type, value: &Value) -> Option<Relation> {
    let target = target_of(field, ty)?;
    Some(Relation { target, id: lookup(value.as_object()?, "id")?.as_str().filter(|id| !id.is_empty())?.to_owned() })
}

/// The code of the error for a link to a record that is not there.
pub(super) const UNKNOWN_RECORD: &str = "unknown_record";

impl Context<'_> {
    /// Every term and link of a record that has an id.
    pub(crate) fn relations(&self, record: &Envelope) -> Vec<(Place, Relation)> {
        find(&self.served.layout.relating, &record.content, relation)
    }

    fn is_free_form(&self, record: &Envelope) -> bool {
        record.stage == Stage::Draft && self.served.layout.free_form
    }

    fn known_terms<'r>(
        &self,
        relations: impl Iterator<Item = &'r Relation>,
    ) -> Result<foldhash::HashMap<&'r Relation, Arc<KnownTerm>>> {
        let key = |relation: &'r Relation| match relation.target {
            Target::Vocabulary(vocabulary) => Some((relation, (vocabulary, relation.id.as_str()))),
            Target::Model(_) => None,
        };
        let (relations, wanted): (Vec<_>, Vec<_>) = relations.filter_map(key).unzip();
        let found = self.repository.term_cache().get(self.transaction, &wanted)?;
        Ok(relations.into_iter().zip(found).filter_map(|(relation, term)| Some((relation, term?))).collect())
    }

    /// Hands over the linked records that the caller may read, up to `batches` batches for each model.
    fn each_readable_record<'r>(
        &self,
        relations: impl Iterator<Item = &'r Relation>,
        batches: usize,
        mut visit: impl FnMut(Relation, Envelope) -> Result<()>,
    ) -> Result<()> {
        let mut ids: HashMap<&'static str, Vec<&str>> = HashMap::new();
        for relation in relations {
            if let Target::Model(model) = relation.target {
                ids.entry(model).or_default().push(&relation.id);
            }
        }
        for (model, ids) in ids {
            let theirs = self.of_model(model)?;
            for batch in theirs.entries().batches_among(&ids)?.iter().take(batches) {
                for entry in theirs.entries().records_among(&batch.iter().map(String::as_str).collect::<Vec<_>>())? {
                    let record = theirs.served.decode(entry)?;
                    if theirs.may(Action::Read, &record) {
                        visit(Relation { target: Target::Model(model), id: record.id.clone() }, record)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Takes off what a read has added, and says whether there was any. A term that is not known keeps all that was typed.
    pub(crate) fn contract_relations(&self, record: &mut Envelope) -> Result<bool> {
        if self.is_free_form(record) {
            return Ok(false);
        }
        let relations = find(&self.served.layout.relating, &record.content, |field, ty, value| {
            value.as_object().filter(|it| it.len() > 1).and_then(|_| relation(field, ty, value))
        });
        let terms = self.known_terms(relations.iter().map(|(_, relation)| relation))?;
        for (place, relation) in &relations {
            let output: &[&str] = match relation.target {
                Target::Model(_) => &["metadata"],
                Target::Vocabulary(_) if terms.contains_key(relation) => {
                    &["title", "description", "icon", "props", "tags", "links", "@v"]
                }
                Target::Vocabulary(_) => &[],
            };
            if let Some(Value::Object(value)) = place.get_mut(&mut record.content) {
                value.retain(|key, _| !output.contains(&key.as_str()));
            }
        }
        Ok(!relations.is_empty())
    }

    /// The terms and links of a draft that block its publication.
    pub(crate) fn relation_errors(&self, draft: &Envelope) -> Result<Errors> {
        let relations = self.relations(draft);
        let all = || relations.iter().map(|(_, relation)| relation);
        let (terms, mut records) = (self.known_terms(all())?, HashSet::new());
        self.each_readable_record(all(), usize::MAX, |relation, _| {
            records.insert(relation);
            Ok(())
        })?;
        // An import may bring old records, with terms that are closed by now.
        let is_usable = |relation| {
            records.contains(relation)
                || terms.get(relation).is_some_and(|term| term.is_active || self.identity.is_system())
        };
        let doubtful: Vec<_> = relations.iter().filter(|(_, relation)| !is_usable(relation)).collect();
        if doubtful.is_empty() {
            return Ok(Errors::new());
        }
        // What the published record has already, it may keep.
        let published = self.load(State::Record, &draft.id)?.map(|record| self.relations(&record)).unwrap_or_default();
        let kept: HashSet<_> = published.iter().map(|(_, relation)| relation).collect();
        let new = doubtful.into_iter().filter(|(_, relation)| !kept.contains(relation)).take(limits::ERRORS);
        new.map(|(place, relation)| Ok(self.explain(relation, terms.contains_key(relation))?.at(place))).collect()
    }

    /// The terms of a record that no vocabulary has, whatever the record had before.
    pub(crate) fn unknown_terms(&self, record: &Envelope) -> Result<Errors> {
        let relations = self.relations(record);
        let terms = self.known_terms(relations.iter().map(|(_, relation)| relation))?;
        let unknown =
            relations.iter().filter(|(_, it)| matches!(it.target, Target::Vocabulary(_)) && !terms.contains_key(it));
        unknown.map(|(place, relation)| Ok(self.explain(relation, false)?.at(place))).collect()
    }

    fn explain(&self, Relation { target, id }: &Relation, is_known: bool) -> Result<FieldError> {
        let shown: String = id.chars().take(200).collect();
        let (code, message, (key, name)) = match *target {
            // One that the caller may not read is as good as absent.
            Target::Model(model) => {
                (UNKNOWN_RECORD, format!("There is no published record {shown:?} in {model}."), ("model", model))
            }
            Target::Vocabulary(vocabulary) => {
                let (code, message) = if is_known {
                    ("deactivated_term", format!("The term {shown:?} of {vocabulary} is closed to new use."))
                } else if (Terms { transaction: self.transaction, vocabulary }).exists()? {
                    ("unknown_term", format!("There is no term {shown:?} in {vocabulary}."))
                } else {
                    (
                        "unknown_term",
                        format!("There is no term {shown:?}: the vocabulary {vocabulary} has not been imported."),
                    )
                };
                (code, message, ("vocabulary", vocabulary))
            }
        };
        Ok(FieldError::new(code, message).with_param("id", shown).with_param(key, name))
    }

    /// Gives each term its title, and each link the metadata of a target that the caller may read.
    pub(crate) fn expand_relations(&self, records: &mut [Envelope]) -> Result<()> {
        self.expand(records, true)
    }

    /// Gives each term its title. What comes out is the same for every reader.
    pub(crate) fn expand_terms(&self, records: &mut [Envelope]) -> Result<()> {
        self.expand(records, false)
    }

    fn expand(&self, records: &mut [Envelope], with_links: bool) -> Result<()> {
        let of = |record: &Envelope| if self.is_free_form(record) { Vec::new() } else { self.relations(record) };
        let relations: Vec<_> = records.iter().map(of).collect();
        let all = || relations.iter().flatten().map(|(_, relation)| relation);
        let terms = self.known_terms(all())?;
        let links = if with_links {
            self.linked_metadata(all().filter(|it| matches!(it.target, Target::Model(_))))?
        } else {
            HashMap::new()
        };
        let mut room = limits::RECORD_BYTES / 2;
        for (record, relations) in records.iter_mut().zip(&relations) {
            for (place, relation) in relations {
                let Some(Value::Object(value)) = place.get_mut(&mut record.content) else { continue };
                if let Some(term) = terms.get(relation) {
                    value.clone_from(&term.expanded);
                } else if let Some((metadata, bytes)) = links.get(relation).filter(|(_, bytes)| *bytes <= room) {
                    room -= bytes;
                    value.insert("metadata".to_owned(), metadata.clone());
                }
            }
        }
        Ok(())
    }

    /// The metadata that the caller may see of each target, and its size. Its own links stay bare.
    fn linked_metadata<'r>(
        &self,
        links: impl Iterator<Item = &'r Relation>,
    ) -> Result<HashMap<Relation, (Value, usize)>> {
        let mut shown = HashMap::new();
        // One batch holds more than an answer has room for.
        self.each_readable_record(links.take(limits::EXPANDED_LINKS), 1, |relation, mut record| {
            let theirs = self.of_model(record.model)?;
            theirs.served.hide_former_write_only(&mut record);
            theirs.expand_terms(std::slice::from_mut(&mut record))?;
            theirs.each_component(|component| component.after_read(&theirs, std::slice::from_mut(&mut record)))?;
            theirs.served.layout.hide_write_only(&mut record.content);
            theirs.served.layout.disarm(&mut record);
            let metadata = record.content.shift_remove("metadata").unwrap_or_else(|| Map::new().into());
            let bytes = metadata.to_string().len();
            shown.insert(relation, (metadata, bytes));
            Ok(())
        })?;
        Ok(shown)
    }
}
