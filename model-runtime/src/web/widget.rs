//! One field of the form as HTML: its widget's template, inside `parts/field.html`.
//!
//! `static/values.js` reads back what this writes into the `data-` attributes.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use super::form_budget::{self, FormBudget};
use super::outline::{Kind, Node};
use super::{Visit, shown};
use crate::records::Error;
use crate::schema::entries;
use crate::service::random_hex;
use crate::storage::terms::TermOrder;

/// A vocabulary with more terms than this is searched, and not listed.
const LISTED_TERMS: usize = 60;
/// The most that a field which asks for a `dropdown` lists.
const DROPDOWN_TERMS: usize = 1000;

/// Where a field stands.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    /// Under a key of a section of the record.
    Top { section: &'a str, key: &'a str },
    /// Under a key of an object.
    Member(&'a str),
    /// In a list, a map or a choice, whose label it goes by.
    Inside(&'a str),
}

pub(super) struct Widgets<'a> {
    visit: &'a Visit<'a>,
    /// Pieces are added to a page later, so each rendering has ids of its own.
    prefix: String,
    count: usize,
    budget: FormBudget,
    terms: HashMap<(String, usize), Value>,
}

impl<'a> Widgets<'a> {
    pub(super) fn new(visit: &'a Visit<'a>) -> Result<Self, Error> {
        Ok(Self { visit, prefix: random_hex::<4>()?, count: 0, budget: FormBudget::new(), terms: HashMap::new() })
    }

    fn render(&self, template: &str, field: &Value) -> Result<String, Error> {
        self.visit.language.render(template, &json!({ "field": field }))
    }

    /// A blank item or variant, for a form that is open.
    pub(super) fn piece(&mut self, node: &Node) -> Result<String, Error> {
        let model = self.visit.site.model(self.visit.call.service()?.name());
        let above = |step| model?.at(node.pointer.strip_suffix(step)?);
        if node.facts.get("value").is_some() {
            return self.variant(node, None);
        }
        match above("/child") {
            Some(list) => {
                let name = (list.kind() == Kind::Map)
                    .then(|| if node.is("translation") { self.visit.catalog().tag.as_str() } else { "" });
                self.item(node, None, &self.label(&list), name, true)
            }
            None => self.item(node, None, &self.label(node), None, false),
        }
    }

    fn label(&self, node: &Node) -> String {
        self.visit.catalog().wording(&node.facts["label"])
    }

    /// Help is a doc comment, which may have backticks, or may only repeat the label.
    fn help(&self, node: &Node) -> Option<String> {
        let help = self.visit.catalog().wording(&node.facts["help"]).replace('`', "");
        let gist = help.trim_start_matches("The ").trim_start_matches("Its ").trim_end_matches('.').to_lowercase();
        (gist != self.label(node).to_lowercase()).then_some(help)
    }

    /// A field at the top of a section. A value that is too large for its widgets is edited as JSON.
    /// One that is too large for that has no control, so a save leaves it as it is.
    pub(super) fn top_field(&mut self, node: &Node, value: Option<&Value>, place: Place) -> Result<String, Error> {
        let start = self.budget.used();
        self.budget.start_field(value.is_none());
        if value.is_none_or(form_budget::is_editable) {
            for render in [Self::field, Self::field_as_json] {
                let html = render(self, node, value, place)?;
                if !self.budget.is_exceeded() {
                    return Ok(html);
                }
                self.budget.set_used(start);
            }
        }
        let mut field = self.common(node, place);
        (field["kind"], field["help"]) = (json!(Kind::Json), self.visit.text("deposit.too_large").into());
        self.render("parts/field.html", &field)
    }

    fn field_as_json(&mut self, node: &Node, value: Option<&Value>, place: Place) -> Result<String, Error> {
        let (start, mut field) = (self.budget.used(), self.common(node, place));
        field["help"] = self.visit.text("deposit.as_json").into();
        json_patch::merge(&mut field, &self.leaf(node, Kind::Json, value)?);
        self.framed("json", field, start)
    }

    /// Renders a widget in its frame. `start` is the budget that was used before any of the fields inside it.
    fn framed(&mut self, widget: &str, mut field: Value, start: usize) -> Result<String, Error> {
        field["control"] = self.render(&format!("widgets/{widget}.html"), &field)?.into();
        let html = self.render("parts/field.html", &field)?;
        self.budget.set_used(start + html.len());
        Ok(html)
    }

