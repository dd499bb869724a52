//! Who belongs to a community, and in what role.

use super::{Member, Party};
use crate::errors::FieldError;
use crate::records::timestamp::Timestamp;
use crate::records::{CommunityRole, Context, Error};
use crate::service::Result;
use crate::storage::users;

/// The parameter of a [`bad_guess`] that says how many members were tried.
const GUESS: &str = "counted";

/// A member as a client names it.
#[derive(Debug, Clone)]
pub(crate) enum Named {
    UserId(String),
    UserName(String),
    Group(String),
}

/// What to set for some members. What is `None` stays, or takes its default.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Terms {
    pub(crate) role: Option<CommunityRole>,
    pub(crate) is_visible: Option<bool>,
    /// Whether the people of a group are told what the community is told.
    pub(crate) is_notified: Option<bool>,
}

impl Terms {
    /// The role to give, which may not be above the giver's.
    pub(super) fn role_from(self, giver: CommunityRole) -> Result<CommunityRole> {
        let role = self.role.ok_or_else(|| crate::validate::missing().at("role"))?;
        if role > giver { Err(Error::Forbidden) } else { Ok(role) }
    }
}

pub(super) fn bad_member(position: usize, message: impl Into<String>) -> Error {
    FieldError::new("member", message).at(format_args!("members.{position}")).into()
}

/// A refusal that tells whether a user or a group exists, and so counts against the caller's allowance.
pub(super) fn bad_guess(position: usize, message: &str) -> Error {
    FieldError::new("member", message).with_param(GUESS, position + 1).at(format_args!("members.{position}")).into()
}

/// How many members a request had tried, if the error is a [`bad_guess`].
pub(super) fn guesses_in(error: &Error) -> Option<usize> {
    let Error::Invalid(errors) = error else { return None };
    errors.iter().find_map(|error| error.params().get(GUESS)?.as_u64()?.try_into().ok())
}

impl Context<'_> {
    /// The members by name: all of them for a member, or those who have chosen to be seen.
    pub(crate) fn members(&self, community: &str, only_public: bool) -> Result<Vec<Member>> {
        if !only_public || self.community(community)?.section("access")["members_visibility"] == "restricted" {
            self.require_role(community, CommunityRole::Reader)?;
        }
        let mut members = self.members_of(community).all()?;
        members.retain(|member| member.is_visible || !only_public);
        Ok(members)
    }

    /// Adds groups at once. Users are invited.
    pub(crate) fn add_groups(&self, community: &str, groups: &[Named], terms: Terms) -> Result<()> {
        let role = terms.role_from(self.require_role(community, CommunityRole::Manager)?)?;
        let members = self.members_of(community);
        for (position, named) in groups.iter().enumerate() {
            let Named::Group(name) = named else {
                return Err(bad_guess(position, "Only a group is added at once. Invite a user."));
            };
            let (party, people) = (Party::Group(name.clone()), self.people_in_group(name)?);
            if people == 0 {
                return Err(bad_guess(position, "No user has a site role of this name."));
            }
            if members.get(&party)?.is_some() {
                return Err(bad_guess(position, "This group is a member already."));
            }
            let (is_visible, is_notified) = (terms.is_visible.unwrap_or(false), terms.is_notified.unwrap_or(true));
            self.spend_allowance(if is_notified { people } else { 1 })?;
            members.add(&party, role.rank(), is_visible, is_notified, Timestamp::now().0)?;
            members.set_confirmed(name, self.speaks_for(name))?;
        }
        Ok(())
    }

    pub(super) fn people_in_group(&self, name: &str) -> Result<usize> {
        Ok(users::all(self.transaction)?.iter().filter(|user| user.roles.iter().any(|role| role == name)).count())
    }

    pub(crate) fn change_members(&self, community: &str, named: &[Named], terms: Terms) -> Result<()> {
        self.each_member(community, named, |position, mut member, own| {
            let (is_self, is_group) = (self.is(&member), matches!(member.party, Party::Group(_)));
            if terms.role.is_some() {
                if is_self {
                    return Err(bad_member(position, "You cannot change your own role."));
                }
                member.rank = terms.role_from(own)?.rank();
            }
            if terms.is_visible == Some(true) && !(member.is_visible || is_self || is_group) {
                return Err(bad_member(position, "Only they can make their membership public."));
            }
            if terms.is_notified.is_some() && !is_group {
                return Err(bad_member(position, "`notify` is for groups. Users choose in their preferences."));
            }
            if let (Party::Group(name), false, Some(true)) = (&member.party, member.is_notified, terms.is_notified) {
                self.spend_allowance(self.people_in_group(name)?)?;
            }
            member.is_visible = terms.is_visible.unwrap_or(member.is_visible);
            member.is_notified = terms.is_notified.unwrap_or(member.is_notified);
            Ok(self.members_of(community).update(&member, Timestamp::now().0)?)
        })
    }

    /// Removes members. Anyone may remove themselves.
    pub(crate) fn remove_members(&self, community: &str, named: &[Named]) -> Result<()> {
        self.each_member(community, named, |_, member, _| Ok(self.members_of(community).remove(&member)?))
    }

    /// Changes members whom the caller manages, or is, so that an owner remains.
    fn each_member(
        &self,
        community: &str,
        named: &[Named],
        change: impl Fn(usize, Member, CommunityRole) -> Result<()>,
    ) -> Result<()> {
        let (own, members) = (self.require_role(community, CommunityRole::Reader)?, self.members_of(community));
        let has_owner = || members.people(CommunityRole::Owner.rank()).map(|owners| !owners.is_empty());
        let was_owned = has_owner()?;
        for (position, named) in named.iter().enumerate() {
            // The answer is the same for someone who does not exist, so that it is no way to find users.
            let member = self.party(named)?.map(|party| members.get(&party)).transpose()?.flatten();
            let member = member.ok_or_else(|| bad_member(position, "Not a member of this community."))?;
            if !self.is(&member) && !manages(own, member.rank) {
                return Err(Error::Forbidden);
            }
            change(position, member, own)?;
        }
        if was_owned && !has_owner()? {
            return Err(Error::refused("A community must keep at least one owner."));
        }
        Ok(())
    }

    /// Whether the caller is this member in person.
    pub(crate) fn is(&self, member: &Member) -> bool {
        self.identity.user_id().is_some_and(|user| member.party == Party::User(user))
    }

    pub(super) fn party(&self, named: &Named) -> Result<Option<Party>> {
        let user = match named {
            Named::Group(name) => return Ok(Some(Party::Group(name.clone()))),
            Named::UserName(name) => users::named(self.transaction, name)?,
            Named::UserId(id) => id.parse().map_or(Ok(None), |id| users::with_id(self.transaction, id))?,
        };
        Ok(user.map(|user| Party::User(user.id)))
    }
}

/// Whether someone with the role `own` manages those of a rank.
pub(super) fn manages(own: CommunityRole, rank: i64) -> bool {
    own >= CommunityRole::Manager && own.rank() >= rank
}
