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

    /// True only if `ty` is the instance for these values, which are one for each binder. It runs the
    /// steps backwards, and so looks up no type.
    #[inline]
    pub fn gives(&self, types: &Types, values: &mut Vec<Option<Ty>>, ty: Ty) -> bool {
        values.resize(self.binders + self.steps.len(), None);
        let slots = &mut values[..];
        let agrees = |slot: &mut Option<Ty>, ty: Ty| *slot.get_or_insert(ty) == ty;
        agrees(&mut slots[self.result as usize], ty)
            && self.steps.iter().enumerate().rev().all(|(index, &step)| match (step, slots[self.binders + index]) {
                (Step::Ground(ground), Some(part)) => ground == part,
                (Step::App(f, x), Some(part)) => types
                    .halves(part)
                    .is_some_and(|(g, y)| agrees(&mut slots[f as usize], g) && agrees(&mut slots[x as usize], y)),
                _ => false,
            })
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
        let (template, instance) = (equation.template(types), types.instantiate(equation.rhs, &values));
        assert_eq!(template.instantiate(types, &mut values.to_vec()), instance);
    }

    #[test]
    fn it_confirms_only_the_instance() {
        let others =
            ["(Int, [Bool], Char)", "(Bool, [Int], Char)", "(Int, [Int], Int)", "(Int, Int, Char)", "(Int, [Int])"];
        let lines: String = others.iter().map(|other| format!("[W/N] (Int, [Int], Char) ~ {other}\n")).collect();
        let text = format!("newtype N a = N (a, [a], Char)\n[W/N] Int ~ Int\n{lines}");
        let problem = crate::parse("template", &text).unwrap().remove(0);
        let (types, inputs) = (&problem.types, &problem.inputs.raw);
        let equation = &types[types.tycons().find(|&con| types.name(con) == "N").unwrap()].equations[0];
        let gives = |ty| equation.template(types).gives(types, &mut vec![Some(inputs[0].equality.lhs)], ty);
        inputs[1..].iter().for_each(|input| assert_eq!(input.equality.sides().map(gives), [true, false]));
    }
}
