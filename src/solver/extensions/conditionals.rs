//! Conditionals: a family that chooses between its arguments has only the chosen one rewritten.
//!
//! GHC rewrites all the arguments of a call that does not reduce at once, and so overflows on this:
//!
//! ```text
//! type instance Down n = If (IsZero n) Int (Down (Pred n))
//! [W] Down Z ~ Int
//! ```

use crate::solver::context::Context;
use crate::solver::rewriter::{Extent, Halt};
use crate::solver::rewritten::Rewritten;
use crate::types::{Branches, Flags, FlavourRole, Ty, Types};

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

/// The sides, rewritten but for the calls that loop, if those then go or the sides meet:
///
/// ```text
/// [W/N] Or (Loop Int) (Not 'False) ~ 'True
/// ```
pub(super) fn around_loops(
    cx: &mut Context,
    sides: [Ty; 2],
    at: FlavourRole,
    extents: [Option<Extent>; 2],
    halt: &Halt,
) -> Option<[Rewritten; 2]> {
    let looping = |halt: &Halt, types: &Types| if let Halt::Diverges(cycle) = halt { cycle.call(types) } else { None };
    let mut frozen = vec![looping(halt, cx.types)?];
    let outcome = loop {
        cx.rewriter.freeze(&frozen);
        cx.types.work.add(frozen.len().pow(2) as u64);
        let mut rewrite =
            |i: usize| extents[i].map_or(Ok(Rewritten::same(sides[i])), |to| cx.rewrite(sides[i], at, to));
        match rewrite(0).and_then(|left| Ok([left, rewrite(1)?])) {
            Ok(both) => break Some(both),
            Err(halt) => match looping(&halt, cx.types) {
                Some(call) => frozen.push(call),
                None => break None,
            },
        }
    };
    cx.rewriter.freeze(&[]);
    let is_done = |(side, extent): (&Rewritten, Option<Extent>)| match extent {
        None => true,
        Some(Extent::Head) if cx.types.rigid_head(side.ty).is_some() => true,
        Some(_) => !cx.types.subterms(&[side.ty], Flags::FAMILY).any(|part| frozen.contains(&part)),
    };
    outcome.filter(|both| both[0].ty == both[1].ty || both.iter().zip(extents).all(is_done))
}
