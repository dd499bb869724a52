//! HTML as plain text.

#[cfg(feature = "server")]
use super::tokens::{self, Token, Tokens};

const BLOCKS: [&str; 17] =
    ["p", "br", "div", "li", "tr", "ul", "ol", "dt", "dd", "pre", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"];
/// Tags that may stand in the middle of a word.
const INLINE_TAGS: [&str; 11] = ["a", "b", "code", "em", "i", "s", "span", "strong", "sub", "sup", "u"];
/// The most common character references. The ampersand is last, so that nothing is decoded twice.
const ENTITIES: [(&str, &str); 5] =
    [("&nbsp;", "\u{A0}"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];

/// The text of `html`, with a line for each paragraph.
pub(crate) fn plain_text(html: &str) -> String {
    let text = text_with_breaks(html);
    let mut lines = String::with_capacity(text.len());
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        lines.extend([if lines.is_empty() { "" } else { "\n" }, line]);
    }
    lines
}

/// What stands for a tag in plain text.
fn separator(tag: &str) -> &'static str {
    match tag {
        "td" | "th" => " ",
        _ if BLOCKS.contains(&tag) => "\n",
        _ => "",
    }
}

#[cfg(feature = "server")]
fn text_with_breaks(html: &str) -> String {
    let mut text = String::new();
    for token in Tokens::new(html).visible() {
        match token {
            Token::Text(part) => text.extend(part.split('\0')),
            Token::Start(tag, _) => text.push_str(separator(&tag.name)),
            Token::End(name, _) => text.push_str(separator(&name)),
            Token::Comment(_) | Token::Unfinished(_) => {}
        }
    }
    text
}

/// A build without the server has no tokenizer.
#[cfg(not(feature = "server"))]
fn text_with_breaks(html: &str) -> String {
    decode_common(replace_tags(html, separator))
}

/// The words of `html`, for the index. Every record passes through here, so it does without the tokenizer if it can.
#[cfg(feature = "server")]
pub(crate) fn searchable_text(html: &str) -> std::borrow::Cow<'_, str> {
    if !html.contains(['<', '&']) {
        return html.into();
    }
    let is_inline = |name: &str| INLINE_TAGS.iter().any(|inline| inline.eq_ignore_ascii_case(name));
    let text = replace_tags(html, |name| if is_inline(name) { "" } else { " " });
    let is_common = |at: usize| ENTITIES.iter().any(|(entity, _)| text[at..].starts_with(entity));
    let has_rare = text.match_indices('&').any(|(at, _)| !is_common(at));
    if has_rare { tokens::decode(&text) } else { decode_common(text) }.into()
}

/// Replaces whatever looks like a tag, by its name. A `<` that opens none counts as a tag with no name.
fn replace_tags(html: &str, replacement: impl Fn(&str) -> &'static str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_tag = piece.starts_with(|it: char| it.is_ascii_alphabetic() || it == '/' || it == '!');
        let (tag, after) = piece.split_once('>').filter(|_| is_tag).unwrap_or(("", piece));
        let name = tag.trim_start_matches('/').split([' ', '/']).next().unwrap_or_default();
        text.extend([replacement(name), after]);
    }
    text
}

fn decode_common(text: String) -> String {
    if !text.contains('&') {
        return text;
    }
    ENTITIES.iter().fold(text, |text, (entity, plain)| text.replace(entity, plain))
}
