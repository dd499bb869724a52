//! The limits on input. Each is far above real use.

/// The most bytes of JSON in one record.
pub const RECORD_BYTES: usize = 16 * 1024 * 1024;

/// The most objects and lists inside each other.
pub const NESTING: usize = 64;

/// The most errors in one report. One more, `too_many_errors`, counts the rest.
pub const ERRORS: usize = 1000;

/// The most bytes in one EDTF value.
pub const EDTF_BYTES: usize = 4096;

/// The most elements inside each other in an `Html` field or a comment.
pub const HTML_DEPTH: usize = 100;

/// The most elements in an `Html` field.
pub const HTML_ELEMENTS: usize = 50_000;

/// The most attributes with a value in one tag of an `Html` field.
pub const HTML_ATTRIBUTES: usize = 256;

/// The most people that one user invites in 24 hours, in all communities together.
pub const INVITATIONS_PER_DAY: usize = 100;

/// The most characters in a file's key.
pub const FILE_KEY_CHARACTERS: usize = 1024;

/// The most characters in a comment on a request.
pub const COMMENT_CHARACTERS: usize = 25_000;

/// The most records in one page of a list.
pub const PAGE_SIZE: usize = 1000;

/// The most bytes of stored records in one page of a list, which then ends early. A page has at least one record.
pub const PAGE_BYTES: usize = 16 * 1024 * 1024;

/// The most operations in one JSON Patch.
pub const PATCH_OPERATIONS: usize = 1000;

/// The most records that one publish, unpublish or edit may collect.
pub const COLLECTED_RECORDS: usize = 10_000;

/// The most links to other records that one answer expands. Together they take 8 MiB at most.
pub const EXPANDED_LINKS: usize = 1000;

/// The most characters in a query string.
pub const QUERY_CHARACTERS: usize = 4096;

/// The most brackets and `NOT`s inside each other in a query string.
pub const QUERY_NESTING: usize = 32;

/// The most ranges and prefixes in one search.
pub const QUERY_RANGES: usize = 100;

/// The most facet filters in one search.
pub const SELECTED_BUCKETS: usize = 1000;

/// The hit at which pages by number end. A cursor goes on to the last one.
pub const PAGE_OFFSET: usize = 10_000;

/// The most columns in a CSV file.
pub const COLUMNS: usize = 16_384;

/// The most bytes in a column's name that is matched to a field.
pub const COLUMN_NAME_BYTES: usize = 1024;
