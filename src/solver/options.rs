//! How a problem is to be solved.

use crate::strategy::Strategy;
use crate::types::{EqRel, Problem};

/// The default fuel is this much, plus [`FUEL_PER_NODE`] for each node of the problem's types.
const BASE_FUEL: u64 = 12_000_000;
const FUEL_PER_NODE: u64 = 40;
/// Keeps every arena index within 32 bits.
const MAX_FUEL: u64 = 1_000_000_000;

/// The strategy and limits of a run. The default is `solution3`, untraced.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) strategy: Strategy,
    pub(crate) fuel: Option<u64>,
    pub(crate) kind_role: EqRel,
    pub(crate) trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options { strategy: Strategy::default(), fuel: None, kind_role: EqRel::Representational, trace: false }
    }
}

impl Options {
    /// Solves under this strategy.
    #[must_use]
    pub fn strategy(self, strategy: Strategy) -> Self {
        Options { strategy, ..self }
    }

    /// Stops after this many units of work, a billion at most. A unit is one type node visited or
    /// built. The default is 12 million, plus 40 for each node of the problem.
    #[must_use]
    pub fn fuel(self, fuel: u64) -> Self {
        Options { fuel: Some(fuel), ..self }
    }

    /// The relation between the kinds of equal types: representational by default, nominal in GHC.
    #[must_use]
    pub fn kind_role(self, kind_role: EqRel) -> Self {
        Options { kind_role, ..self }
    }

    /// Records each rule fired, for [`Solution::trace`](crate::Solution::trace).
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Options { trace, ..self }
    }

    pub(super) fn fuel_for(&self, problem: &Problem) -> u64 {
        self.fuel.unwrap_or(BASE_FUEL + FUEL_PER_NODE * problem.types.len() as u64).min(MAX_FUEL)
    }
}
