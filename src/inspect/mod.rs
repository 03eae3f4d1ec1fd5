//! A solution as data: its coercions, its history and its failures. `report` renders these.

mod cause;
mod checker;
mod fix;
mod history;
mod proof;

pub use cause::{Cause, Failure, Parameter};
pub use checker::Checker;
pub use fix::Fix;
pub use history::{Constraint, Event, Loop, Rewrite};
pub use proof::{Inference, Proof, ProofId};
