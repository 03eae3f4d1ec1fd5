//! The canonicaliser: takes a work item apart until each piece is solved, refuted or fit for the
//! inert set.
//!
//! [`Rules::canonicalise`] gives the order of the rules. Each rule is a function from a goal to a
//! [`Flow`]. In their headings, `⟹` reads "is replaced by".

mod atoms;
mod casts;
mod class;
mod fill;
mod flatten;
mod growth;
mod guesses;
mod irreducible;
mod lazy;
mod newtype;
mod quantified;
mod structure;

use super::constraint::{Blocked, Id, Marks, Origin, Sides, Status};
use super::context::Context;
use super::improve::Improver;
use super::inert::Ids;
use super::rewriter::{Extent, Halt};
use super::rewritten::Rewritten;
use super::work_list::Priority;
use crate::evidence::Coercion;
use crate::kernel::Kinds;
use crate::strategy::Habit;
use crate::types::{Equality, Flags, FlavourRole, InputId, Ty, TyCon};
use flatten::NamedCalls;
use growth::Growth;
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;
use std::ops::ControlFlow;
pub(super) use std::ops::ControlFlow::{Break, Continue};

/// A constraint, with what the rules have found out on the way to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub id: Id,
    /// Why a rule that seemed to fit did not.
    pub blocked: Option<Blocked>,
    /// The sides that unwrapping leads nowhere from.
    pub endless: Sides,
}

impl Goal {
    fn new(id: Id) -> Self {
        Goal { id, blocked: None, endless: Sides::NEITHER }
    }

    pub fn blocked_by(self, why: Blocked) -> Self {
        Goal { blocked: Some(why), ..self }
    }
}

/// `Continue` means that the rule did not apply, though it may have rewritten the goal.
pub(super) type Flow<T = Goal> = ControlFlow<Outcome, T>;

/// What becomes of a goal.
pub(super) enum Outcome {
    /// Start over with this one.
    Again(Goal),
    Subgoals(Ids),
    Settled(Id, Status),
    /// Back to the work list.
    Later(Priority, Id),
    Canonical(Canonical),
    Halt(Id, Halt),
}

/// What the driver is to do with a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Canonical {
    /// Add this normal equality. Unless `may_loop`, no path leads from its right side to its left.
    Rule { id: Id, may_loop: bool },
    /// Add this link or parked constraint.
    Irreducible(Id, Status),
    /// Set `var := value`. The goal then runs again, and so proves itself from that.
    /// `kinds` are the Wanteds that the casts in `value` rest on.
    Fill { by: Id, var: Ty, value: Ty, kinds: Ids },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Canonicaliser {
    /// The subgoals still to do, the next last.
    goals: Vec<Id>,
    /// Of each newtype that the current work item has unwrapped.
    growth: FxHashMap<TyCon, Growth>,
    names: NamedCalls,
    /// Says which values need casts.
    kinds: Kinds,
    /// Has some family an equation that gives a `forall`? Found when first needed.
    polymorphic_equations: Option<bool>,
    /// Did a guess force a variable? What fails afterwards might hold with another value.
    guessed: bool,
    /// Does a Given mention a flexible variable?
    flexible_givens: bool,
    /// Does every call stand for a finite type, as in the normaliser?
    finite_calls: bool,
    /// May a flexible variable stand for a call that is a part of itself?
    endless_variables: bool,
    /// The inputs for which a newtype grew past its bound.
    outgrown: FxHashSet<InputId>,
    /// That of the current work item, which says what it has already waited for.
    priority: Priority,
    /// The goal to go on with before any other, and how much of it to rewrite.
    current: Option<(Goal, Extent)>,
}

/// The canonicaliser at work.
pub(super) struct Rules<'a, 'b> {
    state: &'a mut Canonicaliser,
    improver: &'a mut Improver,
    pub cx: &'a mut Context<'b>,
}

