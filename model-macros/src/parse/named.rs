//! `#[model(name, version, presets, customize)]`.

use proc_macro2::Span;
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{LitStr, Path, Token, parse_quote, token};

use super::options::{self, Opt, Value};
use crate::ast::{ListedPreset, Named};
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
        customize: find("customize").and_then(|option| mistakes.keep(option.path())),
    })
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
    let mut presets = options::list(tokens, mistakes, listed);
    retain_distinct(&mut presets, |preset| &preset.path, |name| format!("preset `{name}` is listed twice"), mistakes);
    presets
}

/// `Embargo`, or `Embargo(max_days = 365, strict)`.
fn listed(input: ParseStream) -> syn::Result<ListedPreset> {
    let path = Path::parse_mod_style(input)?;
    let mut settings = Vec::new();
    if input.peek(token::Paren) {
        let inner;
        syn::parenthesized!(inner in input);
        for setting in Punctuated::<Opt, Token![,]>::parse_terminated_with(&inner, Opt::parse)? {
            let value =
                if matches!(setting.value, Value::Flag) { parse_quote!(true) } else { setting.expr(" = value")? };
            if settings.iter().any(|(name, _)| *name == setting.name) {
                return Err(syn::Error::new_spanned(&setting.name, format!("`{}` is given twice", setting.name)));
            }
            settings.push((setting.name, value));
        }
    }
    Ok(ListedPreset { path, settings })
}

pub fn spelled(path: &Path) -> String {
    path.to_token_stream().to_string().replace(' ', "")
}

/// Leaves out, and reports, a path that is spelled like an earlier one.
pub fn retain_distinct<T>(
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
