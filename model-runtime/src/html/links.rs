//! Links for mail, where a reader trusts the sender and cannot be expected to inspect them.

use ammonia::Url;

use super::plain_text;
use super::tokens::{Tag, Token, Tokens, escape};

/// The schemes of the addresses that become links.
pub(super) const SCHEMES: [&str; 4] = ["http", "https", "ftp", "mailto"];

/// The text of `html`, with the address of each link after its label.
pub(crate) fn text_for_mail(html: &str) -> String {
    plain_text(&spell_out_links(html))
}

/// Turns each link into its label as text, followed by a link whose text is its own address.
pub(super) fn spell_out_links(html: &str) -> String {
    let (mut output, mut open) = (String::new(), None::<Link>);
    for token in Tokens::new(html).visible() {
        match token {
            Token::Text(text) => output.push_str(&escape(&text.replace(reorders_text, ""))),
            Token::Start(tag, _) if tag.name == "a" => {
                close(open.take(), &mut output);
                open = Link::open(&tag, output.len());
            }
            Token::End(name, _) if name == "a" => close(open.take(), &mut output),
            // Other tags keep no address, tooltip or direction of writing.
            Token::Start(tag, _) => {
                tag.write(&mut output, |name, _| ["colspan", "rowspan", "start"].contains(&name));
            }
            Token::End(name, _) => output.extend(["</", &name, ">"]),
            Token::Comment(_) | Token::Unfinished(_) => {}
        }
    }
    close(open, &mut output);
    output
}

/// Whether a character changes the direction of what follows, and so could show an address backwards.
fn reorders_text(letter: char) -> bool {
    matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

struct Link {
    address: Url,
    /// Where its label starts in the output.
    start: usize,
}

impl Link {
    fn open(tag: &Tag, start: usize) -> Option<Self> {
        let href = tag.attribute("href")?;
        // Parsing writes a host that only looks like another in Punycode.
        let mut address = Url::parse(href).ok().filter(|address| SCHEMES.contains(&address.scheme()))?;
        if address.has_host() {
            // In `https://ours.example@theirs.example`, a user name poses as the host.
            address.set_password(None).and_then(|()| address.set_username("")).ok()?;
        }
        Some(Self { address, start })
    }
}

/// Writes the address of the link that is open, if one is.
fn close(open: Option<Link>, output: &mut String) {
    let Some(Link { address, start }) = open else { return };
    let address = escape(address.as_str()).replace('"', "&quot;");
    let link = format!(r#"<a href="{address}">{address}</a>"#);
    let label = &output[start..];
    if label.trim_end_matches('/') == address.trim_end_matches('/') {
        output.replace_range(start.., &link);
    } else {
        output.extend([" (", &link, ")"]);
    }
}
