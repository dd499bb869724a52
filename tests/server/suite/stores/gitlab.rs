//! Commits, and GitLab's refusals.

use std::time::{SystemTime, UNIX_EPOCH};

use model_runtime::stores::{Commit, GitLabSettings, GitLabStore, Store, StoreError, WritableStore};
use serde_json::{Value, json};

use super::stand_in::{OLD_PROJECT, PROJECT, READ_ONLY_TOKEN, Reply, StandIn, TOKEN};
use super::{Project, Sample, commit, path, sample, titles};

fn store_with(project: &Project, change: impl FnOnce(&mut GitLabSettings)) -> GitLabStore<Sample> {
    let mut settings = project.settings();
    change(&mut settings);
    GitLabStore::new(settings).unwrap()
}

fn store_with_token(project: &Project, token: &str) -> GitLabStore<Sample> {
    GitLabStore::new(GitLabSettings::new(&project.server.url, PROJECT, token, project.cache.path())).unwrap()
}

#[test]
fn a_push_is_one_commit_with_its_title_message_and_author() {
    let project = Project::with(&[]);
    let commit =
        Commit::new("Add samples").message("From the 2024 season.\n# Two").author("Données", "data@example.org");
    let pushed = project.store().push(&[sample("123abc", "Sól"), sample("456def", "Ice")], &commit).unwrap();

    assert_eq!(pushed.commit, Some(project.git.head()));
    let log = project.git.run(&["log", "--format=%s|%b|%an <%ae>|%cn"]);
    assert_eq!(log, "Add samples|From the 2024 season.\n# Two\n|Données <data@example.org>|Project bot");
    let files = ["12/3a/123abc.json", "12/3a/123abc.jsonl", "45/6d/456def.json", "45/6d/456def.jsonl"];
    assert_eq!(project.git.run(&["ls-tree", "-r", "--name-only", "HEAD:records"]), files.join("\n"));
    let text = project.git.read("records/12/3a/123abc.json");
    assert!(
        text.starts_with("{\n  \"$schema\": \"local://stores/v1/stored_samples.json\",\n  \"id\": \"123abc\""),
        "{text}"
    );
    assert!(text.ends_with("\"title\": \"Sól\"\n  }\n}"), "{text}");
    let companion: Value = serde_json::from_str(&project.git.read("records/12/3a/123abc.jsonl")).unwrap();
    assert_eq!(companion["metadata"]["title"], "Sól");
}

#[test]
fn no_change_is_no_request_however_the_file_is_laid_out() {
    let project = Project::with(&[]);
    let file =
        r#"{"pids": {}, "access": {"record": "public"}, "metadata": {"tags": [], "depth": 40, "title": "Soil"}}"#;
    project.git.write(&path("one1"), file);
    project.git.commit();
    let mut store = project.populated();
    let mut record = sample("one1", "Soil");
    record.metadata.depth = Some(40.0);
    project.server.requests();
    for records in [vec![], vec![record], store.records().unwrap()] {
        assert_eq!(store.push(&records, &commit()).unwrap().commit, None);
    }
    assert_eq!(project.server.requests(), [""; 0]);
}

#[test]
fn a_commit_that_git_would_garble_is_refused() {
    let project = Project::with(&[]);
    for commit in [Commit::new(" "), Commit::new("Two\nlines"), commit().author("A <b>", "c"), commit().message("\0")] {
        assert!(matches!(project.store().push(&[sample("one1", "Soil")], &commit), Err(StoreError::Setup(_))));
    }
    assert_eq!(project.server.requests(), [""; 0]);
}

#[test]
fn a_record_that_was_deleted_or_changed_back_is_a_conflict_once() {
    let project = Project::with(&[("one1", "Soil"), ("two2", "Ice")]);
    project.populated();
    project.edit(&[("one1", "Slip")]);
    project.edit(&[("one1", "Soil")]);
    let mut store = project.populated();
    let mut push_twice = |id| {
        assert!(matches!(store.push(&[sample(id, "Ours")], &commit()), Err(StoreError::Conflict(_))));
        store.populate().unwrap();
        assert!(store.push(&[sample(id, "Ours")], &commit()).unwrap().commit.is_some());
    };
    push_twice("one1");
    project.git.run(&["rm", &path("two2")]);
    project.git.commit();
    push_twice("two2");
}

