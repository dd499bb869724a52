//! What a field can be compared with.

use serde_json::Value;

use crate::types::{Date, DateTime, Edtf, FieldType, Html, Term, Translations, Url, to_value};

/// A value that a field of the type `T` can be compared with.
///
/// That is a `T`, or an item if `T` is a list; a `&str` for text and for the id of a term; and an
/// [`Edtf`] of any precision for a date.
#[diagnostic::on_unimplemented(
    message = "a field of the type `{T}` cannot be compared with `{Self}`",
    label = "not a value of this field"
)]
pub trait Operand<T> {
    #[doc(hidden)]
    fn into_text(self) -> String;
}

/// A type of field that has words. Implement it for a type of your own that is text on the wire.
#[diagnostic::on_unimplemented(message = "a field of the type `{Self}` has no words", label = "not text")]
pub trait Textual {}

impl Textual for String {}
impl Textual for Html {}
impl Textual for Url {}
impl Textual for Term {}
impl Textual for Translations {}
impl<T: Textual> Textual for Vec<T> {}
impl<T: Textual> Textual for Box<T> {}

#[diagnostic::do_not_recommend]
impl<T: FieldType> Operand<T> for T {
    fn into_text(self) -> String {
        let value = self.to_index().map_or_else(|| to_value(&self), |indexed| to_value(&indexed));
        match value.get("id").unwrap_or(&value) {
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: FieldType> Operand<Vec<T>> for T {
    fn into_text(self) -> String {
        Operand::<T>::into_text(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Textual> Operand<T> for &str {
    fn into_text(self) -> String {
        self.to_owned()
    }
}

macro_rules! compared_with_edtf {
    ($($date:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Operand<$date> for Edtf {
            fn into_text(self) -> String {
                self.to_string()
            }
        }
    )*};
}

compared_with_edtf!(Date, DateTime, Vec<Date>, Vec<DateTime>);
