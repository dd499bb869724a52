//! HTML that users write: active content, and markup that is costly to parse.

mod active;
mod costly;

use server_tests::Site;

/// Stands in a published record for markup that the test then stores in its place.
const PLACEHOLDER: &str = "PLACEHOLDER";

/// Replaces [`PLACEHOLDER`] in every stored revision and comment, to get what an earlier release would have accepted.
fn store_in_place_of_placeholder(site: &Site, html: &str) {
    const SCRIPT: &str = "
import json, sqlite3, sys
html = open('stored.html', encoding='utf-8').read()
with sqlite3.connect('data/repository.sqlite3') as database:
    for table in ['entries', 'history']:
        database.execute(f'UPDATE {table} SET body = replace(body, ?, ?)', (sys.argv[1], json.dumps(html)[1:-1]))
    database.execute('UPDATE request_events SET content = replace(content, ?, ?)', (sys.argv[1], html))
";
    site.write("stored.html", html);
    let status = server_tests::python().args(["-c", SCRIPT, PLACEHOLDER]).current_dir(site.path()).status();
    assert!(status.unwrap().success());
}
