//! The problems worth mutating: for each pair of rules, the smallest in which both fired.

use super::case::{Case, Constraint, symbols};
use super::rules::{Rule, fired};
use crate::{Solution, Verdict};
use quickcheck::Gen;
use rustc_hash::{FxHashMap, FxHashSet};

/// How good a parent a problem is. Each grade has its own pool, so that none crowds out a better.
#[derive(Clone, Copy)]
enum Promise {
    /// It ran out of fuel, and its mutants would be as slow.
    Slow,
    /// It has a contradiction, which most mutants keep.
    Failed,
    Open,
    /// Two solvers ended differently, though not so as to disagree.
    Close,
}

/// What a problem made the solver do.
pub(crate) struct Trail {
    rules: Vec<Rule>,
    promise: Promise,
}

impl Trail {
    /// From traced runs of one problem, and whether the solvers ended differently.
    pub fn new(solutions: &[Solution], is_close: bool) -> Self {
        let promise = match solutions.iter().map(Solution::verdict).min() {
            Some(Verdict::Solved | Verdict::Stuck) if is_close => Promise::Close,
            Some(Verdict::Solved | Verdict::Stuck) => Promise::Open,
            Some(Verdict::Limit) => Promise::Slow,
            _ => Promise::Failed,
        };
        Trail { rules: fired(solutions), promise }
    }

    /// A rule also pairs with itself.
    fn pairs(&self) -> impl Iterator<Item = (Rule, Rule)> {
        self.rules.iter().enumerate().flat_map(|(i, &first)| self.rules[i..].iter().map(move |&second| (first, second)))
    }
}

struct Entry {
    case: Case,
    symbols: usize,
    /// For how many pairs it is the smallest.
    pairs: usize,
    picked: usize,
}

#[derive(Default)]
struct Pool {
    entries: Vec<Entry>,
    smallest: FxHashMap<(Rule, Rule), usize>,
    /// The entries that are the smallest for some pair.
    live: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Corpus([Pool; 4]);

impl Corpus {
    /// Is it the first or the smallest for some pair?
    pub fn wants(&self, constraints: &[Constraint], trail: &Trail) -> bool {
        let (pool, symbols) = (&self.0[trail.promise as usize], symbols(constraints));
        trail.pairs().any(|pair| pool.smallest.get(&pair).is_none_or(|&old| symbols < pool.entries[old].symbols))
    }

    pub fn add(&mut self, case: Case, trail: &Trail) {
        let Pool { entries, smallest, live } = &mut self.0[trail.promise as usize];
        let (new, symbols, mut pairs) = (entries.len(), symbols(&case.constraints), 0);
        for pair in trail.pairs() {
            let holder = smallest.entry(pair).or_insert(new);
            if let Some(old) = entries.get_mut(*holder).filter(|old| symbols < old.symbols) {
                (old.pairs, *holder) = (old.pairs - 1, new);
            }
            pairs += usize::from(*holder == new);
        }
        if pairs > 0 {
            entries.push(Entry { case, symbols, pairs, picked: 0 });
            live.push(new);
            live.retain(|&index| entries[index].pairs > 0);
        }
    }

    /// A problem to mutate: of a few, one that is small and was seldom picked.
    pub fn pick(&mut self, random: &mut Gen) -> Option<Case> {
        let odds = [(Promise::Failed, 1), (Promise::Open, 3), (Promise::Close, 4)];
        let mut lots: Vec<usize> = odds.into_iter().flat_map(|(promise, odds)| vec![promise as usize; odds]).collect();
        lots.retain(|&pool| !self.0[pool].live.is_empty());
        let Pool { entries, live, .. } = &mut self.0[*random.choose(&lots)?];
        let rivals = (0..4).filter_map(|_| random.choose(live).copied());
        let best = rivals.min_by_key(|&index| entries[index].symbols * (entries[index].picked + 1))?;
        entries[best].picked += 1;
        Some(entries[best].case.clone())
    }

    /// How many pairs of rules have fired together.
    pub fn combinations(&self) -> usize {
        self.0.iter().flat_map(|pool| pool.smallest.keys()).collect::<FxHashSet<_>>().len()
    }
}
