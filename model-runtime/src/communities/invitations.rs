//! Asking users to join.

use super::members::{bad_member, manages};
use super::{Deed, Filter, Named, Party, Request, Status, Terms, Topic, title_of};
use crate::records::timestamp::Timestamp;
use crate::records::{CommunityRole, Context, Error};
use crate::service::Result;

impl Context<'_> {
    /// Invites users, all or none. `message` is HTML.
    pub(crate) fn invite(&self, community: &str, users: &[Named], terms: Terms, message: Option<&str>) -> Result<()> {
        let role = terms.role_from(self.require_role(community, CommunityRole::Manager)?)?;
        let title = title_of(&self.community(community)?);
        for (position, named) in users.iter().enumerate() {
            let party = self.party(position, named)?;
            let Party::User(user) = party else {
                return Err(bad_member(position, "Only a user is invited. Add a group as a member."));
            };
            if self.members_of(community).get(&party)?.is_some() || self.open_invitation(community, user)?.is_some() {
                return Err(bad_member(position, "This user is a member, or is invited, already."));
            }
            let topic = Topic::Invitation { rank: role.rank(), is_visible: terms.is_visible.unwrap_or(false) };
            let request = self.new_request(community, user, topic, Status::Submitted, title.clone())?;
            self.announce(&request, Deed::Submit, message)?;
        }
        Ok(())
    }

    /// Changes the role that open invitations offer.
    pub(crate) fn change_invitations(&self, community: &str, users: &[Named], terms: Terms) -> Result<()> {
        let own = self.require_role(community, CommunityRole::Manager)?;
        let role = terms.role_from(own)?;
        for (position, named) in users.iter().enumerate() {
            let open = match self.party(position, named)? {
                Party::User(user) => self.open_invitation(community, user)?,
                Party::Group(_) => None,
            };
            let mut request = open.ok_or_else(|| bad_member(position, "They have no open invitation."))?;
            match &mut request.topic {
                Topic::Invitation { rank, .. } if manages(own, *rank) => *rank = role.rank(),
                _ => return Err(Error::Forbidden),
            }
            self.store_request(&mut request)?;
        }
        Ok(())
    }

    fn open_invitation(&self, community: &str, user: i64) -> Result<Option<Request>> {
        let (community, kind) = (Some(community), Some(Topic::INVITATION));
        let filter = Filter { community, kind, user: Some(user), is_open: Some(true), ..Filter::default() };
        Ok(self.requests(&filter, 0, 1)?.0.pop())
    }

    pub(super) fn join(&self, request: &Request, rank: i64, is_visible: bool) -> Result<()> {
        let user = Party::User(request.user);
        Ok(self.members_of(&request.community).add(&user, rank, is_visible, true, Timestamp::now().0)?)
    }
}
