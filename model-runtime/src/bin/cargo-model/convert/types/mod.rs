//! Definitions as structs and enums, and properties as their fields.

mod shapes;

use std::collections::HashMap;

use model_runtime::{Json, JsonObject};

use super::element::{DEPTH, Element, OF_FIELD, as_flag};
use super::kind::Kind;
use super::names::{Names, singular};
use super::read::Definition;
use super::rust::{Field, Head, Item, ONE_PER_LANGUAGE, Shape, Type};
use super::{display, rules};

/// How many structs and enums one module may have.
const ITEMS: usize = 10_000;

/// The vocabularies whose terms, in oarepo-model, may be free text.
const OPEN_VOCABULARIES: [&str; 4] = ["affiliations", "awards", "funders", "subjects"];

/// The items, of which the first are the named types, with the warnings; or all errors.
pub fn convert(definitions: &[Definition]) -> Result<(Vec<Item>, Vec<String>), Vec<String>> {
    if definitions.len() > ITEMS {
        return Err(vec![format!("there are more than {ITEMS} types")]);
    }
    let mut converter = Converter { definitions, ..Converter::default() };
    let names = converter.names.of_types(&definitions.iter().map(|it| it.name.as_str()).collect::<Vec<_>>());
    converter.items.extend(names.into_iter().zip(0..).map(|(name, position)| unfinished(name, position)));
    for position in 0..definitions.len() {
        let outcome = converter.named_type(position);
        converter.errors.extend(outcome.err());
    }
    if converter.errors.is_empty() { Ok((converter.items, converter.warnings)) } else { Err(converter.errors) }
}

fn unfinished(name: String, owner: usize) -> Item {
    Item { name, owner, head: Head::default(), shape: Shape::Struct(Vec::new()) }
}

#[derive(Default)]
struct Converter<'a> {
    definitions: &'a [Definition],
    names: Names,
    items: Vec<Item>,
    /// The items being filled, outermost first.
    open: Vec<usize>,
    /// The item for each inline type, by its key and definition. One that is repeated, or inherited, is declared once.
    inline: HashMap<String, usize>,
    warnings: Vec<String>,
    errors: Vec<String>,
}

/// A Rust type, with the options that a field of it needs.
struct Value {
    ty: Type,
    /// How it is indexed and looked up. These reach through lists by themselves.
    traits: Vec<String>,
    rules: Vec<String>,
}

