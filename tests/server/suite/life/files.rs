//! Files, over HTTP.

use std::io::{Read, Write};

use serde_json::{Value, json};
use ureq::SendBody;

use super::{World, announce, envelope, fields, link, on_database, run_python, upload, wait_until};

const HELLO_MD5: &str = "md5:5d41402abc4b2a76b9719d911017c592";

fn content_of(record: &Value, key: &str) -> String {
    link(&record["files"]["entries"][key], "content").to_owned()
}

#[test]
fn a_file_comes_back_whole_or_in_ranges() {
    let world = World::example();
    let (owner, anonymous, draft) = (&world.owner, &world.anonymous, world.draft());
    let entry = upload(owner, &draft, "hello.txt", b"hello");
    assert_eq!(
        [&entry["checksum"], &entry["size"], &entry["status"]],
        [&json!(HELLO_MD5), &json!(5), &json!("completed")]
    );
    let large: Vec<u8> = (0..3_000_000_u32).map(|at| u8::try_from(at % 251).unwrap()).collect();
    upload(owner, &draft, "large", &large);
    upload(owner, &draft, "empty", b"");
    let record = owner.act(&draft, "publish").expect(202);
    assert_eq!((&record["files"]["count"], &record["files"]["total_bytes"]), (&json!(3), &json!(3_000_005)));

    let url = content_of(&record, "hello.txt");
    let whole = anonymous.get(&url);
    assert_eq!((whole.text().as_str(), whole.header("content-md5")), ("hello", "XUFAKrxLKna5cZ2REBfFkg=="));
    assert_eq!(anonymous.send("HEAD", &url, ()).header("content-length"), "5");
    assert_eq!(anonymous.with("If-None-Match", whole.header("etag")).get(&url).status, 304);
    for (range, text, place) in
        [("1-3", "ell", "1-3"), ("3-", "lo", "3-4"), ("-2", "lo", "3-4"), ("0-99", "hello", "0-4")]
    {
        let part = anonymous.with("Range", &format!("bytes={range}")).get(&url);
        assert_eq!(
            (part.status, &*part.text(), part.header("content-range")),
            (206, text, &*format!("bytes {place}/5"))
        );
    }
    assert_eq!(anonymous.with("Range", "bytes=5-").get(&url).header("content-range"), "bytes */5");
    assert_eq!(anonymous.with("Range", "bytes=1-2").with("If-Range", "\"other\"").get(&url).text(), "hello");

    assert!(anonymous.get(&content_of(&record, "large")).bytes == large);
    let middle = anonymous.with("Range", "bytes=700000-2099999").get(&content_of(&record, "large"));
    assert!(middle.bytes == large[700_000..2_100_000]);
    let empty = anonymous.with("Range", "bytes=0-").get(&content_of(&record, "empty"));
    assert_eq!((empty.status, empty.bytes.len()), (200, 0));
}

#[test]
fn bytes_that_are_not_those_announced_are_refused_and_removed() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    let entry = announce(owner, &draft, &json!({ "key": "a", "size": 5, "checksum": HELLO_MD5 }));
    let url = link(&entry, "content");
    assert_eq!(fields(&owner.send("PUT", url, "jello").expect(400)), ["checksum"]);
    assert_eq!(fields(&owner.send("PUT", url, "hell").expect(400)), ["size"]);
    assert_eq!(fields(&owner.send("PUT", url, "hello!").expect(413)), ["size"]);
    owner.with("Content-MD5", "AAAAAAAAAAAAAAAAAAAAAA==").send("PUT", url, "hello").expect(400);
    owner.act(&entry, "commit").expect(400);
    assert_eq!(fields(&owner.act(&draft, "publish").expect(400)), ["files"]);
    assert_eq!(world.stored_files(), 0);

    // A second try replaces the first, until the commit.
    for _ in 0..2 {
        owner.send("PUT", url, "hello").expect(200);
    }
    owner.get(url).expect(404);
    owner.act(&entry, "commit").expect(200);
    owner.send("PUT", url, "hello").expect(400);
    assert_eq!(world.stored_files(), 1);
}

