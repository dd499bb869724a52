//! An envelope whose metadata is held as text.

use std::sync::OnceLock;

use serde_json::Value;

use super::Envelope;
use super::envelope::METADATA;

/// JSON that is parsed only if someone looks inside.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Verbatim {
    pub(crate) text: String,
    parsed: OnceLock<Value>,
}

impl Verbatim {
    pub(crate) fn new(text: String) -> Self {
        Self { text, parsed: OnceLock::new() }
    }

    pub(super) fn value(&self) -> &Value {
        self.parsed.get_or_init(|| serde_json::from_str(&self.text).unwrap_or_default())
    }
}

impl Envelope {
    /// Takes the envelope, and leaves a copy whose metadata is text, which is much cheaper to make than a tree.
    /// The one that is taken has the text too, and is stored without being written again.
    pub(crate) fn take_leaving_text(&mut self) -> Self {
        let metadata = self.content.get_mut(METADATA).map(Value::take);
        self.seen.verbatim =
            metadata.as_ref().map(|tree| Verbatim::new(serde_json::to_string(tree).unwrap_or_default()));
        let mut taken = self.clone();
        if let Some((verbatim, tree)) = taken.seen.verbatim.as_mut().zip(metadata) {
            verbatim.parsed = tree.into();
        }
        taken
    }

    /// Puts metadata that is held as text into the content.
    pub(crate) fn parse_verbatim(&mut self) {
        if let Some(verbatim) = self.seen.verbatim.take() {
            verbatim.value();
            self.content.extend(verbatim.parsed.into_inner().map(|metadata| (METADATA.to_owned(), metadata)));
        }
    }
}
