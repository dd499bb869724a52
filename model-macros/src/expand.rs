//! Each attribute, from tokens to tokens.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, Fields};

use crate::mistakes::Mistakes;
use crate::{check, emit, parse};

/// Runs `expand` on a struct or an enum. Anything else is put back as it was, with an error.
fn with_item(
    attribute: &str,
    item: TokenStream,
    expand: impl FnOnce(DeriveInput, &mut Mistakes) -> TokenStream,
) -> TokenStream {
    let mut mistakes = Mistakes::default();
    let mut output = if let Ok(input) = syn::parse2(item.clone()) {
        expand(input, &mut mistakes)
    } else {
        mistakes.at(TokenStream::new(), format!("`#[{attribute}]` goes on a struct or an enum"));
        item
    };
    output.extend(mistakes.into_tokens());
    output
}

pub fn model(options: &TokenStream, item: TokenStream) -> TokenStream {
    with_item("model", item, |input, mistakes| hand_over(options, input, mistakes))
}

/// Adds the standard derives that the user has not, and passes the options to our own derive.
fn hand_over(options: &TokenStream, mut input: DeriveInput, mistakes: &mut Mistakes) -> TokenStream {
    if let Data::Union(data) = &input.data {
        mistakes.at(data.union_token, "a union cannot be a model; write an enum");
        return input.into_token_stream();
    }
    let derives = parse::take_derives(&mut input, mistakes);
    let (missing, replaced) = (&derives.missing, &derives.replaced);
    // Without this, the user's `use serde::Serialize` would be an unused import.
    let still_used =
        (!replaced.is_empty()).then(|| quote!(const _: () = { #(#[allow(unused_imports)] use #replaced as _;)* };));
    quote! {
        #[derive(#(#missing,)* ::model_runtime::__private::Model)]
        #[__model(#options)]
        #[cfg_attr(doc, __model(__doc))]
        #input
        #still_used
    }
}

pub fn derive_model(item: TokenStream) -> TokenStream {
    with_item("model", item, |input, mistakes| {
        let Some(model) = parse::model(&input, mistakes) else { return emit::stand_in(&input) };
        if check::model(&model, mistakes) { emit::model(&model) } else { emit::stand_in(&input) }
    })
}

pub fn preset(options: TokenStream, item: TokenStream) -> TokenStream {
    with_item("preset", item, |input, mistakes| {
        let has_fields = match &input.data {
            Data::Struct(data) if matches!(data.fields, Fields::Unit) => false,
            Data::Struct(data) if matches!(data.fields, Fields::Named(_)) => true,
            _ => {
                mistakes.at(&input.ident, "a preset is a unit struct, or a struct with named fields");
                false
            }
        };
        if !input.generics.params.is_empty() {
            mistakes.at(&input.generics, "a preset cannot be generic; give it `settings = SomeType` instead");
            return input.into_token_stream();
        }
        let preset = parse::preset(options, &input.ident, has_fields, mistakes);
        let mut output =
            if has_fields { hand_over(&preset.model_options, input, mistakes) } else { input.into_token_stream() };
        output.extend(emit::preset(&preset));
        output
    })
}

pub fn custom_field(options: TokenStream, item: TokenStream) -> TokenStream {
    with_item("custom_field", item, |input, mistakes| {
        let custom = parse::custom_field(options, &input, mistakes);
        let declaration = input.generics.params.is_empty().then(|| emit::custom_field(&custom, &input));
        let model = hand_over(&TokenStream::new(), input, mistakes);
        quote!(#model #declaration)
    })
}
