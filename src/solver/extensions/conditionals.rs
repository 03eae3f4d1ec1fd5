//! Conditionals: a family that chooses between its arguments has only the chosen one rewritten.
//!
//! GHC rewrites all the arguments of a call that does not reduce at once, and so overflows on this:
//!
//! ```text
//! type instance Down n = If (IsZero n) Int (Down (Pred n))
//! [W] Down Z ~ Int
//! ```

use crate::types::{Branches, Flags, Ty, Types};

/// The branches of a call, if one of them has a call in it. A family without branches may still
/// discard an argument, so its calls wait for an argument that is cheap to rewrite.
pub(super) fn open_branches(types: &Types, call: Ty) -> Option<Branches> {
    let (branches, args) = (types.branches(types.head_con(call)?), types.args(call));
    let calls = Branches::such_that(args.iter().map(|&arg| types.has(arg, Flags::FAMILY)));
    if branches != Branches::NONE {
        return branches.meets(calls).then_some(branches);
    }
    let is_cheap = |&arg: &Ty| types.has(arg, Flags::VAR) && !types.has(arg, Flags::FAMILY);
    (calls != Branches::NONE && args.iter().any(is_cheap)).then_some(calls)
}
