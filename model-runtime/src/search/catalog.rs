//! What can be searched in one model, worked out from its description.

use super::ordinal::Scale;
use crate::describe::{Content, Definition, Exposure, Field, Format, Index, Localized, Role, Shape, Type, Variant};

/// Stands for the keys of a map, in a path.
pub(crate) const ANY_KEY: &str = "*";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    Html,
    Keyword,
    TextKeyword,
    /// JSON of any shape, whose keys continue the path.
    Open,
    Ordered(Scale),
}

/// A field that holds single values.
#[derive(Debug)]
#[expect(clippy::struct_excessive_bools, reason = "unrelated facts")]
pub(crate) struct Leaf {
    pub(crate) steps: Vec<&'static str>,
    pub(crate) kind: Kind,
    /// The nested lists that it is in, the outermost first.
    pub(crate) nests: Vec<usize>,
    is_in_map: bool,
    pub(crate) is_facet: bool,
    /// Whether it only says which variant of an enum an object is.
    pub(crate) is_tag: bool,
    /// Whether it is the id of a term, for which the term's own path stands too.
    pub(crate) is_term: bool,
    pub(crate) vocabulary: Option<&'static str>,
    pub(crate) label: Localized,
    pub(crate) variants: &'static [Variant],
}

/// One place in a document. It can be several things at once, since variants may share a key.
#[derive(Debug, Default)]
pub(crate) struct Branch {
    pub(crate) leaf: Option<usize>,
    pub(crate) children: Vec<(&'static str, Branch)>,
    pub(crate) nest: Option<usize>,
}

/// A leaf, and the keys of the maps on the way to it, joined by dots. With no keys, any will do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Target {
    pub(crate) leaf: usize,
    pub(crate) keys: String,
}

/// What a path names.
#[derive(Debug)]
pub(crate) struct Place {
    /// The leaves at it and below it.
    pub(crate) targets: Vec<Target>,
    /// The leaf that it stands for, if it has single values or terms.
    pub(crate) own: Option<Target>,
    pub(crate) nest: Option<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Catalog {
    pub(crate) root: Branch,
    pub(crate) leaves: Vec<Leaf>,
    /// The steps to each nested list.
    pub(crate) nests: Vec<Vec<&'static str>>,
}

impl Kind {
    pub(crate) fn has_words(self) -> bool {
        !matches!(self, Self::Ordered(Scale::Float | Scale::Bool | Scale::Moment(Format::DateTime | Format::Time)))
    }

    /// Whether whole values are indexed, so that they can be compared and sorted.
    pub(crate) fn has_values(self) -> bool {
        !matches!(self, Self::Text | Self::Html)
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Open, _) | (_, Self::Open) => Self::Open,
            (Self::Ordered(Scale::Integer | Scale::Float), Self::Ordered(Scale::Integer | Scale::Float)) => {
                Self::Ordered(Scale::Float)
            }
            _ => Self::TextKeyword,
        }
    }
}

impl Leaf {
    /// Whether its whole values are text of anyone's choosing, with no keys of a map to tell them apart.
    pub(crate) fn is_free_text(&self) -> bool {
        let is_chosen = self.is_term || !self.variants.is_empty();
        matches!(self.kind, Kind::Keyword | Kind::TextKeyword) && !is_chosen && !self.is_in_map
    }

    /// The path of its field.
    pub(crate) fn path(&self) -> String {
        self.steps[..self.steps.len() - usize::from(self.is_term)].join(".")
    }
}

impl Branch {
    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|(known, _)| *known == name).map(|(_, child)| child)
    }

    fn collect_leaves(&self, leaves: &mut Vec<usize>) {
        leaves.extend(self.leaf);
        self.children.iter().for_each(|(_, child)| child.collect_leaves(leaves));
    }
}

impl Catalog {
    pub(crate) fn of(fields: &[Field]) -> Self {
        let mut survey = Survey::default();
        survey.fields(fields);
        survey.catalog
    }

    pub(crate) fn find(&self, path: &str) -> Option<Place> {
        let (mut branch, mut rest, mut keys) = (&self.root, path.strip_suffix(".*").unwrap_or(path), Vec::new());
        while !rest.is_empty() {
            let below =
                |name| rest.strip_prefix(name).and_then(|it| it.strip_prefix('.').or(it.is_empty().then_some("")));
            let named = branch.children.iter().find_map(|(name, child)| Some((child, below(*name)?)));
            (branch, rest) = if let Some(named) = named {
                named
            } else if let Some(entry) = branch.child(ANY_KEY) {
                let (key, rest) = rest.split_once('.').filter(|_| !entry.children.is_empty()).unwrap_or((rest, ""));
                keys.push(key);
                (entry, rest)
            } else {
                branch.leaf.filter(|leaf| self.leaves[*leaf].kind == Kind::Open)?;
                keys.push(rest);
                (branch, "")
            };
        }
        keys.truncate(keys.iter().position(|key| *key == ANY_KEY).unwrap_or(keys.len()));
        let target = |leaf| Target { leaf, keys: keys.join(".") };
        let term = || branch.child("id")?.leaf.filter(|leaf| self.leaves[*leaf].is_term);
        let mut leaves = Vec::new();
        branch.collect_leaves(&mut leaves);
        let own = branch.leaf.or_else(term).map(target);
        (!path.is_empty()).then(|| Place { targets: leaves.into_iter().map(target).collect(), own, nest: branch.nest })
    }

