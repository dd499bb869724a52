//! A cluster that is down, busy or slow, and nodes that share it.

use server_tests::OpenSearch;

use super::{found, site_on, titled};

#[test]
fn while_it_is_down_writes_go_on_and_the_index_catches_up_later() {
    let mut cluster = OpenSearch::start();
    let (site, token) = site_on(&cluster.gated());
    cluster.order("down");
    let server = site.serve(&[]);
    let author = server.client(&token);
    let mut expected = Vec::new();
    for (fault, cause) in [("down", "https://127.0.0.1"), ("busy", "the queue is full"), ("down", "https://127.0.0.1")]
    {
        cluster.order(fault);
        let record = author.publish(&titled(fault));
        author.get(record["links"]["self"].as_str().unwrap()).expect(200);
        assert!(!author.get("/api/records").expect(503).to_string().contains("127.0.0.1"));
        assert!(site.log().contains(cause), "{}", site.log());
        cluster.order("up");
        expected.push(fault);
        assert_eq!(found(&author, ""), expected);
    }
    site.ok(&["index", "check"]);
    assert!(!site.log().contains("sesame") && !site.log().contains("building it again"), "{}", site.log());
}

#[test]
fn a_wrong_address_login_or_certificate_is_named_and_the_password_is_not() {
    let cluster = OpenSearch::start();
    let (site, gate) = (crate::site(), &cluster.gate);
    site.ok(&["migrate"]);
    site.write("empty.pem", "");
    for (url, cause) in [
        (cluster.gated().replace("%2F", "-"), "the login is missing or wrong"),
        (format!("https://indexer:{}@{gate}", OpenSearch::PASSWORD), "ertificate"),
        (format!("https://indexer:sesame@{gate}?ca=empty.pem"), "holds no PEM certificate"),
        (format!("https://indexer:sesame@{gate}?password=sesame"), "takes the option `prefix`"),
        (format!("https://indexer:sesame@{gate}?prefix=*"), "`prefix` is a letter"),
        (format!("https://{gate}/sesame@{gate}"), "write / as %2F"),
        ("https://indexer:sesame@".to_owned(), "is not valid"),
    ] {
        let run = site.run(&["--search", &url, "--log", "debug", "index", "check"]);
        let said = format!("{}{}", run.out, run.err);
        assert!(run.code != 0 && said.contains(cause) && !said.contains("sesame"), "{cause}: {run:#?}");
    }
    site.ok(&["--search", &cluster.gated(), "index", "check"]);
}

#[test]
fn a_dead_node_is_replaced_and_its_late_write_undoes_nothing() {
    let mut cluster = OpenSearch::start();
    let (site, token) = site_on(&cluster.gated());
    let first = site.serve(&[]);
    assert!(found(&first.anonymous(), "").is_empty());
    cluster.order("hold");
    let draft = first.client(&token).post("/api/records", &titled("Early")).expect(201);
    assert_eq!(cluster.order("held"), true);
    drop(first);

    let second = site.serve(&[]);
    let (author, path) = (second.client(&token), format!("/api/records/{}/draft", draft["id"].as_str().unwrap()));
    author.act(&author.put(&path, &titled("Late")).expect(200), "publish").expect(202);
    assert_eq!(found(&author, ""), ["Late"]);
    assert_eq!(cluster.order("release"), serde_json::json!([409]));
    assert_eq!(found(&author, "q=late"), ["Late"]);
    site.ok(&["index", "check"]);
}

#[test]
fn nodes_find_each_others_writes_while_a_third_rebuilds() {
    let cluster = OpenSearch::start();
    let (site, token) = site_on(&OpenSearch::chosen().unwrap_or_else(|| cluster.url.clone()));
    let nodes = [site.serve(&[]), site.serve(&[])];
    std::thread::scope(|scope| {
        for writer in 0..4 {
            let (own, other) = (nodes[writer % 2].client(&token), nodes[1 - writer % 2].anonymous());
            scope.spawn(move || {
                for title in (0..6).map(|round| format!("w{writer}r{round}")) {
                    own.publish(&titled(&title));
                    assert_eq!(found(&other, &format!("q={title}")), [title]);
                }
            });
        }
        for command in ["rebuild", "check", "rebuild"] {
            site.ok(&["index", command, "records"]);
        }
    });
    assert!(site.ok(&["index", "check"]).contains("records: 24 drafts and records, no differences"));
    assert!(!site.path().join("data/index").exists());
}

/// The stand-in shows a write at once, so only the requests can tell.
#[test]
fn each_commit_refreshes() {
    let mut cluster = OpenSearch::start();
    let (site, _) = site_on(&cluster.gated());
    site.ok(&["index", "check"]);
    site.write("records.jsonl", titled("Peat").to_string());
    site.ok(&["import", "records", "records.jsonl", "--publish"]);
    let requests: Vec<String> = serde_json::from_value(cluster.order("requests")).unwrap();
    let last = |ending| requests.iter().rposition(|request| request.contains(ending)).unwrap();
    assert!(last("/_bulk") < last("/_refresh"), "{requests:#?}");
}
