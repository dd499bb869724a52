//! OpenSearch, through its stand-in.

mod faults;
mod indexes;

use std::process::Command;

use serde_json::{Value, json};
use server_tests::{Client, OpenSearch, Site};

/// The example on a cluster, and the token of its one user.
fn site_on(url: &str) -> (Site, String) {
    let site = crate::site().with("REPOSITORY_SEARCH", url);
    let token = site.token("author", &[]);
    (site, token)
}

fn titled(title: &str) -> Value {
    json!({ "metadata": server_tests::metadata(title) })
}

/// The titles that a search finds, the oldest first.
#[track_caller]
fn found(client: &Client, query: &str) -> Vec<String> {
    let page = client.get(&format!("/api/records?sort=oldest&size=100&{query}")).expect(200);
    let hits = page["hits"]["hits"].as_array().unwrap();
    assert_eq!(page["hits"]["total"], hits.len());
    hits.iter().map(|hit| hit["metadata"]["title"].as_str().unwrap().to_owned()).collect()
}

/// With `TEST_OPENSEARCH` set, the tests of search use that cluster. Those of `indexing` work on the embedded files.
#[test]
fn the_tests_of_search_pass_on_a_cluster() {
    let stand_in = OpenSearch::start();
    let url = std::env::var("TEST_OPENSEARCH").unwrap_or_else(|_| stand_in.url.clone());
    let mut suite = Command::new(std::env::current_exe().unwrap());
    if url == stand_in.url {
        // Ten thousand records keep the stand-in busy for minutes, and other tests' requests time out.
        suite.args(["--skip", "the_next_link_goes_past_ten_thousand_hits", "--test-threads", "1"]);
    }
    let run = suite.args(["search::", "--skip", "search::indexing::"]).env("TEST_OPENSEARCH", &url).output().unwrap();
    let report = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && report.contains("random_queries_agree_with_a_scan ... ok"), "{report}");
    if url == stand_in.url {
        assert!(stand_in.client().get("/test-*/_alias").text().contains(".rocks.records"));
    }
}
