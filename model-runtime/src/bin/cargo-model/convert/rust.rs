//! The Rust that a conversion results in, before it has field names and layout.

/// The check that `multilingual` makes, which the module declares if it needs it.
pub const ONE_PER_LANGUAGE: &str = "one_per_language";

/// A struct or an enum.
pub struct Item {
    pub name: String,
    /// The position of the named type that it is, or that it is printed after.
    pub owner: usize,
    pub head: Head,
    pub shape: Shape,
}

/// What stands above a type, a field or a variant.
#[derive(Default)]
pub struct Head {
    pub comments: Vec<String>,
    pub doc: Option<String>,
    pub options: Vec<String>,
}

pub enum Shape {
    Struct(Vec<Field>),
    Newtype(Type, Vec<String>),
    Values(Vec<String>),
    Tagged(String, Vec<Variant>),
}

pub struct Field {
    pub key: String,
    pub head: Head,
    pub ty: Type,
    pub is_optional: bool,
}

pub struct Variant {
    pub value: String,
    pub head: Head,
    pub content: Content,
}

pub enum Content {
    Fields(Vec<Field>),
    /// The position of a struct.
    Struct(usize),
}

pub enum Type {
    /// A type of Rust or of the library.
    Known(&'static str),
    /// The position of one of the module's own.
    Item(usize),
    List(Box<Type>),
}

impl Shape {
    /// The items that lie inside a value of this shape, and not behind the pointer of a list.
    pub fn holds(&self) -> Vec<usize> {
        let of_type = |ty: &Type| if let Type::Item(item) = ty { Some(*item) } else { None };
        let of_fields = |fields: &[Field]| fields.iter().filter_map(|field| of_type(&field.ty)).collect::<Vec<_>>();
        let of_variant = |variant: &Variant| match &variant.content {
            Content::Fields(fields) => of_fields(fields),
            Content::Struct(item) => vec![*item],
        };
        match self {
            Self::Struct(fields) => of_fields(fields),
            Self::Newtype(ty, _) => of_type(ty).into_iter().collect(),
            Self::Values(_) => Vec::new(),
            Self::Tagged(_, variants) => variants.iter().flat_map(of_variant).collect(),
        }
    }
}
