//! The few patterns that all of ISO 19139 is made of. Names without a prefix are in `gmd`.

use std::fmt::Display;

use model_runtime::formats::Xml;

use crate::model::{Code, Href};

/// A method that takes an `Option` writes nothing for `None`.
pub(super) trait Writer {
    /// Elements inside each other, such as `citation/CI_Citation`. The innermost has the id.
    fn nest_with_id(&mut self, path: &str, id: Option<&str>, content: impl FnOnce(&mut Xml));

    /// A property that must be there, and whose value is not known.
    fn missing(&mut self, name: &str);

    fn nest(&mut self, path: &str, content: impl FnOnce(&mut Xml)) {
        self.nest_with_id(path, None, content);
    }

    fn each<'a, T: 'a>(&mut self, path: &str, items: impl IntoIterator<Item = &'a T>, write: impl Fn(&mut Xml, &T)) {
        for item in items {
            self.nest(path, |xml| write(xml, item));
        }
    }

    /// A property with a value of the type `kind`.
    fn value(&mut self, path: &str, kind: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.nest(path, |xml| xml.text(kind, &[], &value.to_string()));
        }
    }

    fn value_or_missing(&mut self, name: &str, kind: &str, value: Option<impl Display>) {
        if value.is_some() { self.value(name, kind, value) } else { self.missing(name) }
    }

    fn string(&mut self, path: &str, text: Option<&String>) {
        self.value(path, "gco:CharacterString", text);
    }

    /// Text, which is a link if it has an address or a title.
    fn anchor(&mut self, name: &str, text: &str, href: Option<&Href>, title: Option<&str>) {
        let href = href.map(|href| href.0.to_string());
        let kind = if href.is_some() || title.is_some() { "gmx:Anchor" } else { "gco:CharacterString" };
        self.nest(name, |xml| xml.text(kind, &[("xlink:href", href.as_deref()), ("xlink:title", title)], text));
    }

    fn code<C: Code>(&mut self, name: &str, code: Option<C>) {
        if let Some(code) = code {
            self.listed(name, C::LIST, &format!("{}#{}", C::CATALOGUE, C::LIST), &code.value());
        }
    }

    fn language(&mut self, code: Option<&str>) {
        if let Some(code) = code {
            self.listed("language", "LanguageCode", "http://www.loc.gov/standards/iso639-2/php/code_list.php", code);
        }
    }

    fn listed(&mut self, name: &str, list: &str, address: &str, value: &str) {
        let attributes = [("codeList", Some(address)), ("codeListValue", Some(value))];
        self.nest(name, |xml| xml.text(&qualified(list), &attributes, value));
    }
}

impl Writer for Xml {
    fn nest_with_id(&mut self, path: &str, id: Option<&str>, content: impl FnOnce(&mut Xml)) {
        match path.split_once('/') {
            Some((outer, rest)) => self.element(&qualified(outer), &[], |xml| xml.nest_with_id(rest, id, content)),
            None => self.element(&qualified(path), &[("id", id)], content),
        }
    }

    fn missing(&mut self, name: &str) {
        self.text(&qualified(name), &[("gco:nilReason", Some("missing"))], "");
    }
}

fn qualified(name: &str) -> String {
    if name.contains(':') { name.to_owned() } else { format!("gmd:{name}") }
}
