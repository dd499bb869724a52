//! Harvesting.

use super::Records;
use crate::formats::Harvesting;
use crate::{Builder, preset};

/// OAI-PMH 2.0 at `/oai2d`, with the model's public records as one set.
///
/// It offers each export that names an [XML schema](crate::formats::Format::xml_schema).
#[preset(provides(Harvesting), depends_on(Records), apply = harvest)]
#[derive(Debug, Clone, Copy)]
pub struct OaiPmh;

fn harvest(model: &mut Builder<OaiPmh>) {
    model.provide(Harvesting, ());
}
