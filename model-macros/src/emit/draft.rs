//! The declaration of `XDraft`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Member;
use syn::ext::IdentExt;

use super::{sibling, type_check, unlinted};
use crate::ast::{Body, Content, Display, Field, Model, Tagging, UNRECOGNIZED, Variant};

pub fn declaration(model: &Model) -> TokenStream {
    let (vis, attrs, draft) = (&model.vis, &model.shared_attrs, sibling(model, "Draft"));
    let doc = format!(" A draft of [`{}`]: it keeps what was typed, finished or not.", model.ident.unraw());
    let item = match &model.body {
        Body::Struct(fields) => {
            let default =
                (!fields.iter().any(Field::always_required)).then(|| quote!(#[derive(::core::default::Default)]));
            let fields = fields.iter().map(|field| named_field(model, field));
            quote!(#default #vis struct #draft { #(#fields),* })
        }
        Body::Newtype(field) => {
            let (field_vis, ty) = (&field.vis, draft_type(model, field, false));
            quote!(#vis struct #draft(#field_vis #ty);)
        }
        Body::Enum(tagging, variants) => {
            let unrecognized = unrecognized(tagging, variants);
            let variants = variants.iter().map(|it| variant(model, it, tagging));
            quote!(#vis enum #draft { #(#variants,)* #unrecognized })
        }
    };
    quote! {
        #[doc = #doc]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]
        #[allow(deprecated)]
        #(#attrs)*
        #item
    }
}

fn draft_type(model: &Model, field: &Field, beside_tag: bool) -> TokenStream {
    let (ty, check) = (&field.ty, type_check(field, beside_tag));
    if model.is_for_docs {
        quote!(::model_runtime::DraftOf<#ty>)
    } else {
        quote!(::model_runtime::__private::CheckedDraft<#ty, #check>)
    }
}

fn doc(display: &Display, name: &syn::LitStr) -> TokenStream {
    let text = display.help.first().map_or_else(|| format!("`{}`", name.value()), |(_, help)| help.clone());
    let text = format!(" {text}");
    quote!(#[doc = #text])
}

fn named_field(model: &Model, field: &Field) -> TokenStream {
    let (vis, ty) = (&field.vis, draft_type(model, field, false));
    let member = if let Member::Named(name) = &field.member { Some(unlinted(name)) } else { None };
    let doc = doc(&field.options.display, &field.names.wire);
    if field.always_required() {
        quote!(#doc #vis #member: #ty)
    } else {
        quote!(#doc #vis #member: ::core::option::Option<#ty>)
    }
}

fn variant(model: &Model, variant: &Variant, tagging: &Tagging) -> TokenStream {
    let (ident, doc) = (unlinted(&variant.ident), doc(&variant.display, &variant.names.wire));
    match &variant.content {
        Content::Unit => quote!(#doc #ident),
        Content::Fields(fields) => {
            let fields = fields.iter().map(|field| named_field(model, field));
            quote!(#doc #ident { #(#fields),* })
        }
        Content::Value(field) => {
            let ty = draft_type(model, field, matches!(tagging, Tagging::Tag(_)));
            quote!(#doc #ident(#ty))
        }
    }
}

/// The name of the extra variant. A user's variant of that name has been reported already.
pub fn unrecognized_ident(variants: &[Variant]) -> syn::Ident {
    let is_taken = variants.iter().any(|variant| variant.ident == UNRECOGNIZED);
    format_ident!("{UNRECOGNIZED}{}", if is_taken { "Too" } else { "" })
}

fn unrecognized(tagging: &Tagging, variants: &[Variant]) -> Option<TokenStream> {
    let ident = unrecognized_ident(variants);
    match tagging {
        Tagging::Values => Some(quote! {
            #[doc = " Text that names no variant."]
            #ident(::std::string::String)
        }),
        Tagging::Tag(_) => Some(quote! {
            #[doc = " An object whose tag is absent, or names no variant."]
            #ident(::model_runtime::JsonObject)
        }),
        Tagging::Untagged => None,
    }
}
