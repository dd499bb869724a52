//! Bytes as UTF-8 with `\n` line ends, however they were saved.

use std::collections::HashSet;
use std::io::{self, BufRead, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252};

use super::invalid;

const CHUNK: u64 = 1 << 16;
/// How much is read past the first byte that is not ASCII, to tell the encoding.
const EVIDENCE: u64 = 1 << 20;
/// Stands for bytes that cannot be decoded. It is not UTF-8, so only their record is refused.
const UNDECODABLE: u8 = 0xFF;

const NOT_TEXT: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "it is a ZIP archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "it is an Excel workbook; save the sheet as CSV"),
    (b"\x1F\x8B", "it is compressed with gzip; unpack it, or pipe it in with `-` as the file"),
    (b"%PDF-", "it is a PDF document"),
    (b"{\\rtf", "it is rich text; save it as plain text"),
    (b"\xFF\xFE\0\0", "it is UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "it is UTF-32; save it as UTF-8"),
];

enum Decoding {
    /// All so far has been ASCII.
    Undecided,
    Utf8,
    Other(Decoder),
}

pub(crate) struct Text<R> {
    source: R,
    decoding: Decoding,
    ready: Vec<u8>,
    consumed: usize,
    /// Carriage returns whose line feed may be in the next chunk.
    returns: usize,
    has_ended: bool,
}

/// A whole small file.
pub(crate) fn read_to_string(source: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    Text::new(source, None)?.read_to_end(&mut bytes)?;
    String::from_utf8(bytes).map_err(|error| {
        let line = error.as_bytes()[..error.utf8_error().valid_up_to()].split(|byte| *byte == b'\n').count();
        invalid(format!("line {line}: not valid text in the file's encoding; save it as UTF-8"))
    })
}

impl<R: Read> Text<R> {
    /// A byte-order mark beats `encoding`, which beats a guess.
    pub(crate) fn new(mut source: R, encoding: Option<&'static Encoding>) -> io::Result<Self> {
        let mut head = Vec::new();
        source.by_ref().take(CHUNK).read_to_end(&mut head)?;
        if let Some((_, what)) = NOT_TEXT.iter().find(|(signature, _)| head.starts_with(signature)) {
            return Err(invalid(*what));
        }
        let marked = Encoding::for_bom(&head);
        head.drain(..marked.map_or(0, |(_, length)| length));
        let encoding = marked.map(|(encoding, _)| encoding).or(encoding).or_else(|| unmarked_utf16(&head));
        let decoding = encoding.map_or(Decoding::Undecided, Decoding::of);
        let mut text = Self { source, decoding, ready: Vec::new(), consumed: 0, returns: 0, has_ended: false };
        text.accept(head)?;
        Ok(text)
    }

    /// Makes the next chunk ready. An empty one is the end.
    fn accept(&mut self, mut bytes: Vec<u8>) -> io::Result<()> {
        self.has_ended = bytes.is_empty();
        if matches!(self.decoding, Decoding::Undecided) && !bytes.is_ascii() {
            self.source.by_ref().take(EVIDENCE).read_to_end(&mut bytes)?;
            self.decoding = Decoding::of(guess(&bytes));
        }
        if let Decoding::Other(decoder) = &mut self.decoding {
            bytes = decode(decoder, &bytes, self.has_ended);
        }
        if self.returns > 0 || bytes.contains(&b'\r') {
            bytes = self.with_line_feeds(&bytes);
        }
        (self.ready, self.consumed) = (bytes, 0);
        Ok(())
    }

    /// CR LF, the CR CR LF of a twice-converted file, and a lone CR each end one line.
    fn with_line_feeds(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut fed = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match (byte, self.returns) {
                (b'\r', 2) => fed.push(b'\n'),
                (b'\r', _) => self.returns += 1,
                (b'\n', _) | (_, 0) => {
                    self.returns = 0;
                    fed.push(byte);
                }
                _ => fed.extend(std::iter::repeat_n(b'\n', std::mem::take(&mut self.returns)).chain([byte])),
            }
        }
        if self.has_ended && self.returns > 0 {
            fed.push(b'\n');
        }
        fed
    }
}

