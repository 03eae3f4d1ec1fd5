//! Instances, classes and the clauses of bindings: what encloses a use of `coerce`.

use super::site::{BindingType, Enclosing};
use super::{Signatures, Walker, binder, is_coerce, may_have_site, signature, signatures};
use crate::haskell::Found;
use crate::haskell::layout::Item;
use crate::source::Diagnostic;
use crate::syntax::ast::ExprId;
use crate::syntax::lexer::Kind;
use crate::types::deep;

/// `name parameters = body where locals`. The body starts at its `=` or its first guard.
#[derive(Clone)]
pub(super) struct Clause<'a> {
    pub name: &'a str,
    pub parameters: Vec<Item<'a>>,
    pub body: Item<'a>,
    pub locals: Item<'a>,
}

/// The patterns of a left side, each with any `!`, `~` or `name@` before it.
fn patterns(mut rest: Item<'_>) -> Vec<Item<'_>> {
    let mut found = Vec::new();
    while !rest.is_empty() {
        let mut end = rest.end_of_atom(usize::from(matches!(rest.word(0), "!" | "~")));
        while matches!(rest.word(end), "@" | "{") {
            end = rest.end_of_atom(end + usize::from(rest.word(end) == "@"));
        }
        found.push(rest.slice(..end.max(1)));
        rest = rest.slice(end.max(1)..);
    }
    found
}

impl<'a> Clause<'a> {
    /// `None` for a pattern binding, and whatever else is not a plain clause.
    fn read(item: Item<'a>) -> Option<Self> {
        let (start, end) = (item.find(&["=", "|"])?, item.find(&["where"]).unwrap_or(item.len()));
        let (left, body, locals) = (item.slice(..start), item.slice(start..end), item.slice(end + 1..));
        let parts = patterns(left);
        let is_operator = |part: &Item| {
            part.len() == 1 && matches!(part.kind(0), Kind::Operator | Kind::Star | Kind::Punctuation(b'.' | b'`'))
        };
        let (name, parameters) = match (&parts[..], parts.iter().position(is_operator)) {
            (&[x, operator, y], Some(1)) if !operator.word(0).starts_with(':') => (operator.word(0), vec![x, y]),
            (&[x, tick, name, _, y], Some(1)) if tick.word(0) == "`" && name.kind(0) == Kind::Var => {
                (name.word(0), vec![x, y])
            }
            (_, None) if left.find(&["::", "∷"]).is_none() && left.word(1) != "@" => {
                binder(left).map(|(name, rest)| (name, patterns(rest)))?
            }
            _ => return None,
        };
        Some(Clause { name, parameters, body, locals })
    }
}

/// Could matching on something here bring a Given, or bind a type variable?
fn has_patterns(item: Item) -> bool {
    (0..item.len()).any(|at| matches!(item.kind(at), Kind::Con | Kind::DoubleColon) || item.word(at).starts_with(':'))
}

impl<'a> Walker<'a, '_, '_> {
    pub(super) fn top(mut self, item: Item<'a>) {
        let (end, is_class) = (item.find(&["where"]).unwrap_or(item.len()), item.word(0) == "class");
        match item.word(0) {
            "instance" | "class" => {
                let head = item.slice(1..item.find(&["|"]).map_or(end, |bar| bar.min(end)));
                let Ok(head) = head.parser(self.reader.ast).only_type() else {
                    return self.reader.leave_unchecked(item, "the head of its instance cannot be read");
                };
                let scopes = self.has_scoped_variables();
                self.enclosing.push(Enclosing::Instance { head, is_class, scopes });
                self.block(item.slice(end + 1..));
            }
            "data" | "newtype" | "type" | "deriving" | "foreign" => {}
            "pattern" => self.reader.leave_unchecked(item, "it is in a pattern synonym"),
            _ => self.binding(item, self.globals),
        }
    }

    fn has_scoped_variables(&mut self) -> bool {
        let state = self.reader.module.extensions.get("ScopedTypeVariables");
        self.is_under_patterns |= state.is_none();
        state == Some(true)
    }

    pub(super) fn block(&mut self, block: Item<'a>) {
        let items = block.block();
        let local = signatures(items.iter().map(|&item| (item, true)));
        for item in items.into_iter().filter(|&item| may_have_site(item)) {
            if matches!(self.enclosing[..], [Enclosing::Instance { .. }]) {
                self.whole = item;
            }
            deep(|| self.binding(item, &local));
        }
    }

    fn binding(&mut self, item: Item<'a>, siblings: &Signatures<'a>) {
        let Some(clause) = Clause::read(item) else {
            return if signature(item).is_none() {
                self.reader.leave_unchecked(item, "it is in a pattern binding")
            };
        };
        if self.rebinds_coerce() {
            return self.reader.leave_unchecked(item, "the name may be a local one");
        }
        let written = siblings.get(clause.name).copied();
        let ty = match (written, self.enclosing.last()) {
            (Some((ty, _)), _) if !ty.is_balanced() => {
                let error = Diagnostic::new(ty.span(), "cannot read this signature").label("a bracket is not closed");
                return self.reader.module.sites.push(Found::Invalid(error));
            }
            (Some((ty, is_certain)), _) => BindingType::Signature(self.signature_type(ty, is_certain)),
            (None, Some(Enclosing::Instance { .. })) => BindingType::Method(self.reader.ast.names.intern(clause.name)),
            (None, _) => BindingType::Unknown,
        };
        let outside = self.is_under_patterns;
        let scopes = written.is_some_and(|(ty, _)| ty.kind(0) == Kind::Forall) && self.has_scoped_variables();
        // Without a signature, GHC may infer the very constraint that is missing.
        self.is_under_patterns |=
            clause.parameters.iter().any(|&pattern| has_patterns(pattern)) || matches!(ty, BindingType::Unknown);
        self.enclosing.push(Enclosing::Binding { ty, parameters: clause.parameters.len(), scopes });
        self.body(&clause);
        self.block(clause.locals);
        self.enclosing.pop();
        self.is_under_patterns = outside;
    }

    pub(super) fn signature_type(&mut self, ty: Item, is_certain: bool) -> Result<ExprId, Diagnostic> {
        match () {
            () if !is_certain => {
                Err(Diagnostic::new(ty.span(), "this signature depends on a condition that cannot be decided"))
            }
            () if ty.words().any(|word| word.starts_with('_')) => {
                Err(Diagnostic::new(ty.span(), "a `_` here is not inferred"))
            }
            () => ty.parser(self.reader.ast).only_type(),
        }
    }

    /// Is `coerce` left of the `=` of some clause, or in some pattern, of the whole binding?
    fn rebinds_coerce(&self) -> bool {
        let whole = self.whole;
        (0..whole.len()).filter(|&at| whole.word(at) == "coerce").any(|at| {
            let is_boundary = |other: usize| {
                whole.starts_line(other)
                    || matches!(
                        whole.word(other),
                        "=" | "|" | "\\" | "->" | "<-" | ";" | "let" | "where" | "in" | "of" | "::"
                    )
            };
            let after = (at + 1..whole.len()).find(|&other| is_boundary(other)).map_or("", |other| whole.word(other));
            let before = (0..at)
                .rev()
                .find(|&other| is_boundary(other) && !whole.starts_line(other))
                .map_or("", |other| whole.word(other));
            is_coerce(whole.word(at))
                && (after == "<-" || after == "->" && before != "|" || after == "=" && before != "|")
        })
    }
}
