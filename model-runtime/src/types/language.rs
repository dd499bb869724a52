//! Text by language, as a map and as a list.

use std::collections::BTreeMap;

use model_macros::model;
use serde::{Deserializer, Serializer};

use super::{FieldType, Term, complete};
use crate::describe::{Check, Type};
use crate::errors::Errors;
use crate::validate::{json::Depth, view::LANGUAGE_TAG};

/// One text in several languages: `{"en": "Soil", "cs": "Půda"}`.
///
/// ```
/// use model_runtime::Translations;
///
/// let title = Translations::from_iter([("en", "Soil"), ("cs", "Půda")]);
/// assert_eq!(title.best("cs-CZ"), Some("Půda"));
/// assert_eq!(title.best("de"), Some("Soil"));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Translations(BTreeMap<String, String>);

impl Translations {
    /// The text in exactly this language.
    pub fn get(&self, language: &str) -> Option<&str> {
        self.0.get(language).map(String::as_str)
    }

    /// The text in this language; or in it without its region; or in English; or in any.
    pub fn best(&self, language: &str) -> Option<&str> {
        let base = language.split(['-', '_']).next().unwrap_or(language);
        let any = || self.0.values().next().map(String::as_str);
        [language, base, "en"].into_iter().find_map(|language| self.get(language)).or_else(any)
    }

    /// Sets the text of a language.
    pub fn insert(&mut self, language: impl Into<String>, text: impl Into<String>) {
        self.0.insert(language.into(), text.into());
    }

    /// Each language with its text, in the order of the tags.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(language, text)| (language.as_str(), text.as_str()))
    }
}

impl<L: Into<String>, T: Into<String>> FromIterator<(L, T)> for Translations {
    fn from_iter<I: IntoIterator<Item = (L, T)>>(texts: I) -> Self {
        Self(texts.into_iter().map(|(language, text)| (language.into(), text.into())).collect())
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for Translations {
    type Draft = BTreeMap<String, String>;

    const TYPE: Type = Type::Translations;

    fn from_draft(draft: Self::Draft) -> Result<Self, Errors> {
        complete(&draft)
    }

    fn to_draft(&self) -> Self::Draft {
        self.0.clone()
    }

    fn __read<'de, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<Self, D::Error> {
        BTreeMap::__read(deserializer, depth).map(Self)
    }

    fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(&self.0)
    }

    fn __is_valid(&self) -> bool {
        self.0.keys().all(|language| LANGUAGE_TAG.is_match(language))
    }

    fn __obeys(&self, check: &Check) -> bool {
        self.0.__obeys(check)
    }
}

crate::__serde_and_schema!(Translations, Record);

/// A text with its language. A `Vec<LangText>` is oarepo-model's `multilingual`.
#[model(widget = "i18n", help = "A text with its language.")]
pub struct LangText {
    /// The language.
    #[field(vocabulary = "languages", export(part = "lang"))]
    pub lang: Term,
    /// The text.
    #[field(index = text_keyword, export(part = "text"))]
    pub value: String,
}
