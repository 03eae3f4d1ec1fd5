//! Files that say `explicit kinds`, as `capture` writes them. Nothing is inferred: every kind and
//! invisible argument is written.
//!
//! A real program's types are often well-kinded only under its Givens, by casts that the text does
//! not have. So an ill-kinded problem is not refused, and the kernel takes its kinds on trust.

use super::builtin::Made;
use super::{Checked, Elaborator, Entity, MAX_WIDTH, too_wide};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Body, Decl, Declarations, EquationDecl, Expr, ExprId, Param};
use crate::types::{
    Binder, Equation, Flags, Forced, Role, RoleReason, Scope, Sort, Symbol, Ty, TyCon, TyConDef, VarSort, deep,
};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;
use std::sync::Arc;

impl Elaborator {
    pub(super) fn declare_explicit(&mut self, declarations: &Declarations) -> Checked<()> {
        let cons = super::all(declarations.types.iter().map(|decl| self.introduce_explicit(decl)))?;
        for (decl, &con) in declarations.types.iter().zip(&cons) {
            self.define_explicit(decl, con)?;
        }
        for instance in &declarations.instances {
            self.explicit_equation(instance, None)?;
        }
        declarations.primitives.iter().try_for_each(|&primitive| self.primitive(primitive))?;
        for annotation in &declarations.roles {
            let con =
                self.tycon(annotation.name.key).filter(|con| cons.contains(con) && !self.types[*con].sort.is_family());
            let con = con.ok_or_else(|| self.not_declared(annotation.name, "a data type or a newtype"))?;
            if annotation.roles.len() != self.types[con].arity() {
                return Err(Diagnostic::new(annotation.span, "this needs a role for each parameter, visible or not"));
            }
            self.types[con].roles = annotation.roles.iter().map(|role| role.unwrap_or(Role::Nominal)).collect();
        }
        // GHC calls even the kinds of an unboxed tuple's parts representational.
        for &con in &cons {
            for position in Vec::from_iter(self.types.dependent_arguments(self.types[con].kind)) {
                self.types[con].roles.get_mut(position).into_iter().for_each(|role| *role = Role::Nominal);
            }
        }
        let hidden: FxHashSet<Symbol> = declarations.hidden.iter().map(|name| name.key).collect();
        let mut scope = Scope::default();
        for &con in &cons {
            let is_hidden = |equation: &Equation| equation.constructor.is_some_and(|name| hidden.contains(&name));
            scope.hidden.extend(
                (0..).zip(&self.types[con].equations).filter(|(_, e)| is_hidden(e)).map(|(index, _)| (con, index)),
            );
        }
        self.scope = Arc::new(scope);
        self.mark_recursive(&cons);
        // Claims of injectivity are not checked: they only guide unification, and GHC's check sees more kinds.
        Ok(())
    }

    fn introduce_explicit(&mut self, decl: &Decl) -> Checked<TyCon> {
        let sort = match &decl.body {
            _ if decl.is_promoted => Sort::Promoted,
            Body::Data(constructors) if constructors.is_empty() => Sort::Data,
            Body::Newtype(constructors) if constructors.len() == 1 && constructors[0].fields.len() == 1 => {
                Sort::Newtype
            }
            Body::Family { equations: None, .. } => Sort::OpenFamily,
            Body::Family { .. } => Sort::ClosedFamily,
            Body::DataFamily => Sort::DataFamily,
            _ => {
                return Err(Diagnostic::new(
                    decl.name.span,
                    "with explicit kinds, declare only abstract data types, newtypes and families",
                ));
            }
        };
        if decl.params.len() > MAX_WIDTH {
            return Err(too_wide(decl.name.span, "parameters"));
        }
        let params: Vec<Binder> = decl.params.iter().map(|param| Binder { name: param.name, kind: Ty::TYPE }).collect();
        let role = |index| {
            if sort == Sort::Promoted && index >= decl.invisible { Role::Representational } else { Role::Nominal }
        };
        let stated = RoleReason { forced: Forced::Stated, constructor: None, field: None, span: Span::NONE };
        let reasons = vec![matches!(sort, Sort::Data | Sort::Newtype).then_some(stated); params.len()];
        let (roles, def) = ((0..params.len()).map(role).collect(), TyConDef::new(decl.name.key, sort, Ty::TYPE));
        let con =
            self.types.declare(TyConDef { params, roles, reasons, invisible: decl.invisible, builtin: false, ..def });
        let is_new = match decl.is_promoted {
            true => self.globals.made.insert((decl.name.key, Made::Promoted), con).is_none(),
            false => self.globals[decl.name.key].replace(Entity::Con(con)).is_none(),
        };
        is_new.then_some(con).ok_or_else(|| {
            Diagnostic::new(decl.name.span, format!("`{}` is declared twice", self.spell(decl.name.key)))
        })
    }

