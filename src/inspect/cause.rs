//! Why a constraint is blocked.

use super::Constraint;
use crate::solver::{Blocked, Id, Marks, Obstacle, Origin, Run, Side, Solution};
use crate::types::{
    BlockId, EqRel, Flags, Node, Printer, Sort, Symbol, Ty, TyCon, TypeRef, Types, VarSort, unqualified,
};
use indexmap::IndexSet;

/// What blocks a constraint. Its text is a sentence for a Haskell programmer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cause<'a> {
    /// The two types have different constructors, and so are not related in this way.
    Different(TypeRef<'a>, TypeRef<'a>, EqRel),
    /// The first type occurs in the second.
    Occurs(TypeRef<'a>, TypeRef<'a>, EqRel),
    /// The goal is its own subgoal.
    Repeat,
    /// Unwrapping, or following links, kept making the goal larger.
    Growth,
    /// This variable occurs only under this family call, which does not determine it.
    Ambiguous(TypeRef<'a>, TypeRef<'a>),
    /// No equation or newtype instance matches this use of a family.
    NoEquation(TypeRef<'a>),
    /// This call is not apart from this earlier equation, from 0.
    NotApart(TypeRef<'a>, usize),
    /// This newtype would unwrap if this constructor were in scope.
    Hidden(TypeRef<'a>, &'a str),
    /// This newtype needs more arguments to unwrap.
    Unsaturated(TypeRef<'a>),
    /// The declaration of this type, or its representation, was not read.
    Unread(TypeRef<'a>),
    /// This variable is untouchable under the Given of this name.
    Untouchable(TypeRef<'a>, String),
    /// Filling the first variable would take the second, rigid one out of its implication.
    Escape(TypeRef<'a>, TypeRef<'a>),
    /// This flexible variable cannot be filled by an equality of this relation and shape.
    Unfilled(TypeRef<'a>, EqRel),
    /// This variable is bound by a `forall`.
    Bound(TypeRef<'a>),
    /// This variable is rigid.
    Rigid(TypeRef<'a>, EqRel),
    /// These two variables may have different kinds.
    Kinds(TypeRef<'a>, TypeRef<'a>),
    /// Both sides apply this variable, and the role of its argument is unknown.
    UnknownRole(TypeRef<'a>),
    /// This type is an application of a variable.
    UnknownHead(TypeRef<'a>),
    /// Two `forall`s bind variables of different kinds.
    BinderKinds,
    /// None of the above.
    NoRule,
}

/// A parameter of a type constructor.
#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub(crate) types: &'a Types,
    pub(crate) con: TyCon,
    pub(crate) index: usize,
}

impl<'a> Parameter<'a> {
    /// The name of the constructor.
    pub fn of(self) -> &'a str {
        self.types.name(self.con)
    }

    /// Among the visible parameters, from 0. `None` for an invisible kind.
    pub fn position(self) -> Option<usize> {
        self.index.checked_sub(self.types[self.con].invisible)
    }
}

/// A contradiction, or a Wanted that is left over.
#[derive(Clone, Copy, Debug)]
pub struct Failure<'a> {
    pub(super) constraint: Constraint<'a>,
    pub(super) block: BlockId,
}

impl Solution<'_> {
    /// The contradictions, and the Wanteds that are left over, in the order made. What one Wanted
    /// made of another is left out, since it is no root cause.
    pub fn failures(&self) -> Vec<Failure<'_>> {
        let (run, derivation) = (&self.run, &self.run.derivation);
        let mut failed = derivation.failures().to_vec();
        // A Wanted and its shadow fail alike.
        if failed.iter().any(|failure| run[failure.id].equality.flavour.is_wanted()) {
            failed.retain(|failure| run[failure.id].equality.flavour.flavour != crate::Flavour::Derived);
        }
        failed
            .retain(|failure| self.concerns(failure.id) && !run[failure.id].marks.contains(Marks::REWRITTEN_BY_WANTED));
        let mut found: Vec<(Id, BlockId)> = failed.into_iter().map(|failure| (failure.id, failure.block)).collect();
        found.extend(self.residual.iter().map(|&id| (id, run.problem.inputs[derivation.input_of(id)].block)));
        found.sort_by_key(|&(id, _)| id);
        found.dedup_by_key(|&mut (id, _)| id);
        found.into_iter().map(|(id, block)| Failure { constraint: self.constraint(id), block }).collect()
    }
}

impl<'a> Constraint<'a> {
    /// The parameter at which its representational parent made it nominal.
    pub(crate) fn turned_nominal(self) -> Option<Parameter<'a>> {
        let (run, parent) = (self.run, self.run[self.parent()?.id].equality);
        match self.origin() {
            Origin::Argument(index) if run[self.id].equality.flavour.is_nominal() && !parent.flavour.is_nominal() => {
                Some(Parameter { types: &run.types, con: run.types.head_con(parent.lhs)?, index: index.into() })
            }
            _ => None,
        }
    }

    /// The sides of its parent that were unwrapped to make it.
    pub(crate) fn unwrapped(self) -> impl Iterator<Item = Ty> {
        Side::BOTH.into_iter().filter_map(move |side| match self.origin() {
            Origin::Unwrapped(sides) if sides.has(side) => Some(self.parent()?.bare().sides()[side]),
            _ => None,
        })
    }

    pub(crate) fn ancestry(self) -> impl Iterator<Item = Constraint<'a>> {
        std::iter::successors(Some(self), |step| step.parent())
    }

    /// Did this rule make it, or one of its ancestors?
    pub(crate) fn descends_from(self, origin: Origin) -> bool {
        self.ancestry().any(|step| step.origin() == origin)
    }
}

impl<'a> Failure<'a> {
    /// The blocked constraint. Its parents lead back to one of the problem's.
    pub fn constraint(self) -> Constraint<'a> {
        self.constraint
    }

    /// The implication under whose Givens it arose, from 1; 0 is the top level.
    pub fn implication(self) -> usize {
        self.block.into()
    }

    /// The nominal parameter through which a representational goal came to need it.
    pub fn nominal_parameter(self) -> Option<Parameter<'a>> {
        self.constraint.ancestry().find_map(Constraint::turned_nominal)
    }

    pub(super) fn run(self) -> &'a Run<'a> {
        self.constraint.run
    }

    fn ty(self, ty: Ty) -> TypeRef<'a> {
        TypeRef::new(&self.run().types, ty)
    }

    /// With each head in the user's terms.
    pub(super) fn sides(self) -> [Ty; 2] {
        self.run()[self.constraint.id].equality.sides().map(|side| Printer::new(&self.run().types).resolve(side))
    }

    /// Why no rule takes it further.
    pub fn cause(self) -> Cause<'a> {
        let (types, rel, sides) = (&self.run().types, self.constraint.equality().flavour().rel, self.sides());
        let causes = || sides.into_iter().filter_map(|side| self.stuck_head(side, rel));
        let of_a_head = || causes().min_by_key(|cause| !matches!(cause, Cause::Ambiguous(..)));
        match self.constraint.status().blocked() {
            Some(Blocked::Clash) => Cause::Different(self.ty(sides[0]), self.ty(sides[1]), rel),
            Some(Blocked::Repeat) => Cause::Repeat,
            Some(Blocked::Growth) => Cause::Growth,
            Some(Blocked::Occurs) => {
                of_a_head().filter(|cause| matches!(cause, Cause::Hidden(..))).unwrap_or_else(|| {
                    let [part, whole] =
                        if types.height(sides[0]) <= types.height(sides[1]) { sides } else { [sides[1], sides[0]] };
                    Cause::Occurs(self.ty(part), self.ty(whole), rel)
                })
            }
            _ => self.obstacle().or_else(of_a_head).unwrap_or_else(|| self.stuck_variable(rel)),
        }
    }

    /// What kept this constraint, or one that it was rewritten from, from filling a side.
    fn obstacle(self) -> Option<Cause<'a>> {
        let (run, steps) = (self.run(), Vec::from_iter(self.constraint.ancestry().map(|step| step.id)));
        let mut unfilled = run.derivation.unfilled().iter().rev();
        let &(_, var, obstacle) = unfilled.find(|(id, var, _)| self.sides().contains(var) && steps.contains(id))?;
        Some(match obstacle {
            Obstacle::Untouchable(given) => Cause::Untouchable(self.ty(var), run.problem.label(given)),
            Obstacle::Escape(rigid) => Cause::Escape(self.ty(var), self.ty(rigid)),
        })
    }

    /// For a family that does not reduce, or a newtype that does not unwrap.
    fn stuck_head(self, side: Ty, rel: EqRel) -> Option<Cause<'a>> {
        let (types, shown) = (&self.run().types, self.ty(side));
        let (def, mut scratch) = (types.head_def(side)?, types.clone());
        let zonked = scratch.zonk(side);
        if def.sort.is_family() && def.sort != Sort::Unknown {
            let args = scratch.args(zonked).into_iter().enumerate().rev();
            let loose = Vec::from_iter(args.filter(|(index, _)| !def.injective.contains(index)).map(|(_, arg)| arg));
            let open = loose
                .iter()
                .find_map(|&arg| scratch.subterms(&[arg], Flags::FLEXIBLE).find(|&part| scratch.is_var(part)));
            return Some(match (open, scratch.why_irreducible(zonked)) {
                (Some(var), _) => Cause::Ambiguous(self.ty(var), shown),
                (_, Some(branch)) => Cause::NotApart(shown, branch as usize),
                _ => Cause::NoEquation(shown),
            });
        }
        let unhidden = scratch.unwrap_newtype(zonked, &Default::default()).map(|step| step.index);
        let hidden = unhidden
            .filter(|&index| types.head_con(side).is_some_and(|con| self.run().problem.scope.hides(con, index)));
        Some(match (def.sort, hidden.and_then(|index| def.equations[index as usize].constructor)) {
            (Sort::Unknown, _) => Cause::Unread(shown),
            _ if rel == EqRel::Nominal => return None,
            (_, Some(constructor)) => Cause::Hidden(shown, unqualified(&types.names[constructor])),
            (Sort::Newtype, _) if unhidden.is_none() => Cause::Unsaturated(shown),
            (Sort::DataFamily, _) if unhidden.is_none() => Cause::NoEquation(shown),
            (Sort::Abstract, _) => Cause::Unread(shown),
            _ => return None,
        })
    }

    fn stuck_variable(self, rel: EqRel) -> Cause<'a> {
        let (types, sides) = (&self.run().types, self.sides());
        let variable =
            |sort| sides.into_iter().find(|&side| types.var_sort(side) == Some(sort)).map(|var| self.ty(var));
        let applied = sides.into_iter().find(|&side| types.arg_count(side) > 0 && types.is_var(types.head(side)));
        if let Some(var) = variable(VarSort::Flexible) {
            Cause::Unfilled(var, rel)
        } else if let Some(var) = variable(VarSort::Skolem) {
            Cause::Bound(var)
        } else if let [Some(left), Some(right)] = sides.map(|side| self.variable_of_kind(side)) {
            Cause::Kinds(left, right)
        } else if let Some(var) = variable(VarSort::Rigid) {
            Cause::Rigid(var, rel)
        } else if let Some(applied) = applied {
            match types.same_head(sides[0], sides[1]) {
                true => Cause::UnknownRole(self.ty(types.head(applied))),
                false => Cause::UnknownHead(self.ty(applied)),
            }
        } else if sides.into_iter().all(|side| matches!(types.node(side), Node::Forall(..))) {
            Cause::BinderKinds
        } else {
            Cause::NoRule
        }
    }

    /// A variable of the user's whose kind is the variable `kind`.
    fn variable_of_kind(self, kind: Ty) -> Option<TypeRef<'a>> {
        let types = &self.run().types;
        let has_it = |&var: &Ty| types.var(var).is_some_and(|var| var.kind == kind && var.name != Symbol::ANONYMOUS);
        self.run().problem.variables.iter().copied().find(has_it).filter(|_| types.is_var(kind)).map(|var| self.ty(var))
    }
}

pub(crate) fn recursive_newtypes(types: &Types, among: impl Iterator<Item = Ty>) -> IndexSet<TyCon> {
    let is_recursive = |&con: &TyCon| types[con].sort == Sort::Newtype && types[con].recursive;
    among.filter_map(|ty| types.head_con(ty)).filter(is_recursive).collect()
}
