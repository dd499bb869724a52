//! The values of the fields that say where they go in a format.

use std::borrow::Cow;

use serde_json::{Map, Value};

use crate::describe::{Field, Format, Role, Type};
use crate::validate::traverse::{Layout, Resolved, resolve};

/// The key of `#[field(export(part = "…"))]`, which says what a field is within its struct.
pub(super) const PART: &str = "part";

/// The parts that the built-in formats know.
pub(super) const PARTS: [&str; 16] = [
    "text",
    "lang",
    "type",
    "id",
    "scheme",
    "url",
    "note",
    "identifier",
    "given_name",
    "family_name",
    "affiliation",
    "relation",
    "resource_type",
    "geometry",
    "award",
    "number",
];

/// One value of a field that is marked for a format: the whole of it, or one item of its list.
#[derive(Debug, Clone, Copy)]
pub struct Declared<'a> {
    field: &'a Field,
    ty: &'a Type,
    value: &'a Value,
    /// The key of a text that is one of several translations.
    language: Option<&'a str>,
}

/// Every value with a target under `key`, in the order of the fields.
pub(super) fn find<'a>(
    fields: &'a [Field],
    content: &'a Map<String, Value>,
    key: &str,
) -> Vec<(&'static str, Declared<'a>)> {
    fn visit<'a>(value: Declared<'a>, key: &str, found: &mut Vec<(&'static str, Declared<'a>)>) {
        found.extend(value.field.targets(key).map(|target| (target, value)));
        if !value.is_term() {
            value.children().into_iter().for_each(|child| visit(child, key, found));
        }
    }
    let mut found = Vec::new();
    for value in values_in(Layout::Struct(fields), content) {
        visit(value, key, &mut found);
    }
    found
}

pub(super) fn values_in<'a>(layout: Layout<'a>, object: &'a Map<String, Value>) -> Vec<Declared<'a>> {
    fn spread<'a>(whole: Declared<'a>, values: &mut Vec<Declared<'a>>) {
        match (resolve(whole.ty, whole.value), whole.value) {
            (Resolved::Items(ty), Value::Array(items)) => {
                for value in items {
                    spread(Declared { ty, value, ..whole }, values);
                }
            }
            (Resolved::Items(ty), Value::Object(items)) => {
                items.values().for_each(|value| spread(Declared { ty, value, ..whole }, values));
            }
            (Resolved::Leaf(Type::Translations), Value::Object(texts)) => {
                values.extend(texts.iter().map(|(tag, value)| Declared { value, language: Some(tag), ..whole }));
            }
            _ => values.push(whole),
        }
    }
    let mut values = Vec::new();
    for field in layout.fields() {
        if let Some(value) = field.value_in(object) {
            spread(Declared { field, ty: &field.ty, value, language: None }, &mut values);
        }
    }
    values
}

