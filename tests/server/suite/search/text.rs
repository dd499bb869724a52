//! What people type and paste into a search box.

use serde_json::json;

use super::{NONE, World, encoded, record, sorted_titles, titled, titles, with};

#[test]
fn words_are_found_whatever_their_case_accents_or_script() {
    let world = World::new();
    let all = [
        "Půdní vlhkost v Łodzi",
        "Große Straße",
        "東京都の気候データ",
        "京都的土壤",
        "한국어 자료",
        "ΟΔΟΣ Άλφα",
        "Soil ﬂux",
    ];
    world.import(all.map(titled));
    for (query, expected) in [
        ("PUDNI lodzi", 0),
        ("pu\u{30a}dni\u{301}", 0),
        ("grosse strasse", 1),
        ("気候", 2),
        ("東京", 2),
        ("ﾃﾞｰﾀ", 2),
        ("土壤", 3),
        ("한국", 4),
        ("οδος αλφα", 5),
        ("ｆｌｕｘ", 6),
    ] {
        assert_eq!(world.finds(query), [all[expected]], "{query}");
    }
    assert_eq!(world.finds("候気"), NONE);
}

#[test]
fn markup_is_not_text() {
    let world = World::new();
    let description =
        "<p>CO<sub>2</sub> at the caf&eacute;</p><p>and <a href=\"https://example.org/hidden\">R&amp;D</a></p>";
    world.import([record("Gas", &json!({ "description": description }))]);
    for query in ["co2", "CO₂", "\"cafe and\"", "R&D"] {
        assert_eq!(world.finds(query), ["Gas"], "{query}");
    }
    for query in ["sub", "href", "hidden", "amp", "eacute"] {
        assert_eq!(world.finds(query), NONE, "{query}");
    }
}

#[test]
fn operators_work_and_broken_ones_are_words() {
    let world = World::new();
    let all = ["Air quality", "Moisture of soil", "Soil moisture", "Version: a history (of soil)"];
    world.import(all.map(|title| {
        record(title, &json!({ "creators": [{ "person_or_org": { "type": "personal", "family_name": "X" } }] }))
    }));
    for (query, expected) in [
        ("soil moisture", &[1, 2][..]),
        ("\"soil moisture\"", &[2]),
        ("“soil moisture”", &[2]),
        ("soil,moisture", &[1, 2]),
        ("air OR soil AND history", &[0, 3]),
        ("(air OR soil) NOT moisture", &[0, 3]),
        ("+soil -moisture", &[3]),
        ("soil - moisture", &[1, 2]),
        ("metadata.title:(air || history)", &[0, 3]),
        ("moist*", &[1, 2]),
        ("\"soil moi\"*", &[2]),
        ("air^2 quality~1", &[0]),
        ("dataset air", &[0]),
        ("resource_type.title.cs:sada AND air", &[0]),
        ("*", &[0, 1, 2, 3]),
        ("  ", &[0, 1, 2, 3]),
        ("Version: a history (of soil)", &[3]),
        ("\"soil moisture", &[1, 2]),
        ("((air", &[0]),
        ("air)) AND", &[0]),
        ("OR air?", &[0]),
        ("air:quality", &[0]),
        ("[air TO", &[]),
        ("_exists_:nothing", &[]),
        ("???", &[]),
    ] {
        assert_eq!(world.finds(query), expected.iter().map(|at| all[*at]).collect::<Vec<_>>(), "{query}");
    }
}

#[test]
fn identifiers_are_found_when_pasted() {
    let world = World::new();
    let identifiers = |pairs: &[(&str, &str)]| -> Vec<_> {
        pairs.iter().map(|(scheme, identifier)| json!({ "scheme": scheme, "identifier": identifier })).collect()
    };
    let person = json!({ "type": "personal", "family_name": "X", "identifiers": identifiers(&[("orcid", "0000-0002-1694-233X")]) });
    let sici = "10.1002/(SICI)1096-8644(199601)99:1<1::AID-AJPA1>3.0.CO;2-1";
    let metadata = json!({
        "creators": [{ "person_or_org": person, "affiliations": [{ "id": "01ggx4157" }] }],
        "identifiers": identifiers(&[
            ("isbn", "978-3-16-148410-0"), ("isni", "0000000121032683"), ("arxiv", "arXiv:2101.00001"),
            ("handle", "20.500.12345/678"), ("url", "http://example.org/data?set=7&v=2"), ("doi", sici),
        ]),
        "related_identifiers": [{ "scheme": "ark", "identifier": "ark:/13030/tf5p30086k", "relation_type": { "id": "cites" } }],
    });
    let doi = |identifier| json!({ "doi": { "identifier": identifier } });
    world.import([with(titled("Near miss"), "pids", doi("10.5281/zenodo.154948950"))]);
    let wanted = world.author.publish(&with(record("Wanted", &metadata), "pids", doi("10.5281/zenodo.15494895")));
    for query in [
        "10.5281/zenodo.15494895",
        "doi:10.5281/ZENODO.15494895",
        "DOI: 10.5281/zenodo.15494895.",
        "https://doi.org/10.5281%2Fzenodo.15494895",
        "pids.doi.identifier:\"https://doi.org/10.5281/zenodo.15494895\"",
        "pids.doi.identifier:10.5281\\/zenodo.15494895",
        sici,
        "https://orcid.org/0000-0002-1694-233X",
        "000000021694233X",
        "https://ror.org/01ggx4157",
        "9783161484100",
        "ISBN 978-3161484100",
        "0000 0001 2103 2683",
        "https://arxiv.org/abs/2101.00001",
        "hdl:20.500.12345/678",
        "https://example.org/data?set=7&v=2",
        "ark:/13030/tf5p30086k",
        wanted["id"].as_str().unwrap(),
        wanted["parent"]["id"].as_str().unwrap(),
        wanted["links"]["self"].as_str().unwrap(),
    ] {
        assert_eq!(world.finds(query), ["Wanted"], "{query}");
    }
}

