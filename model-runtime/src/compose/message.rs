//! Text that a `const fn` can build, for compile errors that name presets and parts.

const CAPACITY: usize = 4096;
const CUT: &str = "…";

pub(crate) struct Message {
    bytes: [u8; CAPACITY],
    length: usize,
    is_cut: bool,
}

impl Message {
    pub(super) const fn new() -> Self {
        Self { bytes: [0; CAPACITY], length: 0, is_cut: false }
    }

    /// Starts a line with these pieces.
    pub(super) const fn line(&mut self, pieces: &[&str]) {
        if !self.is_empty() {
            self.add(&["\n"]);
        }
        self.add(pieces);
    }

    /// The text ends before the first piece that does not fit, so it stays UTF-8.
    pub(super) const fn add(&mut self, mut pieces: &[&str]) {
        while let ([piece, rest @ ..], false) = (pieces, self.is_cut) {
            self.is_cut = self.length + piece.len() + CUT.len() > CAPACITY;
            let piece = if self.is_cut { CUT } else { *piece };
            self.bytes.split_at_mut(self.length).1.split_at_mut(piece.len()).0.copy_from_slice(piece.as_bytes());
            self.length += piece.len();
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_text_is_cut_between_pieces() {
        let mut message = super::Message::new();
        message.line(&["first ", &"ž".repeat(super::CAPACITY), "third"]);
        assert_eq!(message.as_str(), "first …");
    }
}
