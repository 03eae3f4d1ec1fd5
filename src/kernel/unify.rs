//! Unification, for apartness and compatibility. Family calls count as variables, and a solution may
//! be infinite.

use super::{Equation, Flags, Node, SmallMap, Ty, Types, Visit, deep};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Most unifications end within this many steps. Only a longer one merges the applications that it
/// has met, which is what ends it on cyclic and shared types.
const SHORT: u64 = 32;

/// What counts as a variable without being one.
const VAGUE: Flags = Flags::FAMILY.union(Flags::CAST);
/// Two different types without any of these are apart.
const OPEN: Flags = Flags::VAR.union(Flags::PARAM).union(VAGUE).union(Flags::CONSTRAINT);

#[derive(Default)]
pub(crate) struct Unifier {
    bindings: SmallMap<Ty, Ty>,
}

impl Unifier {
    /// `None` if some pair is apart. If `params` has the parameters' kinds, a variable's kind must
    /// unify with its value's too.
    pub fn new(types: &mut Types, pairs: impl Iterator<Item = (Ty, Ty)>, params: &[Ty]) -> Option<Self> {
        let (mut unifier, mut pending): (_, SmallVec<[_; 8]>) = (Unifier::default(), pairs.collect());
        let short_until = types.work.get() + SHORT;
        while let Some((left, right)) = pending.pop() {
            types.work.add(1);
            let (left, right) = (unifier.find(left), unifier.find(right));
            let is_unknown =
                |ty| types.is_call(ty) || matches!(types.node(ty), Node::Var(_) | Node::Param(_) | Node::Cast(..));
            let (left, right) = if is_unknown(left) { (left, right) } else { (right, left) };
            if left != right && params.is_empty() && is_unknown(left) {
                unifier.bindings.insert(left, right);
                continue;
            }
            // The two kinds are one at run time, so no family may tell them apart. A variable still
            // gets the one that it met: `F Constraint = Type` and `F a = a` disagree.
            let [a, b] = [left, right].map(|ty| if ty == Ty::CONSTRAINT { Ty::TYPE } else { ty });
            match (types.node(a), types.node(b)) {
                _ if a == b => continue,
                _ if is_unknown(left) => pending.extend(kind(types, left, params).zip(kind(types, right, params))),
                _ if !types.has(a, OPEN) && !types.has(b, OPEN) => return None,
                // One term can be two calls, as `Kd (f a)` is under binders of different kinds.
                (Node::Forall(..), Node::Forall(..)) if (types.flags(a) | types.flags(b)).intersects(VAGUE) => continue,
                (Node::App(f, x), Node::App(g, y)) | (Node::Forall(f, x), Node::Forall(g, y)) => {
                    pending.extend([(x, y), (f, g)]);
                    if types.work.get() <= short_until {
                        continue;
                    }
                }
                _ => return None,
            }
            unifier.bindings.insert(left, right);
        }
        Some(unifier)
    }

    /// It shortens the way, or `a` against `G 1`, `G 2`, … would walk all the earlier ones each time.
    #[inline(always)]
    fn find(&mut self, mut ty: Ty) -> Ty {
        while let Some(parent) = self.bindings.get(ty) {
            let Some(grandparent) = self.bindings.get(parent) else { return parent };
            self.bindings.insert(std::mem::replace(&mut ty, grandparent), grandparent);
        }
        ty
    }

    /// The types under the solution. `None` if one would be infinite.
    pub fn apply(&self, types: &mut Types, all: &[Ty]) -> Option<Vec<Ty>> {
        let mut done = FxHashMap::default();
        all.iter().map(|&ty| self.resolve(types, ty, &mut done)).collect()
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
}

fn kind(types: &mut Types, ty: Ty, params: &[Ty]) -> Option<Ty> {
    let kind = if let Node::Param(i) = types.node(ty) { params.get(i as usize).copied() } else { types.kind_of(ty) };
    kind.map(|kind| types.zonk(kind))
}

impl Types {
    /// Can no substitution or reduction make `args` match the equation?
    #[inline]
    pub fn is_apart(&mut self, equation: &Equation, args: &[Ty]) -> bool {
        let kinds: Vec<Ty> =
            if equation.matches_kinds { equation.binders.iter().map(|b| b.kind).collect() } else { Vec::new() };
        Unifier::new(self, equation.patterns.iter().copied().zip(args.iter().copied()), &kinds).is_none()
    }

    /// Do the two equations agree wherever both apply?
    pub fn are_compatible(&mut self, first: &Equation, second: &Equation) -> bool {
        let differ = |(&a, &b): (&Ty, &Ty)| {
            let heads = self.rigid_head(a).zip(self.rigid_head(b));
            heads.is_some_and(|(x, y)| x != y) && a != Ty::CONSTRAINT && b != Ty::CONSTRAINT
        };
        let is_copy = (&first.patterns, first.rhs) == (&second.patterns, second.rhs) && !first.matches_kinds;
        if is_copy || first.patterns.iter().zip(&second.patterns).any(differ) {
            self.work.add(1);
            return true;
        }
        let second = self.rename_apart(second, first);
        let binders =
            first.binders.iter().chain(&second.binders).filter(|_| first.matches_kinds || second.matches_kinds);
        let (kinds, pairs) =
            (Vec::from_iter(binders.map(|b| b.kind)), first.patterns.iter().copied().zip(second.patterns));
        Unifier::new(self, pairs, &kinds).is_none_or(|unifier| {
            let sides = unifier.apply(self, &[&[first.rhs, second.rhs], &first.patterns[..]].concat());
            sides.is_some_and(|sides| sides[0] == sides[1])
        })
    }

    /// `equation`, with its parameters numbered after those of `other`.
    pub fn rename_apart(&mut self, equation: &Equation, other: &Equation) -> Equation {
        let fresh: Vec<Ty> = (0..equation.binders.len()).map(|i| self.param(other.binders.len() + i)).collect();
        let mut renamed = equation.clone();
        let kinds = renamed.binders.iter_mut().map(|binder| &mut binder.kind);
        kinds.chain(&mut renamed.patterns).chain([&mut renamed.rhs]).for_each(|ty| *ty = self.instantiate(*ty, &fresh));
        renamed
    }
}
