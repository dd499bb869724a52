//! Asking users to join.

use super::members::{bad_guess, bad_member, manages};
use super::{Deed, Filter, Named, Party, Request, Status, Terms, Topic, hides_invitee, title_of};
use crate::records::timestamp::Timestamp;
use crate::records::{CommunityRole, Context, Error};
use crate::service::Result;
use crate::storage::invitations;

impl Context<'_> {
    /// Invites users, all or none. `message` is HTML. Call it in a write that counts guesses.
    pub(crate) fn invite(&self, community: &str, users: &[Named], terms: Terms, message: Option<&str>) -> Result<()> {
        let role = terms.role_from(self.require_role(community, CommunityRole::Manager)?)?;
        let title = title_of(&self.community(community)?);
        self.spend_allowance(users.len())?;
        for (position, named) in users.iter().enumerate() {
            let party = self.party(named)?.ok_or_else(|| bad_guess(position, "There is no such user."))?;
            let Party::User(user) = party else {
                return Err(bad_guess(position, "Only a user is invited. Add a group as a member."));
            };
            if self.members_of(community).get(&party)?.is_some() || self.open_invitation(community, user)?.is_some() {
                return Err(bad_guess(position, "This user is a member, or is invited, already."));
            }
            let topic = Topic::Invitation { rank: role.rank(), is_visible: terms.is_visible.unwrap_or(false) };
            let request = self.new_request(community, user, topic, Status::Submitted, title.clone())?;
            if matches!(named, Named::UserName(_)) {
                invitations::note_name_given(self.transaction, &request.id)?;
            }
            self.announce(&request, Deed::Submit, message)?;
        }
        Ok(())
    }

    /// Changes the role that open invitations offer.
    pub(crate) fn change_invitations(&self, community: &str, users: &[Named], terms: Terms) -> Result<()> {
        let own = self.require_role(community, CommunityRole::Manager)?;
        let role = terms.role_from(own)?;
        for (position, named) in users.iter().enumerate() {
            let open = match self.party(named)? {
                Some(Party::User(user)) => self.open_invitation(community, user)?,
                _ => None,
            };
            // Otherwise a manager could try names against an invitation that hides one.
            let open = match (open, named) {
                (Some(request), Named::UserName(_)) if hides_invitee(self.transaction, &request)? => None,
                (open, _) => open,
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
