//! HTML as the tokens of the HTML standard, each with its place in the source.
//!
//! This is `html5gum`'s tokenizer, because that of `html5ever` is quadratic in the attributes of a tag.
//! The content of every element is read as markup, even where a browser may read it as text.

use std::collections::HashMap;
use std::ops::Range;

use html5gum::emitters::callback::{Callback, CallbackEmitter, CallbackEvent};
use html5gum::{Span, StringReader, Tokenizer};

use super::math;
use crate::limits;

#[derive(Debug)]
pub(super) enum Token {
    /// Text, with its character references decoded.
    Text(String),
    Start(Tag, Range<usize>),
    End(String, Range<usize>),
    /// A comment or a doctype.
    Comment(Range<usize>),
    /// A tag that the input ends in, such as the rest of the sentence "for T<Tc it vanishes".
    Unfinished(Range<usize>),
}

#[derive(Debug, Default)]
pub(super) struct Tag {
    pub(super) name: String,
    /// The names and decoded values of the attributes that have a value, up to the limit.
    pub(super) attributes: Vec<(String, String)>,
    /// The number of all attributes, with a value or without.
    pub(super) attribute_count: usize,
    pub(super) has_too_many_attributes: bool,
    pub(super) is_self_closing: bool,
}

impl Tag {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// Writes the tag with those of its attributes that pass `keep`.
    pub(super) fn write(&self, output: &mut String, keep: impl Fn(&str, &str) -> bool) {
        output.extend(["<", &self.name]);
        for (name, value) in self.attributes.iter().filter(|(name, value)| keep(name, value)) {
            output.extend([" ", name, "=\"", &escape(value).replace('"', "&quot;"), "\""]);
        }
        output.push_str(if self.is_self_closing { "/>" } else { ">" });
    }

    /// Whether its content is a program or a style sheet, and so is no text for a reader.
    pub(super) fn holds_code(&self) -> bool {
        matches!(&*self.name, "script" | "style")
    }
}

/// Text as HTML.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Text with its character references decoded. A `<` in it stays what it is.
pub(super) fn decode(text: &str) -> String {
    if !text.contains('&') {
        return text.to_owned();
    }
    let text_of = |token| if let Token::Text(text) = token { Some(text) } else { None };
    Tokens::new(&text.replace('<', "&lt;")).filter_map(text_of).collect()
}

type Reader<'a> = Tokenizer<StringReader<'a>, CallbackEmitter<Collector<'a>, Token, usize>>;

fn reader_at(html: &str, offset: usize) -> Reader<'_> {
    let collector = Collector { html, offset, markup_end: offset, ..Collector::default() };
    Tokenizer::new_with_emitter(&html[offset..], CallbackEmitter::new(collector))
}

pub(super) struct Tokens<'a> {
    html: &'a str,
    tokenizer: Reader<'a>,
    /// Where the last end tag of each name is, once that has been asked.
    last_end_tags: HashMap<String, Option<usize>>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(html: &'a str) -> Self {
        Self { html, tokenizer: reader_at(html, 0), last_end_tags: HashMap::new() }
    }

    /// Whether an end tag `name` comes after `start`. Each new name costs a pass over the source.
    pub(super) fn is_closed(&mut self, name: &str, start: usize) -> bool {
        let html = self.html;
        let find = || html.rmatch_indices("</").map(|(at, _)| at).find(|at| starts_with_name(&html[at + 2..], name));
        *self.last_end_tags.entry(name.to_owned()).or_insert_with(find) >= Some(start)
    }

    /// Skips the code that starts at `start`, up to the end tag `name`. Returns where reading goes on.
    pub(super) fn skip_code(&mut self, name: &str, start: usize) -> usize {
        let mut end_tags = self.html[start..].match_indices("</").map(|(at, _)| start + at);
        let end = end_tags.find(|at| starts_with_name(&self.html[at + 2..], name)).unwrap_or(self.html.len());
        self.tokenizer = reader_at(self.html, end);
        end
    }

    /// The tokens that a reader would see. Code is left out, and a formula is text.
    /// So are an unfinished tag and a `<script>` that nothing closes, which are most likely prose.
    pub(super) fn visible(mut self) -> impl Iterator<Item = Token> {
        // The tokenizer reports an unfinished tag before the text that precedes it.
        let mut unfinished = None;
        std::iter::from_fn(move || {
            loop {
                match self.next() {
                    Some(Token::Start(tag, span)) if tag.holds_code() => {
                        if !self.is_closed(&tag.name, span.end) {
                            return Some(Token::Text(decode(&self.html[span])));
                        }
                        self.skip_code(&tag.name, span.end);
                    }
                    Some(Token::Start(tag, span))
                        if math::local_name(&tag.name) == "math"
                            && !tag.is_self_closing
                            && self.is_closed(&tag.name, span.end) =>
                    {
                        return Some(Token::Text(math::read_formula(&tag, &mut self)));
                    }
                    Some(Token::Unfinished(span)) => unfinished = Some(span),
                    None => return unfinished.take().map(|span| Token::Text(decode(&self.html[span]))),
                    token => return token,
                }
            }
        })
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let Ok(token) = self.tokenizer.next()?;
        Some(token)
    }
}

