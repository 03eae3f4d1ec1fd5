//! In Haskell, `Coercible` and `~` are classes. What GHC does with one before it gets to the equality inside.

use super::{Break, Continue, Flow, Goal, Outcome, Rules, attempt};
use crate::evidence::Coercion;
use crate::solver::constraint::{Origin, Status};
use crate::solver::rewriter::Extent;
use crate::solver::work_list::Priority;
use crate::strategy::Habit;
use crate::types::{FlavourRole, InputId};

impl Rules<'_, '_> {
    /// A class's arguments are rewritten nominally, so this does not overflow:
    ///
    /// ```text
    /// [G/N] a ~ b
    /// [W/R] Stream a ~ Stream b
    /// ```
    pub(super) fn take_as_class(&mut self, goal: Goal) -> Flow {
        let constraint = self.cx.derivation[goal.id];
        let (flavour, is_dictionary) = (constraint.equality.flavour, self.cx.strategy.has(Habit::Dictionaries));
        let is_class = match constraint.origin() {
            Origin::Input => !(flavour.is_nominal() || is_dictionary && flavour.is_given()),
            origin => origin == Origin::Ambiguity,
        };
        if !is_class || constraint.wakings > 0 {
            return Continue(goal);
        }
        if is_dictionary && self.cx.work.last(Priority::Goal).is_some() {
            return Break(Outcome::Later(Priority::Improvement, goal.id));
        }
        let goal = self.rewrite_sides_at(flavour.nominal(), goal, [Some(Extent::Full); 2])?;
        if is_dictionary { self.look_up_dictionary(goal) } else { Continue(goal) }
    }

    /// It holds even if it is a contradiction, which the equality inside would be reported as.
    fn look_up_dictionary(&mut self, goal: Goal) -> Flow {
        let (wanted, problem, own) = (self.equality(goal), self.cx.problem, self.cx.derivation.input_of(goal.id));
        let is_copy = problem.inputs[own].equality.flavour.is_given();
        for input in if is_copy { own.0..own.0 + 1 } else { 0..problem.inputs.len() as u32 }.map(InputId) {
            let given = problem.inputs[input];
            attempt(goal, self.cx.fuel.spend(self.cx.types).map_err(Into::into))?;
            if given.equality.flavour.is_given()
                && given.equality.flavour.rel == wanted.flavour.rel
                && problem.quantifier(input).is_none()
                && problem.blocks.encloses(given.block, problem.inputs[own].block)
            {
                let [left, right] =
                    given.equality.sides().map(|side| self.cx.rewrite(side, FlavourRole::GN, Extent::Full));
                let [left, right] = [attempt(goal, left)?, attempt(goal, right)?];
                if [left.ty, right.ty] == wanted.sides() {
                    self.cx.derivation.prove(goal.id, |coercions| {
                        let (back, given) = (coercions.sym(left.co), coercions.add(Coercion::Given(input)));
                        let rest = coercions.trans(given, right.co);
                        coercions.trans(back, rest)
                    });
                    return Break(Outcome::Settled(goal.id, Status::Duplicate));
                }
            }
        }
        if is_copy { Continue(goal) } else { self.instantiate_by(goal, &[false]) }
    }
}
