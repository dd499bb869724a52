//! `serve`.

use std::net::TcpListener;

use clap::Args;

use super::options::Options;
use super::outcome::{Outcome, Stop, say};
use super::{demo, demo_guard};

#[derive(Args)]
pub(super) struct Serve {
    /// The address and port. Port 0 takes a free one
    #[arg(long, env = "REPOSITORY_LISTEN", default_value = "127.0.0.1:5000", value_name = "ADDRESS")]
    listen: String,
    /// Publish sample records first, and print a login and a token to try the site with. It refuses other data
    #[arg(long)]
    demo: bool,
}

impl Serve {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let listener = TcpListener::bind(&self.listen).map_err(|error| {
            Stop::usage(format!("cannot listen on {}: {error}; choose another address with --listen", self.listen))
        })?;
        let repository = if self.demo { demo_guard::open(options)? } else { options.open()? };
        let token = self.demo.then(|| demo::load(&repository)).transpose()?;
        Ok(crate::http::serve(&repository, crate::web::routes(&repository)?, listener, |address| {
            // A server goes on whether or not anyone reads its output.
            let _ = say!("Serving at {address}");
            let _ = token.map(|token| demo::invite(&repository, address, &token));
        })?)
    }
}
