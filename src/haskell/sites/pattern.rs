//! Patterns: the names that they bind, and the constructors that may bring Givens.

use super::site::{Step, Term};
use super::tree::{chain, field, fields, is_constructor, parts, spine};
use super::walk::{Local, Walker};
use crate::syntax::lexer::Kind;
use tree_sitter::Node;

/// How deep a field may lie in a value whose type is followed to it.
const MAX_FIELDS: usize = 8;

impl Walker<'_, '_, '_> {
    /// Matches `value` against a pattern.
    pub(super) fn pattern(&mut self, whole: Node, value: Term) -> Option<()> {
        self.any_pattern(whole, value, false)
    }

    /// In a `let`, a view also sees names that are bound after it.
    pub(super) fn any_pattern(&mut self, whole: Node, value: Term, is_recursive: bool) -> Option<()> {
        let mut pending = vec![(whole, value)];
        while let Some((node, value)) = pending.pop() {
            let unknown = |nodes: Vec<_>| nodes.into_iter().map(|node| (node, Term::Unknown)).collect();
            let inner: Vec<(Node, Term)> = match node.kind() {
                "wildcard" | "literal" | "negation" | "unit" | "unboxed_unit" => Vec::new(),
                "parens" | "strict" | "irrefutable" => vec![(*parts(node).first()?, value)],
                "as" => vec![(field(node, "bind")?, value.clone()), (field(node, "pattern")?, value)],
                "tuple" | "list" | "unboxed_tuple" | "unboxed_sum" => unknown(parts(node)),
                "view_pattern" => {
                    let view = field(node, "expression")?;
                    if !is_recursive {
                        self.after(view, |_| vec![Step::Elsewhere]);
                    }
                    self.leave(view, "it is in a view pattern");
                    unknown(vec![field(node, "pattern")?])
                }
                "signature" => {
                    let ty = field(node, "type")?;
                    self.type_variables(ty, false);
                    let ty = self.written(self.parsed.tokens(ty), true);
                    vec![(field(node, "pattern")?, ty.map_or(Term::Unknown, |ty| Term::Typed(ty, self.path.len())))]
                }
                "type_binder" | "type_application" => {
                    self.type_variables(node, true);
                    Vec::new()
                }
                "infix" => {
                    let (operands, operators) = chain(node);
                    operators.into_iter().try_for_each(|operator| self.matched(operator, false).map(drop))?;
                    unknown(operands)
                }
                "record" => self.record_pattern(node)?,
                "apply" => self.constructor_pattern(node, value)?,
                _ => {
                    match self.parsed.name(node)? {
                        name if is_constructor(name) => _ = self.matched(node, false)?,
                        name => self.locals.push(Local::Named(name, value)),
                    }
                    Vec::new()
                }
            };
            pending.extend(inner.into_iter().rev());
        }
        self.settle(whole);
        Some(())
    }

    /// Passes a constructor, and gives it unless it is that of lists.
    fn matched(&mut self, node: Node, is_wild: bool) -> Option<Option<crate::syntax::ast::ExprId>> {
        let name = self.parsed.name(node).filter(|name| is_constructor(name))?;
        let constructor = (name != ":").then(|| self.constructor(name, node));
        self.path.extend(constructor.map(|constructor| Step::Match { constructor, is_wild }));
        Some(constructor)
    }

    fn constructor_pattern<'t>(&mut self, node: Node<'t>, value: Term) -> Option<Vec<(Node<'t>, Term)>> {
        let (head, arguments) = spine(node);
        let constructor = self.matched(head, false)?;
        let owners =
            std::iter::successors(
                Some(&value),
                |term| if let Term::Field(owner, ..) = term { Some(owner) } else { None },
            );
        let constructor = constructor.filter(|_| owners.count() <= MAX_FIELDS);
        let types = arguments.iter().take_while(|argument| argument.kind().starts_with("type_")).count();
        let part = |index: usize| Some(Term::Field(Box::new(value.clone()), constructor?, index.checked_sub(types)?));
        Some(
            arguments
                .into_iter()
                .enumerate()
                .map(|(index, node)| (node, part(index).unwrap_or(Term::Unknown)))
                .collect(),
        )
    }

    fn record_pattern<'t>(&mut self, node: Node<'t>) -> Option<Vec<(Node<'t>, Term)>> {
        let (mut inner, mut is_wild) = (Vec::new(), false);
        for part in fields(node, "field") {
            match (field(part, "field"), field(part, "pattern")) {
                (_, Some(pattern)) => inner.push((pattern, Term::Unknown)),
                (Some(pun), None) => {
                    self.locals.push(Local::Named(crate::types::unqualified(self.parsed.name(pun)?), Term::Unknown))
                }
                (None, None) => is_wild = true,
            }
        }
        self.locals.extend(is_wild.then_some(Local::Wildcard));
        self.matched(field(node, "constructor")?, is_wild).map(|_| inner)
    }

    fn type_variables(&mut self, ty: Node, shadows: bool) {
        let tokens = self.parsed.tokens(ty);
        for at in (0..tokens.len()).filter(|&at| tokens.kind(at) == Kind::Var) {
            self.path.push(Step::Binds { name: self.reader.ast.names.intern(tokens.word(at)), shadows });
        }
    }
}
