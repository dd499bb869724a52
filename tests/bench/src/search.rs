//! A word query with facets, over HTTP, one request at a time.

use std::time::Instant;

use serde_json::Value;
use server_tests::{Client, Site};

use crate::records::{self, Dice};

const QUERIES: usize = 200;

/// Returns the median milliseconds of a one-word query.
pub fn run(site: &Site) -> f64 {
    let (server, mut dice) = (site.serve(&[]), Dice(1 << 40));
    let client = server.anonymous();
    let mut paths = |make: fn(&mut Dice) -> String| -> Vec<_> {
        (0..QUERIES).map(|_| format!("/api/records{}", make(&mut dice))).collect()
    };
    let (read, ..) = measure(&client, &paths(|dice| format!("/{}", records::id(dice.below(10_000) as usize))));
    let scan = scan(site, &client, &records::word(300));
    println!("one record by its id: {read:.2} ms; one word by a scan of the file: {scan:.0} ms");

    let chosen = |dice: &mut Dice| {
        format!("?q={}&resource_type=publication&language=ces&publication_date=2010..2024", dice.words(1))
    };
    let rows = [
        ("one word, drawn as the text's words are", paths(|dice| format!("?q={}", dice.words(1)))),
        (
            "one of the ten commonest words",
            paths(|dice| format!("?q={}", records::word(1 + u64::from(dice.below(10))))),
        ),
        ("two words", paths(|dice| format!("?q={}+{}", dice.words(1), dice.words(1)))),
        ("one word, with three facets chosen", paths(chosen)),
        ("no query, newest first", paths(|_| "?sort=newest".to_owned())),
    ];
    let medians = rows.map(|(name, paths)| {
        let (median, slow, hits) = measure(&client, &paths);
        println!(
            "{name}: {median:.1} ms, 95% within {slow:.1} ms, {hits} hits: {:.0}× a read, 1/{:.0} of a scan",
            median / read,
            scan / median
        );
        median
    });
    let memory = server_tests::memory(server.id()).unwrap();
    let (allocated, resident) = (crate::megabytes(memory.allocated), crate::megabytes(memory.now));
    println!("the server after these: {allocated:.0} MB of its own, {resident:.0} MB with the mapped index");
    medians[0]
}

/// The median milliseconds of the requests, the 95th percentile, and the median number of hits.
fn measure(client: &Client, paths: &[String]) -> (f64, f64, f64) {
    let one = |path: &String| {
        let started = Instant::now();
        let reply = client.get(path);
        (started.elapsed().as_secs_f64() * 1000.0, reply.expect(200)["hits"]["total"].as_f64().unwrap_or(1.0))
    };
    let (mut times, totals): (Vec<_>, _) = paths.iter().map(one).unzip();
    times.sort_by(f64::total_cmp);
    (times[paths.len() / 2], times[paths.len() * 95 / 100], crate::median(totals))
}

/// The milliseconds that it takes to find a word by reading every record. It must find as many as a search.
fn scan(site: &Site, client: &Client, word: &str) -> f64 {
    fn has(value: &Value, word: &str) -> bool {
        match value {
            Value::String(text) => text.split(|it: char| !it.is_alphanumeric()).any(|it| it == word),
            Value::Array(items) => items.iter().any(|item| has(item, word)),
            Value::Object(entries) => entries.values().any(|item| has(item, word)),
            _ => false,
        }
    }
    let started = Instant::now();
    let found = crate::import::lines(site).filter(|line| has(&serde_json::from_str(line).unwrap(), word)).count();
    let milliseconds = started.elapsed().as_secs_f64() * 1000.0;
    assert_eq!(client.get(&format!("/api/records?q={word}")).expect(200)["hits"]["total"], found);
    milliseconds
}
