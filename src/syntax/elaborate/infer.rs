//! Kind inference for one type expression.

use super::builtin::Made;
use super::names::Binding;
use super::{Checked, Elaborator, Entity, MAX_WIDTH, Mode, too_wide};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprId, Param};
use crate::syntax::parser::MAX_NESTING;
use crate::types::tuple_size;
use crate::types::{Args, Binder, Node, Printer, Sort, Symbol, Ty, TyCon, VarSort, deep};
use smallvec::SmallVec;

const MAX_SUGGESTIONS: usize = 50;

/// What an application starts with.
enum Head {
    Type(Ty, Ty),
    Con(TyCon),
    Synonym(usize),
}

#[derive(Clone, Copy)]
struct Argument {
    expr: ExprId,
    /// Written with `@`.
    is_kind: bool,
}

impl Elaborator {
    /// Binds a variable, whose kind is the one written or else `default`, or else to be inferred.
    pub(super) fn bind_param(&mut self, param: &Param, default: Option<Ty>) -> Checked<Ty> {
        let kind = self.kind_or(param.kind, default)?;
        let shown = if self.ast.inferred.contains(&param.span.start) { Symbol::ANONYMOUS } else { param.name };
        let var = self.types.new_var(shown, VarSort::Rigid, kind);
        self.locals.bind(param.name, var);
        Ok(var)
    }

    pub(super) fn kind_or(&mut self, written: Option<ExprId>, default: Option<Ty>) -> Checked<Ty> {
        match written {
            Some(kind) => self.check(kind, Ty::TYPE),
            None => Ok(default.unwrap_or_else(|| self.unknown_of(Ty::TYPE))),
        }
    }

    pub(super) fn check(&mut self, id: ExprId, expected: Ty) -> Checked<Ty> {
        let (ty, kind) = self.infer(id, Some(expected))?;
        if self.unify(kind, expected) { Ok(ty) } else { Err(self.mismatch(self.ast.span(id), ty, kind, expected)) }
    }

    /// A type of values, lifted or not, and its representation.
    pub(super) fn check_open(&mut self, id: ExprId) -> Checked<(Ty, Ty)> {
        let (ty, kind) = self.infer(id, Some(Ty::TYPE))?;
        let resolved = self.resolve(kind);
        let is_unboxed =
            self.is_unread(ty) && self.types.head_con(ty).is_some_and(|con| self.types.name(con).ends_with('#'));
        match self.types.node(resolved) {
            Node::App(Ty::TYPE_OF, representation) => Ok((ty, representation)),
            _ if is_unboxed => Ok((ty, self.unread_kind(self.ast.span(id), Ty::RUNTIME_REP))),
            _ if self.unify(kind, Ty::TYPE) => Ok((ty, Ty::LIFTED)),
            _ => Err(self.mismatch(self.ast.span(id), ty, kind, Ty::TYPE)),
        }
    }

    /// What follows `forall a.` or `c =>`, and its kind: a type of values, or a constraint.
    fn quantified(&mut self, id: ExprId, hint: Option<Ty>) -> Checked<(Ty, Ty)> {
        if hint.is_some_and(|hint| self.resolve(hint) == Ty::CONSTRAINT) {
            return Ok((self.check(id, Ty::CONSTRAINT)?, Ty::CONSTRAINT));
        }
        let (ty, representation) = self.check_open(id)?;
        Ok((ty, self.types.app(Ty::TYPE_OF, representation)))
    }

    pub(super) fn mismatch(&mut self, span: Span, ty: Ty, kind: Ty, expected: Ty) -> Diagnostic {
        let [has, needs] = [kind, expected].map(|kind| {
            let kind = self.types.zonk(kind);
            std::iter::successors(Some(kind), |&kind| Some(self.types.split_arrow(kind)?.1)).count()
        });
        let infinite = [kind, expected].into_iter().any(|kind| {
            let root = self.resolve(kind);
            self.types.var_sort(root) == Some(VarSort::Flexible)
        });
        let [ty, kind, expected] = [ty, kind, expected].map(|ty| Printer::new(&self.types).budget(40).show(ty));
        let error = Diagnostic::new(span, format!("ill-kinded type: `{ty}` has kind `{kind}`"));
        match has.saturating_sub(needs) {
            _ if infinite => error.label("its kind would have to contain itself"),
            0 => error.label(format!("expected kind `{expected}`")),
            missing => {
                error.label(format!("expected kind `{expected}`")).help(format!("it needs {} more", arguments(missing)))
            }
        }
    }

