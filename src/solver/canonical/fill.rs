//! Unification: only a nominal Wanted or Derived may fill a flexible variable.

use super::{Break, Canonical, Continue, Flow, Goal, Outcome, Rules};
use crate::solver::constraint::{Blocked, Marks, Origin};
use crate::solver::inert::{Names, Occurrence};
use crate::solver::levels::{Levels, Licence, Obstacle};
use crate::solver::work_list::Priority;
use crate::strategy::Extension;
use crate::types::{Equality, Flags, FlavourRole, Ty, Types, VarSort, Visit};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// What no variable's value may have.
const NO_VALUE: Flags = Flags::SKOLEM.union(Flags::POLY);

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
        // In `?k ~~ (?t :: ?k)`, only `?t` can be filled.
        let can_swap = self.cx.types.var_sort(ty) == Some(VarSort::Flexible) && !self.cx.types.is_plain_variable(ty);
        let (var, ty) = if can_swap && self.occurs_in_a_kind(var, ty) { (ty, var) } else { (var, ty) };
        if let Some(obstacle) = self.cx.levels.untouchable(var) {
            return self.leave_unfilled(goal, var, obstacle);
        }
        let goal = self.wait_for_wanteds(goal)?;
        self.look_for_polytypes(goal, ty)?;
        let cx = &mut *self.cx;
        let may_promote = cx.levels.of(var) < cx.levels.current()
            && cx.types.has(ty, Flags::FAMILY | Flags::NAME)
            && cx.levels.deepest(cx.types, ty) > cx.levels.of(var);
        let may_wait = !cx.problem.blocks.is_flat()
            && cx.types.has(ty, Flags::FAMILY | Flags::NAME)
            && cx.strategy.uses(Extension::Guesses);
        let (is_monotype, may_occur) = (!cx.types.has(ty, NO_VALUE), cx.filter.may_reach(cx.types, ty, var));
        let occurrence = match may_occur {
            true => cx.inert.occurrence(cx.types, var, ty, flavour, Names::Unfolded),
            false => Occurrence::Absent,
        };
        let escaping = cx.levels.escaping(cx.types, var, ty);
        if !is_monotype || occurrence != Occurrence::Absent || escaping.is_some() || may_promote || may_wait {
            // What stops a fill may sit in an argument that a family discards, as in `?x ~ [Const Int ?x]`.
            self.rewrite_in_full(goal)?;
        }
        // A name may stand for a call that mentions variables filled later, so none is kept.
        let value = if self.cx.types.has(ty, Flags::NAME) { self.cx.types.zonk(ty) } else { ty };
        let opened = escaping.and_then(|_| self.without_escape(var, value));
        let (value, escaping) = opened.map_or((value, escaping), |opened| (opened, None));
        let value = match (occurrence, escaping) {
            (Occurrence::Rigid, _) if self.is_finite(var) => return self.refute(goal, Blocked::Occurs),
            (Occurrence::Rigid, _) => return Continue(goal.blocked_by(Blocked::Occurs)),
            (_, Some(why)) => {
                if let Obstacle::Escape(rigid) = why {
                    self.mend_kinds(goal, rigid, value)?;
                }
                return self.leave_unfilled(goal, var, why);
            }
            _ if self.cx.types.has(value, NO_VALUE) => return Continue(goal),
            (Occurrence::Absent, _) => value,
            _ if self.cx.types.is_atom(ty) || !self.cx.may_improve(goal.id) => return Continue(goal),
            (Occurrence::UnderFamily, _) => self.break_cycle(goal, var, value),
        };
        if may_wait && !self.is_time_for_calls(goal, value)? {
            return Continue(goal);
        }
        let Some(value) = self.without_loss(var, value, may_promote) else { return Continue(goal) };
        if may_occur && self.occurs_in_a_kind(var, value) {
            self.rewrite_in_full(goal)?;
            self.mend_kinds(goal, var, value)?;
            return Continue(goal.blocked_by(Blocked::Occurs));
        }
        let Some((value, kinds)) = self.cast_value(goal, var, value) else { return Continue(goal) };
        Break(Outcome::Canonical(Canonical::Fill { by: goal.id, var, value, kinds }))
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

    /// A call may turn out to be a `forall`, which no variable may be filled with. So where any is about,
    /// the calls are reduced first, and those that wait for a variable wait until the last:
    ///
    /// ```text
    /// [G] F Int ~ (forall a. a)
    /// [W] ?x ~ [F ?y]
    /// [W] ?y ~ Int
    /// ```
    fn look_for_polytypes(&mut self, goal: Goal, ty: Ty) -> Flow<()> {
        let types = &*self.cx.types;
        let gives_one =
            |con| types[con].sort.is_family() && types[con].equations.iter().any(|e| types.has(e.rhs, Flags::POLY));
        let in_equations = &mut self.state.polymorphic_equations;
        if types.has(ty, Flags::FAMILY | Flags::NAME)
            && (self.cx.inert.has_polytypes() || *in_equations.get_or_insert_with(|| types.tycons().any(gives_one)))
        {
            self.rewrite_in_full(goal)?;
            if self.cx.types.has(ty, Flags::FLEXIBLE | Flags::NAME) {
                self.wait_to_guess(goal)?;
            }
        }
        Continue(())
    }

    /// What a Wanted says of a stuck call holds only in its own block. So where there are others, a fill with such a call waits
    /// for the plain ones, as in GHC:
    ///
    /// ```text
    /// type instance C Int = Bool
    /// type instance I Bool = Int
    /// [W] ?s ~ C ?r
    /// [W] ?s ~ Bool
    /// implication where
    ///   [W] ?r ~ I ?s         -- `I (C ?r)` would be stuck
    /// ```
    fn is_time_for_calls(&mut self, goal: Goal, value: Ty) -> Flow<bool> {
        let types = &*self.cx.types;
        match types
            .subterms(&[value], Flags::FAMILY)
            .any(|part| types.is_call(part) && types.has(part, Flags::FLEXIBLE))
        {
            true if self.cx.levels.current() > 0 => Continue(self.cx.levels.ask_for(Licence::Choose)),
            true if self.state.priority < Priority::LateFill => Break(Outcome::Later(Priority::LateFill, goal.id)),
            _ => Continue(true),
        }
    }

    /// As much of the value as loses no solution, unless the block has the [`Licence`] for more. A fill promotes the
    /// inner variables of its value, but a call may yet reduce them away:
    ///
    /// ```text
    /// type instance C [x] = Int
    /// implication b ?y where
    ///   [W] ?r ~ [C ?y]       -- ?r := [?s], and `?s ~ C ?y` waits
    ///   [W] ?y ~ [b]
    /// ```
    fn without_loss(&mut self, var: Ty, value: Ty, may_promote: bool) -> Option<Ty> {
        let cx = &mut *self.cx;
        let is_choice = cx.levels.has_no_best_value(var) && cx.strategy.uses(Extension::Guesses);
        if is_choice && !cx.levels.ask_for(Licence::Choose) {
            return None;
        }
        let level = cx.levels.of(var);
        if !may_promote || cx.levels.deepest(cx.types, value) <= level {
            return Some(value);
        }
        let opened = (!cx.types.is_call(value))
            .then(|| self.open_calls(value, |levels, types, call| levels.deepest(types, call) > level));
        // A call that is the kind of another part cannot be replaced alone.
        let opened = opened.filter(|&opened| self.state.kinds.accepts(self.cx.types, &[], std::iter::once(opened)));
        opened.or_else(|| self.cx.levels.ask_for(Licence::Promote).then_some(value))
    }

    /// A rigid variable need not escape from a call that may yet discard it:
    ///
    /// ```text
    /// type instance F [a] = Int
    /// type instance C Int b = Int
    /// implication b where
    ///   [W] ?r ~ [C (F ?r) b]     -- ?r := [?s], and `?s ~ C (F ?r) b` goes on
    /// ```
    fn without_escape(&mut self, var: Ty, value: Ty) -> Option<Ty> {
        if !self.cx.strategy.uses(Extension::Guesses) || self.cx.types.is_call(value) {
            return None;
        }
        let opened = self.open_calls(value, |levels, types, call| {
            types.has(call, Flags::FLEXIBLE) && levels.escaping(types, var, call).is_some()
        });
        let types = &mut *self.cx.types;
        (self.cx.levels.escaping(types, var, opened).is_none()
            && self.state.kinds.accepts(types, &[], std::iter::once(opened)))
        .then_some(opened)
    }

    /// `?k ~ ?f (?x :: ?k)` has no finite solution, though no rewriting would meet `?k` again.
    fn occurs_in_a_kind(&mut self, var: Ty, value: Ty) -> bool {
        let (mut pending, mut seen) = (vec![value], FxHashSet::default());
        while let Some(ty) = pending.pop().filter(|_| !seen.contains(&var)) {
            if self.cx.types.has(ty, Flags::VAR | Flags::CAST) && seen.insert(ty) {
                pending.extend(self.cx.types.parts(ty));
            }
        }
        seen.contains(&var)
    }

    /// In `?y ~ Proxy (?x :: Const Type ?y)`, `?x` gives way to a variable whose kind is without `?y`. So it does
    /// where the kind has a rigid variable that would escape.
    fn mend_kinds(&mut self, goal: Goal, var: Ty, value: Ty) -> Flow<()> {
        for other in self.cx.types.free_variables(&[value]) {
            let info = self.cx.types.var(other).copied().filter(|info| info.sort == VarSort::Flexible);
            let Some(info) = info.filter(|_| self.cx.levels.untouchable(other).is_none()) else { continue };
            let kind = self.cx.normal_form(info.kind, FlavourRole::GN);
            if self.occurs_in_a_kind(var, info.kind) && !self.occurs_in_a_kind(var, kind) {
                let fresh = self.cx.levels.fresh(self.cx.types, kind);
                if self.cx.levels.escaping(self.cx.types, other, fresh).is_none()
                    && let Some((value, kinds)) = self.cast_value(goal, other, fresh)
                {
                    return Break(Outcome::Canonical(Canonical::Fill { by: goal.id, var: other, value, kinds }));
                }
            }
        }
        Continue(())
    }

    /// `?x ~ [F ?x]  ⟹  ?x := [?y]`, which leaves `?y ~ F [?y]` to solve.
    fn break_cycle(&mut self, goal: Goal, var: Ty, value: Ty) -> Ty {
        self.cx.derivation.deepen(goal.id);
        self.open_calls(value, |_, types, call| types.mentions(call, var))
    }

    /// Puts a fresh variable in the place of each outermost call that `is_obstacle`.
    fn open_calls(&mut self, value: Ty, is_obstacle: impl Fn(&Levels, &mut Types, Ty) -> bool) -> Ty {
        let value = self.cx.types.zonk(value);
        self.cx.types.map(value, Flags::FAMILY, |types, ty, _| match types.is_call(ty) {
            true if is_obstacle(self.cx.levels, types, ty) => {
                let kind = types.kind_of(ty).unwrap_or(Ty::TYPE);
                Visit::Replace(self.cx.levels.fresh(types, kind))
            }
            true => Visit::Replace(ty),
            false => Visit::Descend,
        })
    }
}
