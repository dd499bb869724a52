//! Drafts and records whose documents cannot be made. They stay out of the index, and the others go on.

use std::collections::BTreeSet;

use crate::records::Context;
use crate::schema::Stage;
use crate::service::Result;

/// The ids that one commit of the index sets aside.
#[derive(Debug, Default)]
pub(super) struct SetAside(BTreeSet<String>);

impl SetAside {
    pub(super) fn add(&mut self, context: &Context, stage: Stage, id: &str, cause: &str) {
        let (kind, model) = (kind_of(stage), context.model.name());
        tracing::error!("the {kind} {model}/{id} is set aside, and searches will not find it: {cause}");
        self.0.insert(id.to_owned());
    }

    /// Forgets an id that is tried again.
    pub(super) fn remove(&mut self, id: &str) {
        self.0.remove(id);
    }

    pub(super) fn store(&self, context: &Context) -> Result<()> {
        Ok(self.0.iter().try_for_each(|id| context.index_outbox().set_aside(id))?)
    }
}

pub(super) fn kind_of(stage: Stage) -> &'static str {
    if stage == Stage::Draft { "draft" } else { "record" }
}
