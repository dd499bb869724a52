//! The bridge from synchronous code to asynchronous back ends.

use std::future::Future;
use std::io;
use std::sync::LazyLock;

use tokio::runtime::{Builder, Runtime};

/// The runtime that drives back ends' sockets and timers. It starts at first use.
pub(crate) fn runtime() -> io::Result<&'static Runtime> {
    static RUNTIME: LazyLock<io::Result<Runtime>> =
        LazyLock::new(|| Builder::new_multi_thread().worker_threads(2).thread_name("back-ends").enable_all().build());
    RUNTIME.as_ref().map_err(|error| io::Error::new(error.kind(), error.to_string()))
}

/// Waits for a future on this thread. Unlike `Runtime::block_on`, it works inside another runtime.
pub(crate) fn wait<T>(future: impl Future<Output = T>) -> io::Result<T> {
    let _inside = runtime()?.enter();
    Ok(futures::executor::block_on(tokio::task::coop::unconstrained(future)))
}
