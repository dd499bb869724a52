//! Envelopes with typed metadata.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, PoisonError, RwLock};

use serde::de::{DeserializeSeed, Error as _};
use serde::{Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::input::Layout;
use super::{DraftId, Envelope, RecordId};
use crate::compose::{Blueprint, BuildError, NamedModel};
use crate::errors::Errors;
use crate::schema::Stage;
use crate::types::{FieldType, to_value};
use crate::validate::json::{self, Depth, Strict};
use crate::validate::{check, missing};

/// A model with a name, and so with an `XRecord`.
pub trait HasRecord: NamedModel {
    /// The `XRecord`.
    type Record: Record<Metadata = Self>;
}

/// A published record with typed metadata. `#[model(name = …)]` implements this for `XRecord`.
///
/// ```
/// use model_runtime::prelude::*;
///
/// #[model(name = "notes", presets(Records))]
/// pub struct Note {
///     pub title: String,
/// }
///
/// let record = NoteRecord::from_json(r#"{"id": "n1", "revision_id": 3, "metadata": {"title": "Soil"}}"#)?;
/// assert_eq!((record.id(), record.revision(), record.metadata.title.as_str()), ("n1", 3, "Soil"));
/// # Ok::<(), Errors>(())
/// ```
pub trait Record: DerefMut<Target = Envelope> + Sized {
    /// The model.
    type Metadata: NamedModel;

    /// A record with this id and metadata, such as one to push to a [store](crate::stores).
    fn new(id: impl Into<String>, metadata: Self::Metadata) -> Self {
        let envelope = Envelope::new(Self::Metadata::NAME, Stage::Record, serde_json::Map::new());
        Self::__new(Envelope { id: id.into(), ..envelope }, metadata)
    }

    /// The record's id.
    fn record_id(&self) -> RecordId {
        RecordId::new(self.id())
    }

    /// Reads and validates a whole record, such as an answer of the REST API.
    fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Errors> {
        from_value(json::parse(json.as_ref())?)
    }

    /// The whole record as JSON, write-only fields included.
    fn to_value(&self) -> Value {
        self.to_envelope().into_json().into()
    }

    /// The whole record as an envelope. The one that it dereferences to has no `metadata`.
    fn to_envelope(&self) -> Envelope {
        with_metadata(self, self.__metadata())
    }

    #[doc(hidden)]
    fn __new(envelope: Envelope, metadata: Self::Metadata) -> Self;

    #[doc(hidden)]
    fn __metadata(&self) -> &Self::Metadata;
}

/// A stored draft with typed metadata. It dereferences to its envelope.
#[derive(Debug, Clone, PartialEq)]
pub struct DraftRecord<M: NamedModel> {
    /// What has been typed so far.
    pub metadata: M::Draft,
    envelope: Envelope,
}

impl<M: NamedModel> DraftRecord<M> {
    /// The draft's id.
    pub fn draft_id(&self) -> DraftId {
        DraftId::new(self.id())
    }

    pub(crate) fn from_envelope(mut envelope: Envelope) -> Result<Self, Errors> {
        Ok(Self { metadata: take_metadata(&mut envelope)?, envelope })
    }
}

impl<M: NamedModel> Deref for DraftRecord<M> {
    type Target = Envelope;

    fn deref(&self) -> &Envelope {
        &self.envelope
    }
}

impl<M: NamedModel> DerefMut for DraftRecord<M> {
    fn deref_mut(&mut self) -> &mut Envelope {
        &mut self.envelope
    }
}

pub(crate) fn from_envelope<R: Record>(mut envelope: Envelope) -> Result<R, Errors> {
    let metadata = take_metadata(&mut envelope)?;
    Ok(R::__new(envelope, metadata))
}

/// Reads by shape alone: a rule that is newer than a stored record must not make it unreadable.
fn take_metadata<T: FieldType>(envelope: &mut Envelope) -> Result<T, Errors> {
    let json = envelope.content.shift_remove("metadata").unwrap_or_else(|| serde_json::Map::new().into());
    T::__read(&json, Depth::default()).map_err(|_| check(&T::TYPE, &json).into_errors().at("metadata"))
}

pub(crate) fn with_metadata(envelope: &Envelope, metadata: &impl FieldType) -> Envelope {
    let mut envelope = envelope.clone();
    *envelope.section_mut("metadata") = to_value(metadata);
    envelope
}

/// Working one out walks the whole model, which takes longer than reading a record.
fn layout_of(model: &'static Blueprint) -> Result<Arc<Layout>, BuildError> {
    static KNOWN: RwLock<Vec<(&'static Blueprint, Arc<Layout>)>> = RwLock::new(Vec::new());
    let known = KNOWN.read().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, layout)) = known.iter().find(|(known, _)| std::ptr::eq(*known, model)) {
        return Ok(Arc::clone(layout));
    }
    drop(known);
    let layout = Arc::new(Layout::of(model)?);
    KNOWN.write().unwrap_or_else(PoisonError::into_inner).push((model, Arc::clone(&layout)));
    Ok(layout)
}

fn from_value<R: Record>(json: Value) -> Result<R, Errors> {
    let layout = R::Metadata::blueprint().and_then(layout_of).map_err(|error| error.to_string())?;
    let mut envelope = Envelope::new(R::Metadata::NAME, Stage::Record, serde_json::Map::new());
    let mut errors = envelope.read_header(&json).err().unwrap_or_default();
    if envelope.id.is_empty() && errors.is_empty() {
        errors.push(missing().at("id"));
    }
    envelope.read_state(&json);
    envelope.content = layout.content_of(json)?;
    errors.extend(layout.errors(&envelope.content));
    errors.into_result()?;
    from_envelope(envelope)
}

#[doc(hidden)]
pub fn read_record<'de, R: Record, D: Deserializer<'de>>(deserializer: D) -> Result<R, D::Error> {
    from_value(Strict::at(Depth::default()).deserialize(deserializer)?).map_err(D::Error::custom)
}

#[doc(hidden)]
pub fn write_record<R: Record, S: Serializer>(record: &R, serializer: S) -> Result<S::Ok, S::Error> {
    record.to_value().serialize(serializer)
}
