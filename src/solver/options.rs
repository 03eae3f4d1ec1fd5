//! How a problem is to be solved.

use crate::strategy::Strategy;
use crate::types::EqRel;

/// The strategy and limits of a run. The default is `solution3`, untraced.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) strategy: Strategy,
    pub(crate) fuel: Option<u64>,
    pub(crate) kind_role: EqRel,
    /// Did the caller choose that?
    pub(crate) has_kind_role: bool,
    pub(crate) trace: bool,
    /// Called before a long run goes on, with what it will have spent when it next asks. It may block.
    pub(crate) ask: Option<fn(u64)>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            strategy: Strategy::default(),
            fuel: None,
            kind_role: EqRel::Representational,
            has_kind_role: false,
            trace: false,
            ask: None,
        }
    }
}

impl Options {
    /// Solves under this strategy.
    #[must_use]
    pub fn strategy(self, strategy: Strategy) -> Self {
        let usual = if strategy.is_model { EqRel::Nominal } else { EqRel::Representational };
        Options { strategy, kind_role: if self.has_kind_role { self.kind_role } else { usual }, ..self }
    }

    /// Stops after this many units of work, a billion at most. A unit is one type node visited or
    /// built. The default is 12 million, plus 40 for each node of the problem.
    #[must_use]
    pub fn fuel(self, fuel: u64) -> Self {
        Options { fuel: Some(fuel), ..self }
    }

    /// The relation between the kinds of equal types: representational by default, nominal in GHC and under its models.
    #[must_use]
    pub fn kind_role(self, kind_role: EqRel) -> Self {
        Options { kind_role, has_kind_role: true, ..self }
    }

    /// Records each rule fired, for [`Solution::trace`](crate::Solution::trace).
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Options { trace, ..self }
    }
}
