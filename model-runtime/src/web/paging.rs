//! The pages of a list.

use serde_json::{Value, json};

use super::Visit;
use crate::errors::FieldError;

/// The page of a list that the query string asks for.
#[derive(Clone, Copy)]
pub(super) struct Paging {
    page: usize,
    size: usize,
    /// How many hits can be reached by the number of a page. Beyond them, only a cursor leads on.
    numbered: usize,
    is_by_cursor: bool,
}

impl Paging {
    pub(super) const SIZE: usize = 20;

    pub(super) fn of(visit: &Visit) -> Result<Self, FieldError> {
        Ok(Self {
            page: visit.call.count("page", u32::MAX as usize)?.unwrap_or(1),
            size: Self::SIZE,
            numbered: usize::MAX,
            is_by_cursor: false,
        })
    }

    pub(super) fn of_size(self, size: usize) -> Self {
        Self { size, ..self }
    }

    pub(super) fn numbered_until(self, numbered: usize) -> Self {
        Self { numbered, ..self }
    }

    /// Whether a query parameter says where in the list the page is.
    pub(super) fn is_position(name: &str) -> bool {
        ["page", "after"].contains(&name)
    }

    pub(super) fn offset(self) -> usize {
        (self.page - 1).saturating_mul(self.size)
    }

    /// For a page that has ended early, or that follows one which has. Only a cursor leads on from it.
    pub(super) fn by_cursor(self, is_by_cursor: bool) -> Self {
        Self { is_by_cursor, ..self }
    }

    /// The first page, the last, and those near this one. `null` stands for a gap.
    pub(super) fn links(self, visit: &Visit, total: u64, cursor: Option<&str>) -> Value {
        let last = usize::try_from(total).unwrap_or(usize::MAX).min(self.numbered).div_ceil(self.size).max(1);
        let href = |page: usize| visit.again(|name, _| !Self::is_position(name), Some(("page", &page.to_string())));
        let near = self.page.saturating_sub(2)..=self.page.saturating_add(2);
        let mut numbers: Vec<_> =
            [1].into_iter().chain(near).chain([last]).filter(|it| (1..=last).contains(it)).collect();
        numbers.dedup();
        let mut pages = Vec::new();
        for (before, &number) in [0].iter().chain(&numbers).zip(&numbers) {
            pages.extend((number > before + 1).then_some(Value::Null));
            pages.push(json!({ "number": number, "href": href(number), "current": number == self.page }));
        }
        let beyond = |cursor| format!("{}&after={}", href(self.page + 1), crate::http::encode(cursor));
        // After a page that has ended early, the number before leads to other hits.
        let has_previous = self.page > 1 && visit.call.argument("after").is_none();
        json!({
            "total": total,
            "pages": pages,
            "previous": has_previous.then(|| href((self.page - 1).min(last))),
            "next": if self.page < last && !self.is_by_cursor { Some(href(self.page + 1)) } else { cursor.map(beyond) },
        })
    }
}
