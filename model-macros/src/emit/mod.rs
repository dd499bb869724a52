//! From the AST to tokens. Nothing here can fail, and no behaviour is written here: the generated
//! code names each field, and the runtime does the rest.

mod custom_field;
mod description;
mod draft;
mod field_type;
mod fields;
mod fit;
mod named;
mod preset;
mod read;
mod stand_in;
mod unwrapping;
mod write;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Ident;
use syn::ext::IdentExt;

use crate::ast::{Field, Model};

pub use custom_field::custom_field;
pub use preset::preset;
pub use stand_in::stand_in;

pub fn model(model: &Model) -> TokenStream {
    let (vis, ident, schema) = (&model.vis, &model.ident, sibling(model, "Schema"));
    let schema_doc = format!(" The JSON Schemas, mappings and UI description of [`{}`].", ident.unraw());
    let draft = draft::declaration(model);
    let checked_types = model.body.all_fields().into_iter().map(|(field, beside_tag)| checked_type(field, beside_tag));
    let description = description::description(model);
    let impls = [Side::Record, Side::Draft].map(|side| field_type::impls(model, side));
    let fields = fields::fields(model);
    let unwrapping = unwrapping::unwrapping(model);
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

        #[allow(deprecated)]
        const _: () = {
            use ::model_runtime::__private as __m;

            #(#checked_types)*
            #description
            #(#impls)*
            #fields
            #unwrapping

            impl __m::Schemas for #schema {
                fn __document(document: __m::Document) -> __m::Value {
                    #document
                }
            }

            #named_impls
        };
    }
}

/// `XDraft`, `XSchema` or `XRecord`.
fn sibling(model: &Model, suffix: &str) -> Ident {
    unlinted(&format_ident!("{}{suffix}", model.ident))
}

/// A name of the user's, for generated code. The macro's span keeps the user's lints off it.
fn unlinted(ident: &Ident) -> Ident {
    let mut ident = ident.clone();
    ident.set_span(ident.span().resolved_at(Span::call_site()));
    ident
}

/// The one place that asks whether a type can be that of a field. Every use of the type depends on
/// this constant, so where it fails the compiler reports it once and says nothing of the uses.
fn type_check(field: &Field, beside_tag: bool) -> TokenStream {
    let (ty, required) = (&field.ty, if beside_tag { quote!(__private::Struct) } else { quote!(FieldType) });
    quote!({ <#ty as ::model_runtime::#required>::__CHECK })
}

/// Names a field's type and its default, so that a mistake in either is reported once.
fn checked_type(field: &Field, beside_tag: bool) -> TokenStream {
    let (name, ty, check) = (&field.checked, &field.ty, type_check(field, beside_tag));
    let default = default_fn(field).zip(field.default.as_ref()).map(|(function, value)| {
        let whole = if field.optional { quote!(::core::option::Option<#name>) } else { quote!(#name) };
        quote!(fn #function() -> #whole { #value })
    });
    quote!(type #name = __m::Checked<#ty, #check>; #default)
}

fn default_fn(field: &Field) -> Option<Ident> {
    field.default.as_ref().map(|_| format_ident!("{}_default", field.checked))
}

fn as_field_type(field: &Field) -> TokenStream {
    let ty = &field.checked;
    quote!(<#ty as __m::FieldType>)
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
    /// The type of a field's value, for a turbofish.
    fn ty(self, field: &Field) -> TokenStream {
        match self {
            Self::Record => field.checked.to_token_stream(),
            Self::Draft => quote!(_),
        }
    }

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
