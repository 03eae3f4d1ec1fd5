//! The solver's parts, and the loop that runs them.

use super::agenda::Agenda;
use super::canonical::{Canonical, Canonicaliser};
use super::constraint::{Blocked, Event, Id, Nesting, Status};
use super::context::Context;
use super::derivation::Derivation;
use super::fuel::Fuel;
use super::improve;
use super::inert::{Ids, InertSet, OccursFilter};
use super::levels::Levels;
use super::options::Options;
use super::quantified::QuantifiedGivens;
use super::rewriter::{Cycle, Extent, Halt, Rewriter};
use super::scopes::Frame;
use super::transitivity::Connections;
use super::work_list::{Priority, WorkList};
use crate::types::{BlockId, Equality, Flags, InputId, Problem, Ty, Types};
use std::borrow::Cow;

/// How often a constraint that is kicked out goes to the front of the work list.
const PROMPT_WAKINGS: u8 = 8;

#[derive(Clone)]
pub(crate) struct Driver<'a> {
    pub(super) problem: Cow<'a, Problem>,
    pub(super) options: Options,
    pub(super) types: Types,
    pub(super) derivation: Derivation,
    pub(super) fuel: Fuel,
    pub(super) work: WorkList,
    pub(super) inert: InertSet,
    pub(super) connections: Connections,
    pub(super) filter: OccursFilter,
    pub(super) rewriter: Rewriter,
    pub(super) canonicaliser: Canonicaliser,
    pub(super) levels: Levels,
    pub(super) agenda: Agenda,
    pub(super) quantified: QuantifiedGivens,
    pub(super) frame: Frame,
    pub(super) outer: Vec<Frame>,
    /// How many items were waiting when it last read ahead.
    pub(super) waiting_when_read: usize,
    pub(super) fills: u64,
    /// What occurs in any variable's value.
    pub(super) filled_with: Flags,
    pub(super) cycle: Option<(Id, Cycle)>,
    /// The first work item that ran out of fuel.
    pub(super) exhausted: Option<Id>,
}

/// Borrows the parts that a [`Context`] holds, and leaves the others free.
macro_rules! context {
    ($driver:ident) => {
        Context {
            strategy: &$driver.options.strategy,
            kind_role: $driver.options.kind_role,
            problem: &$driver.problem,
            quantified: &$driver.quantified,
            levels: &mut $driver.levels,
            inert: &$driver.inert,
            types: &mut $driver.types,
            derivation: &mut $driver.derivation,
            fuel: &mut $driver.fuel,
            work: &mut $driver.work,
            rewriter: &mut $driver.rewriter,
            filter: &mut $driver.filter,
        }
    };
}

impl<'a> Driver<'a> {
    /// With the problem's constraints in the work list.
    pub fn new(problem: &'a Problem, options: &Options) -> Self {
        Self::over(Cow::Borrowed(problem), options)
    }

    pub(super) fn over(problem: Cow<'a, Problem>, options: &Options) -> Self {
        let mut driver = Self::idle(problem, options);
        let blocks = &driver.problem.blocks;
        for parent in blocks.ids().filter_map(|block| blocks[block].parent) {
            let block = driver.agenda.add_block(parent);
            driver.agenda.wake(blocks, block);
        }
        blocks.bound_variables().for_each(|(var, block)| driver.levels.set(var, blocks[block].level));
        (0..driver.problem.inputs.len()).for_each(|input| driver.add_input(input.into()));
        driver
    }

    pub(super) fn idle(problem: Cow<'a, Problem>, options: &Options) -> Self {
        let mut types = problem.types.clone();
        types.work = 0;
        types.fork();
        Driver {
            derivation: Derivation::new(options, problem.inputs.len()),
            fuel: Fuel::new(options.fuel, &types, problem.inputs.iter().map(|input| input.equality)),
            work: WorkList::default(),
            inert: InertSet::new(&options.strategy.relation),
            connections: Connections::default(),
            filter: OccursFilter::default(),
            rewriter: Rewriter::new(),
            canonicaliser: Canonicaliser::default(),
            levels: Levels::default(),
            agenda: Agenda::default(),
            quantified: QuantifiedGivens::default(),
            frame: Frame::new(Nesting::Implication, BlockId::ROOT, 0),
            outer: Vec::new(),
            waiting_when_read: 0,
            fills: 0,
            filled_with: Flags::empty(),
            cycle: None,
            exhausted: None,
            options: options.clone(),
            problem,
            types,
        }
    }

