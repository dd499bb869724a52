//! References to vocabularies.

use model_macros::model;
use serde_json::{Map, Value};

use super::Translations;

/// A term of a vocabulary. Its id says which; the other keys are output, and are accepted back.
#[model(__role = Term)]
#[non_exhaustive]
pub struct Term {
    /// The term's id in its vocabulary.
    #[field(length(min = 1))]
    pub id: String,
    /// The term's name.
    pub title: Option<Translations>,
    // The rest is seldom there, and is boxed to keep a record of many terms small.
    #[field(index = none)]
    description: Option<Box<Translations>>,
    #[field(index = none)]
    icon: Option<String>,
    #[field(index = none)]
    props: Option<Box<Map<String, Value>>>,
    #[field(index = none)]
    tags: Vec<String>,
    #[field(index = none)]
    links: Option<Box<Map<String, Value>>>,
    #[serde(rename = "@v")]
    version: Option<String>,
}

impl Term {
    /// The term with this id.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            title: None,
            description: None,
            icon: None,
            props: None,
            tags: Vec::new(),
            links: None,
            version: None,
        }
    }

    /// A property that the vocabulary gives the term, such as a licence's `url`.
    pub fn prop(&self, name: &str) -> Option<&str> {
        self.props.as_ref()?.get(name)?.as_str()
    }
}
