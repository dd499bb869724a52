//! Users and their tokens.

use sha2::{Digest, Sha256};

use super::{Repository, Result};
use crate::records::timestamp::Timestamp;
use crate::records::{Error, Identity};
use crate::storage::Transaction;
use crate::storage::users::{self, User};

impl Repository {
    /// Adds a user. The role `admin` may do everything under the default policy.
    pub fn create_user(&self, name: &str, email: Option<&str>, roles: &[&str]) -> Result<Identity> {
        check_word("user name", name)?;
        roles.iter().try_for_each(|role| check_word("role", role))?;
        email.map_or(Ok(()), check_email)?;
        self.write(|transaction| {
            if users::named(transaction, name)?.is_some() {
                return Err(Error::refused(format!("The user `{name}` exists already.")));
            }
            let id = users::insert(transaction, name, email, roles, Timestamp::now().0)?;
            Ok(Identity::user(id, name, roles.iter().copied()))
        })
    }

    /// The user with this name.
    pub fn user(&self, name: &str) -> Result<Identity> {
        self.read(|transaction| named(transaction, name).map(identity))
    }

    /// Changes a user's e-mail address, or takes it away.
    pub fn set_email(&self, user: &str, email: Option<&str>) -> Result<()> {
        email.map_or(Ok(()), check_email)?;
        self.write(|transaction| Ok(users::set_email(transaction, named(transaction, user)?.id, email)?))
    }

    /// Makes a bearer token for a user. Only its hash is stored, so it cannot be shown again.
    pub fn create_token(&self, user: &str) -> Result<String> {
        let token = random_hex::<32>()?;
        self.write(|transaction| {
            Ok(users::insert_token(transaction, named(transaction, user)?.id, &hash(&token), Timestamp::now().0)?)
        })?;
        Ok(token)
    }

    /// Revokes all of a user's tokens, and returns how many there were.
    pub fn revoke_tokens(&self, user: &str) -> Result<usize> {
        self.revoke(user, None)
    }

    /// Who a token stands for: anonymous, if it is unknown or revoked.
    pub fn authenticate(&self, token: &str) -> Result<Identity> {
        self.read(|transaction| {
            Ok(users::with_token(transaction, &hash(token))?.map_or_else(Identity::anonymous, identity))
        })
    }

    pub(crate) fn revoke(&self, user: &str, token: Option<i64>) -> Result<usize> {
        self.write(|transaction| Ok(users::remove_tokens(transaction, named(transaction, user)?.id, token)?))
    }

    /// The number and the time of each of a user's tokens.
    pub(crate) fn tokens(&self, user: &str) -> Result<Vec<(i64, Timestamp)>> {
        let tokens = self.read(|transaction| Ok(users::tokens(transaction, named(transaction, user)?.id)?))?;
        Ok(tokens.into_iter().map(|(id, created)| (id, Timestamp(created))).collect())
    }

    pub(crate) fn users(&self) -> Result<Vec<User>> {
        self.read(|transaction| Ok(users::all(transaction)?))
    }
}

pub(super) fn named(transaction: &dyn Transaction, name: &str) -> Result<User> {
    users::named(transaction, name)?.ok_or_else(|| Error::NotFound(format!("The user `{}`", name.escape_debug())))
}

pub(super) fn identity(user: User) -> Identity {
    Identity::user(user.id, user.name, user.roles)
}

/// A token is long and random, so a fast hash with no salt is safe.
pub(super) fn hash(token: &str) -> String {
    hex::encode(Sha256::digest(token))
}

/// `BYTES` unguessable bytes, in hexadecimal.
pub(crate) fn random_hex<const BYTES: usize>() -> Result<String> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|error| Error::Internal(format!("the system has no randomness: {error}")))?;
    Ok(hex::encode(bytes))
}

fn check_word(what: &str, word: &str) -> Result<()> {
    if (1..=128).contains(&word.chars().count()) && word.chars().all(|it| it.is_alphanumeric() || "._-@+".contains(it))
    {
        return Ok(());
    }
    Err(Error::refused(format!("The {what} {word:?} is not 1 to 128 letters, digits and `._-@+`.")))
}

fn check_email(text: &str) -> Result<()> {
    let is_plain = |part: &str| {
        !part.is_empty()
            && !part.contains(|it: char| it.is_whitespace() || it.is_control() || "@<>,;:\"()[]\\".contains(it))
    };
    if text.len() <= 254 && text.split_once('@').is_some_and(|(local, domain)| is_plain(local) && is_plain(domain)) {
        return Ok(());
    }
    Err(Error::refused(format!("{text:?} is not an e-mail address.")))
}
