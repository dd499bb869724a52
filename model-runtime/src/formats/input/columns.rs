//! Which field each column of a table stands for.

use std::collections::BTreeMap;

use serde_json::{Map, Value};
use unicode_normalization::UnicodeNormalization;

use super::lines::undecodable;
use super::{Conventions, cells};
use crate::describe::{Exposure, Field, Format, Shape, Type};
use crate::errors::Errors;
use crate::limits;

const TEXT: Type = Type::Text(Format::Plain);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Step {
    Key(String),
    Position(usize),
}

/// The steps to a value, the last one first, and its type.
type Path = (Vec<Step>, Type);

/// How the cells of a row make up a value.
enum Plan {
    /// A list may have several columns of one name.
    Cells(Vec<usize>, Type),
    Object(Vec<(String, Plan)>),
    List(BTreeMap<usize, Plan>),
}

pub(super) struct Columns {
    plan: Plan,
    types: Vec<Type>,
    /// The undeclared keys of the metadata that say whether a row is published.
    published_keys: Vec<String>,
}

/// Whether an undeclared column of this name says that a row is published, so that an empty cell says that it is not.
pub(crate) fn is_published_column(name: &str) -> bool {
    let letters = || name.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase());
    ["published", "ispublished"].iter().any(|word| letters().eq(word.chars()))
}

impl Columns {
    /// A column that names no field becomes an undeclared key, to be refused or dropped as any other.
    pub(super) fn new(fields: &[Field], names: &[String]) -> Result<Self, String> {
        if names.len() > limits::COLUMNS {
            return Err(format!("the header has more than {} columns", limits::COLUMNS));
        }
        let is_prefixed = names.iter().any(|name| strip_name(&tidy(name), "metadata").is_some_and(|it| !it.is_empty()));
        let (mut plan, mut types, mut published_keys) = (Plan::Object(Vec::new()), Vec::new(), Vec::new());
        for (column, name) in names.iter().enumerate() {
            let (steps, ty) = resolve(fields, name, is_prefixed).unwrap_or_else(|| {
                let key = if name.is_empty() { format!("(column {})", column + 1) } else { name.clone() };
                let section = fields.iter().find(|field| field.name == "metadata").map(|field| field.name.to_owned());
                let key = key.strip_prefix("metadata.").unwrap_or(&key).to_owned();
                published_keys.extend(is_published_column(&key).then(|| key.clone()));
                ([Some(key), section].into_iter().flatten().map(Step::Key).collect(), TEXT)
            });
            if !plan.add(&steps, column, ty) {
                return Err(format!("column {}, {name:?}, is for a field that an earlier column fills", column + 1));
            }
            types.push(ty);
        }
        Ok(Self { plan, types, published_keys })
    }

    pub(super) fn record(&self, row: &[Vec<u8>], conventions: Conventions) -> Result<Value, Errors> {
        let mut record = self.plan.fill(row, conventions)?.unwrap_or_else(|| Map::new().into());
        self.mark_empty_access(&mut record);
        if let Some(Value::Object(metadata)) = record.get_mut("metadata") {
            for key in &self.published_keys {
                metadata.entry(key).or_insert(Value::Null);
            }
        }
        Ok(record)
    }

    /// An empty cell under a column that says who may see the record is `null`, so that an import can tell it from
    /// a table that says nothing of access.
    fn mark_empty_access(&self, record: &mut Value) {
        let (Some(access), Value::Object(record)) = (self.plan.get("access"), record) else { return };
        if matches!(access, Plan::Cells(..)) {
            record.entry("access").or_insert(Value::Null);
        }
        for part in ["record", "files", "visibility"].into_iter().filter(|part| access.get(part).is_some()) {
            if let Value::Object(parts) = record.entry("access").or_insert_with(|| Map::new().into()) {
                parts.entry(part).or_insert(Value::Null);
            }
        }
    }

    /// What the cells of a row show about how the file writes dates and numbers.
    pub(super) fn signs(&self, row: &[String]) -> Vec<Conventions> {
        let signs = self.types.iter().zip(row).map(|(ty, text)| cells::sign(ty, text));
        signs.filter(|sign| *sign != Conventions::default()).collect()
    }
}

