//! The limit on how many people one user can contact who have not asked for it.
//!
//! Anyone can found a community, so the count belongs to the user. Nothing that happens to a request or to
//! a community lowers it.

use std::time::Duration;

use super::members::is_bad_guess;
use super::{Member, Party, Request, Topic};
use crate::limits;
use crate::records::timestamp::Timestamp;
use crate::records::{CommunityRole, Context, Error, Identity, Who};
use crate::service::{JsonService, Result};
use crate::storage::invitations;

/// How long a contact counts.
const WINDOW: Duration = Duration::from_hours(24);

impl Context<'_> {
    /// Counts a comment or a submission, if it is mailed to people whom the caller's own community has drawn in.
    pub(super) fn spend_on_message(&self, request: &Request) -> Result<()> {
        let is_unasked = match request.topic {
            Topic::Invitation { .. } => !self.is_user_of(request),
            Topic::Submission { .. } => self.manages_strangers(&request.community)?,
        };
        self.spend_allowance(is_unasked.into())
    }

    /// Whether the caller manages a community that notifies a group to which the caller does not belong.
    fn manages_strangers(&self, community: &str) -> Result<bool> {
        let is_strangers = |member: &Member| {
            member.is_notified && matches!(&member.party, Party::Group(name) if !self.identity.has_role(name))
        };
        Ok(self.role_in(community)? >= Some(CommunityRole::Manager)
            && self.members_of(community).all()?.iter().any(is_strangers))
    }

    /// Counts people as contacted, or refuses if the caller has contacted too many.
    pub(super) fn spend_allowance(&self, people: usize) -> Result<()> {
        let is_exempt = people == 0 || Who::admin().includes(self.identity, false);
        let Some(user) = self.identity.user_id().filter(|_| !is_exempt) else { return Ok(()) };
        let Some(room) = limits::INVITATIONS_PER_DAY.checked_sub(people) else {
            return Err(Error::refused(format!(
                "Only an administrator can have more than {} people notified. Add a larger group with `notify` off.",
                limits::INVITATIONS_PER_DAY
            )));
        };
        let (now, mut counted) = (Timestamp::now(), 0);
        for (earlier, expires) in invitations::contacts(self.transaction, user, now.0)? {
            counted += earlier.unsigned_abs();
            if counted > room as u64 {
                let message = format!(
                    "You can invite or write to {} people in 24 hours. Try again later, or ask an administrator.",
                    limits::INVITATIONS_PER_DAY
                );
                return Err(Error::RateLimited {
                    message,
                    retry_after: Duration::from_micros(expires.abs_diff(now.0)),
                });
            }
        }
        Ok(invitations::add_contacts(self.transaction, user, people, now.plus(WINDOW).0)?)
    }
}

impl JsonService {
    /// A write that names users or groups. If it is refused for one of them, the refusal tells the caller
    /// something about who exists. So it changes nothing else, but counts as one contact.
    pub(crate) fn write_counting_guesses(
        &self,
        who: &Identity,
        work: impl FnOnce(&Context) -> Result<()>,
    ) -> Result<()> {
        self.write(who, |context| match context.transaction.attempt(|| work(context)) {
            Err(refusal) if is_bad_guess(&refusal) => context.spend_allowance(1).map(|()| Err(refusal)),
            outcome => outcome.map(Ok),
        })?
    }
}
