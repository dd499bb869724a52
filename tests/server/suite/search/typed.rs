//! Conditions on each kind of field, from Rust and from a query string.

use model_runtime::prelude::*;
use model_runtime::search::Request;
use serde_json::json;

use super::NONE;
use super::specimens::{Cabinet, Depth, Locality, Shelving, Specimen, State};

fn edtf(text: &str) -> Edtf {
    text.parse().unwrap()
}

#[test]
fn paths_reach_every_part_of_a_record() {
    let cabinet =
        Cabinet::with([json!({ "title": "Other", "itemCount": 2, "state": "broken", "tags": ["rock salt"] })]);
    let metadata = json!({
        "title": "Basalt column", "itemCount": 7, "density": -2.5, "is_dry": true, "state": "whole", "tags": ["Rock"],
        "collected": "2021-03-04", "finder": { "type": "Team", "name": "North", "size": 4 },
        "readings": { "ph": 7.5, "salt": 1.0 }, "extra": { "box": { "label": "Old drawer" } },
    });
    let custom = json!({ "geo:site": { "region": "Antrim" }, "geo:depth": 12.5 });
    cabinet.publish(
        &Identity::system(),
        json!({ "metadata": metadata, "custom_fields": custom, "shelving": { "shelf": 3 } }),
    );

    for (typed, text) in [
        (field!(Specimen.title).matches("COLUMN"), "title:COLUMN"),
        (field!(Specimen.title).is("basalt column"), "metadata.title.keyword:\"basalt column\""),
        (field!(Specimen.title).starts_with("col"), "title:col*"),
        (field!(Specimen.tags).is("rock"), "tags:rock"),
        (field!(Specimen.count).within(3..), "itemCount:>2.5"),
        (field!(Specimen.density).within(-3.0..0.0), "density:[-3 TO 0}"),
        (field!(Specimen.density).is(-2.5), "density:-2.5"),
        (field!(Specimen.is_dry).is(true), "is_dry:true"),
        (!field!(Specimen.state).is(State::Broken), "-state:broken"),
        (field!(Specimen.collected).is(edtf("2021-03")), "collected:2021"),
        (field!(Specimen.finder.size).exists(), "_exists_:finder"),
        (field!(Specimen.custom::<Locality>().region).is("antrim"), r"custom_fields.geo\:site.region:antrim"),
        (field!(Specimen.custom::<Depth>()).is(Depth(12.5)), "geo:depth:12.5"),
        (field!(Specimen.custom::<Depth>().0).within(..13.0), "custom_fields.geo:depth:<13"),
        (field!(Specimen.preset::<Shelving>().shelf).is(3), "shelving.shelf:3"),
        (Query::phrase("old drawer"), "extra.box.label:drawer"),
        (Query::parse("antrim"), "readings.ph:>7"),
    ] {
        assert_eq!(cabinet.found(typed), ["Basalt column"], "{text}");
        assert_eq!(cabinet.finds(text), ["Basalt column"], "{text}");
    }
    for text in
        ["readings.salt:>7", "extra.lid:drawer", "itemCount:7.5", "itemCount:seven", "title.keyword:basalt", "team"]
    {
        assert_eq!(cabinet.finds(text), NONE, "{text}");
    }
}

#[test]
fn conditions_on_a_nested_list_hold_within_one_item() {
    let grains = |pairs: [[&str; 2]; 2]| pairs.map(|[colour, shape]| json!({ "colour": colour, "shape": shape }));
    let cabinet = Cabinet::with([
        json!({ "title": "A", "parts": [
            { "mineral": "quartz", "grams": 9, "grains": grains([["red", "round"], ["blue", "flat"]]) },
            { "mineral": "mica", "grams": 1 },
        ] }),
        json!({ "title": "B", "parts": [
            { "mineral": "quartz", "grams": 1 },
            { "mineral": "mica", "grams": 9, "grains": grains([["red", "flat"], ["blue", "round"]]) },
        ] }),
        json!({ "title": "C" }),
    ]);
    assert_eq!(cabinet.finds("parts.mineral:quartz AND parts.grams:>5"), ["A"]);
    assert_eq!(cabinet.finds("(parts.mineral:quartz OR parts.mineral:gold) title:* parts.grams:>5"), ["A"]);
    assert_eq!(cabinet.finds("parts.mineral:quartz AND NOT parts.grams:9"), ["B"]);
    assert_eq!(cabinet.finds("NOT parts.mineral:quartz"), ["C"]);
    assert_eq!(cabinet.finds("parts:(mineral:quartz) AND parts:(mineral:mica)"), ["A", "B"]);
    assert_eq!(cabinet.finds("parts.grains.colour:red parts.grains.shape:flat"), ["B"]);
    assert_eq!(cabinet.finds("parts.mineral:quartz parts.grains.colour:red"), ["A"]);
    assert_eq!(cabinet.finds("quartz mica round"), ["A", "B"]);
    let heavy_mica = field!(Specimen.parts.mineral).is("mica").and(field!(Specimen.parts.grams).within(5..));
    assert_eq!(cabinet.found(heavy_mica.clone()), ["B"]);
    assert_eq!(cabinet.found(!field!(Specimen.parts).any(heavy_mica)), ["A", "C"]);
}