    /// Once the budget is exceeded it renders nothing, and [`top_field`](Self::top_field) starts again.
    fn field(&mut self, node: &Node, value: Option<&Value>, place: Place) -> Result<String, Error> {
        let start = self.budget.used();
        let value = value.filter(|value| !value.is_null());
        let mut field = self.common(node, place);
        let is_group = matches!(node.kind(), Kind::Object | Kind::Choice);
        // A type that holds itself is opened one level at a time.
        let is_folded = !node.is("required") || node.recurs();
        let is_optional = is_folded && !matches!(place, Place::Inside(_)) && !node.is("bare");
        let (widget, more) = match (node.kind(), value) {
            // A draft may hold what no widget can show. It is kept, and can be mended as JSON.
            (_, Some(value)) if !node.takes(value) => ("json", self.leaf(node, Kind::Json, Some(value))?),
            _ if is_group && is_optional => {
                let items =
                    value.map(|value| self.item(node, Some(value), &self.label(node), None, false)).transpose()?;
                ("array", json!({ "kind": "optional", "items": Vec::from_iter(items), "add": node.pointer }))
            }
            (Kind::Object, _) => (node.widget(), self.object(node, value)?),
            (Kind::List | Kind::Map, _) => {
                (node.widget(), self.list(node, value, field["label"].as_str().unwrap_or(""))?)
            }
            (Kind::Choice, _) => (node.widget(), self.choice(node, value)?),
            (kind, _) => (node.widget(), self.leaf(node, kind, value)?),
        };
        if self.budget.is_exceeded() {
            return Ok(String::new());
        }
        field["kind"] = json!(node.kind());
        json_patch::merge(&mut field, &more);
        drop(more);
        self.framed(widget, field, start)
    }

