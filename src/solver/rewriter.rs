//! The role-aware rewriter.
//!
//! An argument's role is read off its head *before* that head is rewritten. Otherwise
//! `f ~R Maybe` would turn the nominal `a` of `a ~R [f a]` representational, and close a cycle
//! that no occurs check saw.

use super::constraint::{Event, Id, Step};
use super::derivation::Derivation;
use super::extensions;
use super::fuel::{self, Bound, Fuel, OutOfFuel};
use super::inert::{Dense, InertSet};
use super::rewritten::Rewritten;
use crate::evidence::{Co, Coercion};
use crate::strategy::{Habit, Strategy};
use crate::types::{Branches, Flags, FlavourRole, Node, Reduction, Scope, Ty, TyCon, Types};
use rustc_hash::FxHashMap;

/// How much of a type is rewritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Until the head is a constructor or cannot be rewritten.
    Head,
    Full,
}

/// Why a work item was abandoned.
#[derive(Debug)]
pub(crate) enum Halt {
    Diverges(Cycle),
    OutOfFuel,
    /// Past GHC's reduction depth, which ends its whole run.
    Overflow,
}

impl From<OutOfFuel> for Halt {
    fn from(_: OutOfFuel) -> Self {
        Halt::OutOfFuel
    }
}

/// Rewriting `steps[0].redex` at `flavour` needs its own result.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    pub flavour: FlavourRole,
    pub steps: Vec<Step>,
}

impl Cycle {
    /// Does it use a family's equation? Then it may lie in an argument that is discarded in the end.
    pub fn is_of_equations(&self, types: &Types) -> bool {
        self.call(types).is_some()
    }

