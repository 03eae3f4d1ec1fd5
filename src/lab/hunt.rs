//! The search for a problem that a predicate picks.
//!
//! It tries every small problem. Then it mixes random ones with mutants of those in which a pair of
//! rules first fired together. It works in rounds of a fixed size and learns only between them, so
//! the result does not depend on the number of cores.

use super::case::{Batch, Case, FUEL};
use super::corpus::{Corpus, Trail};
use super::enumerate::{LARGEST, Vocabulary};
use super::generate::{BATCH, Features, batch, series};
use super::mutate::mutants;
use crate::solver::{Options, solve};
use crate::types::Problem;
use quickcheck::Arbitrary;
use rayon::prelude::*;
use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};

/// What a hunt is after.
pub(crate) trait Quarry: Sync {
    type Error: Send;
    /// Is a compiler asked? That is slow, but far less so for many problems at once.
    const IS_COMPILED: bool = false;

    /// A problem that is not admitted is neither tried nor counted.
    fn admits(&self, _: &Problem) -> bool {
        true
    }

    /// The trail of each problem before the first that is the quarry.
    fn misses(&self, problems: &[Problem]) -> Result<Vec<Trail>, Self::Error>;
}

struct Predicate<F>(F);

impl<F: Fn(&Problem) -> bool + Sync> Quarry for Predicate<F> {
    type Error = Infallible;

    fn misses(&self, problems: &[Problem]) -> Result<Vec<Trail>, Infallible> {
        let options = Options::default().fuel(FUEL).trace(true);
        let trail = |problem| Trail::new(&[solve(problem, &options)], false);
        Ok(problems.iter().take_while(|problem| !self.0(problem)).map(trail).collect())
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    /// So many more problems.
    Tried(u64),
    Shrinking,
}

/// A seeded search on every core: over all small problems, then random ones and mutants.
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
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Find {
    /// What was found, shrunk.
    pub case: Option<Case>,
    /// How many problems were tried, up to the first find.
    pub tried: u64,
    pub(crate) covered: Covered,
}

/// What was tried in vain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Covered {
    /// Every problem of at most this many symbols.
    pub size: usize,
    pub enumerated: u64,
    pub random: u64,
    pub mutated: u64,
    /// Pairs of rules that fired in one problem.
    pub combinations: usize,
}

#[derive(Clone, Copy)]
enum Source {
    Enumerated,
    Random,
    Mutated,
}

impl Hunt {
    /// Tries at most `budget` problems, with neither families nor implications.
    pub fn new(seed: u64, budget: u64) -> Self {
        Hunt { seed, budget, families: false, implications: false }
    }

    /// Lets problems have type families, which can loop under any strategy.
    pub fn families(self, families: bool) -> Self {
        Hunt { families, ..self }
    }

    /// Lets problems have implications.
    pub fn implications(self, implications: bool) -> Self {
        Hunt { implications, ..self }
    }

    /// Finds a problem for which `is_quarry` holds, and shrinks it while that stays so. The rules
    /// that fire under the default strategy steer the search.
    pub fn run(self, is_quarry: impl Fn(&Problem) -> bool + Sync) -> Find {
        self.run_with_progress(is_quarry, |_| {})
    }

    /// The same, and tells `progress` the size of each batch that has been tried.
    pub fn run_with_progress(self, is_quarry: impl Fn(&Problem) -> bool + Sync, progress: impl Fn(u64) + Sync) -> Find {
        let Ok(find) = self.seek(&Predicate(is_quarry), &|event| {
            if let Progress::Tried(count) = event {
                progress(count);
            }
        });
        find
    }

    pub(crate) fn seek<Q: Quarry>(self, quarry: &Q, progress: &(dyn Fn(Progress) + Sync)) -> Result<Find, Q::Error> {
        let mut search =
            Search { hunt: self, quarry, progress, corpus: Corpus::default(), finds: Vec::new(), end: Find::default() };
        search.enumerate()?;
        search.explore()?;
        let Search { finds, corpus, mut end, .. } = search;
        if !finds.is_empty() {
            progress(Progress::Shrinking);
        }
        let shrunk: Result<Vec<Case>, _> = finds.into_par_iter().map(|case| shrink(case, quarry)).collect();
        (end.case, end.covered.combinations) = (shrunk?.into_iter().min_by_key(awkwardness), corpus.combinations());
        Ok(end)
    }
}

struct Search<'a, Q> {
    hunt: Hunt,
    quarry: &'a Q,
    progress: &'a (dyn Fn(Progress) + Sync),
    corpus: Corpus,
    finds: Vec<Case>,
    end: Find,
}

