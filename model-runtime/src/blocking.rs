//! The bridge from synchronous code to asynchronous back ends.

use std::future::Future;
use std::io;
use std::pin::pin;
use std::sync::{Arc, LazyLock};
use std::task::{Context, Poll, Wake, Waker};

use parking_lot::{Condvar, Mutex};
use tokio::runtime::{Builder, Runtime};

/// The runtime that drives back ends' sockets and timers. It starts at first use.
pub(crate) fn runtime() -> io::Result<&'static Runtime> {
    static RUNTIME: LazyLock<io::Result<Runtime>> =
        LazyLock::new(|| Builder::new_multi_thread().worker_threads(2).thread_name("back-ends").enable_all().build());
    RUNTIME.as_ref().map_err(|error| io::Error::new(error.kind(), error.to_string()))
}

/// Waits for a future on this thread. Unlike the usual `block_on`s, it works inside another runtime,
/// and inside itself: the reader of an upload may ask the database.
pub(crate) fn wait<T>(future: impl Future<Output = T>) -> io::Result<T> {
    let _inside = runtime()?.enter();
    let alarm = Arc::new(Alarm::default());
    let (waker, mut future) = (Waker::from(Arc::clone(&alarm)), pin!(tokio::task::coop::unconstrained(future)));
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
            return Ok(value);
        }
        let mut has_rung = alarm.has_rung.lock();
        alarm.rung.wait_while(&mut has_rung, |has_rung| !std::mem::take(has_rung));
    }
}

#[derive(Default)]
struct Alarm {
    has_rung: Mutex<bool>,
    rung: Condvar,
}

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        *self.has_rung.lock() = true;
        self.rung.notify_one();
    }
}
