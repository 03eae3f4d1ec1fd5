//! Levels: how many implications enclose a variable, and so what it may be filled with, and where.

use super::constraint::{Constraint, Id, Marks, Status};
use super::inert::Dense;
use crate::types::{InputId, Ty, Types, VarSort};

/// Why a flexible variable was not filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// This Given equality lies between the variable's block and the constraint.
    Untouchable(InputId),
    /// The value mentions this rigid variable of a deeper block.
    Escape(Ty),
}

/// Which fills a block may make that lose solutions. Each is withheld until no block can go on without it, so its
/// constraint is inert meanwhile, and the order of the constraints does not matter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Licence {
    #[default]
    None,
    /// To fill a variable that [has no best value](Levels::has_no_best_value), or to fill one with a stuck call. It comes before any guess.
    Choose,
    /// To promote a variable that a call may yet reduce away. It comes after the guesses, which may fill that one.
    Promote,
}

#[derive(Clone, Copy, Debug, Default)]
struct State {
    level: u32,
    licence: Licence,
    /// The variables below this level are untouchable, because of this Given.
    barrier: Option<(u32, InputId)>,
    /// The level of the innermost block that has a Given which is more than a definition.
    open_at: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    levels: Dense<u32>,
    state: State,
    outer: Vec<State>,
    /// The least licence that a fill has lacked since the driver last asked.
    lacking: Option<Licence>,
}

impl Levels {
    #[inline]
    pub fn current(&self) -> u32 {
        self.state.level
    }

    #[inline]
    pub fn of(&self, var: Ty) -> u32 {
        self.levels.get(var)
    }

    pub fn set(&mut self, var: Ty, level: u32) {
        if level != self.of(var) {
            *self.levels.at(var) = level;
        }
    }

    pub fn fresh(&mut self, types: &mut Types, kind: Ty) -> Ty {
        let var = types.fresh(VarSort::Flexible, kind);
        self.set(var, self.current());
        var
    }

    /// The level of the deepest variable in `ty`.
    pub fn deepest(&self, types: &mut Types, ty: Ty) -> u32 {
        types.free_variables(&[ty]).into_iter().map(|var| self.of(var)).max().unwrap_or(0)
    }

    /// Notes a constraint that is done with. Is it news: the first Given in its block to say something of
    /// the variables outside?
    ///
    /// One that only defines a rigid variable of its own block does not, as in GHC. With `is_strict`, all others do.
    #[inline]
    pub fn note_given(&mut self, types: &mut Types, given: &Constraint, is_strict: bool) -> bool {
        let (level, equality) = (self.current(), given.equality);
        if level == 0 || !equality.flavour.is_given() || given.marks.contains(Marks::NO_NEWS) {
            return false;
        }
        let is_first = self.state.barrier.is_none_or(|(below, _)| below < level);
        let is_own = types.var_sort(equality.lhs) == Some(VarSort::Rigid) && self.of(equality.lhs) == level;
        if is_own && given.status == Status::Rule {
            return false;
        }
        self.state.open_at = level;
        is_first && (is_strict || self.has_outer(types, &equality.sides()))
    }

    /// Notes a quantified Given with these types. Does it say something of the variables outside?
    pub fn note_quantified(&mut self, types: &mut Types, parts: &[Ty]) -> bool {
        self.state.open_at = self.current();
        self.current() > 0 && self.has_outer(types, parts)
    }

    fn has_outer(&self, types: &mut Types, parts: &[Ty]) -> bool {
        types.free_variables(parts).into_iter().any(|var| self.of(var) < self.current())
    }

    /// Makes the variables of the outer blocks untouchable.
    pub fn bar_outer(&mut self, given: InputId) {
        self.state.barrier = Some((self.current(), given));
    }

    /// A Given without outer variables leaves `var` touchable, as since GHC 9.2, but its value is a guess:
    ///
    /// ```text
    /// implication where
    ///   [G] G Int ~ Bool
    ///   [W] ?r ~ G Int    -- ?r could be Bool or `G Int`
    /// ```
    pub fn has_no_best_value(&self, var: Ty) -> bool {
        self.of(var) < self.state.open_at
    }

    pub fn grant(&mut self, licence: Licence) {
        self.state.licence = licence;
    }

    /// Has the block this licence? If not, it is asked for.
    pub fn ask_for(&mut self, licence: Licence) -> bool {
        if self.state.licence < licence {
            self.lacking = Some(self.lacking.map_or(licence, |other| other.min(licence)));
        }
        self.state.licence >= licence
    }

    #[inline]
    pub fn take_request(&mut self) -> Option<Licence> {
        self.lacking.take()
    }

    /// Makes every variable untouchable.
    pub fn bar_all(&mut self, given: InputId) {
        self.state.barrier = Some((u32::MAX, given));
    }

    pub fn untouchable(&self, var: Ty) -> Option<Obstacle> {
        self.state.barrier.filter(|&(below, _)| self.of(var) < below).map(|(_, given)| Obstacle::Untouchable(given))
    }

    /// The variables of `value` that are deeper than `var`.
    fn deeper(&self, types: &mut Types, var: Ty, value: Ty) -> Vec<Ty> {
        let mut found = if self.of(var) < self.current() { types.free_variables(&[value]) } else { Vec::new() };
        found.retain(|&other| self.of(other) > self.of(var));
        found
    }

    pub fn escaping(&self, types: &mut Types, var: Ty, value: Ty) -> Option<Obstacle> {
        let deeper = self.deeper(types, var, value);
        deeper.into_iter().find(|&other| types.var_sort(other) == Some(VarSort::Rigid)).map(Obstacle::Escape)
    }

    /// The flexible variables in the value of `var` rise to its level, or a rigid one could escape
    /// through them later:
    ///
    /// ```text
    /// implication b ?y where
    ///   [W] ?r ~ [?y]
    ///   [W] ?y ~ b
    /// ```
    pub fn promote(&mut self, types: &mut Types, var: Ty, value: Ty) {
        self.deeper(types, var, value).into_iter().for_each(|other| self.set(other, self.of(var)));
    }

    pub fn mark(&mut self, level: u32) {
        self.outer.push(self.state);
        self.state.level = level;
    }

    pub fn roll_back(&mut self) {
        self.state = self.outer.pop().expect("a scope is open");
    }
}

/// A variable that a constraint could not fill.
pub(crate) type Unfilled = (Id, Ty, Obstacle);

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    #[test]
    fn promotion_closes_the_way_out_for_a_rigid_variable() {
        let (mut parts, mut levels) = (Fixture::new("[W] ?r ~ [?y]; [W] ?y ~ b"), Levels::default());
        let ([r, list], [y, b]) = (parts.sides(0), parts.sides(1));
        levels.mark(1);
        [y, b].into_iter().for_each(|var| levels.set(var, 1));
        assert_eq!([(y, b), (r, list)].map(|(var, value)| levels.escaping(&mut parts.types, var, value)), [None; 2]);
        levels.promote(&mut parts.types, r, list);
        assert_eq!(levels.escaping(&mut parts.types, y, b), Some(Obstacle::Escape(b)));
    }
}
