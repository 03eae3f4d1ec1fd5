//! Declarations, which are Haskell's, and `hide`.

use super::types::Tilde;
use super::{Parsed, Parser};
use crate::source::Diagnostic;
use crate::syntax::ast::{Body, ConDecl, Decl, Declarations, EquationDecl, Expr, ExprId, FieldDecl, Name, RoleDecl};
use crate::syntax::fixity::Associativity;
use crate::syntax::lexer::{Dialect, Kind};
use crate::types::Role;

/// Inside a class or an instance, `family` and `instance` may be left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Top,
    Class,
    Instance,
}

impl Parser<'_> {
    /// Returns false, having read nothing, if the item is no declaration.
    pub(super) fn declaration(&mut self, out: &mut Declarations) -> Parsed<bool> {
        match self.word() {
            "data" | "newtype" => self.data(Place::Top, out)?,
            "type" => self.type_declaration(Place::Top, out)?,
            "class" => self.class(out)?,
            "explicit" if self.previous_end == 0 && self.is_whole_item(&["explicit", "kinds"]) => {
                out.explicit = true;
                self.skip_item();
            }
            "hide" => {
                self.bump();
                out.hidden.extend(self.commas(Self::constructor_name)?);
            }
            // Nothing in these bears on equality, so pasted Haskell may keep them.
            "infix" | "infixl" | "infixr" | "module" | "import" | "deriving" => self.skip_item(),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Fixities are read first, since declarations come in any order.
    pub(super) fn fixity_or_skip(&mut self) -> Parsed<()> {
        if let Some(associativity) = Associativity::of(self.word()) {
            self.bump();
            let precedence = match self.word().parse() {
                Ok(precedence @ 0..=9) if self.eat(Kind::Literal) => precedence,
                _ => 9,
            };
            for operator in self.commas(Self::operator_name)? {
                self.fixities.get_or_insert_default().0.insert(operator, (precedence, associativity));
            }
            self.end_of_item()?;
        }
        self.skip_item();
        Ok(())
    }

    fn operator_name(&mut self) -> Parsed<String> {
        let quoted = self.eat_mark(b'`');
        let (name, _) = self.expect(if quoted { Kind::Con } else { Kind::Operator }, "an operator")?;
        if quoted {
            self.expect_mark(b'`')?;
        }
        Ok(name.to_owned())
    }

    fn constructor_name(&mut self) -> Parsed<Name> {
        let operator = self.eat_mark(b'(');
        let name = self.name(if operator { Kind::Operator } else { Kind::Con }, "a name with a capital letter")?;
        if operator {
            self.expect_mark(b')')?;
        }
        Ok(name)
    }

    fn name(&mut self, kind: Kind, what: &str) -> Parsed<Name> {
        let (name, span) = self.expect(kind, what)?;
        Ok(Name::plain(self.ast.names.intern(name), span))
    }

    fn kind_signature(&mut self) -> Parsed<Option<ExprId>> {
        self.eat(Kind::DoubleColon).then(|| self.ty(Tilde::Operator)).transpose()
    }

    fn declare(&self, head: ExprId, result: Option<ExprId>, body: Body, out: &mut Declarations) -> Parsed<()> {
        let decl = match out.explicit {
            true => self.ast.explicit_head(head, body)?,
            false => self.ast.declaration_head(head, body)?,
        };
        crate::kernel::arena::push(&mut out.types, Decl { result, ..decl });
        Ok(())
    }

    pub(super) fn data(&mut self, place: Place, out: &mut Declarations) -> Parsed<()> {
        let is_newtype = self.bump().0 == "newtype";
        let is_family = !is_newtype && (self.eat_word("family") || place == Place::Class);
        let is_instance = !is_family && (self.eat_word("instance") || place == Place::Instance);
        let binders = if is_instance { self.binders()? } else { Vec::new() };
        let ((context, head), result) = (self.context_and_head()?, self.kind_signature()?);
        if is_family {
            return self.declare(head, result, Body::DataFamily, out);
        }
        let mut constructors = Vec::new();
        if self.eat_word("where") {
            constructors = self.block(Self::gadt_constructors)?.concat();
        } else if self.eat_mark(b'=') {
            constructors = vec![self.constructor()?];
            while self.eat_mark(b'|') {
                constructors.push(self.constructor()?);
            }
        }
        if self.word() == "deriving" {
            self.skip_item();
        }
        match (is_instance, is_newtype) {
            (true, true) => {
                let lhs = result.map_or(head, |kind| self.ast.add(Expr::Annotated(head, kind), self.ast.span(head)));
                let mut instance = self.ast.newtype_instance(lhs, constructors)?;
                instance.binders.extend(binders.into_iter().filter(|_| instance.lhs == lhs));
                out.instances.push(instance);
            }
            // A data instance has no axiom.
            (true, false) => {}
            (false, _) => {
                self.declare(
                    head,
                    result,
                    if is_newtype { Body::Newtype(constructors) } else { Body::Data(constructors) },
                    out,
                )?;
                out.types.last_mut().expect("it was just declared").context = context;
            }
        }
        Ok(())
    }

    /// `context => T a b`, or the head alone.
    pub(super) fn context_and_head(&mut self) -> Parsed<(Vec<ExprId>, ExprId)> {
        let first = self.operators(Tilde::Operator)?;
        match self.eat(Kind::Implies) {
            true => Ok((self.ast.conjuncts(first), self.operators(Tilde::Operator)?)),
            false => Ok((Vec::new(), first)),
        }
    }

    fn constructor(&mut self) -> Parsed<ConDecl> {
        let (binders, mut fields) = (self.binders()?, Vec::new());
        let mut shape = self.operators(Tilde::Operator)?;
        while self.eat(Kind::Implies) {
            fields.extend(self.ast.conjuncts(shape).into_iter().map(FieldDecl::constraint));
            shape = self.operators(Tilde::Operator)?;
        }
        let (head, args) = self.ast.spine(shape);
        let name = match self.ast[head] {
            Expr::Con(name) if !self.ast.names[name].starts_with(['(', '[', '-', '*']) => name,
            _ => return Err(Diagnostic::new(self.ast.span(shape), "expected a data constructor")),
        };
        if args.is_empty() && self.eat_mark(b'{') {
            fields.extend(self.record()?);
        }
        fields.reserve_exact(args.len());
        fields.extend(args.into_iter().map(FieldDecl::positional));
        Ok(ConDecl { name: Name::plain(name, self.ast.span(head)), binders, fields, result: None })
    }

    /// The fields after `{`.
    fn record(&mut self) -> Parsed<Vec<FieldDecl>> {
        if self.eat_mark(b'}') {
            return Ok(Vec::new());
        }
        let groups = self.commas(|parser| {
            let labels = parser.commas(|parser| match parser.next {
                Kind::Punctuation(b'(') => parser.constructor_name(),
                _ => parser.name(Kind::Var, "a field name"),
            })?;
            parser.expect(Kind::DoubleColon, "`::`")?;
            let field = FieldDecl::positional(parser.ty(Tilde::Operator)?);
            Ok(labels.into_iter().map(move |label| FieldDecl { label: Some(label.key), ..field }))
        })?;
        self.expect_mark(b'}')?;
        Ok(groups.into_iter().flatten().collect())
    }

    fn gadt_constructors(&mut self) -> Parsed<Vec<ConDecl>> {
        let names = self.commas(Self::constructor_name)?;
        self.expect(Kind::DoubleColon, "`::`")?;
        let (binders, mut fields) = (self.binders()?, Vec::new());
        let result = loop {
            if self.eat_mark(b'{') {
                fields.extend(self.record()?);
                self.expect(Kind::Arrow, "`->`")?;
            }
            let ty = self.operators(Tilde::Operator)?;
            if self.eat(Kind::Implies) {
                fields.extend(self.ast.conjuncts(ty).into_iter().map(FieldDecl::constraint));
            } else if self.eat(Kind::Arrow) || self.multiplicity()?.is_some() {
                fields.push(FieldDecl::positional(ty));
            } else {
                break Some(ty);
            }
        };
        Ok(names
            .into_iter()
            .map(|name| ConDecl { name, binders: binders.clone(), fields: fields.clone(), result })
            .collect())
    }

    /// Only the head matters: a class's parameters are nominal whatever its methods are.
    fn class(&mut self, out: &mut Declarations) -> Parsed<()> {
        self.bump();
        let (_, head) = self.context_and_head()?;
        if matches!(self.word(), "|" | "where") {
            self.skip_item();
        }
        self.declare(head, None, Body::Class(Vec::new()), out)
    }

    pub(super) fn type_declaration(&mut self, place: Place, out: &mut Declarations) -> Parsed<()> {
        let (_, start) = self.bump();
        if self.word() == "data" && place == Place::Top && self.is_haskell() {
            let first = out.types.len();
            self.data(place, out)?;
            out.types[first..].iter_mut().for_each(|decl| decl.is_type_data = true);
        } else if self.eat_word("family") || place == Place::Class {
            self.family(out)?;
        } else if self.eat_word("instance") || place == Place::Instance {
            out.instances.push(self.equation()?);
        } else if self.word() == "primitive" && self.may_be_primitive() {
            self.bump();
            out.primitives.push(self.annotated()?);
        } else if self.eat_word("role") {
            let (name, mut roles) = (self.constructor_name()?, Vec::new());
            while self.next != Kind::End {
                let (word, span) = self.expect(Kind::Var, "a role")?;
                roles.push(Role::spelled(word, span)?);
            }
            out.roles.push(RoleDecl { name, roles, span: self.since(start) });
        } else {
            let head = self.operators(Tilde::Operator)?;
            if let (Expr::Con(name), Kind::DoubleColon) = (self.ast[head], self.next) {
                let name = Name::plain(name, self.ast.span(head));
                out.signatures.extend(self.kind_signature()?.map(|kind| (name, kind)));
                return Ok(());
            }
            self.expect_mark(b'=')?;
            let rhs = self.annotated()?;
            self.declare(head, None, Body::Synonym(rhs), out)?;
        }
        Ok(())
    }

    /// In Haskell, and before an infix operator, `primitive` is a variable.
    fn may_be_primitive(&self) -> bool {
        let is_name = matches!(self.lookahead().kind, Kind::Con | Kind::Punctuation(b'('));
        is_name && (!self.is_haskell() || self.dialect.contains(Dialect::LIBRARY))
    }

    fn family(&mut self, out: &mut Declarations) -> Parsed<()> {
        let (head, mut result) = (self.operators(Tilde::Operator)?, self.kind_signature()?);
        let mut injective = Vec::new();
        // After `::`, GHC reads an injectivity claim and ignores it.
        if result.is_some() && self.next == Kind::Punctuation(b'|') {
            while !matches!(self.next, Kind::End | Kind::Keyword) {
                self.bump();
            }
        }
        if result.is_none() && self.eat_mark(b'=') {
            let binder = self.annotated()?;
            let binder = self.ast.param(binder)?;
            result = binder.kind;
            if self.eat_mark(b'|') {
                let from = self.name(Kind::Var, "the result variable")?;
                if from.key != binder.name {
                    let error = Diagnostic::new(from.span, "an injectivity claim starts with the result variable");
                    return Err(error.also(binder.span, "which is this one"));
                }
                self.expect(Kind::Arrow, "`->`")?;
                while injective.is_empty() || self.next == Kind::Var {
                    injective.push(self.name(Kind::Var, "a parameter")?);
                }
            }
        }
        let equations = self.eat_word("where").then(|| self.block(Self::equation)).transpose()?;
        self.declare(head, result, Body::Family { injective, equations }, out)
    }

    fn equation(&mut self) -> Parsed<EquationDecl> {
        let (binders, lhs) = (self.binders()?, self.operators(Tilde::Operator)?);
        self.expect_mark(b'=')?;
        Ok(EquationDecl::new(binders, lhs, self.annotated()?))
    }
}
