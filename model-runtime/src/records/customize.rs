//! The common wishes, each a short way to change one part.

use serde_json::{Value, json};

use super::envelope::merge;
use super::layout::output;
use super::{
    Action, Component, Components, ComputedFields, Envelope, GeneratedFiles, IdMinter, LinkContext, Links, Minter,
    Permissions, Policy, Who,
};
use crate::compose::{Builder, Modifies, Placement};
use crate::describe::Type;

/// Ready-made changes to the parts of `Records`.
impl<S> Builder<S> {
    /// Adds a component, after the others unless it asks for a place.
    pub fn add_component<Why>(&mut self, name: &str, component: impl Component + 'static) -> Placement
    where
        S: Modifies<Components, Why>,
    {
        self.push(Components, name, component)
    }

    /// Adds an entry to the `links` of records and drafts.
    pub fn add_link<Why>(
        &mut self,
        name: &str,
        url: impl Fn(&LinkContext, &Envelope) -> Option<String> + Send + Sync + 'static,
    ) where
        S: Modifies<Links, Why>,
    {
        self.insert(Links, name, url);
    }

    /// Adds a top-level key to each answer. It is read-only in the schemas, and ignored on input.
    ///
    /// It changes the schemas too, so a preset declares `modifies(ComputedFields, GeneratedFiles)`.
    pub fn add_computed_field<Why, WhyFiles>(
        &mut self,
        key: &'static str,
        value: impl Fn(&Envelope) -> Value + Send + Sync + 'static,
    ) where
        S: Modifies<ComputedFields, Why> + Modifies<GeneratedFiles, WhyFiles>,
    {
        self.add_section(output(key, Type::Json));
        self.insert(ComputedFields, key, value);
    }

    /// Replaces the whole permission policy.
    pub fn set_permissions<Why>(&mut self, policy: Policy)
    where
        S: Modifies<Permissions, Why>,
    {
        self.replace(Permissions, policy);
    }

    /// Sets who may do one action.
    pub fn permit<Why>(&mut self, action: Action, who: Who)
    where
        S: Modifies<Permissions, Why>,
    {
        self.update(Permissions, move |policy| *policy = policy.clone().permit(action, who));
    }

    /// Sets how new ids are made.
    pub fn set_id_minter<Why>(&mut self, minter: impl Minter + 'static)
    where
        S: Modifies<IdMinter, Why>,
    {
        self.replace(IdMinter, minter);
    }

    /// Changes a generated file with a JSON merge patch (RFC 7396), in which `null` removes a key.
    pub fn patch_file<Why>(&mut self, name: &str, patch: Value)
    where
        S: Modifies<GeneratedFiles, Why>,
    {
        self.patch(GeneratedFiles, name, move |file| merge(file, patch));
    }

    /// Changes both OpenSearch mappings. The patch applies to their `mappings` object.
    pub fn patch_mapping<Why>(&mut self, patch: Value)
    where
        S: Modifies<GeneratedFiles, Why>,
    {
        self.patch_both_mappings(&Value::from_iter([("mappings", patch)]));
    }

    /// Sets one of OpenSearch's index settings, for records and for drafts.
    pub fn set_index_setting<Why>(&mut self, name: &str, value: impl Into<Value>)
    where
        S: Modifies<GeneratedFiles, Why>,
    {
        self.patch_both_mappings(&json!({ "settings": { name: value.into() } }));
    }

    fn patch_both_mappings<Why>(&mut self, patch: &Value)
    where
        S: Modifies<GeneratedFiles, Why>,
    {
        self.patch_file("mapping", patch.clone());
        self.patch_file("draft-mapping", patch.clone());
    }
}
