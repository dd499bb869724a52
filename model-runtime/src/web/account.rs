//! Signing in and out, and a user's own settings.

use std::time::Duration;

use axum::http::{StatusCode, header};
use serde_json::{Value, json};

use super::Visit;
use super::visit::{LANGUAGE, LANGUAGE_TIME};
use crate::http::session::{SESSION, csrf_token};
use crate::http::{Answer, Failure, render, with_header};
use crate::service::sessions::{ATTEMPT_TIME, Login, SESSION_TIME};

pub(super) const LOGIN: &str = "/login";
const SETTINGS: &str = "/me/settings";

/// `next`, if it is a path of this site. Browsers read `//host` and `/\host` as another.
fn local(next: &str) -> &str {
    let is_plain = next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_plain && next.starts_with('/') && !next.starts_with("//") && !next.starts_with(LOGIN) { next } else { "/" }
}

pub(super) fn login_page(visit: &Visit) -> Answer {
    if visit.wants_json() {
        return Ok(render::json(StatusCode::OK, &json!({ "csrf": visit.csrf_token() })));
    }
    visit.page("login", json!({ "next": local(&visit.call.argument("next").unwrap_or_default()) }))
}

/// The secret of a new session.
fn open_session(visit: &Visit, name: &str, password: &str) -> Result<String, Failure> {
    let repository = &visit.call.repository;
    match repository.log_in(name, password, visit.call.client())? {
        Login::Opened(secret) => {
            visit.call.cookie(SESSION).map(|earlier| repository.log_out(earlier)).transpose()?;
            Ok(secret)
        }
        Login::Wrong => Err(Failure::bad_request(visit.text("login.wrong"))),
        Login::TooManyAttempts => Err(Failure::Http(StatusCode::TOO_MANY_REQUESTS, visit.text("login.locked"))),
    }
}

pub(super) fn log_in(visit: &Visit) -> Answer {
    let [name, password, next] = ["name", "password", "next"].map(|field| visit.call.form_field(field));
    let secret = match open_session(visit, name.trim(), &password) {
        Ok(secret) => secret,
        Err(failure) if visit.wants_json() => return Err(failure),
        Err(failure) => {
            let (status, problem) = visit.explain(failure);
            let page = visit.page_with_status(
                status,
                "login",
                json!({ "problem": problem, "name": name, "next": local(&next) }),
            )?;
            let is_locked = status == StatusCode::TOO_MANY_REQUESTS;
            return Ok(if is_locked {
                with_header(page, header::RETRY_AFTER, ATTEMPT_TIME.as_secs().to_string())
            } else {
                page
            });
        }
    };
    let response = if visit.wants_json() {
        render::json(StatusCode::OK, &json!({ "csrf": csrf_token(&secret) }))
    } else {
        visit.redirect(local(&next))
    };
    Ok(visit.with_cookie(response, SESSION, &secret, SESSION_TIME))
}

pub(super) fn log_out(visit: &Visit) -> Answer {
    visit.call.cookie(SESSION).map(|secret| visit.call.repository.log_out(secret)).transpose()?;
    Ok(visit.with_cookie(visit.redirect("/"), SESSION, "", Duration::ZERO))
}

pub(super) fn settings(visit: &Visit) -> Answer {
    settings_page(visit, StatusCode::OK, &Value::Null)
}

/// For the address in InvenioRDM's mail templates.
#[expect(clippy::unnecessary_wraps, reason = "the signature of a page")]
pub(super) fn to_settings(visit: &Visit) -> Answer {
    Ok(visit.redirect(SETTINGS))
}

fn settings_page(visit: &Visit, status: StatusCode, problem: &Value) -> Answer {
    let preferences = visit.call.repository.preferences(&visit.call.identity)?.to_json();
    let is_saved = visit.call.argument("saved").is_some();
    visit.page_with_status(
        status,
        "settings",
        json!({ "preferences": preferences, "saved": is_saved, "problem": problem }),
    )
}

pub(super) fn change_preferences(visit: &Visit) -> Answer {
    let call = visit.call;
    let locale = call.form_field("locale");
    call.repository.change_preferences(&call.identity, |preferences| {
        preferences.locale = Some(locale.clone()).filter(|locale| !locale.is_empty());
        preferences.notifications = !call.form_field("notifications").is_empty();
    })?;
    // An earlier choice in this browser would otherwise hide the new one.
    let life = if locale.is_empty() { Duration::ZERO } else { LANGUAGE_TIME };
    Ok(visit.with_cookie(visit.redirect(&format!("{SETTINGS}?saved=1")), LANGUAGE, &locale, life))
}

pub(super) fn change_password(visit: &Visit) -> Answer {
    let (name, repository) = (visit.require_user()?, &visit.call.repository);
    let [current, new] = ["current", "password"].map(|field| visit.call.form_field(field));
    let change = || match repository.log_in(name, &current, visit.call.client())? {
        Login::Opened(proof) => {
            repository.log_out(&proof)?;
            repository.set_password(name, &new)?;
            open_session(visit, name, &new)
        }
        Login::Wrong => Err(Failure::bad_request(visit.text("settings.wrong_password"))),
        Login::TooManyAttempts => Err(Failure::Http(StatusCode::TOO_MANY_REQUESTS, visit.text("login.locked"))),
    };
    match change() {
        Ok(secret) => {
            Ok(visit.with_cookie(visit.redirect(&format!("{SETTINGS}?saved=1")), SESSION, &secret, SESSION_TIME))
        }
        Err(failure) => {
            let (status, problem) = visit.explain(failure);
            settings_page(visit, status, &problem)
        }
    }
}
