//! What `#[preset]` declares, and the impls that say which parts its `apply` may touch.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{ExprPath, Path};

use super::description::option;
use crate::ast::Preset;

pub fn preset(preset: &Preset) -> TokenStream {
    let Preset { ident, provides, modifies, depends_on, .. } = preset;
    let name = ident.unraw().to_string();
    let settings = preset.settings.as_ref().map_or_else(|| quote!(__m::NoSettings), ToTokens::to_token_stream);
    // A part that it also changes has been reported here, and need not be a cycle in each model too.
    let awaited: Vec<_> = depends_on.iter().filter(|part| !preset.changes(part)).cloned().collect();
    let [provided, modified, needed, conditions] =
        [provides, modifies, &awaited, &preset.only_if].map(|parts| infos(parts));
    let section = option(preset.key.as_ref().map(|key| quote!(&__m::section(#key, <Self as __m::FieldType>::TYPE))));
    let apply = preset.apply.as_ref().map(call).map(|call| {
        quote! {
            fn __apply(__model: &mut __m::Builder<Self>) -> __m::Result<(), __m::BuildError> {
                #call
            }
        }
    });
    quote! {
        const _: () = {
            use ::model_runtime::__private as __m;

            #[diagnostic::do_not_recommend]
            impl __m::Part for #ident {
                type Value = ();
                const INFO: __m::PartInfo = __m::PartInfo::new::<()>(#name, __m::here!());
            }

            #[diagnostic::do_not_recommend]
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

            #(#[diagnostic::do_not_recommend] impl __m::Provides<#provides> for #ident {})*
            #(#[diagnostic::do_not_recommend] impl __m::Modifies<#provides, __m::Here> for #ident {})*
            #(#[diagnostic::do_not_recommend] impl __m::Modifies<#modifies, __m::Here> for #ident {})*
            #(#[diagnostic::do_not_recommend] impl __m::DependsOn<#depends_on> for #ident {})*
        };
    }
}

/// Calls an `apply` or a `customize` with `__model`, so that a wrong signature is reported on its name.
pub fn call(function: &ExprPath) -> TokenStream {
    let span = function.span().resolved_at(Span::call_site());
    quote_spanned!(span=> __m::Outcome::into_result(#function(__model)))
}

pub fn infos(parts: &[Path]) -> TokenStream {
    let infos = parts.iter().map(|part| quote_spanned!(part.span()=> <#part as __m::Part>::INFO));
    quote!(&[#(#infos),*])
}
