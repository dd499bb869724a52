//! A small repository that uses every stored format.

use std::fs::{self, File};

use serde_json::{Value, json};
use server_tests::{Site, metadata};

use super::PASSWORD;
use crate::communities::{World, act, path, remark};
use crate::deployment::{publish, upload};

const SETTINGS: &str = r#"[notifications]
send_while_serving = false

[[custom_fields]]
name = "lab:depth"
namespace = "https://example.org/lab"
models = ["records"]
type = "double"
"#;

/// Who asks, and for what.
type Asked = Vec<(&'static str, String)>;

/// The site, its users' tokens, and the requests that show what it holds.
pub(super) fn a_bit_of_everything(site: Site) -> (Site, Value, Asked) {
    site.write("repository.toml", SETTINGS);
    site.write("terms.jsonl", json!({ "id": "tlh", "title": { "en": "Klingon", "cs": "Klingonština" } }).to_string());
    site.ok(&["vocabularies", "import", "languages", "terms.jsonl"]);
    site.write("notes.jsonl", json!({ "metadata": { "title": "A note with no id", "tags": ["bog"] } }).to_string());
    site.ok(&["import", "notes", "notes.jsonl", "--publish"]);
    fs::create_dir(site.path().join("store")).unwrap();
    site.ok(&["store", "push", "notes", "--folder", "store"]);

    let world = World::on(site);
    world.site.write("password.txt", PASSWORD);
    let password = File::open(world.site.path().join("password.txt")).unwrap();
    assert!(world.site.command(&["users", "password", "dana", "--stdin"]).stdin(password).status().unwrap().success());
    world.dana.put("/api/user/preferences", &json!({ "locale": "cs" })).expect(200);
    world.member("rita", "reader");
    world.site.token("carl", &["curators"]);
    world.add_curators("curators");
    let mut asked = records(&world);

    let (_, accepted) = world.submit("Accepted");
    act(&world.olga, &accepted, "accept");
    world.site.ok(&["index", "check"]);
    // The index is left behind the database.
    let lock = File::open(world.site.path().join("data/index/records/write.lock")).unwrap();
    lock.lock().unwrap();
    let (submitted, request) = world.submit("Under review");
    world.dana.post(&path(&request, "/comments"), &remark("<p>Please look.</p>")).expect(201);
    asked.extend([submitted, path(&request, ""), path(&request, "/timeline")].map(|path| ("olga", path)));
    asked.extend(["", "/members", "/invitations", "/records"].map(|it| ("olga", format!("/api/communities/soil{it}"))));
    asked.extend(["/api/user/records", "/api/user/preferences"].map(|path| ("dana", path.to_owned())));
    let open = ["/api/records?q=puda+lab:depth:0.5", "/api/records", "/api/notes/", "/api/vocabularies/languages/tlh"];
    asked.extend(open.map(|path| ("anyone", path.to_owned())));

    let World { server, site, .. } = world;
    let tokens =
        ["dana", "olga"].into_iter().map(|name| (name, site.ok(&["tokens", "create", name]).trim().to_owned()));
    let tokens = tokens.collect();
    assert!(server.stop().success());
    site.ok(&["backup", "backup.zip"]);
    for scrap in ["server.log", "password.txt", "terms.jsonl", "records.jsonl"] {
        fs::remove_file(site.path().join(scrap)).unwrap();
    }
    (site, tokens, asked)
}

/// Records in every state.
fn records(World { site, dana, server, .. }: &World) -> Asked {
    let peat = |title: &str| {
        let mut metadata = metadata(title);
        metadata["languages"] = json!([{ "id": "tlh" }]);
        json!({
            "id": "peat",
            "metadata": metadata,
            "custom_fields": { "lab:depth": 0.5, "journal:journal": { "title": "泥炭" } },
            "pids": { "doi": { "identifier": "10.1234/peat", "provider": "external" } },
        })
    };
    let embargo = json!({ "record": "restricted", "embargo": { "active": true, "until": "2999-01-01" } });
    let imported = [
        peat("Půda, first"),
        json!({ "id": "embargoed", "metadata": metadata("Embargoed"), "access": embargo }),
        json!({ "id": "deleted", "metadata": metadata("Deleted") }),
        json!({ "id": "versioned", "metadata": metadata("Version 1") }),
        json!({ "id": "discarded", "metadata": metadata("Discarded") }),
    ];
    site.write("records.jsonl", imported.map(|record| record.to_string()).join("\n"));
    site.ok(&["import", "records", "records.jsonl", "--owner", "dana"]);
    let draft = |id: &str| format!("/api/records/{id}/draft");
    upload(dana, &draft("peat"), "cores/7.csv", b"depth,moisture\n40,0.82\n");
    for id in ["peat", "embargoed", "deleted", "versioned"] {
        publish(dana, &draft(id));
    }
    dana.delete(&draft("discarded")).expect(204);
    let admin = server.client(&site.token("root", &["admin"]));
    admin.send_json("DELETE", "/api/records/deleted", &json!({ "note": "A duplicate." })).expect(204);

    let edit = |title| {
        dana.post(&draft("peat"), &json!({})).expect(201);
        dana.put(&draft("peat"), &peat(title)).expect(200);
    };
    edit("Půda, second");
    publish(dana, &draft("peat"));
    edit("Půda, third");
    let version = dana.post("/api/records/versioned/versions", &json!({})).expect(201);
    let version = draft(version["id"].as_str().unwrap());
    dana.put(&version, &json!({ "metadata": metadata("Version 2") })).expect(200);
    publish(dana, &version);
    dana.post("/api/records", &json!({ "metadata": { "title": "Unfinished", "publication_date": "spring" } }))
        .expect(201);

    let for_anyone =
        ["peat", "peat/files", "peat/files/cores/7.csv/content", "embargoed", "deleted", "versioned/versions"];
    let for_dana = ["peat/revisions", "peat/draft", "embargoed", "discarded/draft"];
    let asked = for_anyone.map(|path| ("anyone", path)).into_iter().chain(for_dana.map(|path| ("dana", path)));
    asked.map(|(who, path)| (who, format!("/api/records/{path}"))).collect()
}
