//! Every bound on the solver, with its reason. Running out of fuel is the one way to end in `limit`.

use super::options::Options;
use crate::kernel::MAX_LITERAL;
use crate::types::{Flags, Problem, Types};
use std::collections::BTreeSet;
use std::fmt;

/// An endless family stops within a second or two.
const BASE_FUEL: u64 = 12_000_000;
/// A large problem that takes linear time needs about half of this for each of its type nodes.
const FUEL_PER_NODE: u64 = 40;
/// A written node makes no more type nodes than this, except through synonyms. Those buy no fuel, or
/// twenty lines of them would buy minutes.
const NODES_PER_WRITTEN: u64 = 8;
/// Constraints can share a type, and a family may walk down it once for each of them.
const FUEL_PER_LEVEL: u64 = 16;
/// The most that is given for that, so that an endless family still fits in memory.
const MAX_FOR_LEVELS: u64 = 160_000_000;
/// Keeps every arena index within 32 bits.
const MAX_FUEL: u64 = 1_000_000_000;
/// A run that has spent less holds a few megabytes, and need not ask for more.
const FIRST_MARK: u64 = 500_000;
/// A goal costs about as much time and memory as this many type nodes.
const FUEL_PER_GOAL: u64 = 6;

/// How often unwrapping may meet one newtype at a new record height while no part of the goal
/// gets lower. GHC gives up at the same depth.
pub(super) const UNWRAPPING: u32 = 200;
/// How often GHC unwraps on the way to one goal, or reduces on the way to one call, before it overflows.
pub(crate) const REDUCTION_DEPTH: u8 = 200;
/// How often GHC meets one newtype in a single unwrapping before it leaves the type as it was.
pub(super) const LAYERS: u32 = 100;
/// How much higher than its input constraint a recursive newtype may be for the rewriter to unwrap
/// it. That unwraps everywhere, so each level can double the type.
pub(super) const EAGER_UNWRAPPING: u32 = 8;
/// How many rounds of improvement may follow from one input constraint, beyond its height. GHC
/// makes 4 rounds; each costs little here.
pub(super) const IMPROVEMENT: u32 = 32;
/// How often irreducible equalities of equal strength may kick each other out. `a ~R [a]` and
/// `a ~R [[a]]` would take turns for ever, and all that they imply shows in the first few.
pub(super) const KICK_OUTS: u8 = 3;
/// How high a goal may be that follows a link, for each type that there was when its work item
/// began. Rewriting passes each type at most once at each role, so only links can get it higher.
pub(super) const LINK_HEIGHT: usize = 2;
/// How many instances of quantified Givens the search for one Wanted may try, and how often their
/// premises may grow. `forall x. f x ~R f [x]` has no end of them, and the cost is their square.
pub(super) const INSTANCES: usize = 256;
/// The subgoal depth at which Givens first wait. It ends no search, since it doubles while a Wanted
/// is stuck; it only lets most problems finish without a second round.
pub(super) const FIRST_DEPTH_LIMIT: u32 = 4;

/// What can cut a search short without proof that it would never end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Bound {
    /// A newtype kept growing as it was unwrapped.
    Unwrapping,
    /// The same, under a strategy that unwraps in the rewriter.
    EagerUnwrapping,
    /// Improvement kept suggesting new equalities.
    Improvement,
    /// Irreducible equalities kept kicking each other out.
    KickOuts,
    /// Quantified Givens had ever more instances to try.
    Instances,
    /// A goal kept growing as it was replaced by way of irreducible equalities.
    Links,
    /// A built-in family met or would make too long a literal.
    Literals,
}

