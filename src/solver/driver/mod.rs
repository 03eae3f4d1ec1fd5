//! The solver's parts, and the loop that runs them.

mod ambiguity;
#[cfg(all(test, feature = "cli"))]
mod probe;
mod scopes;

use super::agenda::Agenda;
use super::canonical::{Canonical, Canonicaliser};
use super::constraint::{Blocked, Event, Id, Nesting, Origin, Status};
use super::context::Context;
use super::derivation::Derivation;
use super::extensions::{self, Extensions};
use super::fuel::Fuel;
use super::halted::Halted;
use super::improve;
use super::inert::{Ids, InertSet, OccursFilter};
use super::levels::{Levels, Licence};
use super::options::Options;
use super::quantified::QuantifiedGivens;
use super::read_ahead::ReadAhead;
use super::rewriter::{Cycle, Extent, Halt, Rewriter};
use super::solution::{self, Run, Solution};
use super::work_list::{Priority, WorkList};
use crate::strategy::{Habit, KickOut};
use crate::types::{BlockId, EqRel, Equality, Flags, FlavourRole, InputId, Problem, Ty, Types};
use scopes::Frame;
use smallvec::smallvec;
use std::borrow::Cow;

/// How often a constraint that is kicked out goes to the front of the work list.
const PROMPT_WAKINGS: u8 = 8;

#[derive(Clone)]
pub(crate) struct Driver<'a> {
    problem: Cow<'a, Problem>,
    options: Options,
    types: Types,
    derivation: Derivation,
    fuel: Fuel,
    work: WorkList,
    inert: InertSet,
    extensions: Extensions,
    filter: OccursFilter,
    rewriter: Rewriter,
    canonicaliser: Canonicaliser,
    levels: Levels,
    agenda: Agenda,
    quantified: QuantifiedGivens,
    frame: Frame,
    outer: Vec<Frame>,
    read_ahead: ReadAhead,
    /// The variables that were filled, in order.
    fills: Vec<Ty>,
    filled_with: Flags,
    halted: Halted,
    /// A circle of inert rules, which ends the run.
    cycle: Option<(Id, Cycle)>,
    /// The first work item for which there was no fuel.
    exhausted: Option<Id>,
    /// Was that for GHC's reduction depth, which ends the run?
    has_overflowed: bool,
}

