//! A disk that takes no more.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use server_tests::{Server, Site};

use super::{SQLITE_FILE, announce, draft, on_sqlite, pattern, publish, python, titled, total, upload};

fn succeeds(command: &mut Command) -> bool {
    command.stderr(Stdio::null()).status().is_ok_and(|status| status.success())
}

/// A small file system in memory, until it is dropped.
struct Mount(PathBuf);

impl Drop for Mount {
    fn drop(&mut self) {
        succeeds(Command::new("umount").arg("--lazy").arg(&self.0));
    }
}

fn refuses_clearly_and_recovers(site: &Site, server: Server, set_full: impl Fn(bool), words: &str) {
    let ada = server.client(&site.token("ada", &[]));
    let before = draft(&ada, "Before");
    upload(&ada, &before, "data", b"kept");
    let (record, waiting) = (publish(&ada, &before), draft(&ada, "Waiting"));
    let content = announce(&ada, &waiting, "large");
    assert_eq!(total(&ada, "/api/user/records"), 2);

    set_full(true);
    // SQLite's log may have room for a few more.
    let replies = (0..1000).map(|_| ada.post("/api/records", &titled("During")));
    let (taken, refusal) = replies.enumerate().find(|(_, reply)| reply.status != 201).unwrap();
    for refusal in [refusal, ada.send("PUT", &content, &pattern(20_000)[..])] {
        assert!(refusal.expect(503)["message"].as_str().unwrap().contains(words), "{}", refusal.text());
    }
    assert_eq!(ada.get(&format!("{record}/files/data/content")).text(), "kept");

    set_full(false);
    ada.send("PUT", &content, &pattern(20_000)[..]).expect(200);
    publish(&ada, &draft(&ada, "After"));
    assert_eq!(total(&ada, "/api/user/records"), 3 + taken);
    drop(server);
    site.ok(&["index", "check"]);
    let check = format!("import sqlite3; print(*sqlite3.connect('{SQLITE_FILE}').execute('PRAGMA integrity_check'))");
    assert_eq!(python(site, &check), "('ok',)");
}

/// It needs the right to mount. The next test does not.
#[test]
fn a_full_disk_gives_a_clear_error_and_no_damage() {
    let site = on_sqlite();
    let data = site.path().join("data");
    std::fs::create_dir(&data).unwrap();
    if !succeeds(Command::new("mount").args(["-t", "tmpfs", "-o", "size=16m", "tmpfs"]).arg(&data)) {
        return eprintln!("cannot mount a tmpfs, so only a limit on the size of files is tested");
    }
    let (ballast, _mount) = (data.join("ballast"), Mount(data));
    let set_full = |is_full| {
        if is_full {
            assert_eq!(
                std::fs::write(&ballast, vec![0; 17 << 20]).unwrap_err().kind(),
                std::io::ErrorKind::StorageFull
            );
        } else {
            std::fs::remove_file(&ballast).unwrap();
        }
    };
    refuses_clearly_and_recovers(&site, site.serve(&[]), set_full, "is full");

    // With room for the database and none for the bytes, it is the file store that says so.
    let server = site.serve(&[]);
    let bea = server.client(&site.token("bea", &[]));
    let content = announce(&bea, &draft(&bea, "Too large"), "large");
    let reply = bea.send("PUT", &content, &pattern(17 << 20)[..]);
    assert_eq!(reply.expect(503)["message"], "The disk of the file store is full.");
    bea.send("PUT", &content, &pattern(4 << 20)[..]).expect(200);
}

#[test]
fn a_limit_on_the_size_of_files_gives_a_clear_error_and_no_damage() {
    let site = on_sqlite();
    let server = site.serve(&[]);
    let id = server.id().to_string();
    let set_full = |is_full| {
        let limit = if is_full { "--fsize=0:" } else { "--fsize=unlimited:" };
        assert!(succeeds(Command::new("prlimit").args(["--pid", &id, limit])));
    };
    refuses_clearly_and_recovers(&site, server, set_full, "The disk of the database");
}
