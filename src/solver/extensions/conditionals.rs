//! Conditionals: a family that chooses between its arguments has only the chosen one rewritten.
//!
//! GHC rewrites all the arguments of a call that does not reduce at once, and so overflows on this:
//!
//! ```text
//! type instance Down n = If (IsZero n) Int (Down (Pred n))
//! [W] Down Z ~ Int
//! ```

use crate::types::{Branches, Flags, Ty, Types};

/// The branches of a call, if one of them has a call in it.
pub(super) fn open_branches(types: &Types, call: Ty) -> Option<Branches> {
    let branches = types.head_con(call).map(|con| types.branches(con)).filter(|&found| found != Branches::NONE)?;
    let is_open = |(position, &arg)| branches.contains(position) && types.has(arg, Flags::FAMILY);
    types.args(call).iter().enumerate().any(is_open).then_some(branches)
}
