//! From tree-sitter's nodes to type expressions.

use crate::source::{Diagnostic, Span};
use crate::syntax::Fixities;
use crate::syntax::ast::{Ast, Expr, ExprId, Param};
use crate::types::{Symbol, deep};
use tree_sitter::Node;

pub(super) type Read<T> = Result<T, Diagnostic>;

/// The library's name for `%1 ->`.
pub(super) const LINEAR: &str = "GHC.Prim.Linear";

/// The text of one item, and its offset among the sources.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub text: &'a str,
    pub base: u32,
}

impl<'a> Text<'a> {
    pub fn span(self, node: Node) -> Span {
        Span::new(self.base, node.byte_range())
    }

    pub fn of(self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// A name without the parentheses or backticks around it.
    pub fn name(self, node: Node) -> &'a str {
        self.of(node).trim_matches(|c: char| matches!(c, '(' | ')' | '`') || c.is_whitespace())
    }

    pub fn unreadable(self, node: Node) -> Diagnostic {
        Diagnostic::new(self.span(node), "cannot read this")
    }

    pub fn field<'t>(self, node: Node<'t>, name: &str) -> Read<Node<'t>> {
        node.child_by_field_name(name).ok_or_else(|| self.unreadable(node))
    }
}

pub(super) fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).collect()
}

pub(super) fn fields<'t>(node: Node<'t>, name: &str) -> Vec<Node<'t>> {
    node.children_by_field_name(name, &mut node.walk()).filter(Node::is_named).collect()
}

pub(super) struct Reader<'a> {
    pub ast: &'a mut Ast,
    pub fixities: &'a Fixities,
    pub text: Text<'a>,
}