impl Bound {
    /// The name that JSON and the manual use.
    pub fn name(self) -> &'static str {
        match self {
            Bound::Unwrapping => "unwrapping",
            Bound::EagerUnwrapping => "eager-unwrapping",
            Bound::Improvement => "improvement",
            Bound::KickOuts => "kick-outs",
            Bound::Instances => "instances",
            Bound::Links => "links",
            Bound::Literals => "literals",
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the bound `{}` (", self.name())?;
        match self {
            Bound::Unwrapping => write!(f, "{UNWRAPPING} ever larger uses of one newtype)"),
            Bound::EagerUnwrapping => write!(f, "{EAGER_UNWRAPPING} levels above the constraint's height)"),
            Bound::Improvement => write!(f, "{IMPROVEMENT} rounds, plus the constraint's height)"),
            Bound::Instances => write!(f, "{INSTANCES} of the quantified Givens, for one Wanted)"),
            Bound::KickOuts => write!(f, "{KICK_OUTS} of one irreducible equality by its equals)"),
            Bound::Literals => write!(f, "{MAX_LITERAL} characters)"),
            Bound::Links => write!(f, "a height that rewriting alone cannot reach)"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfFuel;

/// The limits on [`Types::work`]. The store adds to that whenever a type is built or walked, and the
/// derivation whenever its record is, so a rule needs to charge only for a loop that does neither.
#[derive(Clone, Debug)]
pub(super) struct Fuel {
    limit: u64,
    /// Where the current work item is abandoned.
    deadline: u64,
    /// Where [`Options::ask`] is next called, and the earlier of the two.
    mark: u64,
    alarm: u64,
    ask: Option<fn(u64)>,
    cut_by: BTreeSet<Bound>,
}

impl Fuel {
    pub fn new(
        &Options { fuel: requested, ask, .. }: &Options,
        Problem { types, inputs, written, .. }: &Problem,
    ) -> Self {
        let sides = inputs.iter().flat_map(|input| input.equality.sides());
        let levels = sides.filter(|&side| types.has(side, Flags::FAMILY)).map(|side| u64::from(types.height(side)));
        let for_levels = FUEL_PER_LEVEL * levels.map(|height| height.min(2 * written)).sum::<u64>();
        let for_nodes = FUEL_PER_NODE * (types.len() as u64).min(NODES_PER_WRITTEN * written);
        let limit = requested.unwrap_or(BASE_FUEL + for_nodes + for_levels.min(MAX_FOR_LEVELS)).min(MAX_FUEL);
        let mark = if ask.is_some() { FIRST_MARK } else { u64::MAX };
        Fuel { limit, deadline: limit, mark, alarm: limit.min(mark), ask, cut_by: BTreeSet::new() }
    }

    /// As much again, on top of what is spent. The fullest arena has `stored` entries.
    pub fn renew(&mut self, requested: Option<u64>, types: &Types, stored: usize) {
        let grant = requested.unwrap_or(BASE_FUEL + FUEL_PER_NODE * types.len() as u64);
        self.limit = types.work.get() + grant.min(MAX_FUEL.saturating_sub(stored as u64 / 4));
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn is_spent(&self, types: &Types) -> bool {
        types.work.get() >= self.limit
    }

    /// A work item may spend three quarters of what is left, so an endless one starves no other.
    pub fn start_item(&mut self, types: &Types) {
        self.deadline = self.limit - self.limit.saturating_sub(types.work.get()) / 4;
        self.alarm = self.deadline.min(self.mark);
    }

    /// Reading off a finished answer may spend as much as finding it.
    pub fn start_answer(&mut self, types: &Types) {
        self.deadline = types.work.get() + self.limit;
        self.alarm = self.deadline.min(self.mark);
    }

    #[inline]
    pub fn spend(&mut self, types: &Types) -> Result<(), OutOfFuel> {
        types.work.add(1);
        if types.work.get() > self.alarm { self.at_alarm(types.work.get()) } else { Ok(()) }
    }

    #[cold]
    fn at_alarm(&mut self, work: u64) -> Result<(), OutOfFuel> {
        if work > self.deadline {
            return Err(OutOfFuel);
        }
        self.mark = (2 * work).min(self.limit).max(work + FIRST_MARK);
        self.ask.into_iter().for_each(|ask| ask(self.mark));
        self.alarm = self.deadline.min(self.mark);
        Ok(())
    }

    pub fn spend_on_goal(&mut self, types: &Types) -> Result<(), OutOfFuel> {
        types.work.add(FUEL_PER_GOAL - 1);
        self.spend(types)
    }

    /// Notes that `bound` stopped something, so that the answer can name it.
    pub fn cut(&mut self, bound: Bound) {
        self.cut_by.insert(bound);
    }

    pub fn cut_by(&self) -> Vec<Bound> {
        self.cut_by.iter().copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_item_leaves_a_quarter() {
        let problem = crate::parse("test", "a ~ a").unwrap().remove(0);
        let (types, mut fuel) = (problem.types.clone(), Fuel::new(&Options::default().fuel(100), &problem));
        types.work.set(0);
        fuel.start_item(&types);
        assert_eq!((0..).take_while(|_| fuel.spend(&types).is_ok()).count(), 75);
        assert!(!fuel.is_spent(&types));
        assert_eq!(Fuel::new(&Options::default().fuel(u64::MAX), &problem).limit(), MAX_FUEL);
    }

    #[test]
    fn each_call_gets_its_fuel_however_much_is_spent() {
        let problem = crate::parse("test", "a ~ a").unwrap().remove(0);
        let mut fuel = Fuel::new(&Options::default().fuel(100), &problem);
        problem.types.work.set(5 * MAX_FUEL);
        fuel.renew(Some(100), &problem.types, 1000);
        assert_eq!(fuel.limit(), 5 * MAX_FUEL + 100);
    }

    #[test]
    fn synonyms_buy_little_fuel() {
        let tower: String = (1..17).map(|i| format!("type T{i} a = T{0} (T{0} a)\n", i - 1)).collect();
        let text = format!("type family F a\ntype T0 a = [a]\n{tower}type Big = T16 Int\n{}", "F Big ~ a\n".repeat(70));
        assert!(Fuel::new(&Options::default(), &crate::parse("test", &text).unwrap()[0]).limit() < BASE_FUEL * 5 / 4);
    }
}
