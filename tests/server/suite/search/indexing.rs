//! The index follows the database through other processes, crashes and damage.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::json;
use server_tests::{Site, copy_folder, files_in};

use super::{World, import, sorted_titles, titled, with, write_records};

fn index(site: &Site) -> PathBuf {
    site.path().join("data/index/records")
}

fn site_with(titles: &[&str]) -> Site {
    let site = crate::site();
    site.token("author", &[]);
    import(&site, titles.iter().map(|title| titled(title)));
    site
}

fn served_titles(site: &Site) -> Vec<String> {
    sorted_titles(&site.serve(&[]).anonymous(), "/api/records?q=dataset")
}

/// Does as a writer of another process that never finishes.
fn hold_the_index(site: &Site) -> File {
    let lock = File::open(index(site).join("write.lock")).unwrap();
    lock.lock().unwrap();
    lock
}

#[test]
fn each_of_many_writers_finds_what_it_has_just_written() {
    let world = &World::new();
    std::thread::scope(|scope| {
        for writer in 0..4 {
            scope.spawn(move || {
                for round in 0..5 {
                    let title = format!("w{writer}r{round}");
                    world.author.publish(&titled(&title));
                    assert_eq!(world.finds(&title), [title]);
                }
            });
        }
    });
    assert!(world.site.ok(&["index", "check"]).contains("records: 20 drafts and records, no differences"));
}

#[test]
fn writes_do_not_wait_for_the_index_and_a_crash_loses_none() {
    let world = World::new();
    let doomed = world.author.publish(&titled("Deleted"));
    assert_eq!(world.finds("*"), ["Deleted"]);
    let (admin, lock) = (world.user("root", &["admin"]), hold_the_index(&world.site));
    world.author.publish(&titled("Added"));
    admin.delete(doomed["links"]["self"].as_str().unwrap()).expect(204);
    drop((world.server, lock));

    assert_eq!(served_titles(&world.site), ["Added"]);
    world.site.ok(&["index", "check"]);
    assert!(!world.site.log().contains("building it again"), "{}", world.site.log());
}

#[test]
fn a_crash_after_the_index_commits_needs_no_rebuild() {
    let world = World::new();
    world.import([titled("First")]);
    let site = world.site;
    let held = hold_the_index(&site);
    world.author.publish(&titled("Second"));
    drop((world.server, held));
    let (data, before) = (site.path().join("data"), site.path().join("before"));
    copy_folder(&data, &before);
    site.ok(&["index", "check"]);
    // The database from before the outbox was cleared, with the index from after its commit.
    copy_folder(&data.join("index"), &before.join("index"));
    copy_folder(&before, &data);

    assert_eq!(served_titles(&site), ["First", "Second"]);
    assert!(!site.log().contains("building it again"), "{}", site.log());
}

#[test]
fn a_missing_damaged_or_foreign_index_is_reported_and_rebuilt() {
    let site = site_with(&["First"]);
    let old = site.path().join("old");
    copy_folder(&index(&site), &old);
    import(&site, [titled("Second")]);
    let spoil = |ending: &str, content: &[u8]| {
        let chosen = files_in(&index(&site)).into_iter().filter(|file| file.to_str().unwrap().ends_with(ending));
        assert!(chosen.map(|file| fs::write(file, content).unwrap()).count() > 0);
    };
    let reformat = || {
        let current = fs::read_to_string(index(&site).join("current.json")).unwrap();
        spoil("current.json", current.replace("\"format\":1", "\"format\":0").as_bytes());
    };
    let mishaps: [(&str, &dyn Fn()); 7] = [
        ("is not that of this database", &|| copy_folder(&old, &index(&site))),
        ("is missing", &|| fs::remove_dir_all(index(&site)).unwrap()),
        ("is damaged", &|| spoil("current.json", b"{")),
        ("is damaged", &|| spoil("meta.json", b"")),
        ("is damaged", &|| spoil(".term", b"not an index")),
        ("is damaged", &|| spoil(".fast", &[0xff; 4096])),
        ("has another format", &reformat),
    ];
    for (report, mishap) in mishaps {
        mishap();
        let check = site.run(&["index", "check"]);
        assert!(check.code == 1 && check.out.contains(&format!("records: the index {report}")), "{report}: {check:#?}");
        assert_eq!(served_titles(&site), ["First", "Second"], "{report}");
        site.ok(&["index", "check"]);
    }
}

#[test]
fn check_finds_a_flipped_bit() {
    let site = site_with(&["First"]);
    let file = files_in(&index(&site)).into_iter().find(|file| file.extension().is_some_and(|it| it == "idx")).unwrap();
    let mut bytes = fs::read(&file).unwrap();
    bytes[20] ^= 1;
    fs::write(file, bytes).unwrap();
    assert!(site.run(&["index", "check"]).out.contains("fails its checksum"));
    assert!(site.ok(&["index", "rebuild", "records"]).contains("records: 1 drafts and records indexed"));
    site.ok(&["index", "check"]);
}

