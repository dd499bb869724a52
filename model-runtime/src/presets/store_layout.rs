//! The files of a model's records in a store.

use crate::stores::{StoreRules, StoreSettings};
use crate::{Builder, preset};

/// Sets how the model's records lie in a folder or in GitLab. Stores work without it too.
///
/// `StoreLayout(companions = &["oai_dc"])` writes that format beside each record; see [`StoreSettings`].
#[preset(provides(StoreRules), settings = StoreSettings, apply = store_layout)]
#[derive(Debug, Clone, Copy)]
pub struct StoreLayout;

fn store_layout(model: &mut Builder<StoreLayout>) {
    model.provide(StoreRules, model.settings());
}
