//! A stand-in for GitLab on loopback: one project, kept in a real git repository.
//!
//! It follows GitLab's documentation, and is as strict as its older servers about `last_commit_id`.

mod api;
mod git;
mod http;

use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

pub use git::Git;
pub use http::{Reply, Request};

pub const PROJECT: &str = "polar/catalogue";
/// The path that the project had before it was moved.
pub const OLD_PROJECT: &str = "attic/catalogue";
pub const TOKEN: &str = "stand-in-developer-secret";
pub const READ_ONLY_TOKEN: &str = "stand-in-reporter-secret";

type Intercept = Box<dyn FnMut(&Request, &Git) -> Option<Reply> + Send>;

struct State {
    git: Git,
    requests: Vec<String>,
    intercept: Intercept,
    is_stopped: bool,
}

pub struct StandIn {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl StandIn {
    /// Its project has no commits.
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let state =
            State { git: Git::init(), requests: Vec::new(), intercept: Box::new(|_, _| None), is_stopped: false };
        let stand_in = Self { url: url.clone(), state: Arc::new(Mutex::new(state)) };
        let state = Arc::clone(&stand_in.state);
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let request = Request::read(&stream);
                let State { git, requests, intercept, is_stopped } = &mut *state.lock().unwrap();
                if *is_stopped {
                    return;
                }
                let Some(request) = request else { continue };
                requests.push(format!("{} {}", request.method, request.target));
                intercept(&request, git).unwrap_or_else(|| api::answer(&request, git, &url)).send(&mut stream);
            }
        });
        stand_in
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// The repository, to use as someone with a clone would.
    pub fn git(&self) -> Git {
        self.state().git.clone()
    }

    /// The requests since this was last called.
    pub fn requests(&self) -> Vec<String> {
        std::mem::take(&mut self.state().requests)
    }

    /// Lets `intercept` see each request first, and answer it.
    pub fn intercept(&self, intercept: impl FnMut(&Request, &Git) -> Option<Reply> + Send + 'static) {
        self.state().intercept = Box::new(intercept);
    }

    pub fn behave(&self) {
        self.intercept(|_, _| None);
    }

    pub fn go_offline(&self) {
        self.intercept(|_, _| Some(Reply::HANG_UP));
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        if let Ok(mut state) = self.state.lock() {
            // The lock keeps the listener open until this has woken it.
            state.is_stopped = true;
            drop(TcpStream::connect(self.url.trim_start_matches("http://")));
        }
    }
}
