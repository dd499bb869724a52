//! A reader for JSON that turns out to be valid.
//!
//! It keeps no place and no cause for an error: after any failure a slower reader takes the text
//! again. Numbers, and strings with escapes, are left to `serde_json`.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use wide::u8x16;

/// As many levels as `serde_json` reads.
const DEEPEST: u8 = 127;

#[derive(Debug, thiserror::Error)]
#[error("the value cannot be read")]
pub(crate) struct Unread;

impl de::Error for Unread {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

type Result<T> = std::result::Result<T, Unread>;

/// A cursor, to step with or to deserialize from. Its visitors must limit their depth, as all of ours do.
pub(crate) struct Quick<'de> {
    text: &'de str,
    at: usize,
    /// The calls of `members` that are under way.
    open: u8,
}

impl<'de> Quick<'de> {
    pub(crate) fn new(text: &'de str) -> Self {
        Self { text, at: 0, open: 0 }
    }

    /// `None` for bytes that are not UTF-8.
    pub(crate) fn of_bytes(bytes: &'de [u8]) -> Option<Self> {
        simdutf8::basic::from_utf8(bytes).ok().map(Self::new)
    }

    /// The number of bytes that have been read.
    pub(crate) fn position(&self) -> usize {
        self.at
    }

    pub(crate) fn is_at_end(&mut self) -> bool {
        self.skip_space();
        self.at == self.text.len()
    }

    /// Has `read` step over each value of an object, with its key, or of a list, with an empty one.
    pub(crate) fn members(&mut self, mut read: impl FnMut(&mut Self, &str) -> Option<()>) -> Option<()> {
        let end = match self.peek() {
            b'{' if self.open < DEEPEST => b'}',
            b'[' if self.open < DEEPEST => b']',
            _ => return None,
        };
        (self.at, self.open) = (self.at + 1, self.open + 1);
        let mut members = Members { reader: self, is_first: true };
        while members.has_next(end) {
            let reader = &mut *members.reader;
            let key = if end == b'}' { reader.string().filter(|_| reader.expect(b':').is_ok())? } else { "".into() };
            read(reader, &key)?;
        }
        self.open -= 1;
        self.expect(end).ok()
    }

    #[inline]
    pub(crate) fn string(&mut self) -> Option<Cow<'de, str>> {
        self.plain_string().map(Cow::Borrowed).or_else(|| self.by_serde_json().ok().map(Cow::Owned))
    }

    pub(crate) fn skip_value(&mut self) -> Option<()> {
        match self.peek() {
            b'{' | b'[' => self.members(|reader, _| reader.skip_value()),
            _ if self.plain_string().is_some() => Some(()),
            _ => self.by_serde_json::<IgnoredAny>().ok().map(drop),
        }
    }

    /// The next byte that is not white space. At the end it is 0, with which no token starts.
    #[inline]
    pub(crate) fn peek(&mut self) -> u8 {
        match self.text.as_bytes().get(self.at) {
            Some(byte @ b'!'..) => *byte,
            _ => self.skip_space(),
        }
    }

    #[inline(never)]
    fn skip_space(&mut self) -> u8 {
        let bytes = self.text.as_bytes();
        while let Some(b' ' | b'\n' | b'\r' | b'\t') = bytes.get(self.at) {
            self.at += 1;
        }
        bytes.get(self.at).copied().unwrap_or(0)
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Result<()> {
        let is_next = self.text.as_bytes().get(self.at) == Some(&byte) || self.skip_space() == byte;
        is_next.then(|| self.at += 1).ok_or(Unread)
    }

    fn word(&mut self, word: &str) -> Result<()> {
        self.text.as_bytes()[self.at..].starts_with(word.as_bytes()).then(|| self.at += word.len()).ok_or(Unread)
    }

    /// The next string, unless it has an escape or a fault.
    #[inline]
    fn plain_string(&mut self) -> Option<&'de str> {
        if self.peek() == b'"' { self.up_to_quote() } else { None }
    }

    #[inline]
    fn up_to_quote(&mut self) -> Option<&'de str> {
        let (bytes, start) = (self.text.as_bytes(), self.at + 1);
        let end = start + plain_length(bytes.get(start..)?);
        (bytes.get(end) == Some(&b'"')).then(|| self.at = end + 1)?;
        self.text.get(start..end)
    }

    #[cold]
    fn other_string<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_string(self.by_serde_json()?)
    }

    #[inline(never)]
    pub(crate) fn by_serde_json<T: de::DeserializeOwned>(&mut self) -> Result<T> {
        let mut values = serde_json::Deserializer::from_str(self.text.get(self.at..).ok_or(Unread)?).into_iter();
        let value = values.next().and_then(std::result::Result::ok).ok_or(Unread)?;
        self.at += values.byte_offset();
        Ok(value)
    }
}

