//! Retries: a Wanted that another one rewrote rests on that one, which may never be solved. So each
//! that is left is tried once more, in a scope where only Givens rewrite:
//!
//! ```text
//! [W/N] a ~ Int           -- stuck, but it rewrites the next
//! [W/N] Same a a ~ Bool   -- true for every `a`
//! ```

use crate::solver::constraint::{Id, Marks, Nesting, Origin};
use crate::solver::driver::Driver;

pub(super) fn with_givens_only(driver: &mut Driver) {
    let (wanteds, derivation) = (driver.unproved().to_vec(), &*driver.context().derivation);
    // A call's name is such a rewriting too, by the Wanted that defines it.
    let was_rewritten = |id: Id| {
        let constraint = &derivation[id];
        constraint.marks.contains(Marks::REWRITTEN_BY_WANTED)
            || constraint.equality.flavour.is_wanted() && constraint.origin() == Origin::Flattened
    };
    if derivation.in_scope(derivation.first_local()).any(was_rewritten) {
        let inputs: Vec<Id> = wanteds.into_iter().map(|wanted| derivation.root(wanted)).collect();
        let attempts = driver.in_own_scope(Nesting::Retry, |driver| driver.attempt(&inputs));
        attempts.into_iter().enumerate().for_each(|(place, attempt)| driver.adopt(place, attempt));
    }
}
