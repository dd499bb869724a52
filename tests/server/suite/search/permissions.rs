//! Hits, totals and counts tell of nothing that the reader may not see.

use model_runtime::prelude::*;
use model_runtime::search::{Request, Sort};
use serde_json::json;

use super::specimens::{Cabinet, Specimen};
use super::{NONE, World, counts, record, sorted_titles, titled, with};

model_runtime::plugin!(repository);

#[test]
fn drafts_and_restricted_records_are_not_counted() {
    let world = World::new();
    let software = record("Peat, restricted", &json!({ "resource_type": { "id": "software" } }));
    world.author.publish(&with(software, "access", json!({ "record": "restricted" })));
    world.author.post("/api/records", &titled("Peat, a draft")).expect(201);
    let public = world.author.publish(&titled("Peat"));

    let (stranger, admin) = (world.user("stranger", &[]), world.user("root", &["admin"]));
    for (reader, sees_all) in [(&world.anonymous, false), (&stranger, false), (&world.author, true), (&admin, true)] {
        let seen = 1 + usize::from(sees_all);
        assert_eq!(sorted_titles(reader, "/api/records?q=peat+OR+NOT+peat"), ["Peat", "Peat, restricted"][..seen]);
        let page = reader.get("/api/records").expect(200);
        assert_eq!(counts(&page["aggregations"]["resource_type"]), ["dataset=1", "software=1"][..seen]);
    }
    assert_eq!(sorted_titles(&stranger, "/api/user/records?q=peat"), NONE);

    let edit = world.author.act(&public, "draft").expect(201);
    let closed = with(titled("Peat"), "access", json!({ "record": "restricted" }));
    world.author.put(edit["links"]["self"].as_str().unwrap(), &closed).expect(200);
    assert_eq!(world.finds("peat"), ["Peat"]);
    world.author.act(&edit, "publish").expect(202);
    assert_eq!(world.finds("peat"), NONE);
}

#[test]
fn an_embargo_hides_a_record_until_its_day() {
    let world = World::new();
    let until = |day: &str| json!({ "record": "restricted", "embargo": { "active": true, "until": day } });
    let (today, later) = (until(&Date::today().to_string()), until("2999-01-01"));
    world.import([with(titled("Ended"), "access", today), with(titled("Running"), "access", later)]);
    assert_eq!(world.finds("*"), ["Ended"]);
}

#[test]
fn a_curator_finds_a_draft_only_while_it_is_under_review() {
    let world = World::new();
    let curator = world.user("curator", &[]);
    curator.post("/api/communities", &json!({ "slug": "bogs", "metadata": { "title": "Bogs" } })).expect(201);
    let draft = world.author.post("/api/records", &titled("Peat")).expect(201);
    let path = draft["links"]["self"].as_str().unwrap();

    let repository = world.repository();
    let (records, reader) = (repository.json_service("records").unwrap(), repository.user("curator").unwrap());
    let seen = || {
        let found = records.search_drafts(&reader, Query::parse("peat")).unwrap();
        (found.hits.len(), found.total, found.buckets("resource_type").len())
    };
    for ending in ["decline", "accept"] {
        let choice = json!({ "receiver": { "community": "bogs" }, "type": "community-submission" });
        world.author.put(&format!("{path}/review"), &choice).expect(200);
        assert_eq!(seen(), (0, 0, 0));
        let request = world.author.post(&format!("{path}/actions/submit-review"), &json!({})).expect(202);
        assert_eq!(seen(), (1, 1, 1));
        let action = format!("/api/requests/{}/actions/{ending}", request["id"].as_str().unwrap());
        curator.post(&action, &json!({})).expect(200);
        assert_eq!(seen(), (0, 0, 0));
    }
    assert_eq!(world.finds("parent.communities.ids:bogs"), ["Peat"]);
    world.user("root", &["admin"]).delete("/api/communities/bogs").expect(204);
    assert_eq!(world.finds("_exists_:parent.communities"), NONE);
}

#[test]
fn hidden_fields_do_not_match_count_or_sort() {
    let cabinet = Cabinet::new();
    let user = |name, roles| cabinet.repository.create_user(name, None, roles).unwrap();
    let (owner, other, curator) = (user("owner", &[]), user("other", &[]), user("curator", &["curator"]));
    let metadata = json!({ "title": "A", "passphrase": "sesame", "checksum": "abc" });
    cabinet.publish(&owner, json!({ "metadata": metadata, "custom_fields": { "geo:memo": "mine" } }));
    cabinet.publish(&other, json!({ "metadata": { "title": "B" }, "custom_fields": { "geo:memo": "mine too" } }));
    cabinet.publish(&curator, json!({ "metadata": { "title": "C" }, "custom_fields": { "geo:verdict": "forged" } }));

    let finds = |who, query| cabinet.found_by(who, Request::new(Query::parse(query)).sort(Sort::by("title")));
    let (system, anonymous) = (Identity::system(), Identity::anonymous());
    for query in ["sesame", "passphrase:sesame", "_exists_:passphrase", "metadata:ses*", "checksum:abc"] {
        assert_eq!([finds(&owner, query), finds(&system, query)], [NONE, NONE], "{query}");
    }
    for query in ["forged", "geo:verdict:f*", "geo:verdict:>a", "_exists_:geo:verdict", "custom_fields:forged"] {
        assert_eq!([finds(&anonymous, query), finds(&owner, query)], [NONE, NONE], "{query}");
        assert_eq!(finds(&curator, query), ["C"], "{query}");
    }
    assert_eq!(finds(&anonymous, "NOT geo:verdict:forged"), ["A", "B", "C"]);
    for query in ["mine", "geo:memo:mine*", "_exists_:custom_fields"] {
        assert_eq!([finds(&owner, query), finds(&other, query)], [["A"], ["B"]], "{query}");
        assert_eq!(finds(&anonymous, query), NONE, "{query}");
    }

    let everything = || Request::new(Query::<Specimen>::everything());
    let chosen = |who| cabinet.specimens.search(who, everything().select("geo:verdict", "forged")).unwrap();
    assert_eq!((chosen(&curator).total, chosen(&curator).buckets("geo:verdict").len()), (1, 1));
    assert_eq!(chosen(&owner).total, 3);
    assert!(!chosen(&owner).facets.iter().any(|facet| facet.name.starts_with("geo:")));
    let sorts = |who, field| cabinet.specimens.search(who, everything().sort(Sort::by(field))).is_ok();
    assert!(sorts(&curator, "geo:verdict"));
    assert!(!sorts(&owner, "geo:verdict") && !sorts(&owner, "geo:memo") && !sorts(&owner, "passphrase"));
}

#[test]
fn the_errors_of_a_hidden_field_are_not_searched() {
    let cabinet = Cabinet::new();
    let (service, owner) = (cabinet.specimens.json(), cabinet.repository.create_user("owner", None, &[]).unwrap());
    let draft = service.create(&owner, json!({ "metadata": { "title": "A" } })).unwrap();
    let judged = json!({ "metadata": { "title": "A" }, "custom_fields": { "geo:verdict": "much too long" } });
    service.update(&Identity::system(), draft.id(), judged, None).unwrap();
    let total = |query| service.search_drafts(&owner, Query::parse(query)).unwrap().total;
    assert_eq!([total("errors.code:hidden"), total(r"errors.field:custom_fields.geo\:verdict")], [1, 0]);
}
