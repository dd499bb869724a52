//! CSV that a spreadsheet opens without running anything, and that `import` reads back unchanged.

use std::borrow::Cow;

use serde_json::Value;

use super::{Export, Exported, Format, Frame};
use crate::compose::Blueprint;
use crate::describe::{Exposure, Field, Presence, Role, Type};
use crate::records::Error;
use crate::records::layout::envelope_fields;

pub(super) const CSV: Format = Format::new("CSV", "text/csv", "csv").also(&[
    "application/vnd.inveniordm.v1.full+csv",
    "application/vnd.inveniordm.v1.simple+csv",
    "text/tab-separated-values",
    "tsv",
    "tab",
]);

/// What a spreadsheet may take for the start of a formula, or of one of its errors.
const FORMULA: [char; 9] = ['=', '+', '-', '@', '#', '＝', '＋', '－', '＠'];
/// The most steps in a column's name. What lies deeper is JSON in one cell.
const DEPTH: usize = 4;

pub(super) struct Csv;

impl Export for Csv {
    fn format(&self) -> Format {
        // It reads tabs, but does not write them.
        CSV.also(&CSV.aliases[..2])
    }

    fn record(&self, record: Exported) -> Result<String, Error> {
        Ok(format!("{}{}\r\n", self.frame(record.model).start, self.item(record)?))
    }

    fn item(&self, record: Exported) -> Result<String, Error> {
        let columns = columns(record.model);
        let json = Value::from(record.into_json());
        let cells = columns.iter().map(|(path, field)| cell(field, path.iter().fold(&json, |value, key| &value[key])));
        Ok(row(cells))
    }

    fn frame(&self, model: &Blueprint) -> Frame {
        let names = columns(model).into_iter().map(|(path, _)| guarded(&path.join(".")).into_owned());
        // Without the byte-order mark, Excel reads UTF-8 as the local code page.
        Frame::new(format!("\u{FEFF}{}\r\n", row(names)), "\r\n", "\r\n", "")
    }
}

/// The columns depend on the model alone, so that a list can be written as it is read.
fn columns(model: &Blueprint) -> Vec<(Vec<&'static str>, Field)> {
    fn add(field: &Field, mut path: Vec<&'static str>, columns: &mut Vec<(Vec<&'static str>, Field)>) {
        path.push(field.name);
        let inner = field.ty.fields();
        // Empty cells could not tell an absent struct from an empty one.
        let is_never_empty =
            path.len() == 1 || inner.iter().any(|it| matches!(it.presence, Presence::Always | Presence::ToPublish));
        let is_struct = matches!(field.ty.wire(), Type::Named(Role::Struct | Role::GeoPoint, _));
        if is_struct && is_never_empty && path.len() < DEPTH {
            for field in inner.iter().filter(|field| field.exposure != Exposure::WriteOnly) {
                add(field, path.clone(), columns);
            }
        } else if path != ["access", "status"] {
            columns.push((path, *field));
        }
    }
    let is_imported = |field: &&Field| match field.name {
        "id" | "created" | "updated" => true,
        name => name != "files" && field.exposure == Exposure::ReadWrite,
    };
    let mut columns = Vec::new();
    for field in envelope_fields(&model.sections).unwrap_or_default().iter().filter(is_imported) {
        add(field, Vec::new(), &mut columns);
    }
    columns
}

fn cell(field: &Field, value: &Value) -> String {
    match (field.ty.wire(), value) {
        (_, Value::Null) => String::new(),
        (Type::List(item), Value::Array(items)) => {
            let is_safe = |text: &&str| {
                !text.contains(['|', ';', ',', '\n']) && !text.starts_with(['[', '{', '\'']) && guarded(text) == **text
            };
            let texts: Option<Vec<_>> = items.iter().map(|value| as_text(field, item, value).filter(is_safe)).collect();
            texts.filter(|texts| !texts.is_empty()).map_or_else(|| value.to_string(), |texts| texts.join(" | "))
        }
        (ty, _) => as_text(field, ty, value).map_or_else(|| value.to_string(), |text| guarded(text).into_owned()),
    }
}

/// The text that stands for a value, where JSON is not needed.
fn as_text<'a>(field: &Field, ty: &Type, value: &'a Value) -> Option<&'a str> {
    match ty.wire() {
        Type::Text(_) | Type::Named(Role::Values, _) => value.as_str(),
        // Its vocabulary has the rest.
        Type::Named(Role::Term, _) if field.contains(|it| it.vocabulary.is_some()) => {
            value["id"].as_str().filter(|id| !id.starts_with('{'))
        }
        _ => None,
    }
}

/// Text as a cell. `'` keeps a spreadsheet from running it, and `'"…"` holds as a JSON string what
/// would not survive being trimmed, or a change of line ends.
fn guarded(text: &str) -> Cow<'_, str> {
    let is_fragile = text.is_empty()
        || text.trim() != text
        || text.contains(|it: char| it == '\u{FEFF}' || (it.is_control() && it != '\n' && it != '\t'))
        || unguarded(text) != text;
    if is_fragile {
        format!("'{}", Value::from(text)).into()
    } else if text.starts_with(FORMULA) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// The text of a trimmed cell. `="007"` is how other programs keep a spreadsheet from changing one.
pub(super) fn unguarded(cell: &str) -> Cow<'_, str> {
    let literal = || cell.strip_prefix("=\"")?.strip_suffix('"').filter(|text| !text.contains('"'));
    match cell.strip_prefix('\'') {
        Some(text) if text.starts_with(FORMULA) => text.into(),
        Some(text) if text.starts_with('"') => serde_json::from_str::<String>(text).map_or(cell.into(), Cow::from),
        _ => literal().unwrap_or(cell).into(),
    }
}

fn row(cells: impl Iterator<Item = String>) -> String {
    // A spreadsheet may be set to split at any of these, and what follows could be a formula.
    let quoted = |cell: String| {
        if cell.contains([',', ';', '\t', ' ', '|', '"', '\n']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell
        }
    };
    cells.map(quoted).collect::<Vec<_>>().join(",")
}
