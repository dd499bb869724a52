//! A model's UI description, made ready for pages.

use serde_json::{Map, Value, json};

use crate::compose::Part;
use crate::presets::Pages;
use crate::records::layout::generated_file;
use crate::records::{CommunityRules, Envelope, Error};
use crate::schema::Document;
use crate::service::JsonService;

static ABSENT: Value = Value::Null;

pub(super) struct Outline {
    pub(super) service: JsonService,
    pub(super) is_home: bool,
    description: Value,
}

/// One field of the description, with the JSON Pointer that leads to it.
#[derive(Clone)]
pub(super) struct Node<'a> {
    whole: &'a Value,
    pub(super) pointer: String,
    pub(super) facts: &'a Value,
}

/// How a value is written in JSON, whatever its widget.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Text,
    Number,
    Boolean,
    Json,
    /// An object with an `id`: a term, or a link to a record.
    Term,
    Object,
    List,
    Map,
    Choice,
}

impl Outline {
    /// Nothing for a model that does not list `Ui`.
    pub(super) fn of(service: JsonService) -> Result<Option<Self>, Error> {
        let blueprint = service.served.blueprint;
        let Some(settings) = blueprint.get(Pages) else { return Ok(None) };
        let mut description = generated_file(blueprint, Document::Ui)?;
        // Of all persistent identifiers, people enter only a DOI.
        let identifier = json!({ "input": "keyword", "label": { "und": "DOI" }, "placeholder": { "und": "10.1234/example" },
            "help": { "und": "If it already has a DOI, enter it here." } });
        let doi = json!({ "input": "object", "bare": true, "children": { "identifier": identifier } });
        let pids =
            json!({ "input": "object", "label": { "und": "Persistent identifier" }, "children": { "doi": doi } });
        json_patch::merge(&mut description, &json!({ "children": { "pids": pids } }));
        for path in settings.hide {
            if !remove(&mut description, path) {
                return Err(Error::Setup(format!(
                    "`Ui` of `{}` hides `{path}`, which is no field of it",
                    blueprint.name()
                )));
            }
        }
        let is_community = blueprint.has::<CommunityRules>();
        super::embargo::describe(&mut description, service.served.files.is_some());
        let unused = [
            (true, &["access.embargo.active"][..]),
            (service.served.files.is_none(), &["access.files", "access.embargo.covers"]),
            (is_community, &["pids", "slug", "access.member_policy", "access.record_policy", "access.review_policy"]),
        ];
        for path in unused.into_iter().filter(|(applies, _)| *applies).flat_map(|(_, paths)| paths) {
            remove(&mut description, path);
        }
        each_node(&mut description, "", &mut complete);
        Ok(Some(Self { is_home: settings.home, service, description }))
    }

    pub(super) fn name(&self) -> &'static str {
        self.service.name()
    }

    pub(super) fn has<P: Part>(&self) -> bool {
        self.service.served.blueprint.has::<P>()
    }

    /// A record as readers see it: with no write-only field, and with each custom type's `to_display`.
    pub(super) fn displayed(&self, record: &Envelope) -> Envelope {
        let (layout, mut record) = (&self.service.served.layout, record.clone());
        layout.hide_write_only(&mut record.content);
        Envelope { content: layout.for_display(record.content), ..record }
    }

    pub(super) fn root(&self) -> Node<'_> {
        Node { whole: &self.description, pointer: String::new(), facts: &self.description }
    }

    /// The field at a pointer that a browser sent.
    pub(super) fn at(&self, pointer: &str) -> Option<Node<'_>> {
        let facts = self.description.pointer(pointer).filter(|facts| facts["input"].is_string())?;
        Some(Node { whole: &self.description, pointer: pointer.to_owned(), facts })
    }

    pub(super) fn section(&self, key: &str) -> Node<'_> {
        self.root().step("children").step(key)
    }

    pub(super) fn check_widgets(&self, exists: impl Fn(&str) -> bool) -> Result<(), Error> {
        let mut unknown = None;
        each_node(&mut self.description.clone(), "", &mut |node, name| {
            let widget = node.get("input").and_then(Value::as_str).filter(|it| *it != "recursive" && !exists(it));
            unknown = unknown.take().or_else(|| widget.map(|widget| (name.to_owned(), widget.to_owned())));
        });
        unknown.map_or(Ok(()), |(field, widget)| {
            Err(Error::Setup(format!(
                "the field `{field}` of `{}` has the unknown widget `{widget}`; add `widgets/{widget}.html` to the templates folder",
                self.name()
            )))
        })
    }
}

fn remove(description: &mut Value, path: &str) -> bool {
    let (parents, name) = path.rsplit_once('.').unwrap_or(("", path));
    let mut steps = parents.split('.').filter(|step| !step.is_empty());
    let parent = steps.try_fold(description, |node, step| node.get_mut("children")?.get_mut(step));
    parent.and_then(|parent| parent.get_mut("children")?.as_object_mut()?.shift_remove(name)).is_some()
}

/// Visits each node, parents first, with its own name or else that of the nearest that has one.
fn each_node(node: &mut Value, name: &str, visit: &mut impl FnMut(&mut Map<String, Value>, &str)) {
    let Some(node) = node.as_object_mut() else { return };
    visit(node, name);
    for (key, inner) in node {
        match (key.as_str(), inner) {
            ("child", child) => each_node(child, name, visit),
            ("children", Value::Object(all)) => all.iter_mut().for_each(|(name, it)| each_node(it, name, visit)),
            ("variants", Value::Array(all)) => all.iter_mut().for_each(|it| each_node(it, name, visit)),
            _ => {}
        }
    }
}

