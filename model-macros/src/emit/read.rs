//! Reading a type from serde.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Index, LitStr};

use super::draft::unrecognized_ident;
use super::{Mode, Side, default_fn, local};
use crate::ast::{Body, Content, Field, Model, Names, Tagging, Variant};

/// The body of `__read`, and any impl that it needs.
pub fn read(model: &Model, own: &Ident, side: Side) -> (TokenStream, TokenStream) {
    let body = match &model.body {
        Body::Newtype(field) => {
            let ty = side.ty(field);
            return (quote!(<#ty as __m::FieldType>::__read(__from, __depth).map(Self)), quote!());
        }
        Body::Enum(Tagging::Values, variants) => return (values(variants, side), quote!()),
        Body::Enum(Tagging::Untagged, variants) => return (untagged(variants, side), quote!()),
        Body::Enum(Tagging::Tag(tag), variants) => tagged(tag, variants, side),
        Body::Struct(fields) => object(&quote!(Self), fields, side),
    };
    let read_fields = quote! {
        impl __m::ReadFields for #own {
            fn read_fields<'de, __A: __m::MapAccess<'de>>(mut __fields: __m::Fields<__A>) -> __m::Result<Self, __A::Error> {
                #body
            }
        }
    };
    (quote!(__m::read_object(__from, __depth)), read_fields)
}

/// Every name in one list, and for each owner a pattern of its positions in that list.
fn keys<'a>(names: impl Iterator<Item = &'a Names>) -> (Vec<&'a LitStr>, Vec<TokenStream>) {
    let (mut keys, mut patterns) = (Vec::new(), Vec::new());
    for names in names {
        let first = keys.len();
        keys.extend(names.all());
        let positions = (first..keys.len()).map(Index::from);
        patterns.push(quote!(#(#positions)|*));
    }
    (keys, patterns)
}

/// Reads `__fields` into `constructor { … }`.
fn object(constructor: &TokenStream, fields: &[Field], side: Side) -> TokenStream {
    if fields.is_empty() {
        return quote!(__fields.next_key(|_| __m::None).map(|_| #constructor {}));
    }
    let positions: Vec<_> = (0..fields.len()).map(Index::from).collect();
    let names = fields.iter().map(|field| field.names.all()).map(|names| quote!(#(#names)|*));
    let locals: Vec<_> = (0..fields.len()).map(local).collect();
    let values = fields.iter().zip(&locals).map(|(field, local)| {
        let (member, name) = (&field.member, &field.names.wire);
        match (side.mode(field), default_fn(field).filter(|_| side == Side::Record)) {
            (Mode::Optional, None) => quote!(#member: #local.optional()),
            (Mode::Optional, Some(default)) => quote!(#member: #local.optional().or_else(#default)),
            (_, Some(default)) => quote!(#member: #local.optional().unwrap_or_else(#default)),
            (Mode::Required, None) => quote!(#member: #local.required(#name)?),
            (Mode::Implied, None) => quote!(#member: #local.implied(#name)?),
        }
    });
    let types = fields.iter().map(|field| side.ty(field));
    quote! {
        #(let mut #locals = __m::Slot::<#types>::Unseen;)*
        #[allow(unreachable_patterns)]
        let __position = |__key: &str| match __key { #(#names => __m::Some(#positions),)* _ => __m::None };
        while let __m::Some(__key) = __fields.next_key(__position)? {
            match __key {
                #(#positions => __fields.fill(&mut #locals)?,)*
                _ => {}
            }
        }
        __m::Ok(#constructor { #(#values),* })
    }
}

fn values(variants: &[Variant], side: Side) -> TokenStream {
    let (positions, idents) = ((0..variants.len()).map(Index::from), variants.iter().map(|variant| &variant.ident));
    let unrecognized = unrecognized_ident(variants);
    let kept = (side == Side::Draft).then(|| quote!(__m::Err(__text) => __m::Ok(Self::#unrecognized(__text)),));
    quote! {
        match __m::read_value::<Self, _>(__from)? {
            #(__m::Ok(#positions) => __m::Ok(Self::#idents),)*
            #kept
            _ => __m::Err(__m::no_such_variant()),
        }
    }
}

fn tagged(tag: &LitStr, variants: &[Variant], side: Side) -> TokenStream {
    let (names, patterns) = keys(variants.iter().map(|variant| &variant.names));
    let bodies = variants.iter().map(|variant| {
        let ident = &variant.ident;
        match &variant.content {
            Content::Value(field) => {
                let ty = side.ty(field);
                quote!(<#ty as __m::ReadFields>::read_fields(__fields).map(Self::#ident))
            }
            other => object(&quote!(Self::#ident), other.fields(), side),
        }
    });
    let unrecognized = unrecognized_ident(variants);
    let otherwise = match side {
        Side::Draft => quote!(__fields.rest().map(Self::#unrecognized)),
        Side::Record => quote!(__m::Err(__m::no_such_variant())),
    };
    quote! {
        let (__variant, mut __fields) = __fields.variant(#tag, &[#(#names),*])?;
        match __variant {
            #(__m::Some(#patterns) => { #bodies })*
            _ => #otherwise,
        }
    }
}

fn untagged(variants: &[Variant], side: Side) -> TokenStream {
    let positions = (0..variants.len()).map(Index::from);
    let bodies = variants.iter().map(|variant| {
        let ident = &variant.ident;
        match &variant.content {
            Content::Value(field) => {
                let ty = side.ty(field);
                quote!(__chosen.value::<#ty>().map(Self::#ident))
            }
            other => {
                let object = object(&quote!(Self::#ident), other.fields(), side);
                quote!(let mut __fields = __chosen.fields()?; #object)
            }
        }
    });
    quote! {
        __m::read_untagged(__from, __depth, |__chosen| match __chosen.position {
            #(#positions => { #bodies })*
            _ => __m::Err(__m::no_such_variant()),
        })
    }
}
