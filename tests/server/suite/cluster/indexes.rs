//! What the cluster holds: aliases, mappings and documents.

use model_runtime::prelude::*;
use model_runtime::search::{Request, Sort};
use model_runtime::{Repository, Settings};
use serde_json::{Value, json};
use server_tests::OpenSearch;
use tempfile::TempDir;

use super::{found, site_on, titled};

#[model(name = "soundings", presets(Records, Drafts, Search), customize = customize)]
struct Sounding {
    #[field(index = text)]
    title: String,
    code: Option<String>,
    taken: Option<DateTime>,
    formed: Vec<Edtf>,
    station: Option<String>,
    extra: Option<JsonObject>,
}

fn customize(model: &mut Builder<Sounding>) {
    let fields = json!({ "title": { "analyzer": "english" }, "station": { "type": "short", "ignore_above": null } });
    model.patch_mapping(json!({ "properties": { "metadata": { "properties": fields } } }));
    model.set_index_setting("number_of_shards", 3);
}

/// The names of the indexes that match a pattern, or that an alias leads to.
fn names(cluster: &OpenSearch, pattern: &str) -> Vec<String> {
    cluster.client().get(&format!("/{pattern}/_alias")).expect(200).as_object().unwrap().keys().cloned().collect()
}

#[test]
fn the_generated_mapping_is_used_and_any_valid_value_fits_it() {
    let (cluster, folder) = (OpenSearch::start(), TempDir::new().unwrap());
    let mut settings = Settings::in_folder(&folder);
    settings.search = Some(cluster.url.clone());
    let (service, who) = (Repository::open(settings).unwrap().json_service("soundings").unwrap(), &Identity::system());
    let publish = |metadata: Value| {
        let draft = service.create(who, json!({ "metadata": metadata })).unwrap();
        service.publish(who, &model_runtime::records::DraftId::new(draft.id()), None).unwrap().id().to_owned()
    };
    let long = "ž".repeat(40_000);
    let odd = publish(json!({
        "title": "Running waters", "code": long, "taken": "2024-01-05 10:30", "formed": ["Y-170000002", "2020/.."],
        "extra": { "note": long, "depth": { "metres": 2 } },
    }));
    let refused = publish(json!({ "title": "Still", "station": "north", "extra": { "depth": { "metres": 1 } } }));
    let finds = |request: Request| -> Vec<_> {
        service.search(who, request).unwrap().hits.iter().map(|hit| hit.id().to_owned()).collect()
    };
    for query in
        ["runs", "code:žž*", "taken:2024-01-05", "formed:[* TO -9999]", "formed:>30000", "extra.depth.metres:2"]
    {
        assert_eq!(finds(Query::parse(query).into()), [odd.as_str()], "{query}");
    }
    assert_eq!(finds(Query::parse("station:north").into()), [refused.as_str()]);
    let by = |sort| finds(Request::new(Query::everything()).sort(sort));
    assert_eq!(by(Sort::by("extra.depth.metres")), [refused.as_str(), &odd]);
    assert_eq!(by(Sort::by("extra.depth.metres").reversed()), [odd.as_str(), &refused]);
    assert_eq!(by(Sort::by("extra.note")), [odd.as_str(), &refused]);
    assert_eq!(service.check_index().unwrap().differences, []);

    let get = |path: &str| cluster.client().get(&format!("/repository.soundings.records/{path}")).expect(200);
    let index = &names(&cluster, "repository.soundings.records")[0];
    assert_eq!(get("_settings")[index]["settings"]["index"]["number_of_shards"], "3");
    let held = &get(&format!("_doc/{odd}"))["_source"]["metadata"];
    assert_eq!(held["taken"], "2024-01-05T10:30:00Z");
    let ranges = json!([{ "gte": "0000-01-01", "lte": "0000-01-01" }, { "gte": "2020-01-01", "lte": "9999-12-30" }]);
    assert_eq!(held["formed_range"], ranges);
    assert_eq!([&held["code"], &held["extra"]["note"]].map(|text| text.as_str().unwrap().len()), [8192; 2]);
    let terms = get(&format!("_doc/{odd}"))["_source"]["_lookup"]["terms"].as_array().unwrap().clone();
    assert!(terms.iter().all(|term| term.as_str().unwrap().len() < 2000));
    assert_eq!(get(&format!("_doc/{refused}"))["_source"]["metadata"], Value::Null);
}

