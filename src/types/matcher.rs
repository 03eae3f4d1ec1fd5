//! The solver's one matcher: patterns as a list of tests, since one row is tried on many types.

use super::template::Slot;
use super::{Binder, Flags, Node, Ty, Types};
use crate::kernel::SmallMap;
use smallvec::SmallVec;

/// What a row of patterns is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// The left side of an axiom whose patterns fix the kinds of its binders.
    Plain,
    /// Anything else that must be met exactly: a binder's kind is matched with its value's.
    WithKinds,
    /// The right side of an equation, in which a call may reduce to anything.
    Result,
}

#[derive(Clone, Copy, Debug)]
enum Test {
    /// The type has this head and this many arguments.
    Spine(Slot, Ty, u32),
    /// Its two halves go in these slots. A test of its spine has shown that it has them.
    Halves(Slot, [Slot; 2]),
    /// It is an application and no family call.
    Split(Slot, [Slot; 2]),
    Forall(Slot, [Slot; 2]),
    /// Its kind goes in the second slot.
    KindOf(Slot, Slot),
    Is(Slot, Ty),
    Same(Slot, Slot),
}

/// The binders' values have the first slots.
#[derive(Clone, Debug)]
pub(crate) struct Matcher {
    /// For each argument, its slot and the number of tests up to the end of its own.
    arguments: Box<[(Slot, u32)]>,
    tests: Box<[Test]>,
    /// Whether a match gives each binder a value.
    binds: SmallVec<[bool; 16]>,
    slots: usize,
}

struct Compiler<'a> {
    types: &'a Types,
    binders: &'a [Binder],
    reading: Reading,
    tests: SmallVec<[Test; 16]>,
    binds: SmallVec<[bool; 16]>,
    slots: Slot,
    /// Where each pattern was first met. Synonyms can make a pattern exponential as a tree.
    first: SmallMap<Ty, Slot>,
    pending: SmallVec<[(Ty, Slot); 8]>,
}

impl Compiler<'_> {
    /// A slot for the type that must match `pattern`.
    fn slot_for(&mut self, pattern: Ty) -> Slot {
        let slot = match self.types.node(pattern) {
            Node::Param(index) if !std::mem::replace(&mut self.binds[index as usize], true) => index,
            _ => {
                self.slots += 1;
                self.slots - 1
            }
        };
        let open = if self.reading == Reading::Result { Flags::PARAM | Flags::FAMILY } else { Flags::PARAM };
        if self.types.has(pattern, open) && self.first.get(pattern).is_none() {
            self.first.insert(pattern, slot);
        }
        slot
    }

    fn expect(&mut self, pattern: Ty) -> Slot {
        let slot = self.slot_for(pattern);
        self.pending.push((pattern, slot));
        slot
    }

    /// `is_prefix` says that a test of a longer spine has seen the head.
    fn take_apart(&mut self, pattern: Ty, slot: Slot, is_prefix: bool) {
        let (types, is_result) = (self.types, self.reading == Reading::Result);
        let test = match (self.first.get(pattern), types.node(pattern)) {
            _ if is_result && types.is_call(pattern) => return,
            (Some(first), _) if first != slot => Test::Same(first, slot),
            (_, Node::Param(_)) if self.reading != Reading::WithKinds => return,
            (_, Node::Param(i)) => Test::KindOf(slot, self.expect(self.binders[i as usize].kind)),
            (_, Node::Con(_)) if is_prefix => return,
            (Some(_), Node::Forall(kind, body)) => Test::Forall(slot, [self.expect(kind), self.expect(body)]),
            (Some(_), Node::App(f, x)) => {
                // Most attempts fail, and on a head.
                let has_head = if is_result { types.rigid_head(pattern) } else { types.head_con(pattern) }.is_some();
                if has_head && !is_prefix {
                    self.tests.push(Test::Spine(slot, types.head(pattern), types.arg_count(pattern) as u32));
                }
                let halves = [self.slot_for(f), self.expect(x)];
                self.tests.push(if has_head { Test::Halves(slot, halves) } else { Test::Split(slot, halves) });
                return self.take_apart(f, halves[0], has_head);
            }
            _ => Test::Is(slot, pattern),
        };
        self.tests.push(test);
    }
}

