//! Text as words, with no case and no accents.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The bytes of a word that count.
const WORD_BYTES: usize = 128;

/// Appends `text` in lower case, with no accents and no control characters.
pub(super) fn fold_into(text: &str, folded: &mut String) {
    // With no early exit, this compiles to vector instructions.
    if text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte)) {
        let start = folded.len();
        folded.push_str(text);
        return folded[start..].make_ascii_lowercase();
    }
    let mut rest = text;
    while !rest.is_empty() {
        let (ascii, tail) = rest.split_at(rest.bytes().position(|byte| !byte.is_ascii()).unwrap_or(rest.len()));
        folded.extend(ascii.chars().map(|it| if it.is_ascii_control() { ' ' } else { it.to_ascii_lowercase() }));
        let (other, tail) = tail.split_at(tail.bytes().position(|byte| byte.is_ascii()).unwrap_or(tail.len()));
        // Composing again keeps Hangul syllables and voiced kana whole.
        for letter in other.nfkd().flat_map(char::to_lowercase).filter(|it| !is_ignored(*it)).nfc() {
            match plain_spelling(letter) {
                Some(plain) => folded.push_str(plain),
                None => folded.push(letter),
            }
        }
        rest = tail;
    }
}

/// The database keeps terms' keys in this form, so a change to it needs a migration.
pub(crate) fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    fold_into(text, &mut folded);
    folded
}

/// Accents, Hebrew and Arabic vowel points, and what is invisible.
fn is_ignored(letter: char) -> bool {
    matches!(letter,
        '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}'
        | '\u{591}'..='\u{5bd}' | '\u{5bf}' | '\u{5c1}' | '\u{5c2}' | '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}'
        | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// The letters that Unicode does not take apart.
fn plain_spelling(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ø' => "o",
        'ł' => "l",
        'đ' | 'ð' => "d",
        'ħ' => "h",
        'ı' => "i",
        'ς' => "σ",
        'ʼ' | '’' => "'",
        _ => return None,
    })
}

/// Scripts that put no spaces between words, and pictures. Each character is a word, and a run is a phrase.
fn stands_alone(letter: char) -> bool {
    let is_unspaced = matches!(letter,
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{2e80}'..='\u{9fff}'
        | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}');
    (is_unspaced && letter.is_alphanumeric()) || matches!(letter, '\u{2600}'..='\u{27bf}' | '\u{1f000}'..='\u{1faff}')
}

fn is_in_word(letter: char) -> bool {
    if letter.is_ascii() {
        letter.is_ascii_alphanumeric()
    } else {
        (letter.is_alphanumeric() || is_combining_mark(letter)) && !stands_alone(letter)
    }
}

/// The words of folded text.
pub(super) struct Words<'a>(pub(super) &'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        // Most text is ASCII, which needs no decoding.
        let bytes = self.0.as_bytes();
        let start = bytes.iter().position(|byte| !byte.is_ascii() || byte.is_ascii_alphanumeric())?;
        let end = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        if bytes.get(end).is_none_or(u8::is_ascii) {
            let word = &self.0[start..end];
            self.0 = &self.0[end..];
            return Some(cut(word, WORD_BYTES));
        }
        let (start, first) = self.0.char_indices().find(|(_, it)| is_in_word(*it) || stands_alone(*it))?;
        let rest = &self.0[start..];
        let length = if is_in_word(first) { rest.find(|it| !is_in_word(it)) } else { Some(first.len_utf8()) };
        let word;
        (word, self.0) = rest.split_at(length.unwrap_or(rest.len()));
        Some(cut(word, WORD_BYTES))
    }
}

pub(super) fn words(text: &str) -> Vec<String> {
    Words(&fold(text)).map(str::to_owned).collect()
}

pub(super) fn cut(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}
