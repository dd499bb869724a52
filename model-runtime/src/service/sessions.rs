//! Passwords, and the sessions that they open.

use std::net::{IpAddr, Ipv6Addr};
use std::ops::RangeInclusive;
use std::time::Duration;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use tokio::sync::Semaphore;
use unicode_normalization::UnicodeNormalization;

use super::users::{hash, identity, named};
use super::{Repository, Result, random_hex};
use crate::errors::FieldError;
use crate::records::timestamp::Timestamp;
use crate::records::{Error, Identity};
use crate::storage::{sessions, users};

pub(crate) const SESSION_TIME: Duration = Duration::from_hours(7 * 24);
/// How many wrong passwords one client may send for one name in [`ATTEMPT_TIME`].
const ATTEMPTS: i64 = 10;
/// The same for all clients together. It takes twenty of them to keep a user out.
const ATTEMPTS_OF_ALL: i64 = 200;
pub(crate) const ATTEMPT_TIME: Duration = Duration::from_mins(15);
const PASSWORD_CHARACTERS: RangeInclusive<usize> = 10..=1024;
/// Each check takes 19 MiB and a thread, of which a flood must not get them all.
static CHECKS: Semaphore = Semaphore::const_new(8);

#[derive(Debug)]
pub(crate) enum Login {
    /// The secret of a new session.
    Opened(String),
    Wrong,
    TooManyAttempts,
}

impl Repository {
    /// Sets the password with which a user signs in to the pages, and ends that user's sessions.
    ///
    /// It has 10 to 1024 characters, and is stored as an Argon2id hash.
    pub fn set_password(&self, user: &str, password: &str) -> Result<()> {
        if !PASSWORD_CHARACTERS.contains(&password.chars().count()) {
            let (min, max) = PASSWORD_CHARACTERS.into_inner();
            let error = FieldError::new("length", format!("Length must be between {min} and {max}."));
            return Err(error.with_param("min", min).with_param("max", max).at("password").into());
        }
        let stretched = stretch(password)?;
        self.write(|transaction| {
            sessions::forget_attempts(transaction, &hash(user), None)?;
            Ok(sessions::set_password(transaction, named(transaction, user)?.id, &stretched)?)
        })
    }

    /// Gives a user a new random password, and returns it.
    pub(crate) fn make_password(&self, user: &str) -> Result<String> {
        let password = random_hex::<10>()?;
        self.set_password(user, &password).map(|()| password)
    }

    /// A name that nobody has is treated as any other, so that neither answer nor time tells of it.
    pub(crate) fn log_in(&self, name: &str, password: &str, client: Option<IpAddr>) -> Result<Login> {
        let busy = |_| Error::Unavailable("Too many people are signing in. Try again in a moment.".to_owned());
        let _turn = CHECKS.try_acquire().map_err(busy)?;
        let (now, name_hash, client) = (Timestamp::now(), hash(name), client.map(network).unwrap_or_default());
        // Counted before the check, so that attempts made at once are all counted.
        let (is_closed, known) = self.write(|transaction| {
            let attempts = sessions::count_attempt(transaction, &name_hash, &client, now.0, now.plus(ATTEMPT_TIME).0)?;
            let is_closed =
                attempts > ATTEMPTS || sessions::all_attempts(transaction, &name_hash, ATTEMPTS)? > ATTEMPTS_OF_ALL;
            let Some(user) = users::named(transaction, name)? else { return Ok((is_closed, None)) };
            Ok((is_closed, sessions::password(transaction, user.id)?.map(|stretched| (user.id, stretched))))
        })?;
        if is_closed {
            return Ok(Login::TooManyAttempts);
        }
        let Some((user, stretched)) = known else { return stretch(password).map(|_| Login::Wrong) };
        let is_right = |stored| Argon2::default().verify_password(normal(password).as_bytes(), &stored).is_ok();
        if !PasswordHash::new(&stretched).is_ok_and(is_right) {
            return Ok(Login::Wrong);
        }
        let secret = random_hex::<32>()?;
        self.write(|transaction| {
            if sessions::password(transaction, user)? != Some(stretched) {
                return Ok(Login::Wrong);
            }
            sessions::forget_attempts(transaction, &name_hash, Some(&client))?;
            sessions::insert(transaction, &hash(&secret), user, now.0, now.plus(SESSION_TIME).0)?;
            Ok(Login::Opened(secret))
        })
    }

    pub(crate) fn log_out(&self, secret: &str) -> Result<()> {
        self.write(|transaction| Ok(sessions::remove(transaction, &hash(secret))?))
    }

    /// Whose session it is, unless it has ended.
    pub(crate) fn session(&self, secret: &str) -> Result<Option<Identity>> {
        self.read(|transaction| Ok(sessions::user(transaction, &hash(secret), Timestamp::now().0)?.map(identity)))
    }
}

/// With IPv6, one subscriber has every address of a /64.
fn network(client: IpAddr) -> String {
    match client {
        IpAddr::V4(address) => address.to_string(),
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).to_string(),
    }
}

/// Keyboards differ in how they compose an accented letter.
fn normal(password: &str) -> String {
    password.chars().take(PASSWORD_CHARACTERS.end() + 1).nfkc().collect()
}

fn stretch(password: &str) -> Result<String> {
    let stretched = Argon2::default().hash_password(normal(password).as_bytes());
    Ok(stretched.map_err(|error| Error::Internal(format!("cannot hash a password: {error}")))?.to_string())
}