/// The bytes before the first quote, backslash or control character. It looks at sixteen at a time.
#[inline]
pub(crate) fn plain_length(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let Some((chunk, after)) = rest.split_first_chunk() {
        let chunk = u8x16::from_array(*chunk);
        let is = |byte| chunk.simd_eq(u8x16::splat(byte));
        let found = (is(b'"') | is(b'\\') | chunk.simd_eq(chunk.min(u8x16::splat(0x1f)))).to_bitmask();
        if found != 0 {
            return bytes.len() - rest.len() + found.trailing_zeros() as usize;
        }
        rest = after;
    }
    bytes.len() - rest.len() + rest.iter().take_while(|byte| !matches!(byte, b'"' | b'\\' | ..0x20)).count()
}

impl<'de> Deserializer<'de> for &mut Quick<'de> {
    type Error = Unread;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.peek() {
            b'"' => self.deserialize_str(visitor),
            b'{' => self.deserialize_map(visitor),
            b'[' => self.deserialize_seq(visitor),
            b'n' => self.word("null").and_then(|()| visitor.visit_unit()),
            b't' => self.word("true").and_then(|()| visitor.visit_bool(true)),
            b'f' => self.word("false").and_then(|()| visitor.visit_bool(false)),
            _ => self.by_serde_json::<serde_json::Number>()?.deserialize_any(visitor).map_err(|_| Unread),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.plain_string() {
            Some(string) => visitor.visit_borrowed_str(string),
            None => self.other_string(visitor),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.plain_string() {
            Some(string) => visitor.visit_string(string.to_owned()),
            None => self.other_string(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.peek() == b'n' {
            self.word("null").and_then(|()| visitor.visit_none())
        } else {
            visitor.visit_some(self)
        }
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.expect(b'{')?;
        let value = visitor.visit_map(Members { reader: self, is_first: true })?;
        self.expect(b'}').map(|()| value)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.expect(b'[')?;
        let value = visitor.visit_seq(Members { reader: self, is_first: true })?;
        self.expect(b']').map(|()| value)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf unit unit_struct newtype_struct
        tuple tuple_struct struct enum identifier ignored_any
    }
}

struct Members<'a, 'de> {
    reader: &'a mut Quick<'de>,
    is_first: bool,
}

impl Members<'_, '_> {
    #[inline]
    fn has_next(&mut self, end: u8) -> bool {
        let next = self.reader.peek();
        if std::mem::take(&mut self.is_first) {
            return next != end;
        }
        (next == b',').then(|| self.reader.at += 1).is_some()
    }
}

impl<'de> SeqAccess<'de> for Members<'_, 'de> {
    type Error = Unread;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.has_next(b']') { seed.deserialize(&mut *self.reader).map(Some) } else { Ok(None) }
    }
}

impl<'de> MapAccess<'de> for Members<'_, 'de> {
    type Error = Unread;

    /// Every seed of ours reads a key as a string.
    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.has_next(b'}') { seed.deserialize(&mut *self.reader).map(Some) } else { Ok(None) }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.reader.expect(b':')?;
        seed.deserialize(&mut *self.reader)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use serde::de::{DeserializeSeed, IgnoredAny};

    use super::Quick;
    use crate::validate::json::{Depth, Strict};

    const SAMPLE: &str =
        r#" {"a": [1, -0.5e1, true, null, [], {}], "long enough é": {"\u00e9\n": "x\"y", "": false}} "#;

    proptest! {
        #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn it_reads_exactly_what_serde_json_reads(
            edits in prop::collection::vec((0..SAMPLE.len(), 0..3_usize, "[\\[\\]{}\",:\\\\ \t\x00\x01\x1f!#\x7f01e.né-]?"), 0..3),
        ) {
            let mut text = SAMPLE.to_owned();
            for (at, length, new) in edits {
                text.replace_range(text.floor_char_boundary(at)..text.floor_char_boundary(at + length), &new);
            }
            let (strict, mut reader) = (Strict::at(Depth::default()), Quick::new(&text));
            let read = strict.deserialize(&mut reader).ok().filter(|_| reader.is_at_end());
            prop_assert_eq!(read, strict.whole(serde_json::Deserializer::from_str(&text)).ok(), "{}", text);

            let mut reader = Quick::new(&text);
            let is_skipped = reader.skip_value().is_some() && reader.is_at_end();
            prop_assert_eq!(is_skipped, serde_json::from_str::<IgnoredAny>(&text).is_ok(), "{}", text);
        }
    }

    #[test]
    fn it_steps_no_deeper_than_serde_json() {
        for levels in [127, 128, 1_000_000] {
            let text = "[".repeat(levels) + &"]".repeat(levels);
            assert_eq!(Quick::new(&text).skip_value().is_some(), levels == 127);
            assert_eq!(serde_json::from_str::<serde_json::Value>(&text).is_ok(), levels == 127);
        }
    }
}
