//! The JSON Schemas, at the addresses that `$schema` names.

use axum::http::{Method, StatusCode};
use serde_json::{Value, json};

use super::call::Call;
use super::route::{Answer, Route, style_of};
use super::{classic, render};
use crate::presets::ApiStyle;
use crate::records::Error;
use crate::records::envelope::as_object;
use crate::records::layout::generated_file;
use crate::schema::{Document, Stage};
use crate::service::JsonService;

pub(super) fn path(service: &JsonService, stage: Stage) -> String {
    let folder = if stage == Stage::Draft { "/schemas/draft" } else { "/schemas" };
    [folder, "/", service.name(), "/record-v", service.served.blueprint.version(), ".json"].concat()
}

pub(super) fn routes(service: &JsonService) -> Vec<Route> {
    vec![
        Route::new(Method::GET, path(service, Stage::Record), "The schema of records", |call| {
            serve(call, Stage::Record)
        }),
        Route::new(Method::GET, path(service, Stage::Draft), "The schema of drafts", |call| serve(call, Stage::Draft)),
    ]
}

fn serve(call: &Call, stage: Stage) -> Answer {
    let mut schema = schema(call.service()?, stage)?;
    schema["$id"] = call.url(&call.route.path).into();
    Ok(render::json(StatusCode::OK, &schema))
}

/// The schema of the object that has the `$schema` key: the envelope, or on the classic routes the metadata.
pub(super) fn schema(service: &JsonService, stage: Stage) -> Result<Value, Error> {
    let envelope = generated_file(service.served.blueprint, Document::Schema(stage))?;
    let metadata = &envelope["properties"]["metadata"];
    let reference = metadata.get("$ref").unwrap_or(&metadata["anyOf"][0]["$ref"]).as_str();
    let own = reference.map_or(Some(metadata), |reference| envelope.pointer(reference.trim_start_matches('#')));
    let Some(mut schema) = own.filter(|_| style_of(service) == Some(ApiStyle::Classic)).cloned() else {
        return Ok(envelope);
    };
    for key in ["$schema", "$defs"] {
        as_object(&mut schema).extend(envelope.get(key).map(|value| (key.to_owned(), value.clone())));
    }
    for key in classic::ADDED.into_iter().filter(|key| !classic::declares(service, key)) {
        schema["properties"][key] = json!({ "readOnly": true });
    }
    Ok(schema)
}
