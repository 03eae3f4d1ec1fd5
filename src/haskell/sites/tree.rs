//! The syntax tree of one declaration, by tree-sitter-haskell. Each is parsed alone, since the
//! parser's recovery from one error can lose the rest of a file.

use crate::haskell::layout::Item;
use std::ops::ControlFlow;
use tree_sitter::{Node, ParseOptions, ParseState, Parser, Tree};

/// The parser reports its progress after every hundred steps. It gets this many reports, and one for each token.
const REPORTS: usize = 100;

pub(super) struct Grammar(Parser);

pub(super) struct Parsed<'a> {
    tree: Tree,
    item: Item<'a>,
    /// The spaces that put the first token in its column.
    padding: usize,
}

impl Grammar {
    pub fn new() -> Self {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_haskell::LANGUAGE.into()).expect("the two crates are of one ABI");
        Grammar(parser)
    }

    /// `None` unless the item, with `suffix` after it, is one declaration with no error.
    pub fn parse<'a>(&mut self, item: Item<'a>, suffix: &str) -> Option<Parsed<'a>> {
        let padding = if item.text().contains('\n') { item.column(0) } else { 0 };
        let (text, mut reports) = (format!("{}{}{suffix}\n", " ".repeat(padding), item.text()), REPORTS + item.len());
        let mut progress = |_: &ParseState| {
            reports = reports.saturating_sub(1);
            if reports == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.0.reset();
        let options = ParseOptions::new().progress_callback(&mut progress);
        let tree =
            self.0.parse_with_options(&mut |at, _| text.as_bytes().get(at..).unwrap_or(&[]), None, Some(options))?;
        let all = tree.root_node().child_by_field_name("declarations").filter(|_| !tree.root_node().has_error())?;
        (parts(all).len() == 1).then_some(Parsed { tree, item, padding })
    }

    /// What a clause defines, by its left side alone.
    pub fn name_of_clause<'a>(&mut self, item: Item<'a>) -> Option<&'a str> {
        let parsed = self.parse(item.slice(..item.find(&["=", "|"]).filter(|&end| end > 0)?), " = x")?;
        parsed.clause(parsed.declaration()).map(|(name, _)| name)
    }
}

impl<'a> Parsed<'a> {
    pub fn declaration(&self) -> Node<'_> {
        parts(self.tree.root_node().child_by_field_name("declarations").expect("it was there"))[0]
    }

    pub fn tokens(&self, node: Node) -> Item<'a> {
        self.item.between(node.start_byte().saturating_sub(self.padding)..node.end_byte().saturating_sub(self.padding))
    }

    /// The name that `node` is, without any parentheses or backquotes.
    pub fn name(&self, node: Node) -> Option<&'a str> {
        match node.kind() {
            "prefix_id" | "infix_id" => self.name(*parts(node).first()?),
            "variable" | "constructor" | "operator" | "constructor_operator" | "qualified" | "field_name" => {
                self.item.text().get(node.start_byte() - self.padding..node.end_byte() - self.padding)
            }
            _ => None,
        }
    }

    /// The name and the patterns of a clause. `None` for a pattern binding.
    pub fn clause<'t>(&self, mut node: Node<'t>) -> Option<(&'a str, Vec<Node<'t>>)> {
        let mut patterns = Vec::new();
        loop {
            patterns.splice(0..0, field(node, "patterns").map(parts).unwrap_or_default());
            if let Some(name) = field(node, "name") {
                return Some((self.name(name)?, patterns));
            }
            let Some(inner) = field(node, "parens") else { break };
            node = inner;
        }
        let infix = parts(node).into_iter().next().filter(|first| first.kind() == "infix" && node.kind() != "bind")?;
        patterns.splice(0..0, [field(infix, "left_operand")?, field(infix, "right_operand")?]);
        Some((self.name(field(infix, "operator")?).filter(|name| !is_constructor(name))?, patterns))
    }
}

pub(super) fn is_constructor(name: &str) -> bool {
    crate::types::unqualified(name).starts_with(|c: char| c.is_uppercase() || c == ':')
}

/// The children, without punctuation, comments and pragmas.
pub(super) fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    let is_part = |child: &Node| !matches!(child.kind(), "comment" | "haddock" | "pragma" | "cpp");
    node.named_children(&mut node.walk()).filter(is_part).collect()
}

pub(super) fn field<'t>(node: Node<'t>, name: &str) -> Option<Node<'t>> {
    fields(node, name).into_iter().next()
}

/// Only the node's own: `child_by_field_name` also finds those of some children.
pub(super) fn fields<'t>(node: Node<'t>, name: &str) -> Vec<Node<'t>> {
    node.children_by_field_name(name, &mut node.walk()).filter(|child| child.is_named()).collect()
}

/// The function and the arguments of an application.
pub(super) fn spine(mut node: Node<'_>) -> (Node<'_>, Vec<Node<'_>>) {
    let mut arguments = Vec::new();
    while node.kind() == "apply"
        && let Some((function, argument)) = field(node, "function").zip(field(node, "argument"))
    {
        arguments.push(argument);
        node = function;
    }
    arguments.reverse();
    (node, arguments)
}

/// The operands and the operators of `a + b * c`. The tree groups them to the right, whatever their fixities.
pub(super) fn chain(mut node: Node<'_>) -> (Vec<Node<'_>>, Vec<Node<'_>>) {
    let (mut operands, mut operators) = (Vec::new(), Vec::new());
    while let ("infix", Some(left), Some(right)) =
        (node.kind(), field(node, "left_operand"), field(node, "right_operand"))
    {
        operands.push(left);
        operators.push(field(node, "operator").unwrap_or(node));
        node = right;
    }
    operands.push(node);
    (operands, operators)
}
