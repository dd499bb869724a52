//! What the user wrote, with the spans that errors point at.

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, ExprPath, Ident, LitStr, Member, Path, Type, Visibility};

/// The extra variant of an enum's draft, which keeps what names no variant.
pub const UNRECOGNIZED: &str = "Unrecognized";

pub struct Model {
    pub vis: Visibility,
    pub ident: Ident,
    /// Lint levels and `#[non_exhaustive]`, which hold for the draft too.
    pub shared_attrs: Vec<Attribute>,
    pub display: Display,
    pub rules: Vec<Rule>,
    /// Set by the runtime's own `Term` and `GeoPoint`.
    pub role: Option<Ident>,
    /// Whether it is rustdoc that reads the expansion.
    pub is_for_docs: bool,
    pub body: Body,
    pub named: Option<Named>,
}

pub struct Named {
    pub name: LitStr,
    pub version: LitStr,
    pub presets: Vec<ListedPreset>,
    pub presets_span: Span,
    pub customize: Option<Customize>,
}

pub struct Customize {
    pub function: ExprPath,
    pub depends_on: Vec<Path>,
}

pub struct ListedPreset {
    pub path: Path,
    pub settings: Vec<(Ident, Expr)>,
}

pub enum Body {
    Struct(Vec<Field>),
    Newtype(Box<Field>),
    Enum(Tagging, Vec<Variant>),
}

pub enum Tagging {
    /// Unit variants only, each a string.
    Values,
    Tag(LitStr),
    Untagged,
}

pub struct Variant {
    pub ident: Ident,
    pub names: Names,
    pub display: Display,
    pub content: Content,
}

pub enum Content {
    Unit,
    Fields(Vec<Field>),
    Value(Box<Field>),
}

/// The wire name, then the aliases.
pub struct Names {
    pub wire: LitStr,
    pub aliases: Vec<LitStr>,
}

pub struct Field {
    pub vis: Visibility,
    pub member: Member,
    /// The type, less an `Option` around it.
    pub ty: Type,
    /// The name that generated code has for `ty`, once it is known to be a field type.
    pub checked: Ident,
    pub optional: bool,
    pub names: Names,
    pub default: Option<TokenStream>,
    pub options: FieldOptions,
}

/// What `#[field(…)]` says. Each `Ident` is the option's own name.
#[derive(Default)]
pub struct FieldOptions {
    pub required: Option<Required>,
    pub rules: Vec<Rule>,
    pub display: Display,
    pub index: Option<(Ident, &'static str)>,
    pub vocabulary: Option<(Ident, LitStr)>,
    /// Each format's key, with a target in it.
    pub exports: Vec<(String, LitStr)>,
    pub nested: Option<Ident>,
    pub facet: Option<Ident>,
    pub read_only: Option<Ident>,
    pub write_only: Option<Ident>,
    pub retired: Option<Ident>,
    pub section: Localized,
}

pub struct Required {
    pub name: Ident,
    /// Whether drafts need the field too.
    pub always: bool,
    pub message: Option<LitStr>,
}

/// Texts by language tag.
pub type Localized = Vec<(String, String)>;

#[derive(Default)]
pub struct Display {
    pub label: Localized,
    pub help: Localized,
    pub hint: Localized,
    pub widget: Option<LitStr>,
}

pub struct Rule {
    pub name: Ident,
    pub check: Check,
    pub draft_allowed: bool,
    pub message: Option<LitStr>,
}

pub enum Check {
    Length(Option<Expr>, Option<Expr>),
    Items(Option<Expr>, Option<Expr>),
    Unique,
    Range(Option<Bound>, Option<Bound>),
    Pattern(LitStr),
    Edtf { forms: Vec<String>, level: u8 },
    Each(Vec<Rule>),
    Validate(ExprPath),
}

pub struct Bound {
    pub value: Expr,
    pub exclusive: bool,
}

pub struct Preset {
    pub ident: Ident,
    pub provides: Vec<Path>,
    pub modifies: Vec<Path>,
    pub depends_on: Vec<Path>,
    pub only_if: Vec<Path>,
    pub apply: Option<ExprPath>,
    pub settings: Option<ExprPath>,
    /// The key that its fields are kept under, if it has fields.
    pub key: Option<LitStr>,
    /// The options that are about its fields, for `#[model]`.
    pub model_options: TokenStream,
}

pub struct CustomField {
    pub name: Option<LitStr>,
    pub namespace: Option<LitStr>,
    pub models: Vec<LitStr>,
    pub read: Option<Expr>,
    pub write: Option<Expr>,
    pub order: Option<Expr>,
    pub placeholder: Option<Localized>,
    pub icon: Option<LitStr>,
    pub props: Vec<(String, Expr)>,
    /// It, written as a struct's field with its `#[field]` options.
    pub field: TokenStream,
}

impl Names {
    pub fn all(&self) -> impl Iterator<Item = &LitStr> {
        std::iter::once(&self.wire).chain(&self.aliases)
    }
}

impl Field {
    pub fn always_required(&self) -> bool {
        self.options.required.as_ref().is_some_and(|required| required.always) && self.must_be_given()
    }

    /// Whether `required` makes the key mandatory, whatever the type.
    pub fn must_be_given(&self) -> bool {
        self.options.required.is_some() && !self.optional && self.default.is_none()
    }
}

impl Body {
    /// Every field, each with whether it is a struct whose keys stand beside an enum's tag.
    pub fn all_fields(&self) -> Vec<(&Field, bool)> {
        match self {
            Self::Struct(fields) => fields.iter().map(|field| (field, false)).collect(),
            Self::Newtype(field) => vec![(field, false)],
            Self::Enum(tagging, variants) => (variants.iter())
                .flat_map(|variant| match &variant.content {
                    Content::Value(field) => vec![(&**field, matches!(tagging, Tagging::Tag(_)))],
                    other => other.fields().iter().map(|field| (field, false)).collect(),
                })
                .collect(),
        }
    }
}

impl Content {
    pub fn fields(&self) -> &[Field] {
        match self {
            Self::Fields(fields) => fields,
            Self::Unit | Self::Value(_) => &[],
        }
    }
}
