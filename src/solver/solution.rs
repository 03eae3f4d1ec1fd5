//! The end of a run: checking the evidence, the verdict, and what a caller can read.

use super::constraint::{Constraint, Id, Status};
use super::context::Context;
use super::derivation::{Derivation, Stats};
use super::driver::Driver;
use super::fuel::Bound;
use super::options::Options;
use super::rewriter::Cycle;
use crate::evidence::{Checker, Refusal};
use crate::strategy::Strategy;
use crate::types::{EqRel, EqualityRef, Flags, FlavourRole, Input, InputId, Problem, Ty, TypeRef, Types, Verdict};
use std::borrow::Cow;
use std::fmt;
use std::ops::Index;

/// What the solver leaves behind, for reports to read.
pub(crate) struct Run<'a> {
    pub problem: Cow<'a, Problem>,
    pub strategy: Strategy,
    pub kind_role: EqRel,
    pub types: Types,
    pub derivation: Derivation,
    pub cycle: Option<(Id, Cycle)>,
    /// The first work item that ran out of fuel.
    pub exhausted: Option<Id>,
    /// Was it past GHC's reduction depth instead?
    pub has_overflowed: bool,
    pub fuel: u64,
}

impl Index<Id> for Run<'_> {
    type Output = Constraint;

    fn index(&self, id: Id) -> &Constraint {
        &self.derivation[id]
    }
}

impl Run<'_> {
    /// The name of the input that `id` comes from.
    pub fn label(&self, id: Id) -> String {
        self.problem.label(self.derivation.input_of(id))
    }
}

/// A finished run.
pub struct Solution<'a> {
    pub(crate) run: Run<'a>,
    verdict: Verdict,
    stats: Stats,
    bounds: Vec<Bound>,
    /// Each filled variable of the problem, with its value.
    values: Vec<(Ty, Ty)>,
    /// The unsolved constraints that the input Wanteds rest on.
    pub(crate) residual: Vec<Id>,
    /// The Wanteds whose evidence the checker did not accept, in order.
    pub(crate) refusals: Vec<(InputId, Refusal)>,
    /// If set, it speaks only of these Wanteds.
    pub(crate) focus: Option<Vec<InputId>>,
}

/// Solves a problem. The verdict is [`Verdict::Solved`] only if an independent checker accepts
/// the evidence for every Wanted.
pub fn solve<'a>(problem: &'a Problem, options: &Options) -> Solution<'a> {
    let _span = tracing::debug_span!("solve", problem = problem.name(), strategy = options.strategy.name()).entered();
    let mut driver = Driver::new(problem, options);
    driver.run();
    if driver.has_refuted_too_soon() {
        driver = Driver::new(problem, options);
        driver.allow_endless_variables();
        driver.run();
    }
    driver.finish()
}

/// Checks the evidence of a driver that has no scope open.
pub(super) fn conclude(mut driver: Driver) -> Solution {
    let has_calls = driver.filled_with().contains(Flags::FAMILY);
    let (kinds, mut cx) = (driver.kind_wanteds(), driver.context());
    let stats = Stats { fuel: cx.types.work.get(), ..cx.derivation.stats() };
    let (refusals, bounds) = (check(&mut cx), cx.fuel.cut_by());
    let values = values(&mut cx, has_calls);
    let run = driver.into_run(refusals.is_empty());
    let verdict = verdict(&run, refusals.is_empty());
    tracing::debug!(%verdict, ?stats);
    let unproved: Vec<Id> = refusals.iter().filter_map(|&(input, _)| run.derivation.attempt(input)).collect();
    let residual = match verdict {
        Verdict::Diverges | Verdict::Limit => unproved,
        _ if unproved.is_empty() => unproved,
        _ => run.derivation.unsolved_under(&[unproved, kinds].concat(), run.derivation.ids()),
    };
    Solution { run, verdict, stats, bounds, values, residual, refusals, focus: None }
}

/// The input Wanteds whose evidence the checker does not accept.
fn check(Context { problem, derivation, types, kind_role, .. }: &mut Context) -> Vec<(InputId, Refusal)> {
    let mut checker = Checker::new(types, derivation.coercions(), problem.statement(), *kind_role);
    let refusal = |input: InputId| {
        let Input { equality, block, .. } = problem.inputs[input];
        Some((input, checker.check_in(block, derivation.proof(input), equality).err()?))
    };
    problem.wanteds().filter_map(refusal).collect()
}

fn verdict(run: &Run, all_proved: bool) -> Verdict {
    let failures = run.derivation.failures();
    match () {
        () if run.cycle.is_some() => Verdict::Diverges,
        () if run.exhausted.is_some() && !all_proved || run.has_overflowed => Verdict::Limit,
        () if failures.iter().any(|failure| run[failure.id].equality.flavour.is_given()) => Verdict::Inaccessible,
        () if !failures.is_empty() => Verdict::Insoluble,
        () if !all_proved => Verdict::Stuck,
        () => Verdict::Solved,
    }
}

