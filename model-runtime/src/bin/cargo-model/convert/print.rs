//! The text of the module.

use std::collections::HashSet;

use heck::{ToKebabCase, ToLowerCamelCase};

use super::names::{Names, raw_if_keyword};
use super::rust::{Content, Field, Head, Item, ONE_PER_LANGUAGE, Shape, Type};
use crate::printable;

const PREAMBLE: &str = "\
// Converted from the type definitions of oarepo-model.
//
// To serve a struct, give it a name and presets: `#[model(name = \"datasets\", presets(Records, Drafts, RdmApi))]`.
// oarepo-model made a facet of nearly every field. Here enums, booleans and terms have one; add `facet` to others.

use model_runtime::prelude::*;";

/// rustfmt puts longer arguments of an attribute on a line each.
const ATTRIBUTE_WIDTH: usize = 70;

/// One of serde's `rename_all` rules, and what it does to a Rust name.
type Case = (&'static str, fn(&str) -> String);

const FIELD_CASES: [Case; 3] =
    [("", str::to_owned), ("camelCase", str::to_lower_camel_case), ("kebab-case", str::to_kebab_case)];
const VARIANT_CASES: [Case; 6] = [
    ("", str::to_owned),
    ("lowercase", str::to_ascii_lowercase),
    ("UPPERCASE", str::to_ascii_uppercase),
    ("snake_case", |name| separated(name, '_')),
    ("kebab-case", |name| separated(name, '-')),
    ("SCREAMING_SNAKE_CASE", |name| separated(name, '_').to_ascii_uppercase()),
];

/// For serde, each capital starts a word.
fn separated(name: &str, separator: char) -> String {
    let letters = name.char_indices().flat_map(|(position, letter)| {
        (position > 0 && letter.is_ascii_uppercase()).then_some(separator).into_iter().chain([letter])
    });
    letters.collect::<String>().to_ascii_lowercase()
}

pub fn module(items: &[Item]) -> String {
    let mut order: Vec<_> = (0..items.len()).collect();
    order.sort_by_key(|&position| items[position].owner);
    let printer = |current| Printer { items, current };
    let mut parts = vec![PREAMBLE.to_owned()];
    parts.extend(order.into_iter().map(|position| printer(position).item().join("\n")));
    if parts.iter().any(|part| part.contains(&format!("validate = {ONE_PER_LANGUAGE}"))) {
        parts.push(printer(0).language_check());
    }
    parts.join("\n\n") + "\n"
}

struct Printer<'a> {
    items: &'a [Item],
    current: usize,
}

impl Printer<'_> {
    fn item(&self) -> Vec<String> {
        let Item { name, head, shape, .. } = &self.items[self.current];
        let mut lines = above(head, "model");
        lines.extend(head.options.is_empty().then(|| "#[model]".to_owned()));
        let (keyword, serde, body) = match shape {
            Shape::Newtype(ty, options) => {
                let (attribute, field) = (attribute("field", options), format!("pub {}", self.ty(ty)));
                let short = [&attribute[..], std::slice::from_ref(&field)].concat().join(" ");
                if attribute.len() <= 1 && name.len() + short.len() <= 86 {
                    lines.push(format!("pub struct {name}({short});"));
                } else {
                    let body = [attribute, vec![format!("{field},")]].concat();
                    lines.extend([vec![format!("pub struct {name}(")], indented(&body), vec![");".into()]].concat());
                }
                return lines;
            }
            Shape::Struct(fields) => {
                let (serde, body) = self.fields(fields, "pub ");
                ("struct", serde, body)
            }
            Shape::Values(values) => {
                lines.push("#[derive(Copy, Eq)]".into());
                let (serde, names) = variant_names(&values.iter().map(String::as_str).collect::<Vec<_>>());
                let variants = names.into_iter().flat_map(|(name, rename)| [rename, vec![format!("{name},")]].concat());
                ("enum", serde, variants.collect())
            }
            Shape::Tagged(tag, variants) => {
                let (serde, names) = variant_names(&variants.iter().map(|it| it.value.as_str()).collect::<Vec<_>>());
                let variants = variants.iter().zip(names).flat_map(|(variant, (name, rename))| {
                    [above(&variant.head, "field"), rename, self.variant(&name, &variant.content)].concat()
                });
                ("enum", [vec![format!("tag = {tag:?}")], serde].concat(), variants.collect())
            }
        };
        [lines, attribute("serde", &serde), braced(&format!("pub {keyword} {name}"), &body, "")].concat()
    }

    fn variant(&self, name: &str, content: &Content) -> Vec<String> {
        match content {
            Content::Struct(item) => vec![format!("{name}({}),", self.items[*item].name)],
            Content::Fields(fields) if fields.is_empty() => vec![format!("{name},")],
            Content::Fields(fields) => {
                let (serde, body) = self.fields(fields, "");
                [attribute("serde", &serde), braced(name, &body, ",")].concat()
            }
        }
    }

    /// The serde options of what holds the fields, and their lines.
    fn fields(&self, fields: &[Field], visibility: &str) -> (Vec<String>, Vec<String>) {
        let keys: Vec<_> = fields.iter().map(|field| field.key.as_str()).collect();
        let names = Names::of_fields(&keys);
        let (serde, renames) = renames(&names, &keys, &FIELD_CASES);
        let lines = fields.iter().zip(names).zip(renames).flat_map(|((field, name), rename)| {
            let mut ty = self.ty(&field.ty);
            if matches!(field.ty, Type::Item(item) if self.leads_back(item)) {
                ty = format!("{}<{ty}>", self.known("Box"));
            }
            if field.is_optional {
                ty = format!("{}<{ty}>", self.known("Option"));
            }
            [above(&field.head, "field"), rename, vec![format!("{visibility}{}: {ty},", raw_if_keyword(&name))]]
                .concat()
        });
        (serde, lines.collect())
    }

    /// Whether `item` holds the current one, which would then have no finite size.
    fn leads_back(&self, item: usize) -> bool {
        let (mut waiting, mut seen) = (vec![item], HashSet::new());
        while let Some(item) = waiting.pop() {
            if item == self.current {
                return true;
            }
            if seen.insert(item) {
                waiting.extend(self.items[item].shape.holds());
            }
        }
        false
    }

    fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Known(name) => self.known(name),
            Type::Item(item) => self.items[*item].name.clone(),
            Type::List(item) => format!("{}<{}>", self.known("Vec"), self.ty(item)),
        }
    }

    /// A type of Rust or of the library, by its path if one of the module's own hides it.
    fn known(&self, name: &str) -> String {
        let module = match name {
            _ if self.items.iter().all(|item| item.name != name) => return name.to_owned(),
            "Box" => "std::boxed",
            "Option" => "std::option",
            "Result" => "std::result",
            "String" => "std::string",
            "Vec" => "std::vec",
            _ => "model_runtime",
        };
        format!("{module}::{name}")
    }

    fn language_check(&self) -> String {
        let (text, result) = (self.known("LangText"), self.known("Result"));
        let variant = |name: &str| {
            if self.items.iter().any(|item| item.name == name) { format!("{result}::{name}") } else { name.to_owned() }
        };
        format!(
            "fn {ONE_PER_LANGUAGE}(texts: &[{text}]) -> {result}<(), {}> {{
    let mut seen = std::collections::HashSet::new();
    for text in texts {{
        if !seen.insert(&text.lang.id) {{
            return {}(format!(\"Duplicated language code {{}}.\", text.lang.id));
        }}
    }}
    {}(())
}}",
            self.known("String"),
            variant("Err"),
            variant("Ok"),
        )
    }
}

