//! Statements, parameters and rows, between their portable form and PostgreSQL's.

use std::borrow::Cow;
use std::error::Error;

use bytes::BytesMut;
use tokio_postgres::types::{IsNull, ToSql, Type, to_sql_checked};

use crate::storage::{Cell, Param, Row};

/// PostgreSQL's text cannot hold NUL. It is kept as two U+0001, and U+0001 as itself and U+0002,
/// which leaves equality and order as they were.
const ESCAPE: char = '\u{1}';

fn escaped(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte > 1) {
        return text.into();
    }
    text.replace(ESCAPE, "\u{1}\u{2}").replace('\0', "\u{1}\u{1}").into()
}

fn unescaped(text: String) -> String {
    if !text.contains(ESCAPE) {
        return text;
    }
    let mut characters = text.chars();
    std::iter::from_fn(|| match characters.next()? {
        ESCAPE if characters.next() == Some(ESCAPE) => Some('\0'),
        other => Some(other),
    })
    .collect()
}

/// `$1` for each `?1` that is not in quotes.
pub(super) fn statement(portable: &str) -> String {
    let parts = portable.split('\'').enumerate();
    parts
        .map(|(place, part)| if place % 2 == 0 { part.replace('?', "$") } else { part.to_owned() })
        .collect::<Vec<_>>()
        .join("'")
}

/// The server works out the type of a null from where it stands.
pub(super) fn type_of(param: &Param) -> Type {
    match param {
        Param::Null => Type::UNKNOWN,
        Param::Integer(_) => Type::INT8,
        Param::Text(_) => Type::TEXT,
    }
}

impl ToSql for Param<'_> {
    fn to_sql(&self, kind: &Type, out: &mut BytesMut) -> Result<IsNull, Box<dyn Error + Sync + Send>> {
        match self {
            Self::Null => Ok(IsNull::Yes),
            Self::Integer(integer) => integer.to_sql(kind, out),
            Self::Text(text) => escaped(text).to_sql(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}

pub(super) fn row(row: &tokio_postgres::Row) -> Result<Row, tokio_postgres::Error> {
    let cell = |(place, column): (usize, &tokio_postgres::Column)| {
        let cell = match *column.type_() {
            Type::INT8 => row.try_get::<_, Option<i64>>(place)?.map(Cell::Integer),
            Type::INT4 => row.try_get::<_, Option<i32>>(place)?.map(|integer| Cell::Integer(integer.into())),
            Type::BOOL => row.try_get::<_, Option<bool>>(place)?.map(|flag| Cell::Integer(flag.into())),
            _ => row.try_get::<_, Option<String>>(place)?.map(|text| Cell::Text(unescaped(text))),
        };
        Ok(cell.unwrap_or(Cell::Null))
    };
    row.columns().iter().enumerate().map(cell).collect::<Result<_, _>>().map(Row::new)
}
