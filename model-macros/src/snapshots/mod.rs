//! What `#[model]` expands to. `INSTA_UPDATE=always` writes the snapshots anew.

use proc_macro2::TokenStream;
use quote::quote;

use crate::expand;

#[track_caller]
fn assert_expansion(name: &str, tokens: TokenStream) {
    let code = prettyplease::unparse(&syn::parse2(tokens).unwrap());
    insta::with_settings!({ snapshot_path => ".", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, code);
    });
}

#[test]
fn the_attribute_hands_over_to_the_derive() {
    let item = quote! {
        #[derive(Clone, Default, Serialize)]
        pub struct Note { pub title: String }
    };
    assert_expansion("attribute", expand::model(&quote!(label = "Note"), item));
}

#[test]
fn a_struct() {
    let item = quote! {
        pub struct Note {
            #[field(length(max = 50))]
            pub title: String,
        }
    };
    assert_expansion("struct", expand::derive_model(item));
}

#[test]
fn a_tagged_enum() {
    let item = quote! {
        #[serde(tag = "type")]
        enum Place { Point(GeoPoint), Unknown }
    };
    assert_expansion("tagged_enum", expand::derive_model(item));
}