    fn common(&mut self, node: &Node, place: Place) -> Value {
        self.count += 1;
        let (id, catalog) = (format!("f{}-{}", self.prefix, self.count), self.visit.catalog());
        let (section, key, label) = match place {
            Place::Top { section, key } => (Some(section), Some(key), self.label(node)),
            Place::Member(key) => (None, Some(key), self.label(node)),
            Place::Inside(label) => (None, None, label.to_owned()),
        };
        let is_required = node.is("required") && key.is_some();
        let required = if is_required { r#" aria-required="true""# } else { "" };
        let hint = node.facts.get("placeholder").unwrap_or(&node.facts["hint"]);
        let example = || catalog.find(&format!("placeholder.{}", node.plain_input())).unwrap_or_default().to_owned();
        let rules = node.facts.as_object().into_iter().flatten();
        json!({
            "id": id,
            "attributes": format!(r#"id="{id}" aria-describedby="{id}-help {id}-errors" data-control{required}"#),
            "section": section,
            "key": key,
            "label": label,
            "bare": key.is_none() || node.is("bare"),
            "help": key.and_then(|_| self.help(node)),
            "placeholder": Some(catalog.wording(hint)).filter(|hint| !hint.is_empty()).unwrap_or_else(example),
            "required": is_required,
            "input": node.plain_input(),
            "props": node.facts["props"],
            "icon": node.facts["icon"],
            "icon_url": self.visit.icon(node),
            "description": rules.filter(|(_, fact)| !fact.is_object() && !fact.is_array()).map(|(key, fact)| (key, fact.clone())).collect::<Value>(),
        })
    }

    fn leaf(&mut self, node: &Node, kind: Kind, value: Option<&Value>) -> Result<Value, Error> {
        let (catalog, shown) = (self.visit.catalog(), value.unwrap_or(&node.facts["default"]));
        let text = match (kind, shown) {
            (_, Value::Null) => String::new(),
            (Kind::Term, _) => shown["id"].as_str().unwrap_or_default().to_owned(),
            (Kind::Text, Value::String(text)) => text.clone(),
            _ => form_budget::json_text(shown),
        };
        let mut leaf = json!({ "kind": kind, "text": text, "json": value.map(Value::to_string) });
        let option = |it: &Value| json!({ "value": it["value"], "label": catalog.wording(&it["label"]) });
        match (kind, node.plain_input()) {
            (Kind::Text, "html") => {
                leaf["clean"] = crate::html::clean_for_page(&text).into();
                // The editor writes back what it shows, so it must not start from less than the value.
                leaf["as_source"] = (!crate::html::survives_cleaning(&text)).into();
            }
            (Kind::Text, "date") => leaf["is_valid"] = (value.is_none() || text.parse::<crate::Date>().is_ok()).into(),
            (Kind::Text, "select") => {
                leaf["options"] = node.facts["options"].as_array().into_iter().flatten().map(option).collect();
            }
            (Kind::Term, _) => {
                leaf["title"] = shown::title_of_reference(catalog, shown).into();
                if let Some(vocabulary) = node.facts["vocabulary"].as_str() {
                    leaf["suggest"] = self.visit.link(&format!("/api/vocabularies/{vocabulary}?suggest=")).into();
                    let most = if node.widget() == "dropdown" { DROPDOWN_TERMS } else { LISTED_TERMS };
                    leaf["options"] = self.terms(vocabulary, most)?;
                } else if let Some(model) = node.facts["model"].as_str() {
                    leaf["suggest"] = self.visit.link(&format!("/api/{model}?q=")).into();
                }
            }
            _ => {}
        }
        Ok(leaf)
    }

    /// The options of a vocabulary, unless it has more than `most`.
    fn terms(&mut self, vocabulary: &str, most: usize) -> Result<Value, Error> {
        let key = (vocabulary.to_owned(), most);
        if let Some(known) = self.terms.get(&key) {
            return Ok(known.clone());
        }
        let (terms, total) =
            match self.visit.call.repository.find_terms(vocabulary, ("", &[]), TermOrder::Title, 0, most) {
                Err(Error::NotFound(_)) => (Vec::new(), 0),
                found => found?,
            };
        let option = |term: Map<String, Value>| {
            let term = Value::from(term);
            (shown::title_of_reference(self.visit.catalog(), &term), term["id"].clone())
        };
        let mut options: Vec<_> = terms.into_iter().map(|term| option(term.expanded)).collect();
        options.sort_by_cached_key(|(label, _)| crate::service::terms::fold(label));
        let options = options.into_iter().map(|(label, value)| json!({ "value": value, "label": label }));
        let options = if total > most as u64 { Value::Null } else { options.collect() };
        Ok(self.terms.entry(key).or_insert(options).clone())
    }

    fn object(&mut self, node: &Node, value: Option<&Value>) -> Result<Value, Error> {
        let (given, mut edited) = (value.and_then(Value::as_object), Vec::new());
        let (mut children, mut is_blank, mut needs_input) = (Vec::new(), true, false);
        for (key, child) in node.children().into_iter().filter(|(_, child)| !child.is("read_only")) {
            let own = given.and_then(|given| given.get(key));
            if child.is("retired") && own.is_none() {
                continue;
            }
            edited.push(key);
            (is_blank, needs_input) = (is_blank && own.is_none(), needs_input || child.is("required"));
            children.push(self.field(&child, own, Place::Member(key))?);
        }
        let rest = given.into_iter().flatten().filter(|(key, _)| !edited.contains(&key.as_str()));
        let mut rest: Map<_, _> = rest.map(|(key, value)| (key.clone(), value.clone())).collect();
        rest.extend(node.tag().map(|tag| (tag.to_owned(), node.facts["value"].clone())));
        // With every field blank, it is still a value if it was one before, or if choosing it says all.
        let is_kept = if value.is_some() { is_blank } else { node.tag().is_some() && !needs_input };
        let rest: Vec<_> = rest.into_iter().map(|(key, value)| format!("{}:{value}", Value::from(key))).collect();
        Ok(json!({ "children": children, "keep": is_kept, "rest": rest.join(",") }))
    }

    fn list(&mut self, node: &Node, value: Option<&Value>, label: &str) -> Result<Value, Error> {
        let (item, is_map) = (node.item(), node.kind() == Kind::Map);
        let present: Vec<(Option<&str>, Option<&Value>)> = match value {
            Some(Value::Array(items)) => items.iter().map(|item| (None, Some(item))).collect(),
            Some(Value::Object(items)) => items.iter().map(|(name, item)| (Some(name.as_str()), Some(item))).collect(),
            _ => Vec::new(),
        };
        let language = if item.is("translation") { self.visit.catalog().tag.as_str() } else { "" };
        // A blank item to start with, unless it could hold another such list without end.
        let starts = present.is_empty() && node.is("required") && !item.recurs();
        let rows = present.iter().copied().chain(starts.then_some((is_map.then_some(language), None)));
        let mut items = Vec::new();
        for (name, value) in rows {
            items.push(self.item(&item, value, label, name, true)?);
            if self.budget.is_exceeded() {
                return Ok(Value::Null);
            }
        }
        Ok(json!({ "items": items, "add": item.pointer, "keep": value.is_some() && present.is_empty() }))
    }

    fn item(
        &mut self,
        node: &Node,
        value: Option<&Value>,
        label: &str,
        name: Option<&str>,
        is_one_of_many: bool,
    ) -> Result<String, Error> {
        let start = self.budget.used();
        let control = self.field(node, value, Place::Inside(label))?;
        let is_movable = is_one_of_many && name.is_none();
        let item = json!({ "control": control, "label": label, "name": name, "movable": is_movable, "translation": node.is("translation") });
        let html = self.render("parts/item.html", &item)?;
        self.budget.set_used(self.budget.used().max(start + html.len()));
        Ok(html)
    }

    fn choice(&mut self, node: &Node, value: Option<&Value>) -> Result<Value, Error> {
        let variants = node.variants();
        // The first variant is offered only if leaving it blank would give no value.
        let is_harmless = |first: &&Node| {
            !node.recurs()
                && !first.recurs()
                && (first.tag().is_none() || first.children().iter().any(|(_, child)| child.is("required")))
        };
        let chosen =
            value.map_or_else(|| variants.first().filter(is_harmless).cloned(), |value| node.variant_of(value));
        let option = |variant: &Node| {
            let is_chosen = chosen.as_ref().is_some_and(|chosen| chosen.pointer == variant.pointer);
            json!({ "value": variant.pointer, "label": self.label(variant), "chosen": is_chosen })
        };
        let mut choice = entries(json!({ "options": variants.iter().map(option).collect::<Value>() }));
        if let Some(chosen) = chosen {
            choice.insert("variant".into(), self.variant(&chosen, value)?.into());
        }
        Ok(choice.into())
    }

    fn variant(&mut self, node: &Node, value: Option<&Value>) -> Result<String, Error> {
        let control = self.field(node, value, Place::Inside(&self.label(node)))?;
        self.render("parts/variant.html", &json!({ "control": control, "variant": node.pointer }))
    }
}
