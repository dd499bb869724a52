//! Finding CSS that runs code or fetches something.

use super::tokens::decode;

/// What has run code from CSS in some browser.
const SCRIPTED: [&str; 4] = ["javascript:", "vbscript:", "expression(", "-moz-binding"];
/// With these, a style sheet can load another, or report what its selectors find in the page.
const FETCHING: [&str; 4] = ["@import", "url(", "image-set(", "src("];

/// What is active in a `style` attribute.
pub(super) fn in_declarations(css: &str) -> Option<&'static str> {
    let css = normalized(css);
    SCRIPTED.into_iter().find(|word| css.contains(word))
}

/// What is active in the content of a `<style>`. Inside SVG, its character references are decoded.
pub(super) fn in_style_sheet(css: &str) -> Option<&'static str> {
    // In SVG it is markup too, where a comment or a tag could split one of the words. Word processors put it in a comment.
    if css.trim_start().trim_start_matches("<!--").contains('<') {
        return Some("markup inside");
    }
    let css = normalized(&decode(css));
    SCRIPTED.into_iter().chain(FETCHING).find(|word| css.contains(word))
}

/// In lower case, with its escapes decoded, and with no spaces or control characters.
fn normalized(css: &str) -> String {
    let mut pieces = css.split('\\');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at(piece.bytes().take(6).take_while(u8::is_ascii_hexdigit).count());
        text.extend(u32::from_str_radix(digits, 16).ok().and_then(char::from_u32));
        text.push_str(rest);
    }
    text.retain(|letter| letter > ' ');
    text.to_ascii_lowercase()
}
