//! Compile-time checks that an option fits its field's type.
//!
//! A macro sees only a type's name. These run on its description, so they see through aliases,
//! newtypes and other crates.

use std::cmp::Ordering;

use super::calendar::Span;
use super::{Bound, Check, Field, Format, Index, Limit, Presence, Role, Rule, Type};

/// Why something does not fit, if it does not.
type Misfit = Option<&'static str>;

const MIN_ABOVE_MAX: &str = "no value can pass this rule: its minimum is above its maximum";

/// Stops compilation at the caller, which carries the span of the user's option.
#[doc(hidden)]
#[track_caller]
pub const fn ensure(misfit: Misfit) {
    if let Some(why) = misfit {
        panic!("{}", why);
    }
}

const fn unless(fits: bool, why: &'static str) -> Misfit {
    if fits { None } else { Some(why) }
}

impl Field {
    /// `place` is the rule's position, then its position in each `each(…)` around it.
    pub const fn rule_misfit(&self, place: &[usize]) -> Misfit {
        rule_misfit(self.rules, &self.ty, place)
    }

    pub const fn index_misfit(&self) -> Misfit {
        unless(
            matches!(self.index, Some(Index::None)) || is_text(self.ty.leaf()),
            "`keyword`, `text` and `text_keyword` index text; other types take only `index = none`",
        )
    }

    pub const fn nested_misfit(&self) -> Misfit {
        unless(
            matches!(self.ty.leaf(), Type::Named(Role::Struct | Role::Variants | Role::Term, _)),
            "`nested` keeps the fields of an object together, so it needs a struct or a list of structs",
        )
    }

    pub const fn vocabulary_misfit(&self) -> Misfit {
        unless(matches!(self.ty.leaf(), Type::Named(Role::Term, _)), "`vocabulary` needs a `Term` or a list of them")
    }

    pub const fn facet_misfit(&self) -> Misfit {
        match (self.ty.leaf(), self.index) {
            (_, Some(Index::None)) => Some("a `facet` needs an index; remove `index = none`"),
            (_, Some(Index::Text)) => Some("a `facet` counts whole values; write `index = text_keyword`"),
            (Type::Text(_) | Type::Integer { .. } | Type::Bool | Type::Named(Role::Values | Role::Term, _), _) => None,
            _ => Some(
                "`facet` needs text, an integer, a bool, a date, a unit enum or a `Term`; on a struct, put it on an inner field",
            ),
        }
    }

    pub const fn retired_misfit(&self) -> Misfit {
        unless(
            self.read_only_misfit().is_none(),
            "new records will not have a `retired` field, so it cannot be required; make it an `Option`",
        )
    }

    pub const fn read_only_misfit(&self) -> Misfit {
        unless(
            !matches!(self.presence, Presence::ToPublish | Presence::Always),
            "a client cannot fill a `read_only` field, so it cannot be required; make it an `Option` or give it `#[serde(default)]`",
        )
    }
}

/// Whether a struct with these keys can be a variant under this tag.
pub const fn tag_misfit(tag: &str, mut keys: &[&str]) -> Misfit {
    while let [key, rest @ ..] = keys {
        if same_text(key, tag) {
            return Some("this struct has a field with the name of the enum's tag; remove or rename that field");
        }
        keys = rest;
    }
    None
}

const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        (a, b) = (a_rest, b_rest);
    }
    a.is_empty() && b.is_empty()
}

const fn is_text(ty: &Type) -> bool {
    matches!(ty, Type::Text(Format::Plain | Format::Html | Format::Url))
}

