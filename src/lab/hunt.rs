//! The search for a problem that a predicate picks.

use super::case::Case;
use super::generate::{BATCH, Features, batch};
use super::shrink::minimise;
use crate::types::Problem;
use rayon::prelude::*;

/// Batches searched between looks at what was found. It is fixed, so that the result does not
/// depend on the number of cores.
const ROUND: u64 = 64;
/// How many finds are shrunk. The smallest result is kept.
const SHRUNK: usize = 12;

/// A seeded search over random problems, on every core.
///
/// ```
/// use rolesolve::{Options, Verdict, lab::Hunt, solve};
///
/// let find = Hunt::new(1, 400).run(|problem| solve(problem, &Options::default()).verdict() == Verdict::Insoluble);
/// assert_eq!(find.case.unwrap().size(), 1);
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Hunt {
    seed: u64,
    budget: u64,
    families: bool,
    implications: bool,
}

/// How a hunt ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Find {
    /// What was found, shrunk.
    pub case: Option<Case>,
    /// How many problems were tried.
    pub tried: u64,
}

impl Hunt {
    /// Tries at most `budget` problems, with neither families nor implications.
    pub fn new(seed: u64, budget: u64) -> Self {
        Hunt { seed, budget, families: false, implications: false }
    }

    /// Gives half of the problems type families, which can loop under any strategy.
    pub fn families(self, families: bool) -> Self {
        Hunt { families, ..self }
    }

    /// Gives a quarter of the problems implications.
    pub fn implications(self, implications: bool) -> Self {
        Hunt { implications, ..self }
    }

    /// Finds a problem for which `is_quarry` holds, and shrinks it while that stays so.
    pub fn run(self, is_quarry: impl Fn(&Problem) -> bool + Sync) -> Find {
        self.run_with_progress(is_quarry, |_| {})
    }

    /// The same, and tells `progress` the size of each batch that has been tried.
    pub fn run_with_progress(self, is_quarry: impl Fn(&Problem) -> bool + Sync, progress: impl Fn(u64) + Sync) -> Find {
        let (batches, size) = (self.budget.div_ceil(BATCH as u64), BATCH as u64);
        for start in (0..batches).step_by(ROUND as usize) {
            let end = batches.min(start + ROUND);
            let search = |index: u64| {
                let (families, implications) =
                    (self.families && index.is_multiple_of(2), self.implications && index % 8 >= 6);
                let mut batch =
                    batch(self.seed, index, Features { families, implications, beyond_haskell: true, kinds: false });
                batch.problems.truncate((self.budget - index * size).min(size) as usize);
                let found = batch.parse().iter().position(&is_quarry);
                progress(batch.problems.len() as u64);
                found.map(|position| batch.case(position))
            };
            let mut finds: Vec<Case> = (start..end).into_par_iter().filter_map(search).collect();
            finds.truncate(SHRUNK);
            let shrink = |case| minimise(case, |case: &Case| case.problem().is_some_and(|problem| is_quarry(&problem)));
            let shrunk: Vec<Case> = finds.into_par_iter().map(shrink).collect();
            if let Some(case) = shrunk.into_iter().min_by_key(awkwardness) {
                return Find { case: Some(case), tried: self.budget.min(end * size) };
            }
        }
        Find { case: None, tried: self.budget }
    }
}

/// Three constraints that do one thing each read better than fewer and larger ones.
fn awkwardness(case: &Case) -> (usize, Option<usize>, usize) {
    let sizes = case.constraints.iter().map(|c| c.sides.iter().map(|side| side.subterms().len()).sum());
    (case.size().max(3), sizes.max(), case.to_string().len())
}
