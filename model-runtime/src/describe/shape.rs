//! The types that a field can have.

use serde_json::{Map, Value};

use super::{Field, Localized, Rule};
use crate::errors::Errors;

/// The type of a value.
#[derive(Debug, Clone, Copy)]
pub enum Type {
    Text(Format),
    Integer {
        min: i128,
        max: i128,
    },
    Float {
        single: bool,
    },
    Bool,
    /// Any JSON but `null`.
    Json,
    /// Any JSON object.
    JsonObject,
    List(&'static Type),
    Map(&'static Type),
    /// A map from language tag to text.
    Translations,
    /// A struct or an enum. The function breaks the cycle of a recursive type.
    Named(Role, &'static dyn Define),
    /// A struct of one unnamed field, which stands for it on the wire.
    Newtype(&'static Field),
    Custom(&'static Custom),
}

/// Finds a definition. It is a closure, so that one can also be made at start-up.
pub trait Define: Fn() -> &'static Definition + Sync {}

impl<F: Fn() -> &'static Definition + Sync> Define for F {}

impl std::fmt::Debug for dyn Define {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self().name)
    }
}

/// What a string must parse as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Plain,
    Html,
    Url,
    Date,
    DateTime,
    Time,
    Edtf,
}

/// What compile-time checks can know of a named type without following it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Struct,
    Values,
    Variants,
    Term,
    GeoPoint,
}

/// A field type that a user wrote.
#[derive(Debug)]
pub struct Custom {
    pub draft: Type,
    /// Parses a value of the draft's type, and writes it again in its canonical form.
    pub parse: fn(&Value) -> Result<Value, Errors>,
    pub schema: fn(&mut Map<String, Value>),
    pub mapping: fn() -> Option<Value>,
    /// What to show for a valid value, and what to index, where that is not the value itself.
    pub display: fn(&Value) -> Option<Value>,
    pub index: fn(&Value) -> Option<Value>,
    /// The model that it is a link to.
    pub links_to: Option<&'static str>,
    pub widget: Option<&'static str>,
}

/// A struct or an enum.
#[derive(Debug)]
pub struct Definition {
    pub name: &'static str,
    pub module: &'static str,
    pub label: Localized,
    pub help: Localized,
    pub widget: Option<&'static str>,
    pub rules: &'static [Rule],
    pub shape: Shape,
}

#[derive(Debug, Clone, Copy)]
pub enum Shape {
    Struct(&'static [Field]),
    /// Unit variants, each a string on the wire.
    Values(&'static [Variant]),
    Tagged(&'static str, &'static [Variant]),
    Untagged(&'static [Variant]),
}

#[derive(Debug)]
pub struct Variant {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub label: Localized,
    pub help: Localized,
    pub content: Content,
}

#[derive(Debug, Clone, Copy)]
pub enum Content {
    Fields(&'static [Field]),
    Value(&'static Field),
}

impl Type {
    /// The type on the wire, below any newtypes and custom types.
    pub(crate) const fn wire(&self) -> &Self {
        match self {
            Self::Newtype(field) => field.ty.wire(),
            Self::Custom(custom) => custom.draft.wire(),
            _ => self,
        }
    }

    /// The wire type of the single values, below any lists and maps.
    pub(crate) const fn leaf(&self) -> &Self {
        match self.wire() {
            Self::List(item) | Self::Map(item) => item.leaf(),
            other => other,
        }
    }

    /// The definition of a struct or an enum.
    pub(crate) fn definition(&self) -> Option<&'static Definition> {
        match self.wire() {
            Self::Named(_, definition) => Some(definition()),
            _ => None,
        }
    }

    /// The fields of a struct; none for any other type.
    pub(crate) fn fields(&self) -> &'static [Field] {
        match self.definition().map(|definition| definition.shape) {
            Some(Shape::Struct(fields)) => fields,
            _ => &[],
        }
    }
}

impl Field {
    /// Whether this field, or one at any depth inside it, passes `test`.
    pub(crate) fn contains(&self, test: impl Fn(&Self) -> bool) -> bool {
        let (mut waiting, mut seen) = (vec![*self], Vec::new());
        while let Some(field) = waiting.pop() {
            if test(&field) {
                return true;
            }
            match field.ty {
                Type::List(inner) | Type::Map(inner) => waiting.push(Self { ty: *inner, ..field }),
                Type::Custom(custom) => waiting.push(Self { ty: custom.draft, ..field }),
                Type::Newtype(inner) => waiting.push(*inner),
                Type::Named(_, definition) if !seen.contains(&std::ptr::from_ref(definition())) => {
                    seen.push(std::ptr::from_ref(definition()));
                    waiting.extend(definition().shape.fields());
                }
                _ => {}
            }
        }
        false
    }
}

impl Shape {
    /// The fields of a struct, or of all variants.
    pub(crate) fn fields(self) -> impl Iterator<Item = &'static Field> {
        let (own, variants) = match self {
            Self::Struct(fields) => (fields, &[][..]),
            Self::Values(variants) | Self::Tagged(_, variants) | Self::Untagged(variants) => (&[][..], variants),
        };
        own.iter().chain(variants.iter().flat_map(|variant| match variant.content {
            Content::Fields(fields) => fields,
            Content::Value(field) => std::slice::from_ref(field),
        }))
    }
}

impl Variant {
    pub const fn new(name: &'static str, content: Content) -> Self {
        Self { name, aliases: &[], label: Localized::NONE, help: Localized::NONE, content }
    }

    pub(crate) fn find(variants: &'static [Self], name: &str) -> Option<&'static Self> {
        variants.get(Self::position(variants, name)?)
    }

    pub(crate) fn position(variants: &[Self], name: &str) -> Option<usize> {
        variants.iter().position(|variant| variant.name == name || variant.aliases.contains(&name))
    }

    /// The variant's own fields, or those of the struct that it wraps.
    pub(crate) fn fields(&self) -> &'static [Field] {
        match self.content {
            Content::Fields(fields) => fields,
            Content::Value(field) => field.ty.fields(),
        }
    }

    /// The variant that an object's tag names.
    pub(crate) fn tagged(variants: &'static [Self], tag: &str, object: &Map<String, Value>) -> Option<&'static Self> {
        Self::find(variants, super::lookup(object, tag)?.as_str()?)
    }
}
