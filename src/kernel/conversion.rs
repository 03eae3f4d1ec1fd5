//! Whether two kinds are the same but for definitions, casts and the equations of families.

use super::axiom::Axioms;
use super::fact::Refusal;
use super::{Binder, EqRel, Flags, Node, Ty, Types, VarSort, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// How much work one checker may spend on kinds beyond a walk, since a family may never stop.
const BUDGET: u64 = 8_000_000;

#[derive(Clone, Debug)]
pub(super) struct Conversion {
    pub axioms: Axioms,
    /// The parameters in scope.
    pub params: Vec<Binder>,
    /// What stands for each while a family is reduced, whose equations have parameters of their own.
    pub skolems: Vec<Ty>,
    converted: FxHashSet<(Ty, Ty)>,
    reducts: FxHashMap<Ty, Ty>,
    budget: u64,
}

impl Conversion {
    pub fn new(kind_role: EqRel) -> Self {
        let (params, skolems, converted, reducts) = Default::default();
        Conversion { axioms: Axioms::new(kind_role), params, skolems, converted, reducts, budget: BUDGET }
    }

    /// Runs `body`, if the budget covers its work.
    pub fn paid<T>(&mut self, types: &mut Types, body: impl FnOnce(&mut Self, &mut Types) -> T) -> Result<T, Refusal> {
        let (before, left) = (types.work.get(), self.budget.checked_sub(1).ok_or(Refusal::Limit)?);
        let result = body(self, types);
        self.budget = left.saturating_sub(types.work.get() - before);
        Ok(result)
    }

    /// Without definitions, casts and parameters.
    fn closed(&mut self, types: &mut Types, ty: Ty) -> Ty {
        if types.has(ty, Flags::PARAM) && self.skolems.len() < self.params.len() {
            self.skolems = types.skolems_for(&self.params);
        }
        let ty = types.instantiate(ty, &self.skolems);
        types.zonk(ty)
    }

    /// Reduces each outermost call that an equation applies to, so shared calls stay shared.
    fn step(&mut self, types: &mut Types, ty: Ty) -> Ty {
        if !types.has(ty, Flags::FAMILY) {
            return ty;
        }
        self.reducts.get(&ty).copied().unwrap_or_else(|| {
            let reduct = types.is_call(ty).then(|| self.axioms.reduce(types, ty)).flatten().or_else(|| {
                let (f, x) = types.halves(ty)?;
                let (f, x) = deep(|| (self.step(types, f), self.step(types, x)));
                Some(types.app(f, x))
            });
            types.work.add(4);
            *self.reducts.entry(ty).or_insert(reduct.unwrap_or(ty))
        })
    }

    /// A step towards a constructor at the head of a closed type, or else the type itself.
    fn advance(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        let is_open = types.head_def(ty).is_some_and(|def| def.sort.is_family());
        if is_open { self.paid(types, |this, types| this.step(types, ty)) } else { Ok(ty) }
    }

    /// Unfolds until the head is a constructor, or nothing is left to do.
    #[inline]
    pub fn head_normal(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        if types.rigid_head(ty).is_some() {
            return Ok(ty);
        }
        let mut ty = self.closed(types, ty);
        while let Some(next) = Some(self.advance(types, ty)?).filter(|&next| next != ty) {
            ty = next;
        }
        Ok(ty)
    }

    #[inline]
    pub fn convert(&mut self, types: &mut Types, left: Ty, right: Ty) -> Result<(), Refusal> {
        if left == right || self.converted.contains(&(left, right)) {
            return Ok(());
        }
        let sides = [left, right].map(|side| self.closed(types, side));
        deep(|| self.compare(types, sides))?;
        let is_open = types.has(left, Flags::PARAM) || types.has(right, Flags::PARAM);
        self.converted.extend((!is_open).then_some((left, right)));
        Ok(())
    }

    /// The sides take turns, and are the same as soon as their ways cross. The rest may be endless.
    fn compare(&mut self, types: &mut Types, mut sides: [Ty; 2]) -> Result<(), Refusal> {
        let mut ways = [FxHashSet::default(), FxHashSet::default()];
        loop {
            let [a, b] = sides;
            if a == b || ways[0].contains(&b) || ways[1].contains(&a) {
                return Ok(());
            }
            sides = [self.advance(types, a)?, self.advance(types, b)?];
            if sides == [a, b] {
                break;
            }
            ways.iter_mut().zip([a, b]).for_each(|(way, side)| _ = way.insert(side));
        }
        let parts = self.paid(types, |_, types| match sides.map(|side| types.node(side)) {
            [Node::App(f, x), Node::App(g, y)] => Some([[f, g], [x, y]]),
            // Unopened, the `k` of `forall k. Same k Int` would be apart from `Int`.
            [Node::Forall(j, x), Node::Forall(k, y)] => {
                let skolem = types.fresh(VarSort::Skolem, j);
                Some([[j, k], [x, y].map(|body| types.open(body, skolem))])
            }
            _ => None,
        })?;
        for pair @ [a, b] in parts.ok_or(Refusal::Kind)? {
            if a != b && !self.converted.contains(&(a, b)) {
                deep(|| self.compare(types, pair))?;
                self.converted.insert((a, b));
            }
        }
        Ok(())
    }
}
