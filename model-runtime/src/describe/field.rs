//! One field: its names, its rules and how it is shown and indexed.

use serde_json::{Map, Value};

use super::{Check, Rule, Type};

#[derive(Debug, Clone, Copy)]
pub struct Field {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub ty: Type,
    pub presence: Presence,
    pub required_message: Option<&'static str>,
    pub rules: &'static [Rule],
    pub exposure: Exposure,
    /// Read-only, and a new value is refused rather than ignored.
    pub retired: bool,
    /// The heading of the form's section that it stands in.
    pub section: Localized,
    pub label: Localized,
    pub help: Localized,
    pub hint: Localized,
    pub widget: Option<&'static str>,
    pub index: Option<Index>,
    pub nested: bool,
    pub facet: bool,
    pub vocabulary: Option<&'static str>,
    /// Where it goes in formats: each one's key, with a target in it.
    pub exports: &'static [(&'static str, &'static str)],
}

/// What an absent key means.
#[derive(Debug, Clone, Copy)]
pub enum Presence {
    Optional,
    /// Absent reads as an empty list.
    Empty,
    /// Absent reads as this value.
    Default(fn() -> Value),
    /// Absent reads as an object with no keys: a section of the envelope.
    Section,
    ToPublish,
    Always,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exposure {
    ReadWrite,
    ReadOnly,
    WriteOnly,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Index {
    Keyword,
    Text,
    TextKeyword,
    None,
}

/// A text by language tag. `und` is the tag of a text whose language was not given.
#[derive(Debug, Clone, Copy)]
pub struct Localized(pub &'static [(&'static str, &'static str)]);

impl Field {
    pub const fn new(name: &'static str, ty: Type) -> Self {
        Self {
            name,
            aliases: &[],
            ty,
            presence: if matches!(ty, Type::List(_)) { Presence::Empty } else { Presence::ToPublish },
            required_message: None,
            rules: &[],
            exposure: Exposure::ReadWrite,
            retired: false,
            section: Localized::NONE,
            label: Localized::NONE,
            help: Localized::NONE,
            hint: Localized::NONE,
            widget: None,
            index: None,
            nested: false,
            facet: false,
            vocabulary: None,
            exports: &[],
        }
    }

    /// The wire name, then the aliases.
    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    pub(crate) fn answers_to(&self, key: &str) -> bool {
        self.name == key || self.aliases.contains(&key)
    }

    /// The field's value in `object`, under any of its names. `null` is no value.
    pub(crate) fn value_in<'a>(&self, object: &'a Map<String, Value>) -> Option<&'a Value> {
        self.entry_in(object).map(|(_, value)| value).filter(|value| !value.is_null())
    }

    /// The first of its names that `object` has, with the value.
    #[inline]
    pub(crate) fn entry_in<'a>(&self, object: &'a Map<String, Value>) -> Option<(&'static str, &'a Value)> {
        let under = |name| Some((name, lookup(object, name)?));
        under(self.name).or_else(|| self.aliases.iter().copied().find_map(under))
    }

    /// Whether a record must have the key. An absent list is empty, so one with a minimum must.
    pub(crate) fn is_required(&self) -> bool {
        match self.presence {
            Presence::ToPublish | Presence::Always => true,
            Presence::Empty => self.rules.iter().any(|rule| matches!(rule.check, Check::Items { min: Some(1..), .. })),
            Presence::Optional | Presence::Default(_) | Presence::Section => false,
        }
    }

    /// What an absent key reads as, if it reads as anything.
    pub(crate) fn implied(&self) -> Option<Value> {
        match self.presence {
            Presence::Empty => Some(Value::Array(Vec::new())),
            Presence::Section => Some(Value::Object(Map::new())),
            Presence::Default(make) => Some(make()).filter(|value| !value.is_null()),
            Presence::Optional | Presence::ToPublish | Presence::Always => None,
        }
    }
}

/// `object.get(key)`. Most objects are small, and comparing all their keys is quicker than hashing one.
#[inline]
pub(crate) fn lookup<'a>(object: &'a Map<String, Value>, key: &str) -> Option<&'a Value> {
    const FEW: usize = 24;
    if object.len() > FEW { object.get(key) } else { object.iter().find(|(known, _)| *known == key).map(|it| it.1) }
}

impl Localized {
    pub const NONE: Self = Self(&[]);

    /// The text for a place that has room for one language: English, or else the first.
    pub(crate) fn any(self) -> Option<&'static str> {
        let english = self.0.iter().find(|(language, _)| *language == "en");
        english.or(self.0.first()).map(|(_, text)| *text)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        if self.0.is_empty() { other } else { self }
    }
}

/// A struct as a key of the envelope.
pub const fn section(key: &'static str, ty: Type) -> Field {
    Field { presence: Presence::Section, ..Field::new(key, ty) }
}
