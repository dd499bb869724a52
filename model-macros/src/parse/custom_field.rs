//! `#[custom_field(…)]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parse;
use syn::{Data, DeriveInput, Expr, Fields, LitStr, parse_quote};

use super::display::localized;
use super::field::{OF_KEY, OF_VALUE};
use super::item::without_self;
use super::options::{self, Opt, Value};
use super::rules::{REPEATABLE, RULES};
use crate::ast::CustomField;
use crate::mistakes::Mistakes;

const OWN: [&str; 10] =
    ["name", "namespace", "models", "internal", "read", "write", "order", "placeholder", "icon", "props"];

pub fn custom_field(tokens: TokenStream, input: &DeriveInput, mistakes: &mut Mistakes) -> CustomField {
    let ident = &input.ident;
    let options = options::list(without_self(tokens, ident), mistakes, Opt::parse);
    let mut shared = options::sift(options, &[&OWN[..], &RULES, &OF_VALUE, &OF_KEY].concat(), REPEATABLE, mistakes);
    let own: Vec<_> = shared.extract_if(.., |option| OWN.iter().any(|name| option.name == name)).collect();
    let find = |name: &str| own.iter().find(|option| option.name == name);
    let mut needed = |name: &str, form: &str| {
        find(name).or_else(|| {
            mistakes.at(ident, format!("a custom field needs `{name}{form}`"));
            None
        })
    };
    let (name, namespace) = (needed("name", " = \"prefix:name\""), needed("namespace", " = \"https://…\""));
    let models = needed("models", "(\"…\")").and_then(|option| mistakes.keep(option.contents("(\"records\", …)")));
    let internal = find("internal").and_then(|option| mistakes.keep(option.flag()));
    let mut who = |name: &str| match (find(name), &internal) {
        (Some(option), Some(_)) => {
            mistakes.at(
                &option.name,
                format!("no user reads or writes an `internal` field; remove `{name}`, or `internal`"),
            );
            None
        }
        (None, Some(_)) => Some(parse_quote!(::model_runtime::records::Who::Nobody)),
        (option, None) => mistakes.keep(option?.expr(" = Who::role(\"curator\")")),
    };
    let (read, write) = (who("read"), who("write"));
    CustomField {
        name: name.and_then(|option| mistakes.keep(option.text().and_then(field_name))),
        namespace: namespace.and_then(|option| mistakes.keep(option.text().and_then(uri))),
        models: options::list(models.unwrap_or_default(), mistakes, <LitStr as Parse>::parse),
        read,
        write,
        order: find("order").and_then(|option| mistakes.keep(option.expr(" = 10"))),
        placeholder: find("placeholder").map(|option| localized(option, mistakes)),
        icon: find("icon").and_then(|option| mistakes.keep(option.text())),
        props: find("props").map(|option| props(option, mistakes)).unwrap_or_default(),
        field: field(input, &shared),
    }
}

/// The custom field as the field of a struct, where every `#[field]` option means what it always does.
fn field(input: &DeriveInput, options: &[Opt]) -> TokenStream {
    let docs = input.attrs.iter().filter(|attr| attr.path().is_ident("doc"));
    let inner = match &input.data {
        Data::Struct(data) if matches!(data.fields, Fields::Unnamed(_)) && data.fields.len() == 1 => {
            data.fields.iter().next()
        }
        _ => None,
    };
    let ty = inner
        .map_or_else(|| input.ident.to_token_stream(), |inner| without_self(inner.ty.to_token_stream(), &input.ident));
    let more = inner.into_iter().flat_map(|inner| &inner.attrs).filter(|attr| attr.path().is_ident("field"));
    let is_required = options.iter().any(|option| option.name == "required");
    let ty = if is_required { ty } else { quote!(::core::option::Option<#ty>) };
    quote!(#(#docs)* #(#more)* #[field(#(#options),*)] value: #ty)
}

fn field_name(name: LitStr) -> syn::Result<LitStr> {
    let text = name.value();
    let is_word = |word: &str, is_letter: fn(&u8) -> bool| {
        word.as_bytes().first().is_some_and(is_letter)
            && word.bytes().all(|it| is_letter(&it) || it.is_ascii_digit() || b"_-".contains(&it))
    };
    match text.split_once(':') {
        Some((prefix, local)) if is_word(prefix, u8::is_ascii_lowercase) && is_word(local, u8::is_ascii_alphabetic) => {
            Ok(name)
        }
        _ => Err(syn::Error::new_spanned(
            name,
            "write `prefix:name`, such as \"cern:beam_energy\": each is letters, digits, `_` and `-`, and the prefix is in lower case",
        )),
    }
}

fn uri(namespace: LitStr) -> syn::Result<LitStr> {
    let text = namespace.value();
    let has_rest = ["http://", "https://", "urn:"]
        .iter()
        .any(|scheme| text.strip_prefix(scheme).is_some_and(|rest| !rest.is_empty()));
    if has_rest && !text.contains(char::is_whitespace) {
        return Ok(namespace);
    }
    Err(syn::Error::new_spanned(
        namespace,
        "a namespace is the URI that the prefix stands for, such as \"https://cern.ch/terms\"",
    ))
}

fn props(option: &Opt, mistakes: &mut Mistakes) -> Vec<(String, Expr)> {
    let tokens = mistakes.keep(option.contents("(name = value, …)")).unwrap_or_default();
    let value =
        |prop: &Opt| if matches!(prop.value, Value::Flag) { Ok(parse_quote!(true)) } else { prop.expr(" = value") };
    let props = options::list(tokens, mistakes, Opt::parse);
    props
        .iter()
        .filter_map(|prop| Some((syn::ext::IdentExt::unraw(&prop.name).to_string(), mistakes.keep(value(prop))?)))
        .collect()
}
