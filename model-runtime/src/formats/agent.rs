//! A person or an organisation, from the parts of a field.

use std::borrow::Cow;

use super::Declared;

pub(super) struct Agent<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) given_name: Option<Cow<'a, str>>,
    pub(super) family_name: Option<Cow<'a, str>>,
    /// `None` if nothing says.
    pub(super) is_person: Option<bool>,
    /// Each with its scheme.
    pub(super) identifiers: Vec<(Cow<'a, str>, Cow<'a, str>)>,
    pub(super) affiliations: Vec<Declared<'a>>,
}

impl<'a> Agent<'a> {
    pub(super) fn of(value: Declared<'a>) -> Option<Self> {
        let (given_name, family_name) = (value.text_of("given_name"), value.text_of("family_name"));
        let is_organisation = value.variant().is_some_and(|name| name.to_lowercase().starts_with("org"));
        let is_person = given_name.is_some() || family_name.is_some();
        let identifier = |part: Declared<'a>| {
            Some((part.text()?, part.text_of("scheme").unwrap_or_else(|| part.field().name.into())))
        };
        Some(Self {
            name: value.text()?,
            is_person: (is_person || is_organisation).then_some(is_person),
            given_name,
            family_name,
            identifiers: value.parts("identifier").into_iter().filter_map(identifier).collect(),
            affiliations: value.parts("affiliation"),
        })
    }
}

/// The address of an organisation in ROR, if `id` is one of its ids.
pub(super) fn ror_url(id: &str) -> Option<String> {
    let id = id.trim_start_matches("https://ror.org/");
    let is_ror = matches!(id.as_bytes(), [b'0', middle @ .., b'0'..=b'9', b'0'..=b'9']
        if middle.len() == 6 && middle.iter().all(u8::is_ascii_alphanumeric));
    is_ror.then(|| format!("https://ror.org/{id}"))
}

/// The object without its nulls and its empty lists.
pub(super) fn pruned(mut object: serde_json::Value) -> serde_json::Value {
    if let Some(entries) = object.as_object_mut() {
        entries.retain(|_, value| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty()));
    }
    object
}
