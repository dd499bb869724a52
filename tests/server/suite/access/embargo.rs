//! One embargo, whether it is set in `access`, in the plug-in's section or in the form.

use serde_json::{Value, json};

use super::{Public, World, envelope, fields};

/// A change to a record or its draft, given its id and some JSON to work from.
type Edit<'a> = &'a dyn Fn(&str, Value);

fn on_files(until: &str) -> Value {
    json!({ "files": "restricted", "embargo": { "active": true, "until": until } })
}

#[test]
fn an_embargo_that_was_cleared_opens_nothing_on_its_old_day() {
    let world = World::new();
    let section = json!({ "embargo": { "until": world.clock.date_in(10), "covers": "record" } });
    let restricted = json!({ "record": "restricted", "files": "restricted" });
    let ways: [Edit; 5] = [
        &|id, _| drop(world.put(id, &json!({ "embargo": {}, "access": restricted })).expect(200)),
        &|id, draft| drop(world.put(id, &json!({ "embargo": null, "access": draft["access"] })).expect(200)),
        &|id, _| drop(world.put(id, &json!({ "access": { "embargo": { "active": false } } })).expect(200)),
        &|id, _| drop(world.press(id, &world.open_form(id), "save", &json!({ "access": { "embargo": null } }))),
        &|id, _| {
            let patch = json!([{ "op": "remove", "path": "/access/embargo" }]);
            world.owner.send_json("PATCH", &format!("/api/records/{id}/draft"), &patch).expect(200);
        },
    ];
    let cleared = ways.map(|clear| {
        let id = world.published(&section);
        clear(&id, world.edit(&id));
        let record = world.publish(&id).expect(202);
        assert_eq!(record["access"]["status"], "restricted");
        assert_eq!((&record["access"]["embargo"]["until"], &record["embargo"]["until"]), (&Value::Null, &Value::Null));
        id
    });
    let kept = world.published(&section);
    world.clock.advance(10);
    assert_eq!(cleared.map(|id| world.public(&id)), [Public::Nothing; 5]);
    assert_eq!(world.public(&kept), Public::Everything);
}

#[test]
fn a_mistyped_past_year_publishes_nothing() {
    let world = World::new();
    for until in ["0201-01-01", "2029-06-30", &world.clock.date_in(0)] {
        let section = json!({ "embargo": { "until": until, "covers": "record" } });
        let id = world.draft(&section);
        assert_eq!(world.owner.get(&format!("/api/records/{id}/draft")).expect(200)["access"]["status"], "restricted");
        assert_eq!(fields(&world.publish(&id).expect(400)), ["access.embargo.until"]);

        let id = world.published(&json!({ "embargo": { "until": world.clock.date_in(10) } }));
        world.edit(&id);
        world.put(&id, &json!({ "embargo": { "until": until } })).expect(200);
        assert_eq!(fields(&world.publish(&id).expect(400)), ["access.embargo.until"]);
        assert_eq!(world.public(&id), Public::Metadata);

        world.site.write("typo.json", envelope(&section).to_string());
        let run = world.site.run(&["import", "records", "typo.json", "--publish"]);
        assert!(run.code == 1 && format!("{run:?}").contains("must end in the future"), "{run:#?}");
    }
    world.site.write("typo.json", envelope(&json!({ "access": on_files("0201-01-01") })).to_string());
    assert_eq!(world.site.run(&["import", "records", "typo.json", "--publish"]).code, 1);
}

#[test]
fn an_import_may_bring_an_embargo_that_has_ended_and_finds_it_again() {
    let world = World::new();
    world.site.write("old.json", envelope(&json!({ "id": "old", "access": on_files("2020-01-01") })).to_string());
    let import = || world.site.run(&["import", "records", "old.json", "--publish", "--json"]).json();
    import();
    assert_eq!(world.anonymous.get("/api/records/old").expect(200)["access"]["files"], "public");
    assert_eq!(import()["existing"], 1);
}

