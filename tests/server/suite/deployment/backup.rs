//! `backup` and `restore`.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::json;
use server_tests::{Postgres, S3, Site};

use super::files::objects_in;
use super::{
    SQLITE_FILE, draft, on, on_each_database, on_sqlite, pattern, publish, python, refuses, titled, total, upload,
    wait_until,
};
use crate::communities::{World, path, remark};

on_each_database!(a_backup_is_of_one_moment_though_writes_go_on);

/// Each part of `backup.zip` with a digest of its lines, but for what a running index changes.
fn contents(site: &Site) -> String {
    let list = "import hashlib, zipfile
archive = zipfile.ZipFile('backup.zip')
for name in sorted(set(archive.namelist()) - {'backup.json', 'tables/facts.jsonl', 'tables/blob_holds.jsonl'}):
    print(name, hashlib.md5(b''.join(sorted(archive.open(name)))).hexdigest())";
    python(site, list)
}

fn restore(from: &Site, to: &Site) {
    to.ok(&["restore", from.path().join("backup.zip").to_str().unwrap()]);
}

#[test]
fn everything_moves_to_postgres_and_s3_and_back() {
    let embedded = on_sqlite();
    embedded.write("repository.toml", "[notifications]\nsend_while_serving = false");
    let world = World::on(embedded.with("REPOSITORY_BASE_URL", "https://data.example.org"));
    let (dana, token) = (&world.dana, world.site.ok(&["tokens", "create", "dana"]));
    world.site.write("terms.jsonl", json!({ "id": "tlh", "title": { "en": "Klingon" } }).to_string());
    world.site.ok(&["vocabularies", "import", "languages", "terms.jsonl"]);
    let (submitted, request) = world.submit("Peat \0 bog");
    dana.post(&path(&request, "/comments"), &remark("<p>Please look.</p>")).expect(201);
    let first = draft(dana, "Soil");
    upload(dana, &first, "large", &pattern(11 << 20));
    let record = publish(dana, &first);
    dana.post(&first, &json!({})).expect(201);
    dana.put(&first, &titled("Soil, again")).expect(200);
    publish(dana, &first);
    world.site.ok(&["tokens", "create", "olga"]);
    world.site.ok(&["tokens", "revoke", "olga"]);
    let of_record = ["", "/revisions", "/files", "/files/large/content"].map(|rest| format!("{record}{rest}"));
    let others =
        ["/api/records?q=soil", "/api/user/records", "/api/communities/soil", "/api/vocabularies/languages/tlh"];
    let paths =
        [&of_record[..], &others.map(str::to_owned), &[submitted, path(&request, ""), path(&request, "/timeline")]]
            .concat();
    let answers: Vec<_> = paths.iter().map(|path| dana.get(path)).collect();
    world.site.ok(&["backup", "backup.zip"]);

    let tables = format!(
        "import sqlite3\nfor name, in sqlite3.connect('{SQLITE_FILE}').execute(\"SELECT name FROM sqlite_master WHERE type = 'table'\"): print(name)"
    );
    let original = contents(&world.site);
    for table in
        python(&world.site, &tables).lines().filter(|it| !["sqlite_sequence", "facts", "blob_holds"].contains(it))
    {
        assert!(original.contains(&format!("tables/{table}.jsonl")), "{table} is not in\n{original}");
    }

    let s3 = S3::start();
    let (spread, back) = (s3.keeping_files_of(on(&Postgres::shared().new_database())), on_sqlite());
    for (from, to) in [(&world.site, &spread), (&spread, &back)] {
        restore(from, to);
        to.ok(&["backup", "backup.zip"]);
        assert_eq!(contents(to), original);
        let server = to.serve(&["--base-url", "https://data.example.org"]);
        let dana = server.client(token.trim_end());
        for (path, before) in paths.iter().zip(&answers) {
            let after = dana.get(path);
            assert!(after.status == 200 && after.bytes == before.bytes, "{path}: {:.2000}", after.text());
        }
        // Tokens 1 to 4 have been given out, though the last is gone.
        to.token("new", &[]);
        assert_eq!(to.ok(&["tokens", "list", "new"]).split_whitespace().next(), Some("5"));
        to.ok(&["index", "check"]);
    }
}

#[expect(clippy::needless_pass_by_value, reason = "the macro passes it so")]
fn a_backup_is_of_one_moment_though_writes_go_on(site: Site) {
    let (server, token) = (site.serve(&[]), site.token("ada", &[]));
    let (ada, bytes) = (server.client(&token), pattern(4 << 20));
    let doomed = draft(&ada, "Doomed");
    let files: Vec<_> = (0..12).map(|number| upload(&ada, &doomed, &number.to_string(), &bytes)).collect();

    let mut backup = site.command(&["backup", "backup.zip"]).stdout(Stdio::null()).spawn().unwrap();
    let signal = |name: &str| {
        assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", backup.id())]).status().unwrap().success());
    };
    // Once the archive is this long, its moment has passed, and files are being copied.
    let is_under_way = || {
        let mut entries = std::fs::read_dir(site.path()).unwrap().flatten();
        entries.any(|it| {
            it.file_name().to_string_lossy().starts_with("backup.zip")
                && it.metadata().is_ok_and(|it| it.len() > 1 << 20)
        })
    };
    wait_until("the backup is under way", is_under_way);
    signal("STOP");
    // If it was stopped in its very last write, these would wait for it.
    std::thread::scope(|scope| {
        let writes = scope.spawn(|| {
            ada.delete(&doomed).expect(204);
            draft(&ada, "Later");
        });
        let started = std::time::Instant::now();
        wait_until("the writes are done", || writes.is_finished() || started.elapsed().as_secs() > 10);
        signal("CONT");
    });
    assert!(backup.wait().unwrap().success());

    let copy = on_sqlite();
    restore(&site, &copy);
    let restored = copy.serve(&[]);
    let ada = restored.client(&token);
    assert_eq!(total(&ada, "/api/user/records"), 1);
    assert!(files.iter().all(|content| ada.get(content).bytes == bytes));

    drop(server);
    let _server = site.serve(&[]);
    wait_until("the deleted files are cleared away", || objects_in(&site.path().join("data/files")) == 0);
}

