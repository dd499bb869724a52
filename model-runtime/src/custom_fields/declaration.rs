//! One custom field, and typed access to it.

use serde_json::{Map, Value};

use crate::describe::{Field, Localized};
use crate::records::{Envelope, Identity, Who};
use crate::types::{FieldType, Model, to_value};
use crate::validate::json::Depth;

/// A type annotated with `#[custom_field]`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a custom field", note = "annotate it with `#[custom_field]`")]
pub trait CustomField: Model {
    /// Its key in `custom_fields`: `prefix:name`.
    const NAME: &'static str;
}

#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Declaration {
    /// Named `prefix:name`.
    pub field: Field,
    /// The URI that the prefix stands for.
    pub namespace: &'static str,
    pub models: &'static [&'static str],
    /// The crate that declares it, or the settings file.
    pub origin: String,
    /// Who may see it, among those who may read the record. `None` if the declaration does not say.
    pub read: Option<Who>,
    /// Who may change it, among those who may change the record.
    pub write: Who,
    /// Its place in its section of the form. Ties go by name.
    pub order: i64,
    pub placeholder: Localized,
    pub icon: Option<&'static str>,
    /// Whatever else its widget takes.
    pub props: Map<String, Value>,
}

#[doc(hidden)]
#[derive(Debug)]
pub struct RegisteredField(pub fn() -> Declaration);

inventory::collect!(RegisteredField);

#[doc(hidden)]
impl Declaration {
    pub(crate) fn new(field: Field, namespace: &'static str, models: &'static [&'static str], origin: String) -> Self {
        let (read, write, placeholder) = (None, Who::Anyone, Localized::NONE);
        Self { field, namespace, models, origin, read, write, order: 0, placeholder, icon: None, props: Map::new() }
    }

    /// `Holder` is a struct whose one field is the custom field, with all of its `#[field]` options.
    pub fn of<Holder: FieldType>(namespace: &'static str, models: &'static [&'static str], module: &str) -> Self {
        let field = Holder::TYPE.fields().first().copied().unwrap_or(Field::new("", Holder::TYPE));
        Self::new(field, namespace, models, format!("crate `{}`", crate::compose::registry::crate_of(module)))
    }

    pub(crate) fn name(&self) -> &'static str {
        self.field.name
    }

    pub(crate) fn prefix(&self) -> &'static str {
        self.name().split_once(':').map_or("", |(prefix, _)| prefix)
    }

    /// Whether only the program itself sees it.
    pub(crate) fn is_internal(&self) -> bool {
        self.read == Some(Who::Nobody)
    }

    /// Whether it is retired with no `read` rule, and so keeps the one that the database remembers.
    pub(crate) fn inherits_readers(&self) -> bool {
        self.field.retired && self.read.is_none()
    }

    /// Who may see it, as far as the declaration says.
    pub(crate) fn stated_readers(&self) -> &Who {
        self.read.as_ref().unwrap_or(&Who::Anyone)
    }

    /// No one changes what they cannot see.
    pub(crate) fn is_writable(&self, identity: &Identity, record: &Envelope) -> bool {
        [self.stated_readers(), &self.write].iter().all(|who| who.includes(identity, record.is_owned_by(identity)))
    }
}

impl Envelope {
    /// The value of a custom field. `None` if it is absent, or in a draft not yet valid.
    pub fn custom<F: CustomField>(&self) -> Option<F> {
        F::__read(self.section(super::SECTION).get(F::NAME)?, Depth::default()).ok()
    }

    /// What has been typed for a custom field, valid or not.
    pub fn custom_draft<F: CustomField>(&self) -> Option<F::Draft> {
        F::Draft::__read(self.section(super::SECTION).get(F::NAME)?, Depth::default()).ok()
    }

    /// Sets a custom field.
    pub fn set_custom<F: CustomField>(&mut self, value: &F) {
        self.object_mut(super::SECTION).insert(F::NAME.to_owned(), to_value(value));
    }

    /// Takes a custom field out.
    pub fn remove_custom<F: CustomField>(&mut self) {
        self.object_mut(super::SECTION).shift_remove(F::NAME);
    }
}

impl<M, F: CustomField> crate::search::FieldPath<M, F> {
    #[doc(hidden)]
    pub fn __custom() -> Self {
        Self::__at(format!("{}.{}", super::SECTION, F::NAME))
    }
}
