//! Text that a `const fn` can build, for compile errors that name presets and parts.

const CAPACITY: usize = 4096;

pub(crate) struct Message {
    bytes: [u8; CAPACITY],
    length: usize,
}

impl Message {
    pub(super) const fn new() -> Self {
        Self { bytes: [0; CAPACITY], length: 0 }
    }

    /// Starts a line with these pieces.
    pub(super) const fn line(&mut self, pieces: &[&str]) {
        if !self.is_empty() {
            self.add(&["\n"]);
        }
        self.add(pieces);
    }

    /// A piece that does not fit is left out whole, so the text stays UTF-8.
    pub(super) const fn add(&mut self, mut pieces: &[&str]) {
        while let [piece, rest @ ..] = pieces {
            let free = self.bytes.split_at_mut(self.length).1;
            if piece.len() <= free.len() {
                free.split_at_mut(piece.len()).0.copy_from_slice(piece.as_bytes());
                self.length += piece.len();
            }
            pieces = rest;
        }
    }

    pub(super) const fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub(super) const fn as_str(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}