#[test]
fn a_backup_that_is_cut_short_is_not_taken_for_one_that_was_uploaded() {
    let site = on_sqlite();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let backup = |name: &str| {
        site.ok(&["backup", name]);
        std::fs::read(site.path().join(name)).unwrap()
    };
    upload(&ada, &draft(&ada, "Archive"), "inner.zip", &backup("inner.zip"));
    let outer = backup("outer.zip");
    site.write("short.zip", &outer[..outer.len() - 200]);
    let short = site.path().join("short.zip");
    refuses(&on_sqlite(), &["restore", short.to_str().unwrap()], 1, "is not a whole backup");
    assert!(site.ok(&["backup", "--verify", "outer.zip"]).contains("1 files"));
}

#[test]
fn a_whole_backup_in_another_form_is_not_called_damaged() {
    let (site, target) = (on_sqlite(), on_sqlite());
    site.token("ada", &[]);
    site.ok(&["backup", "backup.zip"]);
    let whole = std::fs::read(site.path().join("backup.zip")).unwrap();
    target.write("folder/backup.zip", &whole);
    python(
        &target,
        "import gzip\nopen('backup.zip.gz', 'wb').write(gzip.compress(open('folder/backup.zip', 'rb').read()))",
    );
    for (name, words) in [("backup.zip.gz", "`gunzip -c FILE | repository restore -`"), ("folder", "is a folder")] {
        refuses(&target, &["restore", name], 2, words);
        refuses(&target, &["backup", "--verify", name], 2, words);
    }
    assert!(!target.path().join("data").exists());

    // A pipe with a name, such as a shell's `<(…)` makes.
    let mut restore =
        target.command(&["restore", "/dev/stdin"]).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    restore.stdin.take().unwrap().write_all(&whole).unwrap();
    assert!(restore.wait().unwrap().success());
    assert!(target.ok(&["users", "list"]).contains("ada"));
}

#[test]
fn a_damaged_archive_or_a_used_database_is_refused_and_nothing_changes() {
    let site = on_sqlite();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    upload(&ada, &draft(&ada, "Limestone"), "data", b"precious bytes");
    site.ok(&["backup", "backup.zip"]);
    let mode = std::os::unix::fs::MetadataExt::mode(&site.path().join("backup.zip").metadata().unwrap());
    assert_eq!(mode & 0o777, 0o600);
    refuses(&site, &["backup", "backup.zip"], 2, "is there already");
    refuses(&site, &["backup", "missing/backup.zip"], 2, "cannot write missing/backup.zip");
    refuses(&site, &["restore", "backup.zip"], 2, "restore into a new, empty one");

    let spoil = r#"import zipfile
whole, source = open('backup.zip', 'rb').read(), zipfile.ZipFile('backup.zip')
open('short.zip', 'wb').write(whole[:-100])
open('row.zip', 'wb').write(whole.replace(b'Limestone', b'Sandstone'))
open('file.zip', 'wb').write(whole.replace(b'precious', b'perished'))
def rewrite(name, change=lambda it: it, keep=lambda part: True):
    with zipfile.ZipFile(name, 'w') as target:
        for part in filter(keep, source.namelist()):
            target.writestr(part, change(source.read(part)))
rewrite('newer.zip', lambda it: it.replace(b'{"format":1,"database', b'{"format":2,"database'))
rewrite('tables.zip', lambda it: it.replace(b'"database_format":', b'"database_format":99'))
rewrite('column.zip', lambda it: it.replace(b'"email"', b'"email) --"'))
rewrite('fileless.zip', keep=lambda part: not part.startswith('files/'))"#;
    python(&site, spoil);
    let target = on_sqlite();
    for (name, code, words) in [
        ("short", 1, "is not a whole backup"),
        ("row", 1, "tables/entries.jsonl"),
        ("file", 1, "files/"),
        ("newer", 2, "has format 2"),
        ("tables", 2, "use a newer build"),
        ("fileless", 1, "it is missing"),
        ("column", 1, "its tables are not those of this program"),
    ] {
        let archive = format!("{}/{name}.zip", site.path().display());
        refuses(&target, &["restore", &archive], code, words);
        // Only a database knows the names of its columns.
        if name != "column" {
            refuses(&target, &["backup", "--verify", &archive], code, words);
            assert!(!target.path().join("data").exists(), "{name}");
        }
    }
    restore(&site, &target);
    assert!(target.ok(&["users", "list"]).contains("ada"));
}
