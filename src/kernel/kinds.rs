//! Kind checking: of declarations, of constraints, and of the types that a coercion brings in.

use super::axiom::Axioms;
use super::fact::{Refusal, require};
use super::{Binder, EqRel, Flags, Node, Ty, Types, VarSort, arena, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// How much work it may take to find that two kinds are the same, since a family may never stop.
const CONVERSION: u64 = 8_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Kinds {
    pub(super) axioms: Axioms,
    /// The kinds of the parameters in scope.
    params: Vec<Binder>,
    /// What stands for each while a family is reduced, whose equations have parameters of their own.
    skolems: Vec<Ty>,
    /// The kind of each type that was found well kinded and has no parameter or cast, by its index.
    settled: Vec<Option<Ty>>,
    /// The others. Those with a cast wait here for someone to check its coercion.
    provisional: FxHashMap<Ty, Ty>,
    casts: Vec<Ty>,
    /// How often a cast or a type that has one was met.
    doubts: u32,
    refused: FxHashMap<Ty, Refusal>,
    converted: FxHashSet<(Ty, Ty)>,
    /// Types in which no equation applies.
    normal: FxHashSet<Ty>,
    /// What is left of [`CONVERSION`].
    budget: u64,
}

impl Default for Kinds {
    fn default() -> Self {
        Kinds::new(EqRel::Nominal)
    }
}

impl Kinds {
    pub fn new(kind_role: EqRel) -> Self {
        let (params, skolems, settled, provisional, casts, doubts, refused, converted, normal) = Default::default();
        let (axioms, budget) = (Axioms::new(kind_role), CONVERSION);
        Kinds { axioms, params, skolems, settled, provisional, casts, doubts, refused, converted, normal, budget }
    }

    /// Accepts if `ty` is well kinded provided that the casts in the result are justified.
    #[inline]
    pub fn check(&mut self, types: &mut Types, ty: Ty) -> Result<Vec<Ty>, Refusal> {
        self.forget();
        self.infer(types, ty).map(|_| std::mem::take(&mut self.casts))
    }

    /// The casts of a type that passed [`Self::check`] are justified.
    #[inline]
    pub fn vouch_for(&mut self, ty: Ty) {
        if let Some(&kind) = self.provisional.get(&ty) {
            self.settle(ty, kind);
        }
    }

    /// Checks a telescope, and puts it in scope in place of the last.
    pub fn bind(&mut self, types: &mut Types, binders: &[Binder]) -> Result<(), Refusal> {
        self.params.clear();
        self.skolems.clear();
        self.forget();
        binders.iter().try_for_each(|binder| self.kind(types, binder.kind).map(|()| self.params.push(*binder)))
    }

    fn forget(&mut self) {
        self.casts.clear();
        if !self.provisional.is_empty() {
            self.provisional = FxHashMap::default();
        }
    }

    fn settle(&mut self, ty: Ty, kind: Ty) {
        if let Some(more) = ty.index().checked_sub(self.settled.len()) {
            arena::reserve(&mut self.settled, more + 1);
            self.settled.resize(ty.index() + 1, None);
        }
        self.settled[ty.index()] = Some(kind);
    }

    /// The kind of a type that is no unsaturated family.
    pub fn whole(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        require(!types.is_unsaturated(ty), Refusal::Kind).and_then(|()| self.infer(types, ty))
    }

    /// Accepts a type that can be a kind.
    pub fn kind(&mut self, types: &mut Types, kind: Ty) -> Result<(), Refusal> {
        if kind == Ty::TYPE {
            return Ok(());
        }
        let sort = self.whole(types, kind)?;
        self.fits(types, sort, Ty::TYPE)
    }

    /// Where the text leaves casts out, any kind may stand for any other.
    pub fn fits(&mut self, types: &mut Types, found: Ty, expected: Ty) -> Result<(), Refusal> {
        if types.omits_casts() { Ok(()) } else { self.convert(types, found, expected) }
    }

    #[inline]
    fn infer(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        if let Some(&Some(kind)) = self.settled.get(ty.index()) {
            return Ok(kind);
        }
        match types.node(ty) {
            Node::Var(_) if types.is_plain_variable(ty) => Ok(Ty::TYPE),
            Node::Con(con) => Ok(types[con].kind),
            Node::Param(index) => self.params.get(index as usize).map(|param| param.kind).ok_or(Refusal::Scope),
            Node::App(..) if types.height(ty) < 16 => self.remembered(types, ty),
            _ => deep(|| self.remembered(types, ty)),
        }
    }

    fn remembered(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        let is_open = types.has(ty, Flags::PARAM);
        if let Some(&kind) = self.provisional.get(&ty) {
            self.doubts += 1;
            return Ok(kind);
        }
        self.refused.get(&ty).map_or(Ok(()), |&refusal| Err(refusal))?;
        let doubts = self.doubts;
        let outcome = self.rule(types, ty);
        match outcome {
            Ok(kind) if !is_open && self.doubts == doubts => self.settle(ty, kind),
            // A small type is quicker to check again than to look up.
            Ok(kind) if !is_open || types.height(ty) > 4 => _ = self.provisional.insert(ty, kind),
            Err(refusal) if !is_open => _ = self.refused.insert(ty, refusal),
            _ => {}
        }
        outcome
    }

    fn rule(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        match (types.node(ty), types.var(ty).copied()) {
            (_, Some(var)) => {
                self.kind(types, var.kind)?;
                if let Some(value) = var.definition {
                    let banned = if var.sort == VarSort::Name {
                        Flags::SKOLEM
                    } else {
                        Flags::SKOLEM | Flags::POLY | Flags::NAME
                    };
                    require(matches!(var.sort, VarSort::Flexible | VarSort::Name), Refusal::Definition)?;
                    require(!types.has(value, banned | Flags::PARAM), Refusal::Definition)?;
                    let kind = self.whole(types, value)?;
                    self.fits(types, kind, var.kind)?;
                }
                Ok(var.kind)
            }
            // `c => t` is a constraint if `t` is.
            (Node::App(f, x), _) if types.head(ty) == Ty::CONTEXT && types.arg_count(ty) <= 2 => {
                let (function, kind) = (self.infer(types, f)?, self.classifier(types, x)?);
                let is_constraint = kind == Ty::CONSTRAINT && f != Ty::CONTEXT;
                Ok(if is_constraint { kind } else { types.split_arrow(function).map_or(Ty::TYPE, |(_, to)| to) })
            }
            (Node::App(f, x), _) => {
                let (function, argument) = (self.infer(types, f)?, self.whole(types, x)?);
                if types.omits_casts() {
                    return Ok(Ty::TYPE);
                }
                if let Some((_, result)) = types.split_arrow(function).filter(|&(from, _)| from == argument) {
                    return Ok(result);
                }
                let function = self.head_normal(types, function)?;
                let (expected, result) = types.apply_kind(function, x).ok_or(Refusal::Kind)?;
                self.convert(types, argument, expected).map(|()| result)
            }
            (Node::Forall(kind, body), _) => {
                self.kind(types, kind)?;
                let skolem = types.fresh(VarSort::Skolem, kind);
                let body = types.open(body, skolem);
                let kind = self.classifier(types, body)?;
                match types.mentions(kind, skolem) {
                    true => require(types.omits_casts(), Refusal::Kind).map(|()| Ty::TYPE),
                    false => Ok(kind),
                }
            }
            (Node::Cast(inner, id), _) => {
                let kind = types.cast_info(id).kind;
                self.whole(types, inner).and_then(|_| self.kind(types, kind))?;
                self.casts.push(ty);
                self.doubts += 1;
                Ok(kind)
            }
            _ => Err(Refusal::Scope),
        }
    }

    /// The kind of a constraint or of a type of values.
    fn classifier(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        let kind = self.whole(types, ty).and_then(|kind| self.head_normal(types, kind))?;
        require(types.omits_casts() || types.classifies_values(kind), Refusal::Kind).map(|()| kind)
    }

    /// Without definitions, casts and parameters.
    fn closed(&mut self, types: &mut Types, ty: Ty) -> Ty {
        if types.has(ty, Flags::PARAM) && self.skolems.len() < self.params.len() {
            self.skolems = types.skolems_for(&self.params);
        }
        let ty = types.instantiate(ty, &self.skolems);
        types.zonk(ty)
    }

    /// Unfolds definitions, casts and equations until the head is a constructor, or nothing is left to do.
    #[inline]
    fn head_normal(&mut self, types: &mut Types, mut ty: Ty) -> Result<Ty, Refusal> {
        while types.rigid_head(ty).is_none() {
            let (work, zonked) = (types.work.get(), self.closed(types, ty));
            let is_open = types.head_con(zonked).is_some() && types.rigid_head(zonked).is_none();
            let Some(next) = is_open.then(|| self.step(types, zonked)).flatten() else { return Ok(zonked) };
            (ty, self.budget) = (next, self.budget.checked_sub(1 + types.work.get() - work).ok_or(Refusal::Kind)?);
        }
        Ok(ty)
    }

    /// One reduction, the leftmost and outermost.
    fn step(&mut self, types: &mut Types, ty: Ty) -> Option<Ty> {
        if !types.has(ty, Flags::FAMILY) || self.normal.contains(&ty) {
            return None;
        }
        let next = types.is_call(ty).then(|| self.axioms.reduce(types, ty)).flatten().or_else(|| {
            let (f, x) = types.halves(ty)?;
            let (f, x) = deep(|| self.step(types, f).map(|f| (f, x)).or_else(|| Some((f, self.step(types, x)?))))?;
            Some(types.app(f, x))
        });
        self.normal.extend(next.is_none().then_some(ty));
        next
    }

    /// Accepts two kinds that are the same but for definitions, casts and the equations of families.
    #[inline]
    pub fn convert(&mut self, types: &mut Types, left: Ty, right: Ty) -> Result<(), Refusal> {
        if left == right || self.converted.contains(&(left, right)) {
            Ok(())
        } else {
            deep(|| self.compare(types, left, right))
        }
    }

    fn compare(&mut self, types: &mut Types, left: Ty, right: Ty) -> Result<(), Refusal> {
        let (a, b) = (self.closed(types, left), self.closed(types, right));
        let is_open = types.has(left, Flags::PARAM) || types.has(right, Flags::PARAM);
        let [a, b] = if a == b { [a, b] } else { [self.head_normal(types, a)?, self.head_normal(types, b)?] };
        self.budget = self.budget.checked_sub(1).ok_or(Refusal::Kind)?;
        match (types.node(a), types.node(b)) {
            _ if a == b => {}
            (Node::App(f, x), Node::App(g, y)) => self.convert(types, f, g).and_then(|()| self.convert(types, x, y))?,
            // Unopened, the `k` of `forall k. Same k Int` would be apart from `Int`.
            (Node::Forall(j, x), Node::Forall(k, y)) => {
                let (work, skolem) = (types.work.get(), types.fresh(VarSort::Skolem, j));
                let [x, y] = [x, y].map(|body| types.open(body, skolem));
                self.budget = self.budget.checked_sub(types.work.get() - work).ok_or(Refusal::Kind)?;
                self.convert(types, j, k).and_then(|()| self.convert(types, x, y))?;
            }
            _ => return Err(Refusal::Kind),
        }
        self.converted.extend((!is_open).then_some((left, right)));
        Ok(())
    }
}
