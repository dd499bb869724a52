//! The example catalogue, judged by the schemas and the parser of `bas-metadata-library`.

use std::path::PathBuf;

use catalogue::{Resource, ResourceRecord};
use model_runtime::stores::{FolderStore, WritableStore};
use model_runtime::{Model, Record};
use model_tests::{outside_data, root};
use serde_json::{Value, json};
use server_tests::Site;

use super::stand_in::{PROJECT, TOKEN};
use super::{Project, path};

fn own_record() -> Value {
    let line = include_str!("../../../../examples/catalogue/demo/resources.jsonl");
    serde_json::from_str::<Value>(line).unwrap()["metadata"].take()
}

/// Pulls a record from a folder and pushes it to GitLab. Returns its JSON file there.
fn through_the_catalogue(text: &str, project: &Project) -> PathBuf {
    let site = Site::new(env!("CARGO_BIN_EXE_catalogue-under-test")).with("STORE_GITLAB_TOKEN", TOKEN);
    let mut expected: Value = serde_json::from_str(text).unwrap();
    let id = expected["file_identifier"].as_str().unwrap_or("unnamed").to_owned();
    site.write(&format!("in/{}", path(&id)), text);
    site.ok(&["store", "pull", "resources", "--folder", "in"]);
    assert_eq!(site.ok(&["store", "status", "resources", "--folder", "in"]), "1 the same, 0 differing.\n");
    let gitlab = ["--gitlab", &project.server.url, "--project", PROJECT, "--branch", "main", "--cache", "cache"];
    site.ok(&[&["store", "push", "resources"], &gitlab[..]].concat());

    expected["file_identifier"] = json!(id);
    let stored = project.git.path().join(path(&id));
    std::fs::write(stored.with_extension("expected"), expected.to_string()).unwrap();
    stored
}

fn ask_the_library(question: &str, files: impl IntoIterator<Item = PathBuf>) -> String {
    let output =
        server_tests::python().arg(root().join("tests/python/bas_peer.py")).arg(question).args(files).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

fn assert_the_library_agrees(records: &[String]) {
    let projects: Vec<_> = records.iter().map(|_| Project::with(&[])).collect();
    let files = records.iter().zip(&projects).map(|(text, project)| through_the_catalogue(text, project));
    assert_eq!(ask_the_library("same", files), format!("{} same", records.len()));
}

#[test]
fn our_own_records_are_stored_as_json_and_valid_xml() {
    let least = json!({
        "$schema": own_record()["$schema"],
        "metadata": { "contacts": [{ "individual": { "name": "Editor" }, "role": ["author"] }], "date_stamp": "2024-01-01" },
        "identification": {
            "title": { "value": "Snow" }, "abstract": "Pits.", "dates": { "creation": "2024" }, "language": "eng",
            "lineage": { "statement": "Dug." },
        },
    });
    assert_the_library_agrees(&[own_record().to_string(), least.to_string()]);
}

#[test]
fn so_is_every_current_record_of_bas() {
    let Some(folder) = outside_data("bas") else { return };
    let files =
        ["lantern", "metadata-library"].into_iter().flat_map(|name| std::fs::read_dir(folder.join(name)).unwrap());
    let pairs = files.map(|entry| entry.unwrap().path()).filter(|file| file.extension().is_some_and(|it| it == "xml"));
    let records: Vec<_> = pairs.map(|xml| std::fs::read_to_string(xml.with_extension("json")).unwrap()).collect();
    assert_eq!(records.len(), 7);
    assert_the_library_agrees(&records);
    assert!(Resource::from_json(std::fs::read(folder.join("lantern/add-2020-legacy-schema.json")).unwrap()).is_err());
}

/// The JSON pointer of every value inside `value`.
fn pointers(value: &Value) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Object(entries) => entries.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(items) => items.iter().enumerate().map(|(index, child)| (index.to_string(), child)).collect(),
        _ => Vec::new(),
    };
    let below =
        |(key, child)| pointers(child).into_iter().chain([String::new()]).map(move |rest| format!("/{key}{rest}"));
    children.into_iter().flat_map(below).collect()
}

#[test]
fn whatever_is_left_out_or_typed_an_accepted_record_is_valid() {
    let (whole, mut variants) = (own_record(), Vec::new());
    let mut awkward = [("", whole.clone()), (" \u{1}\u{FFFF}<&\"", whole.clone())];
    for pointer in pointers(&whole) {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let mut without = whole.clone();
        if without.pointer_mut(parent).and_then(Value::as_object_mut).and_then(|it| it.shift_remove(key)).is_some() {
            variants.extend(Resource::from_value(&without));
        }
        for (text, record) in awkward.iter_mut().filter(|_| whole.pointer(&pointer).unwrap().is_string()) {
            let old = std::mem::replace(record.pointer_mut(&pointer).unwrap(), json!(text));
            if Resource::from_value(record).is_err() {
                *record.pointer_mut(&pointer).unwrap() = old;
            }
        }
    }
    variants.extend(awkward.map(|(_, record)| Resource::from_value(&record).unwrap()));
    assert!(variants.len() > 150, "{}", variants.len());

    let folder = tempfile::tempdir().unwrap();
    let records: Vec<_> = (1000..).zip(variants).map(|(id, it)| ResourceRecord::new(id.to_string(), it)).collect();
    FolderStore::<Resource>::new(&folder).unwrap().push(&records, &super::commit()).unwrap();
    let files = records.iter().map(|record| folder.path().join(path(record.id())));
    assert_eq!(ask_the_library("valid", files), format!("{} valid", records.len()));
}

#[test]
fn what_would_make_invalid_xml_is_refused() {
    for (pointer, value, field) in [
        ("/$schema", json!("https://example.org/iso-19115-2-v2.json"), "$schema"),
        ("/identification/dates/creation", json!("2023-02-29"), "identification.dates.creation"),
        ("/identification/dates/creation", json!("0000"), "identification.dates.creation"),
        ("/identification/dates/creation", json!("2023-02-01T10:00"), "identification.dates.creation"),
        ("/identification/dates", json!({ "birth": "2023" }), "identification.dates.birth"),
        ("/identification/dates", json!({}), "identification.dates"),
        ("/reference_system_info/code/href", json!("https://example.org:/"), "reference_system_info.code.href"),
        ("/identification/title", json!({ "value": "T", "href": "https://example.org" }), "identification.title.href"),
        ("/identification/topics/0", json!("disaster"), "identification.topics.0"),
        ("/identification/extents/0/identifier", json!("1 a"), "identification.extents.0.identifier"),
        ("/identification/extents/0/identifier", json!("bml-1-fmt"), "identification.extents.0.identifier"),
        ("/identification/extents/0/identifier", json!("thumbnail"), "identification"),
        ("/identification/lineage/process_steps/0/date", json!("2024"), "identification.lineage.process_steps.0.date"),
        ("/distribution/0/distributor/role", json!(["distributor", "owner"]), "distribution.0.distributor.role"),
    ] {
        let mut record = own_record();
        *record.pointer_mut(pointer).unwrap() = value;
        assert_eq!(Resource::from_value(&record).expect_err(pointer)[0].field(), field);
    }
}

#[test]
fn a_file_must_be_named_for_its_identifier() {
    let site = Site::new(env!("CARGO_BIN_EXE_catalogue-under-test"));
    site.write(&format!("in/{}", path("other")), own_record().to_string());
    let run = site.run(&["store", "pull", "resources", "--folder", "in"]);
    assert!(run.code == 1 && run.out.contains("record `other`: metadata.file_identifier"), "{run:#?}");
}
