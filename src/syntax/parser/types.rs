//! Types.

use super::{Parsed, Parser};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprId, FUN, ONE, Param, REQUIRED};
use crate::syntax::lexer::Kind;
use crate::types::{EqRel, Symbol, deep};

/// How deep types may nest.
pub(crate) const MAX_NESTING: u32 = 500_000;

/// Outside brackets, the `~` of a constraint ends a type. Elsewhere it is an operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tilde {
    Ends,
    Operator,
}

impl Parser<'_> {
    pub(super) fn annotated(&mut self) -> Parsed<ExprId> {
        let ty = self.ty(Tilde::Operator)?;
        if !self.eat(Kind::DoubleColon) {
            return Ok(ty);
        }
        let kind = self.ty(Tilde::Operator)?;
        Ok(self.ast.add(Expr::Annotated(ty, kind), self.since(self.ast.span(ty))))
    }

    pub(super) fn ty(&mut self, tilde: Tilde) -> Parsed<ExprId> {
        if self.nesting == MAX_NESTING {
            return Err(crate::syntax::too_deep(self.here()));
        }
        self.nesting += 1;
        // Most types are too shallow to be worth a look at the stack.
        let ty = if self.nesting < 4 { self.function(tilde) } else { deep(|| self.function(tilde)) };
        self.nesting -= 1;
        ty
    }

    fn function(&mut self, tilde: Tilde) -> Parsed<ExprId> {
        if self.next == Kind::Forall {
            let binders = self.telescope()?;
            if self.is_haskell() && self.eat(Kind::Arrow) {
                return self.ty(tilde).map(|body| self.required(&binders, body));
            }
            self.expect_mark(b'.')?;
            return self.ty(tilde).map(|body| self.ast.forall(&binders, body));
        }
        if self.next == Kind::Flexible && self.is_haskell() {
            return self.implicit_parameter();
        }
        let left = self.operators(tilde)?;
        if self.eat(Kind::Arrow) {
            self.ty(tilde).map(|right| self.ast.arrow(Symbol::ARROW, left, right))
        } else if self.eat(Kind::Implies) {
            self.ty(tilde).map(|body| self.ast.qualify(left, body))
        } else if let Some(multiplicity) = self.multiplicity()? {
            let parts = [multiplicity, left, self.ty(tilde)?];
            Ok(self.ast.primitive(FUN, &parts, self.ast.span(multiplicity)))
        } else {
            Ok(left)
        }
    }

    /// That of `%m ->` or `⊸`, if one is next.
    #[inline]
    pub(super) fn multiplicity(&mut self) -> Parsed<Option<ExprId>> {
        if !matches!(self.next, Kind::Punctuation(b'%') | Kind::LinearArrow) {
            return Ok(None);
        }
        let start = self.here();
        if self.eat_mark(b'%') {
            let written = if self.eat_word("1") { None } else { Some(self.required_atom()?) };
            self.expect(Kind::Arrow, "`->`")?;
            if written.is_some() {
                return Ok(written);
            }
        } else {
            self.bump();
        }
        let one = self.ast.named(Expr::Promoted, ONE, start);
        self.ast.primitives.insert(one);
        Ok(Some(one))
    }

    /// `forall a -> t`, as `forall a. Required a -> t`.
    fn required(&mut self, binders: &[Param], body: ExprId) -> ExprId {
        binders.iter().rev().fold(body, |body, binder| {
            let var = self.ast.add(Expr::Var(binder.name), binder.span);
            let argument = self.ast.primitive(REQUIRED, &[var], binder.span);
            let function = self.ast.arrow(Symbol::ARROW, argument, body);
            self.ast.forall(&[*binder], function)
        })
    }

    /// `?x :: t`.
    fn implicit_parameter(&mut self) -> Parsed<ExprId> {
        let (name, span) = self.bump();
        self.expect(Kind::DoubleColon, "`::`")?;
        let parts = [self.ast.named(Expr::Literal, &format!("\"{}\"", &name[1..]), span), self.ty(Tilde::Operator)?];
        Ok(self.ast.primitive("GHC.Classes.IP", &parts, span))
    }

    /// `forall a (b :: k).`, or nothing.
    pub(super) fn binders(&mut self) -> Parsed<Vec<Param>> {
        if self.next != Kind::Forall {
            return Ok(Vec::new());
        }
        let binders = self.telescope()?;
        self.expect_mark(b'.').map(|()| binders)
    }

    /// `forall` and its variables, up to the `.` or, in Haskell, the `->`.
    fn telescope(&mut self) -> Parsed<Vec<Param>> {
        self.bump();
        let mut binders = Vec::new();
        while self.next != Kind::Punctuation(b'.') && !(self.next == Kind::Arrow && self.is_haskell()) {
            if self.eat_mark(b'{') {
                let binder = self.annotated().and_then(|binder| self.ast.param(binder))?;
                self.expect_mark(b'}')?;
                self.ast.inferred.insert(binder.span.start);
                binders.push(binder);
                continue;
            }
            let binder = self.atom()?.ok_or_else(|| self.expected("a type variable or `.`"))?;
            binders.push(self.ast.param(binder)?);
        }
        Ok(binders)
    }

    pub(super) fn operators(&mut self, tilde: Tilde) -> Parsed<ExprId> {
        let (first, mut rest) = (self.application()?, Vec::new());
        while let Some(operator) = self.operator(tilde)? {
            rest.push((operator, self.application()?));
        }
        match (&self.fixities, &rest[..]) {
            (_, []) => Ok(first),
            (_, &[(operator, second)]) => Ok(self.ast.apps(operator, &[first, second])),
            (Some(fixities), _) => fixities.group(self.ast, first, &rest),
            (None, _) => {
                let root = self.ast.add(Expr::Wildcard, self.since(self.ast.span(first)));
                self.ast.chains.push(crate::syntax::ast::Chain { root, first, rest });
                Ok(root)
            }
        }
    }

    fn operator(&mut self, tilde: Tilde) -> Parsed<Option<ExprId>> {
        let make: fn(Symbol) -> Expr = if self.eat_mark(b'\'') { Expr::Promoted } else { Expr::Con };
        Ok(Some(match self.next {
            Kind::Operator => self.leaf(make),
            Kind::Tilde { heterogeneous, rel } if tilde == Tilde::Operator => {
                let (_, span) = self.bump();
                let name = match (rel, heterogeneous) {
                    (None, false) => "~",
                    (None, true) => "~~",
                    // Only a quantified constraint has these.
                    (Some(EqRel::Nominal), _) => "~N",
                    (Some(EqRel::Representational), _) => "~R",
                };
                self.ast.named(make, name, span)
            }
            Kind::Punctuation(b'`') => {
                self.bump();
                let name = match self.next {
                    Kind::Var => self.leaf(Expr::Var),
                    Kind::Con => self.leaf(make),
                    _ => return Err(self.expected("a name")),
                };
                self.expect_mark(b'`')?;
                name
            }
            _ => return Ok(None),
        }))
    }

    fn application(&mut self) -> Parsed<ExprId> {
        let mut ty = self.required_atom()?;
        loop {
            let make = if self.eat_mark(b'@') {
                Expr::KindApp(ty, self.required_atom()?)
            } else if let Some(arg) = self.atom()? {
                Expr::App(ty, arg)
            } else {
                return Ok(ty);
            };
            ty = self.ast.add(make, self.since(self.ast.span(ty)));
        }
    }

    fn required_atom(&mut self) -> Parsed<ExprId> {
        self.atom()?.ok_or_else(|| self.expected("a type"))
    }

    fn leaf(&mut self, make: fn(Symbol) -> Expr) -> ExprId {
        let (is_operator, (name, span)) = (self.next == Kind::Operator, self.bump());
        let leaf = self.ast.named(make, name, span);
        if is_operator && name == "*" {
            self.ast.star_operators.insert(leaf);
        }
        leaf
    }

    pub(super) fn atom(&mut self) -> Parsed<Option<ExprId>> {
        // Strictness does not affect representation equality.
        self.eat_mark(b'!');
        let start = self.here();
        let ticked = self.next == Kind::Punctuation(b'\'')
            && matches!(self.lookahead().kind, Kind::Con | Kind::Punctuation(b'(' | b'['))
            && self.eat_mark(b'\'');
        let make: fn(Symbol) -> Expr = if ticked { Expr::Promoted } else { Expr::Con };
        Ok(Some(match self.next {
            Kind::Var if self.word() == "_" => self.leaf(|_| Expr::Wildcard),
            Kind::Var => self.leaf(Expr::Var),
            Kind::Flexible => self.leaf(Expr::Flexible),
            Kind::Con => self.leaf(make),
            Kind::Literal => {
                let (text, span) = self.bump();
                self.ast.named(Expr::Literal, &crate::syntax::literal(text, span)?, span)
            }
            Kind::Star => self.leaf(|_| Expr::Con(Symbol::STAR)),
            Kind::Punctuation(b'(') => self.parenthesised(make, start)?,
            Kind::OpenUnboxed => {
                self.bump();
                let parts = if self.next == Kind::CloseUnboxed { Vec::new() } else { self.commas(Self::annotated)? };
                self.expect(Kind::CloseUnboxed, "`#)`")?;
                self.ast.primitive(&format!("GHC.Prim.Tuple{}#", parts.len()), &parts, self.since(start))
            }
            Kind::Punctuation(b'[') => {
                self.bump();
                let elements = self.elements(b']', start)?;
                self.ast.list(ticked, &elements, self.since(start))
            }
            _ => return Ok(None),
        }))
    }

    fn elements(&mut self, closer: u8, opener: Span) -> Parsed<smallvec::SmallVec<[ExprId; 2]>> {
        let mut elements = smallvec::SmallVec::new();
        while !self.eat_mark(closer) {
            if !elements.is_empty() && !self.eat_mark(b',') {
                return Err(self.unclosed(closer, opener));
            }
            elements.push(self.annotated()?);
        }
        Ok(elements)
    }

    fn unclosed(&self, closer: u8, opener: Span) -> Diagnostic {
        self.expected(&format!("`{}`", closer as char)).also(opener, "to close this")
    }

    fn parenthesised(&mut self, make: fn(Symbol) -> Expr, start: Span) -> Parsed<ExprId> {
        self.bump();
        let section = match self.next {
            Kind::Arrow => Some(self.leaf(|_| Expr::Con(Symbol::ARROW))),
            Kind::Operator => Some(self.leaf(make)),
            Kind::Tilde { .. } => self.operator(Tilde::Operator)?,
            Kind::Punctuation(b',') => {
                let size = 1 + std::iter::from_fn(|| self.eat_mark(b',').then_some(())).count();
                Some(self.ast.tuple(make, size, &[], start))
            }
            _ => None,
        };
        if let Some(section) = section {
            return if self.eat_mark(b')') { Ok(section) } else { Err(self.unclosed(b')', start)) };
        }
        Ok(match self.elements(b')', start)?[..] {
            [only] => only,
            ref parts => self.ast.tuple(make, parts.len(), parts, self.since(start)),
        })
    }
}
