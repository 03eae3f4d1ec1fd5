//! What the store keeps for messages and for callers. No rule of the kernel reads any of it.

use super::{Ty, TyCon};
use std::ops::Range;

/// A range of offsets into all the source files, laid end to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// For what was built in or built through the library.
    pub const NONE: Span = Span { start: 0, end: 0 };

    pub fn new(base: u32, range: Range<usize>) -> Span {
        Span { start: base + range.start as u32, end: base + range.end as u32 }
    }

    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// What made a parameter's role stricter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forced {
    Annotation,
    /// A file with explicit kinds says so.
    Stated,
    /// It occurs in a representational position.
    Stored,
    /// It occurs in this nominal argument of a constructor or family.
    ArgumentOf(TyCon, usize),
    /// It occurs in the argument of this variable.
    ArgumentOfVariable(Ty),
    /// A GADT constructor fixes it.
    Refined,
    /// It occurs in a kind.
    Kind,
    /// The data type's context needs it.
    Context,
    /// Something that was not read may be a role annotation.
    Unread,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RoleReason {
    pub forced: Forced,
    pub constructor: Option<usize>,
    pub field: Option<usize>,
    pub span: Span,
}

/// Which stores a store grew from, so that a term from another is noticed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lineage {
    pub id: u64,
    /// Oldest first, each with the number of types that it had.
    pub ancestors: Vec<(u64, usize)>,
}