#[test]
fn every_page_of_the_tree_is_read() {
    let ids: Vec<_> = (1000..1110).map(|number| number.to_string()).collect();
    let project = Project::with(&ids.iter().map(|id| (id.as_str(), id.as_str())).collect::<Vec<_>>());
    assert_eq!(titles(&project.populated()), ids);
    assert_eq!(project.server.requests().iter().filter(|request| request.contains("/tree")).count(), 3);
}

#[test]
fn an_empty_project_is_an_empty_store_and_a_wrong_name_is_not() {
    let project = Project::with(&[]);
    assert_eq!(project.store().populate().unwrap().records, 0);
    project.git.write("README.md", "No records yet.");
    project.git.commit();
    assert_eq!(project.store().populate().unwrap().records, 0);

    let error = store_with(&project, |it| it.branch = "trunk".into()).populate().unwrap_err();
    assert!(error.to_string().contains("no branch `trunk`"), "{error}");
    let error = store_with(&project, |it| it.project = "polar/other".into()).populate().unwrap_err();
    assert!(error.to_string().contains("no project at"), "{error}");
}

#[test]
fn a_project_is_found_by_number_by_path_and_after_a_move() {
    let project = Project::with(&[("one1", "Soil")]);
    project.git.run(&["branch", "review/2024"]);
    let mut numbered = store_with(&project, |it| {
        (it.project, it.branch) = ("7".into(), "review/2024".into());
        it.endpoint.push_str("/api/v4/");
    });
    numbered.push(&[sample("one1", "In review")], &commit()).unwrap();

    let mut moved = store_with(&project, |it| it.project = OLD_PROJECT.into());
    moved.populate().unwrap();
    assert_eq!(titles(&moved), ["Soil"]);
    let error = moved.push(&[sample("two2", "Ice")], &commit()).unwrap_err();
    assert!(error.to_string().contains("new path"), "{error}");
}

#[test]
fn a_429_is_waited_out_with_or_without_headers() {
    let project = Project::with(&[("one1", "Soil")]);
    let mut seen = 0;
    project.server.intercept(move |_, _| {
        let limited = Reply::text(429, "Retry later\n");
        let next_second = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() + 1;
        seen += 1;
        match seen {
            1 => Some(limited),
            3 => Some(limited.with("RateLimit-Reset", &next_second.to_string())),
            5 | 7 => Some(limited.with("Retry-After", "0")),
            _ => None,
        }
    });
    project.store().push(&[sample("one1", "Ice")], &commit()).unwrap();
    let requests = project.server.requests();
    assert!(requests.len() == 8 && requests.chunks(2).all(|pair| pair[0] == pair[1]), "{requests:#?}");
    assert_eq!(project.git.run(&["rev-list", "--count", "HEAD"]), "2");
}

#[test]
fn a_429_that_does_not_end_is_given_up() {
    let project = Project::with(&[]);
    for (seconds, requests) in [("0", 7), ("3600", 1)] {
        project.server.intercept(move |_, _| Some(Reply::text(429, "Retry later\n").with("Retry-After", seconds)));
        let error = project.store().populate().unwrap_err();
        assert!(
            matches!(&error, StoreError::Unavailable(text) if text.contains(&format!("in {seconds} s"))),
            "{error}"
        );
        assert_eq!(project.server.requests().len(), requests);
    }
}

#[test]
fn a_failed_read_is_sent_again_and_a_failed_commit_is_not() {
    let project = Project::with(&[]);
    let mut is_first = true;
    project.server.intercept(move |request, _| {
        (std::mem::take(&mut is_first) || request.method == "POST").then(|| Reply::text(502, "<html>"))
    });
    let error = project.store().push(&[sample("one1", "Soil")], &commit()).unwrap_err();
    assert!(error.to_string().contains("not confirmed"), "{error}");
    assert_eq!(project.server.requests().iter().filter(|request| request.starts_with("POST")).count(), 1);
}

