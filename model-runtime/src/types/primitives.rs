//! Text, numbers, `bool` and free JSON.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, Error as _, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

use super::{FieldType, complete};
use crate::describe::{Check, Format, Limit, Type};
use crate::errors::Errors;
use crate::validate::json::{Depth, Strict};
use crate::validate::view::{self, View};

/// The conversions of a type that is its own draft.
macro_rules! own_draft {
    () => {
        type Draft = Self;

        fn from_draft(draft: Self) -> Result<Self, Errors> {
            Ok(draft)
        }

        fn to_draft(&self) -> Self {
            Clone::clone(self)
        }

        fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            self.serialize(serializer)
        }
    };
}

#[diagnostic::do_not_recommend]
impl FieldType for String {
    own_draft!();

    const TYPE: Type = Type::Text(Format::Plain);

    #[inline]
    fn __read<'de, D: Deserializer<'de>>(deserializer: D, _: Depth) -> Result<Self, D::Error> {
        Self::deserialize(deserializer)
    }

    #[inline]
    fn __obeys(&self, check: &Check) -> bool {
        if let Check::Length { min, max } = *check {
            view::has_length(self, min, max)
        } else {
            View::Text(self).obeys(check)
        }
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for bool {
    own_draft!();

    const TYPE: Type = Type::Bool;

    fn __read<'de, D: Deserializer<'de>>(deserializer: D, _: Depth) -> Result<Self, D::Error> {
        Self::deserialize(deserializer)
    }

    fn __obeys(&self, _: &Check) -> bool {
        true
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for Value {
    own_draft!();

    const TYPE: Type = Type::Json;

    fn __read<'de, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<Self, D::Error> {
        Strict::at(depth).deserialize(deserializer)
    }

    fn __is_valid(&self) -> bool {
        !self.is_null()
    }

    fn __obeys(&self, _: &Check) -> bool {
        true
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for Map<String, Value> {
    own_draft!();

    const TYPE: Type = Type::JsonObject;

    fn __read<'de, D: Deserializer<'de>>(deserializer: D, depth: Depth) -> Result<Self, D::Error> {
        match Value::__read(deserializer, depth)? {
            Value::Object(object) => Ok(object),
            _ => Err(D::Error::custom("expected an object")),
        }
    }

    fn __obeys(&self, _: &Check) -> bool {
        true
    }
}

struct Integer;

impl Visitor<'_> for Integer {
    type Value = i128;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer")
    }

    fn visit_i64<E>(self, number: i64) -> Result<i128, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<i128, E> {
        Ok(number.into())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<i128, E> {
        view::whole(number).ok_or_else(|| E::invalid_type(de::Unexpected::Float(number), &self))
    }
}

fn write_integer<S: Serializer>(number: i128, serializer: S) -> Result<S::Ok, S::Error> {
    match serde_json::Number::from_i128(number) {
        Some(number) => number.serialize(serializer),
        None => serializer.collect_str(&number),
    }
}

/// The draft of every integer is an `i128`, so that it keeps a number which is out of range.
macro_rules! integers {
    ($($ty:ty: $min:expr, $max:expr;)*) => {$(
        #[allow(clippy::cast_lossless, reason = "`From` is not `const`, and `usize` lacks it")]
        #[diagnostic::do_not_recommend]
        impl FieldType for $ty {
            type Draft = i128;

            const TYPE: Type = Type::Integer { min: $min as i128, max: $max as i128 };

            fn from_draft(draft: i128) -> Result<Self, Errors> {
                complete(&draft)
            }

            fn to_draft(&self) -> i128 {
                *self as i128
            }

            fn __read<'de, D: Deserializer<'de>>(deserializer: D, _: Depth) -> Result<Self, D::Error> {
                Self::try_from(deserializer.deserialize_any(Integer)?).map_err(D::Error::custom)
            }

            fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                write_integer(self.to_draft(), serializer)
            }

            fn __is_valid(&self) -> bool {
                ($min as i128..=$max as i128).contains(&self.to_draft())
            }

            fn __obeys(&self, check: &Check) -> bool {
                View::Number(Limit::Integer(self.to_draft())).obeys(check)
            }
        }
    )*};
}

integers! {
    i8: i8::MIN, i8::MAX;
    i16: i16::MIN, i16::MAX;
    i32: i32::MIN, i32::MAX;
    i64: i64::MIN, i64::MAX;
    isize: isize::MIN, isize::MAX;
    u8: 0, u8::MAX;
    u16: 0, u16::MAX;
    u32: 0, u32::MAX;
    u64: 0, u64::MAX;
    usize: 0, usize::MAX;
    i128: i64::MIN, u64::MAX;
}

#[diagnostic::do_not_recommend]
impl FieldType for f64 {
    type Draft = Self;

    const TYPE: Type = Type::Float { single: false };

    fn from_draft(draft: Self) -> Result<Self, Errors> {
        complete(&draft)
    }

    fn to_draft(&self) -> Self {
        *self
    }

    fn __read<'de, D: Deserializer<'de>>(deserializer: D, _: Depth) -> Result<Self, D::Error> {
        Self::deserialize(deserializer)
    }

    fn __write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // serde_json would write NaN as `null`, which reads as absent.
        if self.is_finite() { serializer.serialize_f64(*self) } else { serializer.collect_str(self) }
    }

    fn __is_valid(&self) -> bool {
        self.is_finite()
    }

    fn __obeys(&self, check: &Check) -> bool {
        View::Number(Limit::Float(*self)).obeys(check)
    }
}

#[diagnostic::do_not_recommend]
impl FieldType for f32 {
    type Draft = f64;

    const TYPE: Type = Type::Float { single: true };

    fn from_draft(draft: f64) -> Result<Self, Errors> {
        complete(&draft)
    }

    fn to_draft(&self) -> f64 {
        view::widen(*self)
    }

    fn __read<'de, D: Deserializer<'de>>(deserializer: D, _: Depth) -> Result<Self, D::Error> {
        view::narrow(f64::deserialize(deserializer)?).ok_or_else(|| D::Error::custom("too large for an f32"))
    }

    fn __is_valid(&self) -> bool {
        self.is_finite()
    }
}
