//! Does not compile: the model has no drafts to publish.

use model_runtime::prelude::*;
use model_runtime::records::DraftId;
use model_runtime::{Error, Repository, Settings};

#[model(name = "logs", presets(Records))]
pub struct Log {}

fn main() -> Result<(), Error> {
    let logs = Repository::open(Settings::default())?.service::<Log>()?;
    logs.publish(&Identity::system(), &DraftId::new("one"), None).map(drop)
}
