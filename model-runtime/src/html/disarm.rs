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
    let mut skipped = None;
    while let Some(token) = tokens.next() {
        let is_orphan = match &token {
            Token::End(name, _) => skipped.take().as_ref() == Some(name) || is_active_element(name),
            _ => false,
        };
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
        let source = &html[span.clone()];
        let is_prose = match &token {
            Token::Start(tag, _) if active::in_element(tag, &html[span.end..]).is_none() => {
                tag.write(&mut output, |name, value| active::in_attribute(name, value).is_none());
                false
            }
            Token::Start(tag, _) if tag.holds_code() && tokens.is_closed(&tag.name, span.end) => {
                copied = tokens.skip_code(&tag.name, span.end);
                skipped = Some(tag.name.clone());
                false
            }
            // As in "run python <script> on the data", or "a List<Object>".
            Token::Start(tag, _) => {
                tag.holds_code() || (tag.attributes.is_empty() && !tokens.is_closed(&tag.name, span.end))
            }
            Token::Comment(_) => active::is_open_comment(source),
            Token::Unfinished(_) => true,
            Token::End(..) | Token::Text(_) => false,
        };
        if is_prose {
            output.push_str(&source.replace('<', "&lt;"));
        }
    }
    output + &html[copied..]
}
