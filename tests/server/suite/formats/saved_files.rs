//! JSON, JSON Lines, YAML and the settings file, as editors and other programs save them.

use serde_json::{Value, json};
use server_tests::{Run, Site};

use super::{site, titled};

const TITLES: [&str; 2] = ["Příliš žluťoučký kůň", "Úpěl ďábelské ódy"];

pub(super) fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn windows_1250(text: &str) -> Vec<u8> {
    let bytes = b"\xF8\xED\x9A\x9E\x9D\xE8\xFD\xF9\xF2\xDA\xEC\xEF\xE1\xE9\xF3";
    let byte = |letter| "říšžťčýůňÚěďáéó".chars().position(|it| it == letter).map(|position| bytes[position]);
    text.chars().map(|letter| byte(letter).unwrap_or_else(|| letter.try_into().unwrap())).collect()
}

/// The same text, as each system saves it.
pub(super) fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    vec![
        text.into(),
        marked.clone().into(),
        windows.clone().into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\r\n").into(),
        format!("\n \n{text}\n\n").into(),
        text.trim_end().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        windows_1250(&windows),
    ]
}

/// Asserts that a file holds the records that the site has, and no others.
#[track_caller]
pub(super) fn assert_same(site: &Site, name: &str, content: &[u8], count: usize) {
    site.write(name, content);
    let run = site.run(&["import", "records", name, "--publish", "--json"]);
    let expected = json!({ "total": count, "ok": count, "failed": [], "dropped": {}, "existing": count });
    assert_eq!(run.json(), expected, "{name}: {}\n{}", String::from_utf8_lossy(content), run.err);
}

pub(super) fn validate(site: &Site, name: &str, content: impl AsRef<[u8]>, options: &[&str]) -> Run {
    site.write(name, content);
    site.run(&[&["validate", "records", name, "--draft", "--json"], options].concat())
}

/// How many records passed, and `line field: message` for each error.
pub(super) fn verdict(run: &Run) -> (u64, Vec<String>) {
    let result = run.json();
    let errors = result["failed"].as_array().unwrap().iter().flat_map(|record| {
        let text = |error: &Value| {
            format!(
                "{} {}: {}",
                record["line"],
                error["field"].as_str().unwrap(),
                error["messages"][0].as_str().unwrap()
            )
        };
        record["errors"].as_array().unwrap().iter().map(text).collect::<Vec<_>>()
    });
    (result["ok"].as_u64().unwrap(), errors.collect())
}

#[track_caller]
pub(super) fn assert_refuses_one(name: &str, content: impl AsRef<[u8]>, ok: u64, start: &str) {
    let run = validate(&site(), name, content, &[]);
    let (passed, errors) = verdict(&run);
    assert!(run.code == 1 && passed == ok && errors.len() == 1 && errors[0].starts_with(start), "{passed} {errors:?}");
}

fn yaml(id: &str, title: &str) -> String {
    format!(
        "id: {id}\nmetadata:\n  title: {title} # a comment\n  resource_type: {{id: dataset}}\n  publication_date: 2024-05\n  \
         creators:\n  - person_or_org: {{type: organizational, name: Example Soil Laboratory}}\n"
    )
}

#[test]
fn every_shape_in_every_encoding_gives_the_same_records() {
    let site = site();
    let [one, two] = [titled("r1", TITLES[0]), titled("r2", TITLES[1])];
    let both = json!([one, two]);
    super::publish(&site, &[one.clone(), two.clone()]);
    let response =
        json!({ "links": { "hits": [] }, "hits": { "total": 2, "hits": both }, "aggregations": { "a": ["}"] } });
    let documents = [yaml("r1", TITLES[0]), yaml("r2", TITLES[1])];
    let items = documents.clone().map(|document| format!("- {}\n", document.trim_end().replace('\n', "\n  "))).concat();
    for (name, text) in
        [("a.jsonl", format!("{one}\n{two}\n")), ("a.json", format!("{response:#}\n")), ("a.yml", items.clone())]
    {
        for content in saved_forms(&text) {
            assert_same(&site, name, &content, 2);
        }
    }
    let page = |record| json!({ "hits": { "hits": [record] } });
    for (name, text) in [
        ("lines.json", format!("{one}\n\n\u{FEFF}{two}\n\u{1A}")),
        ("array.jsonl", format!("{both:#}")),
        ("array", both.to_string()),
        ("pretty.jsonl", format!("{one:#}\n{two:#}\n")),
        ("response.JSON", response.to_string()),
        ("pages.jsonl", format!("{}\n{}\n", page(&one), page(&two))),
        ("flow.yaml", format!("{response:#}")),
        ("list.txt", format!("# Records\n---\n{items}...\n")),
        ("documents", documents.join("---\n")),
    ] {
        assert_same(&site, name, text.as_bytes(), 2);
    }
    assert_same(&site, "one.json", format!("{one:#}").as_bytes(), 1);
}