    /// The type and its kind. A new variable takes the `hint` as its kind.
    pub(super) fn infer(&mut self, id: ExprId, hint: Option<Ty>) -> Checked<(Ty, Ty)> {
        let span = self.ast.span(id);
        if self.mode == Mode::Explicit {
            return Ok((self.explicit_type(id)?, Ty::TYPE));
        }
        if let Expr::Var(name) | Expr::Flexible(name) = self.ast[id] {
            return self.variable(name, hint, span);
        }
        if self.types.work.get() > self.budget.work_limit {
            let message =
                format!("this type is past the limit of {} steps for synonyms and kinds", self.budget.work_limit);
            return Err(Diagnostic::new(span, message));
        }
        if self.budget.nesting >= 2 * MAX_NESTING {
            return Err(crate::syntax::too_deep(span));
        }
        if let Some(&ty) = self.shared.as_ref().filter(|_| self.budget.foralls == 0).and_then(|shared| shared.get(&id))
        {
            return Ok((ty, Ty::TYPE));
        }
        self.budget.nesting += 1;
        let inferred = deep(|| self.application(id, hint));
        self.budget.nesting -= 1;
        if let (Some(shared), Ok((ty, Ty::TYPE)), 0) = (&mut self.shared, &inferred, self.budget.foralls) {
            shared.insert(id, *ty);
        }
        inferred
    }

    pub(super) fn variable(&mut self, name: Symbol, hint: Option<Ty>, span: Span) -> Checked<(Ty, Ty)> {
        if let Some(known) = self.locals.get(name) {
            return Ok((known, self.types.kind_of(known).unwrap_or(Ty::TYPE)));
        }
        let kind = hint.unwrap_or_else(|| self.unknown_of(Ty::TYPE));
        let var = match (self.locals.binding, self.spell(name).starts_with('?')) {
            (Binding::Problem, true) => self.types.new_var(name, VarSort::Flexible, kind),
            (_, true) => {
                return Err(Diagnostic::new(span, "a flexible variable can occur only in a constraint"));
            }
            (Binding::Open | Binding::Problem, _) => self.types.new_var(name, VarSort::Rigid, kind),
            (Binding::Alias, _) => self.unknown_of(kind),
            (Binding::Closed, _) => {
                let error = Diagnostic::new(span, format!("unknown type variable `{}`", self.spell(name)));
                return Err(error.suggest(self.spell(name), self.locals.names().map(|name| self.spell(name))));
            }
        };
        self.locals.bind(name, var);
        Ok((var, kind))
    }

    pub(super) fn unknown_name(&self, name: Symbol, span: Span) -> Diagnostic {
        let searched = if self.budget.failures < MAX_SUGGESTIONS { usize::MAX } else { 0 };
        let declared =
            self.types.names.symbols().take(searched).filter(|&key| key != name && self.globals.is_declared(key));
        Diagnostic::new(span, format!("unknown name `{}`", self.spell(name)))
            .suggest(self.spell(name), declared.map(|key| self.spell(key)))
    }

    fn head(&mut self, id: ExprId, arity: usize, hint: Option<Ty>) -> Checked<Head> {
        let span = self.ast.span(id);
        let (key, attempts): (Symbol, &[Made]) = match self.ast[id] {
            Expr::Con(key) => match self.globals[key] {
                Some(Entity::Con(con)) => return Ok(Head::Con(con)),
                Some(Entity::Synonym(index)) => return Ok(Head::Synonym(index as usize)),
                Some(Entity::Placeholder(var)) => {
                    return Ok(Head::Type(var, self.types.kind_of(var).unwrap_or(Ty::TYPE)));
                }
                Some(Entity::Unknown) => (key, &[Made::Unknown(arity)]),
                Some(Entity::Pending) => {
                    return Err(Diagnostic::new(
                        span,
                        format!("`{}` is used in a kind that it depends on", self.spell(key)),
                    ));
                }
                None => (key, &[Made::Tuple, Made::Promoted]),
            },
            Expr::Promoted(key) => (key, &[Made::Promoted]),
            Expr::Literal(key) => (key, &[Made::Literal]),
            Expr::Unknown(key) => {
                if !self.globals.made.contains_key(&(key, Made::Unknown(arity))) {
                    let name = &self.types.names[key];
                    self.warnings.extend(self.front_end.as_ref().map(|front_end| front_end.unknown_type(name, span)));
                }
                (key, &[Made::Unknown(arity)])
            }
            _ => return self.compound(id, hint.filter(|_| arity == 0)).map(|(ty, kind)| Head::Type(ty, kind)),
        };
        for &how in attempts {
            if let Some(con) = self.make(key, how, span)? {
                return Ok(Head::Con(con));
            }
        }
        Err(self.unknown_name(key, span))
    }

