//! The custom fields of one model, gathered into a section of its records.

use serde_json::{Map, Value, json};

use super::Declaration;
use super::declaration::RegisteredField;
use crate::compose::{Blueprint, BuildError, Builder, Modifies, Provides};
use crate::describe::{Definition, Field, Localized, Role, Shape, Type, section};
use crate::records::GeneratedFiles;

/// The key of the envelope that holds them.
pub(crate) const SECTION: &str = "custom_fields";

crate::part! {
    /// The model's custom fields. Provided by `CustomFields`.
    pub CustomFieldSet: Slot<FieldSet>;
}

/// The custom fields of a model.
#[derive(Debug)]
pub struct FieldSet(Vec<Declaration>);

impl FieldSet {
    /// Each field's name with its namespace URI, in the order of the form.
    pub fn names(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.0.iter().map(|declaration| (declaration.name(), declaration.namespace))
    }
}

/// The custom fields of a model, in the order of the form.
pub(crate) fn of(model: &Blueprint) -> &[Declaration] {
    model.get(CustomFieldSet).map_or(&[], |set| &set.0)
}

/// Those of every linked crate, then `more`.
fn declared(more: &[Declaration]) -> Vec<Declaration> {
    let mut all: Vec<_> = inventory::iter::<RegisteredField>().map(|field| field.0()).collect();
    all.sort_by(|a, b| (a.name(), &a.origin).cmp(&(b.name(), &b.origin)));
    all.extend_from_slice(more);
    all
}

/// Sees that no field is left out in silence.
#[cfg(feature = "server")]
pub(crate) fn check_models(models: &[&Blueprint], from_settings: &[Declaration]) -> Result<(), BuildError> {
    let known: Vec<_> = models.iter().map(|model| model.name()).collect();
    let about =
        |field: &Declaration, what: String| format!("the custom field `{}` of {} {what}", field.name(), field.origin);
    let stray = |field: &Declaration| {
        about(field, format!("is for `{}`, but the models are `{}`", field.models.join("`, `"), known.join("`, `")))
    };
    if let Some(field) = from_settings
        .iter()
        .find(|field| field.models.is_empty() || field.models.iter().any(|name| !known.contains(name)))
    {
        return Err(BuildError::new(stray(field)));
    }
    for field in declared(from_settings) {
        let own: Vec<_> = models.iter().filter(|model| field.models.contains(&model.name())).collect();
        if let Some(model) = own.iter().find(|model| !model.has::<CustomFieldSet>()) {
            let what = format!("is for the model `{}`, which does not list the preset `CustomFields`", model.name());
            return Err(BuildError::new(about(&field, what)));
        }
        // A plug-in may be linked for something else that it has, so this is no error.
        if own.is_empty() {
            tracing::warn!("{}", stray(&field));
        }
    }
    Ok(())
}

fn check_clashes(fields: &[Declaration]) -> Result<(), BuildError> {
    for (position, second) in fields.iter().enumerate() {
        for first in &fields[..position] {
            let (one, other) = (&first.origin, &second.origin);
            if first.name() == second.name() {
                return Err(BuildError::new(format!(
                    "{one} and {other} both declare the custom field `{}`",
                    first.name()
                )));
            }
            let both_have_one = !first.namespace.is_empty() && !second.namespace.is_empty();
            if first.prefix() == second.prefix() && first.namespace != second.namespace && both_have_one {
                let (prefix, ours, theirs) = (first.prefix(), first.namespace, second.namespace);
                return Err(BuildError::new(format!(
                    "the prefix `{prefix}` stands for {ours} in {one}, and for {theirs} in {other}"
                )));
            }
        }
    }
    Ok(())
}

/// Searches and facets know whose a record is, but not the reader's role towards each.
fn check_rules(field: &Declaration) -> Result<(), BuildError> {
    if field.stated_readers().names_members() || field.write.names_members() {
        let (name, origin) = (field.name(), &field.origin);
        return Err(BuildError::new(format!(
            "the custom field `{name}` of {origin} has `Who::Member` in `read` or `write`, which only a model's \
             policy can have; use `Who::role`"
        )));
    }
    Ok(())
}

impl<S: Provides<CustomFieldSet>> Builder<S> {
    /// Gives the model a `custom_fields` key, with every field that is declared for it.
    pub fn gather_custom_fields<Why>(&mut self) -> Result<(), BuildError>
    where
        S: Modifies<GeneratedFiles, Why>,
    {
        let mut fields = declared(self.ambient::<Vec<Declaration>>().map_or(&[], Vec::as_slice));
        fields.retain(|declaration| declaration.models.contains(&self.name()));
        check_clashes(&fields)?;
        fields.iter().try_for_each(check_rules)?;
        fields.sort_by_key(|declaration| (declaration.order, declaration.name()));

        self.add_section(section(SECTION, describe(&fields)));
        let patch: Map<_, _> = fields.iter().map(|field| (field.name().to_owned(), form_properties(field))).collect();
        self.patch_file("ui", json!({ "children": { SECTION: { "children": patch } } }));
        self.provide(CustomFieldSet, FieldSet(fields));
        Ok(())
    }
}

/// Descriptions are `'static`, and a model is composed once, so this one is leaked.
fn describe(fields: &[Declaration]) -> Type {
    let fields: Vec<Field> = fields.iter().map(|declaration| declaration.field).collect();
    let definition: &Definition = Box::leak(Box::new(Definition {
        name: "CustomFields",
        module: module_path!(),
        label: Localized(&[("en", "Additional details"), ("cs", "Další údaje")]),
        help: Localized::NONE,
        widget: None,
        rules: &[],
        shape: Shape::Struct(fields.leak()),
    }));
    Type::Named(Role::Struct, Box::leak(Box::new(move || definition)))
}

/// A merge patch of the field's node in the UI description.
fn form_properties(field: &Declaration) -> Value {
    if field.is_internal() {
        return Value::Null;
    }
    let placeholder = (!field.placeholder.0.is_empty()).then(|| field.placeholder.0.iter().copied().collect::<Value>());
    let props = Some(&field.props).filter(|props| !props.is_empty());
    json!({ "namespace": field.namespace, "order": field.order, "placeholder": placeholder, "icon": field.icon, "props": props })
}
