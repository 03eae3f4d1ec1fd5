//! The solver: work list → rewrite → canonicalise → kick out → inert set.

mod atoms;
mod bounds;
mod canonical;
mod constraint;
mod episode;
mod fill;
mod flatten;
mod improve;
mod inert;
#[cfg(all(test, feature = "cli"))]
mod invariant;
mod irreducible;
mod kick_out;
mod newtype;
mod normalize;
mod occurs;
mod options;
mod rewrite;
mod solution;
mod transitivity;
mod work_list;

pub(crate) use bounds::Bound;
pub(crate) use constraint::{Blocked, Constraint, Event, Id, Marks, Origin, Status, Step};
pub use normalize::{Consistency, NormalForm, Normalizer};
pub use options::Options;
pub(crate) use rewrite::{Cycle, Depth};
pub use solution::{Solution, Stats, solve};

use crate::evidence::{Co, Coercion, Coercions};
use crate::strategy::Strategy;
use crate::types::{EqRel, Equality, Flags, Flavour, FlavourRole, Problem, Ty, Types};
use episode::Episode;
use inert::InertSet;
use occurs::Components;
use rewrite::Rewriter;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{Index, IndexMut};
use work_list::WorkList;

/// A trace stops growing here.
pub(crate) const MAX_EVENTS: usize = 20_000;

#[derive(Debug)]
pub(crate) enum Halt {
    Diverges(Cycle),
    OutOfFuel,
}

pub(crate) struct Solver<'a> {
    pub problem: &'a Problem,
    pub strategy: Strategy,
    pub kind_role: EqRel,
    pub types: Types,
    pub coercions: Coercions,
    pub constraints: Vec<Constraint>,
    pub events: Vec<Event>,
    pub stats: Stats,
    pub cycle: Option<(Id, Cycle)>,
    /// The first work item that ran out of fuel.
    pub exhausted: Option<Id>,
    /// The bounds that have cut something short.
    pub cut_by: std::collections::BTreeSet<Bound>,
    pub fuel: u64,
    tracing: bool,
    /// The value of `types.work` at which the current work item is abandoned.
    deadline: u64,
    /// Does a Given mention a flexible variable?
    flexible_givens: bool,
    /// Was a variable filled with a type that has a family call in it?
    fills_have_calls: bool,
    /// Did decomposing a newtype force a variable? What fails afterwards might hold with another value.
    guessed: bool,
    /// The evidence of every Derived.
    absent: Co,
    work: WorkList,
    inert: InertSet,
    components: Components,
    rewriter: Rewriter,
    episode: Episode,
    /// The name of each flattened call, apart for Deriveds, whose naming equalities are Derived.
    names: FxHashMap<(Ty, bool), Ty>,
    improved: FxHashSet<(Ty, Ty, Origin)>,
    /// The hole of each input Wanted's second try, once that has begun.
    retries: FxHashMap<Id, Co>,
}

impl<'a> Solver<'a> {
    /// A solver with the problem's constraints in its work list.
    pub fn new(problem: &'a Problem, options: &Options) -> Self {
        let mut solver = Self::empty(problem, options);
        solver.constraints.reserve(problem.inputs.len() * 2);
        for (index, input) in problem.inputs.iter().enumerate() {
            let (equality, evidence, marks) = match input.equality.flavour.flavour {
                Flavour::Given => (input.equality, solver.coercions.add(Coercion::Given(index as u32)), Marks::empty()),
                Flavour::Derived => solver.as_derived(input.equality),
                Flavour::Wanted => (input.equality, solver.coercions.hole(), Marks::empty()),
            };
            let id = solver.input(equality, evidence, marks);
            solver.queue_of(id).push_back(id);
        }
        solver
    }

    fn empty(problem: &'a Problem, options: &Options) -> Self {
        let mut types = problem.types.clone();
        types.work = 0;
        let flexible = |ty| types.has(ty, Flags::FLEXIBLE);
        let mut givens =
            problem.inputs.iter().map(|input| input.equality).filter(|equality| equality.flavour.is_given());
        let mut coercions = Coercions::default();
        let mut rewriter = Rewriter::default();
        rewriter.invalidate();
        Solver {
            problem,
            strategy: options.strategy.clone(),
            kind_role: options.kind_role,

            flexible_givens: problem.variables.iter().any(|&var| flexible(var))
                && givens.any(|given| given.has(&types, Flags::FLEXIBLE)),
            fills_have_calls: false,
            guessed: false,
            fuel: options.fuel_for(problem),
            deadline: options.fuel_for(problem),
            types,
            absent: coercions.add(Coercion::Absent),
            coercions,
            constraints: Vec::new(),
            events: Vec::new(),
            stats: Stats::default(),
            cycle: None,
            exhausted: None,
            cut_by: Default::default(),
            tracing: options.trace,
            work: WorkList::new(),
            inert: InertSet::default(),
            components: Components::default(),
            rewriter,
            episode: Episode::default(),
            names: FxHashMap::default(),
            improved: FxHashSet::default(),
            retries: FxHashMap::default(),
        }
    }

