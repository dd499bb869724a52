//! Finding active content: markup that runs code, embeds a document, sends data or changes the page around it.
//!
//! Tokens are judged, and not a tree. A tree depends on where a front end puts the markup: `<body onload=…>`
//! is dropped from a fragment, but takes effect in a whole page.

use super::css;
use super::glance::has_only_ordinary_tags;
use super::tokens::{Tag, Token, Tokens, starts_with_name};

/// Attributes whose value is one address.
const ADDRESS_ATTRIBUTES: [&str; 17] = [
    "action",
    "background",
    "by",
    "cite",
    "codebase",
    "data",
    "dynsrc",
    "formaction",
    "from",
    "href",
    "longdesc",
    "lowsrc",
    "poster",
    "src",
    "to",
    "xlink:href",
    "xml:base",
];
const SCRIPT_SCHEMES: [&str; 3] = ["javascript:", "vbscript:", "livescript:"];
/// The media types that a `data:` address may have. None of them can hold a script.
const PASSIVE_DATA: [&str; 7] =
    ["image/png", "image/jpeg", "image/jpg", "image/gif", "image/webp", "image/avif", "image/bmp"];
/// Words that follow a `<` in prose and look like event handlers, as in "T<Tc with onset=5 K". No event has these names.
const NOT_HANDLERS: [&str; 8] = ["once", "one", "ones", "ongoing", "online", "only", "onset", "ontology"];
/// How the names of the usual events start. A handler of one is refused even if its code could do nothing.
const USUAL_EVENTS: [&str; 20] = [
    "abort",
    "animation",
    "before",
    "begin",
    "blur",
    "change",
    "click",
    "dblclick",
    "drag",
    "error",
    "focus",
    "input",
    "key",
    "load",
    "mouse",
    "pointer",
    "scroll",
    "submit",
    "toggle",
    "touch",
];
/// The end tags of harmless elements whose content a browser reads as text in some places, and as markup in others.
const RAW_TEXT_ENDS: [&str; 6] = ["</style", "</title", "</xmp", "</noscript", "</noembed", "</noframes"];
const CDATA_END: &str = "]]>";

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Finding {
    /// An element, an attribute or a scheme, as its author would recognise it.
    Active(String),
    /// The attributes past the limit were not read, so the tag cannot be called harmless.
    TooManyAttributes,
}

/// Whether an element is active whatever its attributes and its content.
pub(super) fn is_active_element(name: &str) -> bool {
    let runs_code = matches!(name, "script" | "handler" | "listener" | "template");
    let embeds =
        matches!(name, "iframe" | "frame" | "frameset" | "fencedframe" | "portal" | "object" | "embed" | "applet");
    let is_form = matches!(name, "form" | "button" | "select" | "textarea" | "isindex" | "keygen");
    runs_code || embeds || is_form || name == "plaintext"
}

/// Whether an element is active with some attributes or some content.
pub(super) fn may_be_active_element(name: &str) -> bool {
    is_active_element(name) || matches!(name, "base" | "link" | "meta" | "input" | "style")
}

/// What makes a whole element active. `after` is the source that follows its start tag.
pub(super) fn in_element(tag: &Tag, after: &str) -> Option<String> {
    let has = |test: fn(&str, &str) -> bool| tag.attributes.iter().any(|(name, value)| test(name, &squeezed(value)));
    let is_active = match &*tag.name {
        "style" => return in_style_element(after),
        "base" | "link" => has(|name, _| matches!(name, "href" | "target" | "imagesrcset")),
        "meta" => has(|name, value| {
            (name == "http-equiv" && value != "content-type") || (name, value) == ("name", "referrer")
        }),
        // One can join a form of the page around it, and a browser may fill the other in.
        "input" => has(|name, value| name.starts_with("form") || (name, value) == ("type", "password")),
        name => is_active_element(name),
    };
    is_active.then(|| format!("<{}>", tag.name))
}

fn in_style_element(after: &str) -> Option<String> {
    // The search ends at the next start tag too, so that many of them cost no more than one.
    let is_style_tag = |at: &usize| ["<style", "</style"].iter().any(|tag| starts_with_name(&after[*at..], tag));
    let is_end_tag = |at: &usize| starts_with_name(&after[*at..], "</style>");
    let found = match after.match_indices('<').map(|(at, _)| at).find(is_style_tag).filter(is_end_tag) {
        Some(end) => css::in_style_sheet(&after[..end])?,
        None => "no end tag",
    };
    Some(format!("<style> with {found}"))
}

/// Whether `html` has active content, or cannot be shown to have none.
pub(crate) fn is_active(html: &str) -> bool {
    find(html).is_some()
}

/// The first active content in `html`.
pub(super) fn find(html: &str) -> Option<Finding> {
    if has_only_ordinary_tags(html) {
        return None;
    }
    Tokens::new(html).find_map(|token| in_token(html, &token))
}

