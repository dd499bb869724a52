//! Files of type definitions, in either form, as one list.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use model_runtime::{Json, JsonObject, Model, limits, model};
use serde_json::json;

use crate::Failure;

/// One named type.
pub struct Definition {
    pub name: String,
    pub file: String,
    pub options: JsonObject,
    /// The file of an earlier, different definition of the name.
    pub replaces: Option<String>,
}

/// Read as a model, JSON with a key twice is an error, and not a lost definition.
#[model]
struct Document(Json);

pub fn definitions(files: &[PathBuf]) -> Result<Vec<Definition>, Failure> {
    let (mut all, mut errors) = (Vec::<Definition>::new(), Vec::new());
    for path in files {
        let file = path.display().to_string();
        let bytes = bytes(path).map_err(|error| Failure::Usage(format!("cannot read `{file}`: {error}")))?;
        let types = decode(&bytes).and_then(|text| parse(&text, path)).and_then(named_types);
        for (name, options) in types.map_err(|cause| errors.push(format!("{file}: {cause}"))).unwrap_or_default() {
            let new = Definition { name, file: file.clone(), options, replaces: None };
            match all.iter_mut().find(|old| old.name == new.name) {
                Some(old) if old.options == new.options => {}
                Some(old) => *old = Definition { replaces: Some(old.file.clone()), ..new },
                None => all.push(new),
            }
        }
    }
    if errors.is_empty() { Ok(all) } else { Err(Failure::Refused(errors)) }
}

fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(limits::RECORD_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// oarepo-model reads only UTF-8, so another encoding is taken where a byte-order mark names it, and never guessed.
fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > limits::RECORD_BYTES {
        return Err(format!("it is larger than {} MiB", limits::RECORD_BYTES >> 20));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    match text.lines().position(|line| line.contains('\0') || (is_damaged && line.contains('\u{FFFD}'))) {
        Some(line) => Err(format!("line {} is not {} text; save the file as UTF-8", line + 1, encoding.name())),
        None => Ok(text.trim_end_matches('\x1A').to_owned()),
    }
}

fn parse(text: &str, path: &Path) -> Result<Vec<Json>, String> {
    match Document::from_json(text) {
        Ok(document) => Ok(vec![document.0]),
        Err(errors) if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) => Err(errors.to_string()),
        Err(_) => {
            // `no` is Norwegian, or an enum's value, more often than it is `false`.
            let options = serde_saphyr::options! {
                strict_booleans: true,
                leading_zero_numbers_as_strings: true,
                reject_unsupported_tags: true,
                with_snippet: false,
            };
            serde_saphyr::from_multiple_with_options(text, options).map_err(|error| format!("not valid YAML: {error}"))
        }
    }
}

fn named_types(documents: Vec<Json>) -> Result<Vec<(String, JsonObject)>, String> {
    let mut types = Vec::new();
    for document in documents {
        match document {
            Json::Null => {}
            Json::Object(by_name) => types.extend(by_name),
            Json::Array(list) => {
                for (mut item, number) in list.into_iter().zip(1..) {
                    match item.as_object_mut().and_then(|item| item.shift_remove("name")) {
                        Some(Json::String(name)) => types.push((name, item)),
                        _ => return Err(format!("item {number} of the list needs a `name`, as text")),
                    }
                }
            }
            _ => return Err("expected a mapping from names to types, or a list of types with a `name` each".into()),
        }
    }
    if types.is_empty() {
        return Err("it defines no types".into());
    }
    types.into_iter().map(|(name, ty)| entry(&name, ty, "")).collect()
}

/// A type or a property, with the shortcut `name[]` written out at every depth.
fn entry(key: &str, value: Json, parent: &str) -> Result<(String, JsonObject), String> {
    let name = key.strip_suffix("[]").unwrap_or(key);
    let value = if name == key { value } else { json!({ "type": "array", "items": value }) };
    Ok((name.to_owned(), unwound(value, &format!("{parent}{name}"))?))
}

fn unwound(value: Json, place: &str) -> Result<JsonObject, String> {
    let mut options = match value {
        Json::Object(options) => options,
        Json::String(name) => JsonObject::from_iter([("type".to_owned(), name.into())]),
        other => return Err(format!("{place}: expected a definition, such as `type: keyword`, not `{other}`")),
    };
    options.retain(|_, value| !value.is_null());
    for (option, value) in &mut options {
        match (option.as_str(), value) {
            ("properties", Json::Object(properties)) => {
                for (key, property) in std::mem::take(properties) {
                    let (name, property) = entry(&key, property, &format!("{place}."))?;
                    if properties.insert(name.clone(), property.into()).is_some() {
                        return Err(format!("{place}: `{name}` and `{name}[]` are the same property"));
                    }
                }
            }
            ("properties", _) => return Err(format!("{place}: `properties` must map names to definitions")),
            ("items", items) => *items = unwound(items.take(), &format!("{place}[]"))?.into(),
            ("oneof", Json::Array(variants)) => {
                for (variant, index) in variants.iter_mut().zip(0..) {
                    *variant = unwound(variant.take(), &format!("{place}.oneof.{index}"))?.into();
                }
            }
            _ => {}
        }
    }
    Ok(options)
}