    pub(super) fn context(&mut self) -> Context<'_> {
        context!(self)
    }

    pub(super) fn add_input(&mut self, input: InputId) {
        let crate::types::Input { equality, block, .. } = self.problem.inputs[input];
        if equality.flavour.is_given() && equality.has(&self.types, Flags::FLEXIBLE) {
            self.canonicaliser.note_flexible_given();
        }
        if block != BlockId::ROOT {
            self.agenda.contents(block).inputs.push(input);
        }
        if block == self.frame.block {
            self.take_in(input);
        }
    }

    /// Puts an input of the open block in the work list.
    pub(super) fn take_in(&mut self, input: InputId) {
        let equality = self.problem.inputs[input].equality;
        if self.problem.quantifier(input).is_some() {
            self.quantified.push(&self.types, input, equality);
            return self.levels.bar_outer(input);
        }
        let id = self.derivation.input(input, equality);
        self.frame.unproved.extend(equality.flavour.is_wanted().then_some(id));
        self.context().defer(Priority::of(equality.flavour), id);
    }

    /// Adds an input as this equality, with a name for every call in it.
    pub(super) fn add_flattened(&mut self, input: InputId, equality: Equality) {
        let id = self.derivation.input(input, equality);
        let flat = self.canonicaliser.flatten_sides(&mut context!(self), id);
        self.work.push_last(Priority::of(equality.flavour), flat);
    }

    pub fn run(&mut self) {
        while self.step() {}
    }

    /// Does the most urgent thing. Returns false when there was nothing left.
    pub fn step(&mut self) -> bool {
        let (is_block, closes_itself) = (self.frame.nesting == Nesting::Implication, self.frame.closes_itself);
        if self.cycle.is_some() {
            return false;
        } else if let Some(item) = self.work.pop() {
            self.read_ahead();
            return self.take_up(item, Priority::Goal);
        } else if is_block && let Some(child) = self.agenda.next_child(&self.problem.blocks, self.frame.block) {
            self.enter(child);
            self.frame.closes_itself = true;
        } else if (!closes_itself || self.agenda.is_guessing())
            && let Some(item) = self.work.pop_guess()
        {
            return self.take_up(item, Priority::Guess);
        } else if self.last_resort() {
        } else if closes_itself {
            self.roll_back();
        } else {
            return is_block && self.agenda.start_guessing(&self.problem.blocks);
        }
        true
    }

    /// Returns false if there is no fuel for it.
    pub(super) fn take_up(&mut self, id: Id, priority: Priority) -> bool {
        if self.fuel.is_spent(&self.types) {
            self.exhausted.get_or_insert(id);
            return false;
        }
        // An inert Wanted is in the work list to get its shadow.
        let item = match self.derivation[id].status {
            Status::Waiting => Some(id),
            status if status.is_inert() => improve::shadow(&mut self.context(), id),
            _ => None,
        };
        match item {
            Some(item) if self.derivation[item].depth > self.work.depth_limit() => self.work.postpone(item),
            Some(item) => match self.process(item, priority) {
                Ok(()) => {}
                Err(Halt::Diverges(cycle)) => self.cycle = Some((item, cycle)),
                Err(Halt::OutOfFuel) => drop(self.exhausted.get_or_insert(item)),
            },
            None => {}
        }
        true
    }

    /// Canonicalises a work item. Each piece that is left joins the inert set or fills a variable,
    /// and what that kicks out goes back to the work list.
    fn process(&mut self, item: Id, priority: Priority) -> Result<(), Halt> {
        let flavour = self.derivation[item].equality.flavour;
        tracing::trace!(id = item.0, %flavour, "work item");
        self.derivation.record(Event::Selected(item));
        self.fuel.start_item(&self.types);
        let (extent, failures) = (self.prepare_rewriter(item), self.derivation.failures().len());
        self.canonicaliser.begin(&context!(self), item, priority, extent);
        while let Some(canonical) = self.canonicaliser.next(&mut context!(self), &mut self.frame.improver)? {
            match canonical {
                Canonical::Rule { id, may_loop } => self.add_rule(id, may_loop),
                Canonical::Irreducible(id, status) => self.add_irreducible(id, status),
                Canonical::Fill { by, var, value, kinds } => self.fill(by, var, value, kinds),
            }
        }
        if let Some(failure) = self.derivation.failures().get(failures) {
            self.bar_if_news(failure.id);
        }
        if flavour.is_wanted() && self.work.last(Priority::Goal).is_some() {
            self.canonicaliser.remember_proofs(&context!(self));
        }
        Ok(())
    }

    /// Where rewriting is known to end, rewriting heads on demand gives the same answers for less
    /// work. Elsewhere the whole item is rewritten, so that no loop goes unseen.
    fn prepare_rewriter(&mut self, item: Id) -> Extent {
        if self.options.strategy.unwrap_in_rewriter {
            let height = self.context().input_height(item);
            self.rewriter.unwrap_for(height);
            return Extent::Full;
        }
        let ends = self.options.strategy.relation.terminates_at(self.derivation[item].equality.flavour);
        if ends { Extent::Head } else { Extent::Full }
    }

    fn add_rule(&mut self, id: Id, may_loop: bool) {
        let Equality { lhs, rhs, .. } = self.derivation[id].equality;
        let overrides = self.inert.has_rule(lhs);
        let kicked_out = self.inert.keeping(&mut self.types, &mut self.derivation).add_rule(id, may_loop);
        self.now_rewrites(lhs, overrides || !kicked_out.is_empty());
        if self.types.is_var(lhs) {
            self.filter.add_rule(&self.types, lhs, rhs);
        }
        self.requeue(kicked_out);
        self.bar_if_news(id);
        self.frame.improver.after_entering(&mut context!(self), id);
    }

    /// Drops what was remembered on the grounds that `atom` stays, or that no rule is `disturbed`.
    fn now_rewrites(&mut self, atom: Ty, disturbed: bool) {
        if disturbed {
            self.rewriter.invalidate()
        } else {
            self.rewriter.now_rewrites(atom)
        }
        self.frame.improver.partners.now_rewrites(atom);
    }

    fn add_irreducible(&mut self, id: Id, status: Status) {
        let mut inert = self.inert.keeping(&mut self.types, &mut self.derivation);
        let kicked_out = inert.add_irreducible(id, status, &mut self.fuel);
        self.requeue(kicked_out);
        self.bar_if_news(id);
        self.frame.improver.after_entering(&mut context!(self), id);
        if status == Status::Link(Blocked::Postponed) {
            self.work.postpone(id);
        }
    }

    #[inline]
    fn bar_if_news(&mut self, id: Id) {
        if self.levels.is_news(&mut self.types, &self.derivation[id]) {
            self.levels.bar_outer(self.derivation.input_of(id));
        }
    }

    fn fill(&mut self, by: Id, var: Ty, value: Ty, kinds: Option<Id>) {
        self.levels.promote(&mut self.types, var, value);
        self.agenda.contents(self.frame.block).kinds.extend(kinds);
        self.agenda.filled(&self.problem.blocks, var);
        self.types.var_mut(var).definition = Some(value);
        self.fills += 1;
        self.filled_with |= self.types.flags(value);
        self.filter.fill(&self.types, var, value);
        self.derivation.record(Event::Filled(var));
        self.kick_out_for_fill(var, by);
    }

    pub(super) fn kick_out_for_fill(&mut self, var: Ty, by: Id) {
        let kicked_out = self.inert.keeping(&mut self.types, &mut self.derivation).fill(var, by);
        self.now_rewrites(var, !kicked_out.is_empty());
        if kicked_out.iter().any(|&id| self.derivation[id].equality.flavour.is_given()) {
            self.agenda.givens_changed(self.frame.block);
        }
        self.requeue(kicked_out);
    }

    /// What is kicked out goes first, unless that has happened often. A large constraint would
    /// otherwise be rewritten anew for each of its variables.
    pub(super) fn requeue(&mut self, kicked_out: Ids) {
        for id in kicked_out {
            let constraint = self.derivation[id];
            match Priority::of(constraint.equality.flavour) {
                priority if constraint.wakings <= PROMPT_WAKINGS => self.work.push_first(priority, id),
                priority => self.work.push_last(priority, id),
            }
        }
    }
}
