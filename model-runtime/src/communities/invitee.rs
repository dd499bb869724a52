//! Keeping the name of an invited user from the community.
//!
//! Ids are easy to guess. If an invitation told the name that goes with one, anyone could list all users.

use super::{Request, Status, Topic};
use crate::records::Context;
use crate::service::Result;
use crate::storage::{Transaction, invitations};

/// Whether this is an invitation by id, to someone who has neither accepted it nor commented on it.
pub(crate) fn hides_invitee(transaction: &dyn Transaction, request: &Request) -> Result<bool> {
    let is_unaccepted = matches!(request.topic, Topic::Invitation { .. }) && request.status != Status::Accepted;
    Ok(is_unaccepted && !invitations::is_name_known(transaction, &request.id, request.user)?)
}

/// What stands for a hidden name. No user name has a `#`.
pub(crate) fn stand_in_name(user: i64) -> String {
    format!("#{user}")
}

impl Context<'_> {
    /// The name of someone who takes part in a request, as the caller may know it.
    pub(crate) fn name_in(&self, request: &Request, user: i64) -> Result<String> {
        if user == request.user && !self.is_user_of(request) && hides_invitee(self.transaction, request)? {
            return Ok(stand_in_name(user));
        }
        self.user_name(user)
    }
}