    /// Brings each into scope as a parameter.
    fn explicit_binders(&mut self, params: &[Param]) -> Checked<Vec<Binder>> {
        self.locals.leave();
        super::all(params.iter().enumerate().map(|(index, param)| {
            let kind = param.kind.map_or(Ok(Ty::TYPE), |kind| self.explicit_type(kind))?;
            let var = self.types.param(index);
            self.locals.bind(param.name, var);
            Ok(Binder { name: param.name, kind })
        }))
    }

    fn define_explicit(&mut self, decl: &Decl, con: TyCon) -> Checked<()> {
        let binders = self.explicit_binders(&decl.params)?;
        let mut kind = decl.result.map_or(Ok(Ty::TYPE), |result| self.explicit_type(result))?;
        for (index, binder) in binders.iter().enumerate().rev() {
            let param = self.types.param(index);
            let is_dependent = self.types.subterms(&[kind], Flags::PARAM).any(|part| part == param);
            kind = if is_dependent || index < decl.invisible {
                self.types.close(param, binder.kind, kind)
            } else {
                self.types.arrows(&[binder.kind], kind)
            };
        }
        (self.types[con].kind, self.types[con].params) = (kind, binders.clone());
        match &decl.body {
            Body::Newtype(constructors) if !decl.is_promoted => {
                let (rhs, patterns) = (
                    self.explicit_type(constructors[0].fields[0].ty)?,
                    (0..binders.len()).map(|i| self.types.param(i)).collect(),
                );
                let constructor = Some(constructors[0].name.key);
                let equation = Equation { constructor, ..Equation::new(binders, patterns, rhs, Span::NONE) };
                self.types[con].equations.push(Arc::new(equation));
            }
            Body::Family { injective, equations } if !decl.is_promoted => {
                let is_determined = |&index: &usize| injective.iter().any(|name| name.key == binders[index].name);
                self.types[con].injective = (0..binders.len()).filter(is_determined).collect();
                equations.iter().flatten().try_for_each(|equation| self.explicit_equation(equation, Some(con)))?;
            }
            _ => {}
        }
        self.locals.leave();
        Ok(())
    }

    fn explicit_equation(&mut self, decl: &EquationDecl, closed: Option<TyCon>) -> Checked<()> {
        let (binders, span) = (self.explicit_binders(&decl.binders)?, self.ast.span(decl.lhs));
        let (lhs, rhs) = (self.explicit_type(decl.lhs)?, self.explicit_type(decl.rhs)?);
        self.locals.leave();
        let (types, patterns) = (&self.types, self.types.args(lhs).into_vec());
        let fits = |&con: &TyCon| match (closed, decl.constructor) {
            (Some(family), _) => con == family && types.is_call(lhs),
            (None, None) => types[con].sort == Sort::OpenFamily && types.is_call(lhs),
            (None, Some(_)) => types[con].sort == Sort::DataFamily,
        };
        let con = types
            .head_con(lhs)
            .filter(fits)
            .ok_or_else(|| Diagnostic::new(span, "this is no equation of a family that can have it"))?;
        let (matches_kinds, constructor) =
            (types.hides_kinds(&binders, &patterns), decl.constructor.map(|name| name.key));
        let equation = Equation { matches_kinds, constructor, ..Equation::new(binders, patterns, rhs, span) };
        self.types[con].equations.push(Arc::new(equation));
        Ok(())
    }

