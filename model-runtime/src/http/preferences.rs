//! The routes on which users set their locale and turn notifications off.

use axum::http::Method;
use model_macros::model;

use super::call::Call;
use super::render;
use super::route::{Answer, Body, Route};
use crate::types::Model;

pub(super) fn routes() -> Vec<Route> {
    let path = "/api/user/preferences";
    vec![
        Route::new(Method::GET, path, "Read your preferences", read),
        Route::new(Method::PUT, path, "Change your preferences. What is left out stays", change).takes(Body::Json),
    ]
}

#[model]
struct Wishes {
    locale: Option<String>,
    notifications: Option<Switch>,
}

#[model]
struct Switch {
    enabled: bool,
}

fn read(call: &Call) -> Answer {
    render::negotiated(call, &call.repository.preferences(&call.identity)?.to_json())
}

fn change(call: &Call) -> Answer {
    let body = call.replacement()?;
    let wishes = Wishes::from_value(&body)?;
    let changed = call.repository.change_preferences(&call.identity, |preferences| {
        // `null` asks for the site's default.
        if body.get("locale").is_some() {
            preferences.locale = wishes.locale;
        }
        preferences.notifications = wishes.notifications.map_or(preferences.notifications, |switch| switch.enabled);
    })?;
    render::negotiated(call, &changed.to_json())
}
