//! JSON Patch (RFC 6902), within the limits on any other input.

use json_patch::{CopyOperation, MoveOperation, PatchOperation};
use serde::Deserialize;
use serde_json::Value;

use super::Result;
use crate::errors::FieldError;
use crate::limits;
use crate::records::{Context, Envelope};
use crate::validate::json::{check_nesting, too_large};

impl Context<'_> {
    /// Patches what the caller sees of the entry, or of its `section`, and stores that as an update.
    pub(crate) fn patch(&self, stored: &Envelope, section: Option<&str>, patch: &Value) -> Result<Envelope> {
        let mut seen = self.present(stored.clone())?;
        self.served.layout.hide_write_only(&mut seen.content);
        let mut document = Value::from(seen.into_json());
        let before = document.clone();
        match section {
            Some(section) => apply(&mut document[section], patch)?,
            None => apply(&mut document, patch)?,
        }
        if let (Value::Object(after), Value::Object(before)) = (&mut document, before) {
            // An update keeps a top-level key that it does not mention, so a removed one is sent as `null`.
            for key in before.keys() {
                after.entry(key).or_insert(Value::Null);
            }
        }
        self.update_edited(stored, document)
    }
}

fn apply(document: &mut Value, patch: &Value) -> Result<()> {
    let invalid = |message: String| FieldError::new("patch", message);
    let operations = patch.as_array().ok_or_else(|| invalid("A JSON Patch is a list of operations.".to_owned()))?;
    if operations.len() > limits::PATCH_OPERATIONS {
        return Err(invalid(format!("A JSON Patch has {} operations at most.", limits::PATCH_OPERATIONS)).into());
    }
    check_nesting(patch)?;
    let mut carried = 0;
    for (position, operation) in operations.iter().enumerate() {
        let failed =
            |cause: String| invalid(format!("Operation {position} failed: {cause}.")).with_param("operation", position);
        let operation = PatchOperation::deserialize(operation).map_err(|error| failed(error.to_string()))?;
        // Operations can build on each other, to double the document or to deepen it without end.
        if operation.path().count() > limits::NESTING {
            return Err(failed(format!("its path is deeper than {} levels", limits::NESTING)).into());
        }
        if let PatchOperation::Copy(CopyOperation { from, .. }) | PatchOperation::Move(MoveOperation { from, .. }) =
            &operation
            && let Some(source) = document.pointer(from.as_str())
        {
            check_nesting(source)?;
            carried += source.to_string().len();
            if carried > limits::RECORD_BYTES {
                return Err(too_large().into());
            }
        }
        json_patch::patch_unsafe(document, std::slice::from_ref(&operation))
            .map_err(|error| failed(format!("{} at `{}`", error.kind, error.path)))?;
    }
    Ok(())
}
