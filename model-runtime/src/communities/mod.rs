//! Communities: their members, and the requests that pass between them and users.
//!
//! As in [`service`](crate::service), each step is a method of `Context`. Those on a draft
//! (`review`, `choose_community`, `submit_review`, `remove_review`) take the context of its model.
//! The others take any, such as that of [`Repository::communities`]:
//!
//! | For | Call |
//! |---|---|
//! | a queue | `requests`, with a [`Filter`] |
//! | one request | `request`, `timeline`, `name_in` |
//! | acting on it | `deeds`, `decide`, `comment`, `edit_comment`, `delete_comment` |
//! | members | `members`, `invite`, `add_groups`, `change_members`, `remove_members` |

mod allowance;
mod comments;
mod components;
mod invitations;
mod invitee;
mod members;
mod requests;
mod review;
pub(crate) mod wire;

pub(crate) use components::{Founding, Reviewed};
pub(crate) use invitee::{hides_invitee, stand_in_name};
pub(crate) use members::{Named, Terms};
pub(crate) use requests::{Decision, Deed};

use crate::records::{Action, CommunityRole, CommunityRules, Context, Envelope, Error};
use crate::service::{JsonService, Repository, Result};
use crate::storage::members::Members;
pub(crate) use crate::storage::members::{Member, Party};
use crate::storage::requests::Requests;
pub(crate) use crate::storage::requests::{Event, Filter, Request, Status, Topic};
use crate::storage::users;

impl Repository {
    /// The service of the model with the preset `Communities`.
    pub(crate) fn communities(&self) -> Result<JsonService> {
        let found = self.services().find(|service| service.served.blueprint.has::<CommunityRules>());
        found.ok_or_else(|| Error::NotFound("A model of communities".to_owned()))
    }
}

impl<'a> Context<'a> {
    fn of_communities(&self) -> Result<Self> {
        self.of_model(self.repository.communities()?.name())
    }

    /// A community that the caller may see.
    pub(crate) fn community(&self, id: &str) -> Result<Envelope> {
        self.of_communities()?.record_for(Action::Read, id).map_err(|error| match error {
            Error::NotFound(_) => Error::NotFound("The community".to_owned()),
            other => other,
        })
    }

    /// A community, whoever is asking.
    fn any_community(&self, id: &str) -> Result<Option<Envelope>> {
        self.record(self.repository.communities()?.name(), id)
    }

    /// The caller's role. Whoever the policy lets change the community counts as an owner.
    pub(crate) fn role_in(&self, community: &str) -> Result<Option<CommunityRole>> {
        let communities = self.of_communities()?;
        if self.any_community(community)?.is_some_and(|community| communities.may(Action::Update, &community)) {
            return Ok(Some(CommunityRole::Owner));
        }
        let rank = self.identity.user_id().map(|user| self.members_of(community).rank_of(user)).transpose()?;
        Ok(rank.flatten().map(CommunityRole::of_rank))
    }

    /// The caller's role, if it is at least `least`.
    pub(crate) fn require_role(&self, community: &str, least: CommunityRole) -> Result<CommunityRole> {
        self.community(community)?;
        self.role_in(community)?.filter(|role| *role >= least).ok_or(Error::Forbidden)
    }

    /// The name of the user with this id.
    fn user_name(&self, id: i64) -> Result<String> {
        Ok(users::with_id(self.transaction, id)?.map_or_else(|| id.to_string(), |user| user.name))
    }

    fn members_of<'b>(&'b self, community: &'b str) -> Members<'b> {
        Members { transaction: self.transaction, community }
    }

    fn stored_requests(&self) -> Requests<'a> {
        Requests(self.transaction)
    }
}

/// The title of a draft or a community, or else its id.
fn title_of(record: &Envelope) -> String {
    let title = &record.section("metadata")["title"];
    let any_language = || title.get("en").or_else(|| title.as_object()?.values().next())?.as_str();
    title.as_str().or_else(any_language).unwrap_or(&record.id).chars().take(1000).collect()
}
