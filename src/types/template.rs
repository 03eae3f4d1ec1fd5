//! An axiom's right side as a straight-line program, since one axiom is instantiated many times.

use super::{Flags, Node, Ty, Types};
use rustc_hash::FxHashMap;

/// A place for a type while a compiled axiom runs.
pub(super) type Slot = u32;

/// The binders' values have the first slots, and each step fills the next.
#[derive(Clone, Copy, Debug)]
enum Step {
    Ground(Ty),
    App(Slot, Slot),
    /// A `forall` or a cast, which is too rare to compile.
    Other(Ty),
}

#[derive(Clone, Debug)]
pub(crate) struct Template {
    binders: usize,
    steps: Box<[Step]>,
    result: Slot,
}

impl Template {
    /// A part that occurs twice is built once.
    pub(super) fn new(types: &Types, binders: usize, ty: Ty) -> Self {
        let (mut steps, mut slots, mut pending) = (Vec::new(), FxHashMap::default(), vec![ty]);
        while let Some(&part) = pending.last() {
            let step = match types.node(part) {
                _ if slots.contains_key(&part) => None,
                _ if !types.has(part, Flags::PARAM) => Some(Step::Ground(part)),
                Node::Param(index) if (index as usize) < binders => slots.insert(part, index).and(None),
                Node::App(f, x) => match (slots.get(&f), slots.get(&x)) {
                    (Some(&f), Some(&x)) => Some(Step::App(f, x)),
                    _ => {
                        pending.extend([x, f]);
                        continue;
                    }
                },
                _ => Some(Step::Other(part)),
            };
            slots.extend(step.map(|_| (part, (binders + steps.len()) as Slot)));
            steps.extend(step);
            pending.pop();
        }
        Template { binders, steps: steps.into(), result: slots[&ty] }
    }

    /// The same as [`Types::instantiate`], for the values that `slots` starts with.
    #[inline]
    pub(super) fn instantiate(&self, types: &mut Types, slots: &mut Vec<Ty>) -> Ty {
        if slots.len() < self.binders + self.steps.len() {
            slots.resize(self.binders + self.steps.len(), Ty::TYPE);
        }
        let slots = &mut slots[..];
        for (slot, &step) in (self.binders..).zip(&self.steps) {
            slots[slot] = match step {
                Step::Ground(ty) => ty,
                Step::App(f, x) => types.app(slots[f as usize], slots[x as usize]),
                Step::Other(ty) => types.instantiate(ty, &slots[..self.binders]),
            };
        }
        slots[self.result as usize]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_builds_what_substitution_builds() {
        let text = "newtype N a b = N ((a, [b]), (a, [b]), Int, forall c. c -> a)\n[W/N] Bool ~ [Char]";
        let mut problem = crate::parse("template", text).unwrap().remove(0);
        let (values, types) = (problem.inputs.raw[0].equality.sides(), &mut problem.types);
        let con = types.tycons().find(|&con| types.name(con) == "N").unwrap();
        let equation = types[con].equations[0].clone();
        let (template, instance) =
            (super::Template::new(types, 2, equation.rhs), types.instantiate(equation.rhs, &values));
        assert_eq!(template.instantiate(types, &mut values.to_vec()), instance);
    }
}
