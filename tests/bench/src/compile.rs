//! `cargo check` of 100 structs of 10 fields.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// A field's type, our rule, and garde's.
type Field = (&'static str, &'static str, &'static str);

const FIELDS: [Field; 10] = [
    ("String", "length(min = 1, max = 200)", "length(chars, min = 1, max = 200)"),
    ("String", "", "skip"),
    ("Option<String>", "length(max = 50)", "length(chars, max = 50)"),
    ("Option<String>", "", "skip"),
    ("u32", "range(min = 1, max = 9999)", "range(min = 1, max = 9999)"),
    ("Option<i64>", "", "skip"),
    ("Option<f64>", "range(min = 0.0)", "range(min = 0.0)"),
    ("bool", "", "skip"),
    ("Vec<String>", "items(min = 1)", "length(min = 1)"),
    ("Vec<String>", "", "skip"),
];

pub fn run() {
    let (mut ours, mut theirs) = ("use model_runtime::prelude::*;\n".to_owned(), String::new());
    for number in 0..100 {
        let fields = |field: &dyn Fn(usize, Field) -> String| -> String {
            FIELDS.into_iter().enumerate().map(|(position, it)| field(position, it)).collect()
        };
        let own = fields(&|n, (ty, rule, _)| format!("#[field({rule})] pub f{n}: {ty},"));
        writeln!(ours, "#[model] pub struct S{number} {{ {own} }}").unwrap();

        let derive = "#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema, garde::Validate)]";
        let record = fields(&|n, (ty, _, rule)| format!("#[garde({rule})] pub f{n}: {ty},"));
        let optional = |ty: &str| if ty.starts_with("Option") { ty.to_owned() } else { format!("Option<{ty}>") };
        let draft = fields(&|n, (ty, ..)| format!("#[garde(skip)] pub f{n}: {},", optional(ty)));
        writeln!(
            theirs,
            "{derive} pub struct S{number} {{ {record} }}\n{derive} pub struct S{number}Draft {{ {draft} }}"
        )
        .unwrap();
    }

    let (root, folder) = (model_tests::root(), model_tests::root().join("target/bench-compile"));
    let rivals = "serde = { version = '1', features = ['derive'] }\nschemars = '1'\ngarde = { version = '0.23', features = ['derive'] }";
    let crates = [
        ("ours", format!("model-runtime = {{ path = '{}' }}", root.join("model-runtime").display()), ours),
        ("theirs", rivals.to_owned(), theirs),
    ];
    for (name, dependencies, _) in &crates {
        std::fs::create_dir_all(folder.join(name).join("src")).unwrap();
        let manifest =
            format!("[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n[dependencies]\n{dependencies}\n");
        std::fs::write(folder.join(name).join("Cargo.toml"), manifest).unwrap();
        std::fs::copy(root.join("Cargo.lock"), folder.join(name).join("Cargo.lock")).unwrap();
    }
    let round = |_| crates.each_ref().map(|(name, _, source)| check(&folder.join(name), source)).into();
    // The first round builds the dependencies.
    let rounds: Vec<(f64, f64)> = (0..4).map(round).collect();
    let (ours, theirs) = rounds[1..].iter().copied().unzip();
    let (ours, theirs) = (crate::median(ours), crate::median(theirs));
    println!(
        "cargo check of 100 structs: {ours:.1} s beside {theirs:.1} s for serde, schemars and garde: {:.2}× the time",
        ours / theirs
    );
}

fn check(folder: &Path, source: &str) -> f64 {
    std::fs::write(folder.join("src/lib.rs"), source).unwrap();
    let started = Instant::now();
    let mut cargo = Command::new("cargo");
    cargo.args(["check", "--quiet", "--target-dir", "../target"]).env("CARGO_INCREMENTAL", "0").current_dir(folder);
    assert!(cargo.status().unwrap().success());
    started.elapsed().as_secs_f64()
}
