//! YAML: one record, a list of them, or a document for each.
//!
//! A scalar takes the type of its field, so `1.10` stays a version and `no` stays a language.

mod tree;

use std::io;

use serde_json::{Map, Value};

use self::tree::{Anchors, Kind, Node};
use super::lines::{Line, Lines, place, undecodable};
use super::{Conventions, cells, items};
use crate::describe::{Field, Format as Text, Type};
use crate::errors::{Errors, FieldError};
use crate::formats::{Format, Input, Item, Items};
use crate::limits;
use crate::validate::json::too_large;

pub(super) const YAML: Format =
    Format::new("YAML", "application/yaml", "yaml").also(&["application/x-yaml", "text/yaml", "yml"]);

#[expect(clippy::unnecessary_wraps, reason = "one of the built-in readers")]
pub(super) fn read(mut input: Input) -> io::Result<Items> {
    let (fields, conventions) = (std::mem::take(&mut input.fields), input.conventions);
    let (mut pieces, mut anchors) = (Pieces { lines: Lines::new(input), held: None }, Anchors::default());
    Ok(items(move || {
        let Some(Line { number, bytes }) = pieces.read()? else { return Ok(None) };
        let text = if bytes.len() > limits::RECORD_BYTES {
            Err(too_large())
        } else {
            str::from_utf8(&bytes).map_err(|error| undecodable(&place(&bytes[..error.valid_up_to()], number)))
        };
        let root = match text.and_then(|text| tree::parse(text, number, &mut anchors)) {
            Ok(Some(root)) => root,
            Ok(None) => return Ok(Some(Vec::new())),
            Err(error) => return Ok(Some(vec![Item::new(number, Err(error.into()))])),
        };
        let fields: Vec<_> = fields.iter().collect();
        let item = |node: &Node| Item::new(node.line, value(node, &Type::Json, &fields, conventions));
        Ok(Some(match &root.get("hits").and_then(|hits| hits.get("hits")).unwrap_or(&root).kind {
            Kind::List(records) => records.iter().map(|record| item(record)).collect(),
            _ if root.is_null() => Vec::new(),
            _ => vec![item(&root)],
        }))
    }))
}

/// Cuts a file into documents, and a document that is a list into its items. Each is parsed alone,
/// so that memory stays bounded and a mistake spoils one record.
struct Pieces<'a> {
    lines: Lines<Input<'a>>,
    held: Option<Line>,
}

impl Pieces<'_> {
    fn read(&mut self) -> io::Result<Option<Line>> {
        let mut piece: Option<(Line, Option<usize>)> = None;
        while let Some(mut line) = self.held.take().map_or_else(|| self.lines.read(), |line| Ok(Some(line)))? {
            let is_marker = [b"---", b"..."].iter().any(|marker| starts_with_word(&line.bytes, *marker));
            let content = line.bytes.trim_ascii_start();
            let dash = starts_with_word(content, b"-").then(|| line.bytes.len() - content.len());
            match &mut piece {
                Some((_, own_dash)) if is_marker || (dash.is_some() && dash == *own_dash) => {
                    self.held = Some(line);
                    break;
                }
                Some((piece, _)) if piece.bytes.len() > limits::RECORD_BYTES => {}
                Some((piece, _)) => piece.bytes.extend(line.bytes.iter().chain(b"\n")),
                None if matches!(
                    line.bytes[if is_marker { 3 } else { 0 }..].trim_ascii(),
                    [] | [b'#' | b'%' | 0x1A, ..]
                ) => {}
                None => {
                    line.bytes.push(b'\n');
                    piece = Some((line, dash));
                }
            }
        }
        Ok(piece.map(|(piece, _)| piece))
    }
}

fn starts_with_word(line: &[u8], word: &[u8]) -> bool {
    line.strip_prefix(word).is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace))
}

/// `fields` are those that it may have if it is a mapping.
fn value(node: &Node, ty: &Type, fields: &[&Field], conventions: Conventions) -> Result<Value, Errors> {
    let inner = |node: &Node, ty: Type| value(node, &ty, &cells::fields_of(&ty), conventions);
    let of_items = match ty.wire() {
        Type::List(item) | Type::Map(item) => **item,
        Type::Translations => Type::Text(Text::Plain),
        _ => Type::Json,
    };
    match &node.kind {
        Kind::Scalar { .. } if node.is_null() => Ok(Value::Null),
        Kind::Scalar { text, is_plain } => {
            let untyped = || Ok(if *is_plain { plain_scalar(text) } else { text.as_str().into() });
            Ok(cells::scalar(ty, text, conventions).unwrap_or_else(untyped)?)
        }
        Kind::List(items) => items
            .iter()
            .enumerate()
            .map(|(index, item)| inner(item, of_items).map_err(|errors| errors.at(index)))
            .collect(),
        Kind::Mapping(entries) => {
            let mut object = Map::new();
            for (key, node) in entries.iter().filter(|(key, _)| key != "<<") {
                let ty = fields.iter().find(|field| field.answers_to(key)).map_or(of_items, |field| field.ty);
                if object.insert(key.clone(), inner(node, ty).map_err(|errors| errors.at(key))?).is_some() {
                    let message = format!("Not valid YAML: duplicate key at line {}.", node.line);
                    return Err(FieldError::new("duplicate_key", message).at(key).into());
                }
            }
            for merged in node.merged() {
                let Value::Object(defaults) = value(merged, ty, fields, conventions)? else {
                    return Err(FieldError::new("yaml", "Not valid YAML: `<<` takes mappings.").into());
                };
                for (key, default) in defaults {
                    object.entry(key).or_insert(default);
                }
            }
            Ok(object.into())
        }
    }
}

/// A scalar of no known type is a number or a boolean only if JSON writes it so.
fn plain_scalar(text: &str) -> Value {
    match text {
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => text.parse().map_or_else(|_| text.into(), Value::Number),
    }
}
