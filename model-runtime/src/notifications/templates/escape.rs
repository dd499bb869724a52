//! Making people's text safe for each format.

use minijinja::{HtmlEscape, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Plain,
    Html,
    Markdown,
}

impl Format {
    /// A value as it is printed.
    pub(super) fn print(self, value: &Value) -> String {
        match value {
            _ if value.is_none() || value.is_undefined() => String::new(),
            _ if value.is_safe() => value.to_string(),
            _ => self.escape(&value.to_string()),
        }
    }

    fn escape(self, text: &str) -> String {
        match self {
            Self::Plain => text.chars().filter(|it| !it.is_control() || ['\n', '\t'].contains(it)).collect(),
            Self::Html => HtmlEscape(&Self::Plain.escape(text)).to_string(),
            Self::Markdown => markdown(text),
        }
    }

    /// The filter `safe`. InvenioRDM's templates put comments and even titles through it, so it means
    /// "this is HTML", which is cleaned or turned into text, and never "print this as it is".
    pub(super) fn convert_html(self, value: &Value) -> Value {
        let html = if value.is_none() || value.is_undefined() { String::new() } else { value.to_string() };
        Value::from_safe_string(match self {
            _ if value.is_safe() => html,
            Self::Html => crate::html::clean_for_mail(&html),
            _ => self.escape(&crate::html::text_for_mail(&html)),
        })
    }
}

/// The text on one line, cut after `most` characters.
pub(in crate::notifications) fn one_line(text: &str, most: usize) -> String {
    let words = text.split(|it: char| it.is_control() || it.is_whitespace()).filter(|word| !word.is_empty());
    let line = words.collect::<Vec<_>>().join(" ");
    line.char_indices().nth(most).map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in one_line(text, usize::MAX).chars() {
        match character {
            // Slack makes links and mentions of `<…>`, and knows only these three entities.
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            // A space of no width keeps `@channel` from calling everyone.
            '@' => escaped.push_str("@\u{200b}"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '~' | '|' | '#' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}