#[test]
fn an_embargo_on_the_files_does_not_open_a_restricted_record() {
    let world = World::new();
    let until = world.clock.date_in(10);
    let at_once = world.published(&json!({ "access": { "record": "restricted" }, "embargo": { "until": until } }));
    let later = [json!({ "embargo": { "until": until } }), json!({ "access": on_files(&until) })].map(|first| {
        let id = world.published(&first);
        world.edit(&id);
        world.put(&id, &json!({ "access": { "record": "restricted" } })).expect(200);
        assert_eq!(world.publish(&id).expect(202)["access"]["status"], "restricted");
        id
    });
    let restrict = json!({ "op": "replace", "path": "/access/record", "value": "restricted" });
    let forget_scope = json!({ "op": "remove", "path": "/access/embargo/covers" });
    let switch = |active| envelope(&json!({ "access": { "embargo": { "active": active, "until": until } } }));
    let restrict_by_put = envelope(&json!({ "access": { "record": "restricted" } }));
    let sooner = json!({ "record": "restricted", "embargo": { "until": world.clock.date_in(5) } });
    let otherwise = [
        ("PUT", vec![restrict_by_put, switch(false), switch(true)]),
        ("PUT", vec![envelope(&json!({ "access": sooner }))]),
        ("PATCH", vec![json!([restrict]), json!([forget_scope])]),
        ("PUT", vec![envelope(&json!({ "access": { "record": "restricted", "embargo": { "reason": "A patent." } } }))]),
        ("PUT", vec![envelope(&json!({ "access": { "record": "restricted", "embargo": { "covers": null } } })); 2]),
    ]
    .map(|(method, bodies)| {
        let id = world.published(&json!({ "access": on_files(&until) }));
        world.edit(&id);
        for body in bodies {
            world.owner.send_json(method, &format!("/api/records/{id}/draft"), &body).expect(200);
        }
        world.publish(&id).expect(202);
        id
    });
    let in_the_form = world.published(&json!({ "access": on_files(&until) }));
    world.edit(&in_the_form);
    let changes = json!({ "access": { "record": "restricted" } });
    assert!(world.press(&in_the_form, &world.open_form(&in_the_form), "publish", &changes)["next"].is_string());
    // InvenioRDM's clients say nothing of what it covers, and mean all that is restricted.
    let mut whole = on_files(&until);
    whole["record"] = "restricted".into();
    let whole = world.published(&json!({ "access": whole }));

    world.clock.advance(10);
    for id in later.iter().chain(&otherwise).chain([&at_once, &in_the_form]) {
        assert_eq!(world.public(id), Public::Nothing);
        assert_eq!(world.edit(id)["access"]["record"], "restricted");
    }
    assert_eq!(world.public(&whole), Public::Everything);
}

#[test]
fn an_end_date_and_open_access_are_an_error() {
    let world = World::new();
    let until = world.clock.date_in(10);
    let id = world.draft(&json!({ "access": { "embargo": { "until": until } } }));
    assert_eq!(fields(&world.publish(&id).expect(400)), ["access.embargo.until"]);

    for (covers, opened) in [("files", json!({ "files": "public" })), ("record", json!({ "record": "public" }))] {
        let id = world.published(&json!({ "embargo": { "until": until, "covers": covers } }));
        world.edit(&id);
        world.put(&id, &json!({ "access": opened })).expect(200);
        assert_eq!(fields(&world.publish(&id).expect(400)), ["access.embargo"]);
    }

    let both = json!({ "embargo": { "until": world.clock.date_in(20) }, "access": on_files(&until) });
    assert_eq!(fields(&world.owner.post("/api/records", &envelope(&both)).expect(400)), ["access.embargo"]);

    // A whole answer comes back with one of the two changed, or default access comes without the section.
    let id = world.draft(&json!({ "embargo": { "until": until } }));
    let answer = world.owner.get(&format!("/api/records/{id}/draft")).expect(200);
    let later = on_files(&world.clock.date_in(20));
    for access in [json!({ "files": "restricted", "embargo": null }), later] {
        let sent = json!({ "id": id, "embargo": answer["embargo"], "access": access });
        assert_eq!(fields(&world.put(&id, &sent).expect(400)), ["access.embargo"]);
    }
    for embargo in [json!({ "active": false }), json!({}), Value::Null] {
        let open = json!({ "record": "public", "files": "public", "embargo": embargo });
        assert_eq!(fields(&world.put(&id, &json!({ "access": open })).expect(400)), ["access.embargo"]);
    }
    assert_eq!(world.publish(&id).expect(202)["access"], answer["access"]);

    let mut answer = world.edit(&id);
    answer["access"]["files"] = "public".into();
    answer["access"]["embargo"]["reason"] = "In press.".into();
    let saved = world.put(&id, &answer).expect(200);
    assert_eq!((fields(&saved), &saved["access"]["embargo"]), (vec!["access.embargo"], &answer["access"]["embargo"]));
}

