//! Where a true coercion is one that GHC does not find.

use crate::solver::{Origin, Solution, Status};
use crate::types::{FlavourRole, Sort};
use indexmap::IndexSet;

/// For each way in which the proofs went beyond GHC, what GHC does and how to get round it.
pub(super) fn notes(solution @ Solution { run, .. }: &Solution) -> Vec<String> {
    let note = |id| {
        let (constraint, parent) = (run[id], run[run[id].parent()?].equality);
        let newtype = run.types.head_con(parent.lhs).filter(|&con| {
            run.types[con].sort == Sort::Newtype
                && parent.flavour == FlavourRole::WR
                && !run.problem.scope.hides(con, 0)
        });
        match (constraint.origin(), newtype) {
            (Origin::Argument(_), Some(con)) if run.types[con].recursive => Some(format!(
                "GHC unwraps `{}` for ever here, and stops with \"Reduction stack overflow\"; put this coercion in a \
                 module where its constructor is not in scope, and GHC will use its roles instead",
                run.types.name(con)
            )),
            (Origin::Linked, _) if parent.flavour.is_wanted() && constraint.status != Status::Reflexive => Some(
                "GHC uses a Given such as `Coercible (f a) t` only for that very goal, and may reject this; coerce in two steps".to_owned(),
            ),
            (Origin::Instance, _) => Some(
                "GHC uses a quantified constraint only where it matches the whole goal, and may reject this; coerce in steps".to_owned(),
            ),
            _ => None,
        }
    };
    run.derivation
        .ids()
        .filter_map(|id| note(id).filter(|_| solution.concerns(id)))
        .collect::<IndexSet<String>>()
        .into_iter()
        .map(|note| format!("note: {note}"))
        .collect()
}
