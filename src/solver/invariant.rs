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

use super::occurs::Occurrence;
use super::{Depth, Id, Marks, Solver, Status};
use crate::solver::Options;
use crate::types::{Equality, Flags, Problem, Ty};

impl<'a> Solver<'a> {
    /// A solver whose rules are the inputs, just as they are.
    pub fn with_rules(problem: &'a Problem, options: &Options) -> Self {
        let mut solver = Self::empty(problem, options);
        for input in &problem.inputs {
            let id = solver.input(input.equality, solver.absent, Marks::empty());
            solver.insert_rule(id);
        }
        solver
    }

    /// The first rule that breaks the invariant, and how.
    pub fn broken_invariant(&mut self) -> Option<(Id, &'static str)> {
        let rules: Vec<Id> = self.ids().filter(|&id| self[id].status == Status::Rule).collect();
        rules.into_iter().find_map(|id| Some((id, self.fault(id)?)))
    }

    fn fault(&mut self, id: Id) -> Option<&'static str> {
        let Equality { flavour, lhs, rhs } = self[id].equality;
        let args = self.types.args(lhs);
        let rivals = self.inert.rules.of(lhs).any(|rule| rule.id != id && self.can_rewrite(rule.flavour, flavour));
        let changes = |arg: &Ty| !self.rewrite(*arg, flavour.nominal(), Depth::Full).is_ok_and(|new| new.ty == *arg);
        if rivals || args.iter().any(changes) {
            return Some("its left side can be rewritten");
        }
        if self.types.is_var(lhs) && self.occurrence(lhs, rhs, flavour, false) != Occurrence::Absent {
            return Some("it leads back to itself");
        }
        let types = &self.types;
        let parts: Vec<Ty> =
            args.into_iter().chain([rhs]).filter(|&part| !types.has(part, Flags::POLY | Flags::CAST)).collect();
        let abnormal = |ty| types.is_call(ty) || types.filling(ty).is_some();
        let mut inside = types.subterms(&parts, Flags::FAMILY | Flags::FLEXIBLE);
        (!self.is_atom(lhs) || types.filling(lhs).is_some() || inside.any(abnormal)).then_some("it is not normal")
    }
}
