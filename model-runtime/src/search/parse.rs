//! The query string. Nothing is a syntax error: what does not parse is searched as words.

use std::ops::Bound;

use super::identifiers;
use super::query::Node;
use super::text::words;
use crate::errors::FieldError;
use crate::limits;

type Parsed = Result<Option<Node>, FieldError>;

/// The most colons that are tried as the end of a field's name. A custom field has one inside.
const COLONS: usize = 4;
const QUOTES: [char; 4] = ['"', '“', '”', '„'];

/// `full_path` gives the path of the field that a name stands for, if there is one.
pub(super) fn parse(text: &str, full_path: &dyn Fn(&str) -> Option<String>) -> Result<Node, FieldError> {
    if text.chars().nth(limits::QUERY_CHARACTERS).is_some() {
        let message = format!("The query is longer than {} characters.", limits::QUERY_CHARACTERS);
        return Err(FieldError::new("too_long", message).at("q"));
    }
    let text = text.trim();
    let unlabelled = text.split_once(' ').filter(|(label, rest)| {
        identifiers::is_label(label) && rest.trim_start().starts_with(|it: char| it.is_ascii_digit())
    });
    let text = unlabelled.map_or(text, |(_, rest)| rest.trim_start());
    let parsed = Parser { rest: text, full_path, depth: 0, groups: 0 }.alternatives(None)?;
    let parsed = parsed.unwrap_or(if text.is_empty() { Node::EVERYTHING } else { Node::NOTHING });
    let compact = identifiers::compact(text).filter(|_| text.contains(' '));
    Ok(match compact {
        Some(compact) => Node::Any(vec![parsed, phrase(None, compact, false)]),
        None => parsed,
    })
}

pub(super) fn too_deep() -> FieldError {
    FieldError::new("too_deep", format!("The query is nested more than {} deep.", limits::QUERY_NESTING)).at("q")
}

/// Whether the query is only words.
pub(super) fn is_plain(node: &Node) -> bool {
    match node {
        Node::Text { field: None, is_prefix: false, .. } => true,
        Node::All(nodes) => nodes.iter().all(is_plain),
        _ => false,
    }
}

struct Parser<'a> {
    rest: &'a str,
    full_path: &'a dyn Fn(&str) -> Option<String>,
    depth: usize,
    /// The brackets that are open.
    groups: usize,
}

