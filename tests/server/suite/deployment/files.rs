//! What every file store must do, and how S3 is set up.

use std::net::TcpListener;
use std::path::Path;

use server_tests::{S3, Site};

use super::{announce, draft, pattern, publish, refuses, upload};

const MIB: usize = 1 << 20;

/// Leaves three objects, of which one is large.
fn keeps_bytes(site: &Site, objects: impl Fn() -> usize) {
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let kept = draft(&ada, "Kept");
    let files = [("empty", pattern(0)), ("small", pattern(1000)), ("large", pattern(21 * MIB))];
    for (key, bytes) in &files {
        upload(&ada, &kept, key, bytes);
    }
    let record = publish(&ada, &kept);
    for (key, bytes) in &files {
        assert!(ada.get(&format!("{record}/files/{key}/content")).bytes == *bytes, "{key}");
    }
    let (first, last) = (10 * MIB - 5, 10 * MIB + 5);
    let range = ada.with("Range", &format!("bytes={first}-{last}")).get(&format!("{record}/files/large/content"));
    assert_eq!((range.status, &*range.bytes), (206, &files[2].1[first..=last]));

    let dropped = draft(&ada, "Dropped");
    upload(&ada, &dropped, "one", b"one");
    assert_eq!(objects(), 4);
    let content = announce(&ada, &dropped, "wrong");
    ada.with("Content-MD5", "AAAAAAAAAAAAAAAAAAAAAA==").send("PUT", &content, "other bytes").expect(400);
    ada.delete(&dropped).expect(204);
    assert_eq!(objects(), 3);
}

pub(super) fn objects_in(folder: &Path) -> usize {
    std::fs::read_dir(folder).unwrap().map(|shelf| std::fs::read_dir(shelf.unwrap().path()).unwrap().count()).sum()
}

#[test]
fn a_folder_keeps_bytes() {
    let site = crate::site();
    keeps_bytes(&site, || objects_in(&site.path().join("data/files")));
}

#[test]
fn s3_keeps_bytes_and_takes_large_files_in_parts() {
    let s3 = S3::start();
    let site = s3.keeping_files_of(crate::site());
    keeps_bytes(&site, || s3.objects().len());
    let tags = s3.objects();
    assert_eq!(tags.iter().filter_map(|tag| Some(tag.split_once('-')?.1)).collect::<Vec<_>>(), ["3"], "{tags:?}");
    assert!(!site.path().join("data/files").exists());

    let missing = format!("s3://missing?endpoint={}", s3.endpoint);
    refuses(&site, &["--files", &missing, "users", "list"], 2, "NoSuchBucket");
    let with_keys = format!("s3://key:hidden@records?endpoint={}", s3.endpoint);
    assert!(!refuses(&site, &["--files", &with_keys, "users", "list"], 2, "AWS_ACCESS_KEY_ID").contains("hidden"));
}

#[test]
fn without_keys_nobody_is_asked_for_any() {
    // It stands for both the store and the metadata service, so that even a broken guard stays on loopback.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let (site, own) = (crate::site(), format!("http://{}", listener.local_addr().unwrap()));
    let mut command = site.command(&["--files", &format!("s3://records?endpoint={own}"), "migrate"]);
    let output = command.env_clear().env("AWS_METADATA_ENDPOINT", &own).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && said.contains("credentials=machine"), "{said}");
    assert_eq!(listener.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}
