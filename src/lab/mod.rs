//! The termination lab: random problems, the search for loops, and the census.
//!
//! [`Case`] is quickcheck's `Arbitrary`, with shrinking. [`Hunt`] searches for a problem that a
//! predicate picks, and [`census`] tries one on every sub-relation of `naive`.

mod case;
mod census;
#[cfg(feature = "cli")]
pub(crate) mod compiler;
mod corpus;
mod enumerate;
#[cfg(feature = "cli")]
pub(crate) mod experiments;
mod generate;
mod hunt;
mod mutate;
#[cfg(feature = "cli")]
pub(crate) mod quarry;
#[cfg(feature = "cli")]
pub(crate) mod reproducer;
mod rules;
mod shrink;
#[cfg(feature = "cli")]
pub(crate) mod survey;
mod term;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub use case::Case;
#[cfg(feature = "cli")]
pub(crate) use case::verdict;
pub use census::{census, loop_under};
#[cfg(feature = "cli")]
pub(crate) use hunt::Progress;
pub use hunt::{Find, Hunt};
