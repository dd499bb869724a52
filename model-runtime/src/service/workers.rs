//! Threads that do what must follow a write.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use super::panics::catch_panic;
use super::{Repository, Result};
use crate::records::Error;

/// Rings after each commit of this process.
#[derive(Default)]
pub(crate) struct Bell {
    rings: Mutex<u64>,
    rung: Condvar,
}

impl Bell {
    pub(super) fn ring(&self) {
        *self.rings.lock() += 1;
        self.rung.notify_all();
    }
}

/// Work that is done again and again, also after a round has failed or panicked.
pub(crate) struct Job {
    pub(crate) name: &'static str,
    /// The longest rest between two rounds. It is how the writes of other processes are noticed.
    pub(crate) rest: Duration,
    /// Whether a commit of this process ends the rest.
    pub(crate) follows_writes: bool,
    pub(crate) round: fn(&Repository) -> Result<()>,
}

/// Running jobs. Dropping this lets each finish its round, and stops it.
pub(crate) struct Workers {
    repository: Repository,
    stopping: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    pub(crate) fn start(repository: &Repository, jobs: impl IntoIterator<Item = Job>) -> Result<Self> {
        let mut workers = Self { repository: repository.clone(), stopping: Arc::default(), threads: Vec::new() };
        for job in jobs {
            let (repository, stopping) = (repository.clone(), Arc::clone(&workers.stopping));
            let thread =
                std::thread::Builder::new().name(job.name.to_owned()).spawn(move || job.run(&repository, &stopping));
            workers.threads.push(thread.map_err(|error| Error::Internal(format!("cannot start a worker: {error}")))?);
        }
        Ok(workers)
    }
}

impl Job {
    fn run(&self, repository: &Repository, stopping: &AtomicBool) {
        let bell = repository.bell();
        while !stopping.load(Ordering::SeqCst) {
            let (seen, started) = (*bell.rings.lock(), Instant::now());
            let outcome = catch_panic(|| (self.round)(repository)).unwrap_or_else(|panic| Err(Error::Internal(panic)));
            let failed = outcome.inspect_err(|error| tracing::warn!("{}: {error}", self.name)).is_err();
            let is_idle = |rings: &mut u64| {
                !stopping.load(Ordering::SeqCst) && (failed || !self.follows_writes || *rings == seen)
            };
            // After a long round more is waiting. Other processes still need a moment to take their turn.
            let rest = if failed { self.rest } else { self.rest.saturating_sub(started.elapsed()).max(self.rest / 20) };
            bell.rung.wait_while_for(&mut bell.rings.lock(), is_idle, rest);
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.stopping.store(true, Ordering::SeqCst);
        self.repository.bell().ring();
        for thread in self.threads.drain(..) {
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;
    use crate::service::Settings;

    #[test]
    fn a_worker_outlives_a_panic() {
        static ROUNDS: AtomicUsize = AtomicUsize::new(0);
        fn round(_: &Repository) -> Result<()> {
            panic!("round {}", ROUNDS.fetch_add(1, Ordering::SeqCst));
        }
        let folder = tempfile::tempdir().unwrap();
        let repository = Repository::open(Settings::in_folder(&folder)).unwrap();
        let job = Job { name: "test", rest: Duration::from_millis(1), follows_writes: false, round };
        let workers = Workers::start(&repository, [job]).unwrap();
        while ROUNDS.load(Ordering::SeqCst) < 3 {
            assert!(!workers.threads[0].is_finished());
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