impl Converter<'_> {
    fn named_type(&mut self, position: usize) -> Result<(), String> {
        let Definition { name, file, options, replaces } = &self.definitions[position];
        let mut element = self.element(options, format!("{file}: {name}"))?;
        element.detach();
        self.leaf(&element)?;
        let own_name = &self.items[position].name;
        if own_name != name {
            element.notes.push(format!("The type `{name}` is named `{own_name}` here."));
        }
        element.notes.extend(replaces.iter().map(|file| format!("This replaces another definition of it in {file}.")));

        let mut head = Head::default();
        let handed_on: Vec<_> = OF_FIELD.into_iter().filter(|option| element.take(option).is_some()).collect();
        if !handed_on.is_empty() {
            head.comments.push(format!("Each field of this type has its `{}`.", handed_on.join("`, `")));
        }
        self.open = vec![position];
        self.items[position].shape = if let Some(definition) = shapes::definition(&mut element)? {
            display::texts(&mut element, &["label", "help"], &mut head);
            self.shape(&element, &definition)?
        } else {
            let Value { ty, traits, rules } = self.value(&mut element, name)?;
            let mut inner = Head { options: [traits, rules].concat(), ..Head::default() };
            display::texts(&mut element, &["label", "help", "hint"], &mut inner);
            inner.options.extend(inner.doc.map(|help| format!("help = {help:?}")));
            Shape::Newtype(ty, inner.options)
        };
        if element.take("hint").is_some() {
            head.comments.push("Each field of this type has its `hint`.".into());
        }
        self.finish(element, &mut head);
        self.items[position].head = head;
        Ok(())
    }

    fn element(&self, options: &JsonObject, place: String) -> Result<Element, String> {
        Element::new(self.definitions, options, place)
    }

    /// Reports all that is left of an element, in a warning and above what it became.
    fn finish(&mut self, mut element: Element, head: &mut Head) {
        element.lose_the_rest();
        self.warnings.extend(element.notes.iter().map(|note| element.error(note)));
        head.comments.append(&mut element.notes);
    }

    /// The element of the single values, below any arrays.
    fn leaf(&self, element: &Element) -> Result<Element, String> {
        let mut leaf = self.element(&element.whole, element.place.clone())?;
        for _ in 0..DEPTH {
            match leaf.whole.get("items").and_then(Json::as_object) {
                Some(items) if matches!(leaf.kind, Kind::Array | Kind::Multilingual) => {
                    leaf = self.element(items, format!("{}[]", leaf.place))?;
                }
                _ => return Ok(leaf),
            }
        }
        Err(element.error("an array cannot hold itself with no object in between"))
    }

    fn field(&mut self, key: &str, options: &JsonObject, place: String) -> Result<Field, String> {
        let mut element = self.element(options, place)?;
        let leaf = self.leaf(&element)?;
        let is_write_only = element.is("load_only")?;
        let mut is_read_only = element.is("dump_only")?;
        if element.is("skip_marshmallow")? {
            is_read_only = true;
            element.lose("skip_marshmallow", &true.into(), "the field is `read_only`, so it is still shown");
        }
        if is_read_only && is_write_only {
            element.lose("load_only", &true.into(), "the field is `read_only`, and cannot be both");
        }
        // marshmallow asks for no field that it does not load.
        let mut is_required = element.is("required")? && !is_read_only;
        if is_required {
            rules::require_some_text(&mut element);
        }
        if element.is("allow_none")? && is_required {
            is_required = false;
            element.lose("required", &true.into(), "`allow_none` lets it be `null`, which is the same as absent");
        }
        let is_facet = is_facet(&mut element, &leaf)? && !is_write_only;

        let Value { ty, traits, rules } = self.value(&mut element, key)?;
        // An absent list is an empty one, which a minimum refuses.
        let is_list = matches!(ty, Type::List(_));
        let has_minimum = element.whole.get("min_items").is_some_and(|min| min != 0);
        let flags = [
            ("required", is_required && is_list && !has_minimum),
            ("read_only", is_read_only),
            ("write_only", is_write_only && !is_read_only),
            ("facet", is_facet),
        ];
        let flags = flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.to_owned());
        let mut head = Head { options: flags.chain(traits).chain(rules).collect(), ..Head::default() };
        head.options.extend(display::widget(&mut element));
        if element.named.is_some() && shapes::is_declared(&element) {
            element.left.extend(element.whole.get("hint").map(|hint| ("hint".to_owned(), hint.clone())));
        }
        display::texts(&mut element, &["label", "help", "hint"], &mut head);
        self.finish(element, &mut head);
        Ok(Field { key: key.to_owned(), head, ty, is_optional: !is_required && (!is_list || has_minimum) })
    }

    /// `key` names the type, if it needs a name.
    fn value(&mut self, element: &mut Element, key: &str) -> Result<Value, String> {
        let (mut traits, mut rules) = (Vec::new(), rules::of(element)?);
        if element.kind == Kind::Nested && shapes::is_declared(element) {
            traits.push("nested".into());
        }
        if let Some(position) = element.named {
            return Ok(Value { ty: Type::Item(position), traits, rules });
        }
        if let Some(definition) = shapes::definition(element)? {
            return Ok(Value { ty: Type::Item(self.inline_type(element, &definition, key)?), traits, rules });
        }
        let name = match element.kind {
            Kind::Array | Kind::Multilingual => return self.list(element, key, rules),
            Kind::Text(index) => {
                traits.extend(index.map(|index| format!("index = {index}")));
                "String"
            }
            Kind::Url => "Url",
            Kind::Integer(name) | Kind::Float(name) | Kind::Plain(name) => name,
            Kind::Boolean => "bool",
            Kind::Date => "Date",
            Kind::DateTime => "DateTime",
            Kind::Time => "Time",
            Kind::Edtf(forms) => {
                rules.push(format!("edtf({forms})"));
                "Edtf"
            }
            Kind::Vocabulary => {
                let name = element.text("vocabulary-type")?;
                let name = name.ok_or_else(|| element.error("a `vocabulary` needs a `vocabulary-type`"))?;
                if OPEN_VOCABULARIES.contains(&name.as_str()) {
                    element.notes.push(format!("A `Term` needs an `id`, where `{name}` also took free text."));
                }
                traits.push(format!("vocabulary = {name:?}"));
                "Term"
            }
            Kind::Shape => {
                element.notes.push("A shape is kept as any JSON: it is neither checked nor searched.".into());
                "Json"
            }
            Kind::Object | Kind::Nested | Kind::Polymorphic | Kind::Relation | Kind::Icrs => {
                element.notes.push("It has no `properties`, so it is kept as any object.".into());
                "JsonObject"
            }
        };
        Ok(Value { ty: Type::Known(name), traits, rules })
    }

    fn list(&mut self, element: &mut Element, key: &str, mut rules: Vec<String>) -> Result<Value, String> {
        let is_multilingual = element.kind == Kind::Multilingual;
        let Some(Json::Object(items)) = element.take("items") else {
            if !is_multilingual {
                return Err(element.error("an `array` needs `items`"));
            }
            rules.push(format!("validate = {ONE_PER_LANGUAGE}"));
            return Ok(Value { ty: Type::List(Type::Known("LangText").into()), traits: Vec::new(), rules });
        };
        if is_multilingual {
            element.notes.push("With `items` of its own, nothing checks that each language is there once.".into());
        }
        let mut item = self.element(&items, format!("{}[]", element.place))?;
        if item.is("required")? {
            rules::require_some_text(&mut item);
        }
        if item.is("allow_none")? {
            item.lose("allow_none", &true.into(), "a list holds no `null`");
        }
        // The field has looked at this already.
        item.take("searchable");
        // Under `name[]`, the texts of the list are written on its item.
        for text in ["label", "help", "hint"] {
            if !element.left.contains_key(text) {
                element.left.extend(item.take(text).map(|value| (text.to_owned(), value)));
            }
        }
        let value = self.value(&mut item, &singular(key))?;
        item.lose_the_rest();
        element.notes.extend(item.notes.iter().map(|note| format!("Each item: {note}")));
        rules.extend(rules::rule("each", &value.rules));
        Ok(Value { ty: Type::List(value.ty.into()), traits: value.traits, rules })
    }

    fn inline_type(&mut self, element: &Element, definition: &shapes::Definition, key: &str) -> Result<usize, String> {
        let signature = format!("{key:?} {definition:?}");
        if let Some(known) = self.inline.get(&signature) {
            return Ok(*known);
        }
        if self.open.len() == DEPTH || self.items.len() == ITEMS {
            return Err(element.error(format!("types stand more than {DEPTH} deep, or there are more than {ITEMS}")));
        }
        let (position, outer) = (self.items.len(), &self.items[self.open[self.open.len() - 1]]);
        self.items.push(unfinished(self.names.of_inline_type(&outer.name, key), outer.owner));
        self.inline.insert(signature, position);
        self.open.push(position);
        let shape = self.shape(element, definition);
        self.open.pop();
        self.items[position].shape = shape?;
        Ok(position)
    }
}

/// A closed set of values is a facet unless it says not; any other field, if it asks.
fn is_facet(element: &mut Element, leaf: &Element) -> Result<bool, String> {
    let wish = element.flag("searchable")?.or_else(|| leaf.whole.get("searchable").and_then(as_flag));
    let can_be = leaf.is_enum() || leaf.kind.can_be_facet();
    if wish == Some(true) && !can_be {
        element.lose("searchable", &true.into(), "this type is searched, but has no facet");
    }
    let is_closed = leaf.is_enum() || matches!(leaf.kind, Kind::Boolean | Kind::Vocabulary);
    Ok(can_be && wish.unwrap_or(is_closed || leaf.whole.contains_key("facet-def")))
}
