//! One field, and its `#[field(…)]`.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, GenericArgument, Ident, Member, PathArguments, Type};

use super::case::Case;
use super::options::{self, Opt, Value};
use super::rules::{self, REPEATABLE, RULES};
use super::serde::{self, Serde};
use crate::ast::{Display, Field, FieldOptions, Names, Required};
use crate::mistakes::Mistakes;

/// The options of any value, named or not.
pub const OF_VALUE: [&str; 8] = ["label", "help", "hint", "widget", "index", "nested", "vocabulary", "export"];
/// The options of a key.
pub const OF_KEY: [&str; 6] = ["required", "facet", "read_only", "write_only", "retired", "section"];
const INDEXES: [(&str, &str); 4] =
    [("keyword", "Keyword"), ("text", "Text"), ("text_keyword", "TextKeyword"), ("none", "None")];

/// What a field takes over from the struct or the variant around it.
#[derive(Clone, Copy)]
pub struct Parent<'a> {
    pub ident: &'a Ident,
    pub case: Option<Case>,
    /// An expression that makes a default of the whole struct.
    pub default: Option<&'a TokenStream>,
}

pub fn named(field: &syn::Field, ident: &Ident, parent: Parent, mistakes: &mut Mistakes) -> Field {
    let serde = Serde::parse(&field.attrs, serde::ON_FIELD, mistakes);
    let options = options::in_attrs(&field.attrs, "field", mistakes);
    let inner = inside_option(&field.ty);
    Field {
        vis: field.vis.clone(),
        member: Member::Named(ident.clone()),
        ty: inner.unwrap_or(&field.ty).clone(),
        checked: format_ident!("__{}_{}", parent.ident, ident, span = Span::call_site()),
        optional: inner.is_some(),
        names: serde.names(ident, |name| Some(parent.case?.field(name))),
        default: serde.default.or_else(|| parent.default.map(|whole| quote!(#whole.#ident))),
        options: field_options(options, &field.attrs, &OF_KEY, mistakes),
    }
}

/// The one field of a newtype or of a newtype variant. It has no key, so no options about one.
pub fn unnamed(field: &syn::Field, owner: &Ident, mistakes: &mut Mistakes) -> Field {
    for option in options::in_attrs(&field.attrs, "serde", mistakes) {
        mistakes.at(option.name, "an unnamed field takes no serde options; put them on the field that holds this type");
    }
    let mut options = options::in_attrs(&field.attrs, "field", mistakes);
    for option in options.extract_if(.., |option| OF_KEY.iter().any(|name| option.name == name)) {
        mistakes
            .at(&option.name, format!("`{}` is about a key; put it on the field that holds this type", option.name));
    }
    Field {
        vis: field.vis.clone(),
        member: Member::from(0),
        ty: field.ty.clone(),
        checked: format_ident!("__{}_0", owner, span = Span::call_site()),
        optional: false,
        names: Names { wire: syn::LitStr::new(&owner.unraw().to_string(), owner.span()), aliases: Vec::new() },
        default: None,
        options: field_options(options, &field.attrs, &[], mistakes),
    }
}

pub fn field_options(options: Vec<Opt>, attrs: &[Attribute], more: &[&str], mistakes: &mut Mistakes) -> FieldOptions {
    let mut parsed = FieldOptions { display: Display::from_docs(attrs), ..FieldOptions::default() };
    for option in options::sift(options, &[&RULES[..], &OF_VALUE, more].concat(), REPEATABLE, mistakes) {
        match option.name.to_string().as_str() {
            _ if parsed.display.take(&option, mistakes) => {}
            "required" => parsed.required = required(&option, mistakes),
            "index" => parsed.index = index(&option, mistakes).map(|index| (option.name, index)),
            "vocabulary" => parsed.vocabulary = mistakes.keep(option.text()).map(|name| (option.name, name)),
            "export" => parsed.exports = exports(&option, mistakes),
            "nested" => parsed.nested = mistakes.keep(option.flag()),
            "facet" => parsed.facet = mistakes.keep(option.flag()),
            "retired" => parsed.retired = mistakes.keep(option.flag()),
            "section" => parsed.section = super::display::localized(&option, mistakes),
            "read_only" => parsed.read_only = mistakes.keep(option.flag()),
            "write_only" => parsed.write_only = mistakes.keep(option.flag()),
            _ => parsed.rules.extend(rules::rules(&option, mistakes)),
        }
    }
    parsed
}

/// `required`, `required = always`, or `required(always, message = "…")`.
fn required(option: &Opt, mistakes: &mut Mistakes) -> Option<Required> {
    let mut required = Required { name: option.name.clone(), always: false, message: None };
    match &option.value {
        Value::Flag => {}
        Value::Assigned(_) => {
            required.always = option.path().is_ok_and(|word| word.path.is_ident("always"));
            if !required.always {
                mistakes
                    .at(option, "the type says what is required to publish; for drafts too, write `required = always`");
                return None;
            }
        }
        Value::List(_) => {
            for inner in option.inner("(always, message = \"…\")", &["always", "draft_allowed", "message"], mistakes)?
            {
                if inner.name == "message" {
                    required.message = mistakes.keep(inner.text());
                } else {
                    required.always = mistakes.keep(inner.flag()).is_some();
                }
            }
        }
    }
    Some(required)
}

/// `export(dc = "title", …)`. Any crate may add a format, so keys and targets are checked at start-up.
fn exports(option: &Opt, mistakes: &mut Mistakes) -> Vec<(String, syn::LitStr)> {
    let tokens = mistakes.keep(option.contents("(dc = \"title\", datacite = \"titles\")")).unwrap_or_default();
    let pairs = options::list(tokens, mistakes, <Opt as syn::parse::Parse>::parse);
    pairs.iter().filter_map(|pair| Some((pair.name.to_string(), mistakes.keep(pair.text())?))).collect()
}

fn index(option: &Opt, mistakes: &mut Mistakes) -> Option<&'static str> {
    let word = option.path().ok().and_then(|word| word.path.get_ident().cloned());
    let word = mistakes.keep(word.ok_or_else(|| option.expected(" = keyword`, `text`, `text_keyword` or `none")))?;
    let found = INDEXES.iter().find(|(name, _)| word == name);
    if found.is_none() {
        mistakes.unknown(&word, "index", &word.to_string(), &INDEXES.map(|(name, _)| name));
    }
    found.map(|(_, variant)| *variant)
}

fn inside_option(ty: &Type) -> Option<&Type> {
    let path = match ty {
        Type::Group(group) => return inside_option(&group.elem),
        Type::Paren(paren) => return inside_option(&paren.elem),
        Type::Path(path) if path.qself.is_none() => &path.path,
        _ => return None,
    };
    let last = path.segments.last().filter(|segment| segment.ident == "Option")?;
    match &last.arguments {
        PathArguments::AngleBracketed(arguments) => match arguments.args.first()? {
            GenericArgument::Type(inner) => Some(inner),
            _ => None,
        },
        _ => None,
    }
}
