use serde_json::{Value, json};

use super::peers::Hook;
use super::{assert_has, gist, item, mails, settled, world_with};
use crate::communities::{World, act, change, open_request, path, remark};

const PREFERENCES: &str = "/api/user/preferences";

#[test]
fn each_step_tells_the_other_side_in_their_language() {
    let (site_hook, soil_hook, other_hook) = (Hook::new(&[]), Hook::new(&[]), Hook::new(&[]));
    let (world, server) = world_with(&format!(
        "webhook = '{}'\ncommunity_webhooks = {{ soil = '{}', other = '{}' }}",
        site_hook.url, soil_hook.url, other_hook.url
    ));
    let (olga, dana, karel) = (&world.olga, &world.dana, world.user("karel", &[]));
    karel.put(PREFERENCES, &json!({ "locale": "cs-CZ" })).expect(200);
    let told = |expected: &[&str], news: &str| {
        let mut mails: Vec<_> = expected.iter().map(|_| server.next()).collect();
        mails.sort_by_key(gist);
        assert_eq!(mails.iter().map(gist).collect::<Vec<_>>(), expected);
        assert_has(site_hook.next(), news);
        assert_has(soil_hook.next(), news);
        mails
    };

    for (who, ending, subject, news) in [
        (&karel, "decline", "olga: karel will not join Soil Science", "karel has declined"),
        (olga, "cancel", "karel: Pozvánka do komunity Soil Science byla zrušena", "olga has cancelled"),
        (&karel, "accept", "olga: karel has joined Soil Science", "karel has accepted"),
    ] {
        world.invite("karel", "curator");
        let invitation = told(&["karel: Pozvánka do komunity Soil Science"], "olga has invited karel");
        assert_has(invitation[0]["plain"].clone(), "v roli kurátor");
        act(who, &open_request(&karel), ending);
        told(&[subject], news);
    }

    let submit = || {
        let (_, request) = world.submit("Rašelina");
        let subjects = [
            "karel: Nový příspěvek do komunity Soil Science: Rašelina",
            "olga: New submission to Soil Science: Rašelina",
        ];
        let mails = told(&subjects, "dana has submitted “Rašelina”");
        let link = request["links"]["self_html"].as_str().unwrap();
        assert_has(mails[0]["plain"].clone(), &format!("Otevřít žádost: {link}"));
        assert_has(mails[1]["plain"].clone(), &format!("Open the request: {link}"));
        request
    };
    let request = submit();
    karel.post(&path(&request, "/comments"), &remark("<p>Add a <b>licence</b> &amp; units.</p>")).expect(201);
    let comment =
        told(&["dana: New comment on Rašelina", "olga: New comment on Rašelina"], "> Add a licence &amp; units.");
    assert_has(comment[0]["html"].clone(), "<p>Add a <b>licence</b> &amp; units.</p>");
    assert_has(comment[0]["plain"].clone(), "Add a licence & units.");
    dana.post(&path(&request, "/comments"), &remark("Done.")).expect(201);
    told(&["karel: Nový komentář: Rašelina", "olga: New comment on Rašelina"], "Done.");
    karel.post(&path(&request, "/actions/decline"), &remark("Not yet.")).expect(200);
    assert_has(told(&["dana: Declined by Soil Science: Rašelina"], "Not yet.")[0]["plain"].clone(), "Not yet.");

    act(dana, &submit(), "cancel");
    told(
        &["karel: Staženo z komunity Soil Science: Rašelina", "olga: Withdrawn from Soil Science: Rašelina"],
        "withdrawn",
    );
    dana.put(PREFERENCES, &json!({ "locale": "cs" })).expect(200);
    act(olga, &submit(), "accept");
    told(&["dana: Přijato do komunity Soil Science: Rašelina"], "It is now published.");

    assert!(settled(&world.site).iter().all(|item| item["state"] != "failed"));
    assert_eq!(server.rest(), [Value::Null; 0]);
    assert_eq!([site_hook.unread(), soil_hook.unread(), other_hook.unread()], [0; 3]);
}

