//! How much of a large value the form shows, and how it writes one as JSON.

use std::io;

use serde_json::Value;

/// The most HTML that the fields of one form take. One person in a list of creators is about 10 kB.
const FORM_BYTES: usize = 4 * 1024 * 1024;
/// The HTML that a field may take even when those before it have filled the form.
const FIELD_BYTES: usize = 128 * 1024;
/// The most JSON in a value that the form offers for editing.
const VALUE_BYTES: usize = 1024 * 1024;
/// Longer JSON is not indented, which could make it many times its size.
const INDENTED_BYTES: usize = 16 * 1024;

/// The bytes of HTML that a form has, and may have.
pub(super) struct FormBudget {
    used: usize,
    ceiling: usize,
}

impl FormBudget {
    pub(super) fn new() -> Self {
        Self { used: 0, ceiling: usize::MAX }
    }

    /// Starts a top-level field. A blank one is as large as its type makes it, and always fits.
    pub(super) fn start_field(&mut self, is_blank: bool) {
        self.ceiling = if is_blank { usize::MAX } else { FORM_BYTES.max(self.used + FIELD_BYTES) };
    }

    pub(super) fn used(&self) -> usize {
        self.used
    }

    pub(super) fn set_used(&mut self, bytes: usize) {
        self.used = bytes;
    }

    pub(super) fn is_exceeded(&self) -> bool {
        self.used > self.ceiling
    }
}

/// Whether a value is small enough to be edited in a browser. It stops reading at the limit.
pub(super) fn is_editable(value: &Value) -> bool {
    struct Allowance(usize);

    impl io::Write for Allowance {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::FileTooLarge)?;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    serde_json::to_writer(Allowance(VALUE_BYTES), value).is_ok()
}

/// A value as JSON for a person to edit. A long list has one item on each line.
pub(super) fn json_text(value: &Value) -> String {
    let compact = value.to_string();
    match value {
        _ if compact.len() <= INDENTED_BYTES => format!("{value:#}"),
        Value::Array(items) => format!("[\n{}\n]", items.iter().map(Value::to_string).collect::<Vec<_>>().join(",\n")),
        _ => compact,
    }
}
