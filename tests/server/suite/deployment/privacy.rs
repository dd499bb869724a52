//! What a repository stores, the machine's other users cannot read.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use server_tests::{Site, copy_folder, files_in};

use super::{draft, on_sqlite, publish, total, upload};

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().permissions().mode() & 0o777
}

/// Lets everyone read a file, or a folder and all below it.
fn open_to_all(path: &Path) {
    fs::set_permissions(path, fs::Permissions::from_mode(if path.is_dir() { 0o755 } else { 0o644 })).unwrap();
    for entry in fs::read_dir(path).into_iter().flatten() {
        open_to_all(&entry.unwrap().path());
    }
}

/// The files below `path` that the group or others can reach and use.
pub(crate) fn exposed(path: &Path) -> Vec<PathBuf> {
    let rights_of_others = mode(path) & 0o077;
    if rights_of_others == 0 {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| exposed(&entry.unwrap().path())).collect()
    } else {
        vec![path.to_owned()]
    }
}

/// A site whose database, files and index are in `shared`, which like its data folder is there and open to all.
fn spread_out() -> Site {
    let site = crate::site().with_database(Some("sqlite:shared/records.db"));
    let site = site.with("REPOSITORY_FILES", "shared").with("REPOSITORY_SEARCH", "tantivy:shared");
    for folder in ["shared", "data"].map(|name| site.path().join(name)) {
        fs::create_dir(&folder).unwrap();
        open_to_all(&folder);
    }
    site
}

#[test]
fn stored_data_is_private_wherever_it_is_put_and_after_a_restore() {
    let (site, copy) = (spread_out(), spread_out());
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let soil = draft(&ada, "Soil");
    upload(&ada, &soil, "secret", b"secret");
    publish(&ada, &soil);
    site.ok(&["backup", "backup.zip"]);
    copy.ok(&["restore", site.path().join("backup.zip").to_str().unwrap()]);
    for (site, server) in [(&site, server), (&copy, copy.serve(&[]))] {
        assert_eq!(total(&server.anonymous(), "/api/records?q=soil"), 1);
        let shared = site.path().join("shared");
        for name in ["records.db", "records.db-wal", "records.db-shm"] {
            assert_eq!(mode(&shared.join(name)), 0o600, "{name}");
        }
        let object = files_in(&shared).into_iter().find(|file| fs::read(file).is_ok_and(|it| it == b"secret"));
        assert_eq!(mode(&object.unwrap()), 0o600);
        assert_eq!([exposed(&shared), exposed(&site.path().join("data"))].concat(), [] as [PathBuf; 0]);
        // Others may need the folder itself.
        assert_eq!(mode(&shared), 0o755);
    }
}

#[test]
fn data_that_was_left_open_is_closed_at_the_next_start() {
    let release = model_tests::root().join("tests/server/releases/format-1");
    for files in ["data/files", "elsewhere"] {
        let site = on_sqlite().with("REPOSITORY_FILES", files);
        copy_folder(&release, site.path());
        fs::rename(site.path().join("data/files"), site.path().join(files)).unwrap();
        site.write("data/mail/1.eml", "Subject: A draft");
        site.write("data/stores/notes/records/a.json", "{}");
        // A server that is killed leaves the write-ahead log behind.
        drop(site.serve(&[]));
        assert!(site.path().join("data/repository.sqlite3-wal").exists());
        open_to_all(site.path());
        let _server = site.serve(&[]);
        for folder in ["data", files] {
            assert_eq!(exposed(&site.path().join(folder)), [] as [PathBuf; 0]);
        }
    }
}

#[test]
fn mail_files_are_private() {
    let site = on_sqlite();
    copy_folder(&model_tests::root().join("tests/server/releases/format-1"), site.path());
    site.ok(&["notifications", "send"]);
    let mail = site.path().join("data/mail");
    assert!(!files_in(&mail).is_empty());
    assert_eq!(exposed(&mail), [] as [PathBuf; 0]);
}

#[test]
fn what_is_not_ours_keeps_its_mode() {
    let release = model_tests::root().join("tests/server/releases/format-1");
    for files in ["data/files", "shared"] {
        let site = on_sqlite().with("REPOSITORY_FILES", files);
        copy_folder(&release, site.path());
        fs::rename(site.path().join("data/files"), site.path().join(files)).unwrap();
        // The subfolder `c1` holds an object too.
        let in_store = ["public.txt", "db/dump.sql", "de/index.html", "c1/notes.txt"].map(|it| format!("{files}/{it}"));
        let in_data = ["mail/inbox", "index/index.html", "index/2024/index.html", "stores/list.txt"];
        let mut others = [in_store, in_data.map(|it| format!("data/{it}"))].concat();
        for name in &others {
            site.write(name, "for everyone");
        }
        open_to_all(site.path());

        site.ok(&["notifications", "send"]);
        site.ok(&["index", "rebuild"]);
        assert!(files_in(&site.path().join("data/mail")).len() > 1);
        let open = [exposed(&site.path().join("data")), exposed(&site.path().join(files))].concat();
        let mut open: Vec<_> = open.iter().map(|it| it.strip_prefix(site.path()).unwrap().to_str().unwrap()).collect();
        open.sort_unstable();
        open.dedup();
        others.sort_unstable();
        assert_eq!(open, others);
    }
}

#[test]
fn a_backup_that_is_redirected_to_a_file_is_private() {
    let site = on_sqlite();
    site.token("ada", &[]);
    let path = site.path().join("backup.zip");
    let output = fs::File::create(&path).unwrap();
    open_to_all(&path);
    assert!(site.command(&["backup", "-"]).stdout(output).output().unwrap().status.success());
    assert_eq!(mode(&path), 0o600);
}
