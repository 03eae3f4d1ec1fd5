//! Problems with kinds, casts, `forall`, quantified Givens and literals, judged by ground models.
//!
//! The solver is reached only through text and the public API. Its kinds are types, as those of
//! [`Case`](crate::lab::Case) are not, so these problems have a generator of their own.

mod certificates;
mod coercions;
mod generate;
mod library;
mod model;
mod pool;
mod puzzle;
mod read;
mod search;
mod text;
mod ty;
mod verdicts;

use super::{scaled, seed};
use crate::Problem;
use puzzle::Puzzle;
use rayon::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

bitflags::bitflags! {
    /// What problems may contain, beyond data types, newtypes and open families.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Features: u16 {
        /// Poly-kinded types and families, promoted types, and equalities across kinds.
        const KINDS = 1;
        /// Families that match on the kind of `a` in `f a`.
        const INDEXED = 1 << 1;
        const FORALL = 1 << 2;
        /// Quantified Givens.
        const QUANTIFIED = 1 << 3;
        /// Quantified Wanteds.
        const IMPLICATIONS = 1 << 4;
        /// Random closed families over `Type` and `Constraint`.
        const CLOSED = 1 << 5;
        const CONDITIONAL = 1 << 6;
        /// Families that never stop reducing.
        const ENDLESS = 1 << 7;
        /// Numbers, strings and the primitive families.
        const LITERALS = 1 << 8;
        /// A flexible kind, and flexible variables of that kind.
        const FLEXIBLE_KINDS = 1 << 9;
        /// Wanteds whose proofs rewrite a family's first argument, and so mention the bare family.
        const BARE_FAMILIES = 1 << 10;
    }
}

/// Puzzles with their text, of sorts that Haskell can often state.
pub(super) fn for_compilers(count: u64) -> Vec<(String, Problem)> {
    let sorts = [Features::KINDS, Features::QUANTIFIED | Features::IMPLICATIONS, Features::CONDITIONAL];
    let one = |index: u64| {
        let puzzle = generate::puzzle(seed().wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ index, sorts[index as usize % 3]);
        (puzzle.to_string(), puzzle.problem().unwrap())
    };
    (0..count).map(one).collect()
}

/// Checks the property on so many puzzles, whose features take turns, and panics with a shrunk
/// counterexample. Gives the sum of its counts for each thousand puzzles, so that a test can show
/// that it is not vacuous.
fn for_all(
    count: u64,
    features: &[Features],
    property: impl Fn(&Puzzle, &Problem) -> Result<u64, String> + Sync,
) -> u64 {
    let judge = |puzzle: &Puzzle, problem: &Problem| {
        catch_unwind(AssertUnwindSafe(|| property(puzzle, problem))).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(format!("it panics: {}", message.unwrap_or_default()))
        })
    };
    let check = |index: u64| {
        let seed = seed().wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(index);
        let puzzle = generate::puzzle(seed, features[index as usize % features.len()]);
        let problem = puzzle.problem().map_err(|error| format!("the generator is at fault:\n{error}"));
        problem.and_then(|problem| judge(&puzzle, &problem)).map_err(|fault| (puzzle, fault))
    };
    let total = (0..scaled(count)).into_par_iter().map(check).sum::<Result<u64, _>>().unwrap_or_else(|mut failure| {
        let fails = |puzzle: Puzzle| judge(&puzzle, &puzzle.problem().ok()?).err().map(|fault| (puzzle, fault));
        while let Some(smaller) = failure.0.smaller().into_iter().find_map(fails) {
            failure = smaller;
        }
        panic!("{}\n{}", failure.1, failure.0)
    });
    total * 1000 / scaled(count)
}
