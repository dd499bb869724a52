//! The cookie of a browser that has signed in, and the proof that a write came from our own page.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use axum::http::{HeaderName, header};
use sha2::{Digest, Sha256};

use super::call::Call;
use super::failure::Failure;

const CSRF_HEADER: HeaderName = HeaderName::from_static("x-csrftoken");
const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");
const FORWARDED_FOR: HeaderName = HeaderName::from_static("x-forwarded-for");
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

    /// Where a `POST` came from.
    pub(crate) fn client(&self) -> Option<IpAddr> {
        let lines = self.request.headers.get_all(FORWARDED_FOR).into_iter();
        let hops = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b','));
        Some(behind_proxies(self.request.extensions.get::<SocketAddr>()?.ip(), hops))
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

/// Each proxy appends the address that it was reached from. Only one on a private network is believed.
fn behind_proxies<'a>(peer: IpAddr, hops: impl DoubleEndedIterator<Item = &'a [u8]>) -> IpAddr {
    let read = |hop: &[u8]| {
        let hop = str::from_utf8(hop).ok()?.trim();
        hop.parse().ok().or_else(|| Some(hop.parse::<SocketAddr>().ok()?.ip()))
    };
    let is_private = |address| match address {
        IpAddr::V4(address) => address.is_loopback() || address.is_private(),
        IpAddr::V6(address) => address.is_loopback() || address.is_unique_local(),
    };
    let hops = hops.rev().map_while(read);
    hops.fold(peer.to_canonical(), |sender, hop| if is_private(sender) { hop.to_canonical() } else { sender })
}

#[cfg(test)]
mod tests {
    use super::behind_proxies;

    #[test]
    fn only_a_private_address_is_believed() {
        let cases = [
            ("203.0.113.1", "198.51.100.1", "203.0.113.1"),
            ("::ffff:127.0.0.1", "198.51.100.1, 203.0.113.1:443, 10.0.0.2", "203.0.113.1"),
            ("fd00::1", "[2001:db8::1]:443", "2001:db8::1"),
            ("10.0.0.1", "198.51.100.1, unknown", "10.0.0.1"),
        ];
        for (peer, header, client) in cases {
            let hops = header.split(',').map(str::as_bytes);
            assert_eq!(behind_proxies(peer.parse().unwrap(), hops).to_string(), client);
        }
    }
}