pub(super) fn in_token(html: &str, token: &Token) -> Option<Finding> {
    match token {
        Token::Text(_) => None,
        Token::Start(tag, span) => in_tag(tag, &html[span.end..]).or_else(|| hidden_end(&html[span.clone()])),
        // It could end inside another field by the same author.
        Token::Comment(span) if is_open_comment(&html[span.clone()]) => {
            Some(Finding::Active("a comment with no end".to_owned()))
        }
        Token::End(_, span) | Token::Comment(span) => hidden_end(&html[span.clone()]),
        Token::Unfinished(span) => {
            // A page that includes the text finishes the tag with its own next `>`, or with its next `"` and `>`.
            for ending in [">", "<\">"] {
                let finished = format!("{}{ending}", &html[span.clone()]);
                match Tokens::new(&finished).next()? {
                    Token::Unfinished(_) => {}
                    token => return in_token(&finished, &token),
                }
            }
            // Pages have few single quotes, so this one may end inside another field by the same author.
            Some(Finding::Active("an attribute with no closing quote".to_owned()))
        }
    }
}

pub(super) fn is_open_comment(source: &str) -> bool {
    source.starts_with("<!--") && !source.ends_with("-->") && !source.ends_with("--!>")
}

fn in_tag(tag: &Tag, after: &str) -> Option<Finding> {
    let active =
        in_element(tag, after).or_else(|| tag.attributes.iter().find_map(|(name, value)| in_attribute(name, value)));
    active.map(Finding::Active).or(tag.has_too_many_attributes.then_some(Finding::TooManyAttributes))
}

/// What is active in an attribute.
pub(super) fn in_attribute(name: &str, value: &str) -> Option<String> {
    let found = match name {
        "srcdoc" => Some(name),
        _ if is_event_handler(name) => (is_usual_handler(name) || !is_one_word(value)).then_some(name),
        _ if ADDRESS_ATTRIBUTES.contains(&name) => active_scheme(value),
        "srcset" => value.split(',').find_map(active_scheme),
        "values" => value.split(';').find_map(active_scheme),
        // An SVG animation sets the attribute that it names.
        "attributename" => is_event_handler(&squeezed(value)).then_some(value.trim()),
        "style" => css::in_declarations(value),
        _ => None,
    };
    found.map(|found| found.chars().take(50).collect())
}

fn is_event_handler(name: &str) -> bool {
    let is_event = |event: &str| !event.is_empty() && event.bytes().all(|byte| byte.is_ascii_alphabetic());
    name.strip_prefix("on").is_some_and(is_event) && !NOT_HANDLERS.contains(&name)
}

fn is_usual_handler(name: &str) -> bool {
    USUAL_EVENTS.iter().any(|event| name["on".len()..].starts_with(event))
}

/// Whether a value is a word or a number, as in "ontogeny=early." As code, it could call and assign nothing.
fn is_one_word(value: &str) -> bool {
    value.chars().all(|letter| letter.is_alphanumeric() || ".,;:%".contains(letter))
}

fn active_scheme(address: &str) -> Option<&'static str> {
    // A browser skips control characters and spaces before an address, and tabs and line breaks inside it.
    let letters = address.trim_start_matches(|letter| letter <= ' ').chars();
    let start: String = letters.filter(|letter| !matches!(letter, '\t' | '\n' | '\r')).take(32).collect();
    if starts_with_name(&start, "data:") {
        let media_type = start["data:".len()..].split([';', ',']).next().unwrap_or_default();
        return (!PASSIVE_DATA.iter().any(|passive| passive.eq_ignore_ascii_case(media_type))).then_some("data:");
    }
    SCRIPT_SCHEMES.into_iter().find(|scheme| starts_with_name(&start, scheme))
}

/// In lower case, with no spaces or control characters.
fn squeezed(text: &str) -> String {
    text.chars().filter(|letter| *letter > ' ').map(|letter| letter.to_ascii_lowercase()).collect()
}

/// The end of raw text or of a CDATA section, inside the source of one tag or comment.
///
/// A browser that reads the surroundings as text leaves them there, and finds tags where we found none:
/// `<noscript><p title="</noscript><img onerror=…>">`. Without such an end, it finds only tags that we have judged.
fn hidden_end(source: &str) -> Option<Finding> {
    let inner_end_tags = source.match_indices("</").filter(|(at, _)| *at > 0);
    let mut ends =
        inner_end_tags.filter_map(|(at, _)| RAW_TEXT_ENDS.into_iter().find(|end| starts_with_name(&source[at..], end)));
    let end = ends.next().map(|end| format!("{end}>"));
    let end = end.or_else(|| source.strip_suffix('>').unwrap_or(source).contains(CDATA_END).then(|| CDATA_END.into()));
    end.map(|end| Finding::Active(format!("{end} inside a tag or a comment")))
}
