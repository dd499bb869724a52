//! `moto`, which stands in for S3.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use crate::{Client, Site};

/// A server on loopback with the bucket `records`. It stops when it is dropped, or when this process ends.
#[derive(Debug)]
pub struct S3 {
    process: Child,
    /// Its address.
    pub endpoint: String,
}

impl S3 {
    /// Starts one.
    pub fn start() -> Self {
        let mut command = crate::python();
        command.arg(model_tests::root().join("tests/python/s3_server.py")).env("AWS_EC2_METADATA_DISABLED", "true");
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let port =
            BufReader::new(process.stdout.take().unwrap()).lines().next().expect("moto is missing; see tests/run");
        let s3 = Self { process, endpoint: format!("http://127.0.0.1:{}", port.unwrap()) };
        assert_eq!(Client::new(&s3.endpoint).send("PUT", "/records", "").status, 200);
        s3
    }

    /// The site, with its files in the bucket under `site/`.
    pub fn keeping_files_of(&self, site: Site) -> Site {
        site.with("REPOSITORY_FILES", &format!("s3://records/site?endpoint={}", self.endpoint))
            .with("AWS_ACCESS_KEY_ID", "test-key")
            .with("AWS_SECRET_ACCESS_KEY", "test-secret")
            .with("AWS_SESSION_TOKEN", "test-token")
            .with("NO_PROXY", "127.0.0.1")
    }

    /// The entity tag of each object under `site/`. That of one which came in parts ends with their number.
    pub fn objects(&self) -> Vec<String> {
        let listing = Client::new(&self.endpoint).get("/records?list-type=2&prefix=site/").text();
        assert!(listing.contains("ListBucketResult"), "{listing}");
        let tags = listing.split("<ETag>").skip(1).filter_map(|rest| rest.split('<').next());
        tags.map(|tag| tag.replace("&quot;", "").replace("&#34;", "").replace('"', "")).collect()
    }
}

impl Drop for S3 {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
