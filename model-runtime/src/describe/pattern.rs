//! Regular expressions that mean the same here and in a JSON Schema.

use std::sync::OnceLock;

use regex::{Regex, RegexBuilder};

const COMPILED_BYTES: usize = 256 * 1024 * 1024;

/// A regular expression, compiled at first use.
#[derive(Debug)]
pub struct Pattern {
    pub(crate) source: &'static str,
    compiled: OnceLock<Option<Regex>>,
}

impl Pattern {
    pub const fn new(source: &'static str) -> Self {
        Self { source, compiled: OnceLock::new() }
    }

    /// The macro has checked the syntax; a pattern too large to compile matches nothing.
    pub(crate) fn is_match(&self, text: &str) -> bool {
        let compile = || RegexBuilder::new(&with_ascii_classes(self.source)).size_limit(COMPILED_BYTES).build().ok();
        self.compiled.get_or_init(compile).as_ref().is_some_and(|regex| regex.is_match(text))
    }
}

/// JSON Schema follows ECMAScript, where `\d`, `\w` and `\b` know ASCII only.
fn with_ascii_classes(source: &str) -> String {
    let mut translated = String::with_capacity(source.len());
    let mut characters = source.chars().peekable();
    while let Some(character) = characters.next() {
        if character != '\\' {
            translated.push(character);
            continue;
        }
        match characters.next() {
            Some('d') => translated.push_str("[0-9]"),
            Some('D') => translated.push_str("[^0-9]"),
            Some('w') => translated.push_str("[0-9A-Za-z_]"),
            Some('W') => translated.push_str("[^0-9A-Za-z_]"),
            Some('b') if characters.peek() != Some(&'{') => translated.push_str(r"(?-u:\b)"),
            Some('B') => translated.push_str(r"(?-u:\B)"),
            other => translated.extend(std::iter::once('\\').chain(other)),
        }
    }
    translated
}
