//! An invitation is no way to list the users of a site, or to write to all of them.

use serde_json::{Value, json};
use server_tests::{Client, Reply};

use super::{World, act, change, open_request, path, remark};

const INVITATIONS: &str = "/api/communities/soil/invitations";
/// The id of the first user after `olga` and `dana`.
const THIRD_USER: &str = "3";

#[track_caller]
fn assert_limited(reply: &Reply) {
    assert_eq!(reply.status, 429, "{}", reply.text());
    assert!((80_000..=86_401).contains(&reply.header("retry-after").parse::<u32>().unwrap()));
}

fn guess(who: &Client, times: usize) {
    for id in 1000..1000 + times {
        who.post(INVITATIONS, &change("user", &id.to_string(), "reader")).expect(400);
    }
}

#[test]
fn the_rate_is_limited_for_each_inviter_whatever_becomes_of_the_invitations() {
    let world = World::new();
    let (olga, dana) = (world.site.ok(&["tokens", "create", "olga"]), change("username", "dana", "reader"));
    for round in 0..100 {
        let slug = format!("round{round}");
        let community = format!("/api/communities/{slug}");
        world.olga.post("/api/communities", &json!({ "slug": slug, "metadata": { "title": "A" } })).expect(201);
        world.olga.post(&format!("{community}/invitations"), &dana).expect(204);
        act(&world.olga, &open_request(&world.dana), "cancel");
        world.olga.delete(&community).expect(204);
    }
    assert_limited(&world.olga.post(INVITATIONS, &dana));
    world.user("adam", &["admin"]).post(INVITATIONS, &dana).expect(204);

    let World { server, site, .. } = world;
    drop(server);
    let server = site.serve(&[]);
    let by_form = server.client(olga.trim()).with("Content-Type", "application/x-www-form-urlencoded");
    assert_limited(&by_form.send("POST", "/communities/soil", "action=invite&name=dana&role=reader"));
}

#[test]
fn wrong_guesses_count_and_other_routes_answer_none() {
    let world = World::new();
    let answers = |method, route| {
        ["dana", "nobody"].map(|name| world.olga.send_json(method, route, &change("username", name, "reader")).text())
    };
    world.olga.post(INVITATIONS, &change("user", "2", "reader")).expect(204);
    let members = "/api/communities/soil/members";
    for [known, unknown] in [answers("PUT", INVITATIONS), answers("PUT", members), answers("DELETE", members)] {
        assert_eq!(known, unknown);
    }
    guess(&world.olga, 98);
    world.olga.post(members, &change("group", "none such", "reader")).expect(400);
    for name in ["dana", "nobody"] {
        assert_limited(&world.olga.post(INVITATIONS, &change("username", name, "reader")));
    }
}

#[test]
fn comments_to_an_invitee_count_but_their_answers_do_not() {
    let world = World::new();
    world.invite("dana", "reader");
    let request = open_request(&world.dana);
    let comments = path(&request, "/comments");
    guess(&world.olga, 98);
    world.olga.post(&comments, &remark("Do join")).expect(201);
    assert_limited(&world.olga.post(&comments, &remark("Please")));
    world.dana.post(&comments, &remark("No")).expect(201);
    act(&world.olga, &request, "cancel");
}

#[test]
fn a_group_counts_as_its_people_when_they_are_notified() {
    let world = World::new();
    for name in ["sam", "sue", "sid"] {
        world.user(name, &["staff"]);
    }
    guess(&world.olga, 98);
    let (members, mut staff) = ("/api/communities/soil/members", change("group", "staff", "curator"));
    assert_limited(&world.olga.post(members, &staff));
    staff["notify"] = false.into();
    world.olga.post(members, &staff).expect(204);
    staff["notify"] = true.into();
    assert_limited(&world.olga.put(members, &staff));
}

