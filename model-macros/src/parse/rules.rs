//! `length`, `range`, `items`, `pattern`, `edtf`, `each` and `validate`.

use syn::parse::Parse;
use syn::{Expr, Lit, LitStr};

use super::options::{self, Opt};
use crate::ast::{Bound, Check, Rule};
use crate::mistakes::Mistakes;

pub const RULES: [&str; 7] = ["length", "range", "items", "pattern", "edtf", "each", "validate"];
/// Each rule can be given more than once, with its own message or for drafts too.
pub const REPEATABLE: &[&str] = &RULES;
const COMMON: [&str; 2] = ["draft_allowed", "message"];
const FORMS: [&str; 4] = ["date", "time", "interval", "set"];

/// The rules that one option stands for: none if it is wrong, and two for `items(min = 1, unique)`.
pub fn rules(option: &Opt, mistakes: &mut Mistakes) -> Vec<Rule> {
    let Some((checks, inner)) = checks(option, mistakes) else { return Vec::new() };
    let draft_allowed = find(&inner, "draft_allowed").and_then(|option| mistakes.keep(option.flag())).is_some();
    let message = find(&inner, "message").and_then(|option| mistakes.keep(option.text()));
    checks
        .into_iter()
        .map(|check| Rule { name: option.name.clone(), check, draft_allowed, message: message.clone() })
        .collect()
}

fn find<'a>(options: &'a [Opt], name: &str) -> Option<&'a Opt> {
    options.iter().find(|option| option.name == name)
}

fn checks(option: &Opt, mistakes: &mut Mistakes) -> Option<(Vec<Check>, Vec<Opt>)> {
    let mut inner = |form: &str, own: &[&str]| {
        let inner = option.inner(form, &[own, &COMMON].concat(), mistakes)?;
        let all_common = option.contents(form).is_ok_and(|tokens| {
            let given = options::list(tokens, &mut Mistakes::default(), Opt::parse);
            !given.is_empty() && given.iter().all(|option| COMMON.iter().any(|name| option.name == name))
        });
        mistakes.keep(if all_common { Err(option.expected(form)) } else { Ok(inner) })
    };
    Some(match option.name.to_string().as_str() {
        "length" => {
            let inner = inner("(min = …, max = …)", &["min", "max"])?;
            (vec![Check::Length(count(&inner, "min", mistakes), count(&inner, "max", mistakes))], inner)
        }
        "items" => {
            let inner = inner("(min = …, max = …, unique)", &["min", "max", "unique"])?;
            let (min, max) = (count(&inner, "min", mistakes), count(&inner, "max", mistakes));
            let counted = (min.is_some() || max.is_some()).then_some(Check::Items(min, max));
            let unique = find(&inner, "unique").and_then(|option| mistakes.keep(option.flag())).map(|_| Check::Unique);
            (counted.into_iter().chain(unique).collect(), inner)
        }
        "range" => {
            let inner = inner("(min = …, max = …)", &["min", "max", "exclusive_min", "exclusive_max"])?;
            (vec![Check::Range(bound(&inner, "min", mistakes), bound(&inner, "max", mistakes))], inner)
        }
        "edtf" => {
            let inner = inner("(date, interval)", &[&FORMS[..], &["level"]].concat())?;
            (vec![edtf(&inner, mistakes)], inner)
        }
        "pattern" => {
            let (head, rest) = mistakes.keep(option.headed(" = \"…\""))?;
            let rest = options::sift(rest, &COMMON, &[], mistakes);
            (vec![Check::Pattern(mistakes.keep(head.text().and_then(pattern))?)], rest)
        }
        "validate" => {
            let (head, rest) = mistakes.keep(option.headed(" = some::path"))?;
            let rest = options::sift(rest, &COMMON, &[], mistakes);
            (vec![Check::Validate(mistakes.keep(head.path())?)], rest)
        }
        _ => {
            let tokens = mistakes.keep(option.contents("(length(…), pattern = …)"))?;
            let inner = options::sift(options::list(tokens, mistakes, Opt::parse), &RULES, REPEATABLE, mistakes);
            (vec![Check::Each(inner.iter().flat_map(|option| rules(option, mistakes)).collect())], Vec::new())
        }
    })
}

fn count(options: &[Opt], name: &str, mistakes: &mut Mistakes) -> Option<Expr> {
    let value = mistakes.keep(find(options, name)?.expr(" = 10"))?;
    if matches!(&value, Expr::Unary(_)) || matches!(&value, Expr::Lit(literal) if !matches!(literal.lit, Lit::Int(_))) {
        mistakes.at(value, "expected a whole number, 0 or more");
        return None;
    }
    Some(value)
}

fn bound(options: &[Opt], name: &str, mistakes: &mut Mistakes) -> Option<Bound> {
    let (option, exclusive) = match (find(options, name), find(options, &format!("exclusive_{name}"))) {
        (Some(inclusive), Some(exclusive)) => {
            mistakes.at(&exclusive.name, format!("write `{name}` or `exclusive_{name}`, not both"));
            (inclusive, false)
        }
        (Some(inclusive), None) => (inclusive, false),
        (None, exclusive) => (exclusive?, true),
    };
    let value = mistakes.keep(option.expr(" = 10"))?;
    if is_unquoted_date(&value)
        || matches!(&value, Expr::Lit(literal) if !matches!(literal.lit, Lit::Int(_) | Lit::Float(_) | Lit::Str(_)))
    {
        mistakes.at(value, "expected a number, a constant, or a date or time in quotes");
        return None;
    }
    Some(Bound { value, exclusive })
}

/// `2000-01-31` is a subtraction.
fn is_unquoted_date(expr: &Expr) -> bool {
    matches!(expr, Expr::Binary(binary) if matches!(binary.op, syn::BinOp::Sub(_))
        && matches!(*binary.right, Expr::Lit(_))
        && (matches!(*binary.left, Expr::Lit(_)) || is_unquoted_date(&binary.left)))
}

fn edtf(options: &[Opt], mistakes: &mut Mistakes) -> Check {
    let given = FORMS.iter().filter_map(|form| mistakes.keep(find(options, form)?.flag()));
    let mut forms: Vec<_> = given.map(|form| form.to_string()).collect();
    if forms.is_empty() {
        forms = FORMS.map(str::to_owned).into();
    }
    let level = find(options, "level").and_then(|option| {
        let level = match option.expr("") {
            Ok(Expr::Lit(syn::ExprLit { lit: Lit::Int(level), .. })) => level.base10_parse().ok(),
            _ => None,
        };
        mistakes.keep(
            level
                .filter(|level| *level <= 2)
                .ok_or_else(|| syn::Error::new_spanned(option, "the levels of EDTF are 0, 1 and 2")),
        )
    });
    Check::Edtf { forms, level: level.unwrap_or(2) }
}

fn pattern(source: LitStr) -> syn::Result<LitStr> {
    let cause = match regex_syntax::parse(&source.value()) {
        Ok(_) => return Ok(source),
        Err(regex_syntax::Error::Parse(error)) => {
            format!("{}, at character {}", error.kind(), error.span().start.column)
        }
        Err(regex_syntax::Error::Translate(error)) => {
            format!("{}, at character {}", error.kind(), error.span().start.column)
        }
        Err(other) => other.to_string(),
    };
    Err(syn::Error::new_spanned(source, format!("not a valid pattern: {cause}")))
}
