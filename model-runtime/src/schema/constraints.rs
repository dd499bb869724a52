//! Formats and rules as JSON Schema keywords.

use serde_json::{Map, Value, json};

use super::{Stage, entries};
use crate::describe::{Bound, Check, Format, Limit, Rule, Type};

const DATE: &str = "([0-9]{3}[1-9]|[0-9]{2}[1-9][0-9]|[0-9][1-9][0-9]{2}|[1-9][0-9]{3})\
    -((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)\
    |([0-9]{2}(0[48]|[2468][048]|[13579][26])|(0[48]|[2468][048]|[13579][26])00)-02-29";
const TIME: &str = r"([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?(Z|[+-]([01][0-9]|2[0-3])(:?[0-5][0-9])?)?";
const WEB_ADDRESS: &str = "^([Hh][Tt][Tt]|[Ff][Tt])[Pp][Ss]?://([^/?#@]*@)?[^/?#@:][^/?#@]*([/?#]|$)";

pub(super) fn of_format(format: Format) -> Value {
    match format {
        Format::Plain => json!({ "type": "string" }),
        Format::Html => json!({ "type": "string", "contentMediaType": "text/html" }),
        Format::Url => json!({ "type": "string", "format": "iri", "pattern": WEB_ADDRESS }),
        Format::Date => json!({ "type": "string", "format": "date", "pattern": format!("^({DATE})$") }),
        // The formats `date-time` and `time` would demand seconds and an offset.
        Format::DateTime => json!({ "type": "string", "pattern": format!("^({DATE})[T ]{TIME}$") }),
        Format::Time => json!({ "type": "string", "pattern": format!("^{TIME}$") }),
        Format::Edtf => json!({ "type": "string", "format": "edtf" }),
    }
}

/// Adds keywords to a schema. One that it has already goes under `allOf`, so that both hold.
pub(super) fn conjoin(schema: &mut Map<String, Value>, keywords: Map<String, Value>) {
    for (keyword, value) in keywords {
        let is_tighter = |old: &Value| match (keyword.as_str(), old.as_f64(), value.as_f64()) {
            ("minimum" | "minLength" | "minItems", Some(old), Some(new)) => new >= old,
            ("maximum" | "maxLength" | "maxItems", Some(old), Some(new)) => new <= old,
            _ => false,
        };
        if schema.get(&keyword).is_none_or(is_tighter) {
            schema.insert(keyword, value);
        } else if let Value::Array(all) = schema.entry("allOf").or_insert_with(|| json!([])) {
            all.push(json!({ keyword: value }));
        }
    }
}

pub(super) fn add_rules(schema: &mut Map<String, Value>, rules: &[Rule], ty: &Type, stage: Stage) {
    let ty = ty.wire();
    for rule in rules {
        match (rule.check, ty) {
            (Check::Each(rules), Type::List(item) | Type::Map(item)) => {
                let keyword = if matches!(ty, Type::List(_)) { "items" } else { "additionalProperties" };
                if let Some(Value::Object(items)) = schema.get_mut(keyword) {
                    add_rules(items, rules, item, stage);
                }
            }
            _ if stage == Stage::Record || rule.draft_allowed => conjoin(schema, keywords(&rule.check, ty)),
            _ => {}
        }
    }
}

fn keywords(check: &Check, ty: &Type) -> Map<String, Value> {
    let counts = |what: &str, min: Option<usize>, max: Option<usize>| {
        let sides = [("min", min), ("max", max)].into_iter();
        sides.filter_map(|(side, count)| Some((format!("{side}{what}"), count?.into()))).collect()
    };
    match *check {
        Check::Length { min, max } => counts("Length", min, max),
        Check::Items { min, max } if matches!(ty, Type::List(_)) => counts("Items", min, max),
        Check::Items { min, max } => counts("Properties", min, max),
        Check::Unique => entries(json!({ "uniqueItems": true })),
        Check::Pattern(pattern) => entries(json!({ "pattern": pattern.source })),
        Check::Range { min, max } => {
            [("Minimum", min), ("Maximum", max)].into_iter().filter_map(|(side, it)| Some(bound(side, it?))).collect()
        }
        Check::Edtf(forms) => entries(json!({ "x-edtf": { "forms": forms.names(), "level": forms.level } })),
        Check::Each(_) | Check::Validate(_) => Map::new(),
    }
}

/// JSON Schema has no bounds for dates. `formatMinimum` and its kin are those of ajv-formats.
fn bound(side: &str, bound: Bound) -> (String, Value) {
    let keyword = match (bound.limit, bound.exclusive) {
        (Limit::Text(_), false) => format!("format{side}"),
        (Limit::Text(_), true) => format!("formatExclusive{side}"),
        (_, false) => side.to_lowercase(),
        (_, true) => format!("exclusive{side}"),
    };
    (keyword, bound.limit.to_json())
}
