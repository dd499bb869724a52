//! What a model with a `name` gets besides: `XRecord`, its presets, and its registration.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::description::option;
use super::preset::call;
use super::sibling;
use crate::ast::{ListedPreset, Model, Named};

pub fn record(model: &Model) -> TokenStream {
    let (vis, ident, record) = (&model.vis, &model.ident, sibling(model, "Record"));
    let doc = format!(
        " A published [`{}`]. It dereferences to its envelope: id, revision, dates and what presets add.",
        ident.unraw()
    );
    quote! {
        #[doc = #doc]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]
        #[allow(dead_code)]
        #vis struct #record {
            #[doc = " The record's metadata."]
            pub metadata: #ident,
            envelope: ::model_runtime::Envelope,
        }
    }
}

pub fn impls(model: &Model, named: &Named) -> TokenStream {
    let (ident, record) = (&model.ident, sibling(model, "Record"));
    let Named { name, version, presets, .. } = named;
    let paths: Vec<_> = presets.iter().map(|preset| &preset.path).collect();
    let as_type = paths.iter().rev().fold(quote!(()), |rest, path| quote!((#path, #rest)));
    let listed = presets.iter().map(listed);
    let check = quote_spanned!(named.presets_span=> const _: () = __m::check_presets(__PRESETS););
    let customize = named.customize.as_ref().map(call);
    let customize = option(
        customize.map(|call| quote!(|__assembly, __source| __m::step::<#ident>(__assembly, __source, |__model| #call))),
    );
    quote! {
        const __PRESETS: &[__m::Listed] = &[#(#listed),*];
        #check

        static __SPEC: __m::ModelSpec = __m::ModelSpec {
            name: #name,
            version: #version,
            module: ::core::module_path!(),
            metadata: __m::section("metadata", <#ident as __m::FieldType>::TYPE),
            presets: __PRESETS,
            customize: #customize,
            composed: ::std::sync::OnceLock::new(),
        };

        #[diagnostic::do_not_recommend]
        impl __m::NamedModel for #ident {
            const NAME: &'static str = #name;
            const VERSION: &'static str = #version;

            fn __spec() -> &'static __m::ModelSpec {
                &__SPEC
            }
        }

        #[diagnostic::do_not_recommend]
        impl __m::Lists for #ident {
            type Presets = #as_type;
        }
        #(#[diagnostic::do_not_recommend] impl __m::Has<#paths> for #ident {})*
        #[diagnostic::do_not_recommend]
        impl<__P> __m::Provides<__P> for #ident {}

        __m::record!(#record, #ident);
        __m::inventory::submit!(__m::RegisteredModel(&__SPEC));
    }
}

/// All of it is on the user's token, so that a type which is no preset is reported once.
fn listed(ListedPreset { path, settings }: &ListedPreset) -> TokenStream {
    let span = path.span();
    let settings = settings.iter().map(|(name, value)| quote_spanned!(span=> __settings.#name = #value;));
    let preset = quote_spanned!(span=> <#path as __m::Preset>);
    quote_spanned! {span=>
        __m::Listed::new(#preset::DECLARED, #preset::__STEP, || #preset::__settings(|__settings| { #(#settings)* }))
    }
}
