//! The two sets of routes.

use super::{Drafts, Records};
use crate::records::{Action, Component, Components, Context, Envelope, Permissions, Who};
use crate::{Builder, Date, Error, part, preset};

part! {
    /// The routes that serve the model. `RdmApi` and `ClassicApi` both provide it, so a model lists one.
    pub Api: Slot<ApiStyle>;
}

/// A set of routes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ApiStyle {
    /// InvenioRDM's.
    Rdm,
    /// Those of invenio-records-draft.
    Classic,
}

/// InvenioRDM's REST API, at `/api/NAME`.
///
/// As there, only the role `admin` removes a published record, and a new version starts with no
/// `version` and with today as its `publication_date`.
#[preset(provides(Api), modifies(Components, Permissions), depends_on(Records), apply = rdm)]
#[derive(Debug, Clone, Copy)]
pub struct RdmApi;

fn rdm(model: &mut Builder<RdmApi>) {
    model.provide(Api, ApiStyle::Rdm);
    model.add_component("rdm", FreshVersion);
    model.permit(Action::Unpublish, Who::admin());
    if model.lists::<Drafts>() {
        model.permit(Action::Delete, Who::admin());
    }
}

struct FreshVersion;

impl Component for FreshVersion {
    fn before_new_version(&self, _: &Context, draft: &mut Envelope, _: &Envelope) -> Result<(), Error> {
        if let Some(metadata) = draft.section_mut("metadata").as_object_mut() {
            metadata.shift_remove("version");
            if let Some(date) = metadata.get_mut("publication_date").filter(|date| date.is_string()) {
                *date = Date::today().to_string().into();
            }
        }
        Ok(())
    }
}

/// The routes of invenio-records-draft, at `/api/NAME/` and `/api/drafts/NAME/`.
#[preset(provides(Api), depends_on(Records), apply = classic)]
#[derive(Debug, Clone, Copy)]
pub struct ClassicApi;

fn classic(model: &mut Builder<ClassicApi>) {
    model.provide(Api, ApiStyle::Classic);
}
