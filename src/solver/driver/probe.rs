//! A view of a running solver, for the property tests.

use super::Driver;
use crate::solver::inert::broken_invariant;
use crate::solver::rewriter::{Extent, Halt};
use crate::solver::{Options, Status};
use crate::types::{Equality, FlavourRole, Problem, Ty, Types};
use std::borrow::Cow;

impl<'a> Driver<'a> {
    /// A solver whose rules are the inputs, just as they are.
    pub fn with_rules(problem: &'a Problem, options: &Options) -> Self {
        let mut driver = Self::idle(Cow::Borrowed(problem), options);
        for (input, rule) in problem.inputs.iter_enumerated() {
            let id = driver.derivation.input(input, rule.equality);
            driver.inert.keeping(&mut driver.types, &mut driver.derivation).insert_rule(id);
        }
        driver
    }

    pub fn setting(&self) -> (&Problem, &Options, &Types) {
        (&self.problem, &self.options, &self.types)
    }

    /// The rules that the innermost open scope can use, oldest first.
    pub fn rules(&self) -> Vec<Equality> {
        let derivation = &self.derivation;
        let rules = derivation.in_scope(crate::solver::Id(0)).filter(|&id| derivation[id].status == Status::Rule);
        let visible = rules.filter(|&id| derivation.is_local(id) || derivation[id].equality.flavour.is_given());
        visible.map(|id| derivation[id].equality).collect()
    }

    /// The height above which a work item that began now would follow no link.
    pub fn next_ceiling(&self) -> usize {
        crate::solver::fuel::LINK_HEIGHT * self.types.len()
    }

    pub fn broken_invariant(&self) -> Option<&'static str> {
        broken_invariant(&self.types, &self.options.strategy.relation, &self.rules())
    }

    /// `None` if rewriting goes in a circle.
    pub fn normalise(&mut self, ty: Ty, at: FlavourRole) -> Option<Ty> {
        match self.context().rewrite(ty, at, Extent::Full) {
            Ok(result) => Some(result.ty),
            Err(Halt::Diverges(_)) => None,
            Err(Halt::OutOfFuel | Halt::Overflow) => panic!("a cycle is found exactly"),
        }
    }
}
