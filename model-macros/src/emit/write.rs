//! Writing a type to serde.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use super::draft::unrecognized_ident;
use super::{Mode, Side, bindings, local};
use crate::ast::{Body, Content, Field, Model, Tagging, Variant};

/// The body of `__write`, and any impl that it needs.
pub fn write(model: &Model, own: &Ident, side: Side) -> (TokenStream, TokenStream) {
    match &model.body {
        Body::Newtype(field) => {
            let ty = side.ty(field);
            (quote!(<#ty as __m::FieldType>::__write(&self.0, __to)), quote!())
        }
        Body::Enum(tagging, variants) => (enumeration(tagging, variants, side), quote!()),
        Body::Struct(fields) => {
            let keys = fields.iter().flat_map(|field| field.names.all());
            let (pattern, entries) = (bindings(fields), entries(fields, side));
            let write_fields = quote! {
                #[diagnostic::do_not_recommend]
                impl __m::Struct for #own {
                    const KEYS: &'static [&'static str] = &[#(#keys),*];

                    fn write_fields<__M: __m::SerializeMap>(&self, __entries: &mut __m::Entries<__M>) -> __m::Result<(), __M::Error> {
                        let Self #pattern = self;
                        #entries
                    }
                }
            };
            (quote!(__m::write_object(__to, |__entries| __m::Struct::write_fields(self, __entries))), write_fields)
        }
    }
}

fn entries(fields: &[Field], side: Side) -> TokenStream {
    let entries = fields.iter().enumerate().map(|(position, field)| {
        let (name, ty, local) = (&field.names.wire, side.ty(field), local(position));
        match side.mode(field) {
            Mode::Optional => quote!(__entries.optional::<#ty>(#name, #local.as_ref())?;),
            Mode::Required => quote!(__entries.required::<#ty>(#name, #local)?;),
            Mode::Implied => quote!(__entries.implied::<#ty>(#name, #local)?;),
        }
    });
    quote!(#(#entries)* __m::Ok(()))
}

fn enumeration(tagging: &Tagging, variants: &[Variant], side: Side) -> TokenStream {
    let arms = variants.iter().map(|variant| {
        let (ident, name) = (&variant.ident, &variant.names.wire);
        let tag = if let Tagging::Tag(tag) = tagging { Some(quote!(__entries.tag(#tag, #name)?;)) } else { None };
        match (tagging, &variant.content) {
            (Tagging::Values, _) => quote!(Self::#ident => __to.serialize_str(#name),),
            (Tagging::Untagged, Content::Value(field)) => {
                let ty = side.ty(field);
                quote!(Self::#ident(__0) => <#ty as __m::FieldType>::__write(__0, __to),)
            }
            (_, Content::Value(field)) => {
                let ty = side.ty(field);
                quote!(Self::#ident(__0) => __m::write_object(__to, |__entries| { #tag <#ty as __m::Struct>::write_fields(__0, __entries) }),)
            }
            (_, other) => {
                let (pattern, entries) = (bindings(other.fields()), entries(other.fields(), side));
                quote!(Self::#ident #pattern => __m::write_object(__to, |__entries| { #tag #entries }),)
            }
        }
    });
    let unrecognized = unrecognized_ident(variants);
    let kept = match (side, tagging) {
        (Side::Record, _) | (_, Tagging::Untagged) => None,
        (_, Tagging::Values) => Some(quote!(Self::#unrecognized(__0) => __to.serialize_str(__0),)),
        (_, Tagging::Tag(_)) => {
            Some(quote!(Self::#unrecognized(__0) => __m::write_object(__to, |__entries| __entries.rest(__0)),))
        }
    };
    quote!(match self { #(#arms)* #kept })
}
