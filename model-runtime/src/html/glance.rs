//! Seeing at a glance that ordinary markup is harmless. Every read of a record asks, so this uses no tokenizer.

use super::active::may_be_active_element;

/// Whether every tag is a harmless element, with no attributes but those of an ordinary link.
pub(super) fn has_only_ordinary_tags(html: &str) -> bool {
    all_tags_are_ordinary(html, "\"")
}

/// The same for all the strings in JSON that we have written, without decoding them.
pub(crate) fn json_has_only_ordinary_tags(json: &str) -> bool {
    all_tags_are_ordinary(json, "\\\"")
}

fn all_tags_are_ordinary(text: &str, quote: &str) -> bool {
    text.split('<').skip(1).all(|after| {
        if !after.starts_with(|next: char| next.is_ascii_alphabetic() || matches!(next, '/' | '!' | '?')) {
            return true;
        }
        let (name, mut rest) = split_name(after.strip_prefix('/').unwrap_or(after));
        while let Some(after_attribute) = skip_ordinary_attribute(rest, quote) {
            rest = after_attribute;
        }
        !name.is_empty() && !may_be_active_element(name) && [">", "/>", " />"].iter().any(|end| rest.starts_with(end))
    })
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit()).count())
}

fn skip_ordinary_attribute<'a>(text: &'a str, quote: &str) -> Option<&'a str> {
    let (name, rest) = split_name(text.strip_prefix(' ')?);
    let value = rest.strip_prefix('=')?.strip_prefix(quote)?;
    let is_ordinary = matches!(name, "target" | "rel" | "class") || (name == "href" && value.starts_with("http"));
    let length = value.bytes().position(|byte| matches!(byte, b'"' | b'\\' | b'>'))?;
    value[length..].strip_prefix(quote).filter(|_| is_ordinary)
}
