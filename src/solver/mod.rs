//! The solver: work list → rewrite → canonicalise → kick out → inert set.
//!
//! Start at [`driver`], which holds the parts and runs the loop. Each part keeps its state to
//! itself, and those that a nested scope changes can `mark` it and `roll_back`. All but [`extensions`] is
//! GHC's algorithm.

mod agenda;
mod canonical;
mod constraint;
mod context;
mod derivation;
mod driver;
mod extensions;
#[cfg(test)]
mod fixture;
mod fuel;
mod halted;
mod improve;
mod incremental;
mod inert;
mod levels;
mod normalize;
mod options;
mod partners;
mod quantified;
mod read_ahead;
mod recast;
mod rewriter;
mod rewritten;
mod solution;
mod work_list;

pub use constraint::{Blocked, Nesting, Origin, Sides, Status};
pub(crate) use constraint::{Event, Id, Marks, Side, Step};
pub(crate) use derivation::MAX_EVENTS;
pub use derivation::Stats;
#[cfg(test)]
pub(crate) use driver::Driver;
pub use fuel::Bound;
pub(crate) use fuel::REDUCTION_DEPTH;
pub use incremental::{Snapshot, Solver};
pub(crate) use levels::Obstacle;
pub use normalize::{Consistency, NormalForm, Normalizer};
pub use options::Options;
pub(crate) use solution::Run;
pub use solution::{Solution, solve};
