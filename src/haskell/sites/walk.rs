//! The walk from the top of a declaration to its uses of `coerce`, with the names in scope on the way.
//!
//! The walk enters only the sorts of term that it lists. Every `coerce` or `Coercion` among the tokens starts as
//! pending, and whatever the walk does not account for is counted as not checked.

use super::site::{Signature, Step, Term};
use super::tree::{Parsed, is_constructor, parts};
use super::{Signatures, is_sought};
use crate::haskell::layout::Item;
use crate::haskell::read::Reader;
use crate::source::Diagnostic;
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::lexer::Kind;
use std::collections::BTreeMap;
use tree_sitter::Node;

/// How deep a term may be nested, and how long a path may be.
const MAX_DEPTH: usize = 300;
const MAX_PATH: usize = 3000;

pub(super) enum Local<'a> {
    Named(&'a str, Term),
    /// With its signature, and the number of steps to where that stands.
    Signed(&'a str, Item<'a>, usize),
    /// The `..` of a record pattern, which may bind any name.
    Wildcard,
}

pub(super) struct Walker<'a, 'r, 's> {
    pub reader: &'r mut Reader<'s>,
    pub parsed: &'r Parsed<'a>,
    globals: &'r Signatures<'a>,
    /// The tokens that may be sites and are not yet accounted for, by their offsets.
    pending: BTreeMap<u32, Item<'a>>,
    pub path: Vec<Step>,
    pub locals: Vec<Local<'a>>,
    /// The name of the innermost binding.
    pub binding: &'a str,
    depth: usize,
}

impl<'a, 'r, 's> Walker<'a, 'r, 's> {
    pub fn new(
        reader: &'r mut Reader<'s>,
        parsed: &'r Parsed<'a>,
        all: Item<'a>,
        globals: &'r Signatures<'a>,
        path: Vec<Step>,
    ) -> Self {
        let sought = (0..all.len()).filter(|&at| is_sought(all.word(at))).map(|at| all.slice(at..at + 1));
        let pending = sought.map(|token| (token.span().start, token)).collect();
        Walker { reader, parsed, globals, pending, path, locals: Vec::new(), binding: "_", depth: 0 }
    }

    pub fn finish(self, why: &'static str) {
        self.pending.into_values().for_each(|token| self.reader.leave_unchecked(token, why));
    }

    fn pending_in(&self, node: Node) -> impl Iterator<Item = u32> {
        let span = self.parsed.tokens(node).span();
        self.pending.range(span.start..span.end).map(|(&at, _)| at)
    }

    pub fn has_pending(&self, node: Node) -> bool {
        self.pending_in(node).next().is_some()
    }

    /// Accounts for the tokens of `node`, and gives those that were pending.
    pub fn settle(&mut self, node: Node) -> Vec<Item<'a>> {
        Vec::from_iter(self.pending_in(node)).iter().filter_map(|at| self.pending.remove(at)).collect()
    }

    /// Counts what is pending in `node` as not checked.
    pub fn leave(&mut self, node: Node, why: &'static str) {
        self.settle(node).into_iter().for_each(|token| self.reader.leave_unchecked(token, why));
    }

    /// Runs `visit` if anything in `node` is pending, and then undoes its steps and bindings. It gives `None` where it
    /// meets what it does not know, since that may bind any name.
    pub fn within(&mut self, node: Node, visit: impl FnOnce(&mut Self) -> Option<()>) {
        if !self.has_pending(node) {
            return;
        }
        if self.depth == MAX_DEPTH || self.path.len() > MAX_PATH {
            return self.leave(node, "it is nested too deeply");
        }
        let (steps, locals, binding) = (self.path.len(), self.locals.len(), self.binding);
        self.depth += 1;
        visit(self);
        (self.depth, self.binding) = (self.depth - 1, binding);
        self.path.truncate(steps);
        self.locals.truncate(locals);
    }

    /// The expression `node`, after these steps.
    pub fn after(&mut self, node: Node, steps: impl FnOnce(&mut Self) -> Vec<Step>) {
        self.within(node, |this| {
            let steps = steps(this);
            this.path.extend(steps);
            this.expression(node)
        });
    }

    pub fn extension(&self, name: &str) -> Option<bool> {
        self.reader.module.extensions.get(name)
    }

    /// Is the name bound in this declaration, or with a signature in this module?
    pub fn is_own(&self, name: &str) -> bool {
        let binds = |local: &Local| matches!(*local, Local::Named(own, _) | Local::Signed(own, ..) if own == name);
        self.locals.iter().any(binds) || self.globals.contains_key(name)
    }

    pub fn constructor(&mut self, name: &str, node: Node) -> ExprId {
        self.reader.ast.named(Expr::Promoted, name, self.parsed.tokens(node).span())
    }

    /// What the variable or constructor `node` stands for here.
    pub fn named(&mut self, node: Node) -> Term {
        let Some(name) = self.parsed.name(node) else { return Term::Unknown };
        if is_constructor(name) {
            return Term::Constructor(self.constructor(name, node));
        }
        let is_it = |local: &&Local| match **local {
            Local::Named(own, _) | Local::Signed(own, ..) => own == name,
            Local::Wildcard => crate::types::unqualified(name) == name,
        };
        let (ty, is_certain, steps) = match (self.locals.iter().rev().find(is_it), self.globals.get(name)) {
            (Some(Local::Named(_, term)), _) => return term.clone(),
            (Some(Local::Wildcard), _) => return Term::Unknown,
            (Some(&Local::Signed(_, ty, steps)), _) => (ty, true, steps),
            (None, Some(&(ty, is_certain))) => (ty, is_certain, 0),
            (None, None) => return Term::Imported(name.to_owned()),
        };
        self.written(ty, is_certain).map_or(Term::Unknown, |ty| Term::Typed(ty, steps))
    }

    pub fn written(&mut self, ty: Item, is_certain: bool) -> Result<ExprId, Diagnostic> {
        let is_visible = |at: usize| {
            let binders = ty.slice(at..);
            ty.kind(at) == Kind::Forall && binders.find(&[".", "->", "→"]).is_some_and(|end| binders.word(end) != ".")
        };
        let refusal = match () {
            () if !is_certain => "this signature depends on a condition that cannot be decided",
            () if ty.words().any(|word| word.starts_with('_')) => "a `_` here is not inferred",
            () if (0..ty.len()).any(is_visible) => "a type is passed as an argument here",
            () => return ty.parser(self.reader.ast).only_type(),
        };
        Err(Diagnostic::new(ty.span(), refusal))
    }

    /// Only the first `forall` of a signature scopes over its term:
    ///
    /// ```text
    /// f :: forall a. forall b. …     -- `b` in the body of `f` is another variable
    /// ```
    pub fn signature(&mut self, ty: Item, is_certain: bool) -> Signature {
        let binders = ty.slice(1..ty.find(&["."]).filter(|_| ty.kind(0) == Kind::Forall).unwrap_or(0));
        let starts =
            std::iter::successors(Some(0), |&at| Some(binders.end_of_atom(at))).take_while(|&at| at < binders.len());
        let names = starts.map(|at| binders.word(at + usize::from(binders.kind(at) != Kind::Var)));
        let outermost = names.map(|name| self.reader.ast.names.intern(name)).collect();
        Signature { ty: self.written(ty, is_certain), outermost, scopes: self.extension("ScopedTypeVariables") }
    }

    /// `node` without the parentheses around it.
    pub fn bare<'t>(mut node: Node<'t>) -> Node<'t> {
        while let ("parens", &[inner]) = (node.kind(), &parts(node)[..]) {
            node = inner;
        }
        node
    }
}
