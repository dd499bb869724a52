//! The rules of `#[field(…)]`.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;

use serde_json::Value;

use super::{EdtfForms, Pattern};
use crate::errors::Errors;

#[derive(Debug, Clone, Copy)]
pub struct Rule {
    pub check: Check,
    /// Whether a draft that breaks the rule is refused.
    pub draft_allowed: bool,
    pub message: Option<&'static str>,
}

#[derive(Debug, Clone, Copy)]
pub enum Check {
    Length {
        min: Option<usize>,
        max: Option<usize>,
    },
    Items {
        min: Option<usize>,
        max: Option<usize>,
    },
    Unique,
    Range {
        min: Option<Bound>,
        max: Option<Bound>,
    },
    Pattern(&'static Pattern),
    Edtf(EdtfForms),
    /// Rules for each item of a list or a map.
    Each(&'static [Rule]),
    Validate(fn(Subject<'_>) -> Result<(), Errors>),
}

/// What a user's validator is to look at.
#[derive(Debug, Clone, Copy)]
pub enum Subject<'a> {
    Typed(&'a dyn Any),
    Json(&'a Value),
}

#[derive(Debug, Clone, Copy)]
pub struct Bound {
    pub limit: Limit,
    pub exclusive: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Limit {
    Integer(i128),
    Float(f64),
    /// A date or a time.
    Text(&'static str),
}

impl Rule {
    pub const fn new(check: Check) -> Self {
        Self { check, draft_allowed: false, message: None }
    }
}

impl Bound {
    pub(crate) const fn inclusive(limit: Limit) -> Self {
        Self { limit, exclusive: false }
    }
}

impl Limit {
    /// The order of two numbers, exact for two integers. `None` for anything else.
    pub(crate) const fn compare(self, other: Self) -> Option<Ordering> {
        let (less, greater, equal) = match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => (a < b, a > b, a == b),
            _ => match (self.float(), other.float()) {
                (Some(a), Some(b)) => (a < b, a > b, (a - b).abs() <= 0.0),
                _ => return None,
            },
        };
        match (less, greater, equal) {
            (true, _, _) => Some(Ordering::Less),
            (_, true, _) => Some(Ordering::Greater),
            (_, _, true) => Some(Ordering::Equal),
            _ => None,
        }
    }

    #[expect(clippy::cast_precision_loss, reason = "the other side is a float already")]
    const fn float(self) -> Option<f64> {
        match self {
            Self::Integer(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            Self::Text(_) => None,
        }
    }

    pub(crate) fn to_json(self) -> Value {
        match self {
            Self::Integer(number) => {
                serde_json::Number::from_i128(number).map_or_else(|| self.float().into(), Value::Number)
            }
            Self::Float(number) => number.into(),
            Self::Text(text) => text.into(),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            number => number.to_json().fmt(f),
        }
    }
}

/// Makes a [`Limit`] of a constant whose type the macro cannot see.
#[derive(Debug)]
pub struct Literal<T>(pub T);

macro_rules! literals {
    ($variant:ident as $wide:ty: $($narrow:ty),*) => {$(
        impl Literal<$narrow> {
            #[allow(clippy::cast_lossless, reason = "`From` is not `const`")]
            pub const fn limit(self) -> Limit {
                Limit::$variant(self.0 as $wide)
            }
        }
    )*};
}

literals!(Integer as i128: i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);
literals!(Float as f64: f64);
literals!(Text as &'static str: &'static str);

impl Literal<f32> {
    /// Values are compared as their shortest decimal, so this finds that of the bound: `0.1f32` is `0.1`.
    #[expect(clippy::cast_possible_truncation, reason = "to see whether a decimal names the same `f32`")]
    pub const fn limit(self) -> Limit {
        let exact = self.0 as f64;
        // Up to 1e22 a power of ten is exact. The places go from the coarsest to the finest.
        let (mut unit, mut scale) = (1e22, 1.0);
        while scale <= 1e22 {
            let decimal = (exact * scale / unit).round() * unit / scale;
            if (decimal as f32).to_bits() == self.0.to_bits() {
                return Limit::Float(decimal);
            }
            if unit > 1.0 { unit /= 10.0 } else { scale *= 10.0 }
        }
        Limit::Float(exact)
    }
}