/// A variable is filled as soon as its head is known, so the calls in it are reduced here.
fn values(cx: &mut Context, has_calls: bool) -> Vec<(Ty, Ty)> {
    let filled = cx.problem.variables.iter().filter_map(|&var| Some((var, cx.types.filling(var)?)));
    let mut values: Vec<(Ty, Ty)> = filled.collect();
    if has_calls {
        cx.fuel.start_answer(cx.types);
        for (_, value) in &mut values {
            let normal = cx.normal_form(*value, FlavourRole::GN);
            *value = if cx.types.has(normal, Flags::POLY) { *value } else { normal };
        }
    }
    values
}

impl Solution<'_> {
    pub(crate) fn wanteds(&self) -> Vec<InputId> {
        self.focus.clone().unwrap_or_else(|| self.run.problem.wanteds().collect())
    }

    /// Does it speak of the input that `id` comes from?
    pub(crate) fn concerns(&self, id: Id) -> bool {
        self.focus.as_ref().is_none_or(|focus| focus.contains(&self.run.derivation.input_of(id)))
    }

    /// Narrows it to some of its Wanteds: one place in a program, among those solved together.
    #[cfg(feature = "cli")]
    pub(crate) fn narrow_to(&mut self, wanteds: Vec<InputId>) {
        let Run { problem, derivation, cycle, exhausted, .. } = &self.run;
        let is_dead = derivation.failures().iter().any(|failure| {
            derivation[failure.id].equality.flavour.is_given()
                && wanteds.iter().any(|&input| problem.blocks.encloses(failure.block, problem.inputs[input].block))
        });
        let refused = self.refusals.iter().filter(|(input, _)| wanteds.contains(input));
        let unproved: Vec<Id> = refused.filter_map(|&(input, _)| derivation.attempt(input)).collect();
        (self.residual, self.focus) = (derivation.unsolved_under(&unproved, derivation.ids()), Some(wanteds));
        self.verdict = match () {
            () if unproved.is_empty() => Verdict::Solved,
            () if cycle.is_some() => Verdict::Diverges,
            () if exhausted.is_some() => Verdict::Limit,
            () if is_dead => Verdict::Inaccessible,
            () if self.residual.iter().any(|&id| matches!(derivation[id].status, Status::Failed(_))) => {
                Verdict::Insoluble
            }
            () => Verdict::Stuck,
        };
        self.values.clear();
    }

    /// How the run ended.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The verdict of the top level and then of each implication, in the order written, for its own
    /// constraints alone.
    pub fn implications(&self) -> Vec<Verdict> {
        let (problem, derivation) = (&*self.run.problem, &self.run.derivation);
        let unproved = if self.verdict <= Verdict::Limit { self.verdict } else { Verdict::Stuck };
        let unproved = self.refusals.iter().map(|&(input, _)| (problem.inputs[input].block, unproved));
        let failed = derivation.failures().iter().map(|failure| {
            let is_given = derivation[failure.id].equality.flavour.is_given();
            (failure.block, if is_given { Verdict::Inaccessible } else { Verdict::Insoluble })
        });
        let mut verdicts = vec![Verdict::Solved; problem.blocks.ids().count()];
        for (block, verdict) in unproved.chain(failed) {
            verdicts[usize::from(block)] = verdict.min(verdicts[usize::from(block)]);
        }
        verdicts
    }

    /// The problem's `expect` lines that apply and that the verdict does not meet.
    pub fn unmet(&self) -> impl Iterator<Item = String> {
        let expected = self.run.problem.expected(self.run.strategy.name(), self.run.strategy.is_model);
        expected.filter(|expected| !expected.is_met_by(self.verdict)).map(|expected| expected.to_string())
    }

    /// The bounds without which a stuck run might have gone further.
    pub fn bounds(&self) -> &[Bound] {
        if self.verdict == Verdict::Stuck { &self.bounds } else { &[] }
    }

    /// What the run did.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// Each of the problem's flexible variables that was filled, with its value.
    pub fn substitution(&self) -> impl Iterator<Item = (&str, TypeRef<'_>)> {
        let types = &self.run.types;
        self.values
            .iter()
            .filter_map(|&(var, value)| Some((&types.names[types.var(var)?.name], TypeRef::new(types, value))))
    }

    /// What is left to prove. No Wanted here has been rewritten by another.
    pub fn residual(&self) -> impl Iterator<Item = EqualityRef<'_>> {
        self.residual.iter().map(|&id| EqualityRef::new(&self.run.types, self.run[id].equality))
    }

    /// The rules of the final inert set. Each is `F xs ~ t`, `?x ~ t` or `a ~ t`, with no other
    /// family call in it: the solver's own variables, written `%1`, stand for those.
    pub fn normal_equalities(&self) -> impl Iterator<Item = EqualityRef<'_>> {
        let rules = self.run.derivation.in_scope(Id(0)).map(|id| &self.run[id]).filter(|c| c.status == Status::Rule);
        rules.map(|rule| EqualityRef::internal(&self.run.types, rule.equality))
    }
}

impl fmt::Debug for Solution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solution").field("verdict", &self.verdict).finish_non_exhaustive()
    }
}