#[test]
fn the_best_match_comes_first() {
    let world = World::new();
    let described = record("Notes", &json!({ "description": "Peat depth, peat depth and more peat depth." }));
    world.import([titled("Peat depth"), titled("Maps of peat depth"), titled("Depth of peat"), described]);
    let page = world.anonymous.get("/api/records?q=peat+depth").expect(200);
    assert_eq!(titles(&page), ["Peat depth", "Maps of peat depth", "Depth of peat", "Notes"]);
    assert_eq!(page["sortBy"], "bestmatch");
    assert_eq!(world.anonymous.get("/api/records?sort=bestmatch").expect(200)["sortBy"], "newest");
}

#[test]
fn custom_fields_are_found_by_sub_field() {
    let world = World::new();
    let journal = |title, volume| json!({ "journal:journal": { "title": title, "volume": volume } });
    world.import([
        with(titled("First"), "custom_fields", journal("Peat Letters", "12")),
        with(titled("Second"), "custom_fields", journal("12 Bogs", "3")),
    ]);
    assert_eq!(world.finds("letters"), ["First"]);
    assert_eq!(world.finds(r"custom_fields.journal\:journal.volume:12"), ["First"]);
    assert_eq!(world.finds("journal:journal.title:12"), ["Second"]);
}

#[test]
fn the_classic_routes_search_drafts_by_their_errors() {
    let world = World::new();
    for note in [
        json!({ "title": "Ready", "tags": ["a"] }),
        json!({ "text": "No title" }),
        json!({ "title": "Twice", "tags": ["a", "a"] }),
    ] {
        assert_eq!(world.author.post("/api/drafts/notes/", &note).status, 302);
    }
    let drafts = |query| sorted_titles(&world.author, &format!("/api/drafts/notes/?q={}", encoded(query)));
    assert_eq!(drafts("invenio_draft_validation.valid:true"), ["Ready"]);
    assert_eq!(drafts("invenio_draft_validation.errors.marshmallow.field:title"), [""]);
    assert_eq!(drafts("errors.field:metadata.title AND errors.message:missing"), [""]);
    assert_eq!(drafts("errors.field:tags*"), ["Twice"]);
    assert_eq!(sorted_titles(&world.author, "/api/drafts/notes/?valid=false&tags=a"), ["Twice"]);

    assert_eq!(sorted_titles(&world.author, "/api/notes/?q=ready"), NONE);
    let ready = &world.author.get("/api/drafts/notes/?q=ready").expect(200)["hits"]["hits"][0];
    assert_eq!(world.author.act(ready, "publish").status, 302);
    assert_eq!(sorted_titles(&world.anonymous, "/api/notes/?q=title:ready"), ["Ready"]);
    assert_eq!(drafts("ready"), NONE);
}

#[test]
fn a_query_past_a_limit_is_refused() {
    let world = World::new();
    let ask = |query: String| world.anonymous.get(&format!("/api/records?q={}", encoded(&query)));
    for (piece, most, cause) in
        [("é", 4096, "4096 characters"), ("(", 32, "32 deep"), ("NOT a* OR ", 100, "100 ranges")]
    {
        ask(piece.repeat(most)).expect(200);
        let error = &ask(piece.repeat(most + 1)).expect(400)["errors"][0];
        assert!(error["field"] == "q" && error["messages"][0].as_str().unwrap().contains(cause), "{error}");
    }
    ask(format!("{}a", "creators:(a OR b ".repeat(32))).expect(200);
    ask(format!("{}a", "NOT ".repeat(33))).expect(400);
}
