//! The methods by which results give their text. They are here so that nothing which `report`
//! reads depends on it in turn.

use crate::inspect::{Cause, Fix, Solution};
use crate::report;
use std::fmt;

impl Solution<'_> {
    /// Why the verdict is what it is: a chain of steps for each solved Wanted, or the path to what
    /// blocks it, with the cause and a fix. The wording may change between releases.
    pub fn explanation(&self) -> Vec<String> {
        report::explanation(self)
    }

    /// The coercion of each Wanted, by the Wanted's name, cut short if very large.
    pub fn evidence(&self) -> impl Iterator<Item = (String, String)> {
        report::evidence(self)
    }

    /// For [`Verdict::Diverges`](crate::Verdict::Diverges): a type, and what it is rewritten to
    /// until it contains itself.
    pub fn cycle(&self) -> Option<Vec<String>> {
        report::cycle(self)
    }

    /// One line for each rule fired, if [`Options::trace`](crate::Options::trace) was set. It
    /// stops after 20,000 events. The wording may change between releases.
    pub fn trace(&self) -> Vec<String> {
        report::trace(self)
    }

    /// What the strategy did that another might not have.
    pub(crate) fn notes(&self) -> Vec<String> {
        report::notes(self)
    }
}

impl fmt::Display for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&report::cause(self))
    }
}

impl fmt::Display for Fix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&report::fix(self))
    }
}
