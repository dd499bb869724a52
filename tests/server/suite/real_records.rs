//! The main job, on 107 records of real InvenioRDM servers.

use std::collections::HashMap;

use model_tests::outside_data;
use serde_json::{Value, json};

/// The fields that hold terms. Only a term's id is the record's: the rest comes from the vocabulary.
const TERMS: [&str; 7] = ["resource_type", "role", "type", "lang", "languages", "relation_type", "rights"];

/// Asserts that `ours` has every value of `theirs`, but for the keys that `dropped` names.
fn assert_kept(theirs: &Value, ours: &Value, path: &str, dropped: &Value) {
    match theirs {
        Value::Object(term)
            if term.contains_key("id") && TERMS.iter().any(|field| path.ends_with(&format!(".{field}"))) =>
        {
            assert_eq!(term["id"], ours["id"], "{path}");
            assert!(ours["title"]["en"].is_string(), "{path} has no title");
        }
        Value::Object(entries) => {
            for (key, value) in entries.iter().filter(|(key, _)| dropped.get(format!("{path}.{key}")).is_none()) {
                assert!(ours.get(key).is_some() || value.is_null(), "{path}.{key} is lost");
                assert_kept(value, &ours[key], &format!("{path}.{key}"), dropped);
            }
        }
        Value::Array(items) => {
            assert_eq!(Some(items.len()), ours.as_array().map(Vec::len), "{path}");
            items.iter().enumerate().for_each(|(index, item)| assert_kept(item, &ours[index], path, dropped));
        }
        _ => assert_eq!(theirs, ours, "{path}"),
    }
}

#[test]
fn all_but_one_are_published_with_the_built_in_terms() {
    import_and_read_back(&crate::site());
}

#[test]
fn all_but_one_are_published_with_their_own_terms() {
    let Some(folder) = outside_data("rdm/terms") else { return };
    let site = crate::site();
    for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        site.ok(&["vocabularies", "import", file.file_stem().unwrap().to_str().unwrap(), file.to_str().unwrap()]);
    }
    import_and_read_back(&site);
}

fn import_and_read_back(site: &server_tests::Site) {
    let Some(file) = outside_data("rdm/records.jsonl") else { return };
    let import = ["import", "records", file.to_str().unwrap(), "--publish", "--drop-unknown", "--json"];

    let run = site.run(&import);
    let result = run.json();
    assert_eq!((run.code, &result["total"], &result["ok"]), (1, &json!(107), &json!(106)), "{result:#}");
    assert_eq!(result["failed"][0]["record"], 103);
    let fields = result["failed"][0]["errors"].as_array().unwrap().iter().map(|error| error["field"].as_str().unwrap());
    assert_eq!(fields.map(|field| field.rsplit('.').next().unwrap()).collect::<Vec<_>>(), ["scheme", "scheme"]);
    let dropped = result["dropped"].as_object().unwrap().keys().filter(|path| path.starts_with("metadata."));
    let undeclared = ["engagement_priorities", "geo_work_programme_activity", "parent", "target_audiences"];
    assert_eq!(dropped.map(|path| &path["metadata.".len()..]).collect::<Vec<_>>(), undeclared);
    assert_eq!(site.run(&import).json()["existing"], 106);

    let server = site.serve(&[]);
    let list = server.client(&site.token("admin", &["admin"])).get("/api/records?size=200").expect(200);
    assert_eq!(list["hits"]["total"], 106);
    let hits = list["hits"]["hits"].as_array().unwrap();
    assert_eq!(hits.iter().filter(|hit| hit["custom_fields"]["journal:journal"].is_object()).count(), 89);
    let mut by_title: HashMap<_, Vec<_>> = HashMap::new();
    for hit in hits {
        by_title.entry(&hit["metadata"]["title"]).or_default().push(hit);
    }
    for (_, line) in (1..).zip(std::fs::read_to_string(&file).unwrap().lines()).filter(|(number, _)| *number != 103) {
        let theirs: Value = serde_json::from_str(line).unwrap();
        let is_same = |ours: &&&Value| {
            theirs.get("id").map_or(ours["pids"] == *theirs.get("pids").unwrap_or(&json!({})), |id| *id == ours["id"])
        };
        let ours = by_title[&theirs["metadata"]["title"]].iter().find(is_same).unwrap();
        for key in ["metadata", "custom_fields", "pids"].into_iter().filter(|key| theirs.get(key).is_some()) {
            assert_kept(&theirs[key], &ours[key], key, &result["dropped"]);
        }
    }
}

#[test]
fn an_export_imports_as_the_records_that_are_there() {
    let site = crate::site();
    site.write("one.jsonl", json!({ "metadata": server_tests::metadata("Soil") }).to_string());
    site.ok(&["import", "records", "one.jsonl", "--publish"]);
    site.write("again.jsonl", site.ok(&["export", "records"]));
    let result = site.run(&["import", "records", "again.jsonl", "--publish", "--json"]).json();
    assert_eq!((&result["existing"], result.get("differing")), (&json!(1), None));
}
