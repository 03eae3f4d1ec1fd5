//! What the solver did, step by step.

use crate::solver::{self, Id, Nesting, Origin, Run, Solution, Status, Step};
use crate::strategy::Criterion;
use crate::types::{Equality, EqualityRef, FlavourRole, Problem, TypeRef, Types};
use std::fmt;

/// One of the problem's constraints, or one that the solver made from it.
#[derive(Clone, Copy)]
pub struct Constraint<'a> {
    pub(super) run: &'a Run<'a>,
    pub(super) id: Id,
}

impl<'a> Constraint<'a> {
    /// Tells it from the others of its solution.
    pub fn number(self) -> usize {
        self.id.into()
    }

    /// As the solver holds it, with its own variables showing.
    pub fn equality(self) -> EqualityRef<'a> {
        EqualityRef::internal(&self.run.types, self.run[self.id].equality)
    }

    /// The rule that made it.
    pub fn origin(self) -> Origin {
        self.run[self.id].origin()
    }

    /// What it was made from.
    pub fn parent(self) -> Option<Constraint<'a>> {
        Some(Constraint { id: self.run[self.id].parent()?, ..self })
    }

    /// The position, among the problem's constraints, of the one that it descends from.
    pub fn input(self) -> usize {
        self.run.derivation.input_of(self.id).into()
    }

    /// What became of it in the end.
    pub fn status(self) -> Status {
        self.run[self.id].status
    }

    /// The name of the input that it descends from.
    pub(crate) fn label(self) -> String {
        self.run.label(self.id)
    }

    /// Its equality, over [`Self::types`].
    pub(crate) fn bare(self) -> Equality {
        self.run[self.id].equality
    }

    pub(crate) fn types(self) -> &'a Types {
        &self.run.types
    }

    pub(crate) fn problem(self) -> &'a Problem {
        &self.run.problem
    }
}

impl fmt::Debug for Constraint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.equality(), f)
    }
}

/// One step of rewriting.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rewrite<'a> {
    /// What was replaced.
    pub redex: TypeRef<'a>,
    /// What replaced it.
    pub reduct: TypeRef<'a>,
    /// The inert equality used, unless it was an axiom or a filled variable.
    pub by: Option<Constraint<'a>>,
    /// The flavour of what was being rewritten.
    pub at: FlavourRole,
}

/// One entry of a trace. An implication is numbered from 1 in the order written; 0 is the top level.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// It was put in the work list.
    Queued(Constraint<'a>),
    /// It became the work item.
    Selected(Constraint<'a>),
    /// It was made from its parent.
    Made(Constraint<'a>),
    /// A type was rewritten.
    Rewrote(Rewrite<'a>),
    /// The canonicaliser finished with it.
    Settled(Constraint<'a>, Status),
    /// The first was moved from the inert set to the work list by the second.
    KickedOut(Constraint<'a>, Constraint<'a>),
    /// Under [`KickOut::Ghc`](crate::KickOut::Ghc), the rule that is being added sends this back by this criterion,
    /// or leaves it.
    Judged(Constraint<'a>, Criterion),
    /// This variable was filled with this type.
    Filled(TypeRef<'a>, TypeRef<'a>),
    /// A scope opened, in or for this implication.
    Entered(Nesting, usize),
    /// It closed, and the inert set is again as it was.
    Left(Nesting, usize),
}

/// Why a run diverges: rewriting the first redex needs its own result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop<'a> {
    /// The work item that ran into it.
    pub item: Constraint<'a>,
    /// Each reduct contains the next redex, and the last contains the first.
    pub steps: Vec<Rewrite<'a>>,
}

impl Solution<'_> {
    pub(super) fn constraint(&self, id: Id) -> Constraint<'_> {
        Constraint { run: &self.run, id }
    }

    fn rewrite(&self, Step { by, redex, reduct }: Step, at: FlavourRole) -> Rewrite<'_> {
        let [redex, reduct] = [redex, reduct].map(|ty| TypeRef::internal(&self.run.types, ty));
        Rewrite { redex, reduct, by: by.map(|id| self.constraint(id)), at }
    }

    /// The first 20,000 events, if [`Options::trace`](crate::Options::trace) was set.
    pub fn events(&self) -> impl Iterator<Item = Event<'_>> {
        let ty = |ty| TypeRef::internal(&self.run.types, ty);
        self.run.derivation.events().iter().map(move |&event| match event {
            solver::Event::Queued(id) => Event::Queued(self.constraint(id)),
            solver::Event::Selected(id) => Event::Selected(self.constraint(id)),
            solver::Event::Made(id) => Event::Made(self.constraint(id)),
            solver::Event::Rewrote { step, at } => Event::Rewrote(self.rewrite(step, at)),
            solver::Event::Settled(id, status) => Event::Settled(self.constraint(id), status),
            solver::Event::KickedOut { id, by } => Event::KickedOut(self.constraint(id), self.constraint(by)),
            solver::Event::Judged(id, criterion) => Event::Judged(self.constraint(id), criterion),
            solver::Event::Filled(var) => Event::Filled(ty(var), ty(self.run.types.filling(var).unwrap_or(var))),
            solver::Event::Entered(nesting, block) => Event::Entered(nesting, block.into()),
            solver::Event::Left(nesting, block) => Event::Left(nesting, block.into()),
        })
    }

    /// For [`Verdict::Diverges`](crate::Verdict::Diverges).
    pub fn rewriting_loop(&self) -> Option<Loop<'_>> {
        let (item, cycle) = self.run.cycle.as_ref()?;
        Some(Loop {
            item: self.constraint(*item),
            steps: cycle.steps.iter().map(|&step| self.rewrite(step, cycle.flavour)).collect(),
        })
    }
}
