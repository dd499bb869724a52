//! The attributes of [`model-runtime`](https://docs.rs/model-runtime), which re-exports them.
//!
//! Each is `parse`, then `check`, then `emit`. A mistake is recorded and the rest is still
//! emitted, so that one compile shows every mistake and none of them cascades.

mod ast;
mod check;
mod emit;
mod expand;
mod mistakes;
mod parse;
#[cfg(test)]
mod snapshots;

use proc_macro::TokenStream;

/// Makes a struct or an enum a model, with a draft type and schemas.
#[proc_macro_attribute]
pub fn model(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::model(&options.into(), item.into()).into()
}

/// Makes a struct a preset, which models can list.
#[proc_macro_attribute]
pub fn preset(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::preset(options.into(), item.into()).into()
}

/// Declares a field of one or more models, from any crate.
#[proc_macro_attribute]
pub fn custom_field(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::custom_field(options.into(), item.into()).into()
}

/// The second half of `#[model]`. Unlike an attribute, a derive sees fields after `#[cfg]`.
#[doc(hidden)]
#[proc_macro_derive(Model, attributes(__model, field, serde))]
pub fn derive_model(item: TokenStream) -> TokenStream {
    expand::derive_model(item.into()).into()
}
