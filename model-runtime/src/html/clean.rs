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
/// A `>` and a Unicode noncharacter, which are put into text and taken out again; see [`push_text`].
const STOP: &str = "&gt;\u{FDD0}";

static PAGE: LazyLock<Cleaner> = LazyLock::new(|| {
    Cleaner::new(|rules| {
        rules.rm_tags(["map", "area", "nav", "header", "footer", "aside", "h1"]);
        rules.url_schemes(links::SCHEMES.into()).url_relative(ammonia::UrlRelative::Deny);
        rules.link_rel(Some("nofollow noopener noreferrer"));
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

pub(super) fn measure_for_page(html: &str) -> Result<(), Excess> {
    PAGE.reduce(html).map(drop)
}

/// Markup that is past a limit still shows all its text.
fn as_lines(html: &str) -> String {
    escape(&plain_text(html)).replace('\n', "<br>")
}

/// Appends text as HTML.
///
/// At each `&` and each character from U+0080 to U+00BF, the serializer of `html5ever` searches the rest of the text
/// for a `<` or a `>`. That is quadratic, unless it soon finds one.
fn push_text(html: &mut String, text: &str) {
    let starts_a_search = |letter| matches!(letter, '&' | '\u{80}'..='\u{BF}');
    for (number, piece) in text.split_inclusive(starts_a_search).enumerate() {
        html.push_str(&escape(piece));
        if number % 64 == 0 && piece.ends_with(starts_a_search) {
            html.push_str(STOP);
        }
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
        Ok(self.rules.clean(&self.reduce(html)?).to_string().replace(STOP, ""))
    }

    /// Only the tags and attributes that can stay, if their tree is within the limits.
    ///
    /// This bounds the cost of `ammonia`, which alone decides what is safe.
    fn reduce(&self, html: &str) -> Result<String, Excess> {
        let (mut reduced, mut budget) = (String::with_capacity(html.len()), MarkupBudget::new(html.len()));
        for token in Tokens::new(html).visible() {
            let start = reduced.len();
            match token {
                Token::Text(text) => push_text(&mut reduced, &text),
                Token::Start(tag, _) if let Some(attributes) = self.allowed.get(&*tag.name) => {
                    tag.write(&mut reduced, |name, value| attributes.contains(name) && value.len() <= ATTRIBUTE_BYTES);
                }
                Token::End(name, _) if self.allowed.contains_key(&*name) => reduced.extend(["</", &name, ">"]),
                _ => continue,
            }
            budget.spend(&reduced[start..])?;
        }
        Ok(reduced)
    }
}