#[test]
fn check_lists_each_difference() {
    let named = |id: &str, title| with(titled(title), "id", id.into());
    let (site, other) = (site_with(&[]), site_with(&[]));
    import(&site, [named("both", "Ours"), named("only-stored", "Ours")]);
    import(&other, [named("both", "Theirs"), named("only-indexed", "Theirs")]);
    copy_folder(&index(&other).join("1"), &index(&site).join("1"));
    let check = site.run(&["index", "check", "records"]);
    let expected = [
        "records: the record both differs in the index",
        "records: the record only-stored is not in the index",
        "records: the record only-indexed is only in the index",
    ];
    assert_eq!((check.code, check.out.lines().collect::<Vec<_>>()), (1, expected.into()));
    site.ok(&["index", "rebuild"]);
    assert_eq!(served_titles(&site), ["Ours", "Ours"]);
}

#[test]
fn searches_and_writes_go_on_during_a_rebuild() {
    let world = World::new();
    world.import((0..300).map(|number| titled(&format!("Old {number}"))));
    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let runs = ["rebuild", "check", "rebuild", "check"].map(|it| world.site.run(&["index", it, "records"]));
            is_done.store(true, Ordering::SeqCst);
            assert!(runs.iter().all(|run| run.code == 0), "{runs:#?}");
        });
        for total in (301..).take_while(|_| !is_done.load(Ordering::SeqCst)) {
            world.author.publish(&titled("New"));
            assert_eq!(world.anonymous.get("/api/records?size=1").expect(200)["hits"]["total"], total);
        }
    });
    world.site.ok(&["index", "check"]);
    assert_eq!(fs::read_dir(index(&world.site)).unwrap().filter(|it| it.as_ref().unwrap().path().is_dir()).count(), 1);
}

#[test]
fn an_index_that_vanishes_under_a_server_comes_back() {
    let world = World::new();
    world.import([titled("First")]);
    let lock = hold_the_index(&world.site);
    fs::rename(index(&world.site), world.site.path().join("gone")).unwrap();
    drop(lock);
    world.author.publish(&titled("Second"));
    assert_eq!(world.finds("*"), ["First", "Second"]);
}

#[test]
fn a_new_custom_field_is_searchable_with_no_command() {
    let site = site_with(&["First"]);
    let field = "name = \"lab:rig\"\nnamespace = \"https://example.org/lab\"\nmodels = [\"records\"]\ntype = \"keyword\"\nfacet = true";
    site.write("repository.toml", format!("[[custom_fields]]\n{field}\n"));
    import(&site, [with(titled("Second"), "custom_fields", json!({ "lab:rig": "North" }))]);
    let server = site.serve(&[]);
    assert_eq!(sorted_titles(&server.anonymous(), "/api/records?lab:rig=North"), ["Second"]);
    assert_eq!(sorted_titles(&server.anonymous(), "/api/records?q=NOT+lab:rig:north"), ["First"]);
}

#[test]
fn the_search_setting_moves_the_index() {
    let site = crate::site().with("REPOSITORY_SEARCH", "tantivy:elsewhere");
    site.token("author", &[]);
    import(&site, [titled("First")]);
    assert!(site.path().join("elsewhere/records/current.json").exists() && !index(&site).exists());
    let refused = site.run(&["--search", "solr://secret@localhost", "index", "check"]);
    assert!(refused.code == 2 && refused.err.contains("`solr`") && !refused.err.contains("secret"), "{refused:#?}");
}

#[test]
fn a_record_that_was_indexed_under_an_embargo_is_found_once_that_has_ended() {
    let site = crate::site();
    let until = |title, day: &str| {
        with(titled(title), "access", json!({ "record": "restricted", "embargo": { "active": true, "until": day } }))
    };
    write_records(&site, [until("Ended", "2021-01-01"), until("Running", "2999-01-01")]);
    let import = site.command(&["import", "records", "records.jsonl", "--publish"]);
    let mut long_ago = Command::new("faketime");
    long_ago.args(["--exclude-monotonic", "2020-01-01"]).arg(import.get_program()).args(import.get_args());
    long_ago.envs(import.get_envs().filter_map(|(name, value)| Some((name, value?)))).current_dir(site.path());
    assert!(long_ago.output().unwrap().status.success());

    let page = site.serve(&[]).anonymous().get("/api/records?q=created:2020").expect(200);
    assert_eq!(super::titles(&page), ["Ended"]);
    assert!(!site.log().contains("building it again"), "{}", site.log());
}

#[test]
fn only_the_last_state_of_a_record_is_found_however_its_changes_are_batched() {
    let world = World::new();
    world.import((0..3).map(|number| with(titled("State 0"), "id", format!("r{number}").into())));
    let change = |id: &str, state: usize| {
        let path = format!("/api/records/{id}/draft");
        world.author.post(&path, &json!({})).expect(201);
        world
            .author
            .act(&world.author.put(&path, &titled(&format!("State {state}"))).expect(200), "publish")
            .expect(202);
    };
    // So many commits that their segments are merged.
    for state in 1..=20 {
        change("r0", state);
        assert_eq!(world.finds("id:r0"), [format!("State {state}")]);
    }
    // So many changes in one commit that they are read in two chunks.
    let lock = hold_the_index(&world.site);
    (1..=150).for_each(|state| change("r1", state));
    world.user("root", &["admin"]).delete("/api/records/r2").expect(204);
    drop(lock);
    assert_eq!(world.finds("state"), ["State 150", "State 20"]);
    world.site.ok(&["index", "check"]);
}
