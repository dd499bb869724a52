//! Custom fields.

use crate::custom_fields::CustomFieldSet;
use crate::records::GeneratedFiles;
use crate::{Builder, preset};

/// Takes the [custom fields](crate::custom_fields) that linked crates and the settings declare for the model.
#[preset(provides(CustomFieldSet), modifies(GeneratedFiles), apply = Builder::gather_custom_fields)]
#[derive(Debug, Clone, Copy)]
pub struct CustomFields;
