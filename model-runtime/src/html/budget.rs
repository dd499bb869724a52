//! Measuring the tree that markup would become, before anyone builds it.
//!
//! The standard's tree builder searches its open elements for most tags, and opens unclosed formatting elements
//! again in every paragraph. Both are quadratic. Here the real builder runs with nothing to build, and is stopped
//! as soon as the markup is too deep or has grown too much.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use html5ever::tendril::{StrTendril, TendrilSink};
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, Tracer, TreeSink};
use html5ever::{Attribute, ParseOpts, Parser, QualName, local_name, ns};

use crate::errors::FieldError;
use crate::limits;

/// The builder holds the document, the root and the context, besides the elements of the markup.
const OWN_NODES: usize = 3;
/// How many times its own size the tags of a tree may take, once the builder has repeated some of them.
const GROWTH: usize = 4;
/// The room for growth that even the shortest markup has.
const SPARE_BYTES: usize = 256;

/// The limit that some markup is past.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Excess {
    Depth,
    Elements,
    Attributes,
    Growth,
}

impl From<Excess> for FieldError {
    fn from(excess: Excess) -> Self {
        let error = |cause: &str| Self::new("complex_html", format!("The HTML {cause}. Simplify it."));
        let (what, parameter, max) = match excess {
            Excess::Depth => ("elements inside each other", "max_depth", limits::HTML_DEPTH),
            Excess::Elements => ("elements", "max_elements", limits::HTML_ELEMENTS),
            Excess::Attributes => ("attributes in one tag", "max_attributes", limits::HTML_ATTRIBUTES),
            Excess::Growth => return error("leaves too much formatting unclosed"),
        };
        error(&format!("has more than {max} {what}")).with_param(parameter, max)
    }
}

/// Takes markup one token at a time.
pub(super) struct MarkupBudget {
    parser: Parser<Meter>,
    most_bytes: usize,
    tokens: usize,
}

impl MarkupBudget {
    /// The budget of a source with this many bytes. It is parsed as `ammonia` will parse it.
    pub(super) fn new(source_bytes: usize) -> Self {
        let mut options = ParseOpts::default();
        // Otherwise each piece would lose a byte-order mark at its start.
        options.tokenizer.discard_bom = false;
        let meter = Meter { document: Node::named(html_div()), elements: Cell::new(0), bytes: Cell::new(0) };
        let parser = html5ever::parse_fragment(meter, options, html_div(), Vec::new(), false);
        Self { parser, most_bytes: GROWTH * source_bytes + SPARE_BYTES, tokens: 0 }
    }

    pub(super) fn spend(&mut self, token: &str) -> Result<(), Excess> {
        self.parser.process(token.into());
        self.tokens += 1;
        let builder = &self.parser.tokenizer.sink;
        let held = HeldNodes { round: self.tokens, count: Cell::new(0) };
        builder.trace_handles(&held);
        if held.count.get() > limits::HTML_DEPTH + OWN_NODES {
            Err(Excess::Depth)
        } else if builder.sink.elements.get() >= limits::HTML_ELEMENTS + OWN_NODES {
            Err(Excess::Elements)
        } else if builder.sink.bytes.get() > self.most_bytes {
            Err(Excess::Growth)
        } else {
            Ok(())
        }
    }
}

fn html_div() -> QualName {
    QualName::new(None, ns!(html), local_name!("div"))
}

struct Node {
    name: QualName,
    /// The last round in which it was counted. The builder lists a formatting element twice.
    counted_in: Cell<usize>,
}

impl Node {
    fn named(name: QualName) -> Rc<Self> {
        Rc::new(Self { name, counted_in: Cell::new(0) })
    }
}

/// Counts the elements that are open, or that the builder will open again.
struct HeldNodes {
    round: usize,
    count: Cell<usize>,
}

impl Tracer for HeldNodes {
    type Handle = Rc<Node>;

    fn trace_handle(&self, node: &Rc<Node>) {
        if node.counted_in.replace(self.round) != self.round {
            self.count.update(|count| count + 1);
        }
    }
}

/// Counts the elements that the builder makes and the bytes of their tags, and keeps none of them.
struct Meter {
    document: Rc<Node>,
    elements: Cell<usize>,
    bytes: Cell<usize>,
}

impl TreeSink for Meter {
    type Handle = Rc<Node>;
    type Output = ();
    type ElemName<'a> = &'a QualName;

    fn create_element(&self, name: QualName, attributes: Vec<Attribute>, _: ElementFlags) -> Rc<Node> {
        let attribute_bytes: usize = attributes.iter().map(|it| it.name.local.len() + it.value.len()).sum();
        self.elements.update(|elements| elements + 1);
        self.bytes.update(|bytes| bytes + "<>".len() + name.local.len() + attribute_bytes);
        Node::named(name)
    }

    fn elem_name<'a>(&'a self, target: &'a Rc<Node>) -> &'a QualName {
        &target.name
    }

    fn same_node(&self, one: &Rc<Node>, other: &Rc<Node>) -> bool {
        Rc::ptr_eq(one, other)
    }

    fn get_document(&self) -> Rc<Node> {
        Rc::clone(&self.document)
    }

    fn get_template_contents(&self, _: &Rc<Node>) -> Rc<Node> {
        self.get_document()
    }

    fn create_comment(&self, _: StrTendril) -> Rc<Node> {
        self.get_document()
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> Rc<Node> {
        self.get_document()
    }

    fn finish(self) {}
    fn parse_error(&self, _: Cow<'static, str>) {}
    fn set_quirks_mode(&self, _: QuirksMode) {}
    fn append(&self, _: &Rc<Node>, _: NodeOrText<Rc<Node>>) {}
    fn append_before_sibling(&self, _: &Rc<Node>, _: NodeOrText<Rc<Node>>) {}
    fn append_based_on_parent_node(&self, _: &Rc<Node>, _: &Rc<Node>, _: NodeOrText<Rc<Node>>) {}
    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
    fn add_attrs_if_missing(&self, _: &Rc<Node>, _: Vec<Attribute>) {}
    fn remove_from_parent(&self, _: &Rc<Node>) {}
    fn reparent_children(&self, _: &Rc<Node>, _: &Rc<Node>) {}
}
