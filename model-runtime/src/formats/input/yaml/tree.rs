//! A piece of YAML as a tree whose scalars are still text.

use std::collections::HashMap;
use std::sync::Arc;

use serde_saphyr::granit_parser::{Event, Options, Parser, ScalarStyle};

use crate::errors::FieldError;
use crate::limits;
use crate::validate::json::too_large;

pub(super) struct Node {
    pub(super) line: usize,
    pub(super) kind: Kind,
    /// About how many bytes it has, and how deep it is, once its aliases are written out.
    size: usize,
    depth: usize,
}

pub(super) enum Kind {
    Scalar { text: String, is_plain: bool },
    List(Vec<Arc<Node>>),
    Mapping(Vec<(String, Arc<Node>)>),
}

/// The named nodes of a file, which later records may refer to.
#[derive(Default)]
pub(super) struct Anchors {
    nodes: HashMap<String, Arc<Node>>,
    size: usize,
}

impl Anchors {
    fn set(&mut self, name: String, node: &Arc<Node>) {
        self.size += node.size;
        // Forgetting them makes a later alias an error, and never a wrong value.
        if self.size > 4 * limits::RECORD_BYTES {
            *self = Self { size: node.size, ..Self::default() };
        }
        self.nodes.insert(name, Arc::clone(node));
    }
}

impl Node {
    pub(super) fn is_null(&self) -> bool {
        matches!(&self.kind, Kind::Scalar { text, is_plain: true } if ["", "~", "null", "Null", "NULL"].contains(&text.as_str()))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let Kind::Mapping(entries) = &self.kind else { return None };
        entries.iter().find(|(known, _)| known == key).map(|(_, node)| &**node)
    }

    /// What a mapping takes in with `<<`.
    pub(super) fn merged(&self) -> Vec<&Self> {
        let Kind::Mapping(entries) = &self.kind else { return Vec::new() };
        let named = entries.iter().filter(|(key, _)| key == "<<").flat_map(|(_, node)| match &node.kind {
            Kind::List(items) => items.as_slice(),
            _ => std::slice::from_ref(node),
        });
        named.map(|node| &**node).collect()
    }
}

/// A list or a mapping whose end has not come.
struct Open {
    line: usize,
    anchor_id: usize,
    children: Vec<Arc<Node>>,
}

impl Open {
    fn close(self, is_mapping: bool) -> Result<(Arc<Node>, usize), &'static str> {
        let size = self.children.iter().fold(1_usize, |size, child| size.saturating_add(child.size));
        let depth = self.children.iter().map(|child| child.depth).max().unwrap_or(0) + 1;
        let entry = |[key, value]: &[Arc<Node>; 2]| match &key.kind {
            Kind::Scalar { text, .. } => Ok((text.clone(), Arc::clone(value))),
            _ => Err("a key must be text"),
        };
        let kind = if is_mapping {
            Kind::Mapping(self.children.as_chunks().0.iter().map(entry).collect::<Result<_, _>>()?)
        } else {
            Kind::List(self.children)
        };
        Ok((Arc::new(Node { line: self.line, kind, size, depth }), self.anchor_id))
    }
}

/// Parses the one document that starts on `first_line`. `None` if there is none.
pub(super) fn parse(text: &str, first_line: usize, anchors: &mut Anchors) -> Result<Option<Arc<Node>>, FieldError> {
    let mistake =
        |line: usize, cause: &str| FieldError::new("yaml", format!("Not valid YAML: {cause} at line {line}."));
    let mut options = Options::default();
    (options.emit_anchor_events, options.emit_unresolved_aliases) = (true, true);
    let (mut open, mut names, mut root) = (Vec::<Open>::new(), HashMap::new(), None);
    let mut last: Option<(Arc<Node>, usize)> = None;
    for event in Parser::new_from_str_with_options(text, options) {
        let (event, span) =
            event.map_err(|error| mistake((first_line + error.marker().line()).saturating_sub(1), &error.info()))?;
        let line = (first_line + span.start.line()).saturating_sub(1);
        if let Some(tag) = event.tag().filter(|tag| tag.is_custom()) {
            return Err(mistake(line, &format!("`{}` is no known tag; quote the text", tag.original().escape_debug())));
        }
        let anchored = |name: &str| {
            let unknown = || mistake(line, &format!("no anchor is named `{}`", name.escape_debug()));
            anchors.nodes.get(name).map(|node| (Arc::clone(node), 0)).ok_or_else(unknown)
        };
        let (node, anchor_id) = match event {
            Event::Anchor { anchor_id, name, .. } => {
                // A name comes after its scalar, but before the end of its list or mapping.
                if let Some((node, _)) = last.take().filter(|(_, id)| *id == anchor_id) {
                    anchors.set(name.to_string(), &node);
                }
                names.insert(anchor_id, name.into_owned());
                continue;
            }
            Event::SequenceStart { anchor_id, .. } | Event::MappingStart { anchor_id, .. } => {
                open.push(Open { line, anchor_id, children: Vec::new() });
                continue;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(ended) = open.pop() else { continue };
                ended.close(matches!(event, Event::MappingEnd { .. })).map_err(|cause| mistake(line, cause))?
            }
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let is_plain = matches!(style, ScalarStyle::Plain { .. })
                    && !tag.is_some_and(|tag| tag.is_yaml_core_schema_tag("str"));
                let (size, kind) = (value.len() + 2, Kind::Scalar { text: value.into_owned(), is_plain });
                (Arc::new(Node { line, kind, size, depth: 0 }), anchor_id)
            }
            Event::Alias { anchor_id, .. } => anchored(names.get(&anchor_id).map_or("", String::as_str))?,
            Event::UnresolvedAlias { name, .. } => anchored(&name)?,
            _ => continue,
        };
        if node.size > limits::RECORD_BYTES {
            return Err(too_large());
        }
        if node.depth > limits::NESTING {
            return Err(mistake(line, &format!("nested deeper than {} levels", limits::NESTING)));
        }
        if let Some(name) = names.get(&anchor_id) {
            anchors.set(name.clone(), &node);
        }
        last = Some((Arc::clone(&node), anchor_id));
        match open.last_mut() {
            Some(parent) => parent.children.push(node),
            None => root = Some(node),
        }
    }
    Ok(root)
}