    fn input(&mut self, equality: Equality, evidence: Co, marks: Marks) -> Id {
        let parent = Id(self.constraints.len() as u32);
        let (origin, status) = (Origin::Input, Status::Waiting);
        self.constraints.push(Constraint {
            equality,
            evidence,
            parent,
            generation: 0,
            revisits: 0,
            origin,
            status,
            marks,
        });
        parent
    }

    /// Processes one work item. Returns false when there was none left.
    pub fn step(&mut self) -> bool {
        let Some(id) = self.next_item() else { return false };
        tracing::trace!(id = id.0, flavour = %self[id].equality.flavour, "work item");
        self.record(Event::Selected(id));
        // An endless item leaves some fuel for the others, which may not need it.
        self.deadline = self.fuel - self.fuel.saturating_sub(self.types.work) / 4;
        match self.process(id) {
            Ok(()) => {}
            Err(Halt::Diverges(cycle)) => self.cycle = Some((id, cycle)),
            Err(Halt::OutOfFuel) => drop(self.exhausted.get_or_insert(id)),
        }
        true
    }

    /// The coercion for an input Wanted.
    pub fn proof(&self, input: Id) -> Co {
        self.retries.get(&input).copied().unwrap_or(self[input].evidence)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.constraints.len() as u32).map(Id)
    }

    pub fn failures(&self) -> impl Iterator<Item = Id> {
        self.ids().filter(|&id| matches!(self[id].status, Status::Failed(_)))
    }

    /// `id`, its parent, and so on up to an input.
    pub fn ancestry(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&id| Some(self[id].parent).filter(|&parent| parent != id))
    }

    /// The height of the input that `id` comes from. Bounds grow with this and never with the whole
    /// problem's, so that an unrelated constraint changes no verdict.
    fn input_height(&self, id: Id) -> u32 {
        let Equality { lhs, rhs, .. } = self[self.ancestry(id).last().unwrap_or(id)].equality;
        self.types.height(lhs).max(self.types.height(rhs))
    }

    fn child(&mut self, parent: Id, origin: Origin, equality: Equality, evidence: Co) -> Id {
        let id = Id(self.constraints.len() as u32);
        let status = Status::Waiting;
        self.constraints.push(Constraint { equality, evidence, parent, origin, status, ..self[parent] });
        self.record(Event::Made(id));
        id
    }

    /// A child whose evidence nobody needs.
    fn derived_child(&mut self, parent: Id, origin: Origin, equality: Equality) -> Id {
        let (equality, evidence, marks) = self.as_derived(equality);
        let id = self.child(parent, origin, equality, evidence);
        self[id].marks |= marks;
        id
    }

    fn as_derived(&mut self, equality: Equality) -> (Equality, Co, Marks) {
        let with = |flavour| Equality { flavour: FlavourRole::new(flavour, equality.flavour.rel), ..equality };
        match self.strategy.deriveds_as_wanteds {
            true => (with(Flavour::Wanted), self.coercions.hole(), Marks::OPTIONAL),
            false => (with(Flavour::Derived), self.absent, Marks::empty()),
        }
    }

    fn settle(&mut self, id: Id, status: Status) {
        self[id].status = status;
        self.record(Event::Settled(id, status));
    }

    #[inline]
    fn record(&mut self, event: Event) {
        if self.tracing && self.events.len() < MAX_EVENTS {
            self.events.push(event);
        }
    }

    #[inline]
    fn spend(&mut self) -> Result<(), Halt> {
        self.types.work += 1;
        if self.types.work > self.deadline { Err(Halt::OutOfFuel) } else { Ok(()) }
    }

    #[inline]
    fn can_rewrite(&self, by: FlavourRole, target: FlavourRole) -> bool {
        self.strategy.relation.can_rewrite(by, target) && (by.is_given() || self.retries.is_empty())
    }

    /// A variable or a family call: what can be the left side of a rule.
    #[inline]
    pub fn is_atom(&self, ty: Ty) -> bool {
        self.types.is_call(ty) || self.types.is_var(ty)
    }
}

impl Index<Id> for Solver<'_> {
    type Output = Constraint;

    #[inline]
    fn index(&self, id: Id) -> &Constraint {
        &self.constraints[id.index()]
    }
}

impl IndexMut<Id> for Solver<'_> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut Constraint {
        &mut self.constraints[id.index()]
    }
}
