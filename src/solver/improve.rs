//! Improvement: what equalities about family calls suggest. It yields only Deriveds.

use super::{Depth, Event, Id, Origin, Solver};
use crate::types::{Args, Equality, Equation, Flags, Flavour, Node, Ty, TyCon, VarSort};
use rustc_hash::FxHashSet;

impl Solver<'_> {
    pub(super) fn injective_family(&self, ty: Ty) -> Option<TyCon> {
        let con = self.types.is_call(ty).then(|| self.types.head_con(ty))??;
        (!self.types[con].injective.is_empty()).then_some(con)
    }

    /// For the newly inert `F xs ~N t`.
    pub(super) fn improve(&mut self, id: Id) {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        // Where Wanteds have shadows, those do the improving.
        let shadowed = flavour.flavour == Flavour::Wanted && !self.strategy.deriveds_as_wanteds;
        if !flavour.is_nominal() || shadowed {
            return;
        }
        for (call, result) in [(lhs, rhs), (rhs, lhs)] {
            if self.types.is_call(call) && !flavour.is_given() && !self.can_rewrite(flavour, flavour) {
                self.equate_results(id, call, result);
            }
            if let Some(con) = self.injective_family(call) {
                self.invert(id, con, call, result);
            }
        }
    }

    /// `F ?x ~N F b` suggests `?x ~N b`. After rewriting, any Given's call that equals `F b` would
    /// do as well, and its argument is `b` only without evidence.
    pub(super) fn invert_as_written(&mut self, id: Id) {
        let equality @ Equality { flavour, lhs, rhs } = self[id].equality;
        let applies = self.types.is_call(lhs) && flavour.is_nominal() && !flavour.is_given();
        if applies
            && equality.has(&self.types, Flags::FLEXIBLE)
            && !equality.has(&self.types, Flags::SKOLEM)
            && !self[id].marks.contains(super::Marks::GUESS)
            && self.improved.insert((lhs, rhs, Origin::Input))
        {
            self.equate_arguments(id, lhs, rhs);
        }
    }

    /// A family is a function: `F xs ~ s` and `F xs ~ t` give `s ~ t`, even where neither may
    /// rewrite the other.
    fn equate_results(&mut self, id: Id, call: Ty, result: Ty) {
        let earlier = *self.inert.results.entry(call).or_insert(result);
        if earlier != result && self.improved.insert((earlier, result, Origin::Functionality)) {
            self.suggest(id, Origin::Functionality, earlier, result);
        }
    }

    /// Equates the arguments of `call` with those of any other call known to equal `result`.
    fn invert(&mut self, id: Id, con: TyCon, call: Ty, result: Ty) {
        let is_given = self[id].equality.flavour.is_given();
        for (other, other_call) in self.calls_equal_to(id, (con, false), result) {
            self.equate_arguments(if is_given { other } else { id }, call, other_call);
        }
        // Two Givens suggest nothing, since neither has a variable to fill.
        if !is_given {
            let result = self.normal(id, result);
            let givens = self.calls_equal_to(id, (con, true), result);
            let mut others: Vec<Ty> = givens.into_iter().map(|(_, call)| call).chain([result]).collect();
            if self.improved.insert((call, result, Origin::Injectivity)) {
                others.extend(self.instances_giving(con, result));
            }
            others.into_iter().for_each(|other| self.equate_arguments(id, call, other));
        }
        self.inert.injective.entry((con, is_given)).or_default().push(id);
    }

    /// Improvement is optional, so a type that cannot be normalised is taken as it is.
    fn normal(&mut self, id: Id, ty: Ty) -> Ty {
        let tracing = std::mem::replace(&mut self.tracing, false);
        let normal = self.rewrite(ty, self[id].equality.flavour, Depth::Full);
        self.tracing = tracing;
        normal.map_or(ty, |normal| normal.ty)
    }

    fn calls_equal_to(&mut self, id: Id, among: (TyCon, bool), result: Ty) -> Vec<(Id, Ty)> {
        let mut known = self.inert.injective.remove(&among).unwrap_or_default();
        known.retain(|&other| other != id && self[other].status.is_inert());
        let mut calls = Vec::new();
        for &other in &known {
            self.types.work += 1;
            let Equality { flavour, lhs, rhs } = self[other].equality;
            let weaker = if flavour.is_given() { id } else { other };
            for (call, value) in [(lhs, rhs), (rhs, lhs)] {
                if self.injective_family(call) == Some(among.0)
                    && self.normal(weaker, value) == self.normal(weaker, result)
                {
                    calls.push((other, call));
                }
            }
        }
        self.inert.injective.insert(among, known);
        calls
    }

    /// The left sides of the equations whose right side `result` is an instance of.
    fn instances_giving(&mut self, con: TyCon, result: Ty) -> Vec<Ty> {
        let equations = self.types[con].equations.clone();
        let calls = equations.iter().filter_map(|equation| {
            let values = self.match_result(equation, result)?;
            let args: Args = equation.patterns.iter().map(|&p| self.types.instantiate(p, &values)).collect();
            // A branch that an earlier one shadows at these arguments does not give this result.
            let fires = self.types.blocking_branch(con, equation, &args).is_none();
            fires.then(|| self.types.apps(self.types[con].ty, &args))
        });
        calls.collect()
    }

    /// A call in the equation matches anything; what it leaves open becomes a fresh variable.
    fn match_result(&mut self, equation: &Equation, result: Ty) -> Option<Args> {
        let mut found = vec![None; equation.binders.len()];
        let (mut pending, mut seen) = (vec![(equation.rhs, result)], FxHashSet::default());
        while let Some((pattern, ty)) = pending.pop() {
            self.types.work += 1;
            match self.types.node(pattern) {
                Node::Param(i) if *found[i as usize].get_or_insert(ty) == ty => {}
                _ if pattern == ty || self.types.is_call(pattern) || !seen.insert((pattern, ty)) => {}
                Node::App(f, x) if self.types.has(pattern, Flags::PARAM | Flags::FAMILY) => {
                    let (g, y) = self.types.split_app(ty)?;
                    pending.extend([(f, g), (x, y)]);
                }
                _ => return None,
            }
        }
        let mut values = Args::new();
        for (value, binder) in found.into_iter().zip(&equation.binders) {
            let kind = self.types.instantiate(binder.kind, &values);
            values.push(value.unwrap_or_else(|| self.types.fresh(VarSort::Flexible, kind)));
        }
        Some(values)
    }

    fn equate_arguments(&mut self, id: Id, call: Ty, other: Ty) {
        for (lhs, rhs) in self.types.injective_pairs(call, other) {
            if lhs != rhs {
                self.suggest(id, Origin::Injectivity, lhs, rhs);
            }
        }
    }

    fn suggest(&mut self, id: Id, origin: Origin, lhs: Ty, rhs: Ty) {
        let derived = self.derived_child(id, origin, Equality { lhs, rhs, ..self[id].equality });
        self[derived].generation += 1;
        self.record(Event::Queued(derived));
        self.work.improvement.push_back(derived);
    }
}