#[test]
fn messages_to_a_group_count_until_one_of_its_people_takes_part() {
    let world = World::new();
    let [sam, ..] = ["sam", "sue", "sid"].map(|name| world.user(name, &["staff"]));
    let members = "/api/communities/soil/members";
    world.olga.post(members, &change("group", "staff", "owner")).expect(204);
    world.dana.post("/api/communities", &json!({ "slug": "peat", "metadata": { "title": "Peat" } })).expect(201);
    for _ in 0..93 {
        world.dana.post("/api/communities/peat/invitations", &change("username", "nobody", "reader")).expect(400);
    }
    // Whoever writes is counted, whether or not the one who added the group is still there.
    world.olga.send_json("DELETE", members, &change("username", "olga", "owner")).expect(204);
    let comments = path(&world.submit("Peat cores").1, "/comments");
    world.dana.post(&comments, &remark("Hello")).expect(201);
    let refusal = world.dana.post(&comments, &remark("Hello again"));
    assert_limited(&refusal);
    assert!(refusal.text().contains("would reach 3, and 1 are left"), "{}", refusal.text());
    sam.post(&comments, &remark("Hello")).expect(201);
    world.dana.post(&comments, &remark("Hello again")).expect(201);
}

#[test]
fn an_invitees_comments_count_when_they_reach_an_unconfirmed_group() {
    let world = World::new();
    for name in ["sam", "sue", "sid"] {
        world.user(name, &["staff"]);
    }
    world.olga.post("/api/communities/soil/members", &change("group", "staff", "manager")).expect(204);
    world.invite("dana", "reader");
    let request = open_request(&world.dana);
    for _ in 0..33 {
        world.dana.post(&path(&request, "/comments"), &remark("Hello")).expect(201);
    }
    assert_limited(&world.dana.post(&path(&request, "/comments"), &remark("Hello")));
    assert_limited(&world.dana.post(&path(&request, "/actions/decline"), &remark("Hello")));
    world.dana.post(&path(&request, "/actions/decline"), &json!({})).expect(200);
}

#[test]
fn a_refused_list_counts_each_user_that_it_has_tried() {
    let world = World::new();
    for name in ["sam", "sue"] {
        world.user(name, &[]);
    }
    let tried = |last: Value| {
        let mut members = ["dana", "sam", "sue"].map(|name| json!({ "type": "username", "id": name })).to_vec();
        members.push(last);
        world.olga.post(INVITATIONS, &json!({ "members": members, "role": "reader" })).expect(400);
    };
    tried(json!({ "type": "username", "id": "nobody" }));
    tried(json!({ "type": "group", "id": "staff" }));
    guess(&world.olga, 92);
    assert_limited(&world.olga.post(INVITATIONS, &change("username", "dana", "reader")));
}

#[test]
fn a_name_that_was_not_given_is_shown_once_its_owner_speaks_or_accepts() {
    let world = World::new();
    let invitee = world.user("zuzana", &[]);
    let invite = |kind, id| {
        world.olga.post(INVITATIONS, &change(kind, id, "reader")).expect(204);
        open_request(&invitee)
    };
    let is_named = |request: &Value| {
        let page = world.olga.get(&format!("/me/requests/{}", request["id"].as_str().unwrap())).text();
        let listed = world.olga.get(INVITATIONS).expect(200)["hits"]["hits"][0]["member"]["name"].clone();
        assert_eq!(listed, if page.contains("zuzana") { "zuzana" } else { "#3" });
        listed == "zuzana"
    };

    let request = invite("user", THIRD_USER);
    assert!(!is_named(&request) && !world.olga.get("/me/requests").text().contains("zuzana"));
    act(&invitee, &request, "decline");
    assert!(!is_named(&request));
    for other in ["/me/requests?is_open=false", "/api/requests", &path(&request, "/timeline")] {
        assert!(!world.olga.get(other).text().contains("zuzana"), "{other}");
    }
    invitee.post(&path(&request, "/comments"), &remark("Sorry")).expect(201);
    assert!(is_named(&request));

    let request = invite("username", "zuzana");
    assert!(is_named(&request));
    act(&world.olga, &request, "cancel");

    let request = invite("user", THIRD_USER);
    assert!(!is_named(&request));
    act(&invitee, &request, "accept");
    assert!(is_named(&request));
}
