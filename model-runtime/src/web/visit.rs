//! One request for a page: who reads it, in which language, and what they see when it fails.

use std::time::Duration;

use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::response::Response;
use serde_json::{Map, Value, json};

use super::catalog::Catalog;
use super::outline::Node;
use super::site::{Language, Site};
use super::{Outline, Page, account, not_found};
use crate::errors::Errors;
use crate::http::{Answer, Call, Failure, encode, render, session, with_header};
use crate::records::{Action, Error};
use crate::schema::entries;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; \
    connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
/// The name of both the query parameter and the cookie.
pub(super) const LANGUAGE: &str = "lang";
pub(super) const LANGUAGE_TIME: Duration = Duration::from_hours(365 * 24);

pub(super) struct Visit<'a> {
    pub(super) site: &'a Site,
    pub(super) call: &'a Call,
    pub(super) language: &'a Language,
}

pub(super) fn answer(site: &Site, mut call: Call, page: Page) -> Answer {
    let signed_in = match (&call.request.method, call.route.path.as_str()) {
        (&Method::POST, _) if call.is_cross_site() => Err(Failure::bad_request("The form was sent from another site.")),
        (&Method::POST, account::LOGIN) | (_, "/static/{name}") => Ok(()),
        _ => call.sign_in(),
    };
    let chosen = call.argument(LANGUAGE).and_then(|tag| site.language(&tag));
    let language = chosen.or_else(|| language_of(site, &call)).or(site.languages.first()).ok_or_else(not_found)?;
    let visit = Visit { site, call: &call, language };
    let mut response = signed_in.and_then(|()| page(&visit)).or_else(|failure| visit.failed(failure))?;
    if chosen.is_some() {
        response = visit.with_cookie(response, LANGUAGE, &language.catalog.tag, LANGUAGE_TIME);
    }
    let caching = if call.identity.user_id().is_some() { "no-store" } else { "private, no-cache" };
    let headers = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, caching),
    ];
    for (name, value) in headers {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    Ok(response)
}

/// The choice made in this browser, then the user's preference, then the browser's own languages.
fn language_of<'a>(site: &'a Site, call: &Call) -> Option<&'a Language> {
    let preferred = || site.language(&call.repository.preferences(&call.identity).ok()?.locale?);
    let accepted = || {
        let ranges = call.header(header::ACCEPT_LANGUAGE)?.split(',').filter_map(|range| {
            let (tag, quality) = range.split_once(';').unwrap_or((range, "q=1"));
            Some((site.language(tag.trim())?, quality.trim().strip_prefix("q=")?.parse::<f32>().ok()?))
        });
        ranges.filter(|(_, quality)| *quality > 0.0).min_by(|a, b| b.1.total_cmp(&a.1)).map(|(language, _)| language)
    };
    call.cookie(LANGUAGE).and_then(|tag| site.language(tag)).or_else(preferred).or_else(accepted)
}

