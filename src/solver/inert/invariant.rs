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
use std::collections::{HashMap, HashSet};

type Rules = HashMap<Ty, Vec<Equality>>;

/// How the first of `rules` that breaks the invariant does so.
pub(crate) fn broken_invariant(types: &Types, relation: &Relation, rules: &[Equality]) -> Option<&'static str> {
    let mut by_lhs: Rules = HashMap::new();
    rules.iter().for_each(|rule| by_lhs.entry(rule.lhs).or_default().push(*rule));
    let rewriting =
        |ty, at| by_lhs.get(&ty).into_iter().flatten().filter(move |rule| relation.can_rewrite(rule.flavour, at));
    rules.iter().find_map(|&Equality { flavour, lhs, rhs }| {
        let (args, itself) = (types.args(lhs), usize::from(relation.can_rewrite(flavour, flavour)));
        let is_rewritable = |ty| rewriting(ty, flavour.nominal()).next().is_some();
        if rewriting(lhs, flavour).count() > itself
            || types.subterms(&args, Flags::VAR | Flags::FAMILY).any(is_rewritable)
        {
            return Some("its left side can be rewritten");
        }
        if types.is_var(lhs) && reached(types, relation, &by_lhs, rhs, flavour).contains(&lhs) {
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
fn reached(types: &Types, relation: &Relation, rules: &Rules, start: Ty, flavour: FlavourRole) -> HashSet<Ty> {
    let (mut found, mut next) = (HashSet::new(), vec![start]);
    while let Some(ty) = next.pop() {
        match types.node(ty) {
            _ if !found.insert(ty) => continue,
            Node::App(f, _) if !flavour.is_nominal() && types.next_role(f) != Role::Representational => next.push(f),
            _ => next.extend(types.children(ty).chain(types.filling(ty))),
        }
        let applicable =
            rules.get(&ty).into_iter().flatten().filter(|rule| relation.can_rewrite(rule.flavour, flavour));
        next.extend(applicable.filter(|_| types.is_var(ty)).map(|rule| rule.rhs));
    }
    found
}
