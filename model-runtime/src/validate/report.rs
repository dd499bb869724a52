//! What a walk found, and the paths that it found it at.

use std::borrow::Cow;
use std::fmt;

use crate::errors::{Errors, FieldError};
use crate::limits;

/// The most characters of the input that one step of a path, or one message, repeats.
const ECHO: usize = 200;

pub(super) fn shortened(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(ECHO) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// A path as a chain of stack frames, which costs nothing until it is printed.
#[derive(Debug, Clone, Copy)]
pub(super) enum Path<'a> {
    Root,
    Key(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, usize),
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parent, step) = match self {
            Self::Root => return Ok(()),
            Self::Key(parent, key) => (parent, shortened(key)),
            Self::Index(parent, index) => (parent, index.to_string().into()),
        };
        match parent {
            Self::Root => f.write_str(&step),
            _ => write!(f, "{parent}.{step}"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    /// Not even a draft can hold this.
    Refuses,
    /// A draft keeps this, and cannot be published.
    Blocks,
}

impl Severity {
    pub(super) fn of(draft_allowed: bool) -> Self {
        if draft_allowed { Self::Refuses } else { Self::Blocks }
    }
}

/// A count of errors, ordered from the better value to the worse.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tally {
    pub(super) refusals: usize,
    pub(super) blockers: usize,
}

impl Tally {
    pub(super) fn total(self) -> usize {
        self.refusals + self.blockers
    }
}

/// The outcome of the all-errors pass.
#[derive(Debug, Default)]
pub(crate) struct Report {
    pub(super) tally: Tally,
    kept: Vec<(Severity, FieldError)>,
}

impl Report {
    /// Counts an error, and says whether there is room to list it.
    pub(super) fn count(&mut self, severity: Severity) -> bool {
        let count = match severity {
            Severity::Refuses => &mut self.tally.refusals,
            Severity::Blocks => &mut self.tally.blockers,
        };
        *count += 1;
        *count <= limits::ERRORS
    }

    pub(super) fn list(&mut self, severity: Severity, error: FieldError) {
        self.kept.push((severity, error));
    }

    /// Everything that stands between the value and publication.
    pub(crate) fn into_errors(self) -> Errors {
        capped(self.kept.into_iter().map(|(_, error)| error), self.tally.total())
    }

    /// What a draft may keep, or else the causes for which it is refused.
    pub(crate) fn into_draft_errors(self) -> Result<Errors, Errors> {
        if self.tally.refusals == 0 {
            return Ok(self.into_errors());
        }
        let causes = self.kept.into_iter().filter(|(severity, _)| *severity == Severity::Refuses);
        Err(capped(causes.map(|(_, error)| error), self.tally.refusals))
    }
}

fn capped(errors: impl Iterator<Item = FieldError>, total: usize) -> Errors {
    let mut errors: Errors = errors.take(limits::ERRORS).collect();
    if let more @ 1.. = total.saturating_sub(errors.len()) {
        errors.push(FieldError::new("too_many_errors", format!("And {more} more.")).with_param("count", more));
    }
    errors
}