/// Gives a node that has no label one from its name, and a text by language the field of each text.
fn complete(node: &mut Map<String, Value>, name: &str) {
    fn relabel(label: Option<&mut Value>, name: &str) {
        if let Some(text) = label.and_then(|label| label.get_mut("und")).filter(|text| *text == name) {
            *text = humanized(name).into();
        }
    }
    let own = node.get("value").and_then(Value::as_str).unwrap_or(name).to_owned();
    relabel(node.get_mut("label"), &own);
    for option in node.get_mut("options").and_then(Value::as_array_mut).into_iter().flatten() {
        let value = option["value"].as_str().unwrap_or_default().to_owned();
        relabel(option.get_mut("label"), &value);
    }
    if node.get("plain_input").or(node.get("input")).is_some_and(|input| input == "i18ndict") {
        node.insert("child".into(), json!({ "input": "keyword", "translation": true }));
    }
}

/// `dwc:scientificName` and `scientific_name` both give "Scientific name".
pub(super) fn humanized(name: &str) -> String {
    let (mut words, mut is_after_lower_case) = (String::new(), false);
    for letter in name.rsplit(':').next().unwrap_or(name).chars() {
        match letter {
            '_' | '-' => words.push(' '),
            _ if words.is_empty() => words.extend(letter.to_uppercase()),
            _ if letter.is_uppercase() && is_after_lower_case => {
                words.extend([' '].into_iter().chain(letter.to_lowercase()));
            }
            _ => words.push(letter),
        }
        is_after_lower_case = letter.is_lowercase();
    }
    words
}

impl<'a> Node<'a> {
    fn step(&self, key: &str) -> Self {
        let pointer = format!("{}/{}", self.pointer, key.replace('~', "~0").replace('/', "~1"));
        Self { whole: self.whole, facts: self.whole.pointer(&pointer).unwrap_or(&ABSENT), pointer }
    }

    /// The node that says what is inside: for a type that recurs, the one above that describes it.
    pub(super) fn shape(&self) -> Self {
        let is_recursion = |facts: &Value| facts.get("plain_input").unwrap_or(&facts["input"]) == "recursive";
        if !is_recursion(self.facts) {
            return self.clone();
        }
        let mut above = self.pointer.rmatch_indices('/').filter_map(|(end, _)| {
            let pointer = &self.pointer[..end];
            Some(Self { whole: self.whole, pointer: pointer.to_owned(), facts: self.whole.pointer(pointer)? })
        });
        above
            .find(|it| it.facts["type"] == self.facts["type"] && !is_recursion(it.facts))
            .unwrap_or_else(|| self.clone())
    }

    pub(super) fn recurs(&self) -> bool {
        self.shape().pointer != self.pointer
    }

    pub(super) fn is(&self, flag: &str) -> bool {
        self.facts[flag] == true
    }

    /// The widget that the field's type has when nobody names another.
    pub(super) fn plain_input(&self) -> &'a str {
        let facts = self.shape().facts;
        facts.get("plain_input").unwrap_or(&facts["input"]).as_str().unwrap_or("json")
    }

    pub(super) fn widget(&self) -> &'a str {
        let own = self.facts["input"].as_str().filter(|input| *input != "recursive");
        own.or(self.shape().facts["input"].as_str().filter(|input| *input != "recursive")).unwrap_or("json")
    }

    pub(super) fn kind(&self) -> Kind {
        match self.plain_input() {
            "int" | "long" | "float" | "double" => Kind::Number,
            "boolean" => Kind::Boolean,
            "json" | "dynamic-object" | "recursive" => Kind::Json,
            "vocabulary" | "record-link" => Kind::Term,
            "object" | "geo-point" => Kind::Object,
            "array" => Kind::List,
            "map" | "i18ndict" => Kind::Map,
            "polymorphic" => Kind::Choice,
            _ => Kind::Text,
        }
    }

    pub(super) fn children(&self) -> Vec<(&'a str, Self)> {
        let all = self.shape().step("children");
        all.facts.as_object().into_iter().flat_map(Map::keys).map(|key| (key.as_str(), all.step(key))).collect()
    }

    /// The items of a list, or the values of a map.
    pub(super) fn item(&self) -> Self {
        self.step("child")
    }

    pub(super) fn variants(&self) -> Vec<Self> {
        let all = self.shape().step("variants");
        (0..all.facts.as_array().map_or(0, Vec::len)).map(|position| all.step(&position.to_string())).collect()
    }

    /// The key that tells variants apart, if this is a variant and they have one.
    pub(super) fn tag(&self) -> Option<&'a str> {
        let (choice, position) = self.pointer.rsplit_once("/variants/")?;
        position.parse::<usize>().ok().and(self.whole.pointer(choice))?["discriminator"].as_str()
    }

    pub(super) fn variant_of(&self, value: &Value) -> Option<Self> {
        self.variants().into_iter().find(|variant| match variant.tag() {
            Some(tag) => value[tag] == variant.facts["value"],
            None if variant.kind() == Kind::Object => {
                let known = variant.shape().facts;
                value.as_object().is_some_and(|object| object.keys().all(|key| known["children"].get(key).is_some()))
            }
            None => variant.takes(value),
        })
    }

    /// Whether the value has the JSON type that the field's widget works with.
    pub(super) fn takes(&self, value: &Value) -> bool {
        match self.kind() {
            Kind::Text => value.is_string(),
            Kind::Number => value.is_number(),
            Kind::Boolean => value.is_boolean(),
            Kind::Json => true,
            Kind::Term => value["id"].is_string() || value.as_object().is_some_and(Map::is_empty),
            Kind::Object | Kind::Map => value.is_object(),
            Kind::List => value.is_array(),
            Kind::Choice => self.variant_of(value).is_some(),
        }
    }
}
