//! A mail server.

use std::time::Duration;

use lettre::{SmtpTransport, Transport};

use super::SendError;
use crate::records::Error;

/// Refusals of our login. They are about the site's settings, and say nothing against the message.
const LOGIN_CODES: [u16; 4] = [530, 534, 535, 538];

pub(super) struct Smtp(SmtpTransport);

impl Smtp {
    pub(super) fn new(url: &str, timeout: Duration) -> Result<Self, Error> {
        // The URL may hold a password, so no message quotes it.
        let wrong = |why: &str| Error::Setup(format!("the SMTP URL {why}"));
        let forms =
            "is not smtp://HOST:PORT, smtp://USER:PASSWORD@HOST:PORT?tls=required or smtps://USER:PASSWORD@HOST:PORT";
        let parsed = reqwest::Url::parse(url).map_err(|_| wrong(forms))?;
        let is_encrypted = match (parsed.scheme(), parsed.query()) {
            ("smtps", None) | ("smtp", Some("tls=required")) => true,
            ("smtp", None | Some("tls=opportunistic")) => false,
            _ => return Err(wrong(forms)),
        };
        if parsed.password().is_some() && !is_encrypted {
            return Err(wrong("would send its password unencrypted; use smtps:// or add ?tls=required"));
        }
        let builder = SmtpTransport::from_url(url).map_err(|error| wrong(&format!("cannot be used: {error}")))?;
        Ok(Self(builder.timeout(Some(timeout)).build()))
    }

    pub(super) fn send(&self, mail: &lettre::Message) -> Result<(), SendError> {
        self.0.send(mail).map(drop).map_err(|error| {
            let is_login = error.status().is_some_and(|code| LOGIN_CODES.contains(&code.into()));
            let reason = format!("mail server: {error}");
            if error.is_permanent() && !is_login { SendError::lasting(reason) } else { SendError::passing(reason) }
        })
    }
}
