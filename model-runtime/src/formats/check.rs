//! Whether the targets that fields declare exist.

use std::cell::RefCell;

use super::declared::{PART, PARTS};
use super::{Exports, one_of};
use crate::compose::{Blueprint, BuildError, Table};

/// Refuses a target that its format does not have.
///
/// A type may be shared with a model that has more formats, so an unknown key is only logged.
pub(crate) fn check(model: &Blueprint) -> Result<(), BuildError> {
    let declaring = RefCell::new(Vec::new());
    for section in &model.sections {
        section.contains(|field| {
            declaring.borrow_mut().extend(field.exports.iter().map(|declared| (field.name, declared)));
            false
        });
    }
    let mut declaring: Vec<_> = declaring.into_inner();
    declaring.sort_unstable();
    declaring.dedup();
    for (field, (key, target)) in declaring {
        let mut exports = model.get(Exports).into_iter().flat_map(Table::iter);
        let verdict = if *key == PART {
            Some(one_of(target, &PARTS))
        } else {
            exports.find_map(|(_, it)| it.check_target(key, target))
        };
        let place = format!("model `{}`: the field `{field}` has `export({key} = {target:?})`", model.name());
        match verdict {
            Some(Err(advice)) => return Err(BuildError::new(format!("{place}; {advice}"))),
            None if !is_export(model, key) => tracing::warn!("{place}, and no export of the model has that key"),
            _ => {}
        }
    }
    Ok(())
}

fn is_export(model: &Blueprint, key: &str) -> bool {
    model.get(Exports).is_some_and(|exports| exports.iter().any(|(name, _)| name.replace('-', "_") == key))
}
