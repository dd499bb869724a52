//! HTML that is safe to put into our own pages and mail.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::budget::{Excess, MarkupBudget};
use super::links::{self, spell_out_links};
use super::plain_text;
use super::tokens::{Token, Tokens, escape};
use crate::errors::FieldError;

/// A longer attribute is not shown. No server takes an address of this length.
const ATTRIBUTE_BYTES: usize = 8192;
/// A Unicode noncharacter. Two of them around a number stand for a text; see [`Reduced::push_text`].
const MARK: char = '\u{FDD0}';
const PAGE_LINK_REL: &str = "nofollow noopener noreferrer";

static PAGE: LazyLock<Cleaner> = LazyLock::new(|| {
    Cleaner::new(|rules| {
        rules.rm_tags(["map", "area", "nav", "header", "footer", "aside", "h1"]);
        rules.url_schemes(links::SCHEMES.into()).url_relative(ammonia::UrlRelative::Deny);
        rules.link_rel(Some(PAGE_LINK_REL));
    })
});
static MESSAGE: LazyLock<Cleaner> = LazyLock::new(|| Cleaner::new(|_| ()));

/// HTML with no script, style or picture, and with no link that is not to the web or to a mailbox.
pub(crate) fn clean_for_page(html: &str) -> String {
    PAGE.clean(html).unwrap_or_else(|_| as_lines(html))
}

/// HTML with no script, style or picture, in which each link shows its address.
pub(crate) fn clean_for_mail(html: &str) -> String {
    let html = spell_out_links(html);
    MESSAGE.clean(&html).unwrap_or_else(|_| as_lines(&html))
}

/// A comment as it is stored: with no script, style or picture.
pub(crate) fn clean_comment(html: &str) -> Result<String, FieldError> {
    Ok(MESSAGE.clean(html)?)
}

/// Whether [`clean_for_page`] keeps every tag and attribute, so that an editor which starts from it loses nothing.
pub(crate) fn survives_cleaning(html: &str) -> bool {
    let is_kept = |allowed: &HashSet<&str>, name: &str, value: &str| match name {
        "rel" => value == PAGE_LINK_REL,
        _ if !is_shown(allowed, name, value) => false,
        "href" | "cite" => ammonia::Url::parse(value).is_ok_and(|address| links::SCHEMES.contains(&address.scheme())),
        _ => true,
    };
    let survives = |token| match token {
        Token::Text(_) | Token::End(..) => true,
        Token::Start(tag, _) => PAGE.allowed.get(&*tag.name).is_some_and(|allowed| {
            tag.attributes.iter().filter(|(name, value)| is_kept(allowed, name, value)).count() == tag.attribute_count
        }),
        Token::Comment(_) | Token::Unfinished(_) => false,
    };
    Tokens::new(html).all(survives) && measure_for_page(html).is_ok()
}

fn is_shown(allowed: &HashSet<&str>, name: &str, value: &str) -> bool {
    // With a mark, a value could have a text put into it.
    allowed.contains(name) && value.len() <= ATTRIBUTE_BYTES && !value.contains(MARK)
}

pub(super) fn measure_for_page(html: &str) -> Result<(), Excess> {
    PAGE.reduce(html).map(drop)
}

/// Markup that is past a limit still shows all its text.
fn as_lines(html: &str) -> String {
    escape(&plain_text(html)).replace('\n', "<br>")
}

/// Markup for `html5ever`, and the texts that are kept out of it.
#[derive(Default)]
struct Reduced {
    markup: String,
    texts: Vec<String>,
}

impl Reduced {
    /// Appends a text, or a mark for it if it needs escaping.
    ///
    /// `html5ever` is slow to read character references. It is also quadratic in writing a text with many `&`, or
    /// with many characters from U+0080 to U+00BF.
    fn push_text(&mut self, text: &str) {
        if !text.contains(|letter| matches!(letter, '&' | '<' | '>' | '\u{80}'..='\u{BF}' | MARK)) {
            return self.markup.push_str(text);
        }
        // The tree builder gives a meaning to white space at the start.
        let rest = text.trim_ascii_start();
        self.markup.push_str(&text[..text.len() - rest.len()]);
        self.markup.push(MARK);
        self.markup.push_str(&self.texts.len().to_string());
        self.markup.push(MARK);
        self.texts.push(rest.replace('\0', ""));
    }

    /// The cleaned markup, with each mark replaced by its text.
    fn with_texts(&self, cleaned: &str) -> String {
        let mut html = String::with_capacity(cleaned.len());
        for (position, piece) in cleaned.split(MARK).enumerate() {
            if position % 2 == 0 {
                html.push_str(piece);
            } else if let Some(text) = piece.parse().ok().and_then(|number: usize| self.texts.get(number)) {
                html.push_str(&escape(text).replace('\u{A0}', "&nbsp;"));
            }
        }
        html
    }
}

struct Cleaner {
    rules: ammonia::Builder<'static>,
    /// The attributes that `rules` allows, for each tag that it allows.
    allowed: HashMap<&'static str, HashSet<&'static str>>,
}

impl Cleaner {
    fn new(restrict: fn(&mut ammonia::Builder<'static>)) -> Self {
        let mut rules = ammonia::Builder::default();
        // A picture would tell its host who reads the text, and when.
        restrict(rules.rm_tags(["img"]));
        let (generic, specific) = (rules.clone_generic_attributes(), rules.clone_tag_attributes());
        let attributes_of = |tag| generic.iter().chain(specific.get(tag).into_iter().flatten()).copied().collect();
        let allowed = rules.clone_tags().into_iter().map(|tag| (tag, attributes_of(tag))).collect();
        Self { rules, allowed }
    }

    fn clean(&self, html: &str) -> Result<String, Excess> {
        let reduced = self.reduce(html)?;
        Ok(reduced.with_texts(&self.rules.clean(&reduced.markup).to_string()))
    }

    /// Only the tags and attributes that can stay, if their tree is within the limits.
    ///
    /// This bounds the cost of `ammonia`, which alone decides what is safe.
    fn reduce(&self, html: &str) -> Result<Reduced, Excess> {
        let (mut reduced, mut budget) = (Reduced::default(), MarkupBudget::new(html.len()));
        for token in Tokens::new(html).visible() {
            let start = reduced.markup.len();
            match token {
                Token::Text(text) => reduced.push_text(&text),
                Token::Start(tag, _) if let Some(attributes) = self.allowed.get(&*tag.name) => {
                    tag.write(&mut reduced.markup, |name, value| is_shown(attributes, name, value));
                }
                Token::End(name, _) if self.allowed.contains_key(&*name) => reduced.markup.extend(["</", &name, ">"]),
                _ => continue,
            }
            budget.spend(&reduced.markup[start..])?;
        }
        Ok(reduced)
    }
}
