//! Runs blocking work that takes microseconds.
//!
//! Waking a thread for each piece would cost as much as the work. So a few threads take
//! piece after piece, and another joins them only when all are stuck.

use std::collections::VecDeque;
use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;
use std::time::Duration;

use parking_lot::Mutex;
use tokio::sync::oneshot;

use crate::records::Error;

/// How long the queue may stand still.
const PATIENCE: Duration = Duration::from_millis(10);

/// Two answered about a tenth more requests than one, and four no more than that.
const THREADS_PER_CORE: usize = 2;

pub(super) static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
static QUEUE: Mutex<Queue> = Mutex::new(Queue { waiting: VecDeque::new(), taken: 0, threads: 0, is_watched: false });

struct Queue {
    waiting: VecDeque<Box<dyn FnOnce() + Send>>,
    taken: usize,
    threads: usize,
    is_watched: bool,
}

impl Queue {
    fn add_thread(&mut self) {
        self.threads += 1;
        tokio::task::spawn_blocking(|| {
            while let Some(work) = next() {
                // The one who waits for it hears of a panic, and the others are not held up.
                drop(catch_unwind(AssertUnwindSafe(work)));
            }
        });
    }
}

/// A thread that gets nothing has left.
fn next() -> Option<Box<dyn FnOnce() + Send>> {
    let mut queue = QUEUE.lock();
    let work = queue.waiting.pop_front();
    queue.taken += usize::from(work.is_some());
    queue.threads -= usize::from(work.is_none());
    work
}

/// Adds a thread whenever the queue has stood still, until it is empty.
async fn watch(mut taken: usize) {
    loop {
        tokio::time::sleep(PATIENCE).await;
        let mut queue = QUEUE.lock();
        if queue.waiting.is_empty() {
            return queue.is_watched = false;
        }
        if std::mem::replace(&mut taken, queue.taken) == queue.taken {
            queue.add_thread();
        }
    }
}

pub(super) async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Error> {
    let (sender, outcome) = oneshot::channel();
    {
        let mut queue = QUEUE.lock();
        queue.waiting.push_back(Box::new(move || drop(sender.send(work()))));
        if queue.threads < THREADS_PER_CORE * *CORES {
            queue.add_thread();
        }
        if !std::mem::replace(&mut queue.is_watched, true) {
            tokio::spawn(watch(queue.taken));
        }
    }
    outcome.await.map_err(|_| Error::Internal("a handler panicked".to_owned()))
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Barrier};

    #[test]
    fn work_that_is_stuck_or_panics_holds_up_no_other() {
        let pieces = super::THREADS_PER_CORE * *super::CORES + 3;
        let all_running = Arc::new(Barrier::new(pieces));
        let piece = |number| {
            let all_running = Arc::clone(&all_running);
            super::run(move || {
                all_running.wait();
                assert!(number > 0, "the first one panics");
            })
        };
        let runtime = tokio::runtime::Builder::new_multi_thread().enable_time().build().unwrap();
        let outcomes = runtime.block_on(futures::future::join_all((0..pieces).map(piece)));
        assert!(outcomes[0].is_err() && outcomes[1..].iter().all(Result::is_ok));
    }
}