    /// The first call that an equation reduces.
    pub fn call(&self, types: &Types) -> Option<Ty> {
        self.steps.iter().find(|step| step.by.is_none() && types.is_call(step.redex)).map(|step| step.redex)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Job {
    ty: Ty,
    flavour: FlavourRole,
    extent: Extent,
}

/// Types nest 100,000 deep and reductions millions, so the rewriter keeps its own stack.
#[derive(Clone, Copy, Debug)]
enum Task {
    Visit(Job),
    /// Leave this type as it is.
    Keep(Ty),
    /// Apply the last but one result to the last, in place of this application.
    Apply(Ty),
    /// Bind this skolem in the last result, in place of this `forall`.
    Close(Ty, Ty),
    /// The job is a call, and all but its [`Branches`] are rewritten: try to choose between those.
    Choose(Job),
    /// The job's parts are rewritten: try its root.
    Root(Job),
    /// The last result is the reduct's, so the job is done.
    Finish {
        job: Job,
        co: Co,
        by: Option<Id>,
        reduct: Ty,
    },
    /// A recursive newtype's contents are rewritten, so it may be unwrapped again.
    Refold,
    /// Where the depth is bounded, the work on a call's reduct begins, or ends.
    Descend,
    Ascend,
}

#[derive(Clone, Copy, Debug, Default)]
struct Memo {
    epoch: u32,
    /// `None` while the job is under way.
    result: Option<Rewritten>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rewriter {
    /// A memo of another epoch is stale.
    epoch: u32,
    memos: [[Dense<Memo>; 2]; 6],
    /// The last epoch in which a remembered result left each atom as it was.
    left_alone: Dense<u32>,
    tasks: Vec<Task>,
    results: Vec<Rewritten>,
    unfolding: Vec<TyCon>,
    depth: u8,
    skolems: FxHashMap<Ty, Ty>,
    /// Calls that are left as they are.
    frozen: Vec<Ty>,
    /// Set if it unwraps newtypes: the height above which it leaves a recursive one alone.
    unwraps_below: Option<u32>,
}

/// The rewriter, with what it reads and what it builds in.
pub(super) struct Rewriting<'a> {
    pub rewriter: &'a mut Rewriter,
    pub types: &'a mut Types,
    pub derivation: &'a mut Derivation,
    pub fuel: &'a mut Fuel,
    pub inert: &'a InertSet,
    pub strategy: &'a Strategy,
    pub scope: &'a Scope,
}

impl Rewriter {
    pub fn new() -> Self {
        Rewriter { epoch: 1, ..Rewriter::default() }
    }

    /// Makes it unwrap newtypes, for a work item whose input has this height.
    pub fn unwrap_for(&mut self, input_height: u32) {
        self.unwraps_below = Some(input_height + fuel::EAGER_UNWRAPPING);
        self.invalidate();
    }

    pub fn freeze(&mut self, calls: &[Ty]) {
        calls.clone_into(&mut self.frozen);
        self.invalidate();
    }

    /// Forgets all results. Needed when a rule goes, or is overridden.
    pub fn invalidate(&mut self) {
        self.epoch += 1;
    }

    /// `atom` has its first rule or a value. Results that never met it still hold.
    pub fn now_rewrites(&mut self, atom: Ty) {
        if self.left_alone.get(atom) == self.epoch {
            self.invalidate();
        }
    }

    fn leave_alone(&mut self, types: &Types, ty: Ty) {
        let part = if types.is_call(ty) { ty } else { types.head(ty) };
        if types.is_atom(part) {
            *self.left_alone.at(part) = self.epoch;
        }
    }

    /// Brings what is remembered of `ty` into the cache.
    #[inline]
    pub fn glance_at(&self, ty: Ty) -> impl Sized {
        (self.left_alone.get(ty), self.memos[FlavourRole::GN.index()].each_ref().map(|memos| memos.get(ty).epoch))
    }

    fn memo(&mut self, job: Job) -> &mut Memo {
        self.memos[job.flavour.index()][job.extent as usize].at(job.ty)
    }

    fn pop(&mut self) -> Rewritten {
        self.results.pop().expect("every task leaves a result")
    }

    fn finish(&mut self, job: Job, result: Rewritten) {
        *self.memo(job) = Memo { epoch: self.epoch, result: Some(result) };
        self.results.push(result);
    }

    /// The rewriter is deterministic, so a job that needs itself never ends.
    fn cycle(&self, repeated: Job) -> Cycle {
        let starts = |task: &Task| matches!(*task, Task::Finish { job, .. } | Task::Choose(job) | Task::Root(job) if job == repeated);
        let steps = self.tasks.iter().skip_while(|task| !starts(task)).filter_map(|task| match *task {
            Task::Finish { job, by, reduct, .. } => Some(Step { by, redex: job.ty, reduct }),
            _ => None,
        });
        Cycle { flavour: repeated.flavour, steps: steps.collect() }
    }
}

impl Rewriting<'_> {
    #[inline]
    pub fn rewrite(&mut self, ty: Ty, flavour: FlavourRole, extent: Extent) -> Result<Rewritten, Halt> {
        let job = Job { ty, flavour, extent };
        if self.is_plainly_normal(job) {
            return Ok(Rewritten::same(ty));
        }
        self.run(job)
    }

    fn run(&mut self, job: Job) -> Result<Rewritten, Halt> {
        let mut outcome = self.visit(job);
        while let Some(task) = outcome.is_ok().then(|| self.rewriter.tasks.pop()).flatten() {
            outcome = self.fuel.spend(self.types).map_err(Halt::from).and_then(|()| self.perform(task));
        }
        let rewriter = &mut *self.rewriter;
        if outcome.is_err() {
            rewriter.invalidate();
            (rewriter.tasks, rewriter.results, rewriter.unfolding, rewriter.depth) = Default::default();
        }
        outcome.map(|()| rewriter.pop())
    }

    /// Rewrites all of `ty`, in the middle of another job.
    pub(super) fn aside(&mut self, ty: Ty, flavour: FlavourRole) -> Result<Rewritten, Halt> {
        let waiting = (std::mem::take(&mut self.rewriter.tasks), std::mem::take(&mut self.rewriter.results));
        let outcome = self.rewrite(ty, flavour, Extent::Full);
        (self.rewriter.tasks, self.rewriter.results) = waiting;
        outcome
    }

    fn unwraps_at(&self, flavour: FlavourRole) -> bool {
        self.rewriter.unwraps_below.is_some() && !flavour.is_nominal()
    }

    #[inline]
    fn is_plainly_normal(&self, Job { ty, flavour, extent }: Job) -> bool {
        let types = &self.types;
        let part = if extent == Extent::Head { types.head(ty) } else { ty };
        let newtypes = if self.unwraps_at(flavour) { Flags::NEWTYPE } else { Flags::empty() };
        match types.node(part) {
            _ if !types.has(part, Flags::VAR | Flags::FAMILY | Flags::CAST | newtypes) => true,
            Node::Var(_) => types.filling(part).is_none() && self.inert.rule_for(part, flavour).is_none(),
            Node::Forall(..) => extent == Extent::Head,
            _ => false,
        }
    }

    fn perform(&mut self, task: Task) -> Result<(), Halt> {
        match task {
            Task::Visit(job) if self.is_plainly_normal(job) => {
                self.rewriter.leave_alone(self.types, job.ty);
                self.rewriter.results.push(Rewritten::same(job.ty));
            }
            Task::Visit(job) => return self.visit(job),
            Task::Keep(ty) => self.rewriter.results.push(Rewritten::same(ty)),
            Task::Apply(ty) => {
                let (x, f) = (self.rewriter.pop(), self.rewriter.pop());
                let applied = Rewritten::congruence(self.types, self.derivation.coercions_mut(), ty, f, x);
                self.rewriter.results.push(applied);
            }
            Task::Close(ty, skolem) => {
                let closed = self.rewriter.pop().closed(self.types, self.derivation.coercions_mut(), ty, skolem);
                self.rewriter.results.push(closed);
            }
            Task::Choose(job) => {
                let parts = self.rewriter.pop();
                let is_new = parts.ty != job.ty && !self.types.has(parts.ty, Flags::CAST);
                match is_new.then(|| self.types.choose(parts.ty)).flatten() {
                    Some(reduction) => self.use_axiom(job, parts, reduction),
                    None => self.visit_arguments(job, Branches::NONE, Task::Root(job)),
                }
            }
            Task::Root(job) => return self.root(job),
            Task::Finish { job, co, .. } => {
                let rest = self.rewriter.pop();
                let co = self.derivation.coercions_mut().trans(co, rest.co);
                self.rewriter.finish(job, Rewritten { ty: rest.ty, co });
            }
            Task::Refold => drop(self.rewriter.unfolding.pop()),
            Task::Descend if self.rewriter.depth > fuel::REDUCTION_DEPTH => return Err(Halt::Overflow),
            Task::Descend => self.rewriter.depth += 1,
            Task::Ascend => self.rewriter.depth -= 1,
        }
        Ok(())
    }

    fn visit(&mut self, job: Job) -> Result<(), Halt> {
        let (Job { ty, flavour, extent }, epoch) = (job, self.rewriter.epoch);
        let memo = self.rewriter.memo(job);
        match (memo.epoch == epoch, memo.result) {
            (true, Some(known)) => {
                self.rewriter.results.push(known);
                return Ok(());
            }
            // A cycle is reported at a redex, where it reads best; every cycle has one.
            (true, None) if self.types.is_atom(ty) => return Err(Halt::Diverges(self.rewriter.cycle(job))),
            _ => *memo = Memo { epoch, result: None },
        }
        if self.types.is_call(ty) {
            if self.rewriter.frozen.contains(&ty) {
                self.rewriter.finish(job, Rewritten::same(ty));
                return Ok(());
            }
            // Reducing first skips the arguments that the equation discards.
            match if self.types.has(ty, Flags::CAST) { None } else { self.types.reduce(ty) } {
                Some(reduction) => self.use_axiom(job, Rewritten::same(ty), reduction),
                None => match extensions::spared_arguments(self.strategy, self.types, ty) {
                    Some(branches) => self.visit_arguments(job, branches, Task::Choose(job)),
                    None => self.visit_arguments(job, Branches::NONE, Task::Root(job)),
                },
            }
            return Ok(());
        }
        match self.types.node(ty) {
            Node::App(f, x) => {
                let at = flavour.at(self.types.next_role(f)).filter(|_| extent == Extent::Full);
                let argument = at.map_or(Task::Keep(x), |flavour| Task::Visit(Job { ty: x, flavour, extent }));
                let function = Task::Visit(Job { ty: f, ..job });
                self.rewriter.tasks.extend([Task::Root(job), Task::Apply(ty), argument, function]);
            }
            Node::Forall(kind, body) => {
                let types = &mut self.types;
                let skolem = *self.rewriter.skolems.entry(ty).or_insert_with(|| types.skolem_for(ty, kind));
                let body = Task::Visit(Job { ty: types.open(body, skolem), ..job });
                self.rewriter.tasks.extend([Task::Root(job), Task::Close(ty, skolem), body]);
            }
            Node::Cast(..) => {
                let Rewritten { ty: inner, co } = Rewritten::uncast(self.types, self.derivation.coercions_mut(), ty);
                self.step_to(job, co, Step { by: None, redex: ty, reduct: inner });
            }
            _ => {
                self.rewriter.results.push(Rewritten::same(ty));
                return self.root(job);
            }
        }
        Ok(())
    }

    /// Rewrites the arguments of the job's call, all but those `spared`, before it goes on.
    fn visit_arguments(&mut self, job: Job, spared: Branches, then: Task) {
        let (mut prefix, flavour) = (job.ty, job.flavour.nominal());
        self.rewriter.tasks.push(then);
        while let Some((f, x)) = self.types.halves(prefix) {
            let argument = match spared.contains(self.types.arg_count(f)) {
                true => Task::Keep(x),
                false => Task::Visit(Job { ty: x, flavour, extent: Extent::Full }),
            };
            self.rewriter.tasks.extend([Task::Apply(prefix), argument]);
            prefix = f;
        }
        self.rewriter.results.push(Rewritten::same(prefix));
    }

    fn root(&mut self, job: Job) -> Result<(), Halt> {
        let parts = self.rewriter.pop();
        let redex = parts.ty;
        if let Some(reduct) = self.types.filling(redex) {
            let co = self.derivation.coercions_mut().add(Coercion::Definition(redex));
            self.step_to(job, co, Step { by: None, redex, reduct });
        } else if let Some(rule) = self.inert.rule_for(redex, job.flavour) {
            let co = self.derivation.coercions_mut().trans(parts.co, rule.evidence);
            self.step_to(job, co, Step { by: Some(rule.id), redex, reduct: rule.rhs });
        } else if let Some(reduction) = self.axiom_for(job, redex) {
            self.use_axiom(job, parts, reduction);
        } else if let Some((recast, reduction)) = self.axiom_at_normal_kinds(redex, job.flavour)? {
            let co = self.derivation.coercions_mut().trans(parts.co, recast.co);
            self.use_axiom(job, Rewritten { co, ..recast }, reduction);
        } else if self.strategy.has(Habit::RewrittenRoles) && self.opens_argument(job, redex) {
            self.step_to(job, parts.co, Step { by: None, redex: job.ty, reduct: redex });
        } else {
            if self.types.is_call(redex) && self.types.is_too_long(redex) {
                self.fuel.cut(Bound::Literals);
            }
            self.rewriter.leave_alone(self.types, redex);
            self.rewriter.finish(job, parts);
        }
        Ok(())
    }

    /// Has rewriting the head of the job's type, which gave `new`, made its argument representational?
    fn opens_argument(&self, job: Job, new: Ty) -> bool {
        let at = |ty| self.types.halves(ty).and_then(|(f, _)| job.flavour.at(self.types.next_role(f)));
        job.extent == Extent::Full
            && at(job.ty).is_some_and(FlavourRole::is_nominal)
            && at(new).is_some_and(|at| !at.is_nominal())
    }

    fn axiom_at_normal_kinds(&mut self, ty: Ty, at: FlavourRole) -> Result<Option<(Rewritten, Reduction)>, Halt> {
        if !self.types.is_call(ty) || !self.types.reads_kinds(ty) {
            return Ok(None);
        }
        let recast = self.recast(ty, at)?;
        Ok((recast.ty != ty).then(|| self.types.reduce(recast.ty)).flatten().map(|reduction| (recast, reduction)))
    }

    fn axiom_for(&mut self, job: Job, ty: Ty) -> Option<Reduction> {
        if self.types.is_call(ty) {
            // An unchanged call was tried on the way down.
            return (ty != job.ty).then(|| self.types.reduce(ty))?;
        }
        let con = self.unwraps_at(job.flavour).then(|| self.types.head_con(ty))??;
        let folded = self.rewriter.unfolding.contains(&con);
        let reduction = self.types.unwrap_newtype(ty, self.scope).filter(|r| !folded && r.redex == ty)?;
        if self.types[con].recursive && Some(self.types.height(ty)) > self.rewriter.unwraps_below {
            self.fuel.cut(Bound::EagerUnwrapping);
            return None;
        }
        if self.types[con].recursive {
            self.rewriter.unfolding.push(con);
            self.rewriter.tasks.push(Task::Refold);
        }
        Some(reduction)
    }

    fn use_axiom(&mut self, job: Job, parts: Rewritten, Reduction { redex, index, result }: Reduction) {
        let axiom = self.derivation.coercions_mut().add(Coercion::Axiom(redex, index, Some(result)));
        let co = self.derivation.coercions_mut().trans(parts.co, axiom);
        if self.strategy.has(Habit::BoundedDepth) {
            self.rewriter.tasks.push(Task::Ascend);
            self.step_to(job, co, Step { by: None, redex, reduct: result });
            return self.rewriter.tasks.push(Task::Descend);
        }
        self.step_to(job, co, Step { by: None, redex, reduct: result });
    }

    fn step_to(&mut self, job: Job, co: Co, step: Step) {
        self.derivation.stats_mut().rewrites += 1;
        self.derivation.record(Event::Rewrote { step, at: job.flavour });
        let finish = Task::Finish { job, co, by: step.by, reduct: step.reduct };
        self.rewriter.tasks.extend([finish, Task::Visit(Job { ty: step.reduct, ..job })]);
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    #[test]
    fn a_representational_rule_reaches_no_nominal_position() {
        let mut parts = Fixture::new("[G/R] a ~ Int; [W/R] ([a], f a) ~ b");
        parts.add_rule(0);
        let [ty, _] = parts.sides(1);
        assert_eq!(parts.rewrite(ty, FlavourRole::WR, Extent::Full).unwrap(), "([Int], f a)");
        assert_eq!(parts.rewrite(ty, FlavourRole::WR, Extent::Head).unwrap(), "([a], f a)");
        assert_eq!(parts.rewrite(ty, FlavourRole::WN, Extent::Full).unwrap(), "([a], f a)");
    }

    #[test]
    fn a_job_that_needs_its_own_result_is_a_cycle() {
        let mut parts = Fixture::under("naive", "[G/R] a ~ [b]; [D/N] b ~ [a]");
        assert!(parts.add_rule(0).is_empty() && parts.add_rule(1).is_empty());
        let [a, _] = parts.sides(0);
        let Err(Halt::Diverges(cycle)) = parts.rewrite(a, FlavourRole::DR, Extent::Full) else { panic!("it ends") };
        assert_eq!(cycle.steps.iter().map(|step| step.by).collect::<Vec<_>>(), [Some(Id(0)), Some(Id(1))]);
    }
}