#[test]
fn with_no_set_up_mail_goes_to_files() {
    let world = World::new();
    let (_, request) = world.submit("Peat cores");
    world.dana.with("Host", "elsewhere.invalid").post(&path(&request, "/comments"), &remark("Hello")).expect(201);
    settled(&world.site);
    let files = std::fs::read_dir(world.site.path().join("data/mail")).unwrap().map(|file| file.unwrap().path());
    let mails: Vec<_> = files
        .inspect(|file| assert_eq!(file.extension().unwrap(), "eml"))
        .map(|file| std::fs::read_to_string(file).unwrap())
        .collect();
    assert_eq!(mails.len(), 2);
    assert!(
        mails.iter().all(|mail| mail.contains("To: olga@example.org\r\n") && !mail.contains("elsewhere")),
        "{mails:?}"
    );
    assert!(mails.iter().any(|mail| mail.contains("Subject: New submission to Soil Science: Peat cores\r\n")));
}

#[test]
fn users_choose_their_locale_and_turn_notifications_off() {
    let (world, server) = world_with("");
    let olga = &world.olga;
    let preferences =
        |locale: Option<&str>, enabled| json!({ "locale": locale, "notifications": { "enabled": enabled } });
    assert_eq!(olga.get(PREFERENCES).expect(200), preferences(None, true));
    olga.put(PREFERENCES, &json!({ "locale": "pt_BR" })).expect(200);
    let off = json!({ "notifications": { "enabled": false } });
    assert_eq!(olga.put(PREFERENCES, &off).expect(200), preferences(Some("pt-BR"), false));
    for bad in [
        json!({ "locale": "../cs" }),
        json!({ "locale": "cs\n" }),
        json!({ "language": "cs" }),
        json!({ "notifications": 0 }),
    ] {
        olga.put(PREFERENCES, &bad).expect(400);
    }
    world.server.anonymous().put(PREFERENCES, &off).expect(403);

    world.submit("Unheard");
    assert_eq!(item(&settled(&world.site), "user:olga")["reason"], "has turned notifications off");
    olga.put(PREFERENCES, &json!({ "notifications": { "enabled": true } })).expect(200);
    world.submit("Heard");
    assert_eq!(gist(&server.next()), "olga: New submission to Soil Science: Heard");
    assert_eq!(olga.put(PREFERENCES, &json!({ "locale": null })).expect(200), preferences(None, true));
}

#[test]
fn curators_through_a_group_are_told_once_or_recorded_as_skipped() {
    let (world, server) = world_with("");
    world.user("gail", &["lab", "board"]);
    world.user("quinn", &["quiet"]);
    world.add_curators("lab");
    world.add_curators("board");
    let mut quiet = change("group", "quiet", "curator");
    quiet["notify"] = false.into();
    world.olga.post("/api/communities/soil/members", &quiet).expect(204);
    let (_, request) = world.submit("Peat cores");
    mails::<2>(&server);

    world.dana.post(&path(&request, "/comments"), &remark("Any news?")).expect(201);
    assert_eq!(
        mails(&server).each_ref().map(gist),
        ["gail: New comment on Peat cores", "olga: New comment on Peat cores"]
    );
    let items = settled(&world.site);
    assert_eq!(item(&items, "user:quinn")["state"], "skipped");
    assert_has(item(&items, "user:quinn")["reason"].clone(), "the group quiet");
    assert_eq!(server.rest(), [Value::Null; 0]);
}

#[test]
fn a_community_with_nobody_to_tell_is_a_failure_that_can_be_mended() {
    let (world, server) = world_with("");
    world.site.write("empty.json", r#"{"id": "empty", "metadata": {"title": "Empty"}}"#);
    world.site.ok(&["import", "communities", "empty.json"]);
    let admin = world.user("root", &["admin"]);
    let draft = world.draft_for("empty", &json!({ "metadata": server_tests::metadata("Peat cores") }));
    let request = world.dana.post(&format!("{draft}/actions/submit-review"), &json!({})).expect(202);
    admin.post(&path(&request, "/comments"), &remark("We need a curator.")).expect(201);
    assert_eq!(gist(&server.next()), "dana: New comment on Peat cores");
    let failed = item(&settled(&world.site), "community:empty").clone();
    assert_eq!((&failed["state"], &failed["type"]), (&json!("failed"), &json!("comment-request-event.create")));
    assert_has(world.site.ok(&["notifications", "list"]), "no member to tell with the role curator");

    world.user("gail", &["lab"]);
    admin.post("/api/communities/empty/members", &change("group", "lab", "curator")).expect(204);
    world.site.ok(&["notifications", "retry", &failed["id"].to_string()]);
    assert_eq!(gist(&server.next()), "gail: New comment on Peat cores");
    settled(&world.site);
    assert_eq!(server.rest(), [Value::Null; 0]);
}