#[test]
fn a_bad_token_is_denied_even_with_a_cache() {
    let project = Project::with(&[("one1", "Soil")]);
    project.populated();
    assert!(matches!(store_with_token(&project, "expired").populate(), Err(StoreError::Denied(_))));
    let mut reporter = store_with_token(&project, &format!("{READ_ONLY_TOKEN}\n"));
    assert_eq!(reporter.populate().unwrap().records, 1);
    assert!(matches!(reporter.push(&[sample("one1", "Ice")], &commit()), Err(StoreError::Denied(_))));
}

#[test]
fn the_token_is_in_no_error_and_no_debug_output() {
    let project = Project::with(&[]);
    let mut texts = vec![format!("{:?} {:?}", project.settings(), project.store())];
    for (status, body) in [(401, json!({ "message": TOKEN })), (400, json!({ "error": [TOKEN] })), (200, json!(TOKEN))]
    {
        project.server.intercept(move |_, _| Some(Reply::json(status, &body)));
        texts.push(format!("{:?}", project.store().populate().unwrap_err()));
    }
    let with_password = project.server.url.replace("//", &format!("//bot:{TOKEN}@"));
    for (endpoint, token) in [(with_password, "token".to_owned()), (project.server.url.clone(), format!("{TOKEN}\n2"))]
    {
        let settings = GitLabSettings::new(endpoint, PROJECT, token, project.cache.path());
        texts.push(format!("{settings:?} {:?}", GitLabStore::<Sample>::new(settings.clone()).unwrap_err()));
    }
    assert!(texts.iter().all(|text| !text.contains(TOKEN)), "{texts:#?}");
}

#[test]
fn no_redirect_or_link_leads_to_another_server() {
    let (project, other) = (Project::with(&[("one1", "Soil")]), StandIn::start());
    let elsewhere = other.url.clone();
    project.server.intercept(move |request, _| {
        Some(Reply::text(302, "").with("Location", &format!("{elsewhere}{}", request.target)))
    });
    let error = project.store().populate().unwrap_err();
    assert!(error.to_string().contains("where the token is not sent"), "{error}");

    let link = format!("<{}/api/v4/projects/7/repository/tree?path=records&recursive=true>; rel=\"next\"", other.url);
    project.server.intercept(move |request, _| {
        request.target.contains("keyset").then(|| Reply::json(200, &json!([])).with("Link", &link))
    });
    assert_eq!(titles(&project.populated()), ["Soil"]);
    assert_eq!(other.requests(), [""; 0]);
}

#[test]
fn pages_that_go_round_are_an_error() {
    let project = Project::with(&[("one1", "Soil")]);
    let link = format!("<{}/tree?page=1>; rel=\"next\"", project.server.url);
    project.server.intercept(move |request, _| {
        request.target.contains("/tree").then(|| Reply::json(200, &json!([])).with("Link", &link))
    });
    assert!(project.store().populate().unwrap_err().to_string().contains("does not end"));
}

#[test]
fn python_gitlab_and_the_store_share_the_stand_in() {
    let project = Project::with(&[]);
    let mut store = project.store();
    store.push(&[sample("123abc", "Sól")], &commit().author("Curator", "curator@example.org")).unwrap();

    let mut python = server_tests::python();
    python.arg(model_tests::root().join("tests/python/gitlab_peer.py")).args([
        &project.server.url,
        TOKEN,
        READ_ONLY_TOKEN,
    ]);
    let output = python.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    assert!(matches!(store.push(&[sample("123abc", "Ours")], &commit()), Err(StoreError::Conflict(_))));
    assert_eq!(store.populate().unwrap().records, 31);
    assert_eq!(store.get("123abc").unwrap().metadata.title, "From Python");
    project.git.run(&["fsck", "--strict"]);
}