impl<'a> Visit<'a> {
    pub(super) fn catalog(&self) -> &'a Catalog {
        &self.language.catalog
    }

    pub(super) fn text(&self, key: &str) -> String {
        self.catalog().message(key, &Map::new())
    }

    /// The model that the route belongs to.
    pub(super) fn model(&self) -> Result<&'a Outline, Failure> {
        self.site.model(self.call.service()?.name()).ok_or_else(not_found)
    }

    pub(super) fn require_user(&self) -> Result<&str, Error> {
        self.call.identity.name().ok_or(Error::Forbidden)
    }

    pub(super) fn link(&self, path: &str) -> String {
        format!("{}{path}", self.site.root)
    }

    /// The address of a field's icon, if the site has one of that name.
    pub(super) fn icon(&self, node: &Node) -> Option<String> {
        let name = node.facts["icon"].as_str()?;
        let url = || self.link(&format!("/static/icon-{}.svg", encode(name)));
        self.site.assets.get(&format!("static/icon-{name}.svg")).map(|_| url())
    }

    /// This page again, with the query parameters that pass `keep`, and then `more`.
    pub(super) fn again(&self, keep: impl Fn(&str, &str) -> bool, more: Option<(&str, &str)>) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(self.call.query().filter(|(name, value)| name != LANGUAGE && keep(name, value)));
        let (path, query) = (self.call.request.uri.path(), query.extend_pairs(more).finish());
        self.link(&if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") })
    }

    pub(super) fn redirect(&self, path: &str) -> Response {
        with_header(render::empty(StatusCode::SEE_OTHER), header::LOCATION, self.link(path))
    }

    pub(super) fn with_cookie(&self, mut response: Response, name: &str, value: &str, life: Duration) -> Response {
        if let Ok(cookie) = HeaderValue::from_str(&self.call.new_cookie(name, value, life)) {
            response.headers_mut().append(header::SET_COOKIE, cookie);
        }
        response
    }

    /// Whether a script of ours is asking.
    pub(super) fn wants_json(&self) -> bool {
        self.call.header(header::ACCEPT) == Some(render::JSON)
    }

    pub(super) fn csrf_token(&self) -> Option<String> {
        self.call.identity.user_id().and(self.call.cookie(session::SESSION)).map(session::csrf_token)
    }

    pub(super) fn errors(&self, errors: &Errors) -> Value {
        errors.iter().map(|error| json!({ "field": error.field(), "message": self.catalog().error(error) })).collect()
    }

    pub(super) fn page(&self, name: &str, context: Value) -> Answer {
        self.page_with_status(StatusCode::OK, name, context)
    }

    /// Renders `pages/MODEL/NAME.html` if there is one, and else `pages/NAME.html`.
    pub(super) fn page_with_status(&self, status: StatusCode, name: &str, context: Value) -> Answer {
        let model = self.model().ok();
        let own = model.map(|model| format!("pages/{}/{name}.html", model.name())).filter(|it| self.language.has(it));
        let mut all = self.surroundings(model);
        all.extend(entries(context));
        let html = self.language.render(&own.unwrap_or_else(|| format!("pages/{name}.html")), &all.into())?;
        let response = render::bytes(status, "text/html; charset=utf-8", html);
        Ok(with_header(response, header::CONTENT_LANGUAGE, &self.catalog().tag))
    }

    /// What every page has around it.
    fn surroundings(&self, model: Option<&Outline>) -> Map<String, Value> {
        let language = |language: &Language| {
            let tag = language.catalog.tag.as_str();
            let href = self.again(|_, _| true, Some((LANGUAGE, tag)));
            json!({ "tag": tag, "name": language.catalog.find("language"), "href": href })
        };
        entries(json!({
            "path": self.call.request.uri.path(),
            "login": self.link(&self.login_path()),
            "user": self.call.identity.name(),
            "csrf": self.csrf_token(),
            "model": model.map(|model| self.about(model)),
            "models": self.site.models.iter().map(|model| self.about(model)).collect::<Value>(),
            "languages": self.site.languages.iter().map(language).collect::<Value>(),
            "has_requests": self.call.repository.communities().is_ok(),
        }))
    }

    pub(super) fn about(&self, model: &Outline) -> Value {
        let (name, catalog) = (model.name(), self.catalog());
        let word = |what: &str| catalog.find(&format!("model.{name}.{what}")).map(str::to_owned);
        let title = word("title").unwrap_or_else(|| super::outline::humanized(name));
        let new = || catalog.message("nav.new_in", &entries(json!({ "model": title })));
        json!({
            "name": name,
            "title": title,
            "new": word("new").unwrap_or_else(new),
            "about": word("about"),
            "may_create": model.service.served.policy.who(Action::Create).includes(&self.call.identity, true),
        })
    }

    fn login_path(&self) -> String {
        let here = self.call.request.uri.path_and_query().filter(|_| self.call.request.method == Method::GET);
        here.map_or_else(
            || account::LOGIN.to_owned(),
            |here| format!("{}?next={}", account::LOGIN, encode(here.as_str())),
        )
    }

    /// The status of a failure, and what to say of it.
    pub(super) fn explain(&self, failure: Failure) -> (StatusCode, Value) {
        let mut details = match &failure {
            Failure::Service(Error::Invalid(errors)) => json!({ "errors": self.errors(errors) }),
            Failure::Service(Error::Gone(it)) => {
                json!({ "note": it.note, "removed": it.removed.to_string(), "citation": it.citation() })
            }
            _ => json!({}),
        };
        let (status, message) = failure.explained(&mut Map::new());
        let general = self.catalog().find(&format!("status.{}", status.as_u16()));
        details["message"] = general.unwrap_or_else(|| self.catalog().translate(&message)).into();
        details["status"] = status.as_u16().into();
        (status, details)
    }

    /// Explains a failure with `show`, and adds when to try again.
    pub(super) fn show_failure(&self, failure: Failure, show: impl FnOnce(StatusCode, Value) -> Answer) -> Answer {
        let retry_after = failure.retry_after();
        let (status, details) = self.explain(failure);
        show(status, details).map(|page| match retry_after {
            Some(seconds) => with_header(page, header::RETRY_AFTER, seconds.to_string()),
            None => page,
        })
    }

    fn failed(&self, failure: Failure) -> Answer {
        let is_personal = ["/me/", "/uploads/"].iter().any(|start| self.call.route.path.starts_with(start));
        let is_anonymous_get = self.call.identity.user_id().is_none() && self.call.request.method == Method::GET;
        self.show_failure(failure, |status, details| match status {
            _ if self.wants_json() => Ok(render::json(status, &details)),
            StatusCode::FORBIDDEN if is_personal && is_anonymous_get => Ok(self.redirect(&self.login_path())),
            _ => self.page_with_status(status, "error", details),
        })
    }
}
