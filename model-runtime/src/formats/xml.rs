//! Writing XML that is well formed whatever the text holds.

use std::fmt::Write;

pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Attributes by name. One with no value is left out.
type Attributes<'a> = &'a [(&'a str, Option<&'a str>)];

/// An indented XML document. Names are the caller's own; text and attribute values may be anything.
///
/// XML 1.0 has no way to write most control characters. Each becomes a space if it is white space,
/// and U+FFFD if not.
///
/// ```
/// let mut xml = model_runtime::formats::Xml::default();
/// xml.element("titles", &[], |xml| xml.text("title", &[("xml:lang", Some("en"))], "R&D\u{2}"));
/// assert!(xml.finish().ends_with("<titles>\n  <title xml:lang=\"en\">R&amp;D\u{FFFD}</title>\n</titles>\n"));
/// ```
#[derive(Debug, Clone)]
pub struct Xml {
    text: String,
    depth: usize,
}

impl Default for Xml {
    fn default() -> Self {
        Self { text: DECLARATION.to_owned(), depth: 0 }
    }
}

impl Xml {
    /// Writes an element with the elements that `content` writes.
    pub fn element<T>(&mut self, name: &str, attributes: Attributes, content: impl FnOnce(&mut Self) -> T) -> T {
        self.start(name, attributes);
        self.text.push('\n');
        self.depth += 1;
        let outcome = content(self);
        self.depth -= 1;
        self.indent();
        self.end(name);
        outcome
    }

    /// Writes an element with text.
    pub fn text(&mut self, name: &str, attributes: Attributes, text: &str) {
        self.start(name, attributes);
        self.escape(text, false);
        self.end(name);
    }

    /// The document.
    pub fn finish(self) -> String {
        self.text
    }

    /// Puts in an element that is XML already.
    pub(crate) fn embed(&mut self, element: &str) {
        self.text.extend([element, "\n"]);
    }

    /// Writes the schema's location as the root element of a format does.
    pub(crate) fn root<T>(
        &mut self,
        name: &str,
        namespaces: Attributes,
        (namespace, location): (&str, &str),
        content: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let location = format!("{namespace} {location}");
        let schema =
            [("xmlns:xsi", Some("http://www.w3.org/2001/XMLSchema-instance")), ("xsi:schemaLocation", Some(&location))];
        self.element(name, &[namespaces, &schema].concat(), content)
    }

    fn indent(&mut self) {
        self.text.extend(std::iter::repeat_n("  ", self.depth));
    }

    fn start(&mut self, name: &str, attributes: Attributes) {
        self.indent();
        self.text.extend(["<", name]);
        for (name, value) in attributes.iter().filter_map(|(name, value)| Some((*name, (*value)?))) {
            self.text.extend([" ", name, "=\""]);
            self.escape(value, true);
            self.text.push('"');
        }
        self.text.push('>');
    }

    fn end(&mut self, name: &str) {
        self.text.extend(["</", name, ">\n"]);
    }

    fn escape(&mut self, text: &str, in_attribute: bool) {
        for character in text.chars() {
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' if in_attribute => self.text.push_str("&quot;"),
                '\t' | '\n' if !in_attribute => self.text.push(character),
                // A parser would turn these into others.
                '\t' | '\n' | '\r' => _ = write!(self.text, "&#{};", u32::from(character)),
                '\u{B}' | '\u{C}' => self.text.push(' '),
                '\0'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}' => self.text.push(char::REPLACEMENT_CHARACTER),
                _ => self.text.push(character),
            }
        }
    }
}

pub(super) fn without_declaration(document: &str) -> &str {
    let rest = document.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    rest.map_or(document, |(_, root)| root.trim_start())
}