impl Plan {
    fn new(steps: &[Step], column: usize, ty: Type) -> Self {
        steps.iter().fold(Self::Cells(vec![column], ty), |inner, step| match step {
            Step::Key(key) => Self::Object(vec![(key.clone(), inner)]),
            Step::Position(position) => Self::List([(*position, inner)].into()),
        })
    }

    fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(entries) = self else { return None };
        entries.iter().find(|(known, _)| known == key).map(|(_, plan)| plan)
    }

    /// `false` if the place is taken.
    fn add(&mut self, steps: &[Step], column: usize, ty: Type) -> bool {
        match (self, steps) {
            (Self::Cells(columns, ty), []) if matches!(ty.wire(), Type::List(_)) => columns.push(column),
            (Self::Object(entries), [rest @ .., Step::Key(key)]) => match entries.iter_mut().find(|it| it.0 == *key) {
                Some((_, inner)) => return inner.add(rest, column, ty),
                None => entries.push((key.clone(), Self::new(rest, column, ty))),
            },
            (Self::List(items), [rest @ .., Step::Position(position)]) => match items.get_mut(position) {
                Some(inner) => return inner.add(rest, column, ty),
                None => drop(items.insert(*position, Self::new(rest, column, ty))),
            },
            _ => return false,
        }
        true
    }

    /// `None` if all its cells are empty.
    fn fill(&self, row: &[Vec<u8>], conventions: Conventions) -> Result<Option<Value>, Errors> {
        let mut errors = Errors::new();
        let mut keep = |filled: Result<Option<Value>, Errors>| filled.map_err(|more| errors.extend(more)).ok()?;
        let value = match self {
            Self::Cells(columns, ty) => {
                let read = |column: &usize| match row.get(*column).map(|cell| str::from_utf8(cell).map(str::trim)) {
                    None | Some(Ok("")) => Ok(None),
                    Some(Ok(text)) => cells::read(ty, text, conventions).map(Some),
                    Some(Err(_)) => Err(undecodable("").into()),
                };
                columns.iter().filter_map(|column| keep(read(column))).reduce(|mut all, more| {
                    if let (Value::Array(all), Value::Array(more)) = (&mut all, more) {
                        all.extend(more);
                    }
                    all
                })
            }
            Self::Object(entries) => {
                let filled = entries.iter().filter_map(|(key, plan)| {
                    Some((key.clone(), keep(plan.fill(row, conventions).map_err(|errors| errors.at(key)))?))
                });
                Some(filled.collect::<Map<_, _>>()).filter(|object| !object.is_empty()).map(Value::Object)
            }
            Self::List(items) => {
                let filled = items.iter().filter_map(|(position, plan)| {
                    keep(plan.fill(row, conventions).map_err(|errors| errors.at(position)))
                });
                Some(filled.collect::<Vec<_>>()).filter(|list| !list.is_empty()).map(Value::Array)
            }
        };
        errors.into_result().map(|()| value)
    }
}

pub(super) fn is_known(fields: &[Field], name: &str) -> bool {
    resolve(fields, name, false).is_some()
}

/// A few names for a message.
pub(super) fn examples(fields: &[Field]) -> String {
    let own = fields.iter().find(|field| field.name == "metadata").map_or(fields, |section| section.ty.fields());
    own.iter().take(3).map(|field| format!("`{}`", field.name)).collect::<Vec<_>>().join(", ")
}

/// `metadata.` and `custom_fields.` may be left out. Where no column has the first, a name that both
/// the envelope and the metadata have means the metadata's.
fn resolve(fields: &[Field], name: &str, is_prefixed: bool) -> Option<Path> {
    if name.len() > limits::COLUMN_NAME_BYTES {
        return None;
    }
    let name = tidy(name);
    // What only the server writes is ignored on input, and a column of that name must not vanish so.
    let is_read = |field: &&Field| field.exposure != Exposure::ReadOnly || !matches!(field.ty, Type::Json);
    let whole = || among(fields.iter().filter(is_read), &name, 0);
    let inside = |key: &str| {
        let (mut steps, ty) = within(fields.iter().find(|field| field.name == key)?.ty, &name, 0)?;
        let is_field = !steps.is_empty();
        steps.push(Step::Key(key.to_owned()));
        is_field.then_some((steps, ty))
    };
    let first = if is_prefixed { whole() } else { None };
    first.or_else(|| inside("metadata")).or_else(whole).or_else(|| inside("custom_fields"))
}

