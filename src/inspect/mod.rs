//! A solution as data: its coercions, its history and its failures. `report` renders these.

mod blocker;
mod cause;
mod chain;
mod checker;
mod fix;
#[cfg(feature = "cli")]
mod forecast;
mod history;
mod outline;
mod proof;
mod trial;

pub(crate) use blocker::Blocker;
pub(crate) use cause::recursive_newtypes;
pub use cause::{Cause, Failure, Parameter};
pub(crate) use chain::{Chains, Reason};
pub use checker::Checker;
pub use fix::Fix;
#[cfg(feature = "cli")]
pub(crate) use forecast::Detour;
pub use history::{Constraint, Event, Loop, Rewrite};
pub use proof::{Inference, Proof, ProofId};

// What the solver hands out is already plain data.
pub(crate) use crate::solver::{Blocked, Consistency, Nesting, NormalForm, Origin, Solution, Status};
