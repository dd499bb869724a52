//! Writing a JSON object straight into text.

use serde::Serialize;
use serde_json::Value;

use super::Envelope;
use super::envelope::METADATA;
use super::wire::Entries;
use crate::describe::lookup;
use crate::validate::quick::plain_length;

/// An open object. Dropping it closes it.
pub(crate) struct Object<'a> {
    text: &'a mut Vec<u8>,
    /// They come last, in place of any other entries with their keys.
    overrides: &'a [(&'a str, Value)],
}

impl<'a> Object<'a> {
    pub(crate) fn open(text: &'a mut Vec<u8>, overrides: &'a [(&'a str, Value)]) -> Self {
        text.push(b'{');
        Self { text, overrides }
    }

    /// An entry whose value `write` appends as JSON.
    fn written(&mut self, key: &str, write: impl FnOnce(&mut Vec<u8>)) {
        if self.overrides.iter().any(|(later, _)| *later == key) {
            return;
        }
        if self.text.last() != Some(&b'{') {
            self.text.push(b',');
        }
        append_text(self.text, key);
        self.text.push(b':');
        write(self.text);
    }

    /// Like `entry`, and quicker.
    pub(crate) fn text(&mut self, key: &str, value: &str) {
        self.written(key, |text| append_text(text, value));
    }

    pub(crate) fn object(&mut self, key: &str, fill: impl FnOnce(&mut Object)) {
        self.written(key, |text| fill(&mut Object::open(text, &[])));
    }

    /// A top-level key of a record. An absent one is `{}`.
    pub(crate) fn section(&mut self, key: &str, record: &Envelope) {
        match (&record.seen.verbatim, lookup(&record.content, key)) {
            (Some(verbatim), _) if key == METADATA => self.raw(key, &verbatim.text),
            (_, Some(section)) => self.entry(key, section),
            (_, None) => self.raw(key, "{}"),
        }
    }

    /// An entry whose value is JSON already.
    pub(crate) fn raw(&mut self, key: &str, json: impl AsRef<[u8]>) {
        self.written(key, |text| text.extend_from_slice(json.as_ref()));
    }
}

impl Entries for Object<'_> {
    fn entry(&mut self, key: &str, value: &impl Serialize) {
        self.written(key, |text| append(text, value));
    }
}

impl Drop for Object<'_> {
    fn drop(&mut self) {
        for (key, value) in std::mem::take(&mut self.overrides) {
            self.entry(key, value);
        }
        self.text.push(b'}');
    }
}

fn append_text(text: &mut Vec<u8>, value: &str) {
    if plain_length(value.as_bytes()) < value.len() {
        return append(text, &value);
    }
    text.push(b'"');
    text.extend_from_slice(value.as_bytes());
    text.push(b'"');
}

/// It cannot fail: keys are strings, and a `Vec` takes every byte.
fn append(text: &mut Vec<u8>, value: &impl Serialize) {
    let _ = serde_json::to_writer(text, value);
}
