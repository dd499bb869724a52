//! A record with no id is recognised by its content.

use serde_json::Value;
use server_tests::{Run, Site, copy_folder};

/// Imports one note for each title, and returns the titles of all notes, in order.
fn import(site: &Site, titles: &[&str]) -> Vec<String> {
    site.write("notes.csv", format!("title,text\n{}", titles.join(",Text\n") + ",Text\n"));
    site.ok(&["import", "notes", "notes.csv", "--publish"]);
    all_titles(site)
}

fn import_table(site: &Site, table: &str) -> Run {
    site.write("notes.csv", table);
    site.run(&["import", "notes", "notes.csv", "--publish", "--drop-unknown", "--json"])
}

/// `access.record` of each published note, in order.
fn all_access(site: &Site) -> Vec<String> {
    let access = |line| serde_json::from_str::<Value>(line).unwrap()["access"]["record"].as_str().unwrap().to_owned();
    let mut all: Vec<_> = site.ok(&["export", "notes"]).lines().map(access).collect();
    all.sort();
    all
}

fn site_of_format_1() -> Site {
    let site = crate::site().with_database(None);
    copy_folder(&model_tests::root().join("tests/server/releases/format-1"), site.path());
    site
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
        let site = site_of_format_1();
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

#[test]
fn a_record_of_format_1_is_found_with_its_columns_in_another_order() {
    let result = import_table(&site_of_format_1(), "tags,title\nbog,A note with no id").json();
    assert_eq!(result["existing"], 1, "{result:#}");
}

#[test]
fn restricting_a_row_of_format_1_adds_no_twin() {
    let result = import_table(&site_of_format_1(), "title,tags,access.record\nA note with no id,bog,restricted").json();
    assert_eq!(result["differing"], 1, "{result:#}");
}

#[test]
fn a_dropped_column_such_as_the_row_number_doubles_nothing() {
    let site = crate::site();
    import_table(&site, "row,title\n1,A\n2,B\n3,B");
    assert_eq!(import_table(&site, "row,title\n1,New\n2,A\n3,B\n4,B").json()["existing"], 3);
    assert_eq!(import_table(&site, "title,access.record,note\nA,restricted,Personal").json()["differing"], 1);
    assert_eq!(all_titles(&site), ["A", "B", "B", "New"]);
}

#[test]
fn rows_that_differ_in_status_or_access_keep_their_own() {
    let site = crate::site();
    import_table(&site, "title,status\nT,draft\nT,published");
    assert_eq!(import_table(&site, "title,status\nT,published\nT,draft").json()["existing"], 2);
    assert_eq!(all_titles(&site), ["T"]);

    for [old, new] in [["private", "public"], ["public", "private"]] {
        let site = crate::site();
        import_table(&site, &format!("title,visibility\nT,{old}"));
        let result = import_table(&site, &format!("title,visibility\nT,{new}\nT,{old}")).json();
        assert_eq!((&result["existing"], result.get("differing")), (&1.into(), None));
        assert_eq!(all_access(&site), ["public", "restricted"]);
    }
}

#[test]
fn a_row_whose_status_or_access_has_changed_is_the_same_record() {
    let site = crate::site();
    let import = |cells: &str| import_table(&site, &format!("title,status,access.record\nT,{cells}"));
    import("draft,public");
    import("published,public");
    assert_eq!(import("published,restricted").json()["differing"], 1);
    let run = import("withdrawn,public");
    assert!(run.code == 1 && run.err.contains("is published here but withdrawn"), "{run:#?}");
    assert_eq!(all_access(&site), ["public"]);
}

#[test]
fn empty_values_and_the_spelling_of_accents_do_not_matter() {
    let site = crate::site();
    import_table(&site, "title,text,tags\nB\u{e9},y,");
    site.write("notes.json", r#"{"metadata": {"title": "Be\u0301", "text": "y", "tags": []}}"#);
    assert_eq!(site.run(&["import", "notes", "notes.json", "--publish", "--json"]).json()["existing"], 1);
}
