//! Constraints, where each came from, and what became of it.

use crate::evidence::Co;
use crate::types::{Equality, FlavourRole, Ty};

/// A constraint's place in the solver's arena. The problem's inputs come first, in file order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Constraints are never edited: each rule makes new ones, so the arena is the whole derivation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint {
    pub equality: Equality,
    /// A proof for a Given, a hole for a Wanted.
    pub evidence: Co,
    /// An input is its own parent.
    pub parent: Id,
    /// How many rounds of naming and improvement lie behind it. Only these can go on for ever.
    pub generation: u32,
    /// How often it or an ancestor was evicted by an irreducible constraint no stronger than it.
    pub revisits: u8,
    pub origin: Origin,
    pub status: Status,
    pub marks: Marks,
}

/// The rule that made a constraint from its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Input,
    Rewritten,
    Swapped,
    /// Whether the left and the right side were unwrapped.
    Unwrapped([bool; 2]),
    /// This argument of a constructor, counting invisible ones.
    Argument(u16),
    /// The `f` of `f x`.
    Function,
    /// The `x` of `f x`.
    Operand,
    /// The body of a `forall`.
    Body,
    /// Both sides applied to one more argument.
    Saturated,
    Linked,
    /// A postponed Given was used on one side.
    Unfolded,
    Flattened,
    /// `F xs ~ %n`, for a call that flattening replaced.
    Naming,
    Kinds,
    Cast,
    /// An input Wanted again, for Givens alone to rewrite.
    Retry,
    Shadow,
    Copy,
    Injectivity,
    /// Two results of one call.
    Functionality,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// In the work list, or left there when the run ended.
    Waiting,
    /// Its children stand for it.
    Replaced,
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
    pub fn is_inert(self) -> bool {
        matches!(self, Status::Rule | Status::Link(_) | Status::Parked(_))
    }

    pub fn blocked(self) -> Option<Blocked> {
        match self {
            Status::Link(why) | Status::Parked(why) | Status::Failed(why) => Some(why),
            _ => None,
        }
    }
}

/// Why canonicalisation stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blocked {
    /// No rule applies to these heads.
    Irreducible,
    Clash,
    Occurs,
    /// The goal came back as its own subgoal.
    Repeat,
    /// Unwrapping kept making the goal larger.
    Growth,
    /// A Given whose calls are not named until the horizon widens.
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
        /// Rewritten by a Wanted.
        const TAINTED = 1 << 3;
        /// Unwrapping recursive newtypes was given up.
        const GROWN = 1 << 4;
/// A consequence of applying both sides to an argument.
const SATURATED = 1 << 5;
    }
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
    /// One use of an inert equality or, without one, of an axiom or a filled variable.
    Rewrote {
        step: Step,
        at: FlavourRole,
    },
    Settled(Id, Status),
    KickedOut {
        id: Id,
        by: Id,
    },
    Filled(Ty),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub by: Option<Id>,
    pub redex: Ty,
    pub reduct: Ty,
}
