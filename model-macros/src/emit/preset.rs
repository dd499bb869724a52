//! What `#[preset]` declares, and the impls that say which parts its `apply` may touch.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Path;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::description::option;
use crate::ast::Preset;

pub fn preset(preset: &Preset) -> TokenStream {
    let Preset { ident, provides, modifies, depends_on, .. } = preset;
    let name = ident.unraw().to_string();
    let settings = preset.settings.as_ref().map_or_else(|| quote!(()), ToTokens::to_token_stream);
    let [provided, modified, needed, conditions] =
        [provides, modifies, depends_on, &preset.only_if].map(|parts| infos(parts));
    let section = option(preset.key.as_ref().map(|key| quote!(&__m::section(#key, <Self as __m::FieldType>::TYPE))));
    let apply = preset.apply.as_ref().map(|path| {
        quote! {
            fn __apply(__model: &mut __m::Builder<Self>) -> __m::Result<(), __m::BuildError> {
                __m::run(#path, __model)
            }
        }
    });
    quote! {
        const _: () = {
            use ::model_runtime::__private as __m;

            impl __m::Part for #ident {
                type Value = ();
                const INFO: __m::PartInfo = __m::PartInfo::new::<()>(#name, __m::here!());
            }

            impl __m::Preset for #ident {
                type Settings = #settings;
                const DECLARED: __m::Declared = __m::Declared {
                    itself: <Self as __m::Part>::INFO,
                    module: ::core::module_path!(),
                    provides: #provided,
                    modifies: #modified,
                    depends_on: #needed,
                    only_if: #conditions,
                    section: #section,
                };
                #apply
            }

            #(impl __m::Provides<#provides> for #ident {})*
            #(impl __m::Modifies<#provides, __m::Here> for #ident {})*
            #(impl __m::Modifies<#modifies, __m::Here> for #ident {})*
            #(impl __m::DependsOn<#depends_on> for #ident {})*
        };
    }
}

fn infos(parts: &[Path]) -> TokenStream {
    let infos = parts.iter().map(|part| quote_spanned!(part.span()=> <#part as __m::Part>::INFO));
    quote!(&[#(#infos),*])
}
