//! `osmem-server`, which stands in for OpenSearch.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::SystemTime;

use serde_json::Value;
use tempfile::TempDir;

use crate::Client;

/// A server on loopback, and a gate before it. Both stop when it is dropped, or when this process ends.
#[derive(Debug)]
pub struct OpenSearch {
    process: Child,
    output: BufReader<ChildStdout>,
    folder: TempDir,
    /// The server itself, over plain HTTP and with no login.
    pub url: String,
    /// The host and the port of the gate, which takes HTTPS and a login.
    pub gate: String,
}

impl OpenSearch {
    /// The gate's password, as a URL has it.
    pub const PASSWORD: &str = "open%2Fsesame%40";

    /// Starts one.
    pub fn start() -> Self {
        let (folder, mut command) = (TempDir::new().unwrap(), crate::python());
        command.arg(model_tests::root().join("tests/python/opensearch_server.py"));
        command.arg(folder.path().join("authority.pem")).arg("indexer:open/sesame@");
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (url, gate) = serde_json::from_value(answer(&mut output)).unwrap();
        Self { process, output, folder, url, gate }
    }

    /// The search URL that leads through the gate.
    pub fn gated(&self) -> String {
        let authority = self.folder.path().join("authority.pem");
        format!("https://indexer:{}@{}?ca={}", Self::PASSWORD, self.gate, authority.display())
    }

    /// Gives the gate one of the orders that `opensearch_server.py` lists.
    pub fn order(&mut self, order: &str) -> Value {
        writeln!(self.process.stdin.as_ref().unwrap(), "{order}").unwrap();
        answer(&mut self.output)
    }

    /// A client of the server itself.
    pub fn client(&self) -> Client {
        Client::new(&self.url)
    }

    /// A search URL with a prefix of its own, on the cluster that `TEST_OPENSEARCH` names.
    pub fn chosen() -> Option<String> {
        static NUMBER: AtomicU32 = AtomicU32::new(0);
        let url = std::env::var("TEST_OPENSEARCH").ok()?;
        let (now, number) = (SystemTime::UNIX_EPOCH.elapsed().unwrap(), NUMBER.fetch_add(1, Ordering::Relaxed));
        Some(format!("{url}{}prefix=test-{}-{number}", if url.contains('?') { '&' } else { '?' }, now.as_millis()))
    }
}

fn answer(output: &mut impl BufRead) -> Value {
    let line = output.lines().next().expect("osmem-server is missing; see tests/run");
    serde_json::from_str(&line.unwrap()).unwrap()
}

impl Drop for OpenSearch {
    fn drop(&mut self) {
        // Waiting ends its input.
        let _ = self.process.wait();
    }
}
