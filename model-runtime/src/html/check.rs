//! Whether HTML may be published.

use super::active::{self, Finding};
use super::budget::Excess;
use super::glance::has_only_ordinary_tags;
use crate::errors::FieldError;
use crate::limits;

/// So few tags cannot nest too deeply, even with the elements that a table implies.
const FEW_TAGS: usize = limits::HTML_DEPTH / 2;

/// Whether a glance shows that [`check`] has nothing to say.
pub(crate) fn is_simple(html: &str) -> bool {
    !html.contains('<') || (has_few_tags(html) && has_only_ordinary_tags(html))
}

fn has_few_tags(html: &str) -> bool {
    html.matches('<').nth(FEW_TAGS).is_none()
}

/// Refuses active content, and markup that is past a limit.
pub(crate) fn check(html: &str) -> Result<(), FieldError> {
    match active::find(html) {
        Some(Finding::Active(found)) => {
            let message =
                format!("Active content cannot be published: {found}. Remove it, or write &lt; for a < that is text.");
            Err(FieldError::new("active_content", message).with_param("found", found))
        }
        Some(Finding::TooManyAttributes) => Err(Excess::Attributes.into()),
        None if has_few_tags(html) => Ok(()),
        None => Ok(super::clean::measure_for_page(html)?),
    }
}
