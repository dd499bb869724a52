//! The limits of a value, as options of `#[field]`.

use model_runtime::{Date, DateTime, FieldType, Json, Time};

use super::element::Element;
use super::kind::Kind;
use super::pattern;

type Rules = Result<Vec<String>, String>;

const NO_ROOM: &str = "no value can pass: its minimum is above its maximum";

pub fn of(element: &mut Element) -> Rules {
    match element.kind {
        _ if element.is_enum() => Ok(Vec::new()),
        Kind::Text(_) | Kind::Url => text(element),
        Kind::Integer("i32") => integer(element, i32::MIN.into(), i32::MAX.into()),
        Kind::Integer(_) => integer(element, i64::MIN.into(), i64::MAX.into()),
        Kind::Float(_) => float(element),
        Kind::Date => moments(element, "date", "a date, such as 2000-01-31", parses::<Date>),
        Kind::DateTime => moments(element, "datetime", "a date and time, such as 2000-01-31T08:30:00", |text| {
            parses::<DateTime>(text) || parses::<Date>(text)
        }),
        Kind::Time => moments(element, "time", "a time, such as 08:30:00", parses::<Time>),
        Kind::Array | Kind::Multilingual => {
            let mut limits = counts(element, "items")?;
            limits.extend(element.is("unique_items")?.then(|| "unique".to_owned()));
            Ok(rule("items", &limits))
        }
        _ => Ok(Vec::new()),
    }
}

/// In oarepo-model, required text is not empty either.
pub fn require_some_text(element: &mut Element) {
    let has_own_minimum = element.whole.contains_key("min_length");
    if matches!(element.kind, Kind::Text(_)) && !element.is_enum() && !has_own_minimum {
        element.left.insert("min_length".into(), 1.into());
    }
}

pub fn rule(name: &str, limits: &[String]) -> Vec<String> {
    if limits.is_empty() { Vec::new() } else { vec![format!("{name}({})", limits.join(", "))] }
}

fn text(element: &mut Element) -> Rules {
    let mut rules = rule("length", &counts(element, "length")?);
    if let Some(source) = element.text("pattern")? {
        match pattern::from_python(&source) {
            Ok(literal) => rules.push(format!("pattern = {literal}")),
            Err(cause) => element.lose("pattern", &source.into(), &format!("{cause}; check it with `validate = …`")),
        }
    }
    Ok(rules)
}

fn counts(element: &mut Element, what: &str) -> Rules {
    let whole = |value: &Json| value.as_number()?.to_string().trim_end_matches(".0").parse::<u64>().ok();
    let mut count = |side| element.take_as(&format!("{side}_{what}"), "a whole number, 0 or more", whole);
    match (count("min")?, count("max")?) {
        (Some(min), Some(max)) if min > max => Err(element.error(NO_ROOM)),
        (min, max) => {
            let sides = [("min", min), ("max", max)].into_iter();
            Ok(sides.filter_map(|(side, count)| Some(format!("{side} = {}", grouped(count?.into())))).collect())
        }
    }
}

struct Bound {
    /// `min`, `exclusive_max` and so on.
    name: String,
    number: f64,
    whole: Option<i128>,
}

/// Where a side has both kinds, oarepo-model takes the inclusive one. The other is left, and so reported.
fn bounds(element: &mut Element) -> Result<[Option<Bound>; 2], String> {
    let mut bound = |side: &str| {
        let is_inclusive = element.left.contains_key(&format!("{side}_inclusive"));
        let (option, name) = if is_inclusive {
            (format!("{side}_inclusive"), side.to_owned())
        } else {
            (format!("{side}_exclusive"), format!("exclusive_{side}"))
        };
        element.take_as(&option, "a number", |value| {
            Some(Bound { name, number: value.as_f64()?, whole: value.as_number()?.as_i128() })
        })
    };
    Ok([bound("min")?, bound("max")?])
}

fn float(element: &mut Element) -> Rules {
    let bounds = bounds(element)?;
    if let [Some(min), Some(max)] = &bounds {
        let is_closed = min.name == "min" && max.name == "max";
        if min.number > max.number || (min.number >= max.number && !is_closed) {
            return Err(element.error(NO_ROOM));
        }
    }
    let limits: Vec<_> = bounds.iter().flatten().map(|bound| format!("{} = {:?}", bound.name, bound.number)).collect();
    Ok(rule("range", &limits))
}

#[expect(clippy::cast_possible_truncation, reason = "the number is whole by then, and the cast saturates")]
fn integer(element: &mut Element, mut lowest: i128, mut highest: i128) -> Rules {
    if element.flag("strict_validation")? == Some(false) {
        element.lose("strict_validation", &false.into(), "only a JSON number is read as an integer");
    }
    let (holds, mut limits) = (lowest..=highest, Vec::new());
    for Bound { name, number, whole } in bounds(element)?.into_iter().flatten() {
        let (is_min, is_exclusive) = (name.ends_with("min"), name.starts_with("exclusive"));
        let limit = whole.unwrap_or(if is_min == is_exclusive { number.floor() } else { number.ceil() } as i128);
        if is_min {
            lowest = lowest.max(limit.saturating_add(is_exclusive.into()));
        } else {
            highest = highest.min(limit.saturating_sub(is_exclusive.into()));
        }
        // The type itself keeps a bound that lies beyond it.
        limits.extend(holds.contains(&limit).then(|| format!("{name} = {}", grouped(limit))));
    }
    if lowest > highest { Err(element.error(NO_ROOM)) } else { Ok(rule("range", &limits)) }
}

fn grouped(number: i128) -> String {
    let mut text = number.to_string();
    let (sign, length) = (usize::from(number < 0), text.len());
    if length - sign > 4 {
        for position in (sign + 1..length).rev().filter(|position| (length - position) % 3 == 0) {
            text.insert(position, '_');
        }
    }
    text
}

fn parses<T: FieldType<Draft = String>>(text: &str) -> bool {
    T::from_draft(text.to_owned()).is_ok()
}

fn moments(element: &mut Element, what: &str, expected: &str, is_valid: fn(&str) -> bool) -> Rules {
    let read = |value: &Json| value.as_str().filter(|text| is_valid(text)).map(|text| text.replace(' ', "T"));
    let min = element.take_as(&format!("min_{what}"), expected, read)?;
    let max = element.take_as(&format!("max_{what}"), expected, read)?;
    // With no offsets, the order of the texts is that of the moments.
    let has_offset = |text: &str| text.split_once(':').is_some_and(|(_, rest)| rest.contains(['+', '-', 'Z']));
    if let (Some(min), Some(max)) = (&min, &max)
        && !(has_offset(min) || has_offset(max) || min <= max || min.starts_with(max))
    {
        return Err(element.error(NO_ROOM));
    }
    let sides = [("min", min), ("max", max)].into_iter();
    Ok(rule("range", &sides.filter_map(|(side, text)| Some(format!("{side} = {:?}", text?))).collect::<Vec<_>>()))
}