/// Whether `text` starts with `name`, in any case.
pub(super) fn starts_with_name(text: &str, name: &str) -> bool {
    text.as_bytes().get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()))
}

/// Gathers the tokenizer's events into tokens.
#[derive(Default)]
struct Collector<'a> {
    html: &'a str,
    /// Where in `html` the tokenizer started.
    offset: usize,
    /// Where the last tag or comment ended.
    markup_end: usize,
    tag: Tag,
    attribute_name: String,
}

impl Collector<'_> {
    /// The source of the tag or comment that ends at `end`. Only text lies between it and the one before.
    fn markup_until(&mut self, end: usize) -> Range<usize> {
        let opens_markup = |at: &usize| match self.html.as_bytes()[at + 1..] {
            [] | [b'/', b'>', ..] => false,
            [next, ..] => next.is_ascii_alphabetic() || b"/!?".contains(&next),
        };
        let end = self.html.ceil_char_boundary(end).max(self.markup_end);
        let mut brackets = self.html[self.markup_end..end].match_indices('<').map(|(at, _)| self.markup_end + at);
        let start = brackets.find(opens_markup).unwrap_or(end);
        self.markup_end = end;
        start..end
    }
}

impl Callback<Token, usize> for Collector<'_> {
    fn handle_event(&mut self, event: CallbackEvent<'_>, span: Span<usize>) -> Option<Token> {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let end = self.offset + span.end;
        match event {
            CallbackEvent::OpenStartTag { name } => self.tag = Tag { name: text(name), ..Tag::default() },
            CallbackEvent::AttributeName { name } => {
                self.attribute_name = text(name);
                self.tag.attribute_count += 1;
            }
            CallbackEvent::AttributeValue { value } if self.tag.attributes.len() < limits::HTML_ATTRIBUTES => {
                self.tag.attributes.push((std::mem::take(&mut self.attribute_name), text(value)));
            }
            CallbackEvent::AttributeValue { .. } => self.tag.has_too_many_attributes = true,
            CallbackEvent::CloseStartTag { self_closing } => {
                self.tag.is_self_closing = self_closing;
                return Some(Token::Start(std::mem::take(&mut self.tag), self.markup_until(end)));
            }
            CallbackEvent::EndTag { name } => return Some(Token::End(text(name), self.markup_until(end))),
            CallbackEvent::String { value } => return Some(Token::Text(text(value))),
            CallbackEvent::Comment { .. } | CallbackEvent::Doctype { .. } => {
                return Some(Token::Comment(self.markup_until(end)));
            }
            CallbackEvent::Error(html5gum::Error::EofInTag) => {
                return Some(Token::Unfinished(self.markup_until(self.html.len())));
            }
            CallbackEvent::Error(_) => {}
        }
        None
    }
}
