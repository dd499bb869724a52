//! The mistakes that span several options or fields, and need no knowledge of types.
//!
//! Whether a rule fits its field's type is checked by `const fn`s of the runtime.

use std::collections::HashSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Ident, LitStr};

use crate::ast::{Body, Content, Field, Model, Names, Tagging, UNRECOGNIZED, Variant};
use crate::mistakes::Mistakes;

/// Says whether the model can be emitted, as it can with most mistakes.
pub fn model(model: &Model, mistakes: &mut Mistakes) -> bool {
    match &model.body {
        Body::Struct(own) => fields(own, None, mistakes),
        Body::Newtype(_) => {}
        Body::Enum(tagging, all) => variants(tagging, all, mistakes),
    }
    if let Some(named) = &model.named
        && !matches!(model.body, Body::Struct(_))
    {
        mistakes.at(&named.name, "a model with a name is a struct with named fields; make this type a field of one");
    }
    recursion_ends(model, mistakes)
}

/// A newtype has no definition of its own, so its description would never end.
fn recursion_ends(model: &Model, mistakes: &mut Mistakes) -> bool {
    match &model.body {
        Body::Newtype(field) if mentions(field.ty.to_token_stream(), &model.ident) => {
            mistakes.at(&field.ty, "a newtype cannot hold itself; give the field a name");
            false
        }
        _ => true,
    }
}

/// Whether `name` stands by itself in a type, and not at the end of a path.
fn mentions(ty: TokenStream, name: &Ident) -> bool {
    let mut in_path = false;
    ty.into_iter().any(|token| {
        let qualified = std::mem::replace(&mut in_path, matches!(&token, TokenTree::Punct(it) if it.as_char() == ':'));
        match token {
            TokenTree::Ident(word) => !qualified && word == *name,
            TokenTree::Group(group) => mentions(group.stream(), name),
            _ => false,
        }
    })
}

fn fields(fields: &[Field], tag: Option<&LitStr>, mistakes: &mut Mistakes) {
    distinct_names(fields.iter().map(|field| &field.names), "fields", mistakes);
    for field in fields {
        for name in field.names.all().filter(|name| tag.is_some_and(|tag| tag.value() == name.value())) {
            mistakes.at(name, format!("`{}` is the enum's tag; rename this field", name.value()));
        }
        requirement(field, mistakes);
        exposure(field, mistakes);
    }
}

fn distinct_names<'a>(names: impl Iterator<Item = &'a Names>, what: &str, mistakes: &mut Mistakes) {
    let mut seen = HashSet::new();
    for name in names.flat_map(Names::all).filter(|name| !seen.insert(name.value())) {
        mistakes.at(name, format!("two {what} have the wire name `{}`", name.value()));
    }
}

fn requirement(field: &Field, mistakes: &mut Mistakes) {
    let Some(required) = &field.options.required else { return };
    if field.optional {
        mistakes.at(&required.name, "an `Option` is never required; remove the `Option`, or `required`");
    } else if field.default.is_some() {
        mistakes
            .at(&required.name, "a field with a default is never missing; remove `#[serde(default)]`, or `required`");
    }
}

fn exposure(field: &Field, mistakes: &mut Mistakes) {
    let Some(write_only) = &field.options.write_only else { return };
    if field.options.retired.is_some() {
        mistakes.at(write_only, "a `retired` field stays readable; remove one of the two");
    }
    if field.options.read_only.is_some() {
        mistakes.at(write_only, "write `read_only` or `write_only`, not both");
    }
    if let Some(facet) = &field.options.facet {
        mistakes.at(facet, "a facet would show the values of this `write_only` field; remove one of the two");
    }
}

fn variants(tagging: &Tagging, variants: &[Variant], mistakes: &mut Mistakes) {
    distinct_names(variants.iter().map(|variant| &variant.names), "variants", mistakes);
    for variant in variants {
        let tag = if let Tagging::Tag(tag) = tagging { Some(tag) } else { None };
        fields(variant.content.fields(), tag, mistakes);
        match (tagging, &variant.content) {
            (Tagging::Untagged, Content::Unit) => {
                mistakes.at(
                    &variant.ident,
                    "an untagged unit variant would be `null`, which reads as absent; make the field an `Option`",
                );
            }
            (Tagging::Tag(_), Content::Value(field)) => {
                for rule in &field.options.rules {
                    mistakes.at(
                        &rule.name,
                        "this variant stands for the struct that it holds; put the rule on that struct",
                    );
                }
            }
            _ => {}
        }
        if variant.ident == UNRECOGNIZED && !matches!(tagging, Tagging::Untagged) {
            let message = format!(
                "the draft needs the name `{UNRECOGNIZED}`; rename this variant, and keep its wire name with `#[serde(rename)]`"
            );
            mistakes.at(&variant.ident, message);
        }
    }
}
