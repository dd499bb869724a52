//! The words of one language.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::assets::Assets;
use crate::errors::FieldError;
use crate::records::Error;

/// What every other catalog falls back on.
pub(super) const ENGLISH: &str = "en";

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Catalog {
    #[serde(skip)]
    pub(super) tag: String,
    /// The pages' own words by key, with `{name}` for each parameter.
    messages: BTreeMap<String, String>,
    /// Messages for errors, by code and parameters.
    errors: BTreeMap<String, String>,
    /// Labels, help and messages that a model or the server has in one language only, by that text.
    texts: BTreeMap<String, String>,
}

impl Catalog {
    /// One for each `messages/TAG.toml`, English first. Files of one name add up.
    pub(super) fn all(assets: &Assets) -> Result<Vec<Self>, Error> {
        let mut files = assets.texts(".toml")?;
        files.sort_by_key(|(path, _)| tag_of(path) != Some(ENGLISH));
        let mut catalogs: Vec<Self> = Vec::new();
        for (path, text) in files {
            let Some(tag) = tag_of(path) else { continue };
            let more: Self = toml::from_str(text).map_err(|error| Error::Setup(format!("{path}: {error}")))?;
            let mut catalog = catalogs.pop_if(|last| last.tag == tag).unwrap_or_else(|| {
                let mut catalog = Self { tag: tag.to_owned(), ..catalogs.first().cloned().unwrap_or_default() };
                catalog.messages.insert("language".to_owned(), tag.to_owned());
                catalog
            });
            catalog.messages.extend(more.messages);
            catalog.errors.extend(more.errors);
            catalog.texts.extend(more.texts);
            catalogs.push(catalog);
        }
        Ok(catalogs)
    }

    pub(super) fn find(&self, key: &str) -> Option<&str> {
        self.messages.get(key).map(String::as_str)
    }

    /// A parameter `count` picks `KEY.one` or `KEY.few` (2 to 4), where the language has them.
    pub(super) fn message(&self, key: &str, params: &Map<String, Value>) -> String {
        let plural = match params.get("count").and_then(Value::as_u64) {
            Some(1) => self.find(&format!("{key}.one")),
            Some(2..=4) => self.find(&format!("{key}.few")),
            _ => None,
        };
        fill(plural.or_else(|| self.find(key)).unwrap_or(key), params)
    }

    /// The messages whose keys start with `prefix`, without it.
    pub(super) fn messages_under(&self, prefix: &str) -> Value {
        self.messages.iter().filter_map(|(key, text)| Some((key.strip_prefix(prefix)?, text.as_str()))).collect()
    }

    pub(super) fn translate<'a>(&'a self, text: &'a str) -> &'a str {
        self.texts.get(text).map_or(text, String::as_str)
    }

    /// The best of a text by language. A plain string is its own best.
    pub(super) fn best<'a>(&self, texts: &'a Value) -> Option<&'a str> {
        let any = || texts.as_object()?.values().find_map(Value::as_str);
        texts.as_str().or_else(|| self.own(texts)).or_else(|| texts[ENGLISH].as_str()).or_else(any)
    }

    fn own<'a>(&self, texts: &'a Value) -> Option<&'a str> {
        texts[&self.tag].as_str().or_else(|| texts[self.tag.split('-').next()?].as_str())
    }

    /// A label, help or hint of the UI description.
    pub(super) fn wording(&self, texts: &Value) -> String {
        self.own(texts).unwrap_or_else(|| self.translate(self.best(texts).unwrap_or_default())).to_owned()
    }

    /// The message for an error's code and parameters, unless the model has worded it itself.
    pub(super) fn error(&self, error: &FieldError) -> String {
        let (code, params) = (error.code(), error.params());
        let kind = ["format", "expected"].into_iter().find_map(|name| params.get(name)?.as_str());
        let mut names: Vec<_> = params.keys().map(String::as_str).collect();
        names.sort_unstable();
        let keys = [format!("{code}:{}", kind.unwrap_or("")), format!("{code}({})", names.join(", "))];
        let by_code = keys.iter().find_map(|key| self.errors.get(key)).filter(|_| !error.is_reworded());
        self.texts.get(error.message()).or(by_code).map_or_else(|| error.message().to_owned(), |it| fill(it, params))
    }
}

fn tag_of(path: &str) -> Option<&str> {
    path.strip_prefix("messages/")?.strip_suffix(".toml")
}

/// In one pass, so that a parameter's own braces stay as they are.
fn fill(template: &str, params: &Map<String, Value>) -> String {
    fn plain(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
            other => other.to_string(),
        }
    }
    let mut pieces = template.split('{');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| {
        match piece.split_once('}').and_then(|(name, rest)| Some((params.get(name)?, rest))) {
            Some((value, rest)) => text + &plain(value) + rest,
            None => text + "{" + piece,
        }
    })
}
