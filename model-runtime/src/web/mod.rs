//! The web pages of the models that list `Ui`. Like the API, they have no rules of their own.
//!
//! A page is a template in `assets/pages`, filled in by a handler here. What a model's pages show
//! comes from its UI description, by way of an [`Outline`].

mod account;
mod assets;
mod catalog;
mod communities;
mod deposit;
mod embargo;
mod fingerprint;
mod form;
mod form_budget;
mod landing;
mod outline;
mod paging;
mod requests;
mod search;
mod shown;
mod signposting;
mod site;
mod summary;
mod uploads;
mod visit;
mod widget;

use std::sync::Arc;

use axum::http::{Method, StatusCode};

use self::outline::Outline;
use self::site::Site;
use self::visit::Visit;
use crate::http::{Answer, Call, Failure, Handler, PageRoutes, Route};
use crate::records::{CommunityRules, Error};
use crate::service::Repository;

type Page = fn(&Visit) -> Answer;
type Row = (Method, &'static str, Page);

/// The first steps of the paths below.
const RESERVED: [&str; 6] = ["account", "login", "logout", "me", "static", "uploads"];
/// Stands in a path for the name of each model.
const MODEL: &str = "NAME";

const PAGES: [Row; 22] = [
    (Method::GET, "/", search::home),
    (Method::GET, "/static/{name}", assets::serve),
    (Method::GET, account::LOGIN, account::login_page),
    (Method::POST, account::LOGIN, account::log_in),
    (Method::POST, "/logout", account::log_out),
    (Method::GET, "/me/settings", account::settings),
    (Method::POST, "/me/settings", account::change_preferences),
    (Method::GET, "/account/settings/notifications", account::to_settings),
    (Method::POST, "/me/password", account::change_password),
    (Method::GET, "/me/uploads", uploads::list),
    (Method::GET, "/me/requests", requests::list),
    (Method::GET, "/me/requests/{id}", requests::read),
    (Method::POST, "/me/requests/{id}", requests::act),
    (Method::GET, "/NAME", search::page),
    (Method::GET, "/NAME/{id}", landing::page),
    (Method::GET, "/NAME/{id}/export/{format}", landing::export),
    (Method::POST, "/NAME/{id}", landing::act),
    (Method::GET, "/uploads/NAME", deposit::page),
    (Method::POST, "/uploads/NAME", deposit::save),
    (Method::GET, "/uploads/NAME/{id}", deposit::page),
    (Method::POST, "/uploads/NAME/{id}", deposit::save),
    (Method::POST, "/uploads/NAME/{id}/discard", deposit::discard),
];

/// Nothing, if no model lists `Ui`. A broken template or an unknown widget is an error.
pub(crate) fn routes(repository: &Repository) -> Result<Option<PageRoutes>, Error> {
    let Some(site) = Site::of(repository)?.map(Arc::new) else { return Ok(None) };
    let route = |(method, path, page): Row, model: Option<&Outline>| {
        let (site, service) = (Arc::clone(&site), model.map(|model| model.service.clone()));
        let path = model.map_or_else(|| path.to_owned(), |model| path.replace(MODEL, model.name()));
        let handler = Handler::Page(Arc::new(move |call: Call| visit::answer(&site, call, page)));
        Route { handler, service, ..Route::new(method, path, "", |_| Err(not_found())) }
    };
    if let Some(name) = site.models.iter().map(Outline::name).find(|name| RESERVED.contains(name)) {
        return Err(Error::Setup(format!("the name of the model `{name}` clashes with a page of the site; rename it")));
    }
    let mut pages = Vec::new();
    for row in PAGES {
        if row.1.contains(MODEL) {
            pages.extend(site.models.iter().map(|model| route(row.clone(), Some(model))));
        } else {
            pages.push(route(row, None));
        }
    }
    if let Some(communities) = site.models.iter().find(|model| model.has::<CommunityRules>()) {
        for model in site.reviewed() {
            let path = format!("/{}/{{id}}/{}", communities.name(), model.name());
            pages.push(Route { path, ..route((Method::GET, "", search::page), Some(model)) });
        }
    }
    Ok(Some(PageRoutes { pages, not_found: route((Method::GET, "", |_| Err(not_found())), None) }))
}

fn not_found() -> Failure {
    Failure::Http(StatusCode::NOT_FOUND, "There is nothing at this address.".to_owned())
}
