//! The two embargoes of format 1 become one.
//!
//! The backup beside this file was taken by the first release, on a clock set to 25 December 2029. Its records are
//! model-written. Each embargo ends on 11 January 2030, except where the table says otherwise.
//!
//! | Id | What the depositor did |
//! |---|---|
//! | `whole`, `files` | Published with the section `embargo`, covering the record or the files |
//! | `by-access`, `empty-section` | Published with `access.embargo`, and no section or an empty one |
//! | `restricted` | Published a restricted record with an embargo on its files |
//! | `cleared`, `removed` | Published like `whole`, then again with `"embargo": {}` or `"embargo": null` |
//! | `overdue` | Like `cleared`, with an embargo until 28 December 2029 |
//! | `being-cleared` | Like `cleared`, but the second publication has not happened |
//! | `prolonged` | Published like `files`, started a new version, and then published a later day for the first |
//! | `typed` | Saved a draft like `whole` |
//! | `extended` | Saved a draft like `whole`, with a later day in `access.embargo` |
//! | `no-day`, `run-out` | Saved a draft whose section has only a reason, or 28 December 2029 |

use serde_json::json;

use super::{Public, World, fields};

const BACKUP: &[u8] = include_bytes!("embargoes-of-format-1.zip");

fn named_as_closed(log: &str) -> Vec<&str> {
    let lines = log.lines().filter(|line| line.contains("two embargoes disagreed"));
    let mut ids: Vec<_> = lines.filter_map(|line| line.split("records/").nth(1)?.split(' ').next()).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

#[test]
fn stored_embargoes_keep_their_meaning_and_those_that_disagree_stay_closed() {
    let site = crate::site();
    site.write("backup.zip", BACKUP);
    site.ok(&["restore", "backup.zip"]);
    let world = World::on(site);
    let pending = world.admin.post("/api/records/prolonged/versions", &json!({})).expect(201);
    assert_eq!(
        (&pending["access"]["files"], &pending["access"]["embargo"]),
        (&json!("restricted"), &json!({ "active": false }))
    );
    let (log, pending) = (world.site.log(), pending["id"].as_str().unwrap());
    let mut closed = ["being-cleared", "cleared", "extended", "overdue", "removed", "restricted", pending];
    closed.sort_unstable();
    assert_eq!(named_as_closed(&log), closed);
    assert_eq!(world.public("overdue"), Public::Nothing);

    let publish =
        |id: &str| world.admin.post(&format!("/api/records/{id}/draft/actions/publish"), &json!({})).expect(202);
    assert_eq!(world.admin.get("/api/records/typed/draft").expect(200)["access"]["status"], "embargoed");
    assert_eq!(fields(&world.admin.get("/api/records/no-day/draft").expect(200)), ["access.embargo.until"]);
    for id in ["typed", "being-cleared", "extended", "run-out", pending] {
        publish(id);
    }
    assert_eq!(world.public("run-out"), Public::Everything);
    assert_eq!(
        ["whole", "files", "typed"].map(|id| world.public(id)),
        [Public::Nothing, Public::Metadata, Public::Nothing]
    );

    world.clock.advance(10);
    for id in ["whole", "files", "by-access", "empty-section", "typed"] {
        assert_eq!(world.public(id), Public::Everything, "{id}");
    }
    for id in ["cleared", "removed", "being-cleared", "restricted", "extended"] {
        assert_eq!(world.public(id), Public::Nothing, "{id}");
    }
    world.site.ok(&["index", "check"]);

    // Each start names those that nobody has dealt with.
    world.site.write("server.log", "");
    drop(world.site.serve(&[]));
    assert_eq!(named_as_closed(&world.site.log()), ["cleared", "overdue", "removed", "restricted"]);
}
