//! The JSON of a document, in two allocations.
//!
//! It is only walked, once or twice. Making and freeing a tree of maps would take longer than that.

use std::borrow::Cow;
use std::ops::Range;

use serde_json::Value;

use crate::validate::quick::Quick;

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
    pub(crate) fn parse(json: &str) -> Option<Self> {
        let mut source = Self { texts: String::with_capacity(json.len()), nodes: Vec::with_capacity(json.len() / 12) };
        source.append(&mut Quick::new(json), "").map(|()| source)
    }

    fn append(&mut self, reader: &mut Quick, key: &str) -> Option<()> {
        let (number, key) = (self.nodes.len(), self.keep(key));
        let held = match reader.peek() {
            b'"' => Held::Text(self.keep(&reader.string()?)),
            b'[' => Held::List,
            b'{' => Held::Object,
            b'n' => reader.skip_value().map(|()| Held::Null)?,
            b't' | b'f' => Held::Flag(reader.by_serde_json().ok()?),
            _ => Held::Number(reader.by_serde_json().ok()?),
        };
        let has_members = matches!(held, Held::List | Held::Object);
        self.nodes.push(Node { key, held, end: number + 1 });
        if has_members {
            reader.members(|reader, key| self.append(reader, key))?;
            self.nodes[number].end = self.nodes.len();
        }
        Some(())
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