#[test]
fn an_interrupted_upload_leaves_no_half_file() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    let mut socket = world.begin_upload(&draft, "a", 4_000_000);
    socket.write_all(&vec![7; 2_000_000]).unwrap();
    wait_until("the upload starts", || world.stored_files() == 1);
    drop(socket);
    wait_until("the half file is removed", || world.stored_files() == 0);

    let entry = owner.get(&format!("{}/a", link(&draft, "files"))).expect(200);
    owner.act(&entry, "commit").expect(400);
    owner.send("PUT", link(&entry, "content"), "hello").expect(200);
    assert_eq!(owner.act(&entry, "commit").expect(200)["checksum"], HELLO_MD5);
}

#[test]
fn what_a_killed_server_had_half_written_is_never_served_and_is_swept() {
    let world = World::example();
    let draft = world.draft();
    let mut socket = world.begin_upload(&draft, "a", 4_000_000);
    socket.write_all(&vec![7; 2_000_000]).unwrap();
    wait_until("the upload starts", || world.stored_files() == 1);
    let World { server, site, token, .. } = world;
    drop(server);

    // A week passes.
    on_database(&site, "UPDATE blobs SET due = 1");
    let server = site.serve(&[]);
    let url = format!("/api/records/{}/draft/files/a", draft["id"].as_str().unwrap());
    server.client(&token).get(&format!("{url}/content")).expect(404);
    server.client(&token).post(&format!("{url}/commit"), &json!({})).expect(400);
    wait_until("the half file is swept", || server_tests::files_in(&site.path().join("data/files")).is_empty());
}

#[test]
fn a_key_cannot_leave_its_folder() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    for key in ["../a", "/a", "a/../../b", "a//b", "a/", ".", "..\\a", "C:/a", "a\r\nb", "a\0", "", &"k".repeat(1025)] {
        let refusal = owner.post(link(&draft, "files"), &json!([{ "key": key }])).expect(400);
        assert_eq!(fields(&refusal), ["0.key"], "{key:?}");
    }
    for key in ["raw/2024/a.csv", "půda \"1\" 100%?#.txt", "files/content"] {
        let entry = upload(owner, &draft, key, key.as_bytes());
        assert_eq!((&entry["key"], owner.get(link(&entry, "content")).text()), (&json!(key), key.to_owned()));
    }
    assert_eq!(owner.get(&format!("{}/raw/2024/a.csv/content", link(&draft, "files"))).text(), "raw/2024/a.csv");
    owner.post(link(&draft, "files"), &json!([{ "key": "new" }, { "key": "raw/2024/a.csv" }])).expect(400);
    assert_eq!(owner.get(link(&draft, "self")).expect(200)["files"]["count"], 3);
}

#[test]
fn uploaded_pages_are_never_served_as_pages() {
    let world = World::example();
    let draft = world.draft();
    for key in ["a.html", "a.xhtml", "a.svg", "a.xml", "a.js", "a"] {
        let entry = upload(&world.owner, &draft, key, b"<html><script>document.title = 'ran'</script></html>");
        let reply = world.owner.get(link(&entry, "content"));
        assert!(["text/plain", "application/octet-stream"].contains(&reply.header("content-type")), "{key}");
        assert!(reply.header("content-disposition").starts_with("attachment;"));
        assert!(reply.header("content-security-policy").contains("sandbox"));
        assert_eq!(reply.header("x-content-type-options"), "nosniff");
    }
}

#[test]
fn versions_share_bytes_and_unused_bytes_are_removed() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    upload(owner, &draft, "kept", b"kept");
    owner.delete(link(&upload(owner, &draft, "dropped", b"dropped"), "self")).expect(204);
    assert_eq!(world.stored_files(), 1);
    let first = owner.act(&draft, "publish").expect(202);

    let edit = owner.act(&first, "draft").expect(201);
    owner.post(link(&edit, "files"), &json!([{ "key": "more" }])).expect(400);
    owner.delete(link(&edit, "files")).expect(400);
    owner.delete(link(&edit, "self")).expect(204);

    let next = owner.act(&first, "versions").expect(201);
    assert_eq!(next["files"]["count"], 0);
    let import = format!("{}/actions/files-import", link(&next, "self"));
    let imported = owner.post(&import, &json!({})).expect(201);
    assert_eq!(owner.get(link(&imported["entries"][0], "content")).text(), "kept");
    owner.post(&import, &json!({})).expect(400);
    upload(owner, &next, "new", b"new");
    assert_eq!(world.stored_files(), 2);

    owner.delete(link(&next, "self")).expect(204);
    assert_eq!((world.stored_files(), world.anonymous.get(&content_of(&first, "kept")).text()), (1, "kept".into()));
}

