//! What the store keeps of each type, in half a cache line.

use super::{Flags, Node, Ty, TyCon};
use std::hash::{Hash, Hasher};

/// Which variant of [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    Var,
    Con,
    App,
    Param,
    Bound,
    Forall,
    Cast,
}

/// What would otherwise take a look at a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Note {
    None,
    /// A family with too few arguments.
    Unsaturated,
    Call,
    /// A variable known to have kind `Type`.
    Plain,
}

impl Note {
    pub fn of_family(arity: usize, arg_count: u32) -> Self {
        if arity == arg_count as usize { Note::Call } else { Note::Unsaturated }
    }
}

/// The longest list of uses.
pub(super) const LISTED: usize = 3;
/// In place of a list that got too long: its members are in the hash table. This type is no application.
pub(super) const CROWDED: Option<Ty> = Some(Ty::TYPE_OF);

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub tag: Tag,
    /// A number is kept as the type with that index.
    pub fields: [Ty; 2],
    pub head: Ty,
    /// The latest application of which this type is the younger half.
    pub last_use: Option<Ty>,
    /// The application before this one, in the list that it is in.
    pub earlier_use: Option<Ty>,
    pub arg_count: u32,
    pub height: u32,
    pub flags: Flags,
    pub note: Note,
}

impl Entry {
    /// For the type `ty`, as if it had no parts.
    #[inline(always)]
    pub fn leaf(node: Node, ty: Ty, flags: Flags) -> Self {
        let (tag, fields) = match node {
            Node::Var(number) => (Tag::Var, [Ty::at(number); 2]),
            Node::Con(con) => (Tag::Con, [Ty::at(con.0); 2]),
            Node::App(f, x) => (Tag::App, [f, x]),
            Node::Param(number) => (Tag::Param, [Ty::at(number); 2]),
            Node::Bound(number) => (Tag::Bound, [Ty::at(number); 2]),
            Node::Forall(kind, body) => (Tag::Forall, [kind, body]),
            Node::Cast(inner, number) => (Tag::Cast, [inner, Ty::at(number)]),
        };
        let (last_use, earlier_use) = (None, None);
        Entry { tag, fields, head: ty, last_use, earlier_use, arg_count: 0, height: 1, flags, note: Note::None }
    }

    #[inline(always)]
    pub fn node(&self) -> Node {
        let [a, b] = self.fields;
        match self.tag {
            Tag::Var => Node::Var(a.slot()),
            Tag::Con => Node::Con(TyCon(a.slot())),
            Tag::App => Node::App(a, b),
            Tag::Param => Node::Param(a.slot()),
            Tag::Bound => Node::Bound(a.slot()),
            Tag::Forall => Node::Forall(a, b),
            Tag::Cast => Node::Cast(a, b.slot()),
        }
    }
}

/// An application, as a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Halves(pub [Ty; 2]);

impl Hash for Halves {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let [f, x] = self.0.map(|half| u64::from(half.slot()));
        hasher.write_u64(near(f, x));
    }
}

/// A hash for pairs that are often met with one `x` after the next, as when a family walks down a
/// list. Those get slots near each other, which the low bits choose, and different high bits.
pub(super) fn near(f: u64, x: u64) -> u64 {
    let spread = (f << 32 | x >> 6).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 32).wrapping_add(x & 63) ^ x << 57
}

/// For a key that works out its own hash.
#[derive(Default)]
pub(super) struct Prehashed(u64);

impl Hasher for Prehashed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("the key writes one number")
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }
}
