//! The search for a loop, or for a problem that separates two strategies.

use super::case::{Case, verdict};
use super::generate::{BATCH, Features, batch};
use super::shrink::minimise;
use crate::strategy::Strategy;
use crate::types::{Problem, Verdict};
use rayon::prelude::*;
use std::fmt::Write;

/// Batches searched between looks at what was found. It is fixed, so that the result does not
/// depend on the number of cores.
const ROUND: u64 = 64;
/// How many finds are shrunk. The smallest result is kept.
const SHRUNK: usize = 12;

pub(crate) struct Hunt {
    pub strategy: Strategy,
    /// Without it, the quarry is a loop.
    pub against: Option<Strategy>,
    pub seed: u64,
    /// How many problems to try.
    pub budget: u64,
}

pub(crate) struct Find {
    /// A runnable problem file.
    pub text: String,
    pub constraints: usize,
}

impl Hunt {
    fn is_quarry(&self, problem: &Problem) -> bool {
        let first = verdict(problem, &self.strategy);
        let Some(against) = &self.against else { return first == Verdict::Diverges };
        // Finding that a Derived cannot hold is no loss.
        matches!(
            [first, verdict(problem, against)],
            [Verdict::Solved, Verdict::Stuck] | [Verdict::Stuck, Verdict::Solved]
        )
    }

    /// What was found, and how many problems were tried. `progress` is told of each batch's size.
    pub fn run(&self, progress: impl Fn(u64) + Sync) -> (Option<Find>, u64) {
        let (batches, size) = (self.budget.div_ceil(BATCH as u64), BATCH as u64);
        for start in (0..batches).step_by(ROUND as usize) {
            let end = batches.min(start + ROUND);
            let search = |index: u64| {
                // A family can loop under any strategy, which says nothing about the strategy.
                let families = self.against.is_some() && index.is_multiple_of(2);
                let mut batch = batch(self.seed, index, Features { families, beyond_haskell: true, kinds: false });
                batch.problems.truncate((self.budget - index * size).min(size) as usize);
                let found = batch.parse().iter().position(|problem| self.is_quarry(problem));
                progress(batch.problems.len() as u64);
                found.map(|position| batch.case(position))
            };
            let mut finds: Vec<Case> = (start..end).into_par_iter().filter_map(search).collect();
            finds.truncate(SHRUNK);
            let shrink =
                |case| minimise(case, |case: &Case| case.problem().is_some_and(|problem| self.is_quarry(&problem)));
            let shrunk: Vec<Case> = finds.into_par_iter().map(shrink).collect();
            // Constraints that do one thing each read better than fewer and larger ones.
            let largest = |case: &Case| {
                case.constraints.iter().map(|c| c.sides.iter().map(|side| side.subterms().len()).sum::<usize>()).max()
            };
            if let Some(case) =
                shrunk.iter().min_by_key(|case| (case.constraints.len().max(3), largest(case), case.to_string().len()))
            {
                return (Some(self.write_up(case)), self.budget.min(end * size));
            }
        }
        (None, self.budget)
    }

    fn write_up(&self, case: &Case) -> Find {
        let mut text = format!("-- Found by `rolesolve hunt` with seed {}, and shrunk.\n{case}", self.seed);
        for (strategy, problem) in
            [&self.strategy].into_iter().chain(&self.against).zip(std::iter::repeat(case.problem()))
        {
            let _ = problem
                .map(|problem| writeln!(text, "expect {} under {}", verdict(&problem, strategy), strategy.name()));
        }
        Find { text, constraints: case.constraints.len() }
    }
}
