//! Seeded properties of the solver. `ROLESOLVE_SEED` picks other problems, and `ROLESOLVE_SCALE`
//! multiplies their number.

mod compiler;
mod coq;
mod fired;
mod flat;
mod ghc;
mod inert;
mod kinded;
mod model;
mod mutants;
mod properties;
mod runs;
mod scopes;

use super::case::Case;
use super::generate::{Features, batch};
use super::shrink::minimise;
use crate::types::Problem;
use rayon::prelude::*;

const PLAIN: Features = Features { families: false, kinds: false, beyond_haskell: true, implications: false };
const FAMILIES: Features = Features { families: true, ..PLAIN };
const KINDS: Features = Features { kinds: true, ..PLAIN };

const NESTED: Features = Features { implications: true, ..PLAIN };
const NESTED_FAMILIES: Features = Features { families: true, ..NESTED };

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a number"))
}

fn seed() -> u64 {
    setting("ROLESOLVE_SEED").unwrap_or(7)
}

fn scaled(count: u64) -> u64 {
    count * setting("ROLESOLVE_SCALE").unwrap_or(1)
}

/// Checks the property on each problem of some batches, and panics with a shrunk counterexample.
/// Gives the number of problems for which it said true, so that a test can show it is not vacuous.
fn for_all(batches: u64, features: Features, property: impl Fn(&Case, &Problem) -> Result<bool, String> + Sync) -> u64 {
    let check = |index| {
        let batch = batch(seed(), index, features);
        let outcomes = batch
            .parse()
            .into_iter()
            .enumerate()
            .map(|(i, problem)| property(&batch.case(i), &problem).map(u64::from).map_err(|_| batch.case(i)));
        outcomes.sum::<Result<u64, Case>>()
    };
    (0..scaled(batches)).into_par_iter().map(check).sum::<Result<u64, Case>>().unwrap_or_else(|case| {
        let fault = |case: &Case| property(case, &case.problem()?).err();
        let small = minimise(case, |case| fault(case).is_some());
        panic!("{}\n{small}", fault(&small).unwrap_or_default())
    })
}
