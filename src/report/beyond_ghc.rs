//! Where a true coercion is one that GHC does not find.

use crate::inspect::{Constraint, Origin, Solution, Status};
use crate::types::{FlavourRole, Sort};
use indexmap::IndexSet;

/// For each way in which the proofs went beyond GHC, what GHC does and how to get round it.
pub(super) fn notes(solution: &Solution) -> Vec<String> {
    let types = solution.types();
    let note = |constraint: Constraint| {
        let parent = constraint.parent()?.bare();
        let newtype = types.head_con(parent.lhs).filter(|&con| {
            types[con].sort == Sort::Newtype
                && parent.flavour == FlavourRole::WR
                && !solution.problem().scope.hides(con, 0)
        });
        match (constraint.origin(), newtype) {
            (Origin::Argument(_), Some(con)) if types[con].recursive => Some(format!(
                "GHC unwraps `{}` for ever here, and stops with \"Reduction stack overflow\"; put this coercion in a \
                 module where its constructor is not in scope, and GHC will use its roles instead",
                types.name(con)
            )),
            (Origin::Linked, _) if parent.flavour.is_wanted() && constraint.status() != Status::Reflexive => Some(
                "GHC uses a Given such as `Coercible (f a) t` only for that very goal, and may reject this; coerce in two steps".to_owned(),
            ),
            (Origin::Instance, _) => Some(
                "GHC uses a quantified constraint only where it matches the whole goal, and may reject this; coerce in steps".to_owned(),
            ),
            _ => None,
        }
    };
    solution
        .constraints()
        .filter_map(|constraint| note(constraint).filter(|_| solution.speaks_of(constraint)))
        .collect::<IndexSet<String>>()
        .into_iter()
        .map(|note| format!("note: {note}"))
        .collect()
}
