//! What the public can see of each id, and since when.

use super::entries::Entries;
use super::{Result, Row, params};

/// A public record, or one that was public once.
#[derive(Debug, Clone)]
pub(crate) struct Stamped {
    pub(crate) id: String,
    /// When it last changed, left its embargo, or was withdrawn.
    pub(crate) stamp: i64,
    pub(crate) is_withdrawn: bool,
}

const STAMP: &str = "CASE WHEN public_from > updated THEN public_from ELSE updated END";
/// `|| ''` keeps the planner on the primary key, whose order is the one that is wanted.
const IS_PUBLIC: &str = "state || '' = 'record' AND public_from <= ?2";

impl Entries<'_> {
    /// Notes that a public revision has been replaced or removed.
    pub(crate) fn note_retired(self, id: &str, now: i64) -> Result<()> {
        let sql = "INSERT INTO retirements VALUES (?1, ?2, ?3) ON CONFLICT (model, id) DO UPDATE SET stamp = ?3";
        self.transaction.execute(sql, params![self.model, id, now]).map(drop)
    }

    pub(crate) fn stamped(self, id: &str, now: i64) -> Result<Option<Stamped>> {
        Ok(self.stamped_where("=", id, (i64::MIN, i64::MAX), now, 1)?.pop())
    }

    /// The first of those after `id` whose stamp is within `period`.
    pub(crate) fn stamped_after(self, id: &str, period: (i64, i64), now: i64, most: usize) -> Result<Vec<Stamped>> {
        self.stamped_where(">", id, period, now, most)
    }

    fn stamped_where(
        self,
        relation: &str,
        id: &str,
        period: (i64, i64),
        now: i64,
        most: usize,
    ) -> Result<Vec<Stamped>> {
        let sql = format!(
            "SELECT id, {STAMP}, CAST(0 AS BIGINT) FROM entries
                WHERE model = ?1 AND id {relation} ?3 AND {IS_PUBLIC} AND {STAMP} BETWEEN ?4 AND ?5
            UNION ALL SELECT id, stamp, CAST(1 AS BIGINT) FROM retirements
                WHERE model = ?1 AND id {relation} ?3 AND stamp BETWEEN ?4 AND ?5 AND NOT EXISTS
                (SELECT 1 FROM entries WHERE entries.model = ?1 AND entries.id = retirements.id AND {IS_PUBLIC})
            ORDER BY id LIMIT ?6"
        );
        let read = |mut row: Row| Ok(Stamped { id: row.text()?, stamp: row.integer()?, is_withdrawn: row.boolean()? });
        let rows = self.transaction.query(&sql, params![self.model, now, id, period.0, period.1, most])?;
        rows.into_iter().map(read).collect()
    }
}
