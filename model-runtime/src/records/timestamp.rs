//! When something happened.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::types::{Date, DateTime};

/// Microseconds since 1970, UTC.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Timestamp(pub(crate) i64);

impl Timestamp {
    pub(crate) const NEVER: Self = Self(i64::MAX);

    pub(crate) fn now() -> Self {
        Self(jiff::Timestamp::now().as_microsecond())
    }

    pub(crate) fn start_of(day: Date) -> Self {
        Self::of_nanoseconds(day.span().first)
    }

    pub(crate) fn of(moment: &DateTime) -> Self {
        Self::of_nanoseconds(moment.unix_nanoseconds())
    }

    fn of_nanoseconds(nanoseconds: i128) -> Self {
        Self(i64::try_from(nanoseconds.div_euclid(1000)).unwrap_or_default())
    }

    pub(crate) fn plus(self, duration: std::time::Duration) -> Self {
        Self(self.0.saturating_add(duration.as_micros().try_into().unwrap_or(i64::MAX)))
    }

    pub(crate) fn to_date_time(self) -> DateTime {
        DateTime::at_microsecond(self.0)
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_date_time().fmt(f)
    }
}