#[test]
fn dates_are_ranges_in_any_year() {
    let dates = ["Y-170000000", "-0043-03-15", "196X", "1939/1945", "1944-06", "2020/..", "Y9000000000000"];
    let cabinet = Cabinet::with(dates.map(|date| json!({ "title": date, "formed": [date] })));
    cabinet.publish(&Identity::system(), json!({ "metadata": { "title": "undated" } }));
    for (query, expected) in [
        ("1944", &["1939/1945", "1944-06"][..]),
        ("1944-07-01", &["1939/1945"]),
        ("1965-02", &["196X"]),
        ("{1945 TO 1960]", &["196X"]),
        ("{1945 TO 1960}", &[]),
        ("<0", &["-0043-03-15", "Y-170000000"]),
        ("-43", &["-0043-03-15"]),
        ("Y-170000000", &["Y-170000000"]),
        (">3000", &["2020/..", "Y9000000000000"]),
    ] {
        assert_eq!(cabinet.finds(&format!("formed:{query}")), expected, "{query}");
    }
    let in_order = |sort| cabinet.found_by(&Identity::anonymous(), Request::new(Query::everything()).sort(sort));
    let mut expected = vec![dates[0], dates[1], dates[3], dates[4], dates[2], dates[5], dates[6], "undated"];
    assert_eq!(in_order(field!(Specimen.formed).ascending()), expected);
    expected[..7].reverse();
    assert_eq!(in_order(field!(Specimen.formed).descending()), expected);

    let request = Request::new(Query::everything()).select("formed", "1944..1945");
    let results = cabinet.specimens.search(&Identity::anonymous(), request).unwrap();
    let year = |key| results.buckets("formed").iter().find(|it| it.key == key).map(|it| (it.count, it.is_selected));
    assert_eq!(results.total, 2);
    assert_eq!([year("-170000000"), year("1943"), year("1944")], [Some((1, false)), Some((1, false)), Some((2, true))]);
    assert_eq!([year("1946"), year("9000000000000")], [None, Some((2, false))]);
}

#[test]
fn a_value_stays_under_the_scheme_of_its_own_item() {
    let heading = |scheme, text| json!({ "scheme": scheme, "text": text });
    let cabinet = Cabinet::with([
        json!({ "title": "A", "state": "whole", "headings": [heading("mesh", "Soil"), heading("fos", "Geology")] }),
        json!({ "title": "B", "headings": [heading("mesh", "Soil"), heading("mesh", "Clay"), heading("mesh", "Water")] }),
    ]);
    let search = |key| {
        let request = Request::new(Query::everything()).select("heading", key);
        cabinet.specimens.search(&Identity::anonymous(), request).unwrap()
    };
    let results = search("mesh::Water");
    let buckets = results.buckets("heading").iter().flat_map(|outer| {
        let inner = outer.inner.iter().flatten();
        inner.map(|it| format!("{}={} {}={} {}", outer.key, outer.count, it.key, it.count, it.is_selected))
    });
    let expected = ["mesh=2 Soil=2 false", "mesh=2 Clay=1 false", "mesh=2 Water=1 true", "fos=1 Geology=1 false"];
    assert_eq!(buckets.collect::<Vec<_>>(), expected);
    assert_eq!([results.total, search("fos::Soil").total, search("mesh").total], [1, 0, 2]);
    assert_eq!(results.buckets("state")[0].label.best("en"), Some("In one piece"));
}

#[model(name = "leaflets", presets(Records, Search), customize = weigh)]
pub struct Leaflet {
    #[field(index = text)]
    heading: String,
    #[field(index = text)]
    body: String,
    printer: String,
}

fn weigh(model: &mut Builder<Leaflet>) {
    model.set_search_fields([("metadata.heading", 1), ("metadata.body", 5)]);
}

#[test]
fn a_model_chooses_and_weighs_its_default_fields() {
    let folder = tempfile::tempdir().unwrap();
    let leaflets = super::open(folder.path(), server_tests::OpenSearch::chosen()).service::<Leaflet>().unwrap();
    for texts in [["x", "ink", "x"], ["ink", "y", "y"], ["z", "z", "ink"]] {
        let [heading, body, printer] = texts.map(str::to_owned);
        leaflets.create(&Identity::system(), &Leaflet { heading, body, printer }).unwrap();
    }
    let printers = |query| {
        let hits = leaflets.search(&Identity::anonymous(), Query::parse(query)).unwrap().hits;
        hits.into_iter().map(|hit| hit.metadata.printer).collect::<Vec<_>>()
    };
    assert_eq!(printers("ink"), ["x", "y"]);
    assert_eq!(printers("printer:ink"), ["ink"]);
}
