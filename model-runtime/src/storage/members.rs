//! The members of communities, and the grants that give them rights to records.

use super::{Result, Row, Transaction, params};

/// The ids in the model `?1` on which the user `?2` has at least the rank that follows.
pub(super) const GRANTED: &str = "SELECT grants.id FROM grants WHERE grants.model = ?1 AND grants.community IN
    (SELECT community FROM memberships WHERE user_id = ?2 AND role >=";

/// A user, or all the users with one site role.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Party {
    User(i64),
    Group(String),
}

impl Party {
    fn columns(&self) -> (Option<i64>, Option<&str>) {
        match self {
            Self::User(id) => (Some(*id), None),
            Self::Group(name) => (None, Some(name)),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub(crate) id: i64,
    pub(crate) party: Party,
    /// The user's name, or the group's.
    pub(crate) name: String,
    pub(crate) rank: i64,
    pub(crate) is_visible: bool,
    /// Whether the people of a group are told what the community is told.
    pub(crate) is_notified: bool,
    pub(crate) revision: i64,
    pub(crate) created: i64,
    pub(crate) updated: i64,
}

/// One way in which a user is a member.
#[derive(Debug, Clone)]
pub(crate) struct Membership {
    pub(crate) user: i64,
    pub(crate) group: Option<String>,
    pub(crate) is_notified: bool,
}

/// The members of one community.
#[derive(Clone, Copy)]
pub(crate) struct Members<'a> {
    pub(crate) transaction: &'a dyn Transaction,
    pub(crate) community: &'a str,
}

const SELECT: &str = "SELECT members.id, user_id, COALESCE(name, group_name), role, is_visible, is_notified, revision,
    members.created, updated FROM members LEFT JOIN users ON users.id = user_id WHERE community = ?1";

fn read(mut row: Row) -> Result<Member> {
    let (id, user, name) = (row.integer()?, row.optional_integer()?, row.text()?);
    Ok(Member {
        id,
        party: user.map_or_else(|| Party::Group(name.clone()), Party::User),
        name,
        rank: row.integer()?,
        is_visible: row.boolean()?,
        is_notified: row.boolean()?,
        revision: row.integer()?,
        created: row.integer()?,
        updated: row.integer()?,
    })
}

impl Members<'_> {
    /// All of them, by name.
    pub(crate) fn all(self) -> Result<Vec<Member>> {
        let rows = self.transaction.query(&format!("{SELECT} ORDER BY 3, 1"), params![self.community])?;
        rows.into_iter().map(read).collect()
    }

    /// The groups that an outsider has added, and none of whose people has taken part since.
    pub(crate) fn unconfirmed(self) -> Result<Vec<Member>> {
        let rows = self.transaction.query(&format!("{SELECT} AND is_confirmed = 0"), params![self.community])?;
        rows.into_iter().map(read).collect()
    }

    pub(crate) fn set_confirmed(self, group: &str, is_confirmed: bool) -> Result<()> {
        let sql = "UPDATE members SET is_confirmed = ?3 WHERE community = ?1 AND group_name = ?2";
        self.transaction.execute(sql, params![self.community, group, is_confirmed]).map(drop)
    }

    pub(crate) fn get(self, party: &Party) -> Result<Option<Member>> {
        let (user, group) = party.columns();
        let sql = format!("{SELECT} AND (user_id = ?2 OR group_name = ?3)");
        self.transaction.first(&sql, params![self.community, user, group])?.map(read).transpose()
    }

    pub(crate) fn add(self, party: &Party, rank: i64, is_visible: bool, is_notified: bool, now: i64) -> Result<()> {
        let sql = "INSERT INTO members (community, user_id, group_name, role, is_visible, is_notified, revision,
            created, updated) VALUES (?1, ?2, ?3, ?4, ?5, ?6, 1, ?7, ?7)";
        let (user, group) = party.columns();
        self.transaction
            .execute(sql, params![self.community, user, group, rank, is_visible, is_notified, now])
            .map(drop)
    }

    pub(crate) fn update(self, member: &Member, now: i64) -> Result<()> {
        let sql = "UPDATE members SET role = ?2, is_visible = ?3, is_notified = ?4, revision = revision + 1,
            updated = ?5 WHERE id = ?1";
        self.transaction
            .execute(sql, params![member.id, member.rank, member.is_visible, member.is_notified, now])
            .map(drop)
    }

    pub(crate) fn remove_all(self) -> Result<()> {
        self.transaction.execute("DELETE FROM members WHERE community = ?1", params![self.community]).map(drop)
    }

    pub(crate) fn remove(self, member: &Member) -> Result<()> {
        self.transaction.execute("DELETE FROM members WHERE id = ?1", params![member.id]).map(drop)
    }

    /// A user's highest rank, in person or through a group.
    pub(crate) fn rank_of(self, user: i64) -> Result<Option<i64>> {
        let sql = "SELECT MAX(role) FROM memberships WHERE community = ?1 AND user_id = ?2";
        self.transaction.integer(sql, params![self.community, user])
    }

    /// The people with at least a rank.
    pub(crate) fn people(self, rank: i64) -> Result<Vec<Membership>> {
        let sql = "SELECT user_id, group_name, is_notified FROM memberships WHERE community = ?1 AND role >= ?2
            ORDER BY user_id";
        let read = |mut row: Row| {
            Ok(Membership { user: row.integer()?, group: row.optional_text()?, is_notified: row.boolean()? })
        };
        self.transaction.query(sql, params![self.community, rank])?.into_iter().map(read).collect()
    }

    pub(crate) fn grant(self, model: &str, id: &str) -> Result<()> {
        let sql = "INSERT INTO grants VALUES (?1, ?2, ?3) ON CONFLICT DO NOTHING";
        self.transaction.execute(sql, params![model, id, self.community]).map(drop)
    }

    pub(crate) fn revoke(self, model: &str, id: &str) -> Result<()> {
        let sql = "DELETE FROM grants WHERE model = ?1 AND id = ?2 AND community = ?3";
        self.transaction.execute(sql, params![model, id, self.community]).map(drop)
    }
}

/// A user's highest rank among the communities with a grant on a record.
pub(crate) fn rank_on(transaction: &dyn Transaction, model: &str, id: &str, user: i64) -> Result<Option<i64>> {
    let sql = "SELECT MAX(role) FROM memberships WHERE user_id = ?3
        AND community IN (SELECT community FROM grants WHERE model = ?1 AND id = ?2)";
    transaction.integer(sql, params![model, id, user])
}

/// The communities with a grant on a record.
pub(crate) fn grantees(transaction: &dyn Transaction, model: &str, id: &str) -> Result<Vec<String>> {
    let sql = "SELECT community FROM grants WHERE model = ?1 AND id = ?2 ORDER BY community";
    transaction.query(sql, params![model, id])?.into_iter().map(|mut row| row.text()).collect()
}

/// The communities in which a user has at least a rank.
pub(crate) fn communities_of(transaction: &dyn Transaction, user: i64, rank: i64) -> Result<Vec<String>> {
    let sql = "SELECT DISTINCT community FROM memberships WHERE user_id = ?1 AND role >= ?2";
    transaction.query(sql, params![user, rank])?.into_iter().map(|mut row| row.text()).collect()
}
