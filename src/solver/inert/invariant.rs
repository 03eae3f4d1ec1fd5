//! The inert-set invariant, which `proofs/Inert.v` states in the same two parts.
//!
//! 1. **Left sides are normal.** No rule can rewrite the left side of another. Without this,
//!    `[G] a ~ Int` would never meet `[D] a ~ ?x`.
//! 2. **No rule leads back to itself.** Rewriting a rule's right side at its own flavour never
//!    reaches its left side at that flavour. Without this, `[G] a ~ [b]` and `[D] b ~ [a]` would
//!    rewrite `[D] a ~ Int` for ever.
//!
//! A set in which no equality can rewrite any part of another meets both, so this is weaker than
//! true inertness: right sides may be rewritable, and most are never kicked out.
//!
//! Rules are also *normal equalities*: outside a `forall`, a family occurs only at the head of a
//! left side, and no variable is filled.
//!
//! The tests check it with the code below, which uses neither the inert set's indexes nor its
//! occurs check.

use crate::strategy::Relation;
use crate::types::{Equality, Flags, FlavourRole, Node, Role, Ty, Types};
use std::collections::HashSet;

/// How the first of `rules` that breaks the invariant does so.
pub(crate) fn broken_invariant(types: &Types, relation: &Relation, rules: &[Equality]) -> Option<&'static str> {
    rules.iter().enumerate().find_map(|(index, &Equality { flavour, lhs, rhs })| {
        let rewrites = |rule: &Equality, ty, at| rule.lhs == ty && relation.can_rewrite(rule.flavour, at);
        let args = types.args(lhs);
        let inside: Vec<Ty> = types.subterms(&args, Flags::VAR | Flags::FAMILY).collect();
        let others = || rules.iter().enumerate().filter(|&(other, _)| other != index).map(|(_, rule)| rule);
        if others()
            .any(|rule| rewrites(rule, lhs, flavour) || inside.iter().any(|&ty| rewrites(rule, ty, flavour.nominal())))
        {
            return Some("its left side can be rewritten");
        }
        if types.is_var(lhs) && reached(types, relation, rules, rhs, flavour).contains(&lhs) {
            return Some("it leads back to itself");
        }
        let parts: Vec<Ty> =
            args.into_iter().chain([rhs]).filter(|&part| !types.has(part, Flags::POLY | Flags::CAST)).collect();
        let abnormal = |ty| types.is_call(ty) || types.filling(ty).is_some();
        let is_normal = !types.subterms(&parts, Flags::FAMILY | Flags::FLEXIBLE).any(abnormal);
        (!types.is_atom(lhs) || types.filling(lhs).is_some() || !is_normal).then_some("it is not normal")
    })
}

/// All that rewriting `start` at `flavour` meets at that flavour.
fn reached(types: &Types, relation: &Relation, rules: &[Equality], start: Ty, flavour: FlavourRole) -> HashSet<Ty> {
    let mut found = HashSet::from([start]);
    loop {
        let mut next = found.clone();
        for &ty in &found {
            match types.node(ty) {
                Node::App(f, _) if !flavour.is_nominal() && types.next_role(f) != Role::Representational => {
                    next.extend([f])
                }
                _ => next.extend(types.children(ty).chain(types.filling(ty))),
            }
            let applicable = rules.iter().filter(|rule| rule.lhs == ty && relation.can_rewrite(rule.flavour, flavour));
            next.extend(applicable.filter(|_| types.is_var(ty)).map(|rule| rule.rhs));
        }
        if next == std::mem::replace(&mut found, next.clone()) {
            return found;
        }
    }
}
