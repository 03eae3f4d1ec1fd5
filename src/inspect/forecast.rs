//! What a model of GHC says of a problem that was solved, and how to get a true coercion past it.

use super::trial::{TRIAL_FUEL, Trial};
use super::{Chains, Fix, recursive_newtypes};
use crate::evidence::Coercion;
use crate::solver::{Options, Solution, solve};
use crate::strategy::{Answer, Habit, Strategy};
use crate::types::{Equality, EqualityRef, FlavourRole, InputId, Place, Sort, Ty, TyCon, Types, unqualified};
use indexmap::IndexSet;
use std::sync::Arc;

/// A change after which the model accepts a coercion.
pub(crate) enum Detour<'a> {
    /// Lift the limit on nested reductions.
    Depth,
    /// Keep these constructors out of scope.
    Hide(Vec<&'a str>),
    /// Coerce to each of these types in turn.
    Steps(Box<Types>, Vec<Ty>),
    /// Add this to the context.
    Assume(EqualityRef<'a>),
}

/// A Wanted under the Givens of its block, and under a model.
struct Goal(Trial, InputId, Equality);

impl Goal {
    fn holds_after(&self, change: impl FnOnce(&mut Trial)) -> bool {
        let mut trial = self.0.clone();
        change(&mut trial);
        // GHC has no fuel, and never gets past a Given that does not end.
        trial.solving(self.2, |solution| solution.stats().fuel < TRIAL_FUEL / 2) == Some(true)
    }
}

/// In a real signature the type fixes the variables, so the ambiguity check finds its own Givens.
fn for_a_site(model: &Strategy) -> Strategy {
    let mut model = model.clone();
    model.switches.habits[Habit::AmbiguityCheck as usize] = false;
    model
}

impl Solution<'_> {
    pub(crate) fn forecast(&self, model: &Strategy) -> Answer {
        // A model that needs far more work than the solver is on its way to an overflow.
        let fuel = self.run.fuel.min(TRIAL_FUEL + 50 * self.stats().fuel);
        let options = Options::default().strategy(for_a_site(model)).fuel(fuel).kind_role(self.run.kind_role);
        let mut solution = solve(&self.run.problem, &options);
        self.focus.iter().for_each(|wanteds| solution.narrow_to(wanteds.clone()));
        Answer::of(solution.verdict())
    }

    /// The simplest change that was tried and works. There is none if each Wanted passes when it is alone.
    pub(crate) fn detour(&self, model: &Strategy) -> Option<Detour<'_>> {
        let goal = |input: InputId| {
            let wanted = self.run.problem.inputs[input];
            let Trial(problem, options) = Trial::new(&self.run, wanted.block);
            Goal(Trial(problem, options.strategy(for_a_site(model))), input, wanted.equality)
        };
        let goals: Vec<Goal> = self.wanteds().into_iter().map(goal).collect();
        let failing: Vec<&Goal> = goals.iter().filter(|goal| !goal.holds_after(|_| {})).collect();
        let unbounded = |trial: &mut Trial| trial.1.strategy.switches.habits[Habit::BoundedDepth as usize] = false;
        match failing[..] {
            [] => None,
            _ if failing.iter().all(|goal| goal.holds_after(unbounded)) => Some(Detour::Depth),
            [only] if !only.2.flavour.is_nominal() => {
                self.hiding(&goals).or_else(|| self.steps(only)).or_else(|| self.assuming(only))
            }
            _ => self.hiding(&goals),
        }
    }

    /// Each call that the run reduced by passing over equations of a closed family, with their patterns.
    pub(crate) fn later_equations(&self) -> Vec<(Ty, Vec<Ty>)> {
        let passed = |coercion| {
            let Coercion::Axiom(call, index @ 1.., _) = coercion else { return None };
            let family = self.run.types.head_def(call).filter(|def| def.sort == Sort::ClosedFamily)?;
            Some((call, family.equations.iter().take(index as usize).flat_map(|it| it.patterns.clone()).collect()))
        };
        self.run.derivation.coercions().all().filter_map(passed).collect()
    }

    /// Those at the head of a goal.
    pub(crate) fn recursive_newtypes(&self) -> IndexSet<TyCon> {
        let sides = self.constraints().filter(|&c| self.speaks_of(c)).flat_map(|c| c.bare().sides());
        recursive_newtypes(&self.run.types, sides)
    }

    /// What is left if there is no [`Self::detour`].
    pub(crate) fn last_resort(&self) -> Option<Fix<'_>> {
        let goals = self.wanteds().into_iter().map(|input| self.run.problem.inputs[input].equality);
        super::fix::last_resort(&self.run, goals.into_iter().find(|goal| !goal.flavour.is_nominal())?)
    }

    /// GHC unwraps a newtype for ever, but uses its roles where it cannot unwrap it.
    fn hiding(&self, goals: &[Goal]) -> Option<Detour<'_>> {
        let (types, all) = (&self.run.types, self.recursive_newtypes());
        let works = |cons: &Vec<TyCon>| {
            let hide =
                |trial: &mut Trial| Arc::make_mut(&mut trial.0.scope).hidden.extend(cons.iter().map(|&c| (c, 0)));
            goals.iter().all(|goal| goal.holds_after(hide))
        };
        let cons = all.iter().take(8).map(|&con| vec![con]).chain([all.iter().copied().collect()]).find(works)?;
        let constructor = |con: TyCon| Some(unqualified(&types.names[types[con].equations.first()?.constructor?]));
        cons.into_iter().map(constructor).collect::<Option<_>>().map(Detour::Hide)
    }

    /// The fewest stops, among the types that the proof passes through.
    fn steps(&self, Goal(trial, input, goal): &Goal) -> Option<Detour<'_>> {
        matches!(self.run.problem.setting.place, Place::Term).then_some(())?;
        let mut chains = Chains::new(self);
        let (steps, true) = chains.of(*input) else { return None };
        let stops: Vec<Ty> = [goal.lhs].into_iter().chain(steps.iter().map(|step| step.to)).collect();
        let mut trial = trial.clone();
        trial.0.types = chains.types.clone();
        trial.0.types.thaw_variables();
        trial.0.types.erase_casts();
        // For each stop, the shortest way to it.
        let mut ways: Vec<Option<Vec<Ty>>> = vec![Some(Vec::new())];
        for &rhs in &stops[1..] {
            let reaches = |&(&lhs, _): &(&Ty, _)| trial.clone().solves(Equality { lhs, rhs, ..*goal });
            let known = stops.iter().zip(&ways).filter_map(|(lhs, way)| Some((lhs, way.as_ref()?)));
            let way = known.filter(reaches).min_by_key(|(_, way)| way.len());
            ways.push(way.map(|(_, way)| [&way[..], &[rhs]].concat()));
        }
        let mut way = ways.pop()??;
        way.pop();
        (!way.is_empty()).then(|| Detour::Steps(Box::new(chains.types), way))
    }

    /// Only a goal about the caller's own variables can be left to the caller.
    fn assuming(&self, goal: &Goal) -> Option<Detour<'_>> {
        let can_assume = self.run.problem.setting.can_name(&self.run.types, &goal.2.sides())
            && goal.0.can_assume(FlavourRole::GR, goal.2);
        can_assume.then(|| Detour::Assume(EqualityRef::new(&self.run.types, goal.2)))
    }
}
