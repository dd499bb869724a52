//! What generated code names. None of it is public API: it changes with the macros.

pub use core::option::Option::{None, Some};
pub use core::result::Result::{self, Err, Ok};

pub use inventory;
pub use schemars::{JsonSchema, Schema, SchemaGenerator};
pub use serde::de::MapAccess;
pub use serde::ser::SerializeMap;
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub use serde_json::Value;

pub use crate::compose::blueprint::{Customize, ModelSpec};
pub use crate::compose::graph::{check_dependency, check_presets};
pub use crate::compose::part::PartInfo;
pub use crate::compose::preset::{Declared, Here, Listed, Lists, NoSettings, Outcome, step};
pub use crate::compose::registry::{EntryPoint, RegisteredModel, entry_value};
pub use crate::compose::{DependsOn, Has, Modifies, Part, Preset, Provides};
pub use crate::custom_fields::declaration::{Declaration, RegisteredField};
pub use crate::describe::*;
pub use crate::errors::Errors;
pub use crate::records::layout::document;
pub use crate::records::typed::{read_record, write_record};
pub use crate::schema::json_schema::for_schemars;
pub use crate::schema::{Document, Schemas, Stage};
pub use crate::search::path::{HasFields, Key};
pub use crate::types::read::{Fields, ReadFields, Slot, no_such_variant, read_object, read_untagged, read_value};
pub use crate::types::unwrapping::{Consumes, Inside, Steps, Unwraps, loop_misfit};
pub use crate::types::write::{Entries, Struct, default_value, implied_draft, write_object};
pub use crate::types::{
    Checked, CheckedDraft, Collection, FieldType, complete, is_valid_draft, obeys_all, validate_as,
};
pub use crate::validate::json::Depth;
pub use crate::{__here as here, __model as model, __record as record, BuildError, Builder, NamedModel};
pub use model_macros::Model;

/// Implements serde's and schemars' traits through `FieldType`.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_and_schema {
    ($name:ident, $stage:ident) => {
        impl $crate::__private::Serialize for $name {
            fn serialize<S: $crate::__private::Serializer>(&self, to: S) -> ::core::result::Result<S::Ok, S::Error> {
                $crate::FieldType::__write(self, to)
            }
        }

        impl<'de> $crate::__private::Deserialize<'de> for $name {
            fn deserialize<D: $crate::__private::Deserializer<'de>>(from: D) -> ::core::result::Result<Self, D::Error> {
                $crate::FieldType::__read(from, $crate::__private::Depth::default())
            }
        }

        $crate::__json_schema!($name, |generator| {
            $crate::__private::for_schemars(&<$name as $crate::FieldType>::TYPE, $crate::Stage::$stage, generator)
        });
    };
}

/// The schema is inlined, because it keeps its own nested types among the definitions.
#[doc(hidden)]
#[macro_export]
macro_rules! __json_schema {
    ($name:ident, |$generator:ident| $schema:expr) => {
        impl $crate::__private::JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> ::std::borrow::Cow<'static, str> {
                ::std::borrow::Cow::Borrowed(::core::stringify!($name))
            }

            fn json_schema($generator: &mut $crate::__private::SchemaGenerator) -> $crate::__private::Schema {
                $schema
            }
        }
    };
}

/// The impls that are the same for every model and its draft.
#[doc(hidden)]
#[macro_export]
macro_rules! __model {
    ($record:ident, $draft:ident) => {
        impl $crate::Model for $record {}
        impl $crate::Draft for $draft {}

        impl ::core::convert::From<$record> for $draft {
            fn from(record: $record) -> Self {
                $crate::FieldType::to_draft(&record)
            }
        }

        impl ::core::convert::TryFrom<$draft> for $record {
            type Error = $crate::Errors;

            fn try_from(draft: $draft) -> ::core::result::Result<Self, $crate::Errors> {
                $crate::FieldType::from_draft(draft)
            }
        }

        $crate::__serde_and_schema!($record, Record);
        $crate::__serde_and_schema!($draft, Draft);
    };
}

/// The impls of an `XRecord`.
#[doc(hidden)]
#[macro_export]
macro_rules! __record {
    ($record:ident, $metadata:ident) => {
        impl $crate::records::HasRecord for $metadata {
            type Record = $record;
        }

        impl $crate::Record for $record {
            type Metadata = $metadata;

            fn __new(envelope: $crate::Envelope, metadata: $metadata) -> Self {
                Self { metadata, envelope }
            }

            fn __metadata(&self) -> &$metadata {
                &self.metadata
            }
        }

        impl ::core::ops::Deref for $record {
            type Target = $crate::Envelope;

            fn deref(&self) -> &$crate::Envelope {
                &self.envelope
            }
        }

        impl ::core::ops::DerefMut for $record {
            fn deref_mut(&mut self) -> &mut $crate::Envelope {
                &mut self.envelope
            }
        }

        impl $crate::__private::Serialize for $record {
            fn serialize<S: $crate::__private::Serializer>(&self, to: S) -> ::core::result::Result<S::Ok, S::Error> {
                $crate::__private::write_record(self, to)
            }
        }

        impl<'de> $crate::__private::Deserialize<'de> for $record {
            fn deserialize<D: $crate::__private::Deserializer<'de>>(from: D) -> ::core::result::Result<Self, D::Error> {
                $crate::__private::read_record(from)
            }
        }
    };
}
