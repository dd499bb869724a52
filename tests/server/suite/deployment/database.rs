//! What every database must do.
#![expect(clippy::needless_pass_by_value, reason = "some of these tests keep the site, and all are called alike")]

use serde_json::json;
use server_tests::Site;

use super::{draft, on_each_database, publish, titled, together, total};
use crate::communities::{World, path};

on_each_database!(
    any_text_survives,
    text_is_ordered_by_its_bytes,
    a_failure_undoes_its_own_work_alone,
    a_number_is_not_used_again,
    programs_that_start_together_make_the_tables_once,
    writers_do_not_see_each_other_half_done,
);

fn any_text_survives(site: Site) {
    let world = World::on(site);
    for text in ["a\0b", "\0\0 \u{1}\u{1} \u{1}\u{2}\0\u{1} x", "it's ?1, $1 and \\u0000 \u{10ffff}"] {
        let (draft, request) = world.submit(text);
        assert_eq!(world.dana.get(&draft).expect(200)["metadata"]["title"], text);
        // A request's title is a column of its own, and not inside JSON.
        assert_eq!(world.dana.get(&path(&request, "")).expect(200)["title"], text);
    }
    world.dana.get("/api/records/a%00b").expect(404);
    assert_eq!(total(&world.dana, "/api/vocabularies/languages?tags=a%00b"), 0);
}

fn text_is_ordered_by_its_bytes(site: Site) {
    let names = ["Zoe", "a-c", "ab", "zed"];
    for name in names.iter().rev() {
        site.ok(&["users", "create", name]);
    }
    let list = site.ok(&["users", "list"]);
    assert!(names.map(|name| list.find(name).unwrap()).is_sorted(), "{list}");
}

fn a_failure_undoes_its_own_work_alone(site: Site) {
    let mut unknown_term = titled("Second");
    unknown_term["metadata"]["resource_type"]["id"] = json!("no-such-type");
    site.write("in.jsonl", format!("{}\n{unknown_term}\n{}\n", titled("First"), titled("Third")));
    assert_eq!(site.run(&["import", "records", "in.jsonl", "--publish", "--json"]).json()["ok"], 2);
    let exported = site.ok(&["export", "records"]);
    assert_eq!(["First", "Second", "Third"].map(|title| exported.contains(title)), [true, false, true]);
}

fn a_number_is_not_used_again(site: Site) {
    site.token("ada", &[]);
    site.ok(&["tokens", "revoke", "ada"]);
    site.ok(&["tokens", "create", "ada"]);
    let list = site.ok(&["tokens", "list", "ada"]);
    assert_eq!(list.split_whitespace().next(), Some("2"), "{list}");
}

fn programs_that_start_together_make_the_tables_once(site: Site) {
    together(6, |number| site.ok(&["users", "create", &format!("user{number}")]));
    let list = site.ok(&["users", "list"]);
    assert!((0..6).all(|number| list.contains(&format!("user{number}"))), "{list}");
}

/// Two processes, so that it is the database which keeps them apart.
fn writers_do_not_see_each_other_half_done(site: Site) {
    const WRITERS: usize = 6;
    const EACH: usize = 8;
    let (servers, token) = ([site.serve(&[]), site.serve(&[])], site.token("ada", &[]));
    let node = |number: usize| servers[number % 2].client(&token);
    let (counted, listed) = (draft(&node(0), "count 0"), draft(&node(1), "List"));
    together(WRITERS, |writer| {
        let ada = node(writer);
        for turn in 0..EACH {
            let creator = json!({ "person_or_org": { "type": "organizational", "name": format!("{writer}.{turn}") } });
            let patch = json!([{ "op": "add", "path": "/metadata/creators/-", "value": creator }]);
            ada.with("Content-Type", "application/json-patch+json")
                .send("PATCH", &listed, patch.to_string())
                .expect(200);
            loop {
                let read = ada.get(&counted);
                let count: usize = read.expect(200)["metadata"]["title"].as_str().unwrap()[6..].parse().unwrap();
                let reply =
                    ada.with("If-Match", read.header("ETag")).put(&counted, &titled(&format!("count {}", count + 1)));
                if reply.status != 412 {
                    reply.expect(200);
                    break;
                }
            }
        }
    });
    assert_eq!(node(0).get(&counted).expect(200)["metadata"]["title"], format!("count {}", WRITERS * EACH));
    assert_eq!(node(1).get(&listed).expect(200)["metadata"]["creators"].as_array().unwrap().len(), 1 + WRITERS * EACH);

    let record = publish(&node(0), &listed);
    let versions = together(WRITERS, |writer| node(writer).post(&format!("{record}/versions"), &json!({})).expect(201));
    assert!(versions.iter().all(|version| version["id"] == versions[0]["id"]), "{versions:#?}");
    let mut statuses =
        together(WRITERS, |writer| node(writer).post(&format!("{counted}/actions/publish"), &json!({})).status);
    statuses.sort_unstable();
    assert_eq!(statuses, [202, 404, 404, 404, 404, 404]);
    assert_eq!([0, 1].map(|number| total(&node(number), "/api/records")), [2, 2]);
    site.ok(&["index", "check"]);
}
