//! A calendar that a test moves on while its programs run, through libfaketime.

use std::cell::Cell;
use std::path::PathBuf;
use std::process::Command;

use crate::Site;

/// The date that a site's programs see. It starts at noon on 1 January 2030, and the time of day goes on as usual.
#[derive(Debug)]
pub struct Clock {
    file: PathBuf,
    /// The seconds from the real time to the start.
    offset: i64,
    days: Cell<i64>,
}

const START: i64 = 1_893_499_200;
const DAY: i64 = 24 * 60 * 60;

impl Clock {
    /// The site with this clock in place of the real one.
    pub fn of(site: Site) -> (Site, Self) {
        let library = Command::new("faketime").args(["-m", "now", "printenv", "LD_PRELOAD"]).output();
        let library = String::from_utf8(library.expect("tests/setup installs faketime").stdout).unwrap();
        let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs().cast_signed();
        let clock = Self { file: site.path().join("clock"), offset: START - now, days: Cell::new(0) };
        clock.advance(0);
        let site = site
            .with("LD_PRELOAD", library.trim())
            .with("FAKETIME_TIMESTAMP_FILE", clock.file.to_str().unwrap())
            .with("FAKETIME_NO_CACHE", "1")
            .with("FAKETIME_DONT_FAKE_MONOTONIC", "1");
        (site, clock)
    }

    /// Lets some days pass.
    pub fn advance(&self, days: i64) {
        self.days.set(self.today() + days);
        // A program must never read a file that is half written.
        let next = self.file.with_extension("next");
        std::fs::write(&next, format!("{:+}\n", self.offset + self.today() * DAY)).unwrap();
        std::fs::rename(next, &self.file).unwrap();
    }

    /// How many days have passed.
    pub fn today(&self) -> i64 {
        self.days.get()
    }

    /// The date that is some days from today, as `YYYY-MM-DD`.
    pub fn date_in(&self, days: i64) -> String {
        let moment = jiff::Timestamp::from_second(START + (self.today() + days) * DAY).unwrap();
        moment.to_string()[..10].to_owned()
    }
}
