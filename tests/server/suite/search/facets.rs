//! InvenioRDM's facets, over HTTP.

use serde_json::{Value, json};

use super::{NONE, World, counts, record, sorted_titles, titled, with};

fn world() -> World {
    let world = World::new();
    let typed =
        |title, kind, date| record(title, &json!({ "resource_type": { "id": kind }, "publication_date": date }));
    world.import([
        typed("Article", "publication-article", "2020-02-29"),
        typed("Book", "publication-book", "2019/2021"),
        typed("Second article", "publication-article", "2022"),
        typed("Table", "dataset", "2022-01"),
    ]);
    world
}

#[test]
fn buckets_are_labelled_and_choosing_leaves_the_counts() {
    let world = world();
    let page = world.anonymous.get("/api/records?resource_type=publication::publication-book").expect(200);
    let bucket = |key, count, label, is_selected| json!({ "key": key, "doc_count": count, "label": label, "is_selected": is_selected });
    let inner =
        [bucket("publication-article", 2, "Journal article", false), bucket("publication-book", 1, "Book", true)];
    let buckets = [
        with(bucket("publication", 3, "Publication", false), "inner", json!({ "buckets": inner })),
        with(bucket("dataset", 1, "Dataset", false), "inner", json!({ "buckets": [] })),
    ];
    assert_eq!(page["aggregations"]["resource_type"], json!({ "label": "Resource type", "buckets": buckets }));
    assert_eq!(counts(&page["aggregations"]["publication_date"]), ["2019=1", "2020=2", "2021=1", "2022=2"]);
    assert_eq!(counts(&page["aggregations"]["access_status"]), ["metadata-only=4"]);
    assert_eq!((&page["hits"]["total"], &page["aggregations"]["is_published"]), (&json!(1), &Value::Null));

    let czech = world.anonymous.with("Accept-Language", "cs-CZ,en;q=0.5").get("/api/records?q=table").expect(200);
    assert_eq!(counts(&czech["aggregations"]["resource_type"]), ["dataset=1"]);
    assert_eq!(czech["aggregations"]["resource_type"]["buckets"][0]["label"], "Datová sada");
}

#[test]
fn repeats_are_alternatives_and_facets_narrow_each_other() {
    let world = world();
    let titles = |filters| sorted_titles(&world.anonymous, &format!("/api/records?{filters}"));
    assert_eq!(titles("resource_type=publication&unknown=1"), ["Article", "Book", "Second article"]);
    assert_eq!(titles("resource_type=dataset&resource_type=publication::publication-book"), ["Book", "Table"]);
    assert_eq!(titles("resource_type=publication&publication_date=2021..2022"), ["Book", "Second article"]);
    assert_eq!(titles("publication_date=..2020-01&publication_date=2022-02.."), ["Book", "Second article"]);
    assert_eq!(titles("publication_date=2020"), ["Article", "Book"]);
    assert_eq!(titles("publication_date=soon"), NONE);
    let page = world.anonymous.get("/api/records?access_status=open").expect(200);
    assert_eq!(counts(&page["aggregations"]["access_status"]), ["metadata-only=4", "open=0"]);
}

#[test]
fn a_changed_term_shows_in_labels_levels_and_hits() {
    let world = world();
    let term = json!({ "id": "publication-book", "title": { "en": "Monograph" }, "props": { "type": "dataset" } });
    world.site.write("terms.jsonl", term.to_string());
    world.site.ok(&["vocabularies", "import", "resourcetypes", "terms.jsonl"]);
    let page = world.anonymous.get("/api/records?q=monograph").expect(200);
    assert_eq!(counts(&page["aggregations"]["resource_type"]), ["dataset=1"]);
    assert_eq!(page["aggregations"]["resource_type"]["buckets"][0]["inner"]["buckets"][0]["label"], "Monograph");
    world.site.ok(&["index", "check"]);
}

#[test]
fn files_count_only_where_they_are_open() {
    let world = World::new();
    let embargo = json!({ "active": true, "until": "2999-01-01" });
    for (title, key, access) in [
        ("Open", "table.CSV", json!({})),
        ("Closed", "secret.pdf", json!({ "files": "restricted" })),
        ("Later", "secret.zip", json!({ "files": "restricted", "embargo": embargo })),
    ] {
        let draft = world.author.post("/api/records", &with(titled(title), "access", access)).expect(201);
        let files = draft["links"]["files"].as_str().unwrap();
        world.author.post(files, &json!([{ "key": key }])).expect(201);
        world.author.send("PUT", &format!("{files}/{key}/content"), "bytes").expect(200);
        world.author.post(&format!("{files}/{key}/commit"), &json!({})).expect(200);
        world.author.act(&draft, "publish").expect(202);
    }
    let facets = &world.anonymous.get("/api/records").expect(200)["aggregations"];
    assert_eq!(counts(&facets["file_type"]), ["csv=1"]);
    assert_eq!(counts(&facets["access_status"]), ["embargoed=1", "open=1", "restricted=1"]);
    assert_eq!(world.finds("table.csv OR secret"), ["Open"]);
}

#[test]
fn own_records_are_each_listed_once() {
    let world = World::new();
    world.user("other", &[]).publish(&titled("Another's"));
    world.author.publish(&titled("Published"));
    world.author.post("/api/records", &titled("Unpublished")).expect(201);
    let edit = world.author.act(&world.author.publish(&titled("Before")), "draft").expect(201);
    world.author.put(edit["links"]["self"].as_str().unwrap(), &titled("Edited")).expect(200);

    let own = |filters| sorted_titles(&world.author, &format!("/api/user/records?{filters}"));
    assert_eq!(own(""), ["Edited", "Published", "Unpublished"]);
    assert_eq!(own("is_published=true"), ["Edited", "Published"]);
    assert_eq!(own("is_published=0"), ["Unpublished"]);
    assert_eq!(own("q=before"), NONE);
    let page = world.author.get("/api/user/records").expect(200);
    assert_eq!(counts(&page["aggregations"]["is_published"]), ["true=2", "false=1"]);

    world.author.delete(edit["links"]["self"].as_str().unwrap()).expect(204);
    assert_eq!(own(""), ["Before", "Published", "Unpublished"]);
    world.anonymous.get("/api/user/records").expect(403);
}
