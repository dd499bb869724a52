//! `users` and `tokens`.

use clap::Subcommand;

use super::options::Options;
use super::outcome::{Outcome, Stop, note, say};

#[derive(Subcommand)]
pub(super) enum Users {
    /// Add a user
    Create {
        name: String,
        #[arg(long, value_name = "ADDRESS")]
        email: Option<String>,
        /// A role, such as `admin`. Repeat it for more
        #[arg(long = "role", value_name = "ROLE")]
        roles: Vec<String>,
    },
    /// Change a user's e-mail address
    Email {
        name: String,
        #[arg(required_unless_present = "remove")]
        address: Option<String>,
        /// Leave the user with no address
        #[arg(long, conflicts_with = "address")]
        remove: bool,
    },
    /// Give a user a new password for the web pages, and print it. Their sessions end
    Password {
        name: String,
        /// Take the password from the first line of standard input, and print nothing
        #[arg(long)]
        stdin: bool,
    },
    /// List the users
    List,
}

impl Users {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let repository = options.open()?;
        match self {
            Self::Create { name, email, roles } => {
                repository.create_user(
                    &name,
                    email.as_deref(),
                    &roles.iter().map(String::as_str).collect::<Vec<_>>(),
                )?;
                say!("Created the user {name}.")?;
            }
            Self::Email { name, address, .. } => {
                repository.set_email(&name, address.as_deref())?;
                say!("The user {name} now has {}.", address.as_deref().unwrap_or("no address"))?;
            }
            Self::Password { name, stdin: false } => say!("{}", repository.make_password(&name)?)?,
            Self::Password { name, stdin: true } => {
                let line = std::io::stdin().lines().next().transpose();
                let line = line.map_err(|error| Stop::usage(format!("cannot read the password: {error}")))?;
                repository.set_password(&name, &line.unwrap_or_default())?;
            }
            Self::List => {
                for user in repository.users()? {
                    say!("{}\t{}\t{}\t{}", user.id, user.name, user.email.unwrap_or_default(), user.roles.join(","))?;
                }
            }
        }
        Ok(())
    }
}

#[derive(Subcommand)]
pub(super) enum Tokens {
    /// Make a token for a user, and print it. It cannot be shown again
    Create { name: String },
    /// List a user's tokens, by number and time
    List { name: String },
    /// Revoke all of a user's tokens, or one
    Revoke {
        name: String,
        /// The number that `tokens list` shows
        number: Option<i64>,
    },
}

impl Tokens {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let repository = options.open()?;
        match self {
            Self::Create { name } => say!("{}", repository.create_token(&name)?)?,
            Self::List { name } => {
                for (number, created) in repository.tokens(&name)? {
                    say!("{number}\t{created}")?;
                }
            }
            Self::Revoke { name, number } => match (repository.revoke(&name, number)?, number) {
                (0, Some(number)) => return Err(Stop::usage(format!("{name} has no token {number}"))),
                (count, _) => note!("Revoked {count}."),
            },
        }
        Ok(())
    }
}
