//! `FieldType`, and the traits that follow from it, for a type and for its draft.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use super::description::{fields_const, type_of};
use super::{Mode, Side, as_field_type, bindings, local, read, sibling, write};
use crate::ast::{Body, Content, Field, Model, Variant};

pub fn impls(model: &Model, side: Side) -> TokenStream {
    let (record, draft) = (&model.ident, sibling(model, "Draft"));
    let own = if side == Side::Record { record } else { &draft };
    let (read, read_impl) = read::read(model, own, side);
    let (write, write_impl) = write::write(model, own, side);
    let obeys = if let Body::Newtype(field) = &model.body {
        let ty = side.ty(field);
        quote!(<#ty as __m::FieldType>::__obeys(&self.0, __check))
    } else {
        quote!(true)
    };
    let (ty, from_draft, to_draft, is_valid, rest) = match side {
        Side::Record => (
            type_of(model),
            quote!(__m::complete(&__draft)),
            to_draft(model, &draft),
            is_valid(model),
            quote!(__m::model!(#record, #draft);),
        ),
        Side::Draft => (
            quote!(<#record as __m::FieldType>::TYPE),
            quote!(__m::Ok(__draft)),
            quote!(::core::clone::Clone::clone(self)),
            quote!(__m::is_valid_draft(self)),
            quote!(),
        ),
    };
    quote! {
        #[automatically_derived]
        #[diagnostic::do_not_recommend]
        impl __m::FieldType for #own {
            type Draft = #draft;
            const TYPE: __m::Type = #ty;

            fn from_draft(__draft: #draft) -> __m::Result<Self, __m::Errors> {
                #from_draft
            }
            fn to_draft(&self) -> #draft {
                #to_draft
            }
            fn __read<'de, __D: __m::Deserializer<'de>>(__from: __D, __depth: __m::Depth) -> __m::Result<Self, __D::Error> {
                #read
            }
            fn __write<__S: __m::Serializer>(&self, __to: __S) -> __m::Result<__S::Ok, __S::Error> {
                #write
            }
            fn __is_valid(&self) -> bool {
                #is_valid
            }
            fn __obeys(&self, __check: &__m::Check) -> bool {
                #obeys
            }
        }
        #read_impl
        #write_impl
        #rest
    }
}

/// A `match self` with an arm for a struct, or for each variant.
fn for_each_shape(model: &Model, arm: impl Fn(Option<(usize, &Ident)>, &[Field]) -> TokenStream) -> TokenStream {
    let of_variant = |(position, variant): (usize, &Variant)| {
        let ident = &variant.ident;
        let fields = match &variant.content {
            Content::Value(field) => std::slice::from_ref(&**field),
            other => other.fields(),
        };
        let (pattern, body) = (bindings(fields), arm(Some((position, ident)), fields));
        quote!(Self::#ident #pattern => #body,)
    };
    let fields = match &model.body {
        Body::Struct(fields) => fields,
        Body::Newtype(field) => std::slice::from_ref(&**field),
        Body::Enum(_, variants) => {
            let arms = variants.iter().enumerate().map(of_variant);
            return quote!(match self { #(#arms)* });
        }
    };
    let (pattern, body) = (bindings(fields), arm(None, fields));
    quote!(let Self #pattern = self; #body)
}

fn to_draft(model: &Model, draft: &Ident) -> TokenStream {
    for_each_shape(model, |variant, fields| {
        let values = fields.iter().enumerate().map(|(position, field)| {
            let (member, local, field_type) = (&field.member, local(position), as_field_type(field));
            let ty = &field.checked;
            let is_unnamed = matches!(member, syn::Member::Unnamed(_));
            let value = match Side::Record.mode(field) {
                _ if is_unnamed || field.always_required() => quote!(#field_type::to_draft(#local)),
                Mode::Optional => quote!(#local.as_ref().map(#field_type::to_draft)),
                Mode::Required => quote!(__m::Some(#field_type::to_draft(#local))),
                Mode::Implied => quote!(__m::implied_draft::<#ty>(#local)),
            };
            quote!(#member: #value)
        });
        let variant = variant.map(|(_, ident)| quote!(::#ident));
        quote!(#draft #variant { #(#values),* })
    })
}

/// The typed validator.
fn is_valid(model: &Model) -> TokenStream {
    let fields = for_each_shape(model, |variant, fields| {
        let list = fields_const(variant.map(|(position, _)| position));
        let mut checks = fields.iter().enumerate().map(|(position, field)| {
            let (ty, local, position) = (&field.checked, local(position), syn::Index::from(position));
            if field.optional {
                quote!(#list[#position].takes_some::<#ty>(#local.as_ref()))
            } else {
                quote!(#list[#position].takes::<#ty>(#local))
            }
        });
        let first = checks.next().unwrap_or_else(|| quote!(true));
        quote!(#first #(&& #checks)*)
    });
    if model.rules.is_empty() || matches!(model.body, Body::Newtype(_)) {
        return fields;
    }
    quote!(let __fields_hold = { #fields }; __fields_hold && __m::obeys_all(self, __DEFINITION.rules))
}