/// What the loop does next.
enum Task {
    TakeUp(Id, Priority),
    Enter(BlockId),
    /// Some block has a new licence.
    LookAgain,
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
            extensions: &mut $driver.extensions,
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
        if options.strategy.has(Habit::AmbiguityCheck) {
            driver.check_ambiguity();
        }
        driver
    }

    pub(super) fn idle(problem: Cow<'a, Problem>, options: &Options) -> Self {
        let mut types = problem.types.clone();
        types.work.set(0);
        types.fork();
        let kind_role = match &problem {
            // More constraints may come, about any of the declarations.
            Cow::Owned(_) if types.tycons().any(|con| types.matches_kinds(con)) => EqRel::Nominal,
            _ => problem.kind_role(options.kind_role),
        };
        Driver {
            derivation: Derivation::new(options, problem.inputs.len()),
            fuel: Fuel::new(options, &problem),
            work: WorkList::default(),
            inert: InertSet::new(&options.strategy),
            extensions: Extensions::default(),
            filter: OccursFilter::default(),
            rewriter: Rewriter::new(),
            canonicaliser: Canonicaliser::default(),
            levels: Levels::default(),
            agenda: Agenda::default(),
            quantified: QuantifiedGivens::default(),
            frame: Frame::new(Nesting::Implication, BlockId::ROOT, 0),
            outer: Vec::new(),
            read_ahead: ReadAhead::default(),
            fills: Vec::new(),
            filled_with: Flags::empty(),
            halted: Halted::default(),
            cycle: None,
            exhausted: None,
            has_overflowed: false,
            options: options.clone().kind_role(kind_role),
            problem,
            types,
        }
    }

    pub(super) fn context(&mut self) -> Context<'_> {
        context!(self)
    }

    pub(super) fn parts(&self) -> (&Problem, &Types, &Derivation) {
        (&self.problem, &self.types, &self.derivation)
    }

    pub(super) fn types_mut(&mut self) -> &mut Types {
        &mut self.types
    }

    /// What occurs in any variable's value.
    pub(super) fn filled_with(&self) -> Flags {
        self.filled_with
    }

    /// The Wanteds that the casts in the variables' values rest on.
    pub(super) fn kind_wanteds(&mut self) -> Vec<Id> {
        self.problem.blocks.ids().flat_map(|block| self.agenda.contents(block).kinds.clone()).collect()
    }

    /// Did a work item go in a circle, or run out of fuel?
    pub fn has_halted(&self) -> bool {
        self.cycle.is_some() || self.exhausted.is_some() || self.halted.all().next().is_some()
    }

    /// Checks the evidence, and gives the verdict.
    pub fn finish(mut self) -> Solution<'a> {
        // A run that stopped early has open scopes, and Wanteds that it never reached.
        self.unwind_to(0);
        for input in self.problem.wanteds() {
            if self.derivation.attempt(input).is_none() {
                self.derivation.input(input, self.problem.inputs[input].equality);
            }
        }
        solution::conclude(self)
    }

    /// Is `id` a part of a Given or a Derived of the problem's, and not of something made to help?
    fn is_assumed(&self, id: Id) -> bool {
        !self.problem.inputs[self.derivation.input_of(id)].equality.flavour.is_wanted()
            && self.derivation.ancestry(id).all(|step| self.derivation[step].origin() != Origin::Naming)
    }

    /// Once every Wanted is proved, it is no matter that something made to help with them never ends.
    pub(super) fn into_run(mut self, all_proved: bool) -> Run<'a> {
        self.types.seal();
        let mut cycles = self.halted.all().filter_map(|goal| Some((goal.id, goal.cycle.clone()?)));
        let cycle = self.cycle.clone().or_else(|| cycles.find(|&(id, _)| !all_proved || self.is_assumed(id)));
        let exhausted = self.halted.all().find(|goal| goal.cycle.is_none()).map(|goal| goal.id).or(self.exhausted);
        drop(cycles);
        let Driver { mut problem, options, types, derivation, fuel, has_overflowed, .. } = self;
        // The constraints that came one at a time have types that the problem's own store lacks.
        if let Cow::Owned(problem) = &mut problem {
            problem.types = types.clone();
        }
        let Options { strategy, kind_role, .. } = options;
        Run { problem, strategy, kind_role, types, derivation, cycle, exhausted, has_overflowed, fuel: fuel.limit() }
    }

    fn add_input(&mut self, input: InputId) {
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
    fn take_in(&mut self, input: InputId) {
        let equality = self.problem.inputs[input].equality;
        if let Some(quantifier) = self.problem.quantifier(input) {
            self.quantified.push(&self.types, &self.problem, input);
            let parts = Vec::from_iter(quantifier.premises.iter().chain([&equality]).flat_map(|part| part.sides()));
            let (is_news, strategy) = (self.levels.note_quantified(&mut self.types, &parts), &self.options.strategy);
            if (is_news || strategy.has(Habit::LocalInstances)) && !strategy.has(Habit::TouchableInstances) {
                self.levels.bar_outer(input);
            }
            return;
        }
        let id = self.derivation.input(input, equality);
        self.frame.unproved.extend(equality.flavour.is_wanted().then_some(id));
        let waits = self.problem.setting.coercions_last
            && equality.flavour == FlavourRole::WR
            && equality.has(&self.types, Flags::FLEXIBLE);
        self.context().defer(if waits { Priority::LateFill } else { Priority::of(equality.flavour) }, id);
    }

    /// Did the occurs check refute a variable that was afterwards filled with a call? A call need not be finite:
    ///
    /// ```text
    /// [G] G Int ~ [G Int]
    /// [W] ?x ~ [?x]
    /// [W] ?x ~ G Int
    /// ```
    pub(super) fn has_refuted_too_soon(&mut self) -> bool {
        let refuted = self.derivation.failures().iter().map(|failure| &self.derivation[failure.id]);
        let sides =
            refuted.filter(|it| it.status == Status::Failed(Blocked::Occurs)).flat_map(|it| it.equality.sides());
        sides.into_iter().any(|side| {
            let value = self.types.filling(side).map(|_| self.types.zonk(side));
            value.is_some_and(|value| self.types.has(value, Flags::FAMILY))
        })
    }

    pub(super) fn allow_endless_variables(&mut self) {
        self.canonicaliser.allow_endless_variables();
    }

    /// Adds an input as this equality, with a name for every call in it. As in Diatchki's normaliser,
    /// a call then stands for a finite type.
    pub(super) fn add_flattened(&mut self, input: InputId, equality: Equality) {
        let id = self.derivation.input(input, equality);
        self.canonicaliser.take_calls_as_finite();
        let flat = self.canonicaliser.flatten_sides(&mut context!(self), id);
        self.work.push_last(Priority::of(equality.flavour), flat);
    }

    pub fn run(&mut self) {
        while self.step() {}
    }

    /// Does the most urgent thing. Returns false when there was nothing left, or no fuel for it.
    pub fn step(&mut self) -> bool {
        if self.cycle.is_some() || self.has_overflowed {
            return false;
        }
        self.derivation.charge_walks(&self.types);
        match self.next_task() {
            Some(Task::TakeUp(item, priority)) => self.take_up(item, priority),
            Some(Task::Enter(block)) => {
                self.enter(block);
                self.frame.closes_itself = true;
                true
            }
            Some(Task::LookAgain) => true,
            None => self.find_more_work() || self.move_on(),
        }
    }

    /// The scope's own constraints come first, then its implications, then its guesses.
    fn next_task(&mut self) -> Option<Task> {
        if let Some((item, priority)) = self.work.pop() {
            self.read_ahead.step(&context!(self));
            return Some(Task::TakeUp(item, priority));
        }
        let is_block = self.frame.nesting == Nesting::Implication;
        if is_block && let Some(child) = self.agenda.next_child(&self.problem.blocks, self.frame.block) {
            return Some(Task::Enter(child));
        }
        if is_block && !self.frame.closes_itself && self.grant(Licence::Choose) {
            return Some(Task::LookAgain);
        }
        let may_guess = !self.frame.closes_itself || self.agenda.is_guessing();
        may_guess.then(|| self.work.pop_guess())?.map(|(item, priority)| Task::TakeUp(item, priority))
    }

    fn find_more_work(&mut self) -> bool {
        extensions::when_idle(self);
        self.resume_halted() || self.resume_postponed() || extensions::last_resort(self)
    }

    /// Leaves the scope or, in the outermost one, lets the implications guess, and then promote.
    fn move_on(&mut self) -> bool {
        if self.frame.closes_itself {
            self.roll_back();
            return true;
        }
        self.frame.nesting == Nesting::Implication
            && (self.agenda.start_guessing(&self.problem.blocks) || self.grant(Licence::Promote))
    }

    /// Returns false if no block asked for it. One that the caller holds open starts again, to use it.
    fn grant(&mut self, licence: Licence) -> bool {
        let (was_asked_for, block) = (self.agenda.grant(&self.problem.blocks, licence), self.frame.block);
        let starts_again = self.agenda.has_unused_licence(block);
        if starts_again {
            self.roll_back();
            self.enter(block);
        }
        was_asked_for || starts_again
    }

    /// Is one of the scope's Wanteds not proved?
    pub fn is_stuck(&mut self) -> bool {
        self.derivation.retain_unproved(&mut self.frame.unproved);
        !self.frame.unproved.is_empty()
    }

    /// Lets the constraints go on that waited for their depth.
    fn resume_postponed(&mut self) -> bool {
        let has_failed = self.derivation.failures().last().is_some_and(|failure| self.derivation.is_local(failure.id));
        if !self.work.has_postponed() || has_failed || !self.is_stuck() {
            return false;
        }
        let (mut postponed, mut cx) = (self.work.postponed(), self.context());
        postponed.retain(|&id| cx.equality(id).flavour.is_given() || cx.derivation.is_local(id) && cx.may_improve(id));
        if postponed.is_empty() {
            return false;
        }
        self.work.deepen();
        postponed.into_iter().for_each(|id| self.resume(id));
        true
    }

    fn resume(&mut self, id: Id) {
        if self.derivation[id].status == Status::Waiting {
            return self.work.push_last(Priority::of(self.derivation[id].equality.flavour), id);
        }
        let kicked_out = self.inert.keeping(&mut self.types, &mut self.derivation).kick_out(id, smallvec![id]);
        self.requeue(kicked_out);
    }

    /// Returns false if there is no fuel for it.
    fn take_up(&mut self, id: Id, priority: Priority) -> bool {
        if self.fuel.is_spent(&self.types) {
            self.exhausted.get_or_insert(id);
            self.work.push_first(priority, id);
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
            Some(item) => self.process(item, priority).unwrap_or_else(|(goal, halt)| self.halt(item, goal, halt)),
            None => {}
        }
        if let Some(licence) = self.levels.take_request() {
            self.agenda.request(self.frame.block, licence);
        }
        true
    }

    fn halt(&mut self, item: Id, goal: Id, halt: Halt) {
        match halt {
            Halt::Diverges(_) if self.options.strategy.has(Habit::BoundedDepth) => {
                self.halt(item, goal, Halt::Overflow)
            }
            Halt::Diverges(cycle) if !cycle.is_of_equations(&self.types) => self.cycle = Some((item, cycle)),
            Halt::Diverges(cycle) => self.halted.set_aside(goal, Some(cycle)),
            Halt::Overflow => (self.exhausted, self.has_overflowed) = (Some(goal), true),
            Halt::OutOfFuel if self.frame.nesting == Nesting::Implication => self.halted.set_aside(goal, None),
            Halt::OutOfFuel => _ = self.exhausted.get_or_insert(goal),
        }
    }

    fn resume_halted(&mut self) -> bool {
        let is_stuck = !self.halted.current().is_empty() && self.is_stuck();
        let due = self.halted.take_due(is_stuck);
        if due.iter().any(|&id| self.derivation[id].equality.flavour.is_given()) {
            self.agenda.givens_changed(self.frame.block);
        }
        due.iter().for_each(|&id| self.resume(id));
        !due.is_empty()
    }

    /// Canonicalises a work item. Each piece that is left joins the inert set or fills a variable,
    /// and what that kicks out goes back to the work list.
    fn process(&mut self, item: Id, priority: Priority) -> Result<(), (Id, Halt)> {
        let flavour = self.derivation[item].equality.flavour;
        tracing::trace!(id = item.0, %flavour, "work item");
        self.derivation.record(Event::Selected(item));
        self.fuel.start_item(&self.types);
        let (extent, failures) = (self.prepare_rewriter(item), self.derivation.failures().len());
        self.canonicaliser.begin(&mut context!(self), item, priority, extent);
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
            self.extensions.end_wanted(&self.derivation);
        }
        Ok(())
    }

    /// Where rewriting is known to end, rewriting heads on demand gives the same answers for less
    /// work. Elsewhere the whole item is rewritten, so that no loop goes unseen. The other kick-out policies
    /// assume that it is.
    fn prepare_rewriter(&mut self, item: Id) -> Extent {
        if self.options.strategy.unwrap_in_rewriter {
            let height = self.context().input_height(item);
            self.rewriter.unwrap_for(height);
            return Extent::Full;
        }
        let ends = self.options.strategy.relation.terminates_at(self.derivation[item].equality.flavour);
        if ends && self.options.strategy.kick_out() == KickOut::Minimal { Extent::Head } else { Extent::Full }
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
        self.halted.note_change();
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
        if self.levels.note_given(
            &mut self.types,
            &self.derivation[id],
            self.options.strategy.has(Habit::LocalBarriers),
        ) {
            self.levels.bar_outer(self.derivation.input_of(id));
        }
    }

    fn fill(&mut self, by: Id, var: Ty, value: Ty, kinds: Ids) {
        self.levels.promote(&mut self.types, var, value);
        self.agenda.contents(self.frame.block).kinds.extend(kinds);
        self.agenda.filled(&self.problem.blocks, var);
        self.types.var_mut(var).definition = Some(value);
        self.fills.push(var);
        self.filled_with |= self.types.flags(value);
        self.filter.fill(&self.types, var, value);
        self.derivation.record(Event::Filled(var));
        self.kick_out_for_fill(var, by);
    }

    fn kick_out_for_fill(&mut self, var: Ty, by: Id) {
        let kicked_out = self.inert.keeping(&mut self.types, &mut self.derivation).fill(var, by);
        self.now_rewrites(var, !kicked_out.is_empty());
        if kicked_out.iter().any(|&id| self.derivation[id].equality.flavour.is_given()) {
            self.agenda.givens_changed(self.frame.block);
        }
        self.requeue(kicked_out);
    }

    /// What is kicked out goes first, unless that has happened often. A large constraint would
    /// otherwise be rewritten anew for each of its variables.
    fn requeue(&mut self, kicked_out: Ids) {
        for id in kicked_out {
            let constraint = self.derivation[id];
            match Priority::of(constraint.equality.flavour) {
                priority if constraint.wakings <= PROMPT_WAKINGS => self.work.push_first(priority, id),
                priority => self.work.push_last(priority, id),
            }
        }
    }
}
