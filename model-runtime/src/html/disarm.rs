//! Taking active content out of HTML, and leaving the rest as it was written.

use super::active::{self, is_active_element};
use super::tokens::{Token, Tokens, escape};

/// `html` without its active content, or `None` if it has none.
pub(crate) fn disarm(html: &str) -> Option<String> {
    active::find(html)?;
    let passive = without_active_tokens(html);
    // What is left is judged again, so that no mistake in the cutting can serve a script.
    Some(if active::is_active(&passive) { escape(&super::plain_text(html)) } else { passive })
}

fn without_active_tokens(html: &str) -> String {
    let (mut tokens, mut output, mut copied) = (Tokens::new(html), String::new(), 0);
    while let Some(token) = tokens.next() {
        let is_orphan = matches!(&token, Token::End(name, _) if is_active_element(name));
        let span = match &token {
            Token::Text(_) => continue,
            _ if !is_orphan && active::in_token(html, &token).is_none() => continue,
            Token::Start(_, span) | Token::End(_, span) | Token::Comment(span) | Token::Unfinished(span) => span,
        };
        output.push_str(&html[copied..span.start]);
        copied = span.end;
        // A `<` that was text must not open a tag with what follows the cut.
        if output.ends_with('<') {
            output.replace_range(output.len() - 1.., "&lt;");
        }
        match &token {
            Token::Start(tag, _) if tag.holds_code() => copied = tokens.skip_code(&tag.name, span.end),
            Token::Start(tag, _) if !is_active_element(&tag.name) => {
                tag.write(&mut output, |name, value| active::in_attribute(name, value).is_none());
            }
            Token::Unfinished(_) => output.push_str(&html[span.clone()].replace('<', "&lt;")),
            _ => {}
        }
    }
    output + &html[copied..]
}
