//! `[[custom_fields]]` in the settings file, for an administrator with no compiler.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Number, Value};

use super::Declaration;
use crate::describe::{Bound, Check, Exposure, Field, Format, Index, Limit, Localized, Pattern, Presence, Rule, Type};
use crate::records::Who;
use crate::types::{FieldType, Term, Url};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(clippy::struct_excessive_bools, reason = "one for each key of the file")]
pub(crate) struct Declared {
    name: String,
    namespace: Option<String>,
    models: Vec<String>,
    r#type: Option<Kind>,
    vocabulary: Option<String>,
    #[serde(default)]
    multiple: bool,
    #[serde(default)]
    required: bool,
    #[serde(default)]
    facet: bool,
    #[serde(default)]
    internal: bool,
    #[serde(default)]
    retired: bool,
    min: Option<Edge>,
    max: Option<Edge>,
    pattern: Option<String>,
    message: Option<String>,
    read: Option<Vec<String>>,
    write: Option<Vec<String>>,
    label: Option<Texts>,
    help: Option<Texts>,
    placeholder: Option<Texts>,
    section: Option<Texts>,
    #[serde(default)]
    order: i64,
    widget: Option<String>,
    icon: Option<String>,
    #[serde(default)]
    props: Map<String, Value>,
    #[serde(default)]
    export: BTreeMap<String, String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Text,
    Keyword,
    Url,
    Date,
    Edtf,
    Integer,
    Double,
    Boolean,
    Vocabulary,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "a number, or a date in quotes")]
enum Edge {
    Number(Number),
    Text(String),
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "a text, or a table of texts by language")]
enum Texts {
    One(String),
    ByLanguage(BTreeMap<String, String>),
}

// A description is `'static`, and is made once at start-up, so its pieces are leaked.

fn forever<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn localized(texts: Option<&Texts>) -> Localized {
    Localized(match texts {
        None => &[],
        Some(Texts::One(one)) => forever([("und", text(one))]),
        Some(Texts::ByLanguage(all)) => all.iter().map(|(tag, one)| (text(tag), text(one))).collect::<Vec<_>>().leak(),
    })
}

impl Declared {
    /// The same declaration that `#[custom_field]` would make, checked as the compiler would.
    pub(crate) fn declaration(&self) -> Result<Declaration, String> {
        self.build()
            .map_err(|cause| format!("the custom field `{}` of the settings file: {cause}", self.name.escape_debug()))
    }

    fn build(&self) -> Result<Declaration, String> {
        static NAME: Pattern = Pattern::new("^[a-z][a-z0-9_-]*:[A-Za-z][A-Za-z0-9_-]*$");
        if !NAME.is_match(&self.name) {
            return Err("a name is `prefix:name`, in letters, digits, `_` and `-`".to_owned());
        }
        let namespace = match &self.namespace {
            Some(uri) if uri.starts_with("urn:") || uri.parse::<Url>().is_ok() => text(uri),
            None if self.retired => "",
            _ => return Err("`namespace` must be the URI that its prefix stands for".to_owned()),
        };
        let models = self.models.iter().map(|model| text(model)).collect::<Vec<_>>().leak();
        let who = |names: &Option<Vec<String>>| match names {
            _ if self.internal => Ok(Some(Who::Nobody)),
            None => Ok(None),
            Some(names) => names.iter().map(|name| people(name)).collect::<Result<_, _>>().map(Who::Any).map(Some),
        };
        Ok(Declaration {
            read: who(&self.read)?,
            write: who(&self.write)?.unwrap_or(Who::Anyone),
            order: self.order,
            placeholder: localized(self.placeholder.as_ref()),
            icon: self.icon.as_deref().map(text),
            props: self.props.clone(),
            ..Declaration::new(self.field()?, namespace, models, "the settings file".to_owned())
        })
    }

