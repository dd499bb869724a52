//! The cookie of a browser that has signed in, and the proof that a write came from our own page.

use std::time::Duration;

use axum::http::{HeaderName, header};
use sha2::{Digest, Sha256};

use super::call::Call;
use super::failure::Failure;

const CSRF_HEADER: HeaderName = HeaderName::from_static("x-csrftoken");
const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");
pub(crate) const SESSION: &str = "session";

/// Only who knows the session's secret can make this, and it does not give the secret away.
pub(crate) fn csrf_token(secret: &str) -> String {
    hex::encode(Sha256::digest(format!("csrf:{secret}")))
}

impl Call {
    /// Takes the caller from the session cookie. A write must then carry the session's CSRF token.
    pub(super) fn resume_session(&mut self) -> Result<(), Failure> {
        let Some(secret) = self.cookie(SESSION) else { return Ok(()) };
        let Some(identity) = self.repository.session(secret)? else { return Ok(()) };
        if !self.request.method.is_safe() {
            let sent = self.header(CSRF_HEADER).map_or_else(|| self.form_field("csrf"), str::to_owned);
            // Hashes are compared, so the time that it takes says nothing of the token.
            if Sha256::digest(sent) != Sha256::digest(csrf_token(secret)) {
                return Err(Failure::bad_request("The CSRF token is missing or wrong. Load the page again."));
            }
        }
        self.identity = identity;
        Ok(())
    }

    /// Whether a browser says that another site made the request. It guards signing in, which has no token yet.
    pub(crate) fn is_cross_site(&self) -> bool {
        match (self.header(FETCH_SITE), self.header(header::ORIGIN)) {
            (Some(site), _) => !["same-origin", "none"].contains(&site),
            (None, Some(origin)) => origin.split('/').nth(2) != self.base_url.split('/').nth(2),
            (None, None) => false,
        }
    }

    /// A field of a posted form, or nothing.
    pub(crate) fn form_field(&self, name: &str) -> String {
        if self.media_type().as_deref() != Some("application/x-www-form-urlencoded") {
            return String::new();
        }
        form_urlencoded::parse(&self.body).find(|(known, _)| known == name).unwrap_or_default().1.into_owned()
    }

    pub(crate) fn cookie(&self, name: &str) -> Option<&str> {
        let start = format!("{}{name}=", self.cookie_prefix());
        // Read as bytes: another program on this host may have set a cookie that is not ASCII.
        let lines = self.request.headers.get_all(header::COOKIE).into_iter();
        let mut cookies = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
        cookies.find_map(|cookie| str::from_utf8(cookie.trim_ascii().strip_prefix(start.as_bytes())?).ok())
    }

    /// The value of a `Set-Cookie` header.
    pub(crate) fn new_cookie(&self, name: &str, value: &str, life: Duration) -> String {
        let prefix = self.cookie_prefix();
        let secure = if prefix.is_empty() { "" } else { "; Secure" };
        format!("{prefix}{name}={value}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax{secure}", life.as_secs())
    }

    /// A browser lets no other host, and no plain HTTP, set a cookie with this prefix.
    fn cookie_prefix(&self) -> &'static str {
        if self.base_url.starts_with("https:") { "__Host-" } else { "" }
    }
}
