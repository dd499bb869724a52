//! A record with no id is recognised by its content.

use serde_json::Value;
use server_tests::{Site, copy_folder};

/// Imports one note for each title, and returns the titles of all notes, in order.
fn import(site: &Site, titles: &[&str]) -> Vec<String> {
    site.write("notes.csv", format!("title,text\n{}", titles.join(",Text\n") + ",Text\n"));
    site.ok(&["import", "notes", "notes.csv", "--publish"]);
    all_titles(site)
}

fn all_titles(site: &Site) -> Vec<String> {
    let title = |line| serde_json::from_str::<Value>(line).unwrap()["metadata"]["title"].as_str().unwrap().to_owned();
    let exported = site.ok(&["export", "notes"]);
    let mut titles: Vec<_> = exported.lines().map(title).collect();
    titles.sort();
    titles
}

#[test]
fn rows_that_are_added_removed_or_moved_double_nothing() {
    let site = crate::site();
    assert_eq!(import(&site, &["B", "C", "D"]), ["B", "C", "D"]);
    assert_eq!(import(&site, &["A", "B", "C", "D"]), ["A", "B", "C", "D"]);
    assert_eq!(import(&site, &["A", "C", "D"]), ["A", "B", "C", "D"]);
    assert_eq!(import(&site, &["D", "C", "B", "A"]), ["A", "B", "C", "D"]);
}

#[test]
fn equal_rows_stay_separate_records() {
    let site = crate::site();
    assert_eq!(import(&site, &["A", "B", "A"]), ["A", "A", "B"]);
    assert_eq!(import(&site, &["B", "A", "A"]), ["A", "A", "B"]);
    assert_eq!(import(&site, &["A", "A", "A"]), ["A", "A", "A", "B"]);
}

#[test]
fn the_order_of_keys_does_not_matter() {
    let site = crate::site();
    import(&site, &["A"]);
    site.write("notes.json", r#"{"metadata": {"text": "Text", "title": "A"}}"#);
    site.ok(&["import", "notes", "notes.json", "--publish"]);
    assert_eq!(all_titles(&site), ["A"]);
}

#[test]
fn a_fingerprint_of_format_1_is_honoured_after_its_row_has_moved() {
    for is_restored in [false, true] {
        let site = crate::site().with_database(None);
        copy_folder(&model_tests::root().join("tests/server/releases/format-1"), site.path());
        if is_restored {
            std::fs::remove_dir_all(site.path().join("data")).unwrap();
            site.ok(&["restore", "backup.zip"]);
        }
        let known = std::fs::read_to_string(site.path().join("notes.jsonl")).unwrap();
        let copies_after = |lines: &[&str]| {
            site.write("moved.jsonl", lines.join("\n"));
            site.ok(&["import", "notes", "moved.jsonl", "--publish"]);
            all_titles(&site).iter().filter(|title| *title == "A note with no id").count()
        };
        assert_eq!(copies_after(&[r#"{"metadata": {"title": "New"}}"#, &known]), 1);
        assert_eq!(copies_after(&[r#"{"metadata": {"tags": ["bog"], "title": "A note with no id"}}"#]), 1);
        assert_eq!(copies_after(&[&known, &known]), 2);
    }
}
