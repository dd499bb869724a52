//! A field that points at a record of another model.

use std::fmt;
use std::marker::PhantomData;

use model_macros::model;
use serde_json::{Map, Value};

use super::RecordId;
use crate::compose::NamedModel;
use crate::errors::Errors;
use crate::types::FieldType;
use crate::validate::json::Depth;

/// A link to a published record of the model `M`: `{"id": "…"}`.
///
/// A draft keeps any id, and publishing needs a record that the publisher can read. When a record
/// is read, its links get the `metadata` of each target that the reader may see.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model(name = "projects", presets(Records))]
/// pub struct Project {
///     pub title: String,
///     pub part_of: Option<RecordLink<Project>>,
/// }
///
/// let project = Project::from_json(r#"{"title": "Roots", "part_of": {"id": "p1", "metadata": {"title": "Soil"}}}"#)?;
/// assert_eq!(project.part_of.unwrap().metadata().unwrap().title, "Soil");
/// # Ok::<(), Errors>(())
/// ```
pub struct RecordLink<M> {
    linked: Linked,
    model: PhantomData<fn() -> M>,
}

/// A link to another record.
#[model]
#[non_exhaustive]
pub struct Linked {
    /// The record's id.
    #[field(length(min = 1))]
    pub id: String,
    /// The record's metadata. It is output, and is not stored.
    #[field(index = none)]
    metadata: Option<Map<String, Value>>,
}

impl<M: NamedModel> RecordLink<M> {
    /// A link to the record with this id.
    pub fn new(id: &RecordId) -> Self {
        Self { linked: Linked { id: id.to_string(), metadata: None }, model: PhantomData }
    }

    /// The id of the record.
    pub fn id(&self) -> RecordId {
        RecordId::new(&self.linked.id)
    }

    /// The record's metadata, if the link was read from a repository by someone who may see it.
    pub fn metadata(&self) -> Option<M> {
        M::__read(self.linked.metadata.as_ref()?, Depth::default()).ok()
    }
}

#[diagnostic::do_not_recommend]
impl<M: NamedModel> FieldType for RecordLink<M> {
    type Draft = LinkedDraft;

    const __LINKS_TO: Option<&'static str> = Some(M::NAME);

    fn from_draft(draft: LinkedDraft) -> Result<Self, Errors> {
        Ok(Self { linked: draft.try_into()?, model: PhantomData })
    }

    fn to_draft(&self) -> LinkedDraft {
        self.linked.to_draft()
    }
}

impl<M> Clone for RecordLink<M> {
    fn clone(&self) -> Self {
        Self { linked: self.linked.clone(), model: PhantomData }
    }
}

/// Links are equal when they point at the same record.
impl<M> PartialEq for RecordLink<M> {
    fn eq(&self, other: &Self) -> bool {
        self.linked.id == other.linked.id
    }
}

impl<M> fmt::Debug for RecordLink<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RecordLink").field(&self.linked.id).finish()
    }
}
