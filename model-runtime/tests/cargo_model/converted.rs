//! The converted fixtures compile with no warning, and take the records that oarepo-model's definitions do.
#![deny(warnings)]

#[rustfmt::skip]
#[expect(clippy::struct_field_names, reason = "the names are those of the definitions")]
#[path = "fixtures/awkward.rs"]
mod awkward;
#[rustfmt::skip]
#[path = "fixtures/types.rs"]
mod types;

use model_runtime::prelude::*;
use serde_json::json;

use self::types::{Metadata, MetadataSchema};

fn faults<T: Model>(value: &Json) -> Vec<String> {
    let errors = T::from_value(value).err().unwrap_or_default();
    errors.iter().map(|error| format!("{} {}", error.field(), error.code())).collect()
}

#[test]
fn a_full_record_is_read_and_written_unchanged() {
    let full: Json = serde_json::from_str(include_str!("fixtures/record.json")).unwrap();
    assert_eq!(Metadata::from_value(&full).unwrap().to_value(), full);
}

#[test]
fn each_option_refuses_what_it_did() {
    assert_eq!(faults::<Metadata>(&json!({})), ["title required", "slug required"]);
    assert_eq!(faults::<Metadata>(&json!({ "title": "Peat", "slug": "p" })), [""; 0]);
    let text = json!({ "lang": { "id": "eng" }, "value": "Peat" });
    for (key, value, fault) in [
        ("title", json!(""), "title length"),
        ("abstract", json!("ab"), "abstract length"),
        ("code", json!("xcd"), "code pattern"),
        ("homepage", json!("peat"), "homepage format"),
        ("slug", json!(""), "slug length"),
        ("slug", json!("ninechars"), "slug length"),
        ("short_slug", json!("four"), "short_slug length"),
        ("keywords", json!(["a"]), "keywords.0 length"),
        ("keywords", json!(["aa", "bb", "cc"]), "keywords items"),
        ("stage", json!("InReview"), "stage one_of"),
        ("depth", json!(0), "depth range"),
        ("depth", json!(100), "depth range"),
        ("bytes", json!(5_000_000_001_i64), "bytes range"),
        ("ratio", json!(1), "ratio range"),
        ("mass", json!(-1.5), "mass range"),
        ("taken", json!("2031-01-01"), "taken range"),
        ("logged", json!("2000-01-01T11:59:59"), "logged range"),
        ("opens", json!("18:00:01"), "opens range"),
        ("born", json!("2020/2021"), "born edtf"),
        ("season", json!("2020"), "season edtf"),
        ("periods", json!(["2020-01-01T10:00:00"]), "periods.0 edtf"),
        ("extra", json!(1), "extra type"),
        ("notes", json!([text, text]), "notes invalid"),
        ("source", json!({}), "source.id required"),
        ("agent", json!({ "kind": "robot" }), "agent.kind one_of"),
        ("agent", json!({ "kind": "person", "familyName": "de Vries" }), "agent.familyName pattern"),
        ("agent", json!({ "kind": "team", "members": [{ "kind": "institute" }] }), "agent.members.0.name required"),
        ("faculty", json!({ "name": "Science", "parent": { "name": "U", "dean": {} } }), "faculty.parent.dean unknown"),
        ("layers", json!([]), "layers items"),
        ("layers", json!([{ "colour": "red" }, { "colour": "red" }]), "layers unique"),
        ("grid", json!([[1, 2, 3]]), "grid.0 items"),
        ("grid", json!([[10]]), "grid.0.0 range"),
    ] {
        let mut record = json!({ "title": "Peat", "slug": "p" });
        record[key] = value;
        assert_eq!(faults::<Metadata>(&record), [fault]);
    }
    assert_eq!(faults::<types::Orcid>(&json!("x0000-0002-1825-0097")), [" pattern"]);
}

#[test]
fn texts_and_indexes_carry_over() {
    let (ui, mapping) = (&MetadataSchema::ui()["children"], &MetadataSchema::mapping()["mappings"]["properties"]);
    assert_eq!(ui["title"]["label"], json!({ "en": "Title", "cs": "Název", "no": "Tittel", "pt-BR": "Título" }));
    assert_eq!(ui["title"]["help"]["und"], "The name that others will cite.");
    assert_eq!(ui["slug"]["help"]["und"], "A short name.");
    assert_eq!(ui["stage"]["hint"]["und"], "Where it stands");
    assert_eq!(ui["periods"]["label"]["en"], "Periods");
    assert_eq!(ui["abstract"]["input"], "textarea");
    assert_eq!(ui["funders"]["child"]["vocabulary"], "funders");
    let fields_with = |flag: &str| -> Vec<_> {
        ui.as_object().unwrap().iter().filter(|(_, node)| node[flag] == true).map(|(key, _)| key).collect()
    };
    assert_eq!(fields_with("facet"), ["code", "stage", "is_open", "language", "funders"]);
    assert_eq!([fields_with("read_only"), fields_with("write_only")], [["checksum"], ["secret"]]);
    assert_eq!([&mapping["layers"]["type"], &mapping["keywords"]["type"]], ["nested", "text"]);
}

#[test]
fn awkward_names_keep_their_keys_and_values() {
    let mut scan = json!({
        "self": "ab", "Self": 1, "gen": { "date": "2024-01-05" }, "my-key": 2, "my_key": 3, "dc:title": "a",
        "2020": -4, "název": "b", "标题": "]&<\"", "files": { "size": 5 }, "tags": ["c"],
    });
    for value in ["Self", "Unrecognized", "", "1", "+", "cc-by-4.0", "CC BY 4.0", "žluť"] {
        scan["type"] = value.into();
        assert_eq!(awkward::Type3dScan::from_value(&scan).unwrap().to_value(), scan);
    }
    assert_eq!(faults::<awkward::Type3dScan>(&json!({ "self": "abc" })), ["self length", "tags required"]);

    let tree = json!({ "branches": [{ "graft": { "year": 1, "graft": { "year": 2 } } }] });
    assert_eq!(awkward::Tree::from_value(&tree).unwrap().to_value(), tree);
    assert_eq!(faults::<awkward::Tree>(&json!({ "year": 1 })), ["year unknown"]);
}