impl Matcher {
    pub fn new(types: &Types, binders: &[Binder], patterns: &[Ty], reading: Reading) -> Self {
        let (tests, first, pending) = Default::default();
        let (binds, slots) = (SmallVec::from_elem(false, binders.len()), binders.len() as Slot);
        let mut compiler = Compiler { types, binders, reading, tests, binds, slots, first, pending };
        let argument = |&pattern: &Ty| {
            let slot = compiler.expect(pattern);
            while let Some((pattern, slot)) = compiler.pending.pop() {
                compiler.take_apart(pattern, slot, false);
            }
            (slot, compiler.tests.len() as u32)
        };
        let arguments = patterns.iter().map(argument).collect();
        Matcher { arguments, tests: compiler.tests[..].into(), binds: compiler.binds, slots: compiler.slots as usize }
    }

    /// Are `args` an instance of the first patterns? If so, `slots` starts with the values of the
    /// binders. One that eta reduction dropped is `Type`.
    #[inline]
    pub fn run(&self, types: &mut Types, args: &[Ty], slots: &mut Vec<Ty>) -> bool {
        if slots.len() < self.slots {
            slots.resize(self.slots, Ty::TYPE);
        }
        let (slots, mut end) = (&mut slots[..], 0);
        slots[..self.binds.len()].fill(Ty::TYPE);
        for (&(slot, tests), &arg) in self.arguments.iter().zip(args) {
            (slots[slot as usize], end) = (arg, tests as usize);
        }
        types.work.add(1 + end as u64 / 2 + self.binds.len() as u64 / 16);
        let put = |slots: &mut [Ty], [first, second]: [Slot; 2], parts: Option<(Ty, Ty)>| {
            parts.map(|parts| (slots[first as usize], slots[second as usize]) = parts).is_some()
        };
        self.tests[..end].iter().all(|&test| match test {
            Test::Spine(slot, head, count) => {
                types.head(slots[slot as usize]) == head && types.arg_count(slots[slot as usize]) == count as usize
            }
            Test::Halves(whole, parts) => put(slots, parts, types.halves(slots[whole as usize])),
            Test::Split(whole, parts) => put(slots, parts, types.split_app(slots[whole as usize])),
            Test::Forall(whole, parts) => {
                matches!(types.node(slots[whole as usize]), Node::Forall(kind, body) if put(slots, parts, Some((kind, body))))
            }
            Test::KindOf(ty, kind) => {
                types.kind_of(slots[ty as usize]).map(|found| slots[kind as usize] = types.zonk(found)).is_some()
            }
            Test::Is(slot, ty) => slots[slot as usize] == ty,
            Test::Same(first, slot) => slots[first as usize] == slots[slot as usize],
        })
    }

    /// For one that is made for a single problem, which then pays for it.
    pub fn charged(self, types: &Types) -> Self {
        types.work.add(self.slots as u64 + self.tests.len() as u64);
        self
    }

    /// The value of each binder that has one, if `args` match and no value is polymorphic or a bare family.
    pub fn values(&self, types: &mut Types, args: &[Ty]) -> Option<Vec<Option<Ty>>> {
        let mut slots = std::mem::take(&mut types.slots);
        let is_match = self.run(types, args, &mut slots)
            && !slots[..self.binds.len()]
                .iter()
                .any(|&value| types.has(value, Flags::POLY | Flags::BOUND) || types.is_unsaturated(value));
        let values = is_match.then(|| self.binds.iter().zip(&slots).map(|(binds, &ty)| binds.then_some(ty)).collect());
        types.slots = slots;
        values
    }

    /// Has `pattern` a binder to which a match gives no value?
    pub fn leaves_open(&self, types: &Types, pattern: Ty) -> bool {
        let is_open = |part| matches!(types.node(part), Node::Param(index) if !self.binds[index as usize]);
        types.subterms(&[pattern], Flags::PARAM).any(is_open)
    }
}
