//! Formulas as text. Their tokens cannot simply be joined: a half and ten cubed would read "12103".

use super::tokens::{Tag, Token};

/// Elements whose children read correctly from left to right.
const IN_A_ROW: [&str; 8] = ["mi", "mn", "mo", "mtext", "mspace", "mrow", "mstyle", "semantics"];

/// A name without its prefix, as in the `mml:math` of JATS.
pub(super) fn local_name(name: &str) -> &str {
    name.strip_prefix("mml:").unwrap_or(name)
}

/// Reads the formula that `start` opens. Its text is its `alttext`, or else its TeX annotation, or else its tokens.
pub(super) fn read_formula(start: &Tag, tokens: &mut impl Iterator<Item = Token>) -> String {
    let (mut parts, mut tex, mut is_a_row) = (Vec::new(), String::new(), true);
    // Inside an annotation, whether it is in TeX.
    let mut annotation = None;
    for token in tokens {
        match token {
            Token::End(name, _) if name == start.name => break,
            Token::End(name, _) if local_name(&name).starts_with("annotation") => annotation = None,
            Token::Start(tag, _) if local_name(&tag.name).starts_with("annotation") => {
                let is_tex = |encoding: &str| encoding.to_ascii_lowercase().ends_with("tex");
                annotation = (!tag.is_self_closing).then(|| tag.attribute("encoding").is_some_and(is_tex));
            }
            Token::Start(tag, _) if annotation.is_none() => is_a_row &= IN_A_ROW.contains(&local_name(&tag.name)),
            Token::Text(part) if annotation == Some(true) => tex.push_str(&part),
            Token::Text(part) if annotation.is_none() && !part.trim().is_empty() => parts.push(part),
            _ => {}
        }
    }
    let written = start.attribute("alttext").or(Some(tex.trim()).filter(|tex| !tex.is_empty()));
    written.map_or_else(|| parts.join(if is_a_row { "" } else { " " }), str::to_owned)
}
