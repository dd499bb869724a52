//! Awkward users. That this module compiles, under rustc and Clippy, is the test.

#![deny(missing_docs, warnings, clippy::pedantic)]
#![deny(missing_debug_implementations, single_use_lifetimes, trivial_casts, trivial_numeric_casts, unreachable_pub)]
#![deny(unused_import_braces, unused_lifetimes, unused_qualifications, unused_results)]

/// The smallest of each shape.
pub mod minimal {
    use model_runtime::model;

    /// No fields.
    #[model]
    pub struct Empty {}

    /// Not even braces.
    #[model]
    pub struct Unit;

    /// One value.
    #[model]
    #[derive(Copy, Eq)]
    pub enum Single {
        /// The one.
        Only,
    }

    /// One untagged variant.
    #[model]
    #[serde(untagged)]
    pub enum Lone {
        /// The one.
        Text(String),
    }

    /// Tagged variants with no fields.
    #[model]
    #[serde(tag = "type")]
    pub enum Bare {
        /// No braces.
        Unit,
        /// Braces.
        Braces {},
        /// An empty struct.
        Wrapped(Empty),
    }

    /// A named model with no presets.
    #[model(name = "awkward-minimal")]
    pub struct Named {}
}

/// Models that nothing uses, and fields that nothing reads.
mod private {
    use model_runtime::prelude::*;

    #[model]
    struct Unused {
        #[field(required = always, range(min = 1, max = 1_000_000), validate = positive)]
        count: u64,
        #[field(range(min = -0.5, max = 2.0 * 1024.0))]
        ratio: Option<f32>,
        #[serde(default)]
        flag: bool,
        inner: Option<Box<Self>>,
        choice: Choice,
    }

    #[model]
    #[serde(tag = "type")]
    enum Choice {
        First { when: Date },
        Second(Part),
    }

    #[model]
    #[derive(Default)]
    #[serde(default)]
    struct Part {
        name: String,
        note: Option<String>,
    }

    #[expect(clippy::trivially_copy_pass_by_ref, reason = "a validator takes a reference")]
    fn positive(count: &u64) -> Result<(), &'static str> {
        if *count > 0 { Ok(()) } else { Err("Zero.") }
    }
}

/// Lints that the user has answered on their own type stay answered on its draft.
pub mod answered {
    use model_runtime::model;

    /// Unusual names.
    #[model]
    #[expect(non_snake_case, missing_docs, clippy::struct_excessive_bools, reason = "the point of the test")]
    pub struct Names {
        pub camelCase: bool,
        pub b: bool,
        pub c: bool,
        pub d: bool,
        #[deprecated = "use `b`"]
        pub old: Option<String>,
    }

    /// Unusual variants.
    #[model]
    pub enum Unit {
        /// Kiloelectronvolts.
        #[expect(non_camel_case_types, reason = "the point of the test")]
        keV,
        /// No longer used.
        #[deprecated = "use `keV`"]
        Erg,
    }
}

/// Every name that generated code might have relied on means something else here.
#[expect(dead_code, reason = "these only shadow")]
mod shadowed {
    struct Result;
    struct Option;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Vec;
    struct Box;
    struct Default;
    struct Errors;
    struct FieldType;
    mod core {}
    mod std {}
    mod serde {}
    mod model_runtime {}

    #[::model_runtime::model(name = "awkward-shadowed", presets(::model_runtime::presets::Records))]
    struct String {
        #[field(length(min = 1), pattern = "a")]
        #[serde(alias = "name")]
        text: ::core::option::Option<::std::string::String>,
        #[serde(default)]
        list: ::std::vec::Vec<S>,
        other: D,
    }

    #[::model_runtime::model]
    enum S {
        Some,
        None,
        Ok,
        Draft,
        Error,
    }

    #[::model_runtime::model]
    #[serde(tag = "type")]
    enum D {
        Err { document: u8 },
    }
}
