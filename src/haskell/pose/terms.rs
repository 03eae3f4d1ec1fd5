//! The types of the terms beside a site, as far as signatures and constructors give them.

use super::path::Surroundings;
use super::sigma::Sort;
use super::{Draft, Poser};
use crate::haskell::sites::site::Term;
use crate::syntax::ast::{Expr, ExprId};
use crate::types::{Constructor, Flags, Node, Ty, TyCon, Types, VarSort};

#[derive(Clone, Copy)]
pub(super) enum Known {
    Nothing,
    /// It has no `forall` and no context, unless a type variable may stand for such a type.
    Monotype,
    /// With a flexible variable for each of its own.
    Type(Ty),
}

impl Known {
    /// The type, unless inference would have to complete it.
    pub fn closed(self, types: &Types) -> Option<Ty> {
        let Known::Type(ty) = self else { return None };
        (!types.has(ty, Flags::FLEXIBLE)).then_some(ty)
    }
}

impl Poser<'_> {
    pub(super) fn type_of(&mut self, term: &Term, around: &Surroundings) -> Known {
        let ty = match *term {
            Term::Unknown => None,
            // `$` alone may be used at a polymorphic type.
            Term::Imported(ref name) if name != "$" && (self.is_preludes)(name, self.types()) => {
                return Known::Monotype;
            }
            Term::Imported(_) => None,
            Term::Parameter(_) | Term::Typed(..) => self.instantiated(term, around).map(|(ty, _)| ty),
            Term::Constructor(id) => return self.constructor_type(id),
            Term::Applied(ref function, count) => {
                let function = self.type_of(function, around);
                return (0..count).fold(function, |function, _| self.split(function).1);
            }
            Term::Field(ref value, constructor, index) => {
                let value = self.type_of(value, around).closed(self.types());
                value.and_then(|value| self.field_type(value, constructor, index))
            }
        };
        ty.map_or(Known::Nothing, Known::Type)
    }

    /// The type of a term that has a signature, and whether its context may decide its variables.
    pub(super) fn instantiated(&mut self, term: &Term, around: &Surroundings) -> Option<(Ty, bool)> {
        let (variables, mut context, body) = match *term {
            Term::Parameter(step) => (Vec::new(), Vec::new(), around.steps[step].1?),
            Term::Typed(ty, steps) => {
                let in_scope = self.in_scope(ty, around, steps).ok()?;
                let sigma = self.sigma(ty, Sort::Value, &in_scope, &mut Draft::default()).ok()?;
                let outer = self.types_mut().free_variables(&Vec::from_iter(in_scope.iter().map(|&(_, ty)| ty)));
                let mut own = self.telescope(&[sigma.body]);
                own.retain(|var| !outer.contains(var));
                (own, sigma.context, sigma.body)
            }
            _ => return None,
        };
        let closed = variables.iter().rev().fold(body, |body, &var| {
            let kind = self.types_mut().kind_of(var).unwrap_or(Ty::TYPE);
            self.types_mut().close(var, kind, body)
        });
        let (flexible, more, ty) = self.open_sigma(closed, VarSort::Flexible);
        context.extend(more);
        Some((ty, !context.is_empty() && !flexible.is_empty()))
    }

    /// The variables of these types, each after those of its kind.
    pub(super) fn telescope(&mut self, types: &[Ty]) -> Vec<Ty> {
        let mut variables = self.types_mut().free_variables(types);
        variables.sort_by_cached_key(|&var| self.types_mut().free_variables(&[var]).len());
        variables
    }

    /// The parameter and the result of a function.
    pub(super) fn split(&mut self, function: Known) -> (Known, Known) {
        let Known::Type(ty) = function else { return (function, function) };
        match self.function_parts(ty) {
            Some([_, _, from, to]) => (Known::Type(from), Known::Type(self.open_sigma(to, VarSort::Flexible).2)),
            None if self.is_unknown(ty) => (Known::Nothing, Known::Nothing),
            None => (Known::Monotype, Known::Monotype),
        }
    }

    /// The representations of the two sides, and the sides.
    pub(super) fn function_parts(&self, ty: Ty) -> Option<[Ty; 4]> {
        self.types().args(ty)[..].try_into().ok().filter(|_| self.types().head(ty) == Ty::FUN)
    }

    /// Such a type may be a synonym, with a context in it.
    pub(super) fn is_unknown(&self, ty: Ty) -> bool {
        self.types().head_def(ty).is_some_and(|def| def.sort == crate::types::Sort::Unknown)
    }

    /// `None` for a pattern synonym, or a constructor of a data family or of what was not read.
    pub(super) fn constructor(&self, id: ExprId) -> Option<(TyCon, &Constructor)> {
        let Expr::Promoted(key) = self.kinds.ast[id] else { return None };
        let (con, index) = self.kinds.constructor(key)?;
        Some((con, self.types()[con].constructors.get(index)?))
    }

    /// Has it no context and no existential variable, and does it refine no parameter?
    pub(super) fn is_plain(&self, constructor: &Constructor) -> bool {
        let Constructor { binders, fields, results, .. } = constructor;
        let is_own =
            |(at, &ty): (usize, &Ty)| matches!(self.types().node(ty), Node::Param(_)) && !results[..at].contains(&ty);
        binders.len() == results.len()
            && results.iter().enumerate().all(is_own)
            && !fields.iter().any(|field| field.is_constraint)
    }

    fn constructor_type(&mut self, id: ExprId) -> Known {
        let Some((con, constructor)) = self.constructor(id) else {
            let is_cons = matches!(self.kinds.ast[id], Expr::Promoted(key) if &self.types().names[key] == ":");
            return if is_cons { Known::Monotype } else { Known::Nothing };
        };
        let (Constructor { binders, fields, results, .. }, head, types) =
            (constructor.clone(), self.types()[con].ty, self.types_mut());
        let mut arguments = Vec::new();
        for binder in binders {
            let kind = types.instantiate(binder.kind, &arguments);
            arguments.push(types.fresh(VarSort::Flexible, kind));
        }
        let values = fields.iter().filter(|field| !field.is_constraint);
        let (fields, result) =
            (Vec::from_iter(values.map(|field| types.instantiate(field.ty, &arguments))), types.apps(head, &results));
        let result = types.instantiate(result, &arguments);
        Known::Type(types.arrows(&fields, result))
    }

    fn field_type(&mut self, value: Ty, constructor: ExprId, index: usize) -> Option<Ty> {
        let (_, constructor) =
            self.constructor(constructor).filter(|&(con, _)| self.types().head_con(value) == Some(con))?;
        let ty = self.field_of(value, &constructor.clone(), index)?;
        Some(self.open_sigma(ty, VarSort::Flexible).2)
    }

    /// The type of a field in a value of type `value`, if the constructor is plain.
    pub(super) fn field_of(&mut self, value: Ty, constructor: &Constructor, index: usize) -> Option<Ty> {
        let (given, field) = (self.types().args(value), constructor.fields.get(index)?.ty);
        (self.is_plain(constructor) && given.len() == constructor.results.len()).then_some(())?;
        let mut arguments = given.clone();
        for (&result, &argument) in constructor.results.iter().zip(&given) {
            if let Node::Param(at) = self.types().node(result) {
                arguments[at as usize] = argument;
            }
        }
        Some(self.types_mut().instantiate(field, &arguments))
    }
}
