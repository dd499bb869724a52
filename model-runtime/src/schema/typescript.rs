//! TypeScript types of values as the server writes them: under their wire names, and with no `null`.
//!
//! They name no global type, so a model may have its own `Record` or `Date`.

use serde_json::Value;

use super::Stage;
use crate::describe::{Content, Definition, Exposure, Field, Localized, Presence, Shape, Type, Variant};

/// Any text. Unlike plain `string`, it leaves the known values beside it for an editor to offer.
const OTHER_TEXT: &str = "(string & {})";
pub(crate) const ANY_OBJECT: &str = "{ [key: string]: unknown }";

/// A TypeScript module, which declares each named type when it is first used.
#[derive(Default)]
pub(crate) struct Module {
    declarations: Vec<Declaration>,
}

struct Declaration {
    /// The Rust module and name, and the stage, of the type that it stands for.
    origin: Option<(&'static str, &'static str, Stage)>,
    name: String,
    text: String,
}

impl Module {
    /// Adds a declaration that `write` makes from its name: `wanted`, with a number if that is taken.
    pub(crate) fn declare(&mut self, wanted: &str, write: impl FnOnce(&mut Self, &str) -> String) -> String {
        self.declare_for(None, wanted, write)
    }

    fn declare_for(
        &mut self,
        origin: Option<(&'static str, &'static str, Stage)>,
        wanted: &str,
        write: impl FnOnce(&mut Self, &str) -> String,
    ) -> String {
        // All of TypeScript's reserved words are in lower case.
        let wanted = if wanted.contains(char::is_uppercase) { wanted.to_owned() } else { format!("{wanted}Type") };
        let (mut name, mut attempt) = (wanted.clone(), 1);
        while self.declarations.iter().any(|it| it.name == name) {
            attempt += 1;
            name = format!("{wanted}{attempt}");
        }
        let position = self.declarations.len();
        self.declarations.push(Declaration { origin, name: name.clone(), text: String::new() });
        self.declarations[position].text = write(self, &name);
        name
    }

    /// The declarations, in the order of their first use.
    pub(crate) fn text(&self) -> String {
        self.declarations.iter().map(|it| it.text.as_str()).collect::<Vec<_>>().join("\n\n")
    }

    pub(crate) fn of(&mut self, ty: &Type, stage: Stage) -> String {
        match *ty {
            Type::Text(_) => "string".into(),
            Type::Integer { .. } | Type::Float { .. } => "number".into(),
            Type::Bool => "boolean".into(),
            Type::Json => "unknown".into(),
            Type::JsonObject => ANY_OBJECT.into(),
            Type::List(item) => format!("{}[]", self.of(item, stage)),
            Type::Map(item) => format!("{{ [key: string]: {} }}", self.of(item, stage)),
            Type::Translations => "{ [language: string]: string }".into(),
            Type::Named(_, definition) => self.reference(definition(), stage),
            Type::Newtype(field) => self.of(&field.ty, stage),
            Type::Custom(custom) => self.of(&custom.draft, stage),
        }
    }

    fn reference(&mut self, definition: &Definition, stage: Stage) -> String {
        let origin = Some((definition.module, definition.name, stage));
        if let Some(known) = self.declarations.iter().find(|it| it.origin == origin) {
            return known.name.clone();
        }
        let wanted = format!("{}{}", definition.name, if stage == Stage::Draft { "Draft" } else { "" });
        self.declare_for(origin, &wanted, |module, name| {
            let options: Vec<_> = match definition.shape {
                Shape::Struct(fields) => {
                    let body = block(&module.members(fields, stage));
                    return format!("{}export interface {name} {body}", comment(definition.help));
                }
                Shape::Values(variants) => {
                    let other = (stage == Stage::Draft).then(|| OTHER_TEXT.to_owned());
                    variants.iter().map(|variant| quoted(variant.name)).chain(other).collect()
                }
                Shape::Tagged(tag, variants) => {
                    let other = (stage == Stage::Draft).then(|| module.unrecognized(tag, variants));
                    variants.iter().map(|variant| module.tagged(tag, variant, stage)).chain(other).collect()
                }
                Shape::Untagged(variants) => variants.iter().map(|variant| module.untagged(variant, stage)).collect(),
            };
            let options: Vec<_> = options.iter().map(|option| format!("| {}", option.replace('\n', "\n  "))).collect();
            format!("{}export type {name} =\n{};", comment(definition.help), indented(&options))
        })
    }

    fn tagged(&mut self, tag: &str, variant: &Variant, stage: Stage) -> String {
        let mut members = vec![format!("{}: {};", key(tag), quoted(variant.name))];
        members.extend(self.members(variant.fields(), stage));
        block(&members)
    }

    fn untagged(&mut self, variant: &Variant, stage: Stage) -> String {
        match variant.content {
            Content::Fields(fields) => block(&self.members(fields, stage)),
            Content::Value(field) => self.of(&field.ty, stage),
        }
    }

    /// A draft's object with no usable tag. It is kept as typed, with the fields of any variant.
    fn unrecognized(&mut self, tag: &str, variants: &[Variant]) -> String {
        let mut keys = vec![(tag, vec![OTHER_TEXT.to_owned()])];
        for field in variants.iter().flat_map(Variant::fields) {
            let ty = self.of(&field.ty, Stage::Draft);
            for name in field.names() {
                match keys.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, types)) if types.contains(&ty) => {}
                    Some((_, types)) => types.push(ty.clone()),
                    None => keys.push((name, vec![ty.clone()])),
                }
            }
        }
        let members = keys.iter().map(|(name, types)| format!("{}?: {} | null;", key(name), types.join(" | ")));
        block(&members.collect::<Vec<_>>())
    }

    fn members(&mut self, fields: &[Field], stage: Stage) -> Vec<String> {
        fields.iter().map(|field| member(field, is_always_there(field, stage), &self.of(&field.ty, stage))).collect()
    }
}

fn is_always_there(field: &Field, stage: Stage) -> bool {
    match stage {
        _ if field.exposure == Exposure::WriteOnly => false,
        Stage::Draft => matches!(field.presence, Presence::Always),
        Stage::Record => field.is_required(),
    }
}

/// One key of an object type, below its help.
pub(crate) fn member(field: &Field, is_required: bool, ty: &str) -> String {
    let access = if field.exposure == Exposure::ReadOnly { "readonly " } else { "" };
    format!("{}{access}{}{}: {ty};", comment(field.help), key(field.name), if is_required { "" } else { "?" })
}

/// An object type. With no members it takes no key, where `{}` would take any value.
pub(crate) fn block(members: &[String]) -> String {
    if members.is_empty() { "{ [key: string]: never }".into() } else { format!("{{\n{}\n}}", indented(members)) }
}

fn indented(parts: &[String]) -> String {
    parts.iter().flat_map(|part| part.lines()).map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
}

fn comment(help: Localized) -> String {
    let Some(help) = help.any() else { return String::new() };
    let help = help.replace("*/", "*\\/");
    if !help.contains('\n') {
        return format!("/** {help} */\n");
    }
    let lines: Vec<_> = help.lines().map(|line| format!(" * {line}").trim_end().to_owned()).collect();
    format!("/**\n{}\n */\n", lines.join("\n"))
}

fn key(name: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_$".contains(letter);
    let is_word = name.starts_with(|first: char| !first.is_ascii_digit()) && name.chars().all(is_plain);
    if is_word { name.to_owned() } else { quoted(name) }
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}
