//! What a compiler, or its model, says of a problem.

use crate::types::Verdict;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Accepts,
    Rejects,
    /// It reaches its limit on reductions or iterations, or runs out of time or memory.
    Overflows,
}

impl Answer {
    /// What a model means by its verdict.
    pub fn of(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Solved => Answer::Accepts,
            Verdict::Limit | Verdict::Diverges => Answer::Overflows,
            Verdict::Inaccessible | Verdict::Insoluble | Verdict::Stuck => Answer::Rejects,
        }
    }

    /// What GHC means by an error.
    pub fn of_error(text: &str) -> Self {
        let is_at_limit =
            ["stack overflow", "heap overflow", "too many iterations"].iter().any(|sign| text.contains(sign));
        if is_at_limit { Answer::Overflows } else { Answer::Rejects }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["accepts", "rejects", "overflows"][*self as usize])
    }
}