impl Canonicaliser {
    pub fn note_flexible_given(&mut self) {
        self.flexible_givens = true;
    }

    pub fn allow_endless_variables(&mut self) {
        self.endless_variables = true;
    }

    pub fn take_calls_as_finite(&mut self) {
        self.finite_calls = true;
    }

    /// Takes up a work item of this priority, whose sides are first rewritten to this extent.
    pub fn begin(&mut self, cx: &mut Context, item: Id, priority: Priority, extent: Extent) {
        cx.extensions.begin_item(cx.types, cx.derivation);
        if !self.growth.is_empty() {
            self.growth = FxHashMap::default();
        }
        (self.current, self.priority) = (Some((Goal::new(item), extent)), priority);
    }

    /// Goes on with the work item until a goal is canonical, or none is left. If one halts, the
    /// others go back to the work list.
    pub fn next(&mut self, cx: &mut Context, improver: &mut Improver) -> Result<Option<Canonical>, (Id, Halt)> {
        while let Some((goal, extent)) = self.current.take().or_else(|| self.next_subgoal(cx)) {
            cx.derivation.charge_walks(cx.types);
            cx.fuel.spend_on_goal(cx.types).map_err(|out| self.give_up(cx, goal.id, out.into()))?;
            cx.derivation.stats_mut().steps += 1;
            let Break(outcome) = Rules { state: self, improver, cx }.canonicalise(goal, extent);
            match outcome {
                Outcome::Again(goal) => self.current = Some((goal, Extent::Head)),
                Outcome::Subgoals(subgoals) if waits_for_rewriters(cx, subgoals[0]) => {
                    subgoals.into_iter().for_each(|id| cx.defer(Priority::Goal, id))
                }
                Outcome::Subgoals(subgoals) => self.goals.extend(subgoals.iter().rev()),
                Outcome::Settled(id, status) => cx.derivation.settle(id, status),
                Outcome::Later(priority, id) => cx.defer(priority, id),
                Outcome::Halt(id, halt) => return Err(self.give_up(cx, id, halt)),
                Outcome::Canonical(canonical) => {
                    if let Canonical::Fill { by, var, .. } = canonical {
                        self.guessed |=
                            cx.derivation[by].marks.contains(Marks::GUESS) || cx.levels.has_no_best_value(var);
                        self.current = Some((Goal { id: by, ..goal }, Extent::Head));
                    }
                    return Ok(Some(canonical));
                }
            }
        }
        Ok(None)
    }

    fn next_subgoal(&mut self, cx: &mut Context) -> Option<(Goal, Extent)> {
        let id = self.goals.pop()?;
        cx.extensions.begin_subgoal(self.goals.len());
        Some((Goal::new(id), Extent::Head))
    }

    fn give_up(&mut self, cx: &mut Context, id: Id, halt: Halt) -> (Id, Halt) {
        self.goals.drain(..).for_each(|other| cx.enqueue(other));
        (id, halt)
    }

    pub fn mark(&mut self) {
        self.names.mark();
    }

    pub fn roll_back(&mut self) {
        self.names.roll_back();
    }
}

fn waits_for_rewriters(cx: &Context, id: Id) -> bool {
    cx.strategy.has(Habit::RewriterSets) && cx.derivation[id].marks.contains(Marks::REWRITTEN_BY_WANTED)
}

fn attempt<T>(goal: Goal, result: Result<T, Halt>) -> Flow<T> {
    result.map_or_else(|halt| Break(Outcome::Halt(goal.id, halt)), Continue)
}

impl Rules<'_, '_> {
    /// Applies the first rule that fits.
    fn canonicalise(&mut self, goal: Goal, extent: Extent) -> Flow<Infallible> {
        let goal = self.drop_forbidden(goal)?;
        let goal = self.reflexivity(goal)?;
        self.improver.invert_as_written(self.cx, goal.id);
        let goal = if self.cx.strategy.has(Habit::CoercibleClass) { self.take_as_class(goal)? } else { goal };
        if self.cx.strategy.has(Habit::LazyRewriting) {
            return self.canonicalise_lazily(goal);
        }
        let goal = self.rewrite_sides(goal, [Some(extent); 2])?;
        if !self.cx.quantified.is_empty() {
            self.spare_an_instance(goal);
        }
        let goal = self.unwrap(goal)?;
        self.after_unwrapping(goal)
    }