/// The serde options of the enum, and each variant's name with its own attribute.
fn variant_names(values: &[&str]) -> (Vec<String>, Vec<(String, Vec<String>)>) {
    let names = Names::of_variants(values.iter().copied());
    let (serde, renames) = renames(&names, values, &VARIANT_CASES);
    (serde, names.into_iter().zip(renames).collect())
}

/// The `rename_all` that fits the most names, and a `rename` for each of the others.
fn renames(names: &[String], wire: &[&str], cases: &[Case]) -> (Vec<String>, Vec<Vec<String>>) {
    let pairs = || names.iter().zip(wire);
    // A name that had to be changed, such as `self_`, is always renamed by itself.
    let fits = |apply: fn(&str) -> String, name: &str, wire: &str| !name.ends_with('_') && apply(name) == wire;
    let misfits = |(_, apply): &Case| pairs().filter(|(name, wire)| !fits(*apply, name, wire)).count();
    let (case, apply) = cases.iter().copied().min_by_key(misfits).unwrap_or(("", str::to_owned));
    let rename = |(name, wire): (&String, &&str)| {
        if fits(apply, name, wire) { Vec::new() } else { vec![format!("#[serde(rename = {wire:?})]")] }
    };
    ((!case.is_empty()).then(|| format!("rename_all = {case:?}")).into_iter().collect(), pairs().map(rename).collect())
}

fn above(head: &Head, name: &str) -> Vec<String> {
    let comments = head.comments.iter().map(|comment| format!("// {}", printable(comment)));
    comments.chain(head.doc.iter().map(|doc| format!("/// {doc}"))).chain(attribute(name, &head.options)).collect()
}

fn attribute(name: &str, options: &[String]) -> Vec<String> {
    let joined = options.join(", ");
    if options.is_empty() {
        Vec::new()
    } else if options.len() == 1 || joined.chars().count() <= ATTRIBUTE_WIDTH {
        vec![format!("#[{name}({joined})]")]
    } else {
        let lines: Vec<_> = options.join(",\n").lines().map(str::to_owned).collect();
        [vec![format!("#[{name}(")], indented(&lines), vec![")]".into()]].concat()
    }
}

fn braced(start: &str, body: &[String], end: &str) -> Vec<String> {
    if body.is_empty() {
        return vec![format!("{start} {{}}{end}")];
    }
    [vec![format!("{start} {{")], indented(body), vec![format!("}}{end}")]].concat()
}

fn indented(lines: &[String]) -> Vec<String> {
    lines.iter().map(|line| format!("    {line}")).collect()
}
