//! From the AST to tokens. Nothing here can fail, and no behaviour is written here: the generated
//! code names each field, and the runtime does the rest.

mod custom_field;
mod description;
mod draft;
mod field_type;
mod fit;
mod named;
mod preset;
mod read;
mod write;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Ident, Type};

use crate::ast::{Field, Model};

pub use custom_field::custom_field;
pub use preset::preset;

pub fn model(model: &Model) -> TokenStream {
    let (vis, ident, schema) = (&model.vis, &model.ident, sibling(model, "Schema"));
    let schema_doc = format!(" The JSON Schemas, mappings and UI description of [`{}`].", ident.unraw());
    let draft = draft::declaration(model);
    let description = description::description(model);
    let impls = [Side::Record, Side::Draft].map(|side| field_type::impls(model, side));
    let (record, named_impls, document) = match &model.named {
        Some(named) => (named::record(model), named::impls(model, named), quote!(__m::document::<#ident>(document))),
        None => (quote!(), quote!(), quote!(document.of_type(&<#ident as __m::FieldType>::TYPE))),
    };
    quote! {
        #draft

        #[doc = #schema_doc]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
        #[allow(dead_code)]
        #vis struct #schema;

        #record

        const _: () = {
            use ::model_runtime::__private as __m;

            #description
            #(#impls)*

            impl __m::Schemas for #schema {
                fn __document(document: __m::Document) -> __m::Value {
                    #document
                }
            }

            #named_impls
        };
    }
}

/// `XDraft`, `XSchema` or `XRecord`. The macro's span keeps the user's lints off it.
fn sibling(model: &Model, suffix: &str) -> Ident {
    format_ident!("{}{suffix}", model.ident, span = model.ident.span().resolved_at(Span::call_site()))
}

/// `<T as FieldType>`, spanned so that a type which is none is reported once, on itself.
fn as_field_type(ty: &Type) -> TokenStream {
    quote_spanned!(ty.span()=> <#ty as __m::FieldType>)
}

/// The local that holds the field at this position.
fn local(position: usize) -> Ident {
    format_ident!("__{position}")
}

/// A pattern that binds each field to its [`local`], or an expression that fills it from there.
fn bindings(fields: &[Field]) -> TokenStream {
    let (members, locals) = (fields.iter().map(|field| &field.member), (0..fields.len()).map(local));
    quote!({ #(#members: #locals),* })
}

/// The user's type, or its draft. Both get the same impls.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Record,
    Draft,
}

/// How a field stands in its object.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Optional,
    Required,
    /// Its type decides: an absent list is empty, and anything else is required.
    Implied,
}

impl Side {
    fn mode(self, field: &Field) -> Mode {
        match self {
            Self::Draft if field.always_required() => Mode::Required,
            Self::Draft => Mode::Optional,
            Self::Record if field.optional => Mode::Optional,
            Self::Record if field.must_be_given() || field.default.is_some() => Mode::Required,
            Self::Record => Mode::Implied,
        }
    }
}