    fn mark_recursive(&mut self, cons: &[TyCon]) {
        let (types, mut uses) = (&self.types, DiGraphMap::<TyCon, ()>::new());
        for &con in cons {
            let reducts: Vec<Ty> = types[con].equations.iter().map(|equation| equation.rhs).collect();
            uses.extend(
                types
                    .subterms(&reducts, Flags::NEWTYPE | Flags::FAMILY)
                    .filter_map(|part| Some((con, types.head_con(part)?))),
            );
        }
        let cyclic = petgraph::algo::kosaraju_scc(&uses)
            .into_iter()
            .filter(|group| group.len() > 1 || uses.contains_edge(group[0], group[0]));
        let recursive: FxHashSet<TyCon> = cyclic.flatten().collect();
        cons.iter().for_each(|&con| {
            self.types[con].recursive = recursive.contains(&con) || self.types[con].sort == Sort::DataFamily
        });
    }

    pub(super) fn explicit_type(&mut self, id: ExprId) -> Checked<Ty> {
        let (mut head, mut args, mut marked) = (id, Vec::new(), Vec::new());
        while let Expr::App(f, x) | Expr::KindApp(f, x) = self.ast[head] {
            marked.extend(matches!(self.ast[head], Expr::KindApp(..)).then_some(args.len()));
            args.push(deep(|| self.explicit_type(x))?);
            head = f;
        }
        args.reverse();
        let head = self.explicit_head(head)?;
        for (con, position) in marked
            .into_iter()
            .filter_map(|back| Some((self.types.head_con(head)?, args.len() - 1 - back)))
            .collect::<Vec<_>>()
        {
            if position >= self.types[con].invisible && !self.types.unwritten.contains(&(con, position)) {
                Arc::make_mut(&mut self.types.unwritten).push((con, position));
            }
        }
        match self
            .types
            .head_def(head)
            .filter(|def| def.sort.is_family() && self.types.arg_count(head) + args.len() < def.arity())
        {
            Some(def) => Err(Diagnostic::new(
                self.ast.span(id),
                format!("this family needs {} arguments, visible or not", def.arity()),
            )),
            None => Ok(self.types.apps(head, &args)),
        }
    }

    fn explicit_head(&mut self, id: ExprId) -> Checked<Ty> {
        let span = self.ast.span(id);
        let (key, how) = match self.ast[id] {
            Expr::Var(name) | Expr::Flexible(name) => return Ok(self.variable(name, Some(Ty::TYPE), span)?.0),
            Expr::Forall(..) if self.budget.foralls == MAX_WIDTH => return Err(too_wide(span, "nested `forall`s")),
            Expr::Forall(name, kind, body) => {
                let kind = kind.map_or(Ok(Ty::TYPE), |kind| deep(|| self.explicit_type(kind)))?;
                let var = self.types.new_var(name, VarSort::Skolem, kind);
                let outer = self.locals.shadow(name, Some(var));
                self.budget.foralls += 1;
                let body = deep(|| self.explicit_type(body));
                self.budget.foralls -= 1;
                self.locals.shadow(name, outer);
                return Ok(self.types.close(var, kind, body?));
            }
            Expr::Con(key) => match (self.globals[key], self.spell(key)) {
                (Some(Entity::Con(con)), _) => return Ok(self.types[con].ty),
                (Some(Entity::Synonym(index)), _) => return Ok(self.globals.synonyms[index as usize].rhs),
                (_, "TYPE") => return Ok(Ty::TYPE_OF),
                (_, "RuntimeRep") => return Ok(Ty::RUNTIME_REP),
                (_, "FUN") => return Ok(Ty::FUN),
                _ => (key, Made::Tuple),
            },
            Expr::Promoted(Symbol::LIFTED) => return Ok(Ty::LIFTED),
            Expr::Promoted(key) => (key, Made::Promoted),
            Expr::Literal(key) => (key, Made::Literal),
            _ => return Err(Diagnostic::new(span, "with explicit kinds, a type has no annotation and no `_`")),
        };
        let con = self.make(key, how, span)?.ok_or_else(|| self.unknown_name(key, span))?;
        Ok(self.types[con].ty)
    }
}