const fn rule_misfit(rules: &[Rule], ty: &Type, place: &[usize]) -> Misfit {
    let [position, inner @ ..] = place else { return None };
    let ty = ty.wire();
    match (rules[*position].check, ty) {
        (Check::Each(rules), Type::List(item) | Type::Map(item)) => rule_misfit(rules, item, inner),
        // The `each` itself is reported; the rules inside it would only repeat that.
        (Check::Each(_), _) => unless(!inner.is_empty(), "`each` needs a `Vec` or a map"),
        (Check::Validate(_), _) | (Check::Unique, Type::List(_)) | (Check::Edtf(_), Type::Text(Format::Edtf)) => None,
        (Check::Items { min, max }, Type::List(_) | Type::Map(_) | Type::Translations) => count_misfit(min, max),
        (Check::Items { .. }, _) => Some("`items` needs a `Vec` or a map; for text, write `length(…)`"),
        (Check::Unique, _) => Some("`unique` needs a `Vec`"),
        (Check::Length { .. }, Type::List(_) | Type::Map(_)) => {
            Some("`length` counts characters; to count items write `items(…)`, and for each item `each(length(…))`")
        }
        (_, Type::List(_) | Type::Map(_)) => Some("this rule is for a single value; write it inside `each(…)`"),
        (Check::Length { min, max }, _) if is_text(ty) => count_misfit(min, max),
        (Check::Length { .. }, _) => Some("`length` needs text; for a number or a date, write `range(…)`"),
        (Check::Pattern(_), _) => unless(is_text(ty), "`pattern` needs text"),
        (Check::Edtf(_), _) => Some("`edtf` needs the type `Edtf`"),
        (Check::Range { min, max }, _) => range_misfit(min, max, ty),
    }
}

const fn count_misfit(min: Option<usize>, max: Option<usize>) -> Misfit {
    unless(!matches!((min, max), (Some(min), Some(max)) if min > max), MIN_ABOVE_MAX)
}

const fn range_misfit(min: Option<Bound>, max: Option<Bound>, ty: &Type) -> Misfit {
    if let Some(why) = bound_misfit(min, ty) {
        return Some(why);
    }
    if let Some(why) = bound_misfit(max, ty) {
        return Some(why);
    }
    let (Some(min), Some(max)) = (min, max) else { return None };
    let has_room = match (min.limit, max.limit, ty) {
        (Limit::Text(low), Limit::Text(high), Type::Text(format)) => {
            match (Span::of_bound(*format, low), Span::of_bound(*format, high)) {
                (Some(low), Some(high)) => low.first_within(min) <= high.last_within(max),
                _ => false,
            }
        }
        (low, high, _) => match low.compare(high) {
            Some(Ordering::Less) => true,
            Some(Ordering::Equal) => !min.exclusive && !max.exclusive,
            _ => false,
        },
    };
    unless(has_room, MIN_ABOVE_MAX)
}

const fn bound_misfit(bound: Option<Bound>, ty: &Type) -> Misfit {
    let Some(Bound { limit, .. }) = bound else { return None };
    match (ty, limit) {
        (Type::Integer { min, max }, Limit::Integer(number)) => {
            unless(*min <= number && number <= *max, "this bound is outside what the field's type can hold")
        }
        (Type::Integer { .. }, _) => Some("the bounds of an integer are integers"),
        (Type::Float { .. }, Limit::Float(number)) => {
            unless(number.is_finite(), "JSON has no infinity; remove this bound")
        }
        (Type::Float { .. }, _) => unless(!matches!(limit, Limit::Text(_)), "the bounds of a number are numbers"),
        (Type::Text(Format::Time), _) => {
            unless(is_moment(Format::Time, limit), "the bounds of a time are times in quotes, such as \"08:30\"")
        }
        (Type::Text(format @ (Format::Date | Format::DateTime | Format::Edtf)), _) => unless(
            is_moment(*format, limit),
            "the bounds of a date are real dates in quotes, such as \"2000\", \"2000-01\" or \"2000-01-31\"",
        ),
        _ => Some("`range` needs a number, a date or a time; for text, write `length(…)`"),
    }
}

const fn is_moment(format: Format, limit: Limit) -> bool {
    matches!(limit, Limit::Text(text) if Span::of_bound(format, text).is_some())
}

impl Span {
    /// The first moment that passes this span as a lower bound.
    pub(crate) const fn first_within(self, bound: Bound) -> i128 {
        if bound.exclusive { self.last + 1 } else { self.first }
    }

    /// The last moment that passes this span as an upper bound.
    pub(crate) const fn last_within(self, bound: Bound) -> i128 {
        if bound.exclusive { self.first - 1 } else { self.last }
    }
}
