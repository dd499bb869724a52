//! How the back ends are doing.

use super::{Repository, Result};
use crate::records::timestamp::Timestamp;
use crate::storage::backlog::{self, Backlog};
use crate::storage::schema;

impl Repository {
    pub(crate) fn check_database(&self) -> Result<()> {
        self.read(|transaction| Ok(schema::fact(transaction, "format").map(drop)?))
    }

    pub(crate) fn backlogs(&self) -> Result<Vec<Backlog>> {
        self.read(|transaction| Ok(backlog::all(transaction, Timestamp::now().0)?))
    }
}
