//! A pattern of Python's `re.match`, as one that means the same here.

use crate::printable;

/// Our `\w` is ASCII, and would refuse most names that Python's takes.
const WORD: &str = r"\p{L}\p{N}_";

/// The Rust literal, or why the `regex` crate cannot run it.
pub fn from_python(source: &str) -> Result<String, String> {
    let pattern = translated(source);
    if let Err(regex::Error::Syntax(message)) = regex::Regex::new(&pattern) {
        return Err(message.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned());
    }
    let can_be_raw = pattern.contains('\\') && !pattern.contains('"') && printable(&pattern) == pattern;
    Ok(if can_be_raw { format!("r\"{pattern}\"") } else { format!("{pattern:?}") })
}

fn translated(source: &str) -> String {
    let (mut pattern, mut letters) = (String::new(), source.chars().peekable());
    let (mut groups, mut in_class, mut has_alternatives) = (0, false, false);
    while let Some(letter) = letters.next() {
        match (letter, in_class) {
            ('\\', _) => match (letters.next(), in_class) {
                (Some('w'), true) => pattern.push_str(WORD),
                (Some('w'), false) => pattern.extend(["[", WORD, "]"]),
                (Some('W'), _) => pattern.extend(["[^", WORD, "]"]),
                (Some('Z'), false) => pattern.push('$'),
                (Some(plain), _) if "<>".contains(plain) || !plain.is_ascii() => pattern.push(plain),
                (other, _) => pattern.extend(std::iter::once('\\').chain(other)),
            },
            ('[', false) => {
                in_class = true;
                pattern.push('[');
                pattern.extend(letters.next_if_eq(&'^'));
                pattern.extend(letters.next_if_eq(&']').map(|_| r"\]"));
            }
            // In a class, these are operators here and plain letters in Python.
            ('[', true) => pattern.push_str(r"\["),
            ('&' | '~', true) if letters.peek() == Some(&letter) => pattern.extend(['\\', letter]),
            ('{', false) if letters.peek() == Some(&',') => pattern.push_str("{0"),
            _ => {
                match (letter, in_class) {
                    (']', true) => in_class = false,
                    ('(', false) => groups += 1,
                    (')', false) => groups -= 1,
                    ('|', false) => has_alternatives |= groups == 0,
                    _ => {}
                }
                pattern.push(letter);
            }
        }
    }
    // `re.match` looks only at the start.
    if has_alternatives {
        format!("^(?:{pattern})")
    } else if pattern.starts_with('^') {
        pattern
    } else {
        format!("^{pattern}")
    }
}
