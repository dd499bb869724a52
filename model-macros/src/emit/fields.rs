//! The fields that `field!` can name: one struct, and one constant of their wire names.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Member;

use super::unlinted;
use crate::ast::{Body, Field, Model};

pub fn fields(model: &Model) -> TokenStream {
    let (vis, ident) = (&model.vis, &model.ident);
    let name = unlinted(&format_ident!("__{}Fields", ident));
    let (shape, value) = match &model.body {
        Body::Newtype(field) => {
            let (vis, ty) = (&field.vis, &field.checked);
            (quote!((#vis __m::Key<#ty>);), quote!((__m::Key::new(""))))
        }
        Body::Struct(fields) => named(fields.iter(), |field| &field.vis),
        Body::Enum(_, variants) => named(variants.iter().flat_map(|variant| variant.content.fields()), |_| vis),
    };
    quote! {
        #[allow(dead_code, non_snake_case, non_camel_case_types, missing_debug_implementations)]
        #[doc(hidden)]
        #vis struct #name #shape

        #[diagnostic::do_not_recommend]
        impl __m::HasFields for #ident {
            type Fields = #name;
            const __FIELDS: #name = #name #value;
        }
    }
}

/// Where variants share a name, the first has it.
fn named<'a>(
    fields: impl Iterator<Item = &'a Field>,
    vis: impl Fn(&'a Field) -> &'a syn::Visibility,
) -> (TokenStream, TokenStream) {
    let (mut seen, mut declarations, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for field in fields.filter(|field| is_indexed(field)) {
        if let Member::Named(member) = &field.member
            && !seen.contains(&member)
        {
            seen.push(member);
            let (vis, member, ty, wire) = (vis(field), unlinted(member), &field.checked, &field.names.wire);
            declarations.push(quote!(#vis #member: __m::Key<#ty>));
            values.push(quote!(#member: __m::Key::new(#wire)));
        }
    }
    (quote!({ #(#declarations),* }), quote!({ #(#values),* }))
}

fn is_indexed(field: &Field) -> bool {
    field.options.write_only.is_none() && field.options.index.as_ref().is_none_or(|(_, index)| *index != "None")
}
