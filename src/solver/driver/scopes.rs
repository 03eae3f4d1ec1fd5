//! Entering and leaving scopes: implications, and the solver's own tries.

use super::Driver;
use crate::solver::constraint::{Event, Id, Nesting, Origin};
use crate::solver::improve::Improver;
use crate::solver::inert::Rewriters;
use crate::solver::work_list::Priority;
use crate::source::Span;
use crate::types::{BlockId, EqRel, Equality, Input, Quantifier, Symbol, Ty};

/// What belongs to one open scope.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub nesting: Nesting,
    /// The block whose Givens it has.
    pub block: BlockId,
    /// Does the driver leave it when its work is done? If not, whoever opened it does.
    pub closes_itself: bool,
    pub improver: Improver,
    /// Its Wanteds that were not proved when last looked at.
    pub unproved: Vec<Id>,
    /// How many fills and how many types there were when they were last tried again.
    retried_after: Option<(usize, usize)>,
    /// How many quantified Givens the scopes outside it have.
    quantified: usize,
}

impl Frame {
    pub fn new(nesting: Nesting, block: BlockId, quantified: usize) -> Self {
        let (improver, unproved, retried_after) = Default::default();
        Frame { nesting, block, closes_itself: false, improver, unproved, retried_after, quantified }
    }
}

impl Driver<'_> {
    /// Opens a scope that starts with the Givens so far, and nothing else.
    fn mark(&mut self, nesting: Nesting, block: BlockId) {
        self.derivation.record(Event::Entered(nesting, block));
        self.outer.push(std::mem::replace(&mut self.frame, Frame::new(nesting, block, self.quantified.len())));
        self.derivation.mark(block);
        self.work.mark();
        self.inert.mark(if nesting == Nesting::Implication { Rewriters::All } else { Rewriters::GivensOnly });
        self.filter.mark(&self.types);
        self.levels.mark(self.problem.blocks[block].level);
        self.canonicaliser.mark();
        self.extensions.mark();
        self.halted.mark((nesting == Nesting::Implication).then_some(block));
        self.rewriter.invalidate();
    }

    /// Forgets all that the scope did but its evidence, its fills and its contradictions.
    pub(super) fn roll_back(&mut self) {
        let Frame { nesting, block, quantified, .. } =
            std::mem::replace(&mut self.frame, self.outer.pop().expect("a scope is open"));
        self.derivation.record(Event::Left(nesting, block));
        if nesting == Nesting::Implication {
            self.agenda.leave(&self.problem.blocks, block, self.work.has_guesses());
        }
        let mut mentions = Vec::new();
        for goal in self.halted.current() {
            let equality = self.derivation[goal.id].equality;
            let variables = self.types.free_variables(&equality.sides()).into_iter();
            mentions.extend(variables.map(|var| (var, equality.flavour.is_given())));
            if goal.cycle.is_none() {
                self.agenda.cut_short(block);
            }
        }
        self.halted.roll_back((nesting == Nesting::Implication).then_some(block));
        for &(var, in_given) in self.inert.local_mentions().iter().chain(&mentions) {
            if self.types.filling(var).is_none() && self.levels.of(var) < self.levels.current() {
                self.agenda.wait(block, var, in_given && nesting == Nesting::Implication);
            }
        }
        self.quantified.truncate(quantified);
        self.extensions.roll_back(&self.derivation);
        self.derivation.roll_back(matches!(nesting, Nesting::Implication | Nesting::Retry));
        self.work.roll_back();
        self.filter.roll_back();
        self.levels.roll_back();
        self.canonicaliser.roll_back();
        self.rewriter.invalidate();
        for (var, by) in self.inert.roll_back() {
            self.kick_out_for_fill(var, by);
        }
    }

    /// Leaves the scopes that a run had open when it was cut short.
    pub(super) fn unwind_to(&mut self, depth: usize) {
        while self.outer.len() > depth {
            self.agenda.cut_short(self.frame.block);
            self.roll_back();
        }
    }

    /// Opens an implication, with its Givens, its Deriveds and the Wanteds that are not yet proved.
    pub(super) fn enter(&mut self, block: BlockId) {
        self.mark(Nesting::Implication, block);
        self.levels.grant(self.agenda.enter(block));
        let contents = self.agenda.contents(block).clone();
        for input in contents.inputs {
            let is_wanted = self.problem.inputs[input].equality.flavour.is_wanted();
            if !is_wanted || self.derivation.attempt(input).is_none_or(|id| !self.derivation.is_proved(id)) {
                self.take_in(input);
            }
        }
        for kinds in contents.kinds {
            if !self.derivation.is_proved(kinds) {
                let (hole, again) = (self.derivation[kinds].evidence, self.derivation.restate(kinds, Origin::Retry));
                let proof = self.derivation[again].evidence;
                self.derivation.coercions_mut().refill(hole, proof);
                self.context().defer(Priority::Goal, again);
            }
        }
    }
}

