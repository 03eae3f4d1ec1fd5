//! Constraints, where each came from, and what became of it.

use crate::evidence::Co;
use crate::strategy::Criterion;
use crate::types::{BlockId, Equality, FlavourRole, InputId, Ty, Types, index_type};
use std::ops::{Index, IndexMut};

index_type! {
    /// A constraint's place in the derivation.
    Id
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    pub equality: Equality,
    /// A proof for a Given, a hole for a Wanted.
    pub evidence: Co,
    pub source: Source,
    /// GHC's subgoal depth: the rounds of naming and improvement behind it. Only these can go on
    /// for ever.
    pub depth: u32,
    /// How often it or an ancestor was kicked out by an irreducible constraint no stronger than it.
    pub revisits: u8,
    /// How often it or an ancestor was kicked out at all.
    pub wakings: u8,
    /// How often it or an ancestor was unwrapped in GHC's order.
    pub unwrappings: u8,
    pub status: Status,
    pub marks: Marks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Input(InputId),
    Child(Id, Origin),
}

impl Constraint {
    pub fn parent(&self) -> Option<Id> {
        match self.source {
            Source::Input(_) => None,
            Source::Child(parent, _) => Some(parent),
        }
    }

    /// Is it inert as `atom ~ t`: a rule, or one in all but its flavour?
    pub fn is_oriented(&self, types: &Types) -> bool {
        self.status == Status::Rule
            || self.status == Status::Parked(Blocked::Irreducible) && types.is_atom(self.equality.lhs)
    }

    pub fn origin(&self) -> Origin {
        match self.source {
            Source::Input(_) => Origin::Input,
            Source::Child(_, origin) => origin,
        }
    }
}

/// One side of an equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub fn other(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }
}

impl<T> Index<Side> for [T] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

/// Neither side of an equality, one, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sides {
    /// The left side.
    pub left: bool,
    /// The right side.
    pub right: bool,
}

impl Sides {
    pub(crate) const NEITHER: Sides = Sides { left: false, right: false };
    pub(crate) const BOTH: Sides = Sides { left: true, right: true };

    pub(crate) fn such_that(mut test: impl FnMut(Side) -> bool) -> Self {
        Sides { left: test(Side::Left), right: test(Side::Right) }
    }

    pub(crate) fn only(side: Side) -> Self {
        Sides::such_that(|other| other == side)
    }

    pub(crate) fn has(self, side: Side) -> bool {
        if side == Side::Left { self.left } else { self.right }
    }

    pub(crate) fn with(self, other: Sides) -> Self {
        Sides::such_that(|side| self.has(side) || other.has(side))
    }

    pub(crate) fn without(self, other: Sides) -> Self {
        Sides::such_that(|side| self.has(side) && !other.has(side))
    }
}

/// The rule that made a constraint from its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// It is one of the problem's own, and has no parent.
    Input,
    /// The rewriter changed a side.
    Rewritten,
    /// The sides changed places.
    Swapped,
    /// A newtype was unwrapped at the head of these sides.
    Unwrapped(Sides),
    /// This argument of a constructor, counting invisible ones, from 0.
    Argument(u16),
    /// The `f` of `f x`.
    Function,
    /// The `x` of `f x`.
    Operand,
    /// The body of a `forall`.
    Body,
    /// Both sides were applied to more arguments.
    Saturated,
    /// An irreducible equality was followed at the head of one side.
    Linked,
    /// A postponed Given was used on one side.
    Unfolded,
    /// Family calls were replaced by names.
    Flattened,
    /// `F xs ~ %n`, for a call that flattening replaced.
    Naming,
    /// The kinds of the two sides.
    Kinds,
    /// One side was cast to the kind of the other.
    Cast,
    /// A Wanted again, in a scope where Givens alone rewrite.
    Retry,
    /// A premise of a quantified Given that would prove its parent.
    Premise,
    /// An instance of a quantified Given, made for its parent.
    Instance,
    /// The Derived twin of a stuck Wanted.
    Shadow,
    /// The strategy copies its parent's flavour to this one.
    Copy,
    /// Two calls of an injective family have one result.
    Injectivity,
    /// One call has two results.
    Functionality,
    /// A Given as a Wanted over flexible variables, for GHC's ambiguity check.
    Ambiguity,
}

/// What became of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// In the work list, or left there when the run ended.
    Waiting,
    /// Its children stand for it.
    Replaced,
    /// It holds trivially.
    Reflexive,
    /// Another constraint says the same.
    Duplicate,
    /// An inert normal equality.
    Rule,
    /// Inert, and followed by the canonicaliser though it is no rule.
    Link(Blocked),
    /// Inert until something rewrites it.
    Parked(Blocked),
    /// It can never hold.
    Failed(Blocked),
    /// The strategy forbids its flavour.
    Dropped,
}

impl Status {
    /// Is it in the inert set?
    pub fn is_inert(self) -> bool {
        matches!(self, Status::Rule | Status::Link(_) | Status::Parked(_))
    }

    /// Why no rule took it further.
    pub fn blocked(self) -> Option<Blocked> {
        match self {
            Status::Link(why) | Status::Parked(why) | Status::Failed(why) => Some(why),
            _ => None,
        }
    }
}

/// Why canonicalisation stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blocked {
    /// No rule applies to these heads.
    Irreducible,
    /// The heads are different constructors.
    Clash,
    /// One side occurs in the other.
    Occurs,
    /// The goal came back as its own subgoal.
    Repeat,
    /// Unwrapping, or following links, kept making the goal larger.
    Growth,
    /// A Given whose calls are not named until a Wanted is stuck.
    Postponed,
}

bitflags::bitflags! {
    /// Inherited by a constraint's children.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Marks: u8 {
        /// Enough to prove its parent but not implied by it, so failing is no contradiction.
        const GUESS = 1;
        /// A Derived already says the same.
        const SHADOWED = 1 << 1;
        /// A Wanted whose evidence nobody needs.
        const OPTIONAL = 1 << 2;
        /// Its evidence rests on a Wanted that rewrote it. GHC would say that it has rewriters.
        const REWRITTEN_BY_WANTED = 1 << 3;
        /// Unwrapping recursive newtypes was given up.
        const GROWN = 1 << 4;
        /// A consequence of applying both sides to an argument.
        const SATURATED = 1 << 5;
        /// Settled by an inert twin that is no Given.
        const BORROWED = 1 << 6;
        /// A Given that its block did not bring, and so makes no variable untouchable.
        const NO_NEWS = 1 << 7;
    }
}

/// Why the solver opens a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Nesting {
    /// For an implication of the problem's.
    Implication,
    /// To try stuck Wanteds against the Givens alone.
    Retry,
    /// To try a Wanted with instances of quantified Givens.
    Instances,
}

/// One entry of a trace.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    /// Taken from the work list.
    Selected(Id),
    /// Made from its parent.
    Made(Id),
    /// Put in the work list.
    Queued(Id),
    Rewrote {
        step: Step,
        at: FlavourRole,
    },
    Settled(Id, Status),
    /// The rule that is being added sends it back by this criterion, or leaves it.
    Judged(Id, Criterion),
    KickedOut {
        id: Id,
        by: Id,
    },
    Filled(Ty),
    Entered(Nesting, BlockId),
    Left(Nesting, BlockId),
}

/// One use of an inert equality or, without one, of an axiom or a filled variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub by: Option<Id>,
    pub redex: Ty,
    pub reduct: Ty,
}
