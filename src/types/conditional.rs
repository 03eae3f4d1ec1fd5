//! Families that choose between their arguments, as `If` and `||` do.
//!
//! Only what is chosen needs rewriting. That holds for an equation with no call on its right. Any
//! other could pass unreduced arguments on, and then equal calls would no longer share their work.

use super::{Equation, Flags, Node, Reduction, Ty, TyCon, Types};

/// The arguments that no equation looks at, and that some equation without a call discards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Branches(u32);

impl Branches {
    pub const NONE: Branches = Branches(0);

    /// From a yes or no for each position.
    pub fn such_that(members: impl Iterator<Item = bool>) -> Self {
        Branches((0..u32::BITS).zip(members).map(|(position, is_member)| u32::from(is_member) << position).sum())
    }

    pub fn meets(self, other: Branches) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn contains(self, position: usize) -> bool {
        self.0.checked_shr(position as u32).is_some_and(|bits| bits & 1 == 1)
    }
}

impl Types {
    pub(super) fn branches_of(&self, con: TyCon) -> Branches {
        let equations = &self[con].equations;
        let is_branch = |position: usize| {
            let is_discarded = |equation: &Equation| {
                !self.has(equation.rhs, Flags::FAMILY) && !self.mentions(equation.rhs, equation.patterns[position])
            };
            equations.iter().all(|equation| self.accepts_anything(equation, position))
                && equations.iter().any(|equation| is_discarded(equation))
        };
        Branches::such_that((0..self[con].arity()).map(is_branch))
    }

    #[inline]
    pub fn branches(&self, con: TyCon) -> Branches {
        if self[con].equations.is_empty() { Branches::NONE } else { self.compiled_ref(con).branches }
    }

    fn accepts_anything(&self, equation: &Equation, position: usize) -> bool {
        equation.patterns.get(position).is_some_and(|&pattern| {
            let uses = equation.patterns.iter().filter(|&&other| self.mentions(other, pattern));
            matches!(self.node(pattern), Node::Param(_)) && !equation.matches_kinds && uses.count() == 1
        })
    }

    /// Reduces `call`, if that takes an equation with no call on its right, or its family has no branches.
    pub fn choose(&mut self, call: Ty) -> Option<Reduction> {
        let (con, reduction) = (self.head_con(call)?, self.reduce(call)?);
        let equation = self[con].equations.get(reduction.index as usize)?;
        (!self.has(equation.rhs, Flags::FAMILY) || self.branches(con) == Branches::NONE).then_some(reduction)
    }
}
