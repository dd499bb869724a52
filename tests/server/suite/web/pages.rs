//! What the pages show, and to whom.

use serde_json::{Value, json};
use server_tests::metadata;

use super::{assert_has, html, signed_in, user};
use crate::communities::{World, act};

fn landing(record: &Value) -> String {
    format!("/records/{}", record["id"].as_str().unwrap())
}

#[test]
fn the_front_page_leads_to_a_search_with_facets_sorting_and_pages() {
    let site = crate::site();
    let server = site.serve(&["--demo"]);
    let reader = server.anonymous();
    let generator = r#"<meta name="generator" content="InvenioRDM 13.0">"#;
    let front = reader.get("/");
    assert_eq!(front.header("location"), "/records");
    assert_has(&front.text(), &[generator]);
    assert!(
        reader.get("/records").header("content-security-policy").starts_with("default-src 'none'; script-src 'self';")
    );

    let hits = |path: &str| html(&reader, path, 200).matches(r#"<li class="hit">"#).count();
    assert_has(
        &html(&reader, "/records", 200),
        &[generator, "30 results", r#"rel="next" href="/records?page=2""#, "Resource type"],
    );
    assert_eq!((hits("/records"), hits("/records?page=2"), hits("/records?page=9")), (20, 10, 0));
    assert_eq!((hits("/records?q=hedgerows"), hits("/records?q=hedgerows&resource_type=dataset")), (1, 0));
    assert_eq!((hits("/records?q=_exists_:custom_fields"), hits("/communities")), (5, 1), "where the tour leads");
    let kinds = html(&reader, "/records?resource_type=publication", 200);
    assert_has(&kinds, &["resource_type=publication%3A%3Apublication-thesis"]);
    assert_eq!(hits("/records?resource_type=publication::publication-thesis"), 1);
    assert!(html(&reader, "/records", 200).split_once("<span>2025<").unwrap().1.contains("<span>2024<"));
    assert_eq!(hits("/records?q=%22((unclosed"), 0);
    let first = |path: &str| html(&reader, path, 200).split("<h3>").nth(1).unwrap().to_owned();
    assert_ne!(first("/records?sort=oldest"), first("/records?sort=newest"));
    assert_has(&html(&reader, "/records?page=0", 400), &["Must be a whole number"]);
    assert_has(
        &html(&reader.with("Accept", "text/html"), "/no/such/page", 404),
        &["There is nothing at this address."],
    );
    reader.with("Accept", "text/html").get("/api/nothing").expect(404);
}

#[test]
fn a_records_text_stays_text_on_every_page() {
    let site = crate::site();
    let token = user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let markup = r#""><script>alert(1)</script>"#;
    let mut fields = metadata(markup);
    fields["description"] = r#"<p style="x"><b>Kept</b><a href="/logout">a</a><img src="//example.com/i"></p>"#.into();
    fields["creators"][0]["person_or_org"]["name"] = markup.into();
    fields["subjects"] = json!([{ "subject": markup }]);
    fields["identifiers"] =
        json!([{ "scheme": "url", "identifier": "javascript://%0Ax()" }, { "scheme": "doi", "identifier": markup }]);
    let custom = json!({ "meeting:meeting": { "title": markup, "url": "javascript:x()" } });
    let api = server.client(&token);
    let record = api.publish(&json!({ "metadata": fields, "custom_fields": custom }));
    let mut draft = api.act(&record, "draft").expect(201);
    let form = draft["links"]["self_html"].as_str().unwrap().replace(&server.url, "");
    draft["metadata"]["description"] = r#"<p onclick="x()"><script>x()</script><a href="javascript:x()">a</a>"#.into();
    api.put(draft["links"]["self"].as_str().unwrap(), &draft).expect(200);
    let preview = format!("{}?preview=1", landing(&record));

    let ada = signed_in(&server, "ada");
    for path in [
        &landing(&record),
        &form,
        &preview,
        "/records",
        "/me/uploads",
        "/records?q=%22%3E%3Cscript%3Ealert(1)%3C/script%3E",
    ] {
        let page = html(&ada, path, 200);
        assert_has(&page, &["&lt;script&gt;alert(1)"]);
        for harmful in ["<script>", "href=\"javascript", "onclick=\"", "style=\"", "<img src=\"//"] {
            assert!(!page.contains(harmful), "{path} has {harmful}");
        }
    }
    assert_has(&html(&ada, &landing(&record), 200), &["<b>Kept</b>", "javascript:x()"]);
}

#[test]
fn a_landing_page_has_files_versions_exports_and_signposts() {
    let site = crate::site();
    let token = user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let (api, reader) = (server.client(&token), server.anonymous());
    let mut fields = metadata("Soil");
    let orcid = json!([{ "scheme": "orcid", "identifier": "0000-0000-0000-0001" }]);
    fields["creators"] =
        json!([{ "person_or_org": { "type": "personal", "family_name": "Example", "identifiers": orcid } }]);
    let draft = api
        .post("/api/records", &json!({ "metadata": fields, "pids": { "doi": { "identifier": "10.1234/a<b" } } }))
        .expect(201);
    let (page, url) = (landing(&draft), &server.url);
    api.post(&format!("/api{page}/draft/files"), &json!([{ "key": "a b.csv" }])).expect(201);
    api.send("PUT", &format!("/api{page}/draft/files/a%20b.csv/content"), vec![b'x'; 1500]).expect(200);
    api.send("POST", &format!("/api{page}/draft/files/a%20b.csv/commit"), "").expect(200);
    html(&reader, &page, 404);
    html(&reader, &format!("{page}?preview=1"), 403);
    let record = api.act(&draft, "publish").expect(202);
    assert_eq!(record["links"]["self_html"], format!("{url}{page}"));

    assert_has(&html(&reader, &page, 200), &["a b.csv", "1.5 kB", "Version 1", &format!("{page}/export/json")]);
    let links = [
        r#"<https://doi.org/10.1234/a%3Cb>; rel="cite-as""#,
        r#"<https://orcid.org/0000-0000-0000-0001>; rel="author""#,
        &format!(r#"<{url}/api{page}/files/a%20b.csv/content>; rel="item"; type="text/csv""#),
        &format!(r#"<{url}{page}/export/json>; rel="describedby"; type="application/json""#),
    ];
    assert_has(reader.get(&page).header("link"), &links);
    assert_eq!(reader.get(&format!("{page}/export/json")).expect(200)["metadata"]["title"], "Soil");
    html(&reader, &format!("{page}/export/none"), 404);

    let next = api.act(&record, "versions").expect(201);
    api.send("POST", &format!("/api{}/draft/actions/files-import", landing(&next)), "").expect(201);
    api.act(&next, "publish").expect(202);
    assert_has(&html(&reader, &page, 200), &["There is a newer version", "Version 2"]);
    assert_eq!(
        reader.get(&record["links"]["latest_html"].as_str().unwrap().replace(url, "")).header("location"),
        landing(&next)
    );
}

#[test]
fn nothing_restricted_is_shown_to_others() {
    let site = crate::site();
    site.write(
        "repository.toml",
        "[[custom_fields]]\nname = \"local:verdict\"\nnamespace = \"https://example.org\"\nmodels = [\"records\"]\ntype = \"text\"\nread = [\"role:admin\"]\n",
    );
    let (token, _) = (user(&site, "ada", &["admin"]), user(&site, "ben", &[]));
    let server = site.serve(&[]);
    let api = server.client(&token);
    let closed = api.publish(&json!({ "metadata": metadata("Closed"), "access": { "record": "restricted" } }));
    let open = api.publish(&json!({ "metadata": metadata("Public"), "custom_fields": { "local:verdict": "Dubious" } }));
    let (ada, ben) = (signed_in(&server, "ada"), signed_in(&server, "ben"));

    assert_has(&html(&ada, &landing(&open), 200), &["Dubious", "Verdict", r#"value="edit""#]);
    assert_has(&html(&ada, "/uploads/records", 200), &["local:verdict"]);
    assert!(!html(&ben, "/uploads/records", 200).contains("local:verdict"));
    for reader in [ben, server.anonymous()] {
        let pages = [
            (landing(&open), 200),
            (landing(&closed), 403),
            (landing(&closed) + "/export/json", 403),
            ("/records".into(), 200),
        ];
        for page in pages.map(|(path, status)| html(&reader, &path, status)) {
            assert!(["Dubious", "Closed", r#"value="edit""#].iter().all(|secret| !page.contains(secret)), "{page}");
        }
    }
    api.send_json("DELETE", &format!("/api{}", landing(&open)), &json!({ "note": "A duplicate." }));
    assert_has(&html(&server.anonymous(), &landing(&open), 410), &["A duplicate."]);
}

#[test]
fn labels_and_terms_follow_the_readers_language() {
    let site = crate::site();
    let token = user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let page = landing(&server.client(&token).publish(&json!({ "metadata": metadata("Soil") })));
    let czech = server.anonymous().with("Accept-Language", "de, en;q=0.3, cs-CZ;q=0.8");
    let term = czech.get("/api/vocabularies/resourcetypes/dataset").expect(200)["title"]["cs"].clone();
    assert_has(&html(&czech, &page, 200), &[r#"<html lang="cs">"#, "Datum zveřejnění", term.as_str().unwrap()]);
    assert_has(
        &html(&czech, "/records", 200),
        &["1 výsledek", "<h2>Typ zdroje</h2>", &format!("<span>{}</span>", term.as_str().unwrap())],
    );
    assert!(czech.get(&format!("{page}?lang=en")).header("set-cookie").starts_with("lang=en;"));
    assert_has(&html(&czech.with("Cookie", "lang=en"), &page, 200), &["Publication date"]);

    server.client(&token).put("/api/user/preferences", &json!({ "locale": "cs" })).expect(200);
    assert_has(&html(&signed_in(&server, "ada"), "/uploads/records", 200), &["Příjmení", "Uložit koncept"]);
}

#[test]
fn a_communitys_page_lists_the_records_that_the_reader_may_see() {
    let world = World::new();
    let reader = world.server.anonymous();
    assert_has(&html(&reader, "/communities/soil", 200), &["There is nothing here yet."]);
    for number in 1..=6 {
        act(&world.olga, &world.submit(&format!("Core {number}")).1, "accept");
    }
    let closed =
        world.draft_for("soil", &json!({ "metadata": metadata("Closed"), "access": { "record": "restricted" } }));
    act(&world.olga, &world.dana.post(&format!("{closed}/actions/submit-review"), &json!({})).expect(202), "accept");
    world.submit("Waiting");
    world.dana.publish(&json!({ "metadata": metadata("Core elsewhere") }));

    let titles = |client, path: &str| -> Vec<_> {
        let page = html(client, path, 200);
        page.split("</a></h3>")
            .filter_map(|it| Some(it.split_once("<h3><a ")?.1.split_once('>')?.1.to_owned()))
            .collect()
    };
    assert_eq!(titles(&reader, "/communities/soil"), ["Core 6", "Core 5", "Core 4", "Core 3", "Core 2"]);
    assert_eq!(titles(&world.dana, "/communities/soil")[0], "Closed");
    assert_has(&html(&reader, "/communities/soil", 200), &[r#"<a href="/communities/soil/records">Show all (6)</a>"#]);
    let all = html(&reader, "/communities/soil/records?q=core", 200);
    assert_has(&all, &["6 results", "Soil Science", r#"action="/communities/soil/records""#]);
    assert_eq!(titles(&reader, "/communities/soil/records?q=%22core+1%22"), ["Core 1"]);
    html(&reader, "/communities/absent/records", 404);

    let hidden = json!({ "slug": "inner", "metadata": { "title": "Inner" }, "access": { "visibility": "restricted" } });
    world.olga.post("/api/communities", &hidden).expect(201);
    html(&reader, "/communities/inner/records", 403);
}

#[test]
fn a_field_is_shown_with_its_icon_and_as_its_type_displays_it() {
    let site = server_tests::Site::new(env!("CARGO_BIN_EXE_web-models")).with("REPOSITORY_TEMPLATES", "own");
    site.write("own/widgets/colour.html", "");
    let (token, server) = (site.token("ada", &[]), site.serve(&[]));
    let ada = server.client(&token);
    let custom = json!({ "lab:laps": [90, 61], "lab:track": "Inner" });
    let sent = json!({ "metadata": { "title": "Relay", "summary": 151 }, "custom_fields": custom });
    let record = ada.act(&ada.post("/api/trials", &sent).expect(201), "publish").expect(202);
    let path = format!("/trials/{}", record["id"].as_str().unwrap());
    ada.act(&record, "draft").expect(201);

    let icon = r#"<img class="icon" src="/static/icon-flask.svg" alt="">Laps"#;
    let page = html(&ada, &path, 200);
    assert_has(&page, &[icon, ">1 min 30 s</span>", ">1 min 1 s</span>", "<dt>Track</dt>"]);
    assert_has(&html(&ada, "/trials", 200), &["2 min 31 s"]);
    assert_has(&html(&ada, &format!("/uploads{path}"), 200), &[icon, r#"value="90""#]);
    assert_eq!(ada.get("/static/icon-flask.svg").header("content-type"), "image/svg+xml");
    let for_display = ada.with("Accept", "application/vnd.inveniordm.v1+json").get(&format!("/api{path}")).expect(200);
    assert_eq!(for_display["ui"]["custom_fields"]["lab:laps"], json!(["1 min 30 s", "1 min 1 s"]));

    site.write("own/static/icon-running track.svg", "<svg/>");
    let restarted = site.serve(&[]);
    assert_has(&html(&restarted.anonymous(), &path, 200), &[r#"src="/static/icon-running%20track.svg" alt="">Track"#]);
}
