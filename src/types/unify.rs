//! Unification for apartness: family calls count as variables and solutions may be infinite.

use super::{Flags, Node, Ty, Types, Visit, deep};
use crate::kernel::SmallMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// Most unifications end within this many steps. Only a longer one remembers the pairs it has met,
/// which is what ends it on cyclic and shared types.
const SHORT: u64 = 32;

type Pairs = SmallVec<[(Ty, Ty); 8]>;

const OPEN: Flags = Flags::VAR.union(Flags::PARAM).union(Flags::FAMILY).union(Flags::CONSTRAINT);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Apartness,
    WithKinds,
    Injectivity,
}

#[derive(Default)]
pub(crate) struct Unifier {
    bindings: SmallMap<Ty, Ty>,
}

impl Unifier {
    /// `None` if some pair is apart.
    pub fn unify(types: &mut Types, pairs: impl IntoIterator<Item = (Ty, Ty)>) -> Option<Self> {
        Self::run(types, pairs.into_iter().collect(), Mode::Apartness)
    }

    /// A variable's kind must unify with its value's too.
    pub fn with_kinds(types: &mut Types, pairs: impl IntoIterator<Item = (Ty, Ty)>) -> Option<Self> {
        Self::run(types, pairs.into_iter().collect(), Mode::WithKinds)
    }

    /// For injectivity: a family call matches anything without being bound, and two calls of one
    /// injective family match at its injective arguments.
    pub fn pre_unify(types: &mut Types, left: Ty, right: Ty) -> Option<Self> {
        Self::run(types, smallvec![(left, right)], Mode::Injectivity)
    }

    fn run(types: &mut Types, mut pending: Pairs, mode: Mode) -> Option<Self> {
        let short_until = types.work + SHORT;
        let mut unifier = Unifier::default();
        let mut assumed = FxHashSet::default();
        while let Some((left, right)) = pending.pop() {
            types.work += 1;
            // The two kinds are one at run time, so GHC lets no family tell them apart.
            let [left, right] =
                [left, right].map(|side| unifier.find(side)).map(|ty| if ty == Ty::CONSTRAINT { Ty::TYPE } else { ty });
            let is_variable = |ty| match types.node(ty) {
                Node::Var(_) | Node::Param(_) => true,
                _ => types.is_call(ty) && mode != Mode::Injectivity,
            };
            if left == right {
            } else if is_variable(left) || is_variable(right) {
                let (variable, value) = if is_variable(left) { (left, right) } else { (right, left) };
                unifier.bindings.insert(variable, value);
                if mode == Mode::WithKinds {
                    pending.extend(types.kind_of(variable).zip(types.kind_of(value)));
                }
            } else if !types.has(left, OPEN) && !types.has(right, OPEN) {
                return None;
            } else if types.work > short_until && !assumed.insert((left, right)) {
            } else if types.is_call(left) || types.is_call(right) {
                pending.extend(types.injective_pairs(left, right));
            } else if let (Node::App(f, x), Node::App(g, y)) | (Node::Forall(f, x), Node::Forall(g, y)) =
                (types.node(left), types.node(right))
            {
                pending.extend([(x, y), (f, g)]);
            } else {
                return None;
            }
        }
        Some(unifier)
    }

    fn find(&self, mut ty: Ty) -> Ty {
        while let Some(next) = self.bindings.get(ty) {
            ty = next;
        }
        ty
    }

    /// `None` if the result would be infinite.
    pub fn apply(&self, types: &mut Types, ty: Ty) -> Option<Ty> {
        self.resolve(types, ty, &mut FxHashMap::default())
    }

    fn resolve(&self, types: &mut Types, ty: Ty, done: &mut FxHashMap<Ty, Option<Ty>>) -> Option<Ty> {
        let mut finite = true;
        let result = types.map(ty, OPEN, |types, ty, _| {
            let Some(bound) = self.bindings.get(ty) else { return Visit::Descend };
            let value = done.get(&ty).copied().unwrap_or_else(|| {
                // Meeting this placeholder again means that the variable contains itself.
                done.insert(ty, None);
                let value = deep(|| self.resolve(types, bound, done));
                done.insert(ty, value);
                value
            });
            finite &= value.is_some();
            Visit::Replace(value.unwrap_or(ty))
        });
        finite.then_some(result)
    }

    pub fn is_finite(&self, types: &mut Types) -> bool {
        let mut done = FxHashMap::default();
        self.bindings.keys().all(|ty| self.resolve(types, ty, &mut done).is_some())
    }
}