impl<'a> Parser<'a> {
    /// Up to a closing bracket. `AND`, which a space means too, binds closer than `OR`.
    fn alternatives(&mut self, field: Option<&str>) -> Parsed {
        let (mut any, mut all) = (Vec::new(), Vec::new());
        let mut operator = None;
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || (self.groups > 0 && self.skip(")")) {
                break;
            } else if self.keyword("OR") || self.keyword("||") {
                any.extend(joined(std::mem::take(&mut all), Node::All));
                operator = Some("or");
            } else if self.keyword("AND") || self.keyword("&&") {
                operator = Some("and");
            } else if !self.skip(")") {
                all.extend(self.clause(field)?);
            }
        }
        any.extend(joined(all, Node::All));
        // With nothing to join, it is the word that is wanted: OR is also Oregon.
        Ok(joined(any, Node::Any).or_else(|| Some(phrase(field, operator?.to_owned(), false))))
    }

    fn clause(&mut self, field: Option<&str>) -> Parsed {
        let is_number =
            field.is_some() && self.rest.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit());
        let signs = self.rest.strip_prefix(['-', '!']).filter(|_| !is_number);
        if let Some(rest) =
            signs.filter(|rest| rest.starts_with(|it: char| it.is_alphanumeric() || "(\"_".contains(it)))
        {
            self.rest = rest;
        } else if !self.keyword("NOT") {
            self.rest = self.rest.strip_prefix('+').unwrap_or(self.rest);
            return self.condition(field);
        } else if self.rest.is_empty() {
            return Ok(Some(phrase(field, "not".to_owned(), false)));
        }
        Ok(self.deeper(|parser| parser.clause(field))?.map(|node| Node::Not(Box::new(node))))
    }

    fn condition(&mut self, outer: Option<&str>) -> Parsed {
        if self.skip("_exists_:") {
            self.rest = self.rest.trim_start();
            let name = self.quoted().unwrap_or_else(|| unescape(self.token()));
            return Ok(Some(self.path(outer, &name).map_or(Node::NOTHING, Node::Exists)));
        }
        let Some((field, is_whole)) = self.field(outer) else { return self.value(outer) };
        let is_group = self.rest.starts_with('(');
        let value = self.value(Some(&field))?.unwrap_or(Node::NOTHING);
        let value = if is_whole { as_whole(value) } else { value };
        Ok(Some(if is_group { Node::Within(field, Box::new(value)) } else { value }))
    }

    /// Takes `name:`, if it is a field. Also says whether the name ended in `.keyword`.
    fn field(&mut self, outer: Option<&str>) -> Option<(String, bool)> {
        let head = self.rest.split(|it: char| it.is_whitespace() || "()\"[{".contains(it)).next()?;
        let colons: Vec<_> =
            head.match_indices(':').filter(|(at, _)| !head[..*at].ends_with('\\')).take(COLONS).collect();
        colons.into_iter().find_map(|(at, _)| {
            let (name, rest) = (unescape(&head[..at]), &self.rest[at + 1..]);
            // In "Version: a history" the first word is no field.
            if rest.trim_start().is_empty() || (rest.starts_with(char::is_whitespace) && !name.contains('.')) {
                return None;
            }
            let whole = || Some((self.path(outer, name.strip_suffix(".keyword")?)?, true));
            let found = self.path(outer, &name).map(|path| (path, false)).or_else(whole)?;
            self.rest = rest.trim_start();
            Some(found)
        })
    }

    fn path(&self, outer: Option<&str>, name: &str) -> Option<String> {
        outer.and_then(|outer| (self.full_path)(&format!("{outer}.{name}"))).or_else(|| (self.full_path)(name))
    }

    fn value(&mut self, field: Option<&str>) -> Parsed {
        if self.skip("(") {
            self.groups += 1;
            let group = self.deeper(|parser| parser.alternatives(field));
            self.groups -= 1;
            self.skip_tuning();
            return group;
        }
        if let Some(range) = field.and_then(|field| self.range(field)) {
            return Ok(Some(range));
        }
        if let Some(text) = self.quoted() {
            let is_prefix = self.skip("*");
            self.skip_tuning();
            return Ok(pasted(field, &text, is_prefix));
        }
        let token = self.token();
        let token = token.rfind(['^', '~']).filter(|at| is_tuning(&token[*at..])).map_or(token, |at| &token[..at]);
        let is_prefix = token.ends_with('*') && !token.ends_with("\\*");
        let text = unescape(if is_prefix { token.trim_end_matches('*') } else { token });
        Ok(match field {
            Some(field) if is_prefix && text.is_empty() => Some(Node::Exists(field.to_owned())),
            None if token == "*" || token == "*:*" => Some(Node::EVERYTHING),
            // A list with no spaces is still a list.
            None if !is_prefix && identifiers::other_forms(&text).is_empty() => {
                joined(text.split([',', ';', '，', '、']).filter_map(|it| pasted(None, it, false)).collect(), Node::All)
            }
            _ => pasted(field, &text, is_prefix),
        })
    }

    /// `[a TO b]`, with `{` or `}` for an end that is left out; or `>=a` and its kin.
    fn range(&mut self, field: &str) -> Option<Node> {
        let bound = |text: &str, is_included| match text.trim().trim_matches('"') {
            "*" | "" => Bound::Unbounded,
            text if is_included => Bound::Included(unescape(text)),
            text => Bound::Excluded(unescape(text)),
        };
        let (from, to) = if let Some(sign) = [">=", "<=", ">", "<"].into_iter().find(|sign| self.skip(sign)) {
            let text = self.quoted().unwrap_or_else(|| self.token().to_owned());
            let end = bound(&text, sign.ends_with('='));
            if sign.starts_with('>') { (end, Bound::Unbounded) } else { (Bound::Unbounded, end) }
        } else {
            let inside = self.rest.strip_prefix(['[', '{'])?;
            let (inside, end) = inside.split_at(inside.find([']', '}'])?);
            let (from, to) = inside.split_once(" TO ").or_else(|| inside.split_once(" to "))?;
            let bounds = (bound(from, self.rest.starts_with('[')), bound(to, end.starts_with(']')));
            self.rest = &end[1..];
            bounds
        };
        Some(Node::Range { field: field.to_owned(), from, to })
    }

    /// The text between two quotes. A quote with no partner is only punctuation.
    fn quoted(&mut self) -> Option<String> {
        let inside = self.rest.strip_prefix(QUOTES)?;
        let (end, quote) = unescaped(inside).find(|(_, letter)| QUOTES.contains(letter))?;
        self.rest = &inside[end + quote.len_utf8()..];
        Some(unescape(&inside[..end]))
    }

    /// Up to a space, or to a bracket that closes a group. Those inside a DOI come in pairs.
    fn token(&mut self) -> &'a str {
        let mut open = 0_usize;
        let end = unescaped(self.rest).find(|(_, letter)| {
            open += usize::from(*letter == '(');
            letter.is_whitespace() || (*letter == ')' && open.checked_sub(1).map(|less| open = less).is_none())
        });
        let token;
        (token, self.rest) = self.rest.split_at(end.map_or(self.rest.len(), |(at, _)| at));
        token
    }

    fn skip_tuning(&mut self) {
        if let Some(rest) = self.rest.strip_prefix(['^', '~']) {
            self.rest = rest.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
        }
    }

    fn skip(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn keyword(&mut self, word: &str) -> bool {
        let ends = |rest: &&str| rest.chars().next().is_none_or(|next| next.is_whitespace() || next == '(');
        self.rest.strip_prefix(word).filter(ends).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn deeper(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == limits::QUERY_NESTING {
            return Err(too_deep());
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}

/// OpenSearch's `^2` and `~1`, which are taken and have no effect.
fn is_tuning(suffix: &str) -> bool {
    suffix.len() > 1 && suffix[1..].bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

fn joined(nodes: Vec<Node>, join: fn(Vec<Node>) -> Node) -> Option<Node> {
    if nodes.len() > 1 { Some(join(nodes)) } else { nodes.into_iter().next() }
}

fn phrase(field: Option<&str>, text: String, is_prefix: bool) -> Node {
    Node::Text { field: field.map(str::to_owned), text, is_prefix }
}

/// The text, or any other form of it if it is an identifier. `None` for mere punctuation.
fn pasted(field: Option<&str>, text: &str, is_prefix: bool) -> Option<Node> {
    if field.is_none() && words(text).is_empty() {
        return None;
    }
    let forms = std::iter::once(text.to_owned()).chain(identifiers::other_forms(text));
    let mut forms: Vec<_> = forms.map(|form| phrase(field, form, is_prefix)).collect();
    if let Some(id) = identifiers::last_step(text).filter(|_| field.is_none()) {
        forms.extend(["id", "parent.id"].map(|field| phrase(Some(field), id.to_owned(), false)));
    }
    joined(forms, Node::Any)
}

fn as_whole(node: Node) -> Node {
    match node {
        Node::Text { field: Some(field), text, is_prefix } => Node::Equals { field, text, is_prefix },
        Node::All(nodes) => Node::All(nodes.into_iter().map(as_whole).collect()),
        Node::Any(nodes) => Node::Any(nodes.into_iter().map(as_whole).collect()),
        Node::Not(node) => Node::Not(Box::new(as_whole(*node))),
        other => other,
    }
}

/// The characters that no backslash stands before, with their places.
fn unescaped(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_escaped = false;
    text.char_indices().filter(move |(_, letter)| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && *letter == '\\';
        !was_escaped
    })
}

/// A backslash before a letter, as in `\alpha` or `C:\data`, escapes nothing.
fn unescape(text: &str) -> String {
    let (mut plain, mut letters) = (String::new(), text.chars().peekable());
    while let Some(letter) = letters.next() {
        plain.push(letters.next_if(|next| letter == '\\' && !next.is_alphanumeric()).unwrap_or(letter));
    }
    plain
}