impl Reader<'_> {
    pub fn ty(&mut self, node: Node) -> Read<ExprId> {
        deep(|| self.ticked(node, false))
    }

    pub fn part(&mut self, node: Node, field: &str) -> Read<ExprId> {
        self.ty(self.text.field(node, field)?)
    }

    pub fn optional(&mut self, node: Node, field: &str) -> Read<Option<ExprId>> {
        node.child_by_field_name(field).map(|part| self.ty(part)).transpose()
    }

    fn all(&mut self, nodes: &[Node]) -> Read<Vec<ExprId>> {
        nodes.iter().map(|&node| self.ty(node)).collect()
    }

    fn ticked(&mut self, node: Node, ticked: bool) -> Read<ExprId> {
        let (text, span, parts) = (self.text, self.text.span(node), children(node));
        let make: fn(Symbol) -> Expr = if ticked { Expr::Promoted } else { Expr::Con };
        Ok(match (node.kind(), &parts[..]) {
            ("variable", _) => self.ast.named(Expr::Var, text.of(node), span),
            (
                "name" | "constructor" | "operator" | "constructor_operator" | "qualified" | "prefix_id" | "infix_id",
                _,
            ) => {
                let name = match text.name(node) {
                    "→" => "->",
                    "∼" => "~",
                    name => name,
                };
                self.ast.named(make, name, span)
            }
            ("star", _) => self.ast.add(Expr::Con(Symbol::STAR), span),
            ("wildcard", _) => self.ast.add(Expr::Wildcard, span),
            ("literal", _) => self.ast.named(Expr::Literal, &crate::syntax::literal(text.of(node), span)?, span),
            ("promoted", &[inner]) => self.ticked(inner, true)?,
            ("parens" | "strict_field" | "lazy_field" | "inferred" | "field" | "quantified_type", &[inner]) => {
                self.ty(inner)?
            }
            ("signature" | "annotated", &[ty, kind]) => {
                let annotated = Expr::Annotated(self.ty(ty)?, self.ty(kind)?);
                self.ast.add(annotated, span)
            }
            ("apply", &[f, x]) => self.ty(f).and_then(|f| self.apply(f, x))?,
            ("infix", _) => self.operators(node)?,
            ("function", &[from, to]) => {
                let (from, to) = (self.ty(from)?, self.ty(to)?);
                self.ast.arrow(Symbol::ARROW, from, to)
            }
            ("linear_function", _)
                if node.child_by_field_name("multiplicity").is_none_or(|m| text.of(m).trim() == "%1") =>
            {
                let (arrow, sides) = (
                    self.ast.named(Expr::Con, LINEAR, span),
                    [self.part(node, "parameter")?, self.part(node, "result")?],
                );
                self.ast.apps(arrow, &sides)
            }
            ("context", &[context, body]) => {
                let (context, body) = (self.ty(context)?, self.ty(body)?);
                self.ast.qualify(context, body)
            }
            ("forall", _) => {
                let (binders, body) = (self.binders(Some(node))?, self.part(node, "type")?);
                self.ast.forall(&binders, body)
            }
            ("list" | "prefix_list" | "empty_list", _) => {
                self.all(&parts).map(|parts| self.ast.list(ticked, &parts, span))?
            }
            ("tuple" | "unit", _) => self.all(&parts).map(|parts| self.ast.tuple(make, parts.len(), &parts, span))?,
            ("prefix_tuple", _) => self.ast.tuple(make, text.of(node).matches(',').count() + 1, &[], span),
            ("unboxed_tuple" | "unboxed_unit", _) => {
                let tuple = self.ast.named(Expr::Con, &format!("GHC.Prim.Tuple{}#", parts.len()), span);
                self.all(&parts).map(|parts| self.ast.apps(tuple, &parts))?
            }
            ("implicit_parameter", &[name, ty]) => {
                let class = self.ast.named(Expr::Con, "GHC.Prim.IP", span);
                let args = [self.ast.named(Expr::Literal, &format!("\"{}\"", text.of(name)), span), self.ty(ty)?];
                self.ast.apps(class, &args)
            }
            _ => return Err(text.unreadable(node)),
        })
    }

    pub fn apply(&mut self, f: ExprId, argument: Node) -> Read<ExprId> {
        let expr = match argument.kind() {
            "kind_application" => Expr::KindApp(f, self.part(argument, "type")?),
            _ => Expr::App(f, self.ty(argument)?),
        };
        Ok(self.ast.add(expr, self.ast.span(f).to(self.text.span(argument))))
    }

    /// The grammar knows no fixities, so its nesting is undone first.
    fn operators(&mut self, node: Node) -> Read<ExprId> {
        let (mut pending, mut flat) = (vec![node], Vec::new());
        while let Some(next) = pending.pop() {
            match children(next) {
                parts if next.kind() == "infix" && parts.len() == 3 => pending.extend(parts.into_iter().rev()),
                _ if next.kind() == "infix" => return Err(self.text.unreadable(next)),
                _ => flat.push(self.ty(next)?),
            }
        }
        let rest: Vec<(ExprId, ExprId)> =
            flat[1..].as_chunks().0.iter().map(|&pair: &[ExprId; 2]| pair.into()).collect();
        self.fixities.group(self.ast, flat[0], &rest)
    }

    pub fn binders(&mut self, forall: Option<Node>) -> Read<Vec<Param>> {
        let variables =
            forall.and_then(|forall| forall.child_by_field_name("variables")).map(children).unwrap_or_default();
        variables.into_iter().map(|variable| self.ty(variable).and_then(|id| self.ast.param(id))).collect()
    }

    /// The `T a b` or `a :+: b` that a declaration or an equation starts with.
    pub fn head(&mut self, node: Node) -> Read<ExprId> {
        let infix = || children(node).into_iter().find(|part| matches!(part.kind(), "infix" | "parens"));
        let start =
            self.ty(node.child_by_field_name("name").or_else(infix).ok_or_else(|| self.text.unreadable(node))?)?;
        let patterns = node.child_by_field_name("patterns").map(children).unwrap_or_default();
        patterns.into_iter().try_fold(start, |f, pattern| self.apply(f, pattern))
    }
}
