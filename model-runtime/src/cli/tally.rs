//! What became of the records of a file.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::outcome::{Outcome, Stop, note, say};
use crate::errors::Errors;
use crate::schema::entries;

/// A record's number, from 1, and the line that it starts on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub(super) record: usize,
    pub(super) line: usize,
}

#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) as_json: bool,
    pub(super) total: usize,
    /// Counts that the command adds to its result, each with the words that follow it.
    pub(super) counts: BTreeMap<&'static str, (usize, &'static str)>,
    /// Whether a record that was not refused is left in a state that the operator has to mend.
    pub(super) needs_action: bool,
    dropped: BTreeMap<String, usize>,
    /// What the records had at their source and do not have here, by kind.
    left_out: BTreeMap<&'static str, usize>,
    refused: usize,
    /// Kept only for `--json`. Otherwise each is printed at once.
    failed: Vec<Value>,
}

impl Tally {
    pub(super) fn new(as_json: bool) -> Self {
        Self { as_json, ..Self::default() }
    }

    pub(super) fn count(&mut self, key: &'static str, words: &'static str) {
        self.counts.entry(key).or_insert((0, words)).0 += 1;
    }

    pub(super) fn drop_keys(&mut self, paths: Vec<String>) {
        for path in paths {
            *self.dropped.entry(path).or_default() += 1;
        }
    }

    pub(super) fn leave_out(&mut self, losses: &[(&'static str, usize)]) {
        for (kind, count) in losses {
            let total = self.left_out.entry(kind).or_default();
            *total = total.saturating_add(*count);
        }
    }

    pub(super) fn refuse(&mut self, Place { record, line }: Place, errors: &Errors) {
        self.refused += 1;
        if self.as_json {
            return self.failed.push(json!({ "record": record, "line": line, "errors": errors.by_field() }));
        }
        for error in errors {
            // An import goes on whether or not anyone reads this.
            let _ = say!("record {record} (line {line}): {error}");
        }
    }

    /// `verb` is what happened to a record that was not refused.
    pub(super) fn finish(self, verb: &str) -> Outcome {
        let (total, ok) = (self.total, self.total - self.refused);
        let printed = if self.as_json {
            let mut result =
                entries(json!({ "total": total, "ok": ok, "failed": self.failed, "dropped": self.dropped }));
            if !self.left_out.is_empty() {
                result.insert("left_out".to_owned(), json!(self.left_out));
            }
            result.extend(
                self.counts.iter().map(|(key, (count, _))| ((*key).to_owned(), (*count).into())).collect::<Map<_, _>>(),
            );
            say!("{}", Value::from(result))
        } else {
            for (path, count) in &self.dropped {
                let _ = say!("dropped {}: {count}", path.escape_debug());
            }
            for (kind, count) in &self.left_out {
                let _ = say!("left out {}: {count}", kind.replace('_', " "));
            }
            let details: Vec<_> = self.counts.values().map(|(count, words)| format!(", {count} {words}")).collect();
            say!("{ok} of {total} {verb}{}; {} refused.", details.concat(), self.refused)
        };
        if total == 0 {
            note!("The file has no records.");
        }
        if self.refused > 0 || self.needs_action { Err(Stop::Reported) } else { Ok(printed?) }
    }
}