    #[inline]
    fn after_unwrapping(&mut self, goal: Goal) -> Flow<Infallible> {
        let goal = self.equate_atom(goal)?;
        let goal = self.decompose(goal)?;
        let goal = self.when_stuck(goal)?;
        // Decomposing `D ?x ~R D Int` can fill `?x`, which a premise `?x ~R Int` never would.
        let may_fill = self.equality(goal).has(self.cx.types, Flags::FLEXIBLE) && self.has_one_newtype(goal);
        let goal = if may_fill { goal } else { self.instantiate(goal)? };
        let goal = self.decompose_newtype(goal)?;
        let goal = self.guess_fills(goal)?;
        self.park(goal)
    }

    #[inline]
    pub fn equality(&self, goal: Goal) -> Equality {
        self.cx.equality(goal.id)
    }

    pub fn is_marked(&self, goal: Goal, marks: Marks) -> bool {
        self.cx.derivation[goal.id].marks.intersects(marks)
    }

    /// `[D/R] s ~ t  ⟹  nothing`, where the strategy forbids the flavour.
    fn drop_forbidden(&mut self, goal: Goal) -> Flow {
        let flavour = self.equality(goal).flavour;
        if !self.cx.strategy.forbidden.has(flavour) {
            return Continue(goal);
        }
        // A Given still holds, so an outer variable has no best value under it.
        if flavour.is_given() && self.cx.levels.current() > 0 {
            self.cx.levels.bar_outer(self.cx.derivation.input_of(goal.id));
        }
        Break(Outcome::Settled(goal.id, Status::Dropped))
    }

    /// `t ~ t  ⟹  nothing`
    #[inline]
    fn reflexivity(&mut self, goal: Goal) -> Flow {
        let Equality { lhs, rhs, .. } = self.equality(goal);
        if lhs != rhs {
            return Continue(goal);
        }
        self.cx.derivation.prove(goal.id, |coercions| coercions.add(Coercion::Refl(lhs)));
        Break(Outcome::Settled(goal.id, Status::Reflexive))
    }

    /// `s ~ t  ⟹  s' ~ t'`, where each side is rewritten to the extent given, if any.
    #[inline]
    pub fn rewrite_sides(&mut self, goal: Goal, extents: [Option<Extent>; 2]) -> Flow {
        self.rewrite_sides_at(self.equality(goal).flavour, goal, extents)
    }

    /// Starts over if rewriting changes any part of the goal.
    fn rewrite_in_full(&mut self, goal: Goal) -> Flow<()> {
        let rewritten = self.rewrite_sides(goal, [Some(Extent::Full); 2])?;
        if rewritten.id == goal.id { Continue(()) } else { Break(Outcome::Again(rewritten)) }
    }

    fn rewrite_sides_at(&mut self, flavour: FlavourRole, goal: Goal, extents: [Option<Extent>; 2]) -> Flow {
        let mut sides = self.equality(goal).sides().map(Rewritten::same);
        for (side, extent) in sides.iter_mut().zip(extents) {
            if let Some(extent) = extent {
                match self.cx.rewrite(side.ty, flavour, extent) {
                    Ok(rewritten) => *side = rewritten,
                    Err(halt) => {
                        sides = attempt(goal, self.when_halted(goal, flavour, extents, halt))?;
                        break;
                    }
                }
            }
        }
        let goal = self.replace_sides(goal, Origin::Rewritten, sides);
        self.reflexivity(goal)
    }

