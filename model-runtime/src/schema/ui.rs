//! The UI description, in the shape of oarepo-model's UI model.

use serde_json::{Map, Value, json};

use super::entries;
use crate::describe::{
    Check, Content, Definition, Exposure, Field, Format, Index, Localized, Presence, Role, Rule, Shape, Type, Variant,
};

type Node = Map<String, Value>;

pub(super) fn of_type(ty: &Type) -> Value {
    let name = ty.definition().map_or("value", |definition| definition.name);
    Describer::default().field(&Field { presence: Presence::Optional, ..Field::new(name, *ty) }).into()
}

pub(super) fn of_fields(fields: &[Field]) -> Value {
    json!({ "children": Describer::default().children(fields) })
}

fn texts(localized: Localized, fallback: &str) -> Value {
    match localized.0 {
        [] => json!({ "und": fallback }),
        texts => texts.iter().copied().collect(),
    }
}

#[derive(Default)]
struct Describer {
    /// The definitions being described. Where one recurs, its node says so and ends.
    open: Vec<&'static Definition>,
}

impl Describer {
    fn children(&mut self, fields: &[Field]) -> Node {
        fields.iter().map(|field| (field.name.to_owned(), self.field(field).into())).collect()
    }

    fn field(&mut self, field: &Field) -> Node {
        let (label, help) = match field.ty {
            Type::Newtype(inner) => (inner.label, inner.help),
            Type::Named(Role::Struct | Role::Values | Role::Variants, definition) => {
                (definition().label, definition().help)
            }
            _ => (Localized::NONE, Localized::NONE),
        };
        let hint = if let Type::Newtype(inner) = field.ty { inner.hint } else { Localized::NONE };
        let mut node = entries(json!({
            "label": texts(field.label.or(label), field.name),
            "help": texts(field.help.or(help), ""),
            "hint": texts(field.hint.or(hint), ""),
        }));
        node.extend(self.input(field, &field.ty));
        let flags = [
            ("required", field.is_required()),
            ("read_only", field.exposure == Exposure::ReadOnly),
            ("write_only", field.exposure == Exposure::WriteOnly),
            ("facet", field.facet),
            ("retired", field.retired),
        ];
        node.extend(flags.into_iter().filter(|(_, set)| *set).map(|(flag, _)| (flag.to_owned(), true.into())));
        if !field.section.0.is_empty() {
            node.insert("section".into(), texts(field.section, ""));
        }
        if let Presence::Default(make) = field.presence {
            node.insert("default".into(), make());
        }
        customize(&mut node, field);
        node
    }

    fn input(&mut self, field: &Field, ty: &Type) -> Node {
        let input = match *ty {
            Type::Text(Format::Plain) => match field.index {
                Some(Index::Text) => "fulltext",
                Some(Index::TextKeyword) => "fulltext+keyword",
                _ => "keyword",
            },
            Type::Text(Format::Html) => "html",
            Type::Text(Format::Url) => "url",
            Type::Text(Format::Date) => "date",
            Type::Text(Format::DateTime) => "datetime",
            Type::Text(Format::Time) => "time",
            Type::Text(Format::Edtf) => "edtf",
            Type::Integer { max, .. } if max <= u32::MAX.into() => "int",
            Type::Integer { .. } => "long",
            Type::Float { single: true } => "float",
            Type::Float { single: false } => "double",
            Type::Bool => "boolean",
            Type::Json => "json",
            Type::JsonObject => "dynamic-object",
            Type::Translations => "i18ndict",
            Type::List(item) | Type::Map(item) => {
                let item = Field {
                    presence: Presence::Optional,
                    index: field.index,
                    vocabulary: field.vocabulary,
                    ..Field::new("item", *item)
                };
                let input = if matches!(ty, Type::List(_)) { "array" } else { "map" };
                return entries(json!({ "input": input, "child": self.field(&item) }));
            }
            Type::Newtype(inner) => {
                let merged = Field {
                    index: field.index.or(inner.index),
                    vocabulary: field.vocabulary.or(inner.vocabulary),
                    ..*inner
                };
                let mut node = self.input(&merged, &inner.ty);
                customize(&mut node, inner);
                return node;
            }
            Type::Custom(custom) => {
                let mut node = self.input(field, &custom.draft);
                if let Some(model) = custom.links_to {
                    node = entries(json!({ "input": "record-link", "model": model }));
                }
                use_widget(&mut node, custom.widget);
                return node;
            }
            Type::Named(Role::Term, _) => {
                return entries(json!({ "input": "vocabulary", "vocabulary": field.vocabulary }));
            }
            Type::Named(role, definition) => return self.named(role, definition()),
        };
        entries(json!({ "input": input }))
    }

