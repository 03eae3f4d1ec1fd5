//! The termination lab: random problems, the search for loops, the census and the experiments.

mod case;
pub(crate) mod census;
pub(crate) mod experiments;
mod generate;
pub(crate) mod hunt;
mod shrink;
mod term;
#[cfg(test)]
mod tests;
