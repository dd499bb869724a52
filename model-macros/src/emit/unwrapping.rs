//! Lets the compiler follow the types that a newtype or an untagged enum hands its whole value to.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::{as_field_type, sibling};
use crate::ast::{Body, Content, Field, Model, Tagging};

pub fn unwrapping(model: &Model) -> Option<TokenStream> {
    let (inner, is_checked): (Vec<&Field>, _) = match &model.body {
        // A circle of newtypes alone is one of constants, which the compiler refuses by itself.
        Body::Newtype(field) => (vec![field], false),
        Body::Enum(Tagging::Untagged, variants) => {
            let values = variants.iter().filter_map(|variant| match &variant.content {
                Content::Value(field) => Some(&**field),
                _ => None,
            });
            (values.collect(), true)
        }
        _ => return None,
    };
    let (draft, types) = (sibling(model, "Draft"), inner.iter().map(|field| as_field_type(field)));
    let checks = inner.iter().filter(|_| is_checked).map(|field| {
        let ty = as_field_type(field);
        quote_spanned!(field.ty.span()=> const _: () = __m::ensure(__m::loop_misfit(__m::Inside::<#ty::Draft>::ENDS));)
    });
    (!inner.is_empty()).then(|| {
        quote! {
            #[allow(unused_imports)]
            use ::model_runtime::__private::Consumes as _;

            impl<__S: __m::Steps> __m::Unwraps<__S> for #draft {
                const ENDS: bool = #(__m::Inside::<#types::Draft, __S>::ENDS)&&*;
            }
            #(#checks)*
        }
    })
}
