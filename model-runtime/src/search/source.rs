//! The JSON of a document, in two allocations.
//!
//! It is only walked, once or twice. Making and freeing a tree of maps would take longer than that.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

#[derive(Debug)]
pub(crate) struct Source {
    /// All keys and strings.
    texts: String,
    /// Each value, and after it those that it holds.
    nodes: Vec<Node>,
}

#[derive(Debug)]
struct Node {
    key: Range<usize>,
    held: Held,
    /// The number of the first node that is not inside it.
    end: usize,
}

#[derive(Debug)]
enum Held {
    Null,
    Flag(bool),
    Number(serde_json::Number),
    Text(Range<usize>),
    List,
    Object,
}

/// One value of a source.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a> {
    source: &'a Source,
    number: usize,
}

impl Source {
    pub(crate) fn parse(json: &str) -> serde_json::Result<Self> {
        let mut source = Self { texts: String::with_capacity(json.len()), nodes: Vec::with_capacity(json.len() / 12) };
        Append { source: &mut source, key: 0..0 }.deserialize(&mut serde_json::Deserializer::from_str(json))?;
        Ok(source)
    }

    pub(crate) fn root(&self) -> Item<'_> {
        Item { source: self, number: 0 }
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        self.texts.push_str(text);
        self.texts.len() - text.len()..self.texts.len()
    }
}

impl<'a> Item<'a> {
    fn node(self) -> &'a Node {
        &self.source.nodes[self.number]
    }

    /// Its key in the object that holds it.
    pub(crate) fn key(self) -> &'a str {
        &self.source.texts[self.node().key.clone()]
    }

    pub(crate) fn is_null(self) -> bool {
        matches!(self.node().held, Held::Null)
    }

    pub(crate) fn is_list(self) -> bool {
        matches!(self.node().held, Held::List)
    }

    pub(crate) fn is_object(self) -> bool {
        matches!(self.node().held, Held::Object)
    }

    pub(crate) fn as_str(self) -> Option<&'a str> {
        if let Held::Text(bytes) = &self.node().held { Some(&self.source.texts[bytes.clone()]) } else { None }
    }

    /// A string, a number or a flag, as text.
    pub(crate) fn written(self) -> Option<Cow<'a, str>> {
        match &self.node().held {
            Held::Flag(flag) => Some(if *flag { "true" } else { "false" }.into()),
            Held::Number(number) => Some(number.to_string().into()),
            _ => self.as_str().map(Cow::Borrowed),
        }
    }

    /// The items of a list, or the values of an object.
    pub(crate) fn members(self) -> impl Iterator<Item = Self> {
        let inside = move |number| (number < self.node().end).then_some(Self { number, ..self });
        std::iter::successors(inside(self.number + 1), move |member| inside(member.node().end))
    }

    pub(crate) fn get(self, key: &str) -> Option<Self> {
        self.members().find(|member| self.is_object() && member.key() == key)
    }

    pub(crate) fn to_value(self) -> Value {
        match &self.node().held {
            Held::Null => Value::Null,
            Held::Flag(flag) => (*flag).into(),
            Held::Number(number) => number.clone().into(),
            Held::Text(_) => self.as_str().into(),
            Held::List => self.members().map(Self::to_value).collect(),
            Held::Object => self.members().map(|member| (member.key(), member.to_value())).collect(),
        }
    }
}

/// Reads one value onto the end of a source.
struct Append<'a> {
    source: &'a mut Source,
    key: Range<usize>,
}

impl Append<'_> {
    fn holder<E>(self, held: Held, fill: impl FnOnce(&mut Source) -> Result<(), E>) -> Result<(), E> {
        let number = self.source.nodes.len();
        self.source.nodes.push(Node { key: self.key, held, end: 0 });
        fill(self.source)?;
        self.source.nodes[number].end = self.source.nodes.len();
        Ok(())
    }

    fn single<E>(self, held: Held) -> Result<(), E> {
        self.holder(held, |_| Ok(()))
    }
}

impl<'de> DeserializeSeed<'de> for Append<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Append<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.single(Held::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<(), E> {
        self.single(Held::Flag(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<(), E> {
        self.single(Held::Number(number.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<(), E> {
        self.single(Held::Number(number.into()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<(), E> {
        self.single(serde_json::Number::from_f64(number).map_or(Held::Null, Held::Number))
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        let bytes = self.source.keep(text);
        self.single(Held::Text(bytes))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        self.holder(Held::List, |source| {
            while access.next_element_seed(Append { source, key: 0..0 })?.is_some() {}
            Ok(())
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        self.holder(Held::Object, |source| {
            while let Some(key) = access.next_key_seed(Key(source))? {
                access.next_value_seed(Append { source, key })?;
            }
            Ok(())
        })
    }
}

struct Key<'a>(&'a mut Source);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Range<usize>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Range<usize>, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = Range<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> Result<Range<usize>, E> {
        Ok(self.0.keep(key))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_source_holds_what_a_tree_does() {
        let json = r#"{"a\n": [[], {}, [1, -2, 0.1, 18446744073709551615]], "": {"é": "\"", "b": null}, "c": true}"#;
        let source = super::Source::parse(json).unwrap();
        assert_eq!(source.root().to_value(), serde_json::from_str::<serde_json::Value>(json).unwrap());
        assert!(source.root().get("a\n").unwrap().get("").is_none());
    }
}