fn tidy(name: &str) -> String {
    name.trim_start_matches('\'').nfkc().collect()
}

fn among<'a>(fields: impl Iterator<Item = &'a Field>, name: &str, depth: usize) -> Option<Path> {
    let mut matches = Vec::new();
    for field in fields {
        let exact = name.strip_prefix(field.name).filter(|rest| rest.is_empty() || rest.starts_with('.'));
        let by_name = field.names().filter_map(|known| strip_name(name, known)).map(|rest| (1, rest));
        let by_label = field.label.0.iter().filter_map(|(_, label)| strip_name(name, label)).map(|rest| (2, rest));
        let best = exact.map(|rest| (0, rest)).into_iter().chain(by_name).chain(by_label);
        matches.extend(best.min_by_key(|(rank, rest)| (rest.len(), *rank)).map(|(rank, rest)| (rank, rest, field)));
    }
    matches.sort_by_key(|(rank, rest, _)| (*rank, rest.len()));
    matches.into_iter().find_map(|(_, rest, field)| step(Step::Key(field.name.to_owned()), field.ty, rest, depth))
}

fn step(step: Step, ty: Type, rest: &str, depth: usize) -> Option<Path> {
    let (mut steps, ty) = within(ty, rest, depth + 1).filter(|_| depth < limits::NESTING)?;
    steps.push(step);
    Some((steps, ty))
}

/// The place that the rest of a column's name stands for, inside a value of this type.
fn within(ty: Type, name: &str, depth: usize) -> Option<Path> {
    let name = name.trim_start_matches(|it: char| !it.is_alphanumeric());
    if name.is_empty() {
        return Some((Vec::new(), ty));
    }
    let key = |key: &str| Step::Key(key.trim_end_matches([')', ']', ' ']).to_owned());
    match *ty.wire() {
        Type::List(item) => {
            let rest = name.trim_start_matches(|it: char| it.is_ascii_digit());
            step(Step::Position(name[..name.len() - rest.len()].parse().unwrap_or(0)), *item, rest, depth)
        }
        Type::Map(item) if matches!(item.wire(), Type::Named(..) | Type::Translations) => {
            let (first, rest) = name.split_once('.').or_else(|| name.split_once("__")).unwrap_or((name, ""));
            step(key(first), *item, rest, depth)
        }
        Type::Map(item) => Some((vec![key(name)], *item)),
        Type::Json | Type::JsonObject => Some((vec![key(name)], TEXT)),
        Type::Translations => {
            let (language, region) =
                name.split_at(name.find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(name.len()));
            (2..=3).contains(&language.len()).then(|| (vec![key(&(language.to_lowercase() + region))], TEXT))
        }
        Type::Named(_, definition) => match definition().shape {
            Shape::Tagged(tag, _) if strip_name(name, tag).is_some_and(str::is_empty) => Some((vec![key(tag)], TEXT)),
            _ => among(cells::fields_of(&ty).into_iter(), name, depth),
        },
        _ => None,
    }
}

/// What follows `known` at the start of `name`, whatever the case and whatever stands between words.
fn strip_name<'a>(name: &'a str, known: &str) -> Option<&'a str> {
    let mut rest = name;
    for wanted in known.chars().filter(|it| it.is_alphanumeric()) {
        let mut letters = rest.trim_start_matches(|it: char| !it.is_alphanumeric()).chars();
        letters.next().filter(|found| found.to_lowercase().eq(wanted.to_lowercase()))?;
        rest = letters.as_str();
    }
    Some(rest).filter(|rest| rest.len() < name.len() && !rest.starts_with(char::is_alphabetic))
}
