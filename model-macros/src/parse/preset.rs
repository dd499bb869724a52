//! `#[preset(…)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::Parse;
use syn::{Ident, LitStr, Path};

use super::case::Case;
use super::item::{OF_TYPE, without_self};
use super::named::{parts, spelled};
use super::options::{self, Opt};
use crate::ast::Preset;
use crate::mistakes::Mistakes;

const OF_PRESET: [&str; 7] = ["provides", "modifies", "depends_on", "only_if", "apply", "settings", "key"];

pub fn preset(tokens: TokenStream, ident: &Ident, has_fields: bool, mistakes: &mut Mistakes) -> Preset {
    let own_key = LitStr::new(&Case::SNAKE.variant(&ident.unraw().to_string()), ident.span());
    let mut preset = Preset {
        ident: ident.clone(),
        provides: Vec::new(),
        modifies: Vec::new(),
        depends_on: Vec::new(),
        only_if: Vec::new(),
        apply: None,
        settings: None,
        key: has_fields.then_some(own_key),
        model_options: TokenStream::new(),
    };
    let options = options::list(without_self(tokens, ident), mistakes, Opt::parse);
    for option in options::sift(options, &[&OF_PRESET[..], &OF_TYPE].concat(), &["validate"], mistakes) {
        match option.name.to_string().as_str() {
            "provides" => preset.provides = parts(&option, mistakes),
            "modifies" => preset.modifies = parts(&option, mistakes),
            "depends_on" => preset.depends_on = parts(&option, mistakes),
            "only_if" => preset.only_if = parts(&option, mistakes),
            "apply" => preset.apply = mistakes.keep(option.path()),
            "settings" => preset.settings = mistakes.keep(option.path()),
            name if !has_fields => {
                mistakes.at(&option.name, format!("`{name}` is about a preset's fields, and this one has none"));
            }
            "key" => preset.key = mistakes.keep(option.text().and_then(key)).or(preset.key),
            _ => preset.model_options.extend(quote!(#option,)),
        }
    }
    // Every preset provides itself, and a provider may always change its own part.
    preset.provides.retain(|part| !part.is_ident(ident));
    let provided: Vec<_> = preset.provides.iter().map(spelled).collect();
    preset.modifies.retain(|part| !provided.contains(&spelled(part)));
    for part in preset.depends_on.iter().filter(|part| preset.changes(part)) {
        let message = format!(
            "preset `{ident}` both changes `{}` and depends on it, but a dependant gets the part finished; \
             drop one, or read the part with `late`",
            spelled(part)
        );
        mistakes.at(part, message);
    }
    preset
}

impl Preset {
    /// Whether it provides or modifies a part that is spelled like this one.
    pub fn changes(&self, part: &Path) -> bool {
        part.is_ident(&self.ident) || self.provides.iter().chain(&self.modifies).any(|it| spelled(it) == spelled(part))
    }
}

/// The key goes into dotted paths and into queries as it is.
fn key(key: LitStr) -> syn::Result<LitStr> {
    let text = key.value();
    if text.starts_with(char::is_alphabetic) && text.chars().all(|it| it.is_alphanumeric() || "-_".contains(it)) {
        return Ok(key);
    }
    Err(syn::Error::new_spanned(key, "a preset's key is letters, digits, `-` and `_`, starting with a letter"))
}
