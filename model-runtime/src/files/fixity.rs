//! The size and checksum of an object, and the ways in which its bytes can fail to match them.

use std::io::{self, Write};

use md5::{Digest, Md5};

/// What tells an object's bytes from any others.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fixity {
    pub(crate) size: u64,
    /// `md5:` and the digest in hexadecimal.
    pub(crate) checksum: String,
}

/// What is wrong with one object of a store that otherwise works.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Damage {
    #[error("is missing")]
    Missing,
    #[error("has {found} bytes instead of {expected}")]
    Size { expected: u64, found: u64 },
    #[error("has the checksum {found} instead of {expected}")]
    Checksum { expected: String, found: String },
    #[error("cannot be read: {0}")]
    Unreadable(String),
}

impl Fixity {
    pub(crate) fn check_size(&self, found: u64) -> Result<(), Damage> {
        if found == self.size { Ok(()) } else { Err(Damage::Size { expected: self.size, found }) }
    }

    pub(crate) fn check(&self, found: &Self) -> Result<(), Damage> {
        self.check_size(found.size)?;
        if found.checksum == self.checksum {
            Ok(())
        } else {
            Err(Damage::Checksum { expected: self.checksum.clone(), found: found.checksum.clone() })
        }
    }
}

/// Works out the [`Fixity`] of the bytes that it is given.
#[derive(Default)]
pub(crate) struct Hasher {
    size: u64,
    digest: Md5,
}

impl Hasher {
    pub(crate) fn update(&mut self, bytes: &[u8]) {
        self.size += bytes.len() as u64;
        self.digest.update(bytes);
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    pub(crate) fn finish(self) -> Fixity {
        Fixity { size: self.size, checksum: format!("md5:{}", hex::encode(self.digest.finalize())) }
    }
}

impl Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
