//! `store pull`, `store push` and `store status`.

use serde_json::{Value, json};
use server_tests::Site;

use super::stand_in::{PROJECT, TOKEN};
use super::{Project, path};

/// A repository whose store is `project`, by the variables alone.
fn site_of(project: &Project) -> Site {
    let site = crate::site().with("STORE_GITLAB_STORE_ENDPOINT", &project.server.url).with("STORE_GITLAB_ENDPOINT", "");
    let site = site.with("STORE_GITLAB_BRANCH", "main").with("STORE_GITLAB_CACHE_PATH", "cache");
    site.with("STORE_GITLAB_PROJECT_ID", PROJECT).with("STORE_GITLAB_TOKEN", TOKEN)
}

#[track_caller]
fn store(site: &Site, code: i32, verb: &str, more: &[&str]) -> Value {
    let run = site.run(&[&["store", verb, "notes", "--json"], more].concat());
    assert_eq!(run.code, code, "{run:#?}");
    run.json()
}

fn import(site: &Site, record: &Value) {
    site.write("in.json", record.to_string());
    site.ok(&["import", "notes", "in.json", "--publish"]);
}

/// Changes a record in the repository, by way of a second store.
fn edit_here(site: &Site, id: &str, title: &str) {
    site.write(&format!("desk/{}", path(id)), json!({ "metadata": { "title": title } }).to_string());
    store(site, 0, "pull", &["--folder", "desk", "--force", id]);
}

fn titles(site: &Site) -> Vec<String> {
    let title =
        |line: &str| serde_json::from_str::<Value>(line).unwrap()["metadata"]["title"].as_str().unwrap().to_owned();
    let mut titles: Vec<_> = site.ok(&["export", "notes"]).lines().map(title).collect();
    titles.sort();
    titles
}

#[test]
fn records_go_from_one_repository_to_another() {
    let project = Project::with(&[]);
    let (one, other) = (site_of(&project), site_of(&project));
    import(&one, &json!({ "id": "note1", "created": "2020-01-02T03:04:05Z", "metadata": { "title": "Soil" } }));
    assert_eq!(one.ok(&["store", "status", "notes"]), "note1: new in the repository\n0 the same, 1 differing.\n");

    let said =
        one.ok(&["store", "push", "notes", "--title", "Add", "-m", "Why", "--author", "Curator <c@example.org>"]);
    assert_eq!(said, format!("1 added, 0 updated, 0 unchanged; 0 still differing. Commit {}.\n", project.git.head()));
    assert_eq!(project.git.run(&["log", "--format=%an %ae %B"]), "Curator c@example.org Add\n\nWhy");
    assert_eq!(store(&one, 0, "push", &[])["commit"], Value::Null);

    assert_eq!(store(&other, 0, "pull", &[])["created"], json!(["note1"]));
    assert_eq!(store(&other, 0, "pull", &[])["unchanged"], 1);
    let record = other.run(&["export", "notes"]).json();
    assert_eq!([&record["metadata"]["title"], &record["created"]], ["Soil", "2020-01-02T03:04:05.000000+00:00"]);
}

#[test]
fn neither_side_overwrites_the_other_unless_forced() {
    let project = Project::with(&[("both", "B"), ("here", "H"), ("there", "T")]);
    let site = site_of(&project);
    store(&site, 0, "pull", &[]);
    project.edit(&[("both", "B there"), ("there", "T there")]);
    edit_here(&site, "both", "B here");
    edit_here(&site, "here", "H here");
    let differing = json!({ "both": "conflict", "here": "changed_in_repository", "there": "changed_in_store" });
    assert_eq!(store(&site, 0, "status", &[])["differing"], differing);

    assert_eq!(store(&site, 1, "push", &[])["updated"], json!(["here"]));
    assert_eq!(store(&site, 1, "pull", &[])["updated"], json!(["there"]));
    assert_eq!(titles(&site), ["B here", "H here", "T there"]);
    assert!(project.git.read(&path("both")).contains("B there"));

    assert_eq!(store(&site, 0, "push", &["both", "--force"])["updated"], json!(["both"]));
    assert!(project.git.read(&path("both")).contains("B here"));
    assert_eq!(store(&site, 0, "status", &[])["differing"], json!({}));
}

