//! Keeps processes that disagree on where the index or the files are from sharing a database.
//!
//! Each holds a shared advisory lock whose key is a hash of the place. The server frees it when the
//! process ends, so there is nothing to clear up after a crash or a move.

use std::path::Path;
use std::time::Duration;

use sha2::{Digest, Sha256};
use tokio_postgres::{Client, Error};

use super::LOCKS;
use crate::storage::Places;

/// The lock of a process that has just ended may still be there.
const TRIES: u32 = 10;
const PAUSE: Duration = Duration::from_millis(100);

/// Where this process keeps something that all must keep in one place.
pub(super) enum Claim {
    Index(String),
    Files(String),
}

pub(super) fn of(places: Places) -> std::io::Result<Vec<Claim>> {
    // What follows a `?` says how to reach the store, and may differ from node to node.
    let files = match places.files {
        Some(url) => url.split('?').next().unwrap_or(url).trim_end_matches('/').to_owned(),
        None => identity(places.folder)?,
    };
    let index = match places.search.filter(|_| places.has_index) {
        // So may the host of a cluster.
        Some(url) if url.starts_with("http") => Some("a cluster".to_owned()),
        folder if places.has_index => Some(format!("{} {}", identity(places.folder)?, folder.unwrap_or(""))),
        _ => None,
    };
    Ok(index.map(Claim::Index).into_iter().chain([Claim::Files(files)]).collect())
}

/// Tells a folder from one with the same path on another machine, and from a copy beside it.
fn identity(folder: &Path) -> std::io::Result<String> {
    let mark = folder.join("node");
    if !mark.exists() {
        let name = format!("{:016x}", getrandom::u64().map_err(|error| std::io::Error::other(error.to_string()))?);
        let offer = mark.with_extension(&name);
        std::fs::write(&offer, name)?;
        // Unlike a rename, a link fails if another process was first.
        let linked = std::fs::hard_link(&offer, &mark);
        std::fs::remove_file(offer)?;
        linked.or_else(|error| if mark.exists() { Ok(()) } else { Err(error) })?;
    }
    Ok(format!("{} {}", std::fs::read_to_string(mark)?, folder.canonicalize()?.display()))
}

/// Makes all claims, or else gives the refusal of the first that another process stands against.
pub(super) async fn make(client: &Client, claims: &[Claim]) -> Result<Option<&'static str>, Error> {
    let mut refusal = None;
    for _ in 0..TRIES {
        client.batch_execute(&format!("BEGIN; SELECT pg_advisory_xact_lock({LOCKS}, 1)")).await?;
        refusal = first_contested(client, claims).await?;
        for (subject, place) in claims.iter().map(key).filter(|_| refusal.is_none()) {
            client.batch_execute(&format!("SELECT pg_advisory_lock_shared({subject}, {place})")).await?;
        }
        client.batch_execute("COMMIT").await?;
        if refusal.is_none() {
            break;
        }
        tokio::time::sleep(PAUSE).await;
    }
    Ok(refusal)
}

async fn first_contested(client: &Client, claims: &[Claim]) -> Result<Option<&'static str>, Error> {
    let sql = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND objsubid = 2 AND classid = $1 AND objid <> $2
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";
    for claim in claims {
        let (subject, place) = key(claim);
        if !client.query(sql, &[&subject, &place]).await?.is_empty() {
            return Ok(Some(refusal(claim)));
        }
    }
    Ok(None)
}

fn key(claim: &Claim) -> (u32, u32) {
    let (subject, place) = match claim {
        Claim::Index(place) => (1, place),
        Claim::Files(place) => (2, place),
    };
    let hash = Sha256::digest(place);
    (LOCKS + subject, u32::from_be_bytes([hash[0], hash[1], hash[2], hash[3]]) >> 1)
}

fn refusal(claim: &Claim) -> &'static str {
    match claim {
        Claim::Index(_) => {
            "a running process keeps its search index in another place, and each index would miss what the other \
            takes; use that process's data folder, or give every node the same OpenSearch with --search"
        }
        Claim::Files(_) => {
            "a running process keeps its files in another place, and neither would find the other's uploads; \
            use that process's data folder, or give every node the same store with --files"
        }
    }
}
