//! Pages and cursors.

use serde_json::{Value, json};

use super::{World, sorted_titles, titled, titles, with};

/// Follows `links.next` to the end, and calls `meanwhile` between two pages.
fn walk(world: &World, first: &str, mut meanwhile: impl FnMut()) -> Vec<String> {
    let (mut found, mut next) = (Vec::new(), Some(first.to_owned()));
    while let Some(path) = next {
        let page = world.anonymous.get(&path).expect(200);
        assert!(!titles(&page).is_empty(), "{path}");
        found.extend(titles(&page));
        next = page["links"]["next"].as_str().map(str::to_owned);
        meanwhile();
    }
    found
}

#[test]
fn the_next_link_goes_past_ten_thousand_hits() {
    let world = World::new();
    let notes = (0..10_005).map(|number| json!({ "metadata": { "title": format!("Note {number}") } }));
    super::write_records(&world.site, notes);
    world.site.ok(&["import", "notes", "records.jsonl", "--publish"]);
    let mut found = walk(&world, "/api/notes/?q=note&size=1000", || ());
    assert_eq!(found.len(), 10_005);
    found.sort();
    found.dedup();
    assert_eq!(found.len(), 10_005);

    assert_eq!(walk(&world, "/api/notes/?size=10&page=1000", || ()).len(), 15);
    let refusal = world.anonymous.get("/api/notes/?size=10&page=1001").expect(400);
    assert!(refusal["errors"][0]["messages"][0].as_str().unwrap().contains("links.next"), "{refusal}");
}

#[test]
fn a_cursor_skips_and_repeats_nothing_while_records_arrive() {
    let world = World::new();
    let old: Vec<_> = (0..9).map(|number| format!("Peat {number}")).collect();
    world.import(old.iter().map(|title| with(titled(title), "created", "2020-01-01T00:00:00Z".into())));
    for sort in ["bestmatch", "newest", "version", "updated-desc", "-publication_date", "title"] {
        let first = format!("/api/records?q=peat&size=4&sort={sort}");
        let mut published = 0;
        let mut found = walk(&world, &first, || {
            published += 1;
            (published < 3).then(|| world.author.publish(&titled("New peat")));
        });
        found.retain(|title| title != "New peat");
        found.sort();
        assert_eq!(found, old, "{sort}");
    }
}

#[test]
fn pages_have_the_links_that_exist_and_refuse_nonsense() {
    let world = World::new();
    world.import(["AAA", "bbb", "CCC"].map(titled));
    let page = |query: &str| world.anonymous.get(&format!("/api/records?{query}"));
    let links = |page: &Value| page["links"].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let second = page("sort=-title&size=1&page=2").expect(200);
    assert_eq!(
        (titles(&second), links(&second)),
        (vec!["bbb".into()], vec!["self".into(), "prev".into(), "next".into()])
    );
    let next = second["links"]["next"].as_str().unwrap();
    let third = world.anonymous.get(next).expect(200);
    assert_eq!((titles(&third), &third["page"], links(&third).len()), (vec!["AAA".into()], &json!(3), 2));
    assert_eq!(titles(&world.anonymous.get(third["links"]["prev"].as_str().unwrap()).expect(200)), ["bbb"]);

    for (query, field) in [
        ("sort=colour", "sort"),
        ("sort=description", "sort"),
        ("size=0", "size"),
        ("page=0", "page"),
        ("after=x", "after"),
    ] {
        assert_eq!(page(query).expect(400)["errors"][0]["field"], field);
    }
    world.anonymous.get(&next.replace("-title", "newest")).expect(400);
}

#[test]
fn only_the_latest_version_is_found_unless_all_are_asked_for() {
    let world = World::new();
    let first = world.author.publish(&titled("Peat, first"));
    world.author.publish(&titled("Peat, unrelated"));
    let draft = world.author.act(&first, "versions").expect(201);
    world.author.put(draft["links"]["self"].as_str().unwrap(), &titled("Peat, second")).expect(200);
    world.author.act(&draft, "publish").expect(202);
    assert_eq!(world.finds("first OR second"), ["Peat, second"]);
    assert_eq!(sorted_titles(&world.anonymous, "/api/records?q=first&allversions=true"), ["Peat, first"]);
    let versions = first["links"]["versions"].as_str().unwrap();
    assert_eq!(titles(&world.anonymous.get(versions).expect(200)), ["Peat, second", "Peat, first"]);
    assert_eq!(sorted_titles(&world.anonymous, &format!("{versions}?q=first")), ["Peat, first"]);
}