#[test]
fn what_was_removed_or_is_restricted_stays_out_of_the_store() {
    let project = Project::with(&[("gone", "G")]);
    let site = site_of(&project);
    store(&site, 0, "pull", &[]);
    project.git.run(&["rm", &path("gone")]);
    project.git.commit();
    import(&site, &json!({ "id": "shut", "metadata": { "title": "S" }, "access": { "record": "restricted" } }));
    let result = store(&site, 0, "push", &[]);
    assert_eq!(result["differing"], json!({ "gone": "removed_from_store", "shut": "restricted" }));
    assert_eq!(result["commit"], Value::Null);

    assert_eq!(store(&site, 0, "push", &["--restricted"])["created"], json!(["shut"]));
    let other = site_of(&project);
    store(&other, 0, "pull", &[]);
    assert_eq!(other.run(&["export", "notes"]).json()["access"]["record"], "restricted");
}

#[test]
fn a_bad_file_or_a_draft_stops_no_other_record() {
    let project = Project::with(&[("good", "G"), ("long", &"x".repeat(201)), ("open", "O")]);
    let site = site_of(&project);
    site.write("draft.json", json!({ "id": "open", "metadata": { "title": "O" } }).to_string());
    site.ok(&["import", "notes", "draft.json"]);
    let run = site.run(&["store", "pull", "notes"]);
    assert_eq!(run.code, 1);
    assert!(run.out.contains("records/lo/ng/long.json: metadata.title: Longer than"), "{run:#?}");
    assert!(run.out.contains("open: deleted or unpublished"), "{run:#?}");
    assert_eq!(titles(&site), ["G"]);
}

#[test]
fn offline_it_warns_takes_only_new_records_and_pushes_none() {
    let project = Project::with(&[("old1", "Old")]);
    let site = site_of(&project);
    store(&site, 0, "pull", &[]);
    project.edit(&[("old1", "Changed"), ("new2", "New")]);
    store(&site, 0, "status", &[]);
    project.server.go_offline();

    let pull = site.run(&["store", "pull", "notes", "--log", "debug"]);
    assert!(pull.code == 0 && pull.err.contains("WARN") && pull.err.contains("using the cache"), "{pull:#?}");
    assert_eq!(titles(&site), ["New", "Old"]);
    let push = site.run(&["store", "push", "notes", "--log", "debug"]);
    assert!(push.code == 2 && push.err.contains("error: cannot reach GitLab"), "{push:#?}");
    assert!(!format!("{pull:?} {push:?} {}", site.ok(&["store", "push", "--help"])).contains(TOKEN));
}

#[test]
fn the_cached_records_are_private() {
    let project = Project::with(&[("shut", "S")]);
    let site = site_of(&project);
    store(&site, 0, "pull", &[]);
    let records = site.path().join("cache/records");
    assert!(records.join("shut.json").exists() && crate::deployment::privacy::exposed(&records).is_empty());
}

#[test]
fn a_store_that_is_not_named_is_a_usage_error() {
    let project = Project::with(&[]);
    let unset = |site: Site, name| {
        site.with(&format!("STORE_GITLAB_{name}"), "").with(&format!("STORE_GITLAB_STORE_{name}"), "")
    };
    for (site, more, cause) in [
        (unset(site_of(&project), "ENDPOINT"), &[][..], "name the store"),
        (unset(site_of(&project), "TOKEN"), &[], "STORE_GITLAB_TOKEN is not set"),
        (site_of(&project), &["--gitlab", "not an address"], "must be an address"),
        (site_of(&project), &["--folder", "typo"], "no folder typo"),
        (site_of(&project), &["nobody"], "a record `nobody`"),
    ] {
        let run = site.run(&[&["store", "pull", "notes"], more].concat());
        assert!(run.code == 2 && run.err.contains(cause), "{run:#?}");
    }
}