/// For the solver's own tries.
impl Driver<'_> {
    /// The scope's Wanteds that were not proved when [`Self::is_stuck`] last looked.
    pub fn unproved(&self) -> &[Id] {
        &self.frame.unproved
    }

    /// Makes `attempt` stand for the unproved Wanted at this place.
    pub fn adopt(&mut self, place: usize, attempt: Id) {
        self.derivation.set_attempt(attempt);
        self.frame.unproved[place] = attempt;
    }

    /// Runs `body` in a scope that has the Givens so far, and in which only Givens rewrite.
    pub fn in_own_scope<T>(&mut self, nesting: Nesting, body: impl FnOnce(&mut Self) -> T) -> T {
        self.mark(nesting, self.frame.block);
        let result = body(self);
        self.roll_back();
        result
    }

    /// Restates these Wanteds as the scope's own, and solves them.
    pub fn attempt(&mut self, wanteds: &[Id]) -> Vec<Id> {
        let attempts: Vec<Id> = wanteds.iter().map(|&wanted| self.derivation.restate(wanted, Origin::Retry)).collect();
        attempts.iter().for_each(|&attempt| self.context().defer(Priority::Goal, attempt));
        self.frame.unproved.clone_from(&attempts);
        self.run();
        attempts
    }

    /// Runs `body` if a Wanted of an implication is stuck, once for each state of the variables. Those
    /// that the last try made do not count, or one that makes and fills a variable would be due for ever.
    pub fn once_for_these_fills(&mut self, body: impl FnOnce(&mut Self)) -> bool {
        let is_stale = |(fills, types): (usize, usize)| self.fills[fills..].iter().any(|var| var.index() < types);
        let is_due = self.frame.nesting == Nesting::Implication && self.frame.retried_after.is_none_or(is_stale);
        let runs = is_due && self.is_stuck();
        if runs {
            self.frame.retried_after = Some((self.fills.len(), self.types.len()));
            body(self);
        }
        runs
    }
}

/// For a problem that comes a line at a time.
impl Driver<'_> {
    /// Makes `var` a variable of the open implication.
    pub fn bind(&mut self, var: Ty) {
        let problem = self.problem.to_mut();
        problem.blocks.bind(var, self.frame.block);
        problem.variables.push(var);
        self.levels.set(var, self.levels.current());
    }

    /// Adds a constraint to the open implication.
    pub fn add(&mut self, name: Symbol, quantifier: Option<Quantifier>, equality: Equality) {
        if quantifier.as_ref().is_some_and(|quantifier| quantifier.is_higher_kinded(&self.types)) {
            self.options.kind_role = EqRel::Nominal;
        }
        let (block, problem) = (self.frame.block, self.problem.to_mut());
        let input = problem.inputs.push_and_get_key(Input { name, equality, block });
        problem.quantifiers.extend(quantifier.map(|quantifier| (input, quantifier)));
        self.add_input(input);
        self.frame.retried_after = None;
        if equality.flavour.is_given() {
            self.agenda.givens_changed(block);
        }
    }

    /// Grants a call's fuel, and wakes whatever ran out of the last.
    pub fn renew_fuel(&mut self) {
        self.fuel.renew(self.options.fuel, &self.types, self.types.len().max(self.derivation.coercions().len()));
        self.halted.note_grant();
        self.agenda.wake_those_cut_short(&self.problem.blocks);
        if self.exhausted.take().is_some() {
            self.outer.iter_mut().chain([&mut self.frame]).for_each(|frame| frame.retried_after = None);
        }
    }

    pub fn open(&mut self) {
        // The new scope must find the outer Givens inert.
        while self.cycle.is_none() && self.work.pop().is_some_and(|(item, priority)| self.take_up(item, priority)) {}
        self.problem.to_mut().blocks.open(Span::NONE);
        let block = self.agenda.add_block(self.frame.block);
        if self.work.last(Priority::Given).is_some() {
            self.agenda.givens_changed(self.frame.block);
        }
        self.enter(block);
    }

    /// Returns false if no implication is open.
    pub fn close(&mut self) -> bool {
        let Some(depth) = self.outer.len().checked_sub(1) else { return false };
        self.frame.closes_itself = true;
        while self.outer.len() > depth && self.step() {}
        self.unwind_to(depth);
        self.problem.to_mut().blocks.close();
        true
    }

    /// Does all that can be done in the open implication, and comes back to it.
    pub fn run_here(&mut self) {
        let depth = self.outer.len();
        self.run();
        self.unwind_to(depth);
    }
}
