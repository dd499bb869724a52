//! Types that are a string on the wire, and are written back exactly as they were typed.

use crate::describe::Format;
use crate::validate::View;

/// Implements the traits of a type with `fn parse(String) -> Option<Self>`, `fn view` and `Display`.
macro_rules! text_type {
    ($name:ident, $format:expr) => {
        const _: () = {
            use ::serde::{Deserialize, Deserializer, Serializer, de::Error as _};
            use $crate::describe::{Check, Type};
            use $crate::errors::Errors;
            use $crate::types::FieldType;
            use $crate::validate::{json::Depth, unparsed};

            #[diagnostic::do_not_recommend]
            impl FieldType for $name {
                type Draft = String;

                const TYPE: Type = Type::Text($format);

                fn from_draft(text: String) -> Result<Self, Errors> {
                    Self::parse(text).ok_or_else(|| unparsed($format).into())
                }

                fn to_draft(&self) -> String {
                    self.to_string()
                }

                fn __read<'de, D: Deserializer<'de>>(deserializer: D, _: Depth) -> Result<Self, D::Error> {
                    Self::from_draft(String::deserialize(deserializer)?).map_err(D::Error::custom)
                }

                fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    serializer.collect_str(self)
                }

                fn __obeys(&self, check: &Check) -> bool {
                    self.view().obeys(check)
                }
            }

            impl ::std::str::FromStr for $name {
                type Err = Errors;

                fn from_str(text: &str) -> Result<Self, Errors> {
                    Self::from_draft(text.to_owned())
                }
            }

            $crate::__serde_and_schema!($name, Record);
        };
    };
    ($name:ident, $format:expr, kept in $text:tt) => {
        text_type!($name, $format);

        impl $name {
            /// The text as it was typed.
            pub fn as_str(&self) -> &str {
                &self.$text
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}

pub(super) use text_type;

/// An absolute `http`, `https`, `ftp` or `ftps` address.
///
/// ```
/// use model_runtime::Url;
///
/// assert!("https://example.org/données".parse::<Url>().is_ok());
/// assert!("javascript:alert(1)".parse::<Url>().is_err());
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Url(String);

impl Url {
    fn parse(text: String) -> Option<Self> {
        View::of_text(Format::Url, &text).is_some().then_some(Self(text))
    }

    fn view(&self) -> View<'_> {
        View::Text(&self.0)
    }
}

text_type!(Url, Format::Url, kept in 0);

/// HTML, kept as it was sent. It is not sanitised, so never put it in a page as it is.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Html(String);

impl Html {
    /// Wraps markup.
    pub fn new(markup: impl Into<String>) -> Self {
        Self(markup.into())
    }

    #[expect(clippy::unnecessary_wraps, reason = "the signature that `text_type!` calls")]
    fn parse(text: String) -> Option<Self> {
        Some(Self(text))
    }

    fn view(&self) -> View<'_> {
        View::Text(&self.0)
    }
}

text_type!(Html, Format::Html, kept in 0);
