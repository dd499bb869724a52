//! Communities, and the review of drafts by them.

use super::{Drafts, Records};
use crate::describe::{Field, Presence, section};
use crate::records::community::CommunityAccess;
use crate::records::{
    Action, CommunityRole, CommunityRules, Components, Links, Permissions, ReviewRules, ReviewSettings, Who,
};
use crate::{BuildError, Builder, FieldType, preset};

/// What a community asks of the records that are submitted to it.
///
/// The preset makes a model's records communities: they have members, who review the drafts of
/// models with [`Review`]. One model of a program lists it, without `Drafts`.
#[preset(
    key = "submissions",
    provides(CommunityRules),
    modifies(Components, Links, Permissions),
    depends_on(Records),
    apply = communities
)]
#[non_exhaustive]
pub struct Communities {
    /// The custom fields that a record must have, such as `cern:experiment`.
    #[field(items(max = 1000, unique), label(en = "Required fields", cs = "Povinná pole"))]
    pub required_fields: Vec<String>,
    /// The custom fields that a record must leave out, and that its form does not offer.
    #[field(items(max = 1000, unique), label(en = "Hidden fields", cs = "Skrytá pole"))]
    pub hidden_fields: Vec<String>,
}

fn communities(model: &mut Builder<Communities>) -> Result<(), BuildError> {
    if model.lists::<Drafts>() {
        return Err(BuildError::new("a community has no drafts; list `Communities` without `Drafts`"));
    }
    model.provide(CommunityRules, ());
    model.add_section(Field { presence: Presence::Optional, ..Field::new("slug", String::TYPE) });
    model.add_section(section("access", CommunityAccess::TYPE));
    // Whoever made a community may leave it, so the rights are its members'.
    let from = |role| Who::Member(role).or(Who::admin());
    model.permit(Action::ReadRestricted, from(CommunityRole::Reader));
    for action in [Action::Update, Action::Delete, Action::ReadHistory] {
        model.permit(action, from(CommunityRole::Owner));
    }
    for name in ["members", "invitations", "requests"] {
        model.add_link(name, move |link, _| Some(format!("{}/{name}", link.self_url)));
    }
    model.add_link("public_members", |link, _| Some(format!("{}/members/public", link.self_url)));
    #[cfg(feature = "server")]
    model.add_component("communities", crate::communities::Founding);
    Ok(())
}

/// A depositor can submit a draft to a community, whose curators accept it, which publishes it, or decline.
///
/// `Review(required)` makes that the only way to publish a new record; see [`ReviewSettings`]. The
/// program needs a model with [`Communities`].
#[preset(
    provides(ReviewRules),
    modifies(Components, Permissions),
    depends_on(Drafts),
    settings = ReviewSettings,
    apply = review
)]
#[derive(Debug, Clone, Copy)]
pub struct Review;

fn review(model: &mut Builder<Review>) {
    model.provide(ReviewRules, model.settings());
    model.update(Permissions, |policy| {
        let readers = policy.who(Action::ReadDraft).clone().or(Who::Member(CommunityRole::Curator));
        *policy = policy.clone().permit(Action::ReadDraft, readers);
    });
    #[cfg(feature = "server")]
    model.add_component("review", crate::communities::Reviewed);
}
