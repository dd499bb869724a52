//! What the user has derived already.

use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, Path, Token, parse_quote};

use crate::mistakes::Mistakes;

pub struct Derives {
    /// The standard derives that the user left to us.
    pub missing: Vec<Path>,
    /// Those of serde and schemars that were taken out, because we write these impls.
    pub replaced: Vec<Path>,
}

pub fn take_derives(input: &mut DeriveInput, mistakes: &mut Mistakes) -> Derives {
    let is = |path: &Path, name: &str| path.segments.last().is_some_and(|segment| segment.ident == name);
    let is_ours = |path: &Path| {
        ["Serialize", "Deserialize", "JsonSchema"].iter().any(|name| is(path, name))
            && path.segments.first().is_none_or(|root| root.ident != "rkyv")
    };
    let (mut kept, mut replaced) = (Vec::new(), Vec::new());
    for attr in input.attrs.iter_mut().filter(|attr| attr.path().is_ident("derive")) {
        if let Ok(paths) = attr.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated) {
            let (ours, theirs): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_ours);
            attr.meta = parse_quote!(derive(#(#theirs),*));
            replaced.extend(ours);
            kept.extend(theirs);
        }
    }
    input.attrs.retain(|attr| {
        !attr.path().is_ident("derive") || attr.meta.require_list().is_ok_and(|list| !list.tokens.is_empty())
    });
    refuse_schemars(input, mistakes);
    let standard: [(&str, Path); 3] = [
        ("Debug", parse_quote!(::core::fmt::Debug)),
        ("Clone", parse_quote!(::core::clone::Clone)),
        ("PartialEq", parse_quote!(::core::cmp::PartialEq)),
    ];
    let missing = standard.into_iter().filter(|(name, _)| !kept.iter().any(|path| is(path, name)));
    Derives { missing: missing.map(|(_, path)| path).collect(), replaced }
}

/// A schema attribute would let the schema say something that the validator does not.
fn refuse_schemars(input: &mut DeriveInput, mistakes: &mut Mistakes) {
    let mut refuse = |attrs: &mut Vec<Attribute>| {
        for attr in attrs.extract_if(.., |attr| attr.path().is_ident("schemars")) {
            mistakes.at(
                attr,
                "`#[schemars]` has no effect on a model; write the rule in `#[field(…)]`, which the schema follows",
            );
        }
    };
    refuse(&mut input.attrs);
    match &mut input.data {
        Data::Struct(data) => data.fields.iter_mut().for_each(|field| refuse(&mut field.attrs)),
        Data::Enum(data) => {
            for variant in &mut data.variants {
                refuse(&mut variant.attrs);
                variant.fields.iter_mut().for_each(|field| refuse(&mut field.attrs));
            }
        }
        Data::Union(_) => {}
    }
}
