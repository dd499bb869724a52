//! What `#[custom_field]` adds to a model: its registration, and its accessor.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{DeriveInput, LitStr};

use super::description::localized;
use crate::ast::CustomField;

pub fn custom_field(custom: &CustomField, input: &DeriveInput) -> TokenStream {
    let (vis, ident, models, field) = (&input.vis, &input.ident, &custom.models, &custom.field);
    let or =
        |text: &Option<LitStr>, otherwise| text.clone().unwrap_or_else(|| LitStr::new(otherwise, Span::call_site()));
    let (name, namespace) = (or(&custom.name, "mistaken:name"), or(&custom.namespace, ""));
    let (extension, accessor) =
        (format_ident!("{ident}Ext", span = Span::call_site()), format_ident!("{}", method_name(&name.value())));
    let extension_doc = format!(" Gives records and drafts the method `{accessor}`.");
    let accessor_doc = format!(" The custom field `{}`, if it is there and is valid.", name.value());
    let (keys, values): (Vec<_>, Vec<_>) = custom.props.iter().cloned().unzip();
    let set = [
        custom.read.as_ref().map(|who| quote!(read: __m::Some(#who))),
        custom.write.as_ref().map(|who| quote!(write: #who)),
        custom.order.as_ref().map(|order| quote!(order: #order)),
        custom.placeholder.as_ref().map(localized).map(|texts| quote!(placeholder: #texts)),
        custom.icon.as_ref().map(|icon| quote!(icon: __m::Some(#icon))),
        (!keys.is_empty()).then(
            || quote!(props: ::core::iter::FromIterator::from_iter([#((#keys.into(), __m::Value::from(#values))),*])),
        ),
    ];
    let set = set.into_iter().flatten();
    quote! {
        #[doc = #extension_doc]
        #[allow(dead_code)]
        #vis trait #extension {
            #[doc = #accessor_doc]
            fn #accessor(&self) -> ::core::option::Option<#ident>;
        }

        const _: () = {
            use ::model_runtime::__private as __m;

            impl ::model_runtime::CustomField for #ident {
                const NAME: &'static str = #name;
            }

            impl #extension for ::model_runtime::Envelope {
                fn #accessor(&self) -> ::core::option::Option<#ident> {
                    self.custom()
                }
            }

            #[::model_runtime::model]
            struct __Holder {
                #[serde(rename = #name)]
                #field
            }

            __m::inventory::submit!(__m::RegisteredField(|| __m::Declaration {
                #(#set,)*
                ..__m::Declaration::of::<__Holder>(#namespace, &[#(#models),*], ::core::module_path!())
            }));
        };
    }
}

/// `code:codeRepository` gives `code_code_repository`.
fn method_name(name: &str) -> String {
    let mut method = String::new();
    let mut after_lower = false;
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && after_lower {
            method.push('_');
        }
        after_lower = letter.is_ascii_lowercase() || letter.is_ascii_digit();
        method.push(if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { '_' });
    }
    method
}