#[test]
fn files_are_needed_only_if_the_client_asked_for_them() {
    let World { owner, .. } = &World::example();
    assert_eq!(owner.publish(&envelope("Soil"))["access"]["status"], "metadata-only");
    let mut sent = envelope("Soil");
    sent["files"] = json!({ "enabled": true });
    let draft = owner.post("/api/records", &sent).expect(201);
    assert_eq!(fields(&owner.act(&draft, "publish").expect(400)), ["files.enabled"]);

    sent["files"]["enabled"] = false.into();
    upload(owner, &draft, "a", b"a");
    assert_eq!(fields(&owner.put(link(&draft, "self"), &sent).expect(400)), ["files.enabled"]);
    owner.delete(link(&draft, "files")).expect(204);
    owner.put(link(&draft, "self"), &sent).expect(200);
    owner.post(link(&draft, "files"), &json!([{ "key": "a" }])).expect(400);
    owner.act(&draft, "publish").expect(202);
}

#[test]
fn a_models_limits_on_files_hold() {
    let World { owner, .. } = &World::of_test_models();
    let draft = owner.post("/api/papers", &json!({})).expect(201);
    let post = |files: Value| owner.post(link(&draft, "files"), &files);
    post(json!([])).expect(400);
    post(["a", "b", "c", "d"].into_iter().map(|key| json!({ "key": key })).collect()).expect(400);
    post(json!([{ "key": "a", "size": 1001 }])).expect(413);
    post(json!([{ "key": "a", "transfer": { "type": "M" } }])).expect(400);
    let entry = announce(owner, &draft, &json!({ "key": "a" }));
    owner.send("PUT", link(&entry, "content"), &[0; 1001]).expect(413);
    owner.send("PUT", link(&entry, "content"), &[0; 1000]).expect(200);
}

#[test]
fn the_archive_is_a_zip_that_python_reads() {
    let world = World::example();
    let (owner, draft) = (&world.owner, world.draft());
    upload(owner, &draft, "raw/půda.csv", b"a,b");
    upload(owner, &draft, "large", &vec![b'x'; 2_000_000]);
    let pending = announce(owner, &draft, &json!({ "key": "pending" }));
    let listing = |reply: server_tests::Reply| {
        world.site.write("files.zip", reply.bytes);
        let script = "import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); print(ascii({n: len(z.read(n)) for n in z.namelist()}))";
        run_python(&["-c", script, world.site.path().join("files.zip").to_str().unwrap()])
    };
    let expected = "{'raw/p\\u016fda.csv': 3, 'large': 2000000}\n";
    assert_eq!(listing(owner.get(link(&draft, "archive"))), expected);
    world.anonymous.get(link(&draft, "archive")).expect(403);

    owner.delete(link(&pending, "self")).expect(204);
    let record = owner.act(&draft, "publish").expect(202);
    let reply = world.anonymous.get(link(&world.anonymous.get(link(&record, "files")).expect(200), "archive"));
    assert!(reply.header("content-disposition").contains(&format!("\"{}.zip\"", record["id"].as_str().unwrap())));
    assert_eq!(listing(reply), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn two_gigabytes_go_in_and_out_with_less_than_50_megabytes_of_memory() {
    const SIZE: u64 = 2_000_000_000;
    let world = World::example();
    let memory = || server_tests::memory(world.server.id()).unwrap();
    let draft = world.draft();
    let entry = announce(&world.owner, &draft, &json!({ "key": "large", "size": SIZE }));
    let before = memory().now;

    let zeros = std::fs::File::open("/dev/zero").unwrap().take(SIZE);
    world.owner.send("PUT", link(&entry, "content"), SendBody::from_owned_reader(zeros)).expect(200);
    // As `head -c 2000000000 /dev/zero | md5sum` has it.
    assert_eq!(world.owner.act(&entry, "commit").expect(200)["checksum"], "md5:5ab9550b6548d740cc7713661f22e9af");
    let record = world.owner.act(&draft, "publish").expect(202);
    let agent = ureq::Agent::from(ureq::Agent::config_builder().proxy(None).build());
    let mut body = agent.get(content_of(&record, "large")).call().unwrap().into_body().into_reader();
    assert_eq!(std::io::copy(&mut body, &mut std::io::sink()).unwrap(), SIZE);

    let growth = memory().peak - before;
    println!("the server's memory grew by {growth} bytes");
    assert!(growth < 50_000_000, "{growth}");
}
