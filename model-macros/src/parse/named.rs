//! `#[model(name, version, presets, customize)]`.

use proc_macro2::{Group, Span, TokenStream};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, LitStr, Path, parse_quote, token};

use super::options::{self, Opt, Value};
use crate::ast::{Customize, ListedPreset, Named};
use crate::mistakes::Mistakes;

pub const OF_NAMED: [&str; 4] = ["name", "version", "presets", "customize"];

pub fn named(options: &[Opt], mistakes: &mut Mistakes) -> Option<Named> {
    let first = options.first()?;
    let find = |name: &str| options.iter().find(|option| option.name == name);
    let placeholder = |text| LitStr::new(text, Span::call_site());
    if find("name").is_none() {
        mistakes
            .at(&first.name, format!("`{}` is for a model that a repository serves; add `name = \"…\"`", first.name));
    }
    let name = find("name").and_then(|option| mistakes.keep(option.text().and_then(model_name)));
    let version = find("version").and_then(|option| mistakes.keep(option.text().and_then(version)));
    Some(Named {
        name: name.unwrap_or_else(|| placeholder("unnamed")),
        version: version.unwrap_or_else(|| placeholder("1.0.0")),
        presets: find("presets").map(|option| presets(option, mistakes)).unwrap_or_default(),
        presets_span: find("presets").unwrap_or(first).name.span(),
        customize: find("customize").and_then(|option| customize(option, mistakes)),
    })
}

/// `customize = path`, or `customize(path, depends_on(A, B))`.
fn customize(option: &Opt, mistakes: &mut Mistakes) -> Option<Customize> {
    let (function, rest) = mistakes.keep(option.headed(" = some::path"))?;
    let depends_on = options::sift(rest, &["depends_on"], &[], mistakes).pop().map(|option| parts(&option, mistakes));
    Some(Customize { function: mistakes.keep(function.path())?, depends_on: depends_on.unwrap_or_default() })
}

pub fn parts(option: &Opt, mistakes: &mut Mistakes) -> Vec<Path> {
    let tokens = mistakes.keep(option.contents("(SomePart, …)")).unwrap_or_default();
    let mut parts = options::list(tokens, mistakes, type_name);
    retain_distinct(&mut parts, |part| part, |name| format!("`{name}` is given twice"), mistakes);
    parts
}

/// The name goes into URLs, file names and index names as it is.
fn model_name(name: LitStr) -> syn::Result<LitStr> {
    let text = name.value();
    let is_plain = |letter: u8| letter.is_ascii_lowercase() || letter.is_ascii_digit() || b"-_".contains(&letter);
    if text.starts_with(|first: char| first.is_ascii_lowercase()) && text.len() <= 64 && text.bytes().all(is_plain) {
        return Ok(name);
    }
    let message = "a model's name is part of its URLs: up to 64 of `a-z`, `0-9`, `-` and `_`, starting with a letter";
    Err(syn::Error::new_spanned(name, message))
}

fn version(version: LitStr) -> syn::Result<LitStr> {
    match semver::Version::parse(&version.value()) {
        Ok(_) => Ok(version),
        Err(_) => {
            Err(syn::Error::new_spanned(version, "not a semantic version; write three numbers, such as \"1.0.0\""))
        }
    }
}

fn presets(option: &Opt, mistakes: &mut Mistakes) -> Vec<ListedPreset> {
    let tokens = mistakes.keep(option.contents("(Records, Drafts, …)")).unwrap_or_default();
    let mut presets: Vec<_> = options::list(tokens, mistakes, listed)
        .into_iter()
        .map(|(path, tokens)| ListedPreset { path, settings: settings(tokens, mistakes) })
        .collect();
    retain_distinct(&mut presets, |preset| &preset.path, |name| format!("preset `{name}` is listed twice"), mistakes);
    presets
}

/// `Embargo`, or `Embargo(max_days = 365, strict)`.
fn listed(input: ParseStream) -> syn::Result<(Path, TokenStream)> {
    let path = type_name(input)?;
    let settings = if input.peek(token::Paren) { input.parse::<Group>()?.stream() } else { TokenStream::new() };
    Ok((path, settings))
}

/// A bad setting is left out alone: without its preset, others would lack a provider.
fn settings(tokens: TokenStream, mistakes: &mut Mistakes) -> Vec<(Ident, Expr)> {
    let given = options::list(tokens, mistakes, Opt::parse);
    let names: Vec<_> = given.iter().map(|setting| setting.name.to_string()).collect();
    let given = options::sift(given, &names.iter().map(String::as_str).collect::<Vec<_>>(), &[], mistakes);
    let with_value = |setting: Opt| {
        let value =
            if matches!(setting.value, Value::Flag) { Ok(parse_quote!(true)) } else { setting.expr(" = value") };
        Some((setting.name, mistakes.keep(value)?))
    };
    given.into_iter().filter_map(with_value).collect()
}

/// The name of a preset or a part.
fn type_name(input: ParseStream) -> syn::Result<Path> {
    if input.peek(LitStr) {
        return Err(input.error("presets and parts are types; write the name without quotes"));
    }
    Path::parse_mod_style(input)
}

pub fn spelled(path: &Path) -> String {
    path.to_token_stream().to_string().replace(' ', "")
}

/// Leaves out, and reports, a path that is spelled like an earlier one.
fn retain_distinct<T>(
    items: &mut Vec<T>,
    path: fn(&T) -> &Path,
    message: impl Fn(&str) -> String,
    mistakes: &mut Mistakes,
) {
    let mut seen = std::collections::HashSet::new();
    items.retain(|item| {
        let name = spelled(path(item));
        let is_new = seen.insert(name.clone());
        if !is_new {
            mistakes.at(path(item), message(&name));
        }
        is_new
    });
}
