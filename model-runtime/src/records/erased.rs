//! The outcome of erasing a record.

use super::{DraftId, RecordId};

/// What erasing a record has meant for its other versions, which may share its files.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Erased {
    /// The versions that have some of its files, and so keep those bytes. The oldest comes first.
    pub versions_with_its_files: Vec<RecordId>,
    /// The pending new version, if files that it had taken over were removed from it.
    pub draft_that_lost_files: Option<DraftId>,
}
