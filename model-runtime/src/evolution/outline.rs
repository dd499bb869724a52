//! The outline of a model: all that decides whether stored content can be read, and nothing else.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::describe::{Content, Definition, Field, Shape, Type};
use crate::records::{Context, Error};
use crate::service::Result;
use crate::storage::schema;

const FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Outline {
    format: u32,
    pub(super) version: String,
    /// A path, with `*` for any item, and one thing that may stand there.
    pub(super) lines: BTreeSet<(String, String)>,
}

impl Outline {
    pub(super) fn of(context: &Context) -> Self {
        let mut tracer = Tracer::default();
        tracer.fields("", &context.model.sections, "");
        Self { format: FORMAT, version: context.model.version().to_owned(), lines: tracer.lines }
    }

    pub(super) fn stored(context: &Context) -> Result<Option<Self>> {
        let Some(text) = schema::fact(context.transaction, &fact(context))? else { return Ok(None) };
        let outline = serde_json::from_str::<Self>(&text).ok().filter(|outline| outline.format == FORMAT);
        outline.map(Some).ok_or_else(|| {
            Error::Setup(format!("the model `{}` was stored by a newer build; use one", context.model.name()))
        })
    }

    pub(super) fn store(&self, context: &Context) -> Result<()> {
        let text = serde_json::to_string(self).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(schema::set_fact(context.transaction, &fact(context), &text)?)
    }

    /// The paths at which `self` has something that `other` has not.
    pub(super) fn beyond<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a str> {
        self.lines.difference(&other.lines).map(|(path, _)| path.as_str()).collect()
    }
}

fn fact(context: &Context) -> String {
    format!("model {}", context.model.name())
}

#[derive(Default)]
struct Tracer {
    lines: BTreeSet<(String, String)>,
    open: Vec<(&'static Definition, String)>,
}

impl Tracer {
    /// `within` names the variants that the fields are in.
    fn fields(&mut self, path: &str, fields: &[Field], within: &str) {
        for field in fields.iter().filter(|field| !path.is_empty() || field.ty.definition().is_some()) {
            let path = if path.is_empty() { field.name.to_owned() } else { format!("{path}.{}", field.name) };
            self.value(&path, field.vocabulary, &field.ty, within);
        }
    }

    fn line(&mut self, path: &str, within: &str, what: &str) {
        self.lines.insert((path.to_owned(), format!("{within}{what}")));
    }

    fn value(&mut self, path: &str, vocabulary: Option<&str>, ty: &Type, within: &str) {
        use crate::describe::{Format, Role};
        let what = match *ty {
            Type::Text(Format::Plain | Format::Html) => "text".to_owned(),
            Type::Text(Format::Url) => "url".to_owned(),
            Type::Text(Format::Date) => "date".to_owned(),
            Type::Text(Format::DateTime) => "date-time".to_owned(),
            Type::Text(Format::Time) => "time".to_owned(),
            Type::Text(Format::Edtf) => "edtf".to_owned(),
            Type::Integer { min, max } => format!("integer from {min} to {max}"),
            Type::Float { single } => if single { "float" } else { "double" }.to_owned(),
            Type::Bool => "boolean".to_owned(),
            Type::Json => "json".to_owned(),
            Type::JsonObject => "json object".to_owned(),
            Type::Translations => "translations".to_owned(),
            Type::Named(Role::Term, _) => format!("term of {}", vocabulary.unwrap_or("anything")),
            Type::Named(_, definition) => return self.named(path, vocabulary, definition(), within),
            Type::Newtype(inner) => return self.value(path, vocabulary.or(inner.vocabulary), &inner.ty, within),
            Type::List(item) | Type::Map(item) => {
                self.value(&format!("{path}.*"), vocabulary, item, within);
                if matches!(ty, Type::List(_)) { "list" } else { "map" }.to_owned()
            }
            Type::Custom(custom) => {
                self.value(path, vocabulary, &custom.draft, within);
                custom.links_to.map_or_else(|| "parsed".to_owned(), |model| format!("link to {model}"))
            }
        };
        self.line(path, within, &what);
    }

    fn named(&mut self, path: &str, vocabulary: Option<&str>, definition: &'static Definition, within: &str) {
        if let Some((_, first)) = self.open.iter().find(|(open, _)| std::ptr::eq(*open, definition)) {
            return self.line(path, within, &format!("the same as {first}"));
        }
        self.open.push((definition, path.to_owned()));
        match definition.shape {
            Shape::Struct(fields) => {
                self.line(path, within, "object");
                self.fields(path, fields, within);
            }
            Shape::Values(variants) => {
                for variant in variants {
                    self.line(path, within, &format!("= {}", variant.name));
                }
            }
            Shape::Tagged(tag, variants) => {
                for variant in variants {
                    self.line(&format!("{path}.{tag}"), within, &format!("= {}", variant.name));
                    self.fields(path, variant.fields(), &format!("{within}in {}: ", variant.name));
                }
            }
            Shape::Untagged(variants) => {
                for (position, variant) in variants.iter().enumerate() {
                    let within = format!("{within}in variant {position}: ");
                    match variant.content {
                        Content::Fields(fields) => self.fields(path, fields, &within),
                        Content::Value(inner) => self.value(path, vocabulary.or(inner.vocabulary), &inner.ty, &within),
                    }
                }
            }
        }
        self.open.pop();
    }
}
