//! What a model with a `name` gets besides: `XRecord`, its presets, and its registration.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Ident, Path};

use super::description::option;
use super::preset::{call, infos};
use super::sibling;
use crate::ast::{Customize, ListedPreset, Model, Named};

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
    let customize = option(named.customize.as_ref().map(|it| customize(ident, it)));
    let dependencies = named.customize.iter().flat_map(|it| &it.depends_on).map(|part| dependency(ident, part));
    quote! {
        const __PRESETS: &[__m::Listed] = &[#(#listed),*];
        #check
        #(#dependencies)*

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

fn customize(model: &Ident, Customize { function, depends_on }: &Customize) -> TokenStream {
    let (call, depends_on) = (call(function), infos(depends_on));
    quote! {
        __m::Customize {
            depends_on: #depends_on,
            apply: |__assembly, __source| __m::step::<#model>(__assembly, __source, |__model| #call),
        }
    }
}

fn dependency(model: &Ident, part: &Path) -> TokenStream {
    quote_spanned! {part.span()=>
        const _: () = __m::check_dependency(__PRESETS, &<#part as __m::Part>::INFO);
        #[diagnostic::do_not_recommend]
        impl __m::DependsOn<#part> for #model {}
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
