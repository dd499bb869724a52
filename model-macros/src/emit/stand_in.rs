//! What takes the place of a model whose shape was refused, so that its uses are not errors too.
//! It always comes with a compile error, so none of it ever runs.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{DeriveInput, parse_quote};

use super::unlinted;

pub fn stand_in(input: &DeriveInput) -> TokenStream {
    let (vis, ident) = (&input.vis, &input.ident);
    let [draft, schema] = ["Draft", "Schema"].map(|suffix| unlinted(&format_ident!("{}{suffix}", ident)));
    let mut generics = input.generics.clone();
    let supertraits = parse_quote!(Self: ::core::fmt::Debug + ::core::clone::Clone + ::core::cmp::PartialEq + 'static);
    generics.make_where_clause().predicates.push(supertraits);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let conversions = quote! {
        type Draft = #draft;
        const TYPE: __m::Type = __m::Type::Json;

        fn from_draft(_: #draft) -> __m::Result<Self, __m::Errors> {
            __m::Err(__m::Errors::new())
        }
        fn to_draft(&self) -> #draft {
            #draft
        }
    };
    let rest = if input.generics.params.is_empty() {
        quote!(__m::model!(#ident, #draft);)
    } else {
        quote! {
            impl #parameters ::model_runtime::Model for #ident #arguments #bounds {}
            impl ::model_runtime::Draft for #draft {}
        }
    };
    quote! {
        #[doc(hidden)]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]
        #vis struct #draft;

        #[doc(hidden)]
        #vis struct #schema;

        const _: () = {
            use ::model_runtime::__private as __m;

            impl #parameters __m::FieldType for #ident #arguments #bounds { #conversions }
            impl __m::FieldType for #draft { #conversions }
            impl __m::Schemas for #schema {
                fn __document(_: __m::Document) -> __m::Value {
                    __m::Value::Null
                }
            }
            #rest
        };
    }
}
