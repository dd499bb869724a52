//! The data types that oarepo-model has built in.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// With its `index`, unless that is `keyword`.
    Text(Option<&'static str>),
    Url,
    /// With the Rust type, here and below.
    Integer(&'static str),
    Float(&'static str),
    Boolean,
    Date,
    DateTime,
    Time,
    /// With the forms that it takes.
    Edtf(&'static str),
    Object,
    Nested,
    Polymorphic,
    Array,
    Multilingual,
    Vocabulary,
    Relation,
    Icrs,
    Shape,
    /// A type of the library that takes no options.
    Plain(&'static str),
}

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "keyword" => Self::Text(None),
            "fulltext" => Self::Text(Some("text")),
            "fulltext+keyword" => Self::Text(Some("text_keyword")),
            "url" => Self::Url,
            "int" => Self::Integer("i32"),
            "long" => Self::Integer("i64"),
            "float" => Self::Float("f32"),
            "double" => Self::Float("f64"),
            "boolean" => Self::Boolean,
            "date" => Self::Date,
            "datetime" => Self::DateTime,
            "time" => Self::Time,
            "edtf" => Self::Edtf("date"),
            "edtf-time" => Self::Edtf("date, time"),
            "edtf-interval" => Self::Edtf("interval"),
            "edtf-date-or-interval" => Self::Edtf("date, interval"),
            "object" => Self::Object,
            "nested" => Self::Nested,
            "polymorphic" => Self::Polymorphic,
            "array" => Self::Array,
            "multilingual" => Self::Multilingual,
            "vocabulary" => Self::Vocabulary,
            "pid-relation" | "lazy-pid-relation" | "internal-relation" => Self::Relation,
            "icrs" => Self::Icrs,
            "geo_shape" | "icrs_shape" => Self::Shape,
            "geo_point" => Self::Plain("GeoPoint"),
            "dynamic-object" => Self::Plain("JsonObject"),
            "i18n" => Self::Plain("LangText"),
            "i18ndict" => Self::Plain("Translations"),
            _ => return None,
        })
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Text(_) | Self::Url)
    }

    pub fn can_be_facet(self) -> bool {
        matches!(
            self,
            Self::Text(None | Some("text_keyword"))
                | Self::Url
                | Self::Integer(_)
                | Self::Boolean
                | Self::Date
                | Self::DateTime
                | Self::Edtf(_)
                | Self::Vocabulary
        )
    }
}
