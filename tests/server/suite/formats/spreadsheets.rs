//! CSV, as spreadsheets save it and as people type it.

use serde_json::{Value, json};

use super::saved_files::{assert_refuses_one, assert_same, saved_forms, validate, verdict};
use super::{exported, site};

const CLEAN: &str = "\
id,title,resource_type,publication_date,creators.0.person_or_org.type,creators.0.person_or_org.name,subjects,lab:depth,lab:dry
r1,\"Příliš žluťoučký kůň, \"\"ódy\"\"\",dataset,2024-03-25,organizational,Lab,soil | water,1234.5,true
r2,\"Two
lines\",dataset,2024-02-01,organizational,Lab,,1.125,false
";

#[test]
fn a_table_gives_the_same_records_however_it_was_saved() {
    let site = site();
    site.write("clean.csv", CLEAN);
    site.ok(&["import", "records", "clean.csv", "--publish"]);
    let records = exported(&site);
    assert_eq!(records[0]["metadata"]["title"], "Příliš žluťoučký kůň, \"ódy\"");
    assert_eq!(records[0]["metadata"]["subjects"], json!([{ "subject": "soil" }, { "subject": "water" }]));
    assert_eq!(records[1]["custom_fields"], json!({ "lab:depth": 1.125, "lab:dry": false }));

    let separated = |mark: &str| CLEAN.replace(',', mark).replace(&format!("kůň{mark}"), "kůň,");
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    let dated = |one, two| CLEAN.replace("2024-03-25", one).replace("2024-02-01", two);
    let european = separated(";").replace("1234.5", "1.234,5").replace("1.125", "1,125").replace("true", "WAHR");
    let named = " ID ,Název,Resource Type,PUBLICATION-DATE,Creators 1 Person or org: Type,creators[1].personOrOrg.name,Subjects";
    let forms = [
        format!("sep=;\n{}", separated(";")),
        separated("\t"),
        separated(", "),
        european,
        CLEAN.replace("1234.5", "\"1 234,5\"").replace("1.125", "\"1,125\""),
        CLEAN.replace("1234.5", "\"1,234.50\"").replace("1.125", "1.125E+00").replace("false", "No"),
        CLEAN.replace(" | ", "; ").replace("r1", "\"=\"\"r1\"\"\""),
        format!("{named},custom_fields.lab:depth,Lab: dry\n{rows}"),
        format!("Our datasets,,,\nTitle,Soil survey\n\n{header},\n,,,,,,,,\n{rows}\n , ,\n{header},\n"),
        dated("25/03/2024", "01/02/2024"),
        dated("3/25/2024 12:00 AM", "2/1/2024 0:00"),
        dated("25. 3. 2024", "1.2.2024"),
        dated("\"March 25, 2024\"", "1-Feb-2024"),
        dated("2024/03/25", "2024-2-1"),
    ];
    for content in forms.map(String::into_bytes).into_iter().chain(saved_forms(CLEAN)) {
        assert_same(&site, "table.txt", &content, 2);
    }
}

/// The custom field that a table of one column gives to each of its records.
fn imported(name: &str, cells: &[&str], options: &[&str]) -> Value {
    let site = site();
    let rows =
        cells.iter().enumerate().map(|(id, cell)| format!("{id},Soil,dataset,2024,organizational,Lab,\"{cell}\"\n"));
    let header = "id,title,resource_type,publication_date,creators.person_or_org.type,creators.person_or_org.name";
    site.write("a.csv", format!("{header},{name}\n{}", rows.collect::<String>()));
    site.ok(&[&["import", "records", "a.csv", "--publish"], options].concat());
    exported(&site).iter().map(|record| record["custom_fields"][name].clone()).collect()
}

#[test]
fn what_can_be_read_in_two_ways_names_the_option_that_settles_it() {
    let day_or_month =
        "2 custom_fields.lab:taken: `01/02/2024` may have the day or the month first. Say which with `--dates";
    assert_refuses_one("a.csv", "lab:taken\n01/02/2024\n05/05/2024\n", 1, day_or_month);
    assert_refuses_one("a.csv", "lab:taken\n01/02/2024\n25/03/2024\n03/25/2024\n", 2, day_or_month);
    assert_refuses_one(
        "a.csv",
        "lab:taken\n01/02/24\n",
        0,
        "2 custom_fields.lab:taken: `01/02/24` has no year of four",
    );
    assert_eq!(imported("lab:taken", &["01/02/2024"], &["--dates", "day-first"]), json!(["2024-02-01"]));
    assert_eq!(imported("lab:taken", &["01/02/2024"], &["--dates", "month-first"]), json!(["2024-01-02"]));

    let comma = "2 custom_fields.lab:depth: `1,234` may be 1234 or 1.234. Say which with `--decimal";
    assert_refuses_one("a.csv", "title,lab:depth\nSoil,\"1,234\"\n", 0, comma);
    assert_refuses_one("a.csv", "title;lab:count\nSoil;1.000\n", 0, "2 custom_fields.lab:count: `1.000` may be");
    assert_eq!(imported("lab:depth", &["1,234"], &["--decimal", "comma"]), json!([1.234]));
    assert_eq!(imported("lab:count", &["1,234", "−7", "12.0"], &["--decimal", "point"]), json!([1234, -7, 12]));
}

#[test]
fn one_bad_row_is_named_and_the_others_go_on() {
    for (bad, start) in [
        (&b"Soil,many"[..], "4 custom_fields.lab:count: Not a valid integer"),
        (b"Soil, wet,3", "4 : The header has 2 cells, and this row has 3"),
        (b"Soil", "4 : The header has 2 cells, and this row has 1"),
        (b"\"Soil,3", "4 : The quote that opens cell 1 is not closed"),
        (b"#REF!,3", "4 metadata.title: The cell holds the spreadsheet error"),
        (b"P\xF9da,3", "4 metadata.title: Not valid text"),
    ] {
        let table =
            ["title,lab:count\n\"Půda\na voda\",1".as_bytes(), bad, b"\"Loam\" and clay,2\n\"Sand\",3\n"].join(&b'\n');
        assert_refuses_one("a.csv", table, 3, start);
    }
}

#[test]
fn a_column_that_names_no_field_is_never_dropped_in_silence() {
    let (site, table) = (site(), "title,status,Title (old),\nSoil,done,Dirt,stray\n");
    let (_, errors) = verdict(&validate(&site, "a.csv", table, &[]));
    assert_eq!(
        errors,
        ["status", "Title (old)", "(column 4)"].map(|name| format!("2 metadata.{name}: Unknown field."))
    );
    let dropped = validate(&site, "a.csv", table, &["--drop-unknown"]).json()["dropped"].clone();
    assert_eq!(dropped, json!({ "metadata.status": 1, "metadata.Title (old)": 1, "metadata.(column 4)": 1 }));
}