#[test]
fn one_bad_record_is_named_and_the_others_go_on() {
    let good = r#"{"metadata": {"title": "Půda"}}"#;
    let lines = |bad: &[u8]| [good.as_bytes(), bad, good.as_bytes()].join(&b'\n');
    assert_refuses_one("a.jsonl", lines(br#"{"metadata": {"title": "So"#), 2, "2 metadata.title: Not valid JSON");
    assert_refuses_one(
        "a.jsonl",
        lines(b"{\"metadata\": {\"title\": \"\xF9\"}}"),
        2,
        "2 metadata.title: Not valid text",
    );
    assert_refuses_one("a", format!("{{\"metadata\": \n{good}\n{good}"), 2, "1 metadata: Not valid JSON");
    for (bad, start) in [
        (r#"{"metadata": {"title": 5}}"#, "3 metadata.title: Not a valid string"),
        (r#"{"metadata": {"title": "a", "title": "b"}}"#, "3 metadata.title: Not valid JSON: duplicate key at line 3"),
        (r#"{"metadata": {"title": "Soil}}"#, "3 metadata.title: Not valid JSON"),
        (r#"{"metadata": {"title": "Soil"}"#, "3 : Not valid JSON"),
        (r#"{"metadata": {}}, "access": {"record": "restricted"}}"#, "3 : Not valid JSON: the record has ended"),
        ("null", "3 : Invalid input type"),
    ] {
        assert_refuses_one("a.json", format!("[\n  {good},\n  {bad},\n  {good}\n]"), 2, start);
    }
    assert_refuses_one("a.json", format!("[{good},\n{good}"), 2, "2 : Not valid JSON: the file ends");
    for (bad, start) in [
        ("metadata: {title: [Soil}", "2 : Not valid YAML"),
        ("metadata: {title: a, title: b}", "2 metadata.title: Not valid YAML: duplicate key at line 2"),
        ("metadata: {title: *nothing}", "2 : Not valid YAML: no anchor is named `nothing` at line 2"),
        ("metadata: {title: !urgent Soil}", "2 : Not valid YAML: `!urgent` is no known tag"),
    ] {
        assert_refuses_one("a.yaml", format!("- {good}\n- {bad}\n- {good}\n"), 2, start);
    }
}

#[test]
fn a_yaml_scalar_takes_the_type_of_its_field() {
    let site = site();
    site.write(
        "a.yaml",
        "- id: 007\n  metadata: &shared\n    title: 1984\n    version: 1.10\n    publisher: no\n    publication_date: 2024\n    \
         resource_type: {id: dataset}\n    creators: [{person_or_org: {type: personal, family_name: True}}]\n  \
         custom_fields: {lab:dry: yes, lab:count: '12', lab:depth: 1.500}\n- id: r2\n  metadata: {<<: *shared, title: Other}\n",
    );
    site.ok(&["import", "records", "a.yaml", "--publish"]);
    let records = super::exported(&site);
    let of = |record: &Value| {
        json!(["title", "version", "publisher", "publication_date"].map(|key| &record["metadata"][key]))
    };
    assert_eq!((&records[0]["id"], of(&records[0])), (&json!("007"), json!(["1984", "1.10", "no", "2024"])));
    assert_eq!(records[0]["custom_fields"], json!({ "lab:dry": true, "lab:count": 12, "lab:depth": 1.5 }));
    assert_eq!(of(&records[1]), json!(["Other", "1.10", "no", "2024"]));
}

#[test]
fn a_file_may_be_larger_than_a_record_may() {
    let record = json!({ "metadata": { "title": "x".repeat(9 << 20) } });
    let huge = json!({ "metadata": { "title": "x".repeat(17 << 20) } });
    assert_refuses_one(
        "a.json",
        json!({ "hits": { "hits": [record, huge, record] } }).to_string(),
        2,
        "1 : The record is larger",
    );
    let doubled: Vec<_> = (1..60).map(|level| format!("  a{level}: &a{level} [*a{0}, *a{0}]\n", level - 1)).collect();
    assert_refuses_one("a.yaml", format!("- a0: &a0 x\n{}- {{}}\n", doubled.concat()), 1, "1 : The record is larger");
}

#[test]
fn a_guessed_encoding_is_shown_and_can_be_overruled() {
    let site = site();
    let late =
        [&b"{}\n".repeat(40_000)[..], &windows_1250(&format!("{{\"metadata\": {{\"{}\": 1}}}}", TITLES[0]))].concat();
    let run = validate(&site, "a.jsonl", late, &[]);
    assert!(
        run.err.contains("windows-1250") && run.err.contains("--encoding") && run.out.contains(TITLES[0]),
        "{run:?}"
    );
    let run = validate(&site, "a.jsonl", b"{\"metadata\": {\"P\xF9da\": 1}}", &["--encoding", "cp1250"]);
    assert!(run.err.is_empty() && run.out.contains("Půda"), "{run:?}");
}

#[test]
fn what_is_no_file_of_records_is_called_by_its_name() {
    let site = site();
    for (name, content, cause) in [
        ("a.csv", &b"PK\x03\x04"[..], "save the sheet as CSV"),
        ("a.jsonl", b"\x1F\x8B\x08", "gzip"),
        ("a", b"<!doctype html>", "--format"),
        ("a.csv", b"x,y\n1,2\n", "none of its first 50 rows names a field, such as `resource_type`"),
        ("a.csv", b"title,Title\na,b\n", "line 1: column 2, \"Title\", is for a field that an earlier column fills"),
    ] {
        let run = validate(&site, name, content, &[]);
        assert!(run.code == 1 && run.err.contains(cause), "{run:?}");
    }
    assert_eq!(validate(&site, "a.json", "{}", &["--format", "marc"]).code, 2);
}

#[test]
fn terms_are_read_in_every_form() {
    let site = site();
    let import = |name: &str, content: &[u8]| {
        site.write(name, content);
        site.run(&["vocabularies", "import", "words", name, "--json"]).json()
    };
    let term = json!({ "id": "no", "title": { "cs": TITLES[0] }, "tags": ["a", "b"], "props": { "old_code": "0.10" } });
    assert_eq!(import("a.json", term.to_string().as_bytes())["added"], 1);
    for (name, text) in [
        ("a.csv", format!("id,title__cs,tags,props__old_code\nno,{},\"a,b\",0.10\n", TITLES[0])),
        ("a.txt", format!("Our words;;;\nID;Title (CS);Tags;Props.old_code\nno;{};a, b;0.10\n", TITLES[0])),
        (
            "a.yaml",
            format!("- id: no\n  title:\n    cs: {}\n  tags: [a, b]\n  props:\n    old_code: 0.10\n", TITLES[0]),
        ),
    ] {
        for content in saved_forms(&text) {
            assert_eq!(import(name, &content)["unchanged"], 1, "{}", String::from_utf8_lossy(&content));
        }
    }
}

#[test]
fn the_settings_file_is_read_in_every_encoding() {
    for content in saved_forms(&format!("# Settings\ndata = \"{}\"\n", TITLES[0])) {
        let site = crate::site();
        site.write("repository.toml", content);
        site.ok(&["migrate"]);
        assert!(site.path().join(TITLES[0]).is_dir());
    }
}

#[test]
fn a_windows_path_in_double_quotes_is_not_taken_for_another() {
    let site = crate::site();
    site.write("repository.toml", r#"data = "C:\temp\new""#);
    let run = site.run(&["vocabularies", "list"]);
    assert!(run.code == 2 && run.err.contains("single quotes"), "{run:?}");
}

#[test]
fn too_few_letters_to_tell_the_code_page_refuse_their_record() {
    let site = site();
    // windows-1252 three times, Shift JIS, EUC-KR, Mac Roman and DOS.
    for title in
        [&b"5 \xB5m"[..], b"na\xEFve", b"\xA35", b"\x93\x8C\x8B\x9E", b"\xBC\xAD\xBF\xEF", b"caf\x8E", b"M\x81ller"]
    {
        let run = validate(&site, "a.csv", [b"title\nSoil\n", title].concat(), &[]);
        let (ok, errors) = verdict(&run);
        assert!(ok == 1 && errors[0].starts_with("3 metadata.title") && errors[0].contains("--encoding"), "{run:?}");
    }
    let run = validate(&site, "a.csv", b"title,M\xFCller\nSoil,1", &[]);
    assert_eq!(verdict(&run).1, ["2 metadata.Müller: Unknown field."]);
}