#[test]
fn a_request_that_is_repeated_keeps_its_embargo() {
    let world = World::new();
    let section = json!({ "until": world.clock.date_in(10), "covers": "record" });
    let ids = [
        json!({ "record": "public", "files": "public" }),
        json!({ "record": "public", "files": "public", "embargo": null }),
        json!({ "record": "public", "files": "public", "embargo": { "active": false } }),
        json!({ "record": "restricted", "files": "restricted" }),
        json!({ "record": "restricted", "files": "restricted", "embargo": { "active": false } }),
    ]
    .map(|access| {
        let sent = json!({ "access": access, "embargo": section });
        let id = world.draft(&sent);
        for _ in 0..3 {
            assert_eq!(world.put(&id, &sent).expect(200)["access"]["status"], "embargoed", "{access}");
        }
        world.publish(&id).expect(202);
        assert_eq!(world.public(&id), Public::Nothing, "{access}");
        id
    });
    world.clock.advance(10);
    assert_eq!(ids.map(|id| world.public(&id)), [Public::Everything; 5]);
}

#[test]
fn a_clearing_that_is_repeated_does_not_bring_the_embargo_back() {
    let world = World::new();
    let id = world.published(&json!({ "embargo": { "until": world.clock.date_in(10) } }));
    let sent = json!({ "embargo": {}, "access": world.edit(&id)["access"] });
    world.put(&id, &sent).expect(200);
    assert_eq!(fields(&world.put(&id, &sent).expect(400)), ["access.embargo"]);
    assert_eq!(world.publish(&id).expect(202)["access"]["status"], "restricted");
}

#[test]
fn the_form_mends_an_embargo_that_has_lost_its_day() {
    let world = World::new();
    let until = world.clock.date_in(10);
    let emptied = || {
        let id = world.published(&json!({ "embargo": { "until": until } }));
        world.edit(&id);
        world.press(&id, &world.open_form(&id), "save", &json!({ "access": { "embargo": { "covers": "files" } } }));
        id
    };
    let never_had_one = || world.draft(&json!({ "embargo": { "reason": "A patent is pending." } }));
    for embargo in [Value::Null, json!({ "until": until, "covers": "files" })] {
        for id in [emptied(), never_had_one()] {
            assert_eq!(fields(&world.publish(&id).expect(400)), ["access.embargo.until"]);
            let answer =
                world.press(&id, &world.open_form(&id), "publish", &json!({ "access": { "embargo": embargo } }));
            assert!(answer["next"].is_string(), "{answer:#}");
            assert_eq!(world.public(&id), Public::Metadata);
        }
    }
}

#[test]
fn a_pending_version_does_not_open_on_a_day_that_was_cancelled() {
    let world = World::new();
    let until = world.clock.date_in(10);
    let republish = |id: &str, access: Value| {
        world.put(id, &json!({ "access": access })).expect(200);
        world.publish(id).expect(202);
    };
    let edit = |id: &str, access: Value| {
        world.edit(id);
        republish(id, access);
    };
    let for_good = || json!({ "record": "public", "files": "restricted", "embargo": null });
    let whole = json!({ "access": { "record": "restricted", "embargo": { "active": true, "until": until } } });
    let files = json!({ "access": on_files(&until) });
    let ways: [(&Value, Edit); 5] = [
        (&json!({ "embargo": { "until": until } }), &edit),
        (&files, &edit),
        (&whole, &edit),
        (&files, &|id, access| {
            world.admin.post(&format!("/api/records/{id}/actions/unpublish"), &json!({})).expect(200);
            republish(id, access);
        }),
        (&files, &|id, access| {
            edit(id, json!({ "files": "public", "embargo": null }));
            edit(id, access);
        }),
    ];
    let pending = ways.map(|(keys, cancel)| {
        let first = world.published(keys);
        let pending = world.next_version(&first);
        cancel(&first, for_good());
        pending
    });
    world.clock.advance(10);
    for id in pending {
        world.publish(&id).expect(202);
        assert_ne!(world.public(&id), Public::Everything);
    }
}