    /// What is neither a name nor an application.
    fn compound(&mut self, id: ExprId, hint: Option<Ty>) -> Checked<(Ty, Ty)> {
        match self.ast[id] {
            Expr::Annotated(ty, kind) => {
                let kind = self.check(kind, Ty::TYPE)?;
                Ok((self.check(ty, kind)?, kind))
            }
            Expr::Forall(..) if self.budget.foralls == MAX_WIDTH => {
                Err(too_wide(self.ast.span(id), "nested `forall`s"))
            }
            Expr::Forall(name, kind, body) => {
                let kind = self.kind_or(kind, None)?;
                let var = self.types.new_var(name, VarSort::Skolem, kind);
                let outer = self.locals.shadow(name, Some(var));
                self.budget.foralls += 1;
                let body = self.quantified(body, hint);
                self.budget.foralls -= 1;
                self.locals.shadow(name, outer);
                let (body, result) = body?;
                let body = self.types.zonk(body);
                Ok((self.types.close(var, kind, body), result))
            }
            Expr::Wildcard if matches!(self.locals.binding, Binding::Open | Binding::Alias) => {
                let kind = self.unknown_of(Ty::TYPE);
                let wildcard = self.unknown_of(kind);
                self.wildcards.insert(wildcard);
                Ok((wildcard, kind))
            }
            Expr::Wildcard => Err(Diagnostic::new(self.ast.span(id), "`_` can occur only in a pattern")
                .help("a flexible variable is written ?x")),
            _ => self.infer(id, None),
        }
    }

    /// Arrows, contexts and tuples, whose meaning depends on the kinds of their parts.
    fn overloaded(&mut self, head: ExprId, reversed: &[Argument], hint: Option<Ty>) -> Checked<Option<(Ty, Ty)>> {
        let (Expr::Con(key), false) = (self.ast[head], reversed.iter().any(|arg| arg.is_kind)) else { return Ok(None) };
        Ok(Some(match (key, reversed) {
            (Symbol::ARROW, [to, from]) => {
                let ((from, left), (to, right)) = (self.check_open(from.expr)?, self.check_open(to.expr)?);
                (self.types.apps(Ty::FUN, &[left, right, from, to]), Ty::TYPE)
            }
            (Symbol::CONTEXT, [body, constraint]) => {
                let (constraint, (body, kind)) =
                    (self.check(constraint.expr, self.constraint)?, self.quantified(body.expr, hint)?);
                (
                    self.types.apps(Ty::CONTEXT, &[constraint, body]),
                    if kind == Ty::CONSTRAINT { kind } else { Ty::TYPE },
                )
            }
            _ if self.globals[key].is_some() || self.constraint == Ty::TYPE || hint == Some(Ty::TYPE) => {
                return Ok(None);
            }
            _ if tuple_size(self.spell(key)) == Some(reversed.len()) => self.tuple(key, head, reversed, hint)?,
            _ => return Ok(None),
        }))
    }

    /// It is a constraint if one is expected or one of its parts is.
    fn tuple(&mut self, key: Symbol, head: ExprId, reversed: &[Argument], hint: Option<Ty>) -> Checked<(Ty, Ty)> {
        let hint = hint.map(|hint| self.resolve(hint)).filter(|&hint| hint == Ty::CONSTRAINT);
        let parts = super::all(reversed.iter().rev().map(|arg| self.infer(arg.expr, hint)))?;
        let is_constraint = hint.is_some() || parts.iter().any(|&(_, kind)| self.resolve(kind) == Ty::CONSTRAINT);
        let (how, expected) = if is_constraint { (Made::Conjunction, Ty::CONSTRAINT) } else { (Made::Tuple, Ty::TYPE) };
        let con = self.make(key, how, self.ast.span(head))?.expect("it is the name of a tuple");
        let mut tuple = self.types[con].ty;
        for (&(ty, kind), arg) in parts.iter().zip(reversed.iter().rev()) {
            if !self.unify(kind, expected) {
                return Err(self.mismatch(self.ast.span(arg.expr), ty, kind, expected));
            }
            tuple = self.types.app(tuple, ty);
        }
        Ok((tuple, expected))
    }

    /// An unknown type takes any arguments, and their kinds and its own are in doubt.
    fn unknown_application(&mut self, con: TyCon, reversed: &[Argument]) -> Checked<(Ty, Ty)> {
        let mut ty = self.types[con].ty;
        self.front_end.iter_mut().for_each(|front_end| front_end.meet_unknown());
        for arg in reversed.iter().rev() {
            if arg.is_kind {
                return Err(Diagnostic::new(
                    self.ast.span(arg.expr),
                    "an unknown type has no known kind variable for this `@`",
                ));
            }
            let (arg, kind) = self.infer(arg.expr, None)?;
            self.doubt(kind);
            ty = self.types.app(ty, arg);
        }
        let (kind, constant) =
            (self.unknown_of(Ty::TYPE), self.types.kind_of(ty).expect("its kind has an arrow for each"));
        self.front_end.iter_mut().for_each(|front_end| front_end.doubt(kind, Some(constant)));
        Ok((ty, kind))
    }

