//! The rights that people have to single records, as members of a community.
//!
//! They are looked up for each action and never copied, so they end the moment that a grant or a
//! membership does.

use super::Result;
use crate::records::{CommunityRole, Context, Envelope};
use crate::schema::Stage;
use crate::storage::listing::Scope;
use crate::storage::members;

impl Context<'_> {
    /// Notes the caller's role towards each record, which [`Who::Member`](crate::records::Who) asks about.
    pub(crate) fn note_roles(&self, envelopes: &mut [Envelope]) -> Result<()> {
        let Some(user) = self.identity.user_id().filter(|_| self.served.policy.names_members()) else { return Ok(()) };
        for envelope in envelopes {
            let rank = members::rank_on(self.transaction, envelope.model, &envelope.id, user)?;
            envelope.seen.member = rank.map(|rank| (user, CommunityRole::of_rank(rank)));
        }
        Ok(())
    }

    /// Each rank that lets the caller read more, and what it lets them read among the entries that they have it for.
    pub(crate) fn granted_scopes(&self, stage: Stage) -> Vec<(i64, Scope)> {
        let mut below = self.scope(stage, None);
        let adds = |(_, scope): &(i64, Scope)| {
            self.identity.user_id().is_some() && std::mem::replace(&mut below, *scope) != *scope
        };
        self.member_scopes(stage).into_iter().filter(adds).collect()
    }

    /// The same for every rank, whether or not it adds anything.
    pub(super) fn member_scopes(&self, stage: Stage) -> [(i64, Scope); 4] {
        CommunityRole::ALL.map(|role| (role.rank(), self.scope(stage, Some(role))))
    }
}
