//! The file that a backup is read from.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use crate::records::Error;
use crate::service::Result;

const GZIP_START: [u8; 2] = [0x1f, 0x8b];

/// Opens a file, or makes a copy of a pipe. `name` stands for it in errors.
pub(super) fn open(path: &Path, name: &str) -> Result<File> {
    if path.is_dir() {
        return Err(Error::Setup(format!("{name} is a folder; name the file that `backup` has written")));
    }
    let mut file = File::open(path).map_err(|error| unreadable(name, &error))?;
    if file.rewind().is_ok() { Ok(file) } else { copy(file, name) }
}

/// A ZIP file is read from its end, which a pipe does not allow. The copy has no name that others could open.
pub(super) fn copy(mut pipe: impl Read, name: &str) -> Result<File> {
    let copy = tempfile::tempfile().and_then(|mut copy| {
        io::copy(&mut pipe, &mut copy)?;
        copy.rewind().map(|()| copy)
    });
    copy.map_err(|error| Error::Setup(format!("cannot copy {name} to {}: {error}", std::env::temp_dir().display())))
}

/// A compressed backup would otherwise be called damaged.
pub(super) fn refuse_gzip(mut file: &File, name: &str) -> Result<()> {
    let mut start = Vec::new();
    file.take(2).read_to_end(&mut start).and_then(|_| file.rewind()).map_err(|error| unreadable(name, &error))?;
    if start == GZIP_START {
        return Err(Error::Setup(format!(
            "{name} is compressed with gzip; unpack it on the way, as in `gunzip -c FILE | repository restore -`"
        )));
    }
    Ok(())
}

pub(super) fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::Setup(format!("cannot read {name}: {error}"))
}