    #[inline]
    pub fn replace_sides(&mut self, goal: Goal, origin: Origin, sides: [Rewritten; 2]) -> Goal {
        Goal { id: self.cx.derivation.replace_sides(goal.id, origin, sides), ..goal }
    }

    /// `s ~ t  ⟹  t ~ s`
    pub fn swap_sides(&mut self, goal: Goal) -> Goal {
        let endless = Sides::such_that(|side| goal.endless.has(side.other()));
        Goal { id: self.cx.derivation.swap_sides(goal.id), endless, ..goal }
    }

    /// `s ~ t  ⟹  nothing`, by `other`, which has the same two sides and is no descendant of it.
    pub fn share<T>(&mut self, goal: Goal, other: Id) -> Flow<T> {
        let same_way = self.equality(goal).lhs == self.cx.equality(other).lhs;
        let proof = self.cx.derivation[other].evidence;
        self.cx.derivation.prove(goal.id, |coercions| if same_way { proof } else { coercions.sym(proof) });
        Break(Outcome::Settled(goal.id, Status::Duplicate))
    }

    /// The goal can never hold. After a guess that is no contradiction, and it is only blocked. Nor is
    /// it one of the Givens' if it only names a Wanted's call, in which a variable got an ill-kinded value.
    fn refute(&mut self, mut goal: Goal, why: Blocked) -> Flow {
        if self.cx.strategy.has(Habit::InsolubleTwins) {
            goal = self.rewrite_sides(goal, [Some(Extent::Full); 2])?;
            goal = self.twin(goal)?;
        }
        let derivation = &*self.cx.derivation;
        let is_naming = self.equality(goal).flavour.is_given()
            && !self.cx.equality(derivation.root(goal.id)).flavour.is_given()
            && derivation.ancestry(goal.id).any(|step| derivation[step].origin() == Origin::Kinds);
        let is_excused = self.equality(goal).flavour.is_given() && self.cx.strategy.has(Habit::QuietGivens);
        // A guess can make Givens contradict each other only through a variable of theirs.
        let is_guessed = self.state.guessed
            && (self.state.flexible_givens || !self.cx.equality(derivation.root(goal.id)).flavour.is_given());
        match is_guessed || is_naming || is_excused || self.is_marked(goal, Marks::GUESS) {
            true => Continue(goal.blocked_by(why)),
            false => Break(Outcome::Settled(goal.id, Status::Failed(why))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::fixture::Fixture;

    /// What the first constraint comes to, with nothing inert.
    fn pieces(constraint: &str) -> Vec<String> {
        let (mut parts, mut canonicaliser) = (Fixture::new(constraint), Canonicaliser::default());
        let (mut cx, mut found) = (parts.context(), Vec::new());
        canonicaliser.begin(&mut cx, Id(0), Priority::Goal, Extent::Head);
        while let Some(canonical) = canonicaliser.next(&mut cx, &mut Improver::default()).unwrap() {
            let (Canonical::Rule { id, .. } | Canonical::Irreducible(id, _)) = canonical else { panic!("a fill") };
            let sort = if matches!(canonical, Canonical::Rule { .. }) { "rule" } else { "irreducible" };
            found.push(format!("{sort} {}", crate::types::EqualityRef::internal(cx.types, cx.equality(id))));
        }
        found
    }

    #[test]
    fn arguments_are_equated_at_their_roles() {
        let found = pieces("[G/R] (Map a Age, Proxy c) ~ (Map Int b, Proxy d)");
        assert_eq!(found, ["rule [G/N] a ~ Int", "rule [G/R] b ~ Int"]);
    }

    #[test]
    fn a_representational_application_stays_whole() {
        assert_eq!(pieces("[W/R] f a ~ f Int"), ["irreducible [W/R] f a ~ f Int"]);
    }

    #[test]
    fn a_nested_call_is_named() {
        assert_eq!(pieces("[G/N] a ~ [F b]").concat().replace(char::is_numeric, ""), "rule [G/N] a ~ [%]");
    }
}
