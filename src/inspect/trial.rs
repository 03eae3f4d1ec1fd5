//! Trying a change on a copy of a problem, so that only advice that works is given.

use crate::solver::{Options, Run, Solution, solve};
use crate::types::{BlockId, Equality, Flags, FlavourRole, Input, Problem, Symbol, Verdict};

/// Trying a fix may cost this much, so that explaining never takes much longer than solving.
pub(super) const TRIAL_FUEL: u64 = 300_000;

/// The Givens of one block, in a problem that can be changed.
#[derive(Clone)]
pub(super) struct Trial(pub Problem, pub Options);

impl Trial {
    pub fn new(run: &Run, block: BlockId) -> Self {
        let original = &*run.problem;
        let mut problem = Problem { types: run.types.clone(), ..original.declarations() };
        // The run's variables are frozen, and a fix may let one be filled.
        problem.types.thaw_variables();
        problem.types.erase_casts();
        for (id, input) in original.inputs.iter_enumerated() {
            if input.equality.flavour.is_given() && original.blocks.encloses(input.block, block) {
                let copy = problem.inputs.push_and_get_key(Input { block: BlockId::ROOT, ..*input });
                problem.quantifiers.extend(original.quantifier(id).map(|quantifier| (copy, quantifier.clone())));
            }
        }
        Trial(problem, Options::default().kind_role(run.kind_role).fuel(TRIAL_FUEL))
    }

    pub fn add(&mut self, flavour: FlavourRole, equality: Equality) -> Equality {
        let equality = Equality { flavour, ..equality.map(|side| self.0.types.zonk(side)) };
        self.0.inputs.push(Input { name: Symbol::ANONYMOUS, equality, block: BlockId::ROOT });
        equality
    }

    /// Whether a signature could state `goal` as a Given, and doing so solves it.
    pub fn can_assume(&self, given: FlavourRole, goal: Equality) -> bool {
        let mut trial = self.clone();
        let (assumed, types) = (trial.add(given, goal), &trial.0.types);
        let is_open =
            assumed.has(types, Flags::VAR) && !assumed.has(types, Flags::SKOLEM | Flags::FLEXIBLE | Flags::POLY);
        is_open && trial.solves(goal)
    }

    /// What `read` makes of the solution, if the changed problem solves `goal`.
    pub fn solving<T>(mut self, goal: Equality, read: impl FnOnce(&Solution) -> T) -> Option<T> {
        self.add(goal.flavour, goal);
        let solution = solve(&self.0, &self.1);
        (solution.verdict() == Verdict::Solved).then(|| read(&solution))
    }

    pub fn solves(self, goal: Equality) -> bool {
        self.solving(goal, |_| ()).is_some()
    }
}
