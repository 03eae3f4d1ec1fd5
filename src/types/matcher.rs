//! An axiom's patterns as a list of tests, since one axiom is tried on many types.

use super::template::Slot;
use super::{Equation, Flags, Node, Ty, Types};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
enum Test {
    /// The type has this head and this many arguments.
    Spine(Slot, Ty, u32),
    /// It is an application and no family call.
    Split {
        whole: Slot,
        function: Slot,
        argument: Slot,
    },
    KindOf {
        ty: Slot,
        kind: Slot,
    },
    Is(Slot, Ty),
    Same(Slot, Slot),
}

/// The binders' values have the first slots.
#[derive(Clone, Debug)]
pub(super) struct Matcher {
    /// For each argument, its slot and the number of tests up to the end of its own.
    arguments: Box<[(Slot, u32)]>,
    tests: Box<[Test]>,
    binders: usize,
    slots: usize,
}

struct Compiler<'a> {
    types: &'a Types,
    equation: &'a Equation,
    tests: Vec<Test>,
    slots: Slot,
    /// Where each pattern was first met. Synonyms can make a pattern exponential as a tree.
    first: FxHashMap<Ty, Slot>,
    pending: Vec<(Ty, Slot)>,
}

impl Compiler<'_> {
    /// A slot for the type that must match `pattern`.
    fn slot_for(&mut self, pattern: Ty) -> Slot {
        let slot = match self.types.node(pattern) {
            Node::Param(index) if !self.first.contains_key(&pattern) => index,
            _ => {
                self.slots += 1;
                self.slots - 1
            }
        };
        if self.types.has(pattern, Flags::PARAM) {
            self.first.entry(pattern).or_insert(slot);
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
        let test = match (self.first.get(&pattern), self.types.node(pattern)) {
            (Some(&first), _) if first != slot => Test::Same(first, slot),
            (_, Node::Param(_)) if !self.equation.matches_kinds => return,
            (_, Node::Param(i)) => Test::KindOf { ty: slot, kind: self.expect(self.equation.binders[i as usize].kind) },
            (_, Node::Con(_)) if is_prefix => return,
            (Some(_), Node::App(f, x)) => {
                // Most attempts fail, and on a head.
                if !is_prefix && self.types.head_con(pattern).is_some() {
                    self.tests.push(Test::Spine(slot, self.types.head(pattern), self.types.arg_count(pattern) as u32));
                }
                let (function, argument) = (self.slot_for(f), self.expect(x));
                self.tests.push(Test::Split { whole: slot, function, argument });
                return self.take_apart(f, function, true);
            }
            _ => Test::Is(slot, pattern),
        };
        self.tests.push(test);
    }
}

impl Matcher {
    pub fn new(types: &Types, equation: &Equation) -> Self {
        let (tests, first, pending) = Default::default();
        let mut compiler = Compiler { types, equation, tests, slots: equation.binders.len() as Slot, first, pending };
        let argument = |&pattern: &Ty| {
            let slot = compiler.expect(pattern);
            while let Some((pattern, slot)) = compiler.pending.pop() {
                compiler.take_apart(pattern, slot, false);
            }
            (slot, compiler.tests.len() as u32)
        };
        let arguments = equation.patterns.iter().map(argument).collect();
        Matcher {
            arguments,
            tests: compiler.tests.into(),
            binders: equation.binders.len(),
            slots: compiler.slots as usize,
        }
    }

    /// Are `args` an instance of the first patterns? If so, `slots` starts with the values of the
    /// binders. One that eta reduction dropped is `Type`.
    #[inline]
    pub fn run(&self, types: &mut Types, args: &[Ty], slots: &mut Vec<Ty>) -> bool {
        if slots.len() < self.slots {
            slots.resize(self.slots, Ty::TYPE);
        }
        let (slots, mut end) = (&mut slots[..], 0);
        slots[..self.binders].fill(Ty::TYPE);
        for (&(slot, tests), &arg) in self.arguments.iter().zip(args) {
            (slots[slot as usize], end) = (arg, tests as usize);
        }
        types.work += 1 + end as u64 / 2;
        self.tests[..end].iter().all(|&test| match test {
            Test::Spine(slot, head, count) => {
                types.head(slots[slot as usize]) == head && types.arg_count(slots[slot as usize]) == count as usize
            }
            Test::Split { whole, function, argument } => types
                .split_app(slots[whole as usize])
                .map(|halves| (slots[function as usize], slots[argument as usize]) = halves)
                .is_some(),
            Test::KindOf { ty, kind } => {
                types.kind_of(slots[ty as usize]).map(|found| slots[kind as usize] = found).is_some()
            }
            Test::Is(slot, ty) => slots[slot as usize] == ty,
            Test::Same(first, slot) => slots[first as usize] == slots[slot as usize],
        })
    }
}
