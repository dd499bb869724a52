//! What every store can do.

use super::error::{Result, StoreError};
use crate::errors::Errors;
use crate::records::HasRecord;

/// A place that holds published records of the model `M`.
///
/// A store starts empty. [`populate`](Self::populate) loads it, and the other methods answer from
/// what was loaded.
///
/// ```
/// use model_runtime::prelude::*;
/// use model_runtime::stores::{Commit, FolderStore, Store, WritableStore};
///
/// #[model(name = "notes", presets(Records))]
/// pub struct Note {
///     pub title: String,
/// }
///
/// # let folder = tempfile::tempdir()?;
/// let note = NoteRecord::new("123abc", Note { title: "Soil".into() });
/// FolderStore::<Note>::new(&folder)?.push(&[note], &Commit::new("Add a note"))?;
///
/// let mut store = FolderStore::<Note>::new(&folder)?;
/// store.populate()?;
/// assert_eq!(store.get("123abc")?.metadata.title, "Soil");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Store<M: HasRecord> {
    /// Loads the records as they are now. One that cannot be read is reported, and stops no other.
    fn populate(&mut self) -> Result<Populated>;

    /// The id and the title of each record, in the order of the ids.
    fn summaries(&self) -> Vec<Summary>;

    /// One record, or [`StoreError::NotFound`].
    fn get(&self, id: &str) -> Result<M::Record>;

    /// Every record, in the order of the ids.
    fn records(&self) -> Result<Vec<M::Record>> {
        self.summaries().iter().map(|summary| self.get(&summary.id)).collect()
    }
}

/// A store that takes new and changed records. None deletes.
pub trait WritableStore<M: HasRecord>: Store<M> {
    /// Writes those of `records` that are new or have changed, together.
    ///
    /// If one is invalid, or someone else has changed it since this store was populated, none is
    /// written. A store that has never been populated is populated first.
    fn push(&mut self, records: &[M::Record], commit: &Commit) -> Result<Pushed>;
}

/// What names a record in a list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The record's id.
    pub id: String,
    /// Its title, if it has one.
    pub title: Option<String>,
    /// The store's own name for this state of the record. In GitLab, the last commit that changed it.
    pub revision: String,
}

impl Summary {
    /// For a store of your own.
    pub fn new(id: impl Into<String>, title: Option<String>, revision: impl Into<String>) -> Self {
        Self { id: id.into(), title, revision: revision.into() }
    }
}

/// What [`Store::populate`] found.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Populated {
    /// How many records the store has.
    pub records: usize,
    /// The path of each file that is not a valid record, with the reasons.
    pub unreadable: Vec<(String, Errors)>,
    /// Why the store could not be reached, if the records come from its cache and may be out of date.
    pub offline: Option<String>,
}

/// What [`WritableStore::push`] did.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pushed {
    /// The id of the commit. `None` if nothing had changed, or if the store has no commits.
    pub commit: Option<String>,
    /// The ids of the records that were added.
    pub created: Vec<String>,
    /// The ids of the records that were changed.
    pub updated: Vec<String>,
    /// The ids of the records that were there already, with the same content.
    pub unchanged: Vec<String>,
}

/// What a store with a history says of a push. Other stores ignore it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Commit {
    title: String,
    message: String,
    pub(crate) author: Option<(String, String)>,
}

impl Commit {
    /// A commit with this first line, by whoever owns the store's token.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), message: String::new(), author: None }
    }

    /// Sets the text below the title.
    pub fn message(self, message: impl Into<String>) -> Self {
        Self { message: message.into(), ..self }
    }

    /// Sets the author.
    pub fn author(self, name: impl Into<String>, email: impl Into<String>) -> Self {
        Self { author: Some((name.into(), email.into())), ..self }
    }

    /// The title and the message, as git keeps them.
    pub fn text(&self) -> String {
        format!("{}\n\n{}", self.title.trim(), self.message).trim_end().to_owned()
    }

    /// Refuses what git would refuse, or change without a word.
    pub(crate) fn check(&self) -> Result<()> {
        let is_line = |text: &str| !text.trim().is_empty() && !text.contains(char::is_control);
        let is_part = |text: &str| is_line(text) && !text.contains(['<', '>']);
        let fault = if !is_line(&self.title) {
            "a commit's title is one line of text"
        } else if self.message.contains('\0') {
            "a commit's message cannot hold a NUL character"
        } else if self.author.as_ref().is_some_and(|(name, email)| !is_part(name) || !is_part(email)) {
            "an author's name and address are each one line of text, with no `<` or `>`"
        } else {
            return Ok(());
        };
        Err(StoreError::Setup(fault.to_owned()))
    }
}

/// Implements the traits for a typed shell that has the field `shelf`.
macro_rules! shell {
    ($name:ident) => {
        impl<M: $crate::records::HasRecord> $crate::stores::Store<M> for $name<M> {
            fn populate(&mut self) -> Result<$crate::stores::Populated> {
                self.shelf.populate(&|_, _| ())
            }

            fn summaries(&self) -> Vec<$crate::stores::Summary> {
                self.shelf.summaries()
            }

            fn get(&self, id: &str) -> Result<M::Record> {
                $crate::records::typed::from_envelope(self.shelf.get(id)?)
                    .map_err(|errors| StoreError::invalid(id, errors))
            }
        }

        impl<M: $crate::records::HasRecord> $crate::stores::WritableStore<M> for $name<M> {
            fn push(
                &mut self,
                records: &[M::Record],
                commit: &$crate::stores::Commit,
            ) -> Result<$crate::stores::Pushed> {
                use $crate::records::{Record, typed::with_metadata};
                self.shelf.push(records.iter().map(|it| with_metadata(it, it.__metadata())).collect(), commit)
            }
        }

        impl<M> std::fmt::Debug for $name<M> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.shelf.address()).finish()
            }
        }
    };
}

pub(super) use shell;
