//! The terms of vocabularies.

use super::{Param, Result, Row, Transaction, params};

const COLUMNS: &str = "id, is_active, is_built_in, revision, created, updated, body";

#[derive(Debug, Clone)]
pub(crate) struct StoredTerm {
    pub(crate) id: String,
    pub(crate) is_active: bool,
    /// Whether it came with the program, and no import has touched it.
    pub(crate) is_built_in: bool,
    pub(crate) revision: i64,
    pub(crate) created: i64,
    pub(crate) updated: i64,
    pub(crate) body: String,
}

/// What a term is found and sorted by, all folded to plain lower case.
#[derive(Debug, Clone)]
pub(crate) struct Keys {
    /// The id and every title, each between two `|`.
    pub(crate) words: String,
    /// Each tag between two `|`.
    pub(crate) tags: String,
    pub(crate) title: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TermOrder {
    BestMatch,
    Title,
    Newest,
    Oldest,
}

/// The active terms that have all of the words and all of the tags, which are folded already.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TermQuery<'a> {
    pub(crate) text: &'a str,
    pub(crate) tags: &'a [String],
    pub(crate) order: TermOrder,
}

fn read(mut row: Row) -> Result<StoredTerm> {
    Ok(StoredTerm {
        id: row.text()?,
        is_active: row.boolean()?,
        is_built_in: row.boolean()?,
        revision: row.integer()?,
        created: row.integer()?,
        updated: row.integer()?,
        body: row.text()?,
    })
}

/// The terms of one vocabulary.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub(crate) transaction: &'a dyn Transaction,
    pub(crate) vocabulary: &'a str,
}

impl Terms<'_> {
    pub(crate) fn get(self, ids: &[&str]) -> Result<Vec<StoredTerm>> {
        let select = format!("SELECT {COLUMNS} FROM terms WHERE vocabulary = ?1 AND id");
        self.transaction.query_among(&select, self.vocabulary, ids)?.into_iter().map(read).collect()
    }

    pub(crate) fn put(self, term: &StoredTerm, keys: &Keys) -> Result<()> {
        let sql = "INSERT INTO terms VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11) ON CONFLICT (vocabulary, id)
            DO UPDATE SET is_active = ?3, is_built_in = ?4, revision = ?5, updated = ?7, body = ?8, words = ?9, tags = ?10, title = ?11";
        let StoredTerm { id, is_active, is_built_in, revision, created, updated, body } = term;
        let Keys { words, tags, title } = keys;
        let values = params![
            self.vocabulary,
            id,
            *is_active,
            *is_built_in,
            *revision,
            *created,
            *updated,
            body,
            words,
            tags,
            title
        ];
        self.transaction.execute(sql, values).map(drop)
    }

    pub(crate) fn changed_after(self, time: i64, most: usize) -> Result<Vec<String>> {
        let sql = "SELECT id FROM terms WHERE vocabulary = ?1 AND updated > ?2 LIMIT ?3";
        let rows = self.transaction.query(sql, params![self.vocabulary, time, most])?;
        rows.into_iter().map(|mut row| row.text()).collect()
    }

    pub(crate) fn active_ids(self) -> Result<Vec<String>> {
        let rows = self
            .transaction
            .query("SELECT id FROM terms WHERE vocabulary = ?1 AND is_active = 1", params![self.vocabulary])?;
        rows.into_iter().map(|mut row| row.text()).collect()
    }

    pub(crate) fn exists(self) -> Result<bool> {
        Ok(self
            .transaction
            .first("SELECT 1 FROM terms WHERE vocabulary = ?1 LIMIT 1", params![self.vocabulary])?
            .is_some())
    }

    pub(crate) fn page(self, query: TermQuery, offset: usize, size: usize) -> Result<(Vec<StoredTerm>, u64)> {
        let plain = |text: &str| text.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
        let words = query.text.split_whitespace().map(|word| ("words", format!("%{}%", plain(word))));
        let wanted: Vec<_> =
            words.chain(query.tags.iter().map(|tag| ("tags", format!("%|{}|%", plain(tag))))).collect();
        let like = |column: &str, number: usize| format!(r"{column} LIKE ?{number} ESCAPE '\'");
        let conditions = wanted.iter().zip(2..).map(|((column, _), number)| like(column, number));
        let condition = ["vocabulary = ?1 AND is_active = 1".to_owned()]
            .into_iter()
            .chain(conditions)
            .collect::<Vec<_>>()
            .join(" AND ");
        let mut values: Vec<Param> =
            [self.vocabulary].into_iter().chain(wanted.iter().map(|(_, it)| it.as_str())).map(Param::from).collect();
        let total = self.transaction.integer(&format!("SELECT COUNT(*) FROM terms WHERE {condition}"), &values)?;

        // A whole title or id comes first, then the start of one, then the start of a word.
        let ranks = ["%|{}|%", "%|{}%", "% {}%"].map(|shape| shape.replace("{}", &plain(query.text)));
        let order = match query.order {
            TermOrder::Title => "title, id".to_owned(),
            TermOrder::Newest => "created DESC, id".to_owned(),
            TermOrder::Oldest => "created, id".to_owned(),
            TermOrder::BestMatch => {
                let [whole, start, word] = [1, 2, 3].map(|rank| like("words", values.len() + rank));
                values.extend(ranks.iter().map(Param::from));
                format!(
                    "CASE WHEN {whole} THEN 0 WHEN {start} THEN 1 WHEN {word} THEN 2 ELSE 3 END, LENGTH(title), title, id"
                )
            }
        };
        values.extend([Param::from(size), offset.into()]);
        let (size, offset) = (values.len() - 1, values.len());
        let sql =
            format!("SELECT {COLUMNS} FROM terms WHERE {condition} ORDER BY {order} LIMIT ?{size} OFFSET ?{offset}");
        Ok((
            self.transaction.query(&sql, &values)?.into_iter().map(read).collect::<Result<_>>()?,
            total.unwrap_or(0).unsigned_abs(),
        ))
    }
}

/// Each vocabulary, with its number of active terms and of all terms.
pub(crate) fn vocabularies(transaction: &dyn Transaction) -> Result<Vec<(String, i64, i64)>> {
    let sql = "SELECT vocabulary, CAST(SUM(is_active) AS BIGINT), COUNT(*) FROM terms GROUP BY vocabulary ORDER BY vocabulary";
    transaction.query(sql, &[])?.into_iter().map(|mut row| Ok((row.text()?, row.integer()?, row.integer()?))).collect()
}

/// When a term of any vocabulary was last added or changed, or 0.
pub(crate) fn last_change(transaction: &dyn Transaction) -> Result<i64> {
    Ok(transaction.integer("SELECT MAX(updated) FROM terms", &[])?.unwrap_or(0))
}