#[test]
fn a_rebuild_swaps_the_aliases_and_a_lost_index_comes_back() {
    let cluster = OpenSearch::start();
    let (site, token) = site_on(&cluster.url);
    let server = site.serve(&[]);
    let author = server.client(&token);
    author.publish(&titled("Peat"));
    assert_eq!(found(&author, ""), ["Peat"]);
    let before = names(&cluster, "repository.records.records");
    site.ok(&["index", "rebuild", "records"]);
    let after = names(&cluster, "repository.records.records");
    assert_ne!(after, before);
    assert_eq!(names(&cluster, "repository.records.records*"), after);
    assert!(!site.log().contains("refuses"), "{}", site.log());

    let mut expected = vec!["Peat"];
    for lost in ["repository.records.records", "repository.records.drafts", "repository.records.turns"] {
        cluster.client().delete(&format!("/{}", names(&cluster, lost)[0])).expect(200);
        assert_eq!(found(&author, ""), expected, "{lost}");
        author.publish(&titled(lost));
        expected.push(lost);
        assert_eq!(found(&author, ""), expected, "{lost}");
    }
    site.ok(&["index", "check"]);
    assert_eq!(names(&cluster, "repository.records.*").len(), 3);
}

#[test]
fn custom_fields_init_adds_to_the_indexes_that_are_there() {
    let cluster = OpenSearch::start();
    let (site, token) = site_on(&cluster.url);
    site.write("records.jsonl", titled("First").to_string());
    site.ok(&["import", "records", "records.jsonl", "--publish"]);
    let before = names(&cluster, "repository.records.*");
    let field =
        "name = 'lab:rig'\nnamespace = 'https://example.org/lab'\nmodels = ['records']\ntype = 'keyword'\nfacet = true";
    site.write("repository.toml", format!("[[custom_fields]]\n{field}\n"));
    assert!(site.ok(&["custom-fields", "init"]).contains("records: lab:rig added"));
    assert_eq!(names(&cluster, "repository.records.*"), before);
    for alias in ["records", "drafts"] {
        assert!(cluster.client().get(&format!("/repository.records.{alias}/_mapping")).text().contains("lab:rig"));
    }

    let server = site.serve(&[]);
    let (author, mut second) = (server.client(&token), titled("Second"));
    second["custom_fields"] = json!({ "lab:rig": "North" });
    author.publish(&second);
    assert_eq!(found(&author, "lab:rig=North"), ["Second"]);
    assert_eq!(found(&author, "q=north"), ["Second"]);
    assert_eq!(found(&author, "q=NOT+lab:rig:north&resource_type=dataset"), ["First"]);
    site.ok(&["index", "check"]);

    // A field that is closed later must leave the words that everyone searches.
    server.stop();
    site.write("repository.toml", format!("[[custom_fields]]\n{field}\nread = ['role:curator']\n"));
    assert!(found(&site.serve(&[]).anonymous(), "q=north").is_empty());
}

#[test]
fn a_query_of_too_many_clauses_is_refused() {
    let cluster = OpenSearch::start();
    let (site, _) = site_on(&cluster.url);
    let server = site.serve(&[]);
    let ask = |words: usize| server.anonymous().get(&format!("/api/records?q={}", "a+".repeat(words)));
    ask(200).expect(200);
    let error = &ask(1001).expect(400)["errors"][0];
    assert!(error["field"] == "q" && error["messages"][0].as_str().unwrap().contains("1000 clauses"), "{error}");
}