impl<Q: Quarry> Search<'_, Q> {
    /// The batches in a round.
    const ROUND: usize = if Q::IS_COMPILED { 12 } else { 48 };
    /// How many finds are shrunk. The smallest result is kept.
    const SHRUNK: usize = if Q::IS_COMPILED { 1 } else { 12 };

    fn is_over(&self) -> bool {
        !self.finds.is_empty() || self.end.tried >= self.hunt.budget
    }

    /// Takes each size that fits whole into a quarter of the budget.
    fn enumerate(&mut self) -> Result<(), Q::Error> {
        let vocabulary = Vocabulary { families: self.hunt.families };
        let (decls, mut room) = (vocabulary.decls(), usize::try_from(self.hunt.budget / 4).unwrap_or(usize::MAX));
        for size in 2..=LARGEST {
            let Some(left) = room.checked_sub(vocabulary.problems(size).take(room.saturating_add(1)).count()) else {
                break;
            };
            let mut problems = vocabulary.problems(size).peekable();
            while problems.peek().is_some() {
                let batches = (0..Self::ROUND).map(|_| problems.by_ref().take(BATCH).collect::<Vec<_>>());
                let batches = batches.filter(|problems| !problems.is_empty());
                self.round(
                    batches.map(|problems| (Source::Enumerated, Batch { decls: decls.clone(), problems })).collect(),
                )?;
                if self.is_over() {
                    return Ok(());
                }
            }
            (self.end.covered.size, room) = (size, left);
        }
        Ok(())
    }

    /// One batch in three is random, and the others are mutants.
    fn explore(&mut self) -> Result<(), Q::Error> {
        let Hunt { seed, families, implications, .. } = self.hunt;
        let all = Features { families, implications, kinds: Q::IS_COMPILED, beyond_haskell: !Q::IS_COMPILED };
        let (mut random, mut indices) = (series(seed, u64::MAX), 0u64..);
        while !self.is_over() {
            let parent =
                |index: u64| (index, (!index.is_multiple_of(3)).then(|| self.corpus.pick(&mut random)).flatten());
            let parents: Vec<_> = indices.by_ref().take(Self::ROUND).map(parent).collect();
            let make = |(index, parent): (u64, Option<Case>)| match parent {
                Some(case) => {
                    (Source::Mutated, mutants(&mut series(seed, index), Features { kinds: false, ..all }, case))
                }
                None => {
                    let (families, implications) =
                        (families && index.is_multiple_of(2), implications && index % 8 >= 6);
                    let kinds = all.kinds && index % 5 == 4;
                    (Source::Random, batch(seed, index, Features { families, implications, kinds, ..all }))
                }
            };
            self.round(parents.into_par_iter().map(make).collect())?;
        }
        Ok(())
    }

    fn round(&mut self, mut batches: Vec<(Source, Batch)>) -> Result<(), Q::Error> {
        let admitted = |(_, batch): &mut (Source, Batch)| batch.retain(|problem| self.quarry.admits(problem));
        let mut problems: Vec<Vec<Problem>> = batches.par_iter_mut().map(admitted).collect();
        let mut room = self.hunt.budget - self.end.tried;
        for problems in &mut problems {
            problems.truncate(room.min(BATCH as u64) as usize);
            room -= problems.len() as u64;
        }
        let first_find = AtomicUsize::new(usize::MAX);
        let examine = |(index, problems): (usize, Vec<Problem>)| {
            // Nothing after the first find is then used.
            if Self::SHRUNK == 1 && first_find.load(Ordering::Relaxed) < index {
                return Ok((0, Vec::new(), None));
            }
            let (batch, trails) = (&batches[index].1, self.quarry.misses(&problems)?);
            let (misses, find) = (trails.len(), (trails.len() < problems.len()).then(|| batch.case(trails.len())));
            first_find.fetch_min(if find.is_some() { index } else { usize::MAX }, Ordering::Relaxed);
            (self.progress)(Progress::Tried((misses + usize::from(find.is_some())) as u64));
            let news =
                trails.into_iter().enumerate().filter(|(i, trail)| self.corpus.wants(&batch.problems[*i], trail));
            Ok((misses as u64, news.map(|(i, trail)| (batch.case(i), trail)).collect(), find))
        };
        let results: Result<Vec<_>, _> = problems.into_par_iter().enumerate().with_max_len(1).map(examine).collect();
        for ((source, _), (misses, news, find)) in batches.iter().zip(results?) {
            if self.finds.is_empty() {
                let Covered { enumerated, random, mutated, .. } = &mut self.end.covered;
                *[enumerated, random, mutated][*source as usize] += misses;
                self.end.tried += misses + u64::from(find.is_some());
                news.into_iter().for_each(|(case, trail)| self.corpus.add(case, &trail));
            }
            self.finds.extend(find);
        }
        self.finds.truncate(Self::SHRUNK);
        Ok(())
    }
}

/// The first smaller case that is still the quarry, again and again.
fn shrink<Q: Quarry>(mut case: Case, quarry: &Q) -> Result<Case, Q::Error> {
    let mut smaller = case.shrink();
    loop {
        let admitted = smaller.by_ref().filter_map(|case| Some((case.problem().filter(|p| quarry.admits(p))?, case)));
        let (problems, cases): (Vec<Problem>, Vec<Case>) =
            admitted.take(if Q::IS_COMPILED { BATCH } else { 1 }).unzip();
        if problems.is_empty() {
            return Ok(case);
        }
        if let Some(found) = cases.into_iter().nth(quarry.misses(&problems)?.len()) {
            (smaller, case) = (found.shrink(), found);
        }
    }
}

/// Three constraints that do one thing each read better than fewer and larger ones.
fn awkwardness(case: &Case) -> (usize, Option<usize>, usize) {
    let sizes = case.constraints.iter().map(|c| c.sides.iter().map(|side| side.subterms().len()).sum());
    (case.size().max(3), sizes.max(), case.to_string().len())
}