    fn field(&self) -> Result<Field, String> {
        let (one, rules) = (self.value_type()?, self.rules()?);
        let single = Field { rules, ..Field::new("", one) };
        if let Some(misfit) = (0..rules.len()).find_map(|position| single.rule_misfit(&[position])) {
            return Err(format!("`min`, `max` or `pattern` does not fit: {misfit}"));
        }
        let index = match self.r#type {
            Some(Kind::Text) if self.facet => Some(Index::TextKeyword),
            Some(Kind::Text) => Some(Index::Text),
            None => Some(Index::None),
            Some(_) => None,
        };
        let field = Field {
            presence: if self.required && !self.retired { Presence::ToPublish } else { Presence::Optional },
            rules: if self.multiple { forever([Rule::new(Check::Each(rules))]) } else { rules },
            exposure: if self.retired { Exposure::ReadOnly } else { Exposure::ReadWrite },
            retired: self.retired,
            label: localized(self.label.as_ref()),
            help: localized(self.help.as_ref()),
            section: localized(self.section.as_ref()),
            widget: self.widget.as_deref().map(text),
            vocabulary: self.vocabulary.as_deref().map(text),
            facet: self.facet,
            exports: self.export.iter().map(|(key, target)| (text(key), text(target))).collect::<Vec<_>>().leak(),
            index,
            ..Field::new(text(&self.name), if self.multiple { Type::List(forever(one)) } else { one })
        };
        field.facet_misfit().filter(|_| self.facet).map_or(Ok(field), |misfit| Err(misfit.to_owned()))
    }

    fn value_type(&self) -> Result<Type, String> {
        if (self.r#type == Some(Kind::Vocabulary)) != self.vocabulary.is_some() {
            return Err("`type = \"vocabulary\"` and `vocabulary = \"NAME\"` go together".to_owned());
        }
        Ok(match self.r#type {
            // What is left of a plug-in that is gone can be retired without knowing its type.
            None if self.retired => Type::Json,
            None => return Err("`type` is missing".to_owned()),
            Some(Kind::Text | Kind::Keyword) => String::TYPE,
            Some(Kind::Url) => Url::TYPE,
            Some(Kind::Date) => Type::Text(Format::Date),
            Some(Kind::Edtf) => Type::Text(Format::Edtf),
            Some(Kind::Integer) => i32::TYPE,
            Some(Kind::Double) => f64::TYPE,
            Some(Kind::Boolean) => bool::TYPE,
            Some(Kind::Vocabulary) => Term::TYPE,
        })
    }

    /// The rules of one value. `min` and `max` are lengths for text, and bounds for anything else.
    fn rules(&self) -> Result<&'static [Rule], String> {
        let mut checks = Vec::new();
        let (min, max) = (self.min.as_ref(), self.max.as_ref());
        if min.is_some() || max.is_some() {
            checks.push(if matches!(self.r#type, Some(Kind::Text | Kind::Keyword | Kind::Url)) {
                Check::Length { min: min.map(length).transpose()?, max: max.map(length).transpose()? }
            } else {
                Check::Range { min: min.map(bound), max: max.map(bound) }
            });
        }
        if let Some(source) = &self.pattern {
            regex::Regex::new(source).map_err(|error| format!("not a valid pattern: {error}"))?;
            checks.push(Check::Pattern(forever(Pattern::new(text(source)))));
        }
        let message = self.message.as_deref().map(text);
        Ok(checks.into_iter().map(|check| Rule { message, ..Rule::new(check) }).collect::<Vec<_>>().leak())
    }
}

fn length(edge: &Edge) -> Result<usize, String> {
    let count = if let Edge::Number(number) = edge { number.as_u64().and_then(|it| it.try_into().ok()) } else { None };
    count.ok_or_else(|| "for text, `min` and `max` are numbers of characters".to_owned())
}

fn bound(edge: &Edge) -> Bound {
    Bound::inclusive(match edge {
        Edge::Text(date) => Limit::Text(text(date)),
        Edge::Number(number) => {
            number.as_i128().map_or(Limit::Float(number.as_f64().unwrap_or(f64::NAN)), Limit::Integer)
        }
    })
}

fn people(name: &str) -> Result<Who, String> {
    match (name, name.strip_prefix("role:")) {
        (_, Some(role)) => Ok(Who::role(role)),
        ("anyone", _) => Ok(Who::Anyone),
        ("signed-in", _) => Ok(Who::SignedIn),
        ("owner", _) => Ok(Who::Owner),
        _ => Err(format!("`{}` is none of `anyone`, `signed-in`, `owner` and `role:NAME`", name.escape_debug())),
    }
}
