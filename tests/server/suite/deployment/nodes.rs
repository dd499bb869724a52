//! Several processes on one PostgreSQL.

use std::collections::BTreeSet;

use serde_json::json;
use server_tests::Postgres;

use super::{draft, metric, on, on_postgres, publish, refuses, together, total, wait_until};
use crate::communities::{World, choice, path};
use crate::notifications::peers::Hook;

#[test]
fn racing_nodes_send_each_notification_once() {
    const ROUNDS: usize = 20;
    let (site, hook) = (on_postgres(), Hook::new(&[]));
    site.write("repository.toml", format!("[notifications]\npoll = 0.005\nwebhook = '{}'", hook.url));
    let world = World::on(site);
    let second = world.site.serve(&[]);
    let on_both = |name| {
        let token = world.site.ok(&["tokens", "create", name]);
        [&world.server, &second].map(|node| node.client(token.trim_end()))
    };
    let (olga, dana) = (on_both("olga"), on_both("dana"));
    together(4, |writer| {
        for round in (writer..ROUNDS).step_by(4) {
            let dana = &dana[writer % 2];
            let draft = draft(dana, &format!("Sample {round}"));
            dana.put(&format!("{draft}/review"), &choice("soil")).expect(200);
            let request = dana.post(&format!("{draft}/actions/submit-review"), &json!({})).expect(202);
            let mut statuses =
                together(2, |node| olga[node].post(&path(&request, "/actions/accept"), &json!({})).status);
            statuses.sort_unstable();
            assert_eq!(statuses, [200, 400]);
        }
    });
    let posts: BTreeSet<_> = (0..2 * ROUNDS).map(|_| hook.next()).collect();
    wait_until("the outbox is empty", || metric(&olga[0], r#"outbox_waiting{outbox="notifications"}"#) < 1.0);
    assert_eq!((posts.len(), hook.unread()), (2 * ROUNDS, 0), "{posts:#?}");
    assert_eq!(dana.each_ref().map(|dana| total(dana, "/api/records")), [ROUNDS; 2]);
    world.site.ok(&["index", "check"]);
}

#[test]
fn a_second_embedded_index_or_file_store_is_refused_while_the_first_is_in_use() {
    let database = Postgres::shared().new_database();
    let (first, second) = (on(&database), on(&database));
    let server = first.serve(&[]);
    let ada = server.client(&first.token("ada", &[]));
    publish(&ada, &draft(&ada, "Soil"));
    assert_eq!(total(&ada, "/api/records?q=soil"), 1);

    refuses(&second, &["serve", "--listen", "127.0.0.1:0"], 2, "keeps its search index in another place");
    refuses(&first, &["--search", "tantivy:other", "index", "rebuild"], 2, "keeps its search index in another place");
    refuses(&first, &["--files", "file://other", "users", "list"], 2, "keeps its files in another place");

    drop(server);
    assert_eq!(total(&second.serve(&[]).anonymous(), "/api/records?q=soil"), 1);
}
