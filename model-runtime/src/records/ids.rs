//! Ids, and how new ones are made.

use std::fmt;
use std::hash::{BuildHasher, RandomState};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(String);

        impl $name {
            /// Wraps an id, as it stands in a URL.
            pub fn new(id: impl Into<String>) -> Self {
                Self(id.into())
            }

            /// The id as text.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }
    };
}

id! {
    /// The id of a draft. The record that it becomes has the same text, as a [`RecordId`].
    DraftId
}

id! {
    /// The id of a published record.
    RecordId
}

/// Makes the ids of new records.
///
/// An id is 1 to 128 letters, digits, `.`, `_` and `-`, starting with a letter or a digit.
/// If one is taken, `mint` is called again.
pub trait Minter: Send + Sync {
    /// A new id.
    fn mint(&self) -> String;
}

impl<F: Fn() -> String + Send + Sync> Minter for F {
    fn mint(&self) -> String {
        self()
    }
}

/// InvenioRDM's ids, such as `1xr7q-9fp18`: 40 random bits and a checksum.
#[derive(Debug, Clone, Copy, Default)]
pub struct RecidV2;

impl Minter for RecidV2 {
    fn mint(&self) -> String {
        // Ids are public, so the randomness that seeds every `HashMap` is enough.
        recid(RandomState::new().hash_one(()) >> 24)
    }
}

fn recid(number: u64) -> String {
    const CROCKFORD: &[u8; 32] = b"0123456789abcdefghjkmnpqrstvwxyz";
    let digit = |place: u64| char::from(CROCKFORD[(number >> (5 * place) & 31) as usize]);
    let digits: String = (0..8).rev().map(digit).collect();
    format!("{}-{}{:02}", &digits[..5], &digits[5..], 98 - 100 * number % 97)
}

/// Whether `id` can stand in a URL and in a file name as it is.
pub(crate) fn is_well_formed(id: &str) -> bool {
    id.len() <= 128
        && id.starts_with(|first: char| first.is_ascii_alphanumeric())
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_real_id_has_our_checksum() {
        let number = [1, 29, 24, 7, 23, 9, 15, 22].iter().fold(0, |number, digit| number * 32 + digit);
        assert_eq!(super::recid(number), "1xr7q-9fp18");
    }
}
