//! What a saved record has that an import does not bring along.

use serde_json::Value;

use super::dropped::is_empty;

/// Each kind of thing that is left out, with how many of them the record has.
pub(super) fn losses(saved: &Value) -> Vec<(&'static str, usize)> {
    let (parent, versions) = (&saved["parent"], &saved["versions"]);
    let (access, communities) = (&parent["access"], &parent["communities"]);
    let is_one_of_several = versions["index"].as_u64().is_some_and(|index| index > 1)
        || (versions["is_latest"] == false && saved["is_published"] != false);
    let takes_requests =
        ["allow_user_requests", "allow_guest_requests"].iter().any(|key| access["settings"][key] == true);
    let community_count =
        items(&communities["ids"]).max(items(&communities["entries"])).max(one(&communities["default"]));
    let counts = [
        ("owners", access["owned_by"].as_array().map_or_else(|| one(&access["owned_by"]), Vec::len)),
        ("parents", one(&parent["id"])),
        ("versions", is_one_of_several.into()),
        ("parent_pids", items(&parent["pids"])),
        ("communities", community_count),
        ("reviews", one(&parent["review"])),
        ("grants", items(&access["grants"])),
        ("secret_links", items(&access["links"])),
        ("access_request_settings", takes_requests.into()),
        ("files", files(&saved["files"])),
        ("media_files", files(&saved["media_files"])),
        ("statistics", one(&saved["stats"])),
        ("software_heritage_ids", one(&saved["swh"])),
    ];
    counts.into_iter().filter(|(_, count)| *count > 0).collect()
}

fn one(value: &Value) -> usize {
    (!is_empty(value)).into()
}

fn items(value: &Value) -> usize {
    match value {
        Value::Array(items) => items.len(),
        Value::Object(entries) => entries.len(),
        other => one(other),
    }
}

/// Zenodo lists the files. InvenioRDM has an object, which says only `enabled` if they are hidden from the reader.
fn files(files: &Value) -> usize {
    if !files.is_object() {
        return items(files);
    }
    let stated = files["count"].as_u64().and_then(|count| usize::try_from(count).ok());
    let is_unlisted = files["enabled"] == true && stated.is_none() && files["entries"].is_null();
    items(&files["entries"]).max(items(&files["order"])).max(stated.unwrap_or(0)).max(is_unlisted.into())
}
