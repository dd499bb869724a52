//! The `#[serde(…)]` options that a model honours, and what to write for those it does not.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::ext::IdentExt;
use syn::{Attribute, ExprPath, Ident, LitStr};

use super::case::Case;
use super::options::{self, Opt, Value};
use crate::ast::Names;
use crate::mistakes::Mistakes;

pub const ON_STRUCT: &[&str] = &["rename", "rename_all", "default", "deny_unknown_fields", "crate"];
pub const ON_NEWTYPE: &[&str] = &["rename", "transparent", "crate"];
pub const ON_ENUM: &[&str] =
    &["rename", "rename_all", "rename_all_fields", "tag", "untagged", "deny_unknown_fields", "crate"];
pub const ON_VARIANT: &[&str] = &["rename", "rename_all", "alias"];
pub const ON_FIELD: &[&str] = &["rename", "alias", "default", "skip_serializing_if"];

#[derive(Default)]
pub struct Serde {
    rename: Option<LitStr>,
    aliases: Vec<LitStr>,
    pub rename_all: Option<Case>,
    pub rename_all_fields: Option<Case>,
    /// The call that makes the default.
    pub default: Option<TokenStream>,
    pub tag: Option<LitStr>,
    pub untagged: Option<Ident>,
    /// Whether `content` was given. It has been reported, and the variants are not written for `tag` alone.
    pub adjacent: bool,
}

impl Serde {
    pub fn parse(attrs: &[Attribute], honoured: &[&str], mistakes: &mut Mistakes) -> Self {
        let mut options = options::in_attrs(attrs, "serde", mistakes);
        let adjacent = options.iter().any(|option| option.name == "content");
        options.retain(|option| {
            let name = option.name.to_string();
            let advice = advice(&name).filter(|_| !honoured.contains(&name.as_str()));
            advice
                .inspect(|advice| {
                    mistakes.at(&option.name, format!("a model cannot honour serde's `{name}` here; {advice}"));
                })
                .is_none()
        });
        let mut serde = Self { adjacent, ..Self::default() };
        for option in options::sift(options, honoured, &["alias"], mistakes) {
            match option.name.to_string().as_str() {
                "rename" => serde.rename = mistakes.keep(one_name(&option)),
                "alias" => serde.aliases.extend(mistakes.keep(option.text())),
                "rename_all" => serde.rename_all = case(&option, mistakes),
                "rename_all_fields" => serde.rename_all_fields = case(&option, mistakes),
                "default" => serde.default = mistakes.keep(default(&option)),
                "tag" => serde.tag = mistakes.keep(option.text()),
                "untagged" => serde.untagged = mistakes.keep(option.flag()),
                "skip_serializing_if" => drop(mistakes.keep(skips_only_absent(&option))),
                _ => {}
            }
        }
        serde
    }

    pub fn names(&self, ident: &Ident, rename: impl FnOnce(&str) -> Option<String>) -> Names {
        let own = ident.unraw().to_string();
        let wire = self.rename.clone().unwrap_or_else(|| LitStr::new(&rename(&own).unwrap_or(own), ident.span()));
        let aliases = self.aliases.iter().filter(|alias| alias.value() != wire.value()).cloned().collect();
        Names { wire, aliases }
    }
}

fn one_name(option: &Opt) -> syn::Result<LitStr> {
    if matches!(option.value, Value::List(_)) {
        let message =
            format!("a model reads what it writes; write one `{} = \"…\"`, and `alias` for other names", option.name);
        return Err(syn::Error::new_spanned(option, message));
    }
    option.text()
}

fn case(option: &Opt, mistakes: &mut Mistakes) -> Option<Case> {
    let name = mistakes.keep(one_name(option))?;
    Case::named(&name.value()).or_else(|| {
        mistakes.unknown(&name, "case", &name.value(), &Case::NAMES);
        None
    })
}

fn default(option: &Opt) -> syn::Result<TokenStream> {
    if matches!(option.value, Value::Flag) {
        let span = option.name.span().resolved_at(Span::call_site());
        return Ok(quote_spanned!(span=> ::core::default::Default::default()));
    }
    let text = option.text()?;
    text.parse::<ExprPath>().map(|path| quote_spanned!(text.span()=> #path()))
}

/// `None` and empty lists are never written, so these two ask for what happens anyway.
fn skips_only_absent(option: &Opt) -> syn::Result<()> {
    let test = option.text()?;
    if ["Option::is_none", "Vec::is_empty"].iter().any(|known| test.value().ends_with(known)) {
        return Ok(());
    }
    Err(syn::Error::new_spanned(test, "a model leaves out only `None` and empty lists; make the field an `Option`"))
}

fn advice(option: &str) -> Option<&'static str> {
    Some(match option {
        "flatten" => "make it a field of its own, or a map for keys that are not known",
        "skip" => "a model keeps every field; remove it, or write `#[field(write_only)]` or `#[field(read_only)]`",
        "skip_serializing" => "write `#[field(write_only)]` on a field",
        "skip_deserializing" => "write `#[field(read_only)]` on a field",
        "with" | "serialize_with" | "deserialize_with" | "from" | "try_from" | "into" | "remote" | "getter" => {
            "implement `FieldType` for a type of your own"
        }
        "content" => "write `tag` alone, and give each variant a named field",
        "other" => "the draft keeps an unknown value by itself, as `Unrecognized`",
        "transparent" => "write a newtype: `struct Name(Type);`",
        "tag" | "untagged" => "put it on the enum as a whole",
        "borrow" | "bound" | "expecting" | "variant_identifier" | "field_identifier" => "remove it",
        _ => return None,
    })
}
