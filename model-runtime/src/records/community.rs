//! What a community has that other records do not: roles, and an `access` of its own.

use model_macros::model;

use super::{Error, Visibility};
use crate::compose::Blueprint;
use crate::describe::Field;
use crate::types::FieldType;

crate::part! {
    /// Makes the records communities. Provided by `Communities`.
    pub CommunityRules: Slot<()>;
    /// Turns reviews on. Provided by `Review`.
    pub ReviewRules: Slot<ReviewSettings>;
}

/// The settings of `Review`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReviewSettings {
    /// Whether a review is the only way for a user to publish a new record.
    pub required: bool,
}

/// A member's role in a community. Each includes those before it.
#[model]
#[derive(Copy, Eq, PartialOrd, Ord, Hash)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CommunityRole {
    /// Sees the community and its members.
    Reader,
    /// Also reviews submissions.
    Curator,
    /// Also manages the members, but for owners.
    Manager,
    /// Also manages owners, and changes or deletes the community.
    Owner,
}

impl CommunityRole {
    pub(crate) const ALL: [Self; 4] = [Self::Reader, Self::Curator, Self::Manager, Self::Owner];

    /// The name in the API, such as `curator`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reader => "reader",
            Self::Curator => "curator",
            Self::Manager => "manager",
            Self::Owner => "owner",
        }
    }

    /// The number that is stored.
    pub(crate) fn rank(self) -> i64 {
        self as i64 + 1
    }

    pub(crate) fn of_rank(rank: i64) -> Self {
        Self::ALL.into_iter().find(|role| role.rank() == rank).unwrap_or(Self::Reader)
    }
}

/// Who can see a community and submit to it.
#[model]
pub(crate) struct CommunityAccess {
    /// Whether only members can see it.
    visibility: Option<Visibility>,
    /// If it is `closed`, only members submit records.
    record_submission_policy: Option<Openness>,
    /// Kept for InvenioRDM's clients. People join by invitation only.
    member_policy: Option<Openness>,
    /// Kept for InvenioRDM's clients. Every submission is reviewed.
    record_policy: Option<Openness>,
    /// Kept for InvenioRDM's clients. Every submission is reviewed.
    review_policy: Option<String>,
    /// If it is `restricted`, only members see who the members are.
    members_visibility: Option<Visibility>,
    #[field(read_only)]
    status: Option<String>,
    #[field(read_only, index = none)]
    owned_by: Option<serde_json::Value>,
}

#[model]
#[serde(rename_all = "lowercase")]
pub(crate) enum Openness {
    Open,
    Closed,
}

/// Whether this section takes the place of the `access` that every other record has.
pub(crate) fn is_community_access(section: &Field) -> bool {
    let name = |field: &crate::describe::Type| field.definition().map(|definition| definition.name);
    section.name == "access" && name(&section.ty) == name(&CommunityAccess::TYPE)
}

/// Refuses models that do not fit together.
pub(crate) fn check<'a>(mut models: impl Iterator<Item = &'a Blueprint> + Clone) -> Result<(), Error> {
    let mut communities = models.clone().filter(|model| model.has::<CommunityRules>()).map(Blueprint::name);
    match (communities.next(), communities.next(), models.find(|model| model.has::<ReviewRules>())) {
        (Some(one), Some(other), _) => {
            Err(Error::Setup(format!("the models `{one}` and `{other}` both list `Communities`; only one may")))
        }
        (None, _, Some(reviewed)) => Err(Error::Setup(format!(
            "the model `{}` lists `Review`, and no model lists `Communities`",
            reviewed.name()
        ))),
        _ => Ok(()),
    }
}