impl<'a> Declared<'a> {
    /// The value as JSON.
    pub fn json(self) -> &'a Value {
        self.value
    }

    /// The value as plain text, unless that is blank.
    ///
    /// HTML loses its tags, and a term gives its title. A struct gives its `text` part; or else its
    /// `family_name` and `given_name`; or else its `id`; or, if it marks no parts, all its values.
    pub fn text(self) -> Option<Cow<'a, str>> {
        let text = match self.value {
            Value::String(text) if matches!(resolve(self.ty, self.value), Resolved::Leaf(Type::Text(Format::Html))) => {
                crate::html::plain_text(text).into()
            }
            Value::String(text) => text.trim().into(),
            _ if self.is_term() => {
                let title = &self.value["title"];
                let any = || title.as_object()?.values().find_map(Value::as_str);
                title["en"].as_str().or_else(any).or_else(|| self.value["id"].as_str())?.trim().into()
            }
            Value::Object(_) if self.is_struct() => self.text_of_struct()?,
            other => other.to_string().into(),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    fn text_of_struct(self) -> Option<Cow<'a, str>> {
        let joined = |texts: Vec<Cow<str>>| Some(texts.join(", ").into()).filter(|_| !texts.is_empty());
        let name = || joined(["family_name", "given_name"].iter().filter_map(|part| self.text_of(part)).collect());
        self.text_of("text").or_else(name).or_else(|| self.text_of("id")).or_else(|| {
            let marks_parts = self.layout()?.fields().any(|field| field.targets(PART).next().is_some());
            joined(
                self.children()
                    .into_iter()
                    .filter(|child| !marks_parts && !child.is_free_json())
                    .filter_map(Self::text)
                    .collect(),
            )
        })
    }

    /// The values inside it that are marked `#[field(export(part = "name"))]`. An inner struct that
    /// is not itself a part is looked through.
    pub fn parts(self, name: &str) -> Vec<Self> {
        let of_child = |child: Self| match child.field.targets(PART).next() {
            None => child.parts(name),
            Some(_) => child.field.targets(PART).filter(|part| *part == name).map(|_| child).collect(),
        };
        if self.is_term() { Vec::new() } else { self.children().into_iter().flat_map(of_child).collect() }
    }

    /// One such value: the English one, or else the first.
    pub fn part(self, name: &str) -> Option<Self> {
        let parts = self.parts(name);
        parts.iter().find(|part| part.language == Some("en")).or(parts.first()).copied()
    }

    /// The text of a part.
    pub fn text_of(self, part: &str) -> Option<Cow<'a, str>> {
        self.part(part)?.text()
    }

    /// The id of a term, the `id` part of a struct, or else the value's text.
    pub fn code(self) -> Option<Cow<'a, str>> {
        self.id().or_else(|| self.text())
    }

    /// The id of a term, or the `id` part of a struct.
    pub fn id(self) -> Option<Cow<'a, str>> {
        if self.is_term() { self.value["id"].as_str().map(Cow::from) } else { self.text_of("id") }
    }

    /// A property that its vocabulary gives a term.
    pub fn prop(self, name: &str) -> Option<&'a str> {
        self.value["props"][name].as_str().filter(|text| self.is_term() && !text.is_empty())
    }

    /// Its address: its `url` part or prop, or else its id or its text if that is one.
    pub fn url(self) -> Option<Cow<'a, str>> {
        let candidates = [self.text_of("url"), self.prop("url").map(Cow::from), self.id(), self.text()];
        candidates.into_iter().flatten().filter(|text| text.parse::<crate::Url>().is_ok()).find_map(with_sound_port)
    }

    /// The language of its text, as a well-formed tag: that of a translation, or its `lang` part.
    pub fn language(self) -> Option<Cow<'a, str>> {
        let own = self.language.or_else(|| self.part("text")?.language);
        own.map(Cow::from).and_then(language_tag).or_else(|| self.part("lang")?.as_language())
    }

    /// The value itself as a language tag, of two letters if its vocabulary knows them.
    pub(super) fn as_language(self) -> Option<Cow<'a, str>> {
        language_tag(self.prop("alpha_2").map(Cow::from).or_else(|| self.code())?)
    }

    /// The name of its variant, or of that of the first tagged enum that it is made of.
    pub(super) fn variant(self) -> Option<&'static str> {
        match self.layout()? {
            Layout::Variant(_, variant) => Some(variant.name),
            _ => {
                self.children().into_iter().filter(|it| it.field.targets(PART).next().is_none()).find_map(Self::variant)
            }
        }
    }

    pub(super) fn is_term(self) -> bool {
        // Inside an untagged enum, only the fields tell.
        let term = <crate::Term as crate::FieldType>::TYPE;
        matches!(self.ty.wire(), Type::Named(Role::Term, _))
            || matches!(self.layout(), Some(Layout::Struct(fields)) if std::ptr::eq(fields, term.fields()))
    }

    fn is_free_json(self) -> bool {
        matches!(self.ty.wire(), Type::Json | Type::JsonObject)
    }

    pub(super) fn is_struct(self) -> bool {
        self.layout().is_some()
    }

    pub(super) fn field(self) -> &'a Field {
        self.field
    }

    /// The values of a struct's fields.
    pub(super) fn children(self) -> Vec<Self> {
        self.layout().zip(self.value.as_object()).map(|(layout, object)| values_in(layout, object)).unwrap_or_default()
    }

    fn layout(self) -> Option<Layout<'static>> {
        match self.value.is_object().then(|| resolve(self.ty, self.value))? {
            Resolved::Object(layout) => Some(layout),
            _ => None,
        }
    }
}

/// The tag, if it has the form that XML asks for.
fn language_tag(tag: Cow<str>) -> Option<Cow<str>> {
    let tag = if tag.contains('_') { tag.replace('_', "-").into() } else { tag };
    let is_subtag = |(position, subtag): (usize, &str)| {
        (1..=8).contains(&subtag.len())
            && subtag.bytes().all(|byte| byte.is_ascii_alphabetic() || (position > 0 && byte.is_ascii_digit()))
    };
    tag.split('-').enumerate().all(is_subtag).then_some(tag)
}

impl Field {
    /// Where the field goes in the format with this key. A newtype may say so for it.
    pub(super) fn targets<'a>(&self, key: &'a str) -> impl Iterator<Item = &'static str> + use<'a> {
        let inner = |field: &Self| {
            let mut ty = field.ty;
            while let Type::List(item) | Type::Map(item) = ty {
                ty = *item;
            }
            if let Type::Newtype(inner) = ty { Some(*inner) } else { None }
        };
        let declared = std::iter::successors(Some(*self), inner).flat_map(|field| field.exports);
        declared.filter(move |(known, _)| *known == key).map(|(_, target)| *target)
    }
}

/// An IRI may have an empty port, or one of any size. XML validators take neither, and the second leads nowhere.
fn with_sound_port(url: Cow<str>) -> Option<Cow<str>> {
    let authority = fluent_uri::Iri::parse(&*url).ok()?.authority()?;
    match authority.port().map(fluent_uri::pct_enc::EStr::as_str) {
        Some("") => Some(url.replacen(authority.as_str(), authority.as_str().trim_end_matches(':'), 1).into()),
        Some(port) if port.parse::<u16>().is_err() => None,
        _ => Some(url),
    }
}
