//! Everything that reads HTML written by users.
//!
//! The work is linear in the input, whatever its shape. Most of it needs only the tokens of the HTML standard.
//! A tree is built only to clean markup for display, and only after [`budget`] has measured it.

#[cfg(feature = "server")]
mod active;
#[cfg(feature = "server")]
mod budget;
#[cfg(feature = "server")]
mod check;
#[cfg(feature = "server")]
mod clean;
#[cfg(feature = "server")]
mod css;
#[cfg(feature = "server")]
mod disarm;
#[cfg(feature = "server")]
mod glance;
#[cfg(feature = "server")]
mod links;
#[cfg(feature = "server")]
mod math;
#[cfg(all(test, feature = "server"))]
mod tests;
mod text;
#[cfg(feature = "server")]
mod tokens;

pub(crate) use text::plain_text;
#[cfg(feature = "server")]
pub(crate) use {
    active::is_active,
    check::{check, is_simple},
    clean::{clean_comment, clean_for_mail, clean_for_page, survives_cleaning},
    disarm::disarm,
    glance::json_has_only_ordinary_tags,
    links::text_for_mail,
    text::searchable_text,
};
