//! The limit on how many people one user can contact who have not asked for it.
//!
//! Anyone can found a community, so the count belongs to the user. Nothing that happens to a request or to
//! a community lowers it.

use std::time::Duration;

use super::members::guesses_in;
use super::{Request, Topic};
use crate::limits;
use crate::records::timestamp::Timestamp;
use crate::records::{Context, Error, Identity, Who};
use crate::service::{JsonService, Result};
use crate::storage::invitations;

/// How long a contact counts.
const WINDOW: Duration = Duration::from_hours(24);

impl Context<'_> {
    /// Counts a comment or a submission for each person who is mailed it without having agreed.
    pub(super) fn spend_on_message(&self, request: &Request) -> Result<()> {
        let reaches_invitee = matches!(request.topic, Topic::Invitation { .. }) && !self.is_user_of(request);
        let people = self.unconfirmed_readers(request)? + usize::from(reaches_invitee);
        // A group that has grown past the limit must not keep everyone from submitting.
        self.spend_allowance(people.min(limits::INVITATIONS_PER_DAY))
    }

    /// The people of the notified groups that hear of a request, and for which nobody has spoken yet.
    fn unconfirmed_readers(&self, request: &Request) -> Result<usize> {
        let mut people = 0;
        for member in self.members_of(&request.community).unconfirmed()? {
            if member.is_notified && member.rank >= request.topic.handled_by().rank() {
                people += self.people_in_group(&member.name)?;
            }
        }
        Ok(people)
    }

    /// Whether the caller can agree on a group's behalf to its being mailed.
    pub(super) fn speaks_for(&self, group: &str) -> bool {
        self.identity.has_role(group) || Who::admin().includes(self.identity, false)
    }

    /// Takes it as agreement when one of a group's people takes part in a community's requests.
    pub(super) fn confirm_own_groups(&self, community: &str) -> Result<()> {
        let members = self.members_of(community);
        for group in members.unconfirmed()?.iter().filter(|group| self.speaks_for(&group.name)) {
            members.set_confirmed(&group.name, true)?;
        }
        Ok(())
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
        let now = Timestamp::now();
        let contacts = invitations::contacts(self.transaction, user, now.0)?;
        let mut counted = 0;
        for (earlier, expires) in &contacts {
            counted += earlier.unsigned_abs();
            if counted > room as u64 {
                let limit = limits::INVITATIONS_PER_DAY as u64;
                let left = limit.saturating_sub(contacts.iter().map(|(people, _)| people.unsigned_abs()).sum());
                let message = format!(
                    "You can invite or write to {limit} people in 24 hours. This would reach {people}, and {left} are \
                     left. Try again later, or ask an administrator."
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
    /// that those before it exist. So it changes nothing else, but counts one contact for each that was tried.
    pub(crate) fn write_counting_guesses(
        &self,
        who: &Identity,
        work: impl FnOnce(&Context) -> Result<()>,
    ) -> Result<()> {
        self.write(who, |context| match context.transaction.attempt(|| work(context)) {
            Ok(()) => Ok(Ok(())),
            Err(refusal) => match guesses_in(&refusal) {
                Some(guesses) => context.spend_allowance(guesses).map(|()| Err(refusal)),
                None => Err(refusal),
            },
        })?
    }
}
