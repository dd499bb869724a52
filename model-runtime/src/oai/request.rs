//! The arguments of a request, and the resumption tokens that stand for them.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::{Deserialize, Serialize};

use super::{Refusal, refuse};
use crate::records::timestamp::Timestamp;
use crate::types::DateTime;

const TOKEN: &str = "resumptionToken";
const TOKEN_VERSION: u8 = 1;
const SECOND: i64 = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Identify,
    ListMetadataFormats,
    ListSets,
    GetRecord,
    ListIdentifiers,
    ListRecords,
}

impl Verb {
    const ALL: [Self; 6] = [
        Self::Identify,
        Self::ListMetadataFormats,
        Self::ListSets,
        Self::GetRecord,
        Self::ListIdentifiers,
        Self::ListRecords,
    ];

    pub(super) fn name(self) -> &'static str {
        self.grammar().0
    }

    /// Its name, the arguments that it needs, and those that it may have.
    fn grammar(self) -> (&'static str, &'static [&'static str], &'static [&'static str]) {
        const OF_LISTS: &[&str] = &["from", "until", "set", TOKEN];
        match self {
            Self::Identify => ("Identify", &[], &[]),
            Self::ListMetadataFormats => ("ListMetadataFormats", &[], &["identifier"]),
            Self::ListSets => ("ListSets", &[], &[TOKEN]),
            Self::GetRecord => ("GetRecord", &["identifier", "metadataPrefix"], &[]),
            Self::ListIdentifiers => ("ListIdentifiers", &["metadataPrefix"], OF_LISTS),
            Self::ListRecords => ("ListRecords", &["metadataPrefix"], OF_LISTS),
        }
    }
}

pub(super) struct Request<'a> {
    pub(super) verb: Verb,
    arguments: &'a [(String, String)],
}

/// What a list is of, and how far it has got. A token is this, so the server keeps nothing and none expires.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Selection {
    version: u8,
    pub(super) prefix: String,
    set: Option<String>,
    /// The first and the last microsecond.
    pub(super) period: (i64, i64),
    /// The model and the id of the last item that was given.
    pub(super) after: Option<(String, String)>,
}

impl<'a> Request<'a> {
    pub(super) fn read(arguments: &'a [(String, String)]) -> Result<Self, Refusal> {
        let values = |name: &'a str| arguments.iter().filter(move |(known, _)| known == name).map(|(_, value)| value);
        let named = Verb::ALL.into_iter().find(|verb| values("verb").eq([verb.name()]));
        let Some(verb) = named else {
            return refuse("badVerb", format!("Give one `verb` of: {}.", Verb::ALL.map(Verb::name).join(", ")));
        };
        let (name, needed, optional) = verb.grammar();
        for (key, value) in arguments.iter().filter(|(key, _)| key != "verb") {
            if !needed.iter().chain(optional).any(|known| known == key) {
                return refuse(
                    "badArgument",
                    format!("{name} takes no `{}`.", key.chars().take(100).collect::<String>()),
                );
            }
            if values(key).count() > 1 || !is_well_formed(key, value) {
                return refuse("badArgument", format!("`{key}` is given twice, or is not well formed."));
            }
        }
        let request = Self { verb, arguments };
        match (request.get(TOKEN), needed.iter().find(|key| request.get(key).is_none())) {
            (Some(_), _) if arguments.len() > 2 => {
                refuse("badArgument", "`resumptionToken` goes with no other argument.")
            }
            (None, Some(missing)) => refuse("badArgument", format!("{name} needs `{missing}`.")),
            _ => Ok(request),
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a str> {
        self.arguments.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn selection(&self) -> Result<Selection, Refusal> {
        if let Some(token) = self.get(TOKEN) {
            let read =
                URL_SAFE_NO_PAD.decode(token).ok().and_then(|json| serde_json::from_slice::<Selection>(&json).ok());
            return read.filter(|it| it.version == TOKEN_VERSION).map_or_else(bad_token, Ok);
        }
        let (from, until) = (self.get("from"), self.get("until"));
        if from.zip(until).is_some_and(|(from, until)| from.len() != until.len() || from > until) {
            return refuse("badArgument", "`from` and `until` must have the same granularity, and be in that order.");
        }
        Ok(Selection {
            version: TOKEN_VERSION,
            prefix: self.get("metadataPrefix").unwrap_or_default().to_owned(),
            set: self.get("set").map(str::to_owned),
            period: (from.and_then(span).map_or(i64::MIN, |it| it.0), until.and_then(span).map_or(i64::MAX, |it| it.1)),
            after: None,
        })
    }
}

pub(super) fn bad_token<T>() -> Result<T, Refusal> {
    refuse("badResumptionToken", "This repository did not issue the token.")
}

fn is_well_formed(name: &str, value: &str) -> bool {
    let is_word = |word: &str| {
        !word.is_empty() && word.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&it))
    };
    match name {
        "from" | "until" => span(value).is_some(),
        "metadataPrefix" => is_word(value),
        "set" => value.split(':').all(is_word),
        "identifier" => !value.is_empty() && fluent_uri::UriRef::parse(value).is_ok(),
        _ => true,
    }
}

/// The first and the last microsecond of a day or of a second.
fn span(datestamp: &str) -> Option<(i64, i64)> {
    let (moment, length) = match datestamp.as_bytes() {
        [_, _, _, _, b'-', _, _, b'-', _, _] => (format!("{datestamp}T00:00:00Z"), 86_400 * SECOND),
        [.., b'T', _, _, b':', _, _, b':', b'0'..=b'5', _, b'Z'] => (datestamp.to_owned(), SECOND),
        _ => return None,
    };
    let start = Timestamp::of(&moment.parse::<DateTime>().ok()?).0;
    Some((start, start + length - 1))
}

impl Selection {
    /// The id after which this model's items are wanted, if any are.
    pub(super) fn start_in(&self, model: &str) -> Option<&str> {
        match &self.after {
            _ if self.set.as_ref().is_some_and(|set| set != model) => None,
            Some((last, id)) if last == model => Some(id),
            Some((last, _)) if last.as_str() > model => None,
            _ => Some(""),
        }
    }

    pub(super) fn token(&self, model: &str, id: &str) -> String {
        let next = Self { after: Some((model.to_owned(), id.to_owned())), ..self.clone() };
        URL_SAFE_NO_PAD.encode(serde_json::to_vec(&next).unwrap_or_default())
    }
}
