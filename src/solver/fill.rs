//! Unification: only a nominal Wanted or Derived may fill a flexible variable.

use super::episode::{Exit, Flow};
use super::occurs::Occurrence;
use super::{Blocked, Depth, Event, Id, Marks, Origin, Solver};
use crate::types::{Equality, Flags, Flavour, Symbol, Ty, VarSort, Visit};

impl Solver<'_> {
    /// `?x ~N t` sets `?x := t`. The goal then runs again, and so proves itself from that.
    pub(super) fn fill(&mut self, id: Id) -> Flow {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        if !flavour.is_nominal() || flavour.is_given() {
            return Flow::Continue(id);
        }
        // Filling the solver's own variables first keeps the user's in the results.
        let eagerness = |ty| {
            let var = (self.types.var_sort(ty)? == VarSort::Flexible).then(|| self.types.var(ty))??;
            Some((var.name == Symbol::ANONYMOUS, std::cmp::Reverse(self.inert.weights.get(ty))))
        };
        let (var, ty) = if eagerness(rhs) > eagerness(lhs) { (rhs, lhs) } else { (lhs, rhs) };
        if eagerness(var).is_none() {
            return Flow::Continue(id);
        }
        // What a Wanted forces on a variable is better than what a Derived suggests for it.
        let is_hint = !flavour.is_wanted() || self[id].marks.contains(Marks::OPTIONAL);
        if is_hint && self.work.rest.back().is_some_and(|&last| self[last].origin == Origin::Input) {
            self.record(Event::Queued(id));
            self.work.improvement.push_back(id);
            return Flow::Break(Exit::Done);
        }
        let unfit = self.types.has(ty, Flags::SKOLEM | Flags::POLY);
        let occurrence = match self.components.may_reach(&self.types, ty, var) {
            true => self.occurrence(var, ty, flavour, true),
            false => Occurrence::Absent,
        };
        if unfit || occurrence != Occurrence::Absent {
            // The obstacle may sit in an argument that a family discards.
            let rewritten = self.rewrite_sides(id, [Some(Depth::Full); 2])?;
            if rewritten != id {
                return Flow::Break(Exit::Again(rewritten));
            }
        }
        // A name may stand for a call that mentions variables filled later, so none is kept.
        let value = if self.types.has(ty, Flags::NAME) { self.types.zonk(ty) } else { ty };
        // A cast rests on a Wanted, which a Given that mentions the variable must not come to do.
        let kind = self.types.kind_of(value);
        let unfit = unfit || kind.is_none() || self.flexible_givens && kind != self.types.kind_of(var);
        let value = match occurrence {
            Occurrence::Rigid => return self.refute(id, Blocked::Occurs),
            _ if unfit => return Flow::Continue(id),
            Occurrence::Absent => value,
            _ if self.is_atom(ty) || !self.may_improve(id) => {
                return Flow::Continue(id);
            }
            Occurrence::UnderFamily => {
                self[id].generation += 1;
                self.generalise(var, value)
            }
        };
        let value = self.cast_to_kind_of(id, Flavour::Wanted, var, value).map_or(value, |(cast, _)| cast);
        self.types.var_mut(var).definition = Some(value);
        self.fills_have_calls |= self.types.has(value, Flags::FAMILY);
        self.guessed |= self[id].marks.contains(Marks::GUESS);
        self.components.join(&self.types, var, value);
        self.add_weight(var, value);
        self.record(Event::Filled(var));
        self.kick_out_for_fill(id, var);
        Flow::Break(Exit::Again(id))
    }

    /// For `?x ~ [F ?x]`: the shape `[?y]`, which leaves `?y ~ F [?y]` to solve.
    fn generalise(&mut self, var: Ty, value: Ty) -> Ty {
        let value = self.types.zonk(value);
        self.types.map(value, Flags::FAMILY, |types, ty, _| match types.is_call(ty) {
            true if types.mentions(ty, var) => {
                let kind = types.kind_of(ty).unwrap_or(Ty::TYPE);
                Visit::Replace(types.fresh(VarSort::Flexible, kind))
            }
            true => Visit::Replace(ty),
            false => Visit::Descend,
        })
    }
}