    /// All that decides how a document is indexed.
    pub(crate) fn fingerprint(&self) -> String {
        let leaves =
            self.leaves.iter().map(|leaf| (&leaf.steps, leaf.kind, &leaf.nests, leaf.vocabulary, leaf.is_free_text()));
        format!("{:?} {:?}", leaves.collect::<Vec<_>>(), self.nests)
    }
}

#[derive(Default)]
struct Survey {
    catalog: Catalog,
    steps: Vec<&'static str>,
    /// The definitions being surveyed. Where a type recurs, the rest is open JSON.
    open: Vec<&'static Definition>,
}

impl Survey {
    fn fields(&mut self, fields: &[Field]) {
        for field in fields.iter().filter(|field| field.exposure != Exposure::WriteOnly) {
            self.below(field.name, |survey| survey.value(field));
        }
    }

    fn below(&mut self, step: &'static str, survey: impl FnOnce(&mut Self)) {
        self.steps.push(step);
        survey(self);
        self.steps.pop();
    }

    fn value(&mut self, field: &Field) {
        let kind = match (field.ty, field.index) {
            (Type::Json, _) | (_, Some(Index::None)) => return,
            (Type::Text(Format::Html), _) => Kind::Html,
            (Type::Text(Format::Plain | Format::Url), Some(Index::Text)) => Kind::Text,
            (Type::Text(Format::Plain | Format::Url), Some(Index::TextKeyword)) => Kind::TextKeyword,
            (Type::Text(Format::Plain | Format::Url), _) => Kind::Keyword,
            (Type::Text(format), _) => Kind::Ordered(Scale::Moment(format)),
            (Type::Integer { .. }, _) => Kind::Ordered(Scale::Integer),
            (Type::Float { .. }, _) => Kind::Ordered(Scale::Float),
            (Type::Bool, _) => Kind::Ordered(Scale::Bool),
            (Type::JsonObject | Type::Map(Type::Json), _) => Kind::Open,
            (Type::Translations, _) => return self.below(ANY_KEY, |survey| _ = survey.leaf(field, Kind::TextKeyword)),
            (Type::Map(item), _) => return self.below(ANY_KEY, |survey| survey.value(&Field { ty: *item, ..*field })),
            (Type::List(item), _) => return self.value(&Field { ty: *item, ..*field }),
            (Type::Custom(custom), _) => return self.value(&Field { ty: custom.draft, ..*field }),
            (Type::Newtype(inner), _) => return self.value(&wrapped(field, inner)),
            (Type::Named(Role::Term, _), _) => {
                self.below("id", |survey| survey.leaf(field, Kind::Keyword).is_term = true);
                return self.fields(&[Field::new("title", Type::Translations)]);
            }
            (Type::Named(_, definition), _) => return self.named(field, definition()),
        };
        self.leaf(field, kind);
    }

    fn named(&mut self, field: &Field, definition: &'static Definition) {
        if self.open.iter().any(|open| std::ptr::eq(*open, definition)) {
            self.leaf(&Field { facet: false, ..*field }, Kind::Open);
            return;
        }
        self.open.push(definition);
        if field.nested && self.branch().nest.is_none() {
            self.branch().nest = Some(self.catalog.nests.len());
            self.catalog.nests.push(self.steps.clone());
        }
        match definition.shape {
            Shape::Struct(fields) => self.fields(fields),
            Shape::Values(variants) => self.leaf(field, Kind::Keyword).variants = variants,
            Shape::Tagged(tag, variants) => {
                self.below(tag, |survey| {
                    let leaf = survey.leaf(field, Kind::Keyword);
                    (leaf.is_tag, leaf.variants) = (true, variants);
                });
                for variant in variants {
                    self.fields(variant.fields());
                }
            }
            Shape::Untagged(variants) => variants.iter().for_each(|variant| match variant.content {
                Content::Fields(fields) => self.fields(fields),
                Content::Value(inner) => self.value(&wrapped(field, inner)),
            }),
        }
        self.open.pop();
    }

    fn branch(&mut self) -> &mut Branch {
        self.steps.iter().fold(&mut self.catalog.root, |branch, step| {
            let known = branch.children.iter().position(|(name, _)| name == step);
            let position = known.unwrap_or(branch.children.len());
            branch.children.extend(known.is_none().then(|| (*step, Branch::default())));
            &mut branch.children[position].1
        })
    }

    fn leaf(&mut self, field: &Field, kind: Kind) -> &mut Leaf {
        let next = self.catalog.leaves.len();
        let number = *self.branch().leaf.get_or_insert(next);
        if number == next {
            let nests = self.catalog.nests.iter().enumerate().filter(|(_, steps)| self.steps.starts_with(steps));
            self.catalog.leaves.push(Leaf {
                steps: self.steps.clone(),
                kind,
                nests: nests.map(|(nest, _)| nest).collect(),
                is_in_map: self.steps.contains(&ANY_KEY),
                is_facet: false,
                is_tag: false,
                is_term: false,
                vocabulary: field.vocabulary,
                label: field.label,
                variants: &[],
            });
        }
        let leaf = &mut self.catalog.leaves[number];
        (leaf.kind, leaf.is_facet) = (leaf.kind.or(kind), leaf.is_facet || field.facet);
        leaf
    }
}

/// The field of a newtype or a variant, with the options of the field that holds it.
fn wrapped(outer: &Field, inner: &Field) -> Field {
    Field {
        index: outer.index.or(inner.index),
        nested: outer.nested || inner.nested,
        facet: outer.facet || inner.facet,
        vocabulary: outer.vocabulary.or(inner.vocabulary),
        label: outer.label.or(inner.label),
        ..*inner
    }
}
