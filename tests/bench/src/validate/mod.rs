//! From JSON to a validated, typed record, on one thread.

mod models;

use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Instant;

use garde::Validate;
use model_runtime::Model;
use models::{ours, rival};
use serde_json::{Value, json};

const WORK: &str = "JSON to a validated record";

pub fn run() {
    let outside = model_tests::outside_data("rdm/bench-record.json").map(|file| std::fs::read_to_string(file).unwrap());
    let text = outside.unwrap_or_else(|| crate::records::metadata(0).to_string());
    let ours = |text: &str| ours::Metadata::from_json(text).map(black_box).is_ok();
    let garde =
        |text: &str| serde_json::from_str::<rival::Metadata>(text).is_ok_and(|it| black_box(it).validate().is_ok());

    // A rival that skipped a rule would look faster than it is.
    let broken = broken(&text);
    assert!(ours(&text) && garde(&text) && !broken.iter().any(|text| ours(text) || garde(text)));

    let mut python = server_tests::python();
    let script = model_tests::root().join("tests/bench/rivals.py");
    let mut python = python.arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(python.stdout.take().unwrap()).lines();
    // All four take turns, so that a slow minute of the machine is one for each.
    let round = |_| {
        writeln!(python.stdin.as_ref().unwrap(), "{}", json!({ "valid": text, "broken": broken })).unwrap();
        let [pydantic, marshmallow] = serde_json::from_str::<[f64; 2]>(&answers.next().unwrap().unwrap()).unwrap();
        [rate(ours, &text), rate(garde, &text), pydantic, marshmallow]
    };
    let rounds: Vec<_> = (0..31).map(round).collect();
    assert!(python.wait().unwrap().success());

    for (rival, at) in ["serde_json and garde", "pydantic", "marshmallow"].into_iter().zip(1..) {
        crate::compare(WORK, rival, rounds.iter().map(|round| (round[0], round[at])));
    }
}

fn broken(text: &str) -> [String; 6] {
    let faults = [
        ("title", json!("A")),
        ("creators", json!([])),
        ("publication_date", json!("spring")),
        ("version", json!("v".repeat(192))),
        ("sizes", json!([""])),
        ("colour", json!("red")),
    ];
    faults.map(|(key, value)| {
        let mut record: Value = serde_json::from_str(text).unwrap();
        record[key] = value;
        record.to_string()
    })
}

fn rate(read: impl Fn(&str) -> bool, text: &str) -> f64 {
    const TIMES: usize = 20_000;
    let started = Instant::now();
    assert!((0..TIMES).all(|_| read(black_box(text))));
    crate::float(TIMES) / started.elapsed().as_secs_f64()
}
