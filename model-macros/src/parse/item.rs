//! The struct or enum under `#[model]`.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Data, DataEnum, DeriveInput, Fields, Ident};

use super::field::{self, Parent};
use super::named::{self, OF_NAMED};
use super::options;
use super::rules::{self, REPEATABLE};
use super::serde::{self, Serde};
use crate::ast::{Body, Content, Display, Field, Model, Tagging, Variant};
use crate::mistakes::Mistakes;

pub const OF_TYPE: [&str; 4] = ["validate", "label", "help", "widget"];

/// `None` if the item has no shape that a model could have.
pub fn model(input: &DeriveInput, mistakes: &mut Mistakes) -> Option<Model> {
    if !input.generics.params.is_empty() {
        mistakes.at(
            &input.generics,
            "a model has one description, so it cannot be generic or borrow; write it for concrete, owned types",
        );
        return None;
    }
    let input = &mistakes.keep(syn::parse2::<DeriveInput>(without_self(input.to_token_stream(), &input.ident)))?;
    for attr in input.attrs.iter().filter(|attr| attr.path().is_ident("field")) {
        mistakes.at(attr, "`#[field]` goes on a field; the type's own options go in `#[model(…)]`");
    }
    let mut options = options::in_attrs(&input.attrs, "__model", mistakes);
    let role = options.extract_if(.., |option| option.name == "__role").last();
    let is_for_docs = options.extract_if(.., |option| option.name == "__doc").count() > 0;
    let mut options = options::sift(options, &[OF_NAMED, OF_TYPE].concat(), REPEATABLE, mistakes);
    let naming: Vec<_> = options.extract_if(.., |option| OF_NAMED.iter().any(|name| option.name == name)).collect();
    let (mut display, mut rules) = (Display::from_docs(&input.attrs), Vec::new());
    for option in &options {
        if !display.take(option, mistakes) {
            rules.extend(rules::rules(option, mistakes));
        }
    }
    let is_shared = |attr: &&syn::Attribute| ["allow", "non_exhaustive"].iter().any(|name| attr.path().is_ident(name));
    Some(Model {
        vis: input.vis.clone(),
        ident: input.ident.clone(),
        shared_attrs: input.attrs.iter().filter(is_shared).cloned().collect(),
        display,
        rules,
        role: role.and_then(|role| role.path().ok()?.path.get_ident().cloned()),
        is_for_docs,
        named: named::named(&naming, mistakes),
        body: body(input, mistakes)?,
    })
}

/// `Self` would mean the draft in the draft's fields, and nothing in a `static`.
pub fn without_self(tokens: TokenStream, ident: &Ident) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(word) if word == "Self" => {
            let mut own = ident.clone();
            own.set_span(word.span());
            own.into()
        }
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), without_self(group.stream(), ident));
            replaced.set_span(group.span());
            replaced.into()
        }
        other => other,
    };
    tokens.into_iter().map(replace).collect()
}

fn body(input: &DeriveInput, mistakes: &mut Mistakes) -> Option<Body> {
    let ident = &input.ident;
    let fields = match &input.data {
        Data::Enum(data) => return enumeration(input, data, mistakes),
        Data::Struct(data) => &data.fields,
        Data::Union(_) => return None,
    };
    if let Fields::Unnamed(_) = fields {
        Serde::parse(&input.attrs, serde::ON_NEWTYPE, mistakes);
        return sole_field(fields, ident, mistakes).map(Body::Newtype);
    }
    let serde = Serde::parse(&input.attrs, serde::ON_STRUCT, mistakes);
    let default = serde.default.map(|make| quote!(::core::convert::identity::<#ident>(#make)));
    Some(Body::Struct(named_fields(
        fields,
        Parent { ident, case: serde.rename_all, default: default.as_ref() },
        mistakes,
    )))
}

fn named_fields(fields: &Fields, parent: Parent, mistakes: &mut Mistakes) -> Vec<Field> {
    fields.iter().filter_map(|field| Some(field::named(field, field.ident.as_ref()?, parent, mistakes))).collect()
}

fn sole_field(fields: &Fields, owner: &Ident, mistakes: &mut Mistakes) -> Option<Box<Field>> {
    if let [field] = fields.iter().collect::<Vec<_>>()[..] {
        Some(Box::new(field::unnamed(field, owner, mistakes)))
    } else {
        mistakes
            .at(fields, "a tuple has no names for errors and forms to use; give the fields names, or keep exactly one");
        None
    }
}

fn enumeration(input: &DeriveInput, data: &DataEnum, mistakes: &mut Mistakes) -> Option<Body> {
    let serde = Serde::parse(&input.attrs, serde::ON_ENUM, mistakes);
    let variants: Vec<_> = data.variants.iter().map(|it| variant(it, &serde, mistakes)).collect();
    let tagging = match (serde.tag, serde.untagged) {
        _ if serde.adjacent => return None,
        (Some(tag), untagged) => {
            untagged.inspect(|untagged| mistakes.at(untagged, "write `tag` or `untagged`, not both"));
            Tagging::Tag(tag)
        }
        (None, Some(_)) => Tagging::Untagged,
        (None, None) if data.variants.iter().all(|variant| matches!(variant.fields, Fields::Unit)) => Tagging::Values,
        (None, None) => {
            mistakes.at(&input.ident, "an enum with data needs `#[serde(tag = \"type\")]` or `#[serde(untagged)]`");
            return None;
        }
    };
    if variants.is_empty() {
        mistakes.at(&input.ident, "an enum with no variants has no values; add one");
        return None;
    }
    Some(Body::Enum(tagging, variants.into_iter().collect::<Option<_>>()?))
}

fn variant(variant: &syn::Variant, of_enum: &Serde, mistakes: &mut Mistakes) -> Option<Variant> {
    let serde = Serde::parse(&variant.attrs, serde::ON_VARIANT, mistakes);
    let mut display = Display::from_docs(&variant.attrs);
    for option in options::sift(options::in_attrs(&variant.attrs, "field", mistakes), &["label", "help"], &[], mistakes)
    {
        display.take(&option, mistakes);
    }
    let parent = Parent { ident: &variant.ident, case: serde.rename_all.or(of_enum.rename_all_fields), default: None };
    let content = match &variant.fields {
        Fields::Unit => Content::Unit,
        Fields::Named(_) => Content::Fields(named_fields(&variant.fields, parent, mistakes)),
        Fields::Unnamed(_) => Content::Value(sole_field(&variant.fields, &variant.ident, mistakes)?),
    };
    let names = serde.names(&variant.ident, |name| Some(of_enum.rename_all?.variant(name)));
    Some(Variant { ident: variant.ident.clone(), names, display, content })
}
