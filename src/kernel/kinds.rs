//! Kind checking: of declarations, of constraints, and of the types that a coercion brings in.

use super::conversion::Conversion;
use super::fact::{Refusal, require};
use super::{Binder, EqRel, Flags, Node, Ty, Types, VarSort, Visit, arena, deep};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Kinds {
    pub(super) conversion: Conversion,
    /// A skolem for each `forall` around the type in hand. Opening each body would be quadratic.
    bound: Vec<Ty>,
    /// The skolem for a binder of some kind, under another. Reusing it lets shared types be checked once.
    skolems: FxHashMap<(Option<Ty>, Ty), Ty>,
    /// The kind of each type that was found well kinded and has no parameter or cast, by its index.
    settled: Vec<Option<Ty>>,
    /// The others, by the binder that they are under. Those with a cast wait for a check of its coercion.
    provisional: FxHashMap<(Option<Ty>, Ty), Ty>,
    casts: Vec<Ty>,
    /// How often a cast or a type that may have one was met.
    doubts: u32,
    refused: FxHashMap<Ty, Refusal>,
}

impl Default for Kinds {
    fn default() -> Self {
        Kinds::new(EqRel::Nominal)
    }
}

impl Kinds {
    pub fn new(kind_role: EqRel) -> Self {
        let (bound, skolems, settled, provisional, casts, doubts, refused) = Default::default();
        Kinds { conversion: Conversion::new(kind_role), bound, skolems, settled, provisional, casts, doubts, refused }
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
        if let Some(&kind) = self.provisional.get(&(None, ty)) {
            self.settle(ty, kind);
        }
    }

    /// Checks a telescope, and puts it in scope in place of the last.
    pub fn bind(&mut self, types: &mut Types, binders: &[Binder]) -> Result<(), Refusal> {
        self.conversion.params.clear();
        self.conversion.skolems.clear();
        self.forget();
        binders
            .iter()
            .try_for_each(|binder| self.kind(types, binder.kind).map(|()| self.conversion.params.push(*binder)))
    }

    /// Are these types well kinded under the telescope, with no cast to justify?
    pub fn accepts(&mut self, types: &mut Types, binders: &[Binder], mut all: impl Iterator<Item = Ty>) -> bool {
        let passes = self.bind(types, binders).is_ok() && all.all(|ty| self.whole(types, ty).is_ok());
        let is_outright = passes && self.casts.is_empty();
        self.bind(types, &[]).is_ok() && is_outright
    }

    fn forget(&mut self) {
        self.casts.clear();
        if !self.provisional.is_empty() {
            self.provisional = FxHashMap::default();
        }
    }

    #[inline]
    fn settle(&mut self, ty: Ty, kind: Ty) {
        if let Some(more) = ty.index().checked_sub(self.settled.len()) {
            // The next types are likely to be the next ones checked.
            arena::reserve(&mut self.settled, more + 64);
            self.settled.resize(ty.index() + 64, None);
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

    /// The kind of a type that needs no more checking.
    #[inline(always)]
    pub fn known(&self, types: &Types, ty: Ty) -> Option<Ty> {
        if types.is_plain_variable(ty) { Some(Ty::TYPE) } else { *self.settled.get(ty.index())? }
    }

    #[inline(always)]
    fn infer(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        self.known(types, ty).map_or_else(|| self.infer_new(types, ty), Ok)
    }

    fn infer_new(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        match types.node(ty) {
            Node::Con(con) => Ok(types[con].kind),
            Node::Param(index) => {
                self.conversion.params.get(index as usize).map(|param| param.kind).ok_or(Refusal::Scope)
            }
            Node::Bound(index) => {
                let skolem = self.bound.iter().rev().nth(index as usize);
                skolem.and_then(|&skolem| types.kind_of(skolem)).ok_or(Refusal::Scope)
            }
            Node::App(..) if types.height(ty) < 16 => self.remembered(types, ty),
            _ => deep(|| self.remembered(types, ty)),
        }
    }

    fn remembered(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        let binder = self.bound.last().copied().filter(|_| types.has(ty, Flags::BOUND));
        let is_open = binder.is_some() || types.has(ty, Flags::PARAM);
        if let Some(&kind) = self.provisional.get(&(binder, ty)) {
            self.doubts += 1;
            return Ok(kind);
        }
        self.refused.get(&ty).filter(|_| !is_open).map_or(Ok(()), |&refusal| Err(refusal))?;
        if binder.is_some() {
            // Binders of several kinds can put one shared type in exponentially many contexts.
            self.conversion.paid(types, |_, _| ())?;
        }
        let doubts = self.doubts;
        let outcome = self.rule(types, ty);
        match outcome {
            Ok(kind) if !is_open && self.doubts == doubts => self.settle(ty, kind),
            // A small type is quicker to check again than to look up.
            Ok(kind) if !is_open || types.height(ty) > 4 => _ = self.provisional.insert((binder, ty), kind),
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
                let function = self.conversion.head_normal(types, function)?;
                let x = if types.split_arrow(function).is_some() { x } else { self.opened(types, x)? };
                let (expected, result) = types.apply_kind(function, x).ok_or(Refusal::Kind)?;
                self.convert(types, argument, expected).map(|()| result)
            }
            (Node::Forall(kind, body), _) => {
                let kind = self.kind(types, kind).and_then(|()| self.opened(types, kind))?;
                let skolems = self.skolems.entry((self.bound.last().copied(), kind));
                let skolem = *skolems.or_insert_with(|| types.fresh(VarSort::Skolem, kind));
                self.bound.push(skolem);
                let kind = self.classifier(types, body);
                self.bound.pop();
                let kind = kind?;
                match types.mentions(kind, skolem) {
                    true => require(types.omits_casts(), Refusal::Kind).map(|()| Ty::TYPE),
                    false => Ok(kind),
                }
            }
            (Node::Cast(inner, id), _) => {
                let kind = types.cast_info(id).kind;
                self.whole(types, inner).and_then(|_| self.kind(types, kind))?;
                let cast = self.opened(types, ty)?;
                self.casts.push(cast);
                self.doubts += 1;
                Ok(kind)
            }
            _ => Err(Refusal::Scope),
        }
    }

    /// The kind of a constraint or of a type of values.
    fn classifier(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        let kind = self.whole(types, ty).and_then(|kind| self.conversion.head_normal(types, kind))?;
        require(types.omits_casts() || types.classifies_values(kind), Refusal::Kind).map(|()| kind)
    }

    /// `ty`, with the skolem for each variable of an enclosing `forall`.
    fn opened(&mut self, types: &mut Types, ty: Ty) -> Result<Ty, Refusal> {
        if !self.is_under_binder(types, ty) {
            return Ok(ty);
        }
        let skolem = |index: u32, depth| self.bound.iter().rev().nth(index.checked_sub(depth)? as usize).copied();
        self.conversion.paid(types, |_, types| {
            types.map(ty, Flags::BOUND, |types, part, depth| match types.node(part) {
                Node::Bound(index) => Visit::Replace(skolem(index, depth).unwrap_or(part)),
                _ => Visit::Descend,
            })
        })
    }

    fn is_under_binder(&self, types: &Types, ty: Ty) -> bool {
        !self.bound.is_empty() && types.has(ty, Flags::BOUND)
    }

    #[inline]
    pub fn convert(&mut self, types: &mut Types, left: Ty, right: Ty) -> Result<(), Refusal> {
        self.conversion.convert(types, left, right)
    }
}
