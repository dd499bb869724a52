//! Who, when and where to look: the parts that many others share.

use std::collections::BTreeMap;

use model_runtime::prelude::*;

use super::{Function, Role};

/// A year, a month, a day, or a time such as `2024-05-01T12:00:00+00:00`.
#[model]
pub struct Moment(
    #[field(
        pattern = r"^[0-9]{4}(-[0-9]{2}(-[0-9]{2}(T[0-9]{2}:[0-5][0-9]:[0-5][0-9](\.[0-9]+)?(Z|[+-](0[0-9]|1[0-3]):[0-5][0-9]|[+-]14:00)?)?)?)?$",
        validate = exists
    )]
    pub String,
);

impl Moment {
    pub(crate) fn has_time(&self) -> bool {
        self.0.contains('T')
    }
}

fn exists(text: &str) -> Result<(), FieldError> {
    let day: String = text.chars().chain("-01-01".chars()).take(10).collect();
    if day.parse::<Date>().is_ok() && (text.len() <= 10 || text.parse::<DateTime>().is_ok()) {
        Ok(())
    } else {
        Err(FieldError::new("format", "There is no such day or time."))
    }
}

/// When things happened to a resource, by kind of event, such as `creation`.
#[model]
pub struct Dates(#[field(validate = are_events)] pub BTreeMap<String, Moment>);

fn are_events(dates: &BTreeMap<String, Moment>) -> Result<(), FieldError> {
    const EVENTS: &str = "creation, publication, revision, adopted, deprecated, distribution, expiry, inForce, \
        lastRevision, lastUpdate, nextUpdate, released, superseded, unavailable, validityBegins, validityExpires";
    let error = || FieldError::new("one_of", format!("Give a date for one of: {EVENTS}."));
    match dates.keys().find(|key| !EVENTS.split(", ").any(|event| event == *key)) {
        Some(unknown) => Err(error().at(unknown)),
        None if dates.is_empty() => Err(error()),
        None => Ok(()),
    }
}

/// A web address.
#[model]
pub struct Href(#[field(validate = has_a_sound_port)] pub Url);

/// A URL may have an empty port or a huge one, which validators of XML refuse.
fn has_a_sound_port(url: &Url) -> Result<(), FieldError> {
    let text = url.to_string();
    let host = text.split(['/', '?', '#']).nth(2).and_then(|authority| authority.rsplit(['@', ']']).next());
    match host.and_then(|host| host.split_once(':')) {
        Some((_, port)) if port.parse::<u16>().is_err() => Err(FieldError::new("format", "Not a valid port.")),
        _ => Ok(()),
    }
}

/// A title.
#[model]
pub struct Title {
    /// The text.
    #[field(index = text_keyword, length(min = 1))]
    pub value: String,
}

/// Text, and an address that stands for the same.
#[model]
pub struct Linked {
    /// The text.
    #[field(index = text_keyword, length(min = 1))]
    pub value: String,
    /// The address.
    pub href: Option<Href>,
}

/// A code that names something.
#[model]
pub struct Identifier {
    /// The code.
    pub identifier: String,
    /// Where it leads.
    pub href: Option<Href>,
    /// Whose code it is, such as `doi`.
    pub namespace: Option<String>,
}

/// A reference to a vocabulary or a standard.
#[model]
pub struct Citation {
    /// Its title.
    pub title: Linked,
    /// Its dates.
    pub dates: Dates,
    /// Its edition.
    pub edition: Option<String>,
    /// Who answers for it.
    pub contact: Option<Contact>,
}

/// A person or an organisation, and what they do for a resource.
#[model(validate = is_someone)]
pub struct Contact {
    /// The person.
    pub individual: Option<Party>,
    /// The organisation.
    pub organisation: Option<Party>,
    /// The person's post.
    pub position: Option<String>,
    /// A telephone number.
    pub phone: Option<String>,
    /// A postal address.
    pub address: Option<Address>,
    /// An email address.
    pub email: Option<String>,
    /// A web page.
    pub online_resource: Option<OnlineResource>,
    /// What they do.
    #[field(items(min = 1))]
    pub role: Vec<Role>,
}

fn is_someone(contact: &Contact) -> Result<(), FieldError> {
    let someone = contact.individual.as_ref().or(contact.organisation.as_ref());
    someone.map(drop).ok_or_else(|| FieldError::new("required", "Name an individual or an organisation."))
}

/// The name of a person or of an organisation.
#[model]
pub struct Party {
    /// The name.
    #[field(index = text_keyword)]
    pub name: String,
    /// An ORCID iD or a ROR id, for example.
    pub href: Option<Href>,
    /// The scheme of that id, such as `orcid`.
    pub title: Option<String>,
}

/// A postal address.
#[model]
pub struct Address {
    /// The building and the street.
    pub delivery_point: Option<String>,
    /// The town.
    pub city: Option<String>,
    /// The county or the state.
    pub administrative_area: Option<String>,
    /// The postcode.
    pub postal_code: Option<String>,
    /// The country.
    pub country: Option<String>,
}

/// A link.
#[model]
pub struct OnlineResource {
    /// The address.
    pub href: Href,
    /// The text of the link.
    pub title: Option<String>,
    /// What is there.
    pub description: Option<String>,
    /// How to connect.
    pub protocol: Option<String>,
    /// What the link is for.
    pub function: Option<Function>,
}