    fn application(&mut self, id: ExprId, hint: Option<Ty>) -> Checked<(Ty, Ty)> {
        // The next argument is the last.
        let (mut head_expr, mut pending) = (id, SmallVec::<[Argument; 4]>::new());
        while let node @ (Expr::App(f, expr) | Expr::KindApp(f, expr)) = self.ast[head_expr] {
            pending.push(Argument { expr, is_kind: matches!(node, Expr::KindApp(..)) });
            head_expr = f;
        }
        if pending.len() > MAX_WIDTH {
            return Err(too_wide(self.ast.span(id), "arguments"));
        }
        if let Some(found) = self.overloaded(head_expr, &pending, hint)? {
            return Ok(found);
        }
        let head = self.head(head_expr, pending.iter().filter(|arg| !arg.is_kind).count(), hint)?;
        let (mut kind, invisible, required) = match head {
            Head::Type(_, kind) => (kind, 0, 0),
            Head::Synonym(i) => (
                self.globals.synonyms[i].kind,
                self.globals.synonyms[i].invisible,
                self.globals.synonyms[i].params.len(),
            ),
            Head::Con(con) if self.types[con].sort == Sort::Unknown => return self.unknown_application(con, &pending),
            Head::Con(con) => {
                let def = &self.types[con];
                (def.kind, def.invisible, if def.sort.is_family() { def.arity() } else { 0 })
            }
        };
        let mut args = Args::new();
        while args.len() < invisible || !pending.is_empty() {
            let written = match args.len() < invisible {
                true if pending.last().is_some_and(|arg| arg.is_kind)
                    && self.binder(&head, args.len()).is_some_and(Binder::is_named) =>
                {
                    pending.pop()
                }
                true => None,
                false => pending.pop().map(|arg| if arg.is_kind { Err(arg) } else { Ok(arg) }).transpose().map_err(
                    |arg| Diagnostic::new(self.ast.span(arg.expr), "no named kind variable is left for this `@`"),
                )?,
            };
            let Some((from, to, dependent)) = self.as_function(kind) else {
                return Err(self.wrong_arity(
                    id,
                    head_expr,
                    "takes",
                    args.len() - invisible,
                    args.len() - invisible + pending.len() + 1,
                ));
            };
            let arg = match written {
                Some(arg) => self.check(arg.expr, from)?,
                None => self.unknown_of(from),
            };
            if args.len() < invisible
                && self.binder(&head, args.len()).is_some_and(|param| param.name == Symbol::UNREAD)
            {
                self.doubt(arg);
            }
            kind = if dependent { self.types.open(to, arg) } else { to };
            args.push(arg);
        }
        if args.len() < required {
            let error = self.wrong_arity(id, head_expr, "needs", required - invisible, args.len() - invisible);
            return Err(error.help("a family or synonym cannot be unsaturated"));
        }
        let (function, rest) = match head {
            Head::Type(ty, _) => (ty, &args[..]),
            Head::Con(con) => (self.types[con].ty, &args[..]),
            Head::Synonym(i) => {
                (self.types.instantiate(self.globals.synonyms[i].rhs, &args[..required]), &args[required..])
            }
        };
        Ok((self.types.apps(function, rest), kind))
    }

    fn binder(&self, head: &Head, index: usize) -> Option<Binder> {
        let params: &[Binder] = match *head {
            Head::Type(..) => &[],
            Head::Con(con) => &self.types[con].params,
            Head::Synonym(i) => &self.globals.synonyms[i].params,
        };
        params.get(index).copied()
    }

    /// The argument's kind, the result's, and whether the result depends on the argument.
    fn as_function(&mut self, kind: Ty) -> Option<(Ty, Ty, bool)> {
        let kind = self.resolve(kind);
        if let Node::Forall(from, to) = self.types.node(kind) {
            return Some((from, to, true));
        }
        self.types.split_arrow(kind).map(|(from, to)| (from, to, false)).or_else(|| {
            let [from, to] = [(); 2].map(|()| self.unknown_of(Ty::TYPE));
            let arrow = self.types.arrows(&[from], to);
            self.unify(kind, arrow).then_some((from, to, false))
        })
    }

    fn wrong_arity(&self, whole: ExprId, head: ExprId, verb: &str, expected: usize, given: usize) -> Diagnostic {
        let head = match self.ast[head] {
            Expr::Var(name) | Expr::Flexible(name) | Expr::Con(name) | Expr::Promoted(name) | Expr::Literal(name) => {
                format!("`{}`", self.spell(name))
            }
            _ => "this type".to_owned(),
        };
        let message = format!("wrong arity: {head} {verb} {}, but is given {given}", arguments(expected));
        Diagnostic::new(self.ast.span(whole), message)
    }
}

pub(super) fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