    fn named(&mut self, role: Role, definition: &'static Definition) -> Node {
        if self.open.iter().any(|open| std::ptr::eq(*open, definition)) {
            return entries(json!({ "input": "recursive", "type": definition.name }));
        }
        self.open.push(definition);
        let mut node = entries(match definition.shape {
            Shape::Struct(fields) => {
                json!({ "input": if role == Role::GeoPoint { "geo-point" } else { "object" }, "children": self.children(fields) })
            }
            Shape::Values(variants) => {
                json!({ "input": "select", "options": variants.iter().map(option).collect::<Vec<_>>() })
            }
            Shape::Tagged(tag, variants) => {
                json!({ "input": "polymorphic", "discriminator": tag, "variants": self.variants(variants, true) })
            }
            Shape::Untagged(variants) => json!({ "input": "polymorphic", "variants": self.variants(variants, false) }),
        });
        self.open.pop();
        node.insert("type".into(), definition.name.into());
        use_widget(&mut node, definition.widget);
        node
    }

    fn variants(&mut self, variants: &[Variant], tagged: bool) -> Vec<Node> {
        let describe = |variant: &Variant| {
            let mut node = match variant.content {
                Content::Value(field) if !tagged => self.field(field),
                _ => entries(json!({ "input": "object", "children": self.children(variant.fields()) })),
            };
            node.extend(option(variant));
            node
        };
        variants.iter().map(describe).collect()
    }
}

fn option(variant: &Variant) -> Node {
    entries(
        json!({ "value": variant.name, "label": texts(variant.label, variant.name), "help": texts(variant.help, "") }),
    )
}

/// `plain_input` keeps the type's own input, which tells a form how to write the value.
fn use_widget(node: &mut Node, widget: Option<&str>) {
    if let Some(plain) = widget.and_then(|widget| node.insert("input".into(), widget.into())) {
        node.entry("plain_input").or_insert(plain);
    }
}

fn customize(node: &mut Node, field: &Field) {
    use_widget(node, field.widget);
    add_rules(node, field.rules);
}

fn add_rules(node: &mut Node, rules: &[Rule]) {
    for rule in rules {
        let facts = match rule.check {
            Check::Length { min, max } => json!({ "min_length": min, "max_length": max }),
            Check::Items { min, max } => json!({ "min_items": min, "max_items": max }),
            Check::Unique => json!({ "unique_items": true }),
            Check::Pattern(pattern) => json!({ "pattern": pattern.source }),
            Check::Edtf(forms) => json!({ "edtf_forms": forms.names(), "edtf_level": forms.level }),
            Check::Range { min, max } => [("min", min), ("max", max)]
                .into_iter()
                .filter_map(|(side, bound)| {
                    let kind = if bound?.exclusive { "exclusive" } else { "inclusive" };
                    Some((format!("{side}_{kind}"), bound?.limit.to_json()))
                })
                .collect(),
            Check::Each(rules) => {
                if let Some(Value::Object(child)) = node.get_mut("child") {
                    add_rules(child, rules);
                }
                continue;
            }
            Check::Validate(_) => continue,
        };
        node.extend(entries(facts).into_iter().filter(|(_, value)| !value.is_null()));
    }
}
