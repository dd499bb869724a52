//! The local cache of a GitLab store.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use model_runtime::stores::{GitLabStore, Store, StoreError, WritableStore};
use serde_json::{Value, json};

use super::stand_in::Reply;
use super::{Project, Sample, commit, path, sample, titles, write};

/// A project of three records, all in its cache.
fn cached() -> Project {
    let project = Project::with(&[("aaaa", "A"), ("bbbb", "B"), ("cccc", "C")]);
    project.populated();
    project.server.requests();
    project
}

/// The titles after a refresh, and how many files it fetched.
fn refresh(project: &Project) -> (String, usize) {
    let titles = titles(&project.populated()).concat();
    (titles, project.server.requests().iter().filter(|request| request.contains("/files/")).count())
}

fn snapshot(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    server_tests::files_in(folder).into_iter().map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
}

#[test]
fn it_has_the_records_their_commits_their_hashes_and_the_head() {
    let project = cached();
    let read =
        |file| serde_json::from_slice::<Value>(&std::fs::read(project.cache.path().join(file)).unwrap()).unwrap();
    let (head, blob) = (project.git.head(), project.git.run(&["hash-object", &path("aaaa")]));
    assert_eq!(read("records/aaaa.json")["metadata"]["title"], "A");
    assert_eq!(read("commits.json"), json!({ "version": 1, "commits": { "aaaa": head, "bbbb": head, "cccc": head } }));
    assert_eq!(read("hashes.json")["hashes"][path("aaaa")], blob);
    assert_eq!(read("head_commit.json")["commit"]["id"], head);
}

#[test]
fn being_up_to_date_costs_one_request_also_after_a_push() {
    let project = cached();
    project.store().push(&[sample("aaaa", "X"), sample("dddd", "D")], &commit()).unwrap();
    assert_eq!(project.server.requests().len(), 2);
    assert_eq!(titles(&project.populated()).concat(), "XBCD");
    assert_eq!(project.server.requests().len(), 1);

    let empty = Project::with(&[]);
    empty.populated();
    assert_eq!(empty.server.requests().len(), 2);
}

#[test]
fn it_fetches_only_what_changed_until_there_are_fifty_commits() {
    let project = cached();
    for (commits, expected) in [(1, ("A1CD", 2)), (49, ("A49CD", 1)), (50, ("A50CD", 4))] {
        for _ in 1..commits {
            project.git.run(&["commit", "--allow-empty", "--message", "Nothing"]);
        }
        project.edit(&[("bbbb", &commits.to_string()), ("dddd", "D")]);
        assert_eq!(refresh(&project), (expected.0.to_owned(), expected.1));
    }
}

#[test]
fn a_move_or_a_delete_rebuilds_it() {
    let project = cached();
    project.git.run(&["mv", &path("aaaa"), "attic.json"]);
    project.git.commit();
    assert_eq!(refresh(&project), ("BC".into(), 2));
    project.git.run(&["rm", &path("bbbb")]);
    project.git.commit();
    assert_eq!(refresh(&project), ("C".into(), 1));
    assert_eq!(snapshot(&project.cache.path().join("records")).len(), 1);
}

#[test]
fn a_force_push_rebuilds_it() {
    let project = cached();
    project.edit(&[("aaaa", "X")]);
    assert_eq!(refresh(&project), ("XBC".into(), 1));
    project.git.run(&["reset", "--hard", "HEAD~"]);
    assert_eq!(refresh(&project), ("ABC".into(), 3));

    // This time the old head is gone for good.
    project.git.run(&["commit", "--amend", "--message", "Reworded"]);
    project.git.run(&["reflog", "expire", "--expire=now", "--all"]);
    project.git.run(&["prune"]);
    assert_eq!(refresh(&project), ("ABC".into(), 3));
    assert_eq!(project.populated().summaries()[0].revision, project.git.head());
}

#[test]
fn a_commit_during_a_refresh_is_not_missed() {
    let project = cached();
    project.edit(&[("aaaa", "X")]);
    project.server.intercept(|request, git| {
        if request.target.contains("/tree") {
            write(git, "aaaa", "Y");
            git.commit();
        }
        None
    });
    assert_eq!(refresh(&project).0, "XBC");
    project.server.behave();
    assert_eq!(refresh(&project).0, "YBC");
}

#[test]
fn a_refresh_that_is_cut_off_at_any_request_leaves_it_whole() {
    let project = cached();
    let before = snapshot(project.cache.path());
    project.edit(&[("aaaa", "X"), ("bbbb", "Y")]);
    // The head, the tree, the commits between, and two files.
    for answered in 0..5 {
        let mut seen = 0;
        project.server.intercept(move |_, _| {
            seen += 1;
            (seen > answered).then_some(Reply::HANG_UP)
        });
        let mut store = project.store();
        assert!(store.populate().unwrap().offline.unwrap().contains("cannot reach GitLab"));
        assert_eq!(titles(&store).concat(), "ABC");
        assert_eq!(snapshot(project.cache.path()), before);
    }
    project.server.behave();
    assert_eq!(refresh(&project).0, "XYC");
}

#[test]
fn offline_it_serves_only_its_own_branch() {
    let project = cached();
    project.server.go_offline();
    let mut settings = project.settings();
    settings.branch = "other".into();
    let error = GitLabStore::<Sample>::new(settings).unwrap().populate().unwrap_err();
    assert!(matches!(error, StoreError::Unavailable(_)), "{error}");
    assert!(matches!(project.store().push(&[sample("aaaa", "X")], &commit()), Err(StoreError::Unavailable(_))));
}

#[test]
fn damage_and_other_versions_are_mended() {
    let project = cached();
    for (file, text, fetched) in [
        ("records/aaaa.json", r#"{"metadata": {"title": "Edited in the cache"}}"#, 1),
        ("hashes.json", "{", 3),
        ("commits.json", r#"{"version": 2, "commits": {}}"#, 3),
        ("head_commit.json", "[]", 3),
    ] {
        std::fs::write(project.cache.path().join(file), text).unwrap();
        assert_eq!(refresh(&project), ("ABC".into(), fetched), "{file}");
    }
}

#[test]
fn stores_that_share_it_take_turns() {
    let project = Project::with(&[("aaaa", "A"), ("bbbb", "B")]);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(titles(&project.populated()).concat(), "AB"));
        }
    });
    assert_eq!(refresh(&project), ("AB".into(), 2));
}