impl<R: Read> BufRead for Text<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed >= self.ready.len() && !self.has_ended {
            let mut bytes = std::mem::take(&mut self.ready);
            bytes.clear();
            self.source.by_ref().take(CHUNK).read_to_end(&mut bytes)?;
            self.accept(bytes)?;
        }
        Ok(self.ready.get(self.consumed..).unwrap_or_default())
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl Decoding {
    fn of(encoding: &'static Encoding) -> Self {
        if encoding == UTF_8 { Self::Utf8 } else { Self::Other(encoding.new_decoder_without_bom_handling()) }
    }
}

/// Keys and separators are ASCII, so in UTF-16 every other byte of them is zero.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let pairs = head[..head.len().min(256)].as_chunks::<2>().0;
    let is_mostly_zero = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count() * 2 > pairs.len();
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Where there is doubt it is UTF-8, so that each record with other bytes is refused and none is misread.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // Text in a code page is seldom valid UTF-8 by chance, and a stray byte must not spoil a file that is.
    let (mut valid, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| *byte >= 0xC0).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= broken {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    let text = encoding.decode_without_bom_handling(bytes).0;
    let words = text.split(|it: char| it.is_ascii() && !it.is_ascii_alphabetic()).filter(|word| !word.is_ascii());
    let words: Vec<_> = words.take(5).collect();
    let (name, sample) = (encoding.name(), words.join(" ").chars().take(80).collect::<String>());
    if has_enough_letters(encoding, bytes) && words.iter().all(|word| is_plausible(word)) {
        tracing::warn!(
            "The file is not UTF-8. It is read as {name}, which gives {sample:?}. If that is wrong, name its \
             encoding with `--encoding`, or save it as UTF-8."
        );
        return encoding;
    }
    tracing::warn!(
        "The file is not UTF-8, and does not show what it is: {name} would give {sample:?}. Name its encoding with \
         `--encoding`, or save it as UTF-8."
    );
    UTF_8
}

/// The detector always has an answer. On a letter or two it takes `µm` for Chinese, and `£` for Polish.
fn has_enough_letters(encoding: &'static Encoding, bytes: &[u8]) -> bool {
    let distinct = bytes.iter().filter(|byte| !byte.is_ascii()).collect::<HashSet<_>>().len();
    let needed = match encoding {
        _ if encoding == WINDOWS_1252 => 1,
        _ if encoding == WINDOWS_1250 => 2,
        _ if encoding.is_single_byte() => 5,
        _ => 12,
    };
    distinct >= needed
}

/// A wrong code page gives control characters, rare signs, and capitals inside words.
fn is_plausible(word: &str) -> bool {
    let is_odd = |it: char| it.is_control() || "\u{FFFD}‚‹›ƒˆ˜".contains(it);
    let has_inner_capital = word
        .chars()
        .zip(word.chars().skip(1))
        .any(|(one, next)| one.is_lowercase() && next.is_uppercase() && !next.is_ascii());
    !word.contains(is_odd) && !has_inner_capital && !word.chars().all(|it| "ÿþ".contains(it))
}

fn decode(decoder: &mut Decoder, mut bytes: &[u8], is_last: bool) -> Vec<u8> {
    let (mut text, mut room) = (Vec::with_capacity(bytes.len()), [0; 4096]);
    loop {
        let (outcome, read, written) = decoder.decode_to_utf8_without_replacement(bytes, &mut room, is_last);
        text.extend_from_slice(&room[..written]);
        bytes = &bytes[read..];
        match outcome {
            DecoderResult::InputEmpty => return text,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => text.push(UNDECODABLE),
        }
    }
}
