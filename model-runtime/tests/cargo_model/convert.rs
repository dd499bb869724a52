//! What `cargo model convert` reads, prints and refuses.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::{PROGRAM, Run, run};

fn convert(files: &[(&str, &[u8])]) -> Run {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let names = files.iter().map(|(name, _)| *name);
    run(PROGRAM, folder.path(), &["convert"].into_iter().chain(names).collect::<Vec<_>>())
}

/// `converted.rs` compiles and tries these modules. `cargo model convert X > X.rs` writes one anew.
#[test]
fn it_prints_the_fixtures_and_each_warning_is_a_comment_too() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cargo_model/fixtures");
    for (file, lost) in [
        (
            "types.yaml",
            &["kind.label", "any JSON", "Sky", "free text", "keys", "record_cls", "marshmallow_validate"][..],
        ),
        (
            "awkward.json",
            &["TreeDraft2", "label.English", "strict_validation", "look-around", "input", r"colour\nline"],
        ),
    ] {
        let run = run(PROGRAM, &fixtures, &["convert", file]);
        assert_eq!(run.code, 0, "{}", run.err);
        assert_eq!(run.out, fs::read_to_string(fixtures.join(file).with_extension("rs")).unwrap());
        for what in lost {
            assert!(run.err.contains(what), "{what}: {}", run.err);
        }
        for warning in run.err.lines() {
            let (_, note) = warning.strip_prefix(&format!("warning: {file}: ")).unwrap().split_once(": ").unwrap();
            assert!(run.out.contains(&format!("// {note}\n")), "{warning}");
        }
    }
}

#[test]
fn every_form_of_the_same_types_gives_the_same_module() {
    let yaml = "Site:\n  properties:\n    depth:\n      type: Depth\nDepth:\n  type: int\n  label: Hloubka půdy\n";
    let expected = convert(&[("a.yaml", yaml.as_bytes())]);
    assert!(expected.out.contains("pub depth: Option<Depth>,") && expected.out.contains("půdy"), "{expected:?}");

    let (site, depth) = (r#""properties": {"depth": {"type": "Depth"}}"#, r#""type": "int", "label": "Hloubka půdy""#);
    let utf16: Vec<_> = format!("\u{FEFF}{yaml}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (first, second) = yaml.split_at(yaml.find("Depth:").unwrap());
    let forms = [
        ("a.json", format!(r#"{{"Site": {{{site}}}, "Depth": {{{depth}}}}}"#).into_bytes()),
        (
            "a.json",
            format!("\u{FEFF}[{{\"name\": \"Site\", {site}}},\r\n\t{{\"name\": \"Depth\", {depth}}}]").into_bytes(),
        ),
        ("a.yml", format!("- {{name: Site, {site}}}\n- {{name: Depth, <<: {{{depth}}}}}\n").into_bytes()),
        ("a.yaml", format!("---\n{first}---\n{second}").into_bytes()),
        ("a", yaml.replace('\n', "\r\n").into_bytes()),
        ("a.yaml", utf16),
    ];
    let runs = forms.iter().map(|(name, content)| convert(&[(name, content)]));
    for run in runs.chain([convert(&[("a.yaml", first.as_bytes()), ("b.yaml", second.as_bytes())])]) {
        assert_eq!((&run.out, run.err.as_str()), (&expected.out, ""));
    }
}

#[test]
fn a_later_file_replaces_a_type_and_that_is_reported() {
    let run = convert(&[("a.yaml", b"Size: {type: int}"), ("b.yaml", b"Size: {type: long}")]);
    assert!(run.out.contains("pub struct Size(pub i64);"), "{run:?}");
    assert_eq!(run.err, "warning: b.yaml: Size: This replaces another definition of it in a.yaml.\n");
}

#[test]
fn a_mistake_is_named_with_its_place_and_nothing_is_printed() {
    let cases: [(&str, &[u8], &str); 17] = [
        ("a.yaml", b"", "a.yaml: it defines no types"),
        ("a.yaml", b"just words", "expected a mapping from names to types"),
        ("a.yaml", b"A: {type: int}\nB: [\n", "not valid YAML"),
        ("a.yaml", b"A: {type: int}\nA: {type: long}\n", "line 2"),
        ("a.yaml", b"A:\n  label: p\xF9da\n", "line 2 is not UTF-8 text"),
        ("a.json", b"{\"A\": {\"type\": \"int\"},\n\"A\": {}}", "line 2"),
        ("a.yaml", b"- type: int", "item 1 of the list needs a `name`"),
        ("a.yaml", b"A: {properties: {b: {type: kyword}}}", "a.yaml: A.b: there is no type `kyword`"),
        ("a.yaml", b"A: {properties: {b: }}", "A.b: expected a definition"),
        ("a.yaml", b"A: {type: B}\nB: {type: A}", "A: the type `B` is defined by itself"),
        ("a.yaml", b"A: {items: {type: A}}", "A: an array cannot hold itself"),
        ("a.yaml", b"A: {items: {type: keyword, max_length: many}}", "A[]: `max_length` must be a whole number"),
        ("a.yaml", b"A: {type: int, min_exclusive: 1, max_inclusive: 1}", "A: no value can pass"),
        ("a.yaml", b"A: {type: date, min_date: 2000-02-30}", "A: `min_date` must be a date"),
        ("a.yaml", b"A: {type: keyword, enum: []}", "A: `enum` must be a list of texts"),
        ("a.yaml", b"A: {type: vocabulary}", "needs a `vocabulary-type`"),
        (
            "a.yaml",
            b"A: {type: polymorphic, oneof: [{properties: {}}]}",
            "A.oneof.0: a variant needs a `discriminator`",
        ),
    ];
    for (name, content, cause) in cases {
        let run = convert(&[(name, content)]);
        assert!(run.code == 1 && run.out.is_empty() && run.err.contains(cause), "{cause}: {run:?}");
    }
    let run = run(PROGRAM, TempDir::new().unwrap().path(), &["convert", "absent.yaml"]);
    assert!(run.code == 2 && run.err.contains("cannot read `absent.yaml`"), "{run:?}");
}

#[test]
fn the_depth_of_types_is_limited() {
    let level = |n: usize| format!("T{n}: {{properties: {{a: {{type: T{}, properties: {{b: int}}}}}}}}\n", n + 1);
    let types = (0..70).map(level).collect::<String>() + "T70: {properties: {}}";
    let run = convert(&[("a.yaml", types.as_bytes())]);
    assert!(run.code == 1 && run.err.contains("more than 64 deep"), "{run:?}");
}