#[test]
fn an_embargo_is_lifted_in_the_form_however_it_was_set() {
    let world = World::new();
    let until = world.clock.date_in(10);
    for first in [json!({ "embargo": { "until": until } }), json!({ "access": on_files(&until) })] {
        let id = world.published(&first);
        world.edit(&id);
        assert_eq!(
            world.owner.get(&format!("/uploads/records/{id}")).text().matches(&format!("value=\"{until}\"")).count(),
            1
        );
        let lifted = json!({ "access": { "embargo": null, "files": "public" } });
        let answer = world.press(&id, &world.open_form(&id), "publish", &lifted);
        assert!(answer["next"].is_string(), "{answer:#}");
        assert_eq!(world.public(&id), Public::Everything);
    }
}

#[test]
fn a_draft_that_is_open_when_the_embargo_ends_can_be_published() {
    let world = World::new();
    let until = world.clock.date_in(10);
    let ids = [json!({ "embargo": { "until": until } }), json!({ "access": on_files(&until) })]
        .map(|first| world.published(&first));
    for id in &ids {
        world.edit(id);
    }
    world.clock.advance(11);
    for id in &ids {
        let answer = world.press(id, &world.open_form(id), "publish", &json!({ "metadata": { "title": "Peat" } }));
        assert!(answer["next"].is_string(), "{answer:#}");
        assert_eq!(world.public(id), Public::Everything);
        // What is closed after that stays closed.
        world.edit(id);
        world.put(id, &json!({ "access": { "files": "restricted" } })).expect(200);
        world.publish(id).expect(202);
        assert_eq!(world.public(id), Public::Metadata);
    }
}

#[test]
fn the_api_the_preview_and_the_exports_show_the_same_embargo() {
    let world = World::new();
    let (until, reason) = (world.clock.date_in(10), "A patent is pending.");
    let in_the_form = world.draft(&json!({}));
    let changes = json!({ "access": { "files": "restricted", "embargo": { "until": until, "reason": reason } } });
    world.press(&in_the_form, &world.open_form(&in_the_form), "save", &changes);
    for id in [in_the_form, world.draft(&json!({ "embargo": { "until": until, "reason": reason } }))] {
        let embargo = json!({ "active": true, "until": until, "covers": "files", "reason": reason });
        let access = json!({ "record": "public", "files": "restricted", "embargo": embargo, "status": "embargoed" });
        assert_eq!(world.owner.get(&format!("/api/records/{id}/draft")).expect(200)["access"], access);
        let notice = format!("The files are under embargo until {until}. {reason}");
        assert!(world.owner.get(&format!("/records/{id}?preview=1")).text().contains(&notice));

        assert_eq!(world.publish(&id).expect(202)["access"], access);
        assert!(world.anonymous.get(&format!("/records/{id}")).text().contains(&notice));
        let export = |media_type| world.anonymous.with("Accept", media_type).get(&format!("/api/records/{id}")).text();
        assert!(export("application/x-dc+xml").contains(&format!("info:eu-repo/date/embargoEnd/{until}")));
        let datacite = export("application/vnd.datacite.datacite+xml");
        assert!(
            datacite.contains(&format!(r#"dateType="Available">{until}<"#)) && datacite.contains("embargoedAccess")
        );
    }
}

#[test]
fn the_limit_on_its_length_holds_in_the_form() {
    let world = World::new();
    let id = world.draft(&json!({}));
    let changes = json!({ "access": { "files": "restricted", "embargo": { "until": world.clock.date_in(1097) } } });
    assert_eq!(fields(&world.press(&id, &world.open_form(&id), "publish", &changes)), ["access.embargo.until"]);
}
