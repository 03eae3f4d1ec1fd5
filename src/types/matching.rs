//! Finding values for binders, a pattern at a time.

use crate::types::{Binder, Flags, Node, Ty, Types};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Debug)]
pub(crate) struct Values<'a> {
    binders: &'a [Binder],
    found: SmallVec<[Option<Ty>; 4]>,
}

impl<'a> Values<'a> {
    pub fn new(binders: &'a [Binder]) -> Self {
        Values { binders, found: smallvec![None; binders.len()] }
    }

    /// With the further values that make `pattern` into `ty`. No value is polymorphic.
    pub fn matching(mut self, types: &mut Types, pattern: Ty, ty: Ty) -> Option<Self> {
        let (mut pending, mut seen): (SmallVec<[_; 8]>, _) = (smallvec![(pattern, ty)], FxHashSet::default());
        while let Some((pattern, ty)) = pending.pop() {
            types.work += 1;
            match (types.node(pattern), types.node(ty)) {
                _ if !types.has(pattern, Flags::PARAM) => (pattern == ty).then_some(())?,
                (Node::Param(_), _) if types.has(ty, Flags::POLY | Flags::BOUND) => return None,
                (Node::Param(index), _) => match self.found[index as usize].replace(ty) {
                    None => pending.push((self.binders[index as usize].kind, types.kind_of(ty)?)),
                    Some(earlier) => (earlier == ty).then_some(())?,
                },
                _ if types.is_call(pattern) != types.is_call(ty) => return None,
                (Node::App(f, x), Node::App(g, y)) | (Node::Forall(f, x), Node::Forall(g, y)) => {
                    pending.extend(seen.insert((pattern, ty)).then_some([(x, y), (f, g)]).into_iter().flatten());
                }
                _ => return None,
            }
        }
        Some(self)
    }

    /// Would matching `pattern` give a binder its value?
    pub fn gains_from(&self, types: &Types, pattern: Ty) -> bool {
        let is_new = |part| matches!(types.node(part), Node::Param(index) if self.found[index as usize].is_none());
        types.subterms(&[pattern], Flags::PARAM).any(is_new)
    }

    pub fn complete(&self) -> Option<Vec<Ty>> {
        self.found.iter().copied().collect()
    }

    pub fn or_type(&self) -> Vec<Ty> {
        self.found.iter().map(|value| value.unwrap_or(Ty::TYPE)).collect()
    }

    /// Any type will do for a binder that nothing decides, if its kind is `Type`.
    pub fn completed(&self) -> Option<Vec<Ty>> {
        let any = |binder: &Binder| (binder.kind == Ty::TYPE).then_some(Ty::TYPE);
        self.found.iter().zip(self.binders).map(|(value, binder)| value.or(any(binder))).collect()
    }
}
