//! Unification: only a nominal Wanted or Derived may fill a flexible variable.

use super::{Break, Canonical, Continue, Flow, Goal, Outcome, Rules};
use crate::solver::constraint::{Blocked, Marks, Origin};
use crate::solver::inert::{Names, Occurrence};
use crate::solver::levels::Obstacle;
use crate::solver::rewriter::Extent;
use crate::solver::work_list::Priority;
use crate::types::{Equality, Flags, Flavour, Ty, VarSort, Visit};
use std::cmp::Reverse;

impl Rules<'_, '_> {
    /// `?x ~N t  ⟹  ?x := t`
    ///
    /// A representational equality fills nothing, since many types share a representation:
    ///
    /// ```text
    /// [W/R] ?x ~ Int
    /// [W/N] ?x ~ Age
    /// ```
    pub(super) fn fill(&mut self, goal: Goal) -> Flow {
        let flavour = self.equality(goal).flavour;
        let fills = flavour.is_nominal() && !flavour.is_given();
        let Some((var, ty)) = fills.then(|| self.variable_to_fill(goal)).flatten() else { return Continue(goal) };
        if let Some(obstacle) = self.cx.levels.untouchable(var) {
            return self.leave_unfilled(goal, var, obstacle);
        }
        let goal = self.wait_for_wanteds(goal)?;
        let cx = &mut *self.cx;
        let is_monotype = !cx.types.has(ty, Flags::SKOLEM | Flags::POLY);
        let occurrence = match cx.filter.may_reach(cx.types, ty, var) {
            true => cx.inert.occurrence(cx.types, var, ty, flavour, Names::Unfolded),
            false => Occurrence::Absent,
        };
        let escaping = cx.levels.escaping(cx.types, var, ty);
        if !is_monotype || occurrence != Occurrence::Absent || escaping.is_some() {
            self.look_past_families(goal)?;
        }
        // A name may stand for a call that mentions variables filled later, so none is kept.
        let value = if self.cx.types.has(ty, Flags::NAME) { self.cx.types.zonk(ty) } else { ty };
        let value = match occurrence {
            Occurrence::Rigid => return self.refute(goal, Blocked::Occurs),
            _ if escaping.is_some() => {
                return escaping.map_or(Continue(goal), |why| self.leave_unfilled(goal, var, why));
            }
            _ if !is_monotype || !self.kind_fits(var, value) => return Continue(goal),
            Occurrence::Absent => value,
            _ if self.cx.types.is_atom(ty) || !self.cx.may_improve(goal.id) => return Continue(goal),
            Occurrence::UnderFamily => self.break_cycle(goal, var, value),
        };
        let (cast, kinds) = self.cx.cast_to_kind_of(goal.id, Flavour::Wanted, var, value).unzip();
        Break(Outcome::Canonical(Canonical::Fill { by: goal.id, var, value: cast.unwrap_or(value), kinds }))
    }

    /// Under a Given equality, an outer variable has no best value:
    ///
    /// ```text
    /// implication where
    ///   [G] a ~ Int
    ///   [W] ?r ~ Int      -- ?r could be Int or a
    /// ```
    fn leave_unfilled(&mut self, goal: Goal, var: Ty, obstacle: Obstacle) -> Flow {
        self.cx.derivation.note_unfilled((goal.id, var, obstacle));
        Continue(goal)
    }

    /// The variable and the other side. The deeper goes first, since it can see all that the other
    /// can. Then the solver's own do, which keeps the user's in results.
    fn variable_to_fill(&self, goal: Goal) -> Option<(Ty, Ty)> {
        let (Equality { lhs, rhs, .. }, types) = (self.equality(goal), &*self.cx.types);
        let eagerness = |ty| {
            let var = (types.var_sort(ty)? == VarSort::Flexible).then(|| types.var(ty))??;
            Some((self.cx.levels.of(ty), var.is_unknown(), Reverse(self.cx.inert.weight(ty))))
        };
        let (var, ty) = if eagerness(rhs) > eagerness(lhs) { (rhs, lhs) } else { (lhs, rhs) };
        eagerness(var).map(|_| (var, ty))
    }

    /// What a Wanted forces on a variable is better than what a Derived suggests for it:
    ///
    /// ```text
    /// [D/N] ?x ~ a        -- true in every solution, but there is no evidence that `a` is `b`
    /// [W/N] ?x ~ b
    /// ```
    fn wait_for_wanteds(&self, goal: Goal) -> Flow {
        let is_hint = !self.equality(goal).flavour.is_wanted() || self.is_marked(goal, Marks::OPTIONAL);
        let last = self.cx.work.last(Priority::Goal);
        match is_hint && last.is_some_and(|last| self.cx.derivation[last].origin() == Origin::Input) {
            true => Break(Outcome::Later(Priority::Improvement, goal.id)),
            false => Continue(goal),
        }
    }

    /// What stops a fill may sit in an argument that a family discards, as in `?x ~ [Const Int ?x]`.
    fn look_past_families(&mut self, goal: Goal) -> Flow<()> {
        let rewritten = self.rewrite_sides(goal, [Some(Extent::Full); 2])?;
        if rewritten.id == goal.id { Continue(()) } else { Break(Outcome::Again(rewritten)) }
    }

    /// A value of another kind is cast. That rests on a Wanted, which a Given that mentions the
    /// variable must not come to do.
    fn kind_fits(&mut self, var: Ty, value: Ty) -> bool {
        let kind = self.cx.types.kind_of(value);
        kind.is_some() && (!self.state.flexible_givens || kind == self.cx.types.kind_of(var))
    }

    /// `?x ~ [F ?x]  ⟹  ?x := [?y]`, which leaves `?y ~ F [?y]` to solve.
    fn break_cycle(&mut self, goal: Goal, var: Ty, value: Ty) -> Ty {
        self.cx.derivation.deepen(goal.id);
        let value = self.cx.types.zonk(value);
        self.cx.types.map(value, Flags::FAMILY, |types, ty, _| match types.is_call(ty) {
            true if types.mentions(ty, var) => {
                let kind = types.kind_of(ty).unwrap_or(Ty::TYPE);
                Visit::Replace(self.cx.levels.fresh(types, kind))
            }
            true => Visit::Replace(ty),
            false => Visit::Descend,
        })
    }
}
