//! The bodies of declarations: constructors, equations and the right sides of synonyms.

use super::header::Header;
use super::kinds::{Leftover, Telescope, Undetermined};
use super::names::Binding;
use super::{Checked, Elaborator, Entity, OPAQUE, all};
use crate::source::Diagnostic;
use crate::syntax::ast::{Body, ConDecl, EquationDecl, Expr};
use crate::types::{Constructor, Equation, Field, Flags, Node, Sort, Symbol, Ty, TyCon, VarSort};
use std::sync::Arc;

impl Elaborator {
    pub(super) fn enter(&mut self, header: &Header) {
        header.locals.iter().for_each(|&(name, var)| self.locals.bind(name, var));
    }

    /// Reads a body only for what it says about kinds.
    pub(super) fn sketch(&mut self, header: &Header) -> Checked<()> {
        self.context(header)?;
        for constructor in header.decl.constructors() {
            self.constructor_types(header, constructor)?;
            self.locals.leave();
        }
        match &header.decl.body {
            Body::Synonym(rhs) => {
                self.enter(header);
                self.check(*rhs, header.result).map(drop)
            }
            Body::Family { equations: Some(equations), .. } => {
                equations.iter().try_for_each(|e| self.sides(e).map(drop))
            }
            Body::Class(methods) => {
                self.sketch_methods(header, methods);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn context(&mut self, header: &Header) -> Checked<Vec<Ty>> {
        if header.decl.context.is_empty() {
            return Ok(Vec::new());
        }
        self.enter(header);
        let context = all(header.decl.context.iter().map(|&constraint| self.check(constraint, self.constraint)));
        self.locals.leave();
        context
    }

    pub(super) fn define(&mut self, header: &Header) -> Checked<()> {
        self.begin(header.decl.name.span);
        self.forget_doubts();
        let key = header.decl.name.key;
        match (self.globals[key], &header.decl.body) {
            (Some(Entity::Synonym(index)), &Body::Synonym(rhs)) => {
                self.enter(header);
                let span = self.ast.span(rhs);
                let rhs = self.check(rhs, header.result).and_then(|rhs| {
                    self.determine(&[rhs], Undetermined::Any, span);
                    self.parameterise(rhs, &header.telescope, span)
                });
                self.locals.leave();
                match self.tolerate(rhs, OPAQUE)? {
                    Some(rhs) => self.globals.synonyms[index as usize].rhs = rhs,
                    None => self.globals[key] = Some(Entity::Unknown),
                }
            }
            (Some(Entity::Con(con)), _) => {
                let outcome = self.fill_in(con, header);
                if self.tolerate(outcome, OPAQUE)?.is_none()
                    && matches!(self.types[con].sort, Sort::Data | Sort::Newtype)
                {
                    self.types[con].sort = Sort::Abstract;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Changes `con` only if the whole body checks.
    fn fill_in(&mut self, con: TyCon, header: &Header) -> Checked<()> {
        let (decls, span, context) = (header.decl.constructors(), header.decl.name.span, self.context(header)?);
        self.determine(&context, Undetermined::Type, span);
        let context =
            all(context.into_iter().map(|constraint| self.parameterise(constraint, &header.telescope, span)))?;
        let made: Vec<Constructor> = all(decls.iter().map(|decl| self.constructor(con, header, decl)))?;
        self.types[con].equations = match &header.decl.body {
            Body::Newtype(_) => {
                let axiom = self.newtype_axiom(&made).ok_or_else(|| {
                    Diagnostic::new(header.decl.name.span, "a newtype has one constructor with one field")
                        .help("it can have no context, existential variable or refined result; use `data`")
                })?;
                vec![Arc::new(Equation { constructor: Some(decls[0].name.key), ..axiom })]
            }
            Body::Family { equations: Some(equations), .. } => {
                let own = |equation| match self.equation(equation)? {
                    (family, made) if family == con => Ok(Arc::new(made)),
                    _ => Err(Diagnostic::new(self.ast.span(equation.lhs), "this equation is of another family")
                        .also(header.decl.name.span, "expected this one")),
                };
                equations.iter().map(own).collect::<Checked<_>>()?
            }
            _ => Vec::new(),
        };
        self.globals.constructors.extend(decls.iter().enumerate().map(|(index, decl)| (decl.name.key, (con, index))));
        (self.types[con].context, self.types[con].constructors) = (context, made);
        Ok(())
    }

    fn newtype_axiom(&self, constructors: &[Constructor]) -> Option<Equation> {
        let [Constructor { binders, fields, results, span, .. }] = constructors else {
            return None;
        };
        let [Field { ty: rhs, is_constraint: false, .. }] = fields[..] else { return None };
        let distinct: Telescope =
            results.iter().copied().filter(|&ty| matches!(self.types.node(ty), Node::Param(_))).collect();
        (distinct.len() == results.len() && binders.len() == results.len())
            .then(|| Equation::new(binders.clone(), results.clone(), rhs, *span))
    }

    /// The fields, and the result if it is written. The variables stay in scope.
    fn constructor_types(&mut self, header: &Header, decl: &ConDecl) -> Checked<(Vec<Ty>, Option<Ty>)> {
        match decl.result {
            Some(_) => self.locals.binding = Binding::Open,
            None => self.enter(header),
        }
        decl.binders.iter().try_for_each(|binder| self.bind_param(binder, None).map(drop))?;
        // A newtype has the representation of what it wraps.
        let is_newtype = matches!(header.decl.body, Body::Newtype(_)) && decl.result.is_none();
        let fields = all(decl.fields.iter().map(|field| match field.is_constraint {
            true => self.check(field.ty, self.constraint),
            false if is_newtype => self.check(field.ty, header.result),
            false => Ok(self.check_open(field.ty)?.0),
        }))?;
        Ok((fields, decl.result.map(|result| self.check_open(result)).transpose()?.map(|(result, _)| result)))
    }

    fn constructor(&mut self, con: TyCon, header: &Header, decl: &ConDecl) -> Checked<Constructor> {
        let ((types, result), span) = (self.constructor_types(header, decl)?, decl.name.span);
        let (mut telescope, results) = match result.zip(decl.result) {
            None => (header.telescope.clone(), header.telescope.iter().copied().collect()),
            Some((result, _)) if self.types.head_con(result) == Some(con) => {
                (Telescope::default(), self.types.args(result))
            }
            Some((_, written)) => {
                let message = format!("a constructor of `{0}` must return a `{0}`", self.types.name(con));
                return Err(Diagnostic::new(self.ast.span(written), message));
            }
        };
        let locals = self.locals.leave().into_iter().map(|(_, var)| var);
        locals.chain(result).for_each(|ty| self.generalise(ty, &mut telescope, Leftover::Parameter));
        self.determine(&types, Undetermined::Type, span);
        let fields = decl.fields.iter().zip(types).map(|(field, ty)| {
            let span = self.ast.span(field.ty);
            Ok(Field {
                label: field.label,
                ty: self.parameterise(ty, &telescope, span)?,
                is_constraint: field.is_constraint,
                span,
            })
        });
        Ok(Constructor {
            name: decl.name.shown,
            fields: all(fields)?,
            results: results.into_iter().map(|ty| self.parameterise(ty, &telescope, span)).collect::<Checked<_>>()?,
            binders: self.binders(&telescope, span)?,
            span,
        })
    }

    fn sides(&mut self, decl: &EquationDecl) -> Checked<(Ty, Ty)> {
        self.locals.binding = Binding::Open;
        let class_instance = decl.class_instance.map(|instance| self.instance_head(instance)).transpose()?;
        decl.binders.iter().try_for_each(|binder| self.bind_param(binder, None).map(drop))?;
        let (lhs, kind) = self.infer(decl.lhs, None)?;
        if class_instance.is_some_and(|head| !self.agree_with_class(lhs, head)) {
            return Err(Diagnostic::new(self.ast.span(decl.lhs), "this does not agree with the head of its instance"));
        }
        self.locals.binding = Binding::Closed;
        let rhs = self.check(decl.rhs, kind)?;
        self.locals.leave();
        Ok((lhs, rhs))
    }

    fn equation(&mut self, decl: &EquationDecl) -> Checked<(TyCon, Equation)> {
        let ((lhs, rhs), at) = (self.sides(decl)?, self.ast.span(decl.lhs));
        let (mut telescope, span) = (Telescope::default(), at.to(self.ast.span(decl.rhs)));
        self.keep_unread_parameters(lhs);
        self.generalise(lhs, &mut telescope, Leftover::Constant(span));
        self.determine(&[rhs], if decl.constructor.is_some() { Undetermined::Type } else { Undetermined::Any }, span);
        let (lhs, rhs) = (self.parameterise(lhs, &telescope, span)?, self.parameterise(rhs, &telescope, span)?);
        let (types, patterns) = (&self.types, self.types.args(lhs).into_vec());
        let fits = |&con: &TyCon| match decl.constructor {
            Some(_) => types[con].sort == Sort::DataFamily,
            None => matches!(types[con].sort, Sort::OpenFamily | Sort::ClosedFamily),
        };
        let what = if decl.constructor.is_some() { "data" } else { "type" };
        let con = types
            .head_con(lhs)
            .filter(fits)
            .ok_or_else(|| Diagnostic::new(at, format!("this is not a {what} family")))?;
        if decl.constructor.is_none() && !types.is_call(lhs) {
            let arity = super::infer::arguments(types[con].arity() - types[con].invisible);
            return Err(Diagnostic::new(at, format!("wrong arity: an equation of `{}` has {arity}", types.name(con))));
        }
        if patterns.iter().any(|&pattern| types.has(pattern, Flags::FAMILY | Flags::POLY)) {
            return Err(self.bad_pattern(decl, &patterns));
        }
        let (binders, constructor) = (self.binders(&telescope, span)?, decl.constructor.map(|name| name.key));
        let matches_kinds = self.types.hides_kinds(&binders, &patterns);
        Ok((con, Equation { matches_kinds, constructor, ..Equation::new(binders, patterns, rhs, span) }))
    }

    /// Whatever a closed family's unread kinds are, its equations are at them.
    fn keep_unread_parameters(&mut self, lhs: Ty) {
        let Some(def) = self.types.head_def(lhs).filter(|def| def.sort == Sort::ClosedFamily) else { return };
        let unread = def.params.iter().zip(self.types.args(lhs)).filter(|(param, _)| param.name == Symbol::UNREAD);
        for arg in unread.map(|(_, arg)| arg).collect::<Vec<Ty>>() {
            let arg = self.resolve(arg);
            if let Some(unknown) = self.types.var(arg).copied().filter(|var| var.is_unknown()) {
                self.types.var_mut(arg).definition =
                    Some(self.types.new_var(Symbol::UNREAD, VarSort::Rigid, unknown.kind));
            }
        }
    }

    fn bad_pattern(&self, decl: &EquationDecl, patterns: &[Ty]) -> Diagnostic {
        let (types, mut span) = (&self.types, self.ast.span(decl.lhs));
        let Some(family) =
            types.subterms(patterns, Flags::FAMILY).find(|&ty| types.is_call(ty)).and_then(|ty| types.head_con(ty))
        else {
            return Diagnostic::new(span, "a pattern cannot contain a `forall` or a context");
        };
        let mut pending = self.ast.spine(decl.lhs).1.into_vec();
        while let Some(id) = pending.pop().filter(|_| span != crate::source::Span::NONE) {
            if matches!(self.ast[id], Expr::Con(key) if self.tycon(key) == Some(family)) {
                span = self.ast.span(id);
            }
            pending.extend(self.ast[id].children());
        }
        let what = if types[family].sort == Sort::Unknown { "unknown type" } else { "family" };
        Diagnostic::new(span, format!("a pattern cannot contain the {what} `{}`", types.name(family)))
            .also(types[family].span, "declared here")
    }

    pub(super) fn instance(&mut self, decl: &EquationDecl) -> Checked<()> {
        self.begin(self.ast.span(decl.lhs));
        self.forget_doubts();
        let family = self.ast.spine(decl.lhs).0;
        if let Expr::Unknown(name) = self.ast[family] {
            let name = crate::types::unqualified(self.spell(name));
            return Err(Diagnostic::new(self.ast.span(family), format!("unknown family `{name}`")));
        }
        let (con, equation) = self.equation(decl)?;
        if self.types[con].sort == Sort::ClosedFamily {
            let message = format!("`{}` is closed, so it can have no instances", self.types.name(con));
            return Err(Diagnostic::new(equation.span, message).also(self.types[con].span, "declared here"));
        }
        self.types[con].equations.push(Arc::new(equation));
        Ok(())
    }
}
