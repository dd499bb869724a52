//! Each test sets a site up, and runs one of the scripts in `tests/browser` against it.

use std::process::Command;
use std::sync::{Mutex, PoisonError};

use model_tests::{outside_data, root};
use serde_json::json;
use server_tests::{Server, Site};

use super::{PASSWORD, user};

fn run(script: &str, server: &Server, environment: &[(&str, &str)]) {
    static ONE_BROWSER: Mutex<()> = Mutex::new(());
    let _turn = ONE_BROWSER.lock().unwrap_or_else(PoisonError::into_inner);
    let mut node = Command::new("node");
    node.arg(script).current_dir(root().join("tests/browser"));
    let output = node.env("SITE", &server.url).env("PASSWORD", PASSWORD).envs(environment.iter().copied()).output();
    let output = output.expect("Node.js 20 or later is on PATH");
    assert!(
        output.status.success(),
        "{script} (`tests/setup` installs its packages):\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[test]
fn the_demo_user_deposits_mends_publishes_and_finds_a_record_by_keyboard() {
    let site = crate::site();
    let mut server = site.serve(&["--demo"]);
    let invitation = (0..10).map(|_| server.line()).find(|line| line.contains("password")).unwrap();
    assert!(invitation.contains(&server.url) && invitation.contains("`demo`"), "{invitation}");
    run("deposit.js", &server, &[("PASSWORD", invitation.split_whitespace().last().unwrap())]);
}

#[test]
fn no_setback_loses_what_was_typed() {
    let site = crate::site();
    user(&site, "ada", &[]);
    run("setbacks.js", &site.serve(&[]), &[]);
}

#[test]
fn an_embargo_is_set_and_lifted_and_no_tab_publishes_the_files_of_another() {
    let site = crate::site();
    let (token, server) = (user(&site, "ada", &[]), site.serve(&[]));
    let draft = server.client(&token).post("/api/records", &json!({ "metadata": server_tests::metadata("Soil") }));
    run("access.js", &server, &[("DRAFT", draft.expect(201)["id"].as_str().unwrap())]);
}

#[test]
fn opening_and_saving_a_record_changes_nothing() {
    let site = crate::site();
    drop(site.serve(&["--demo"]));
    user(&site, "ada", &["admin"]);
    let real = outside_data("rdm/records.jsonl");
    if let Some(file) = &real {
        site.run(&["import", "records", file.to_str().unwrap(), "--publish", "--drop-unknown"]);
    }
    run("unchanged.js", &site.serve(&[]), &[("AT_LEAST", if real.is_some() { "130" } else { "30" })]);
}

#[test]
fn a_list_too_long_for_its_widgets_is_edited_as_json_and_a_larger_one_is_kept() {
    let site = crate::site();
    user(&site, "ada", &[]);
    run("large.js", &site.serve(&[]), &[]);
}

#[test]
fn markup_that_the_editor_would_lose_is_edited_as_source() {
    let site = crate::site();
    user(&site, "ada", &[]);
    run("source.js", &site.serve(&[]), &[]);
}

#[test]
fn every_field_type_has_a_widget() {
    let site = Site::new(env!("CARGO_BIN_EXE_web-models")).with("REPOSITORY_TEMPLATES", "own");
    site.write(
        "own/widgets/colour.html",
        r#"<input type="color" value="{{ field.text }}" {{ field.attributes | safe }}>"#,
    );
    let terms =
        (0..70).map(|it| json!({ "id": format!("m{it}"), "title": { "en": format!("Mineral {it}") } }).to_string());
    site.write("minerals.jsonl", terms.collect::<Vec<_>>().join("\n"));
    site.ok(&["vocabularies", "import", "minerals", "minerals.jsonl"]);
    user(&site, "ada", &[]);
    run("widgets.js", &site.serve(&[]), &[]);
}

#[test]
fn a_community_is_set_up_and_reviews_a_submission() {
    let site = crate::site();
    user(&site, "ada", &[]);
    user(&site, "ben", &[]);
    run("review.js", &site.serve(&[]), &[]);
}
