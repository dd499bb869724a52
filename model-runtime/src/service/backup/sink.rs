//! A ZIP file that is written front to back, and that gets its end only if all went well.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};
use std::rc::Rc;

use zip::ZipWriter;
use zip::write::{SimpleFileOptions, StreamWriter};

use crate::storage::{Fault, Result};

pub(super) struct Sink<'a, W: Write> {
    /// Fields are dropped in order, so this stops the output before `zip` is dropped.
    stop: StopOnDrop,
    zip: ZipWriter<StreamWriter<BufWriter<Stoppable<W>>>>,
    /// What follows "cannot write" in an error.
    name: &'a str,
}

impl<'a, W: Write> Sink<'a, W> {
    pub(super) fn new(target: W, name: &'a str) -> Self {
        let is_stopped = Rc::new(Cell::new(false));
        let target = BufWriter::with_capacity(1 << 20, Stoppable { target, is_stopped: Rc::clone(&is_stopped) });
        Self { stop: StopOnDrop(is_stopped), zip: ZipWriter::new_stream(target), name }
    }

    pub(super) fn start(&mut self, part: &str) -> Result<()> {
        let options = SimpleFileOptions::default().large_file(true).unix_permissions(0o600);
        self.zip.start_file(part, options).map_err(unwritable(self.name))
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.zip.write_all(bytes).map_err(unwritable(self.name))
    }

    pub(super) fn write_line(&mut self, value: &(impl serde::Serialize + ?Sized)) -> Result<()> {
        let mut line = serde_json::to_vec(value).map_err(unwritable(self.name))?;
        line.push(b'\n');
        self.write(&line)
    }

    /// Takes a part off the list of contents. A pipe cannot take back its bytes.
    pub(super) fn withdraw(&mut self, part: &str) -> Result<()> {
        self.zip.hide_file(part).map_err(unwritable(self.name))
    }

    pub(super) fn finish(self) -> Result<()> {
        let Self { stop: _stop, zip, name } = self;
        zip.finish().map_err(unwritable(name))?.flush().map_err(unwritable(name))
    }
}

pub(super) fn unwritable<E: Into<io::Error>>(name: &str) -> impl Fn(E) -> Fault {
    move |error| Fault::Setup(format!("cannot write {name}: {}", error.into()))
}

/// A `ZipWriter` that is dropped writes the list of contents, with which half a backup would pass for whole.
struct StopOnDrop(Rc<Cell<bool>>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.set(true);
    }
}

/// A writer that discards all it is given once it is stopped.
struct Stoppable<W> {
    target: W,
    is_stopped: Rc<Cell<bool>>,
}

impl<W: Write> Write for Stoppable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_stopped.get() { Ok(bytes.len()) } else { self.target.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.is_stopped.get() { Ok(()) } else { self.target.flush() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_finished_archive_has_a_list_of_contents() {
        for is_finished in [true, false] {
            let mut bytes = Vec::new();
            let mut sink = Sink::new(&mut bytes, "memory");
            sink.start("part").unwrap();
            sink.write(&vec![7; 2 << 20]).unwrap();
            if is_finished {
                sink.finish().unwrap();
            } else {
                drop(sink);
            }
            assert_eq!(zip::ZipArchive::new(io::Cursor::new(bytes)).is_ok(), is_finished);
        }
    }
}
