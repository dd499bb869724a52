//! One constant for each option that needs a certain type, so that each fails by itself and on
//! the user's own token.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, Index};

use crate::ast::{Check, Field, Rule, Tagging};

pub fn checks(fields: &[Field], list: &Ident) -> TokenStream {
    let mut checks = TokenStream::new();
    for (position, field) in fields.iter().enumerate() {
        let mut ensure = |name: &Ident, method: &str, arguments: TokenStream| {
            let span = name.span();
            let (method, position) = (format_ident!("{method}_misfit"), Index::from(position));
            checks.extend(quote_spanned!(span=> const _: () = __m::ensure(#list[#position].#method(#arguments));));
        };
        for (name, place) in places(&field.options.rules) {
            let place = place.into_iter().map(Index::from);
            ensure(name, "rule", quote_spanned!(Span::call_site()=> &[#(#place),*]));
        }
        let options = &field.options;
        let names = [
            options.index.as_ref().map(|(name, _)| name),
            options.vocabulary.as_ref().map(|(name, _)| name),
            options.nested.as_ref(),
            options.facet.as_ref(),
            options.read_only.as_ref(),
            options.retired.as_ref(),
        ];
        for name in names.into_iter().flatten() {
            ensure(name, &name.to_string(), TokenStream::new());
        }
    }
    checks
}

/// Each rule that needs a certain type, with its position at each level of `each(…)`.
fn places(rules: &[Rule]) -> Vec<(&Ident, Vec<usize>)> {
    let mut places = Vec::new();
    for (position, rule) in rules.iter().enumerate().filter(|(_, rule)| !matches!(rule.check, Check::Validate(_))) {
        places.push((&rule.name, vec![position]));
        if let Check::Each(inner) = &rule.check {
            places
                .extend(self::places(inner).into_iter().map(|(name, place)| (name, [vec![position], place].concat())));
        }
    }
    places
}

pub fn tag_check(tagging: &Tagging, inner: &Field) -> Option<TokenStream> {
    let (Tagging::Tag(tag), ty) = (tagging, &inner.checked) else { return None };
    Some(
        quote_spanned!(inner.ty.span()=> const _: () = __m::ensure(__m::tag_misfit(#tag, <#ty as __m::Struct>::KEYS));),
    )
}
