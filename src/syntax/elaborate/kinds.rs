//! Unification of kinds, and what becomes of the unknowns it leaves.

use super::builtin::Made;
use super::front_end::Doubted;
use super::{Checked, Elaborator};
use crate::source::{Diagnostic, Span};
use crate::types::{Binder, Flags, Node, Printer, Sort, Symbol, Ty, TyConDef, VarSort, Visit, deep};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Variables in binding order: each after those in its kind.
pub(super) type Telescope = IndexSet<Ty, FxBuildHasher>;

/// What generalising makes of a kind that unread source may decide.
#[derive(Clone, Copy)]
pub(super) enum Leftover {
    /// A parameter, so that each use can say what it knows.
    Parameter,
    /// A constant, for the type at this place.
    Constant(Span),
}

/// What a kind becomes that nothing determines and that cannot be generalised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Undetermined {
    Type,
    /// GHC's `Any`, on the right of a synonym or a family's equation.
    Any,
}

impl Elaborator {
    pub(super) fn unknown_of(&mut self, kind: Ty) -> Ty {
        self.kinds_matter = true;
        self.types.fresh(VarSort::Flexible, kind)
    }

    /// Something that was not read may constrain this kind, so it gets no default.
    pub(super) fn doubt(&mut self, kind: Ty) {
        self.front_end.iter_mut().for_each(|front_end| front_end.doubt(kind, None));
    }

    pub(super) fn forget_doubts(&mut self) {
        self.front_end.iter_mut().for_each(|front_end| front_end.forget_doubts());
    }

    fn doubted(&mut self) -> Doubted {
        self.front_end.as_ref().map(|front_end| front_end.doubted(&mut self.types)).unwrap_or_default()
    }

    /// A kind that is not known, for the type at this place. If `of` is `RuntimeRep`, it is a representation.
    pub(super) fn unread_kind(&mut self, span: Span, of: Ty) -> Ty {
        let of = if self.resolve(of) == Ty::RUNTIME_REP { Ty::RUNTIME_REP } else { Ty::TYPE };
        let con = self.types.declare(TyConDef { span, ..TyConDef::new(Symbol::UNREAD, Sort::Unknown, of) });
        self.types[con].ty
    }

    pub(super) fn is_unread(&self, ty: Ty) -> bool {
        self.types.head_def(ty).is_some_and(|def| def.sort == Sort::Unknown)
    }

    /// Follows filled variables at the root, shortening the way for next time.
    pub(super) fn resolve(&mut self, start: Ty) -> Ty {
        let end = std::iter::successors(Some(start), |&ty| self.types.filling(ty)).last().unwrap_or(start);
        let mut ty = start;
        while let Some(next) = self.types.filling(ty) {
            self.types.var_mut(ty).definition = Some(end);
            ty = next;
        }
        end
    }

    pub(super) fn unify(&mut self, left: Ty, right: Ty) -> bool {
        if left == right {
            return true;
        }
        let (mut pending, mut seen) =
            (smallvec::SmallVec::<[_; 4]>::from_slice(&[(left, right)]), FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            self.types.work.add(1);
            let (left, right) = (self.resolve(left), self.resolve(right));
            // The user's flexible variables are filled last, and older unknowns after younger.
            let rank = |ty| {
                self.types.var(ty).filter(|v| v.sort == VarSort::Flexible).map(|v| (v.name == Symbol::ANONYMOUS, ty))
            };
            let (var, other) = if rank(right) > rank(left) { (right, left) } else { (left, right) };
            if left == right || self.types.height(left) > 4 && !seen.insert((left, right)) {
            } else if rank(var).is_some() {
                let value = self.types.zonk(other);
                if !self.types.is_var(value) && self.types.mentions(value, var) {
                    return false;
                }
                let kind = self.types.var(var).map(|var| var.kind).filter(|&kind| kind != Ty::TYPE);
                pending.extend(kind.and_then(|kind| Some((kind, self.types.kind_of(value)?))));
                self.types.var_mut(var).definition = Some(value);
            } else if self.is_unread(left) || self.is_unread(right) {
                // The source is taken to be valid, so the two agree in some way that is not known.
                self.doubt(left);
                self.doubt(right);
            } else if self.types.is_call(left) || self.types.is_call(right) {
                let sides = [left, right].map(|side| self.reduced(side));
                if sides == [left, right] || self.types.work.get() > self.budget.work_limit {
                    return false;
                }
                pending.push(sides.into());
            } else if let (Node::App(f, x), Node::App(g, y)) | (Node::Forall(f, x), Node::Forall(g, y)) =
                (self.types.node(left), self.types.node(right))
            {
                pending.extend([(x, y), (f, g)]);
            } else {
                return false;
            }
        }
        true
    }

    fn reduced(&mut self, kind: Ty) -> Ty {
        let kind = self.types.zonk(kind);
        self.types.is_call(kind).then(|| self.types.reduce(kind)).flatten().map_or(kind, |step| step.result)
    }

    /// Adds the variables of `ty` to `telescope`. Under `PolyKinds`, unknowns become variables too.
    pub(super) fn generalise(&mut self, ty: Ty, telescope: &mut Telescope, leftover: Leftover) {
        let doubted = self.doubted();
        self.collect(ty, telescope, &mut FxHashSet::default(), (leftover, &doubted));
    }

    /// The value of an unknown that is generalised.
    fn generalised(&mut self, var: Ty, kind: Ty, (leftover, doubted): (Leftover, &Doubted)) -> Ty {
        let is_kind = !self.wildcards.contains(&var);
        let is_doubted = doubted.contains_key(&var) || self.rules.poly_kinds.is_none();
        match leftover {
            _ if is_kind && self.resolve(kind) == Ty::RUNTIME_REP && !doubted.contains_key(&var) => Ty::LIFTED,
            Leftover::Parameter if is_kind && is_doubted => self.types.new_var(Symbol::UNREAD, VarSort::Rigid, kind),
            Leftover::Constant(span) if is_kind && is_doubted => {
                doubted.get(&var).copied().flatten().unwrap_or_else(|| self.unread_kind(span, kind))
            }
            _ if is_kind && self.rules.poly_kinds == Some(false) && self.unify(kind, Ty::TYPE) => Ty::TYPE,
            _ => self.types.fresh(VarSort::Rigid, kind),
        }
    }

    /// In Haskell source, fills the unknowns of `roots` that must not default to `Type`.
    pub(super) fn determine(&mut self, roots: &[Ty], otherwise: Undetermined, span: Span) {
        if self.front_end.is_none() {
            return;
        }
        let (doubted, roots): (_, Vec<Ty>) = (self.doubted(), roots.iter().map(|&ty| self.types.zonk(ty)).collect());
        let unknowns = self.types.subterms(&roots, Flags::FLEXIBLE).filter_map(|ty| Some((ty, *self.types.var(ty)?)));
        for (var, info) in unknowns.filter(|(_, info)| info.is_unknown()).collect::<Vec<_>>() {
            let any = self.globals.made.get(&(Symbol::ANONYMOUS, Made::Any)).map(|&any| self.types[any].ty);
            self.types.var_mut(var).definition = match (doubted.get(&var), any) {
                (Some(constant), _) => Some(constant.unwrap_or_else(|| self.unread_kind(span, info.kind))),
                (None, Some(any)) if otherwise == Undetermined::Any && self.resolve(info.kind) != Ty::RUNTIME_REP => {
                    Some(self.types.app(any, info.kind))
                }
                _ => None,
            };
        }
    }

    fn collect(&mut self, ty: Ty, telescope: &mut Telescope, started: &mut FxHashSet<Ty>, how: (Leftover, &Doubted)) {
        let ty = self.types.zonk(ty);
        let found: Vec<Ty> = self.types.subterms(&[ty], Flags::VAR).filter(|&part| self.types.is_var(part)).collect();
        for var in found {
            let mut var = self.resolve(var);
            let Some(info) = self.types.var(var).copied().filter(|_| !telescope.contains(&var)) else {
                continue;
            };
            if info.is_unknown() {
                let value = self.generalised(var, info.kind, how);
                self.types.var_mut(std::mem::replace(&mut var, value)).definition = Some(value);
            }
            if self.types.is_var(var) && started.insert(var) {
                deep(|| self.collect(info.kind, telescope, started, how));
                telescope.insert(var);
            }
        }
    }

    /// Fills in the unknowns, with `Type` for those that nothing determines. The first `count`
    /// variables of a `telescope` become parameters, and then no other may occur.
    pub(super) fn settle(&mut self, ty: Ty, telescope: Option<(&Telescope, usize)>, span: Span) -> Checked<Ty> {
        let mut stray = None;
        let mask = if telescope.is_some() { Flags::VAR } else { Flags::FLEXIBLE | Flags::SKOLEM };
        let settled = self.types.map(ty, mask, |types, ty, _| {
            let Some(&var) = types.var(ty) else { return Visit::Descend };
            let position = telescope.and_then(|(vars, count)| vars.get_index_of(&ty).filter(|&i| i < count));
            let is_unknown = var.is_unknown();
            if let Some(value) = var.definition {
                Visit::Follow(value)
            } else if let Some(position) = position {
                Visit::Replace(types.param(position))
            } else if is_unknown && types.zonk(var.kind) == Ty::RUNTIME_REP {
                types.var_mut(ty).definition = Some(Ty::LIFTED);
                Visit::Replace(Ty::LIFTED)
            } else if is_unknown && {
                let kind = types.zonk(var.kind);
                kind == Ty::TYPE || types.var_sort(kind) == Some(VarSort::Flexible)
            } {
                types.var_mut(ty).definition = Some(Ty::TYPE);
                Visit::Replace(Ty::TYPE)
            } else {
                stray = stray.or((is_unknown || telescope.is_some() || var.sort == VarSort::Skolem).then_some(ty));
                Visit::Replace(ty)
            }
        });
        match stray.map(|var| Printer::new(&self.types).show(var)) {
            None => Ok(settled),
            Some(name) if name == "_" => {
                Err(Diagnostic::new(span, "a kind here is ambiguous").help("annotate it, as in (t :: k)"))
            }
            Some(name) => Err(Diagnostic::new(span, format!("`{name}` is needed outside its scope"))),
        }
    }

    /// `ty` with the telescope's variables as parameters.
    pub(super) fn parameterise(&mut self, ty: Ty, telescope: &Telescope, span: Span) -> Checked<Ty> {
        self.settle(ty, Some((telescope, telescope.len())), span)
    }

    pub(super) fn binders(&mut self, telescope: &Telescope, span: Span) -> Checked<Vec<Binder>> {
        if telescope.len() > 2 * super::MAX_WIDTH {
            return Err(super::too_wide(span, "parameters"));
        }
        let vars: Vec<_> = telescope.iter().filter_map(|&var| self.types.var(var).copied()).collect();
        let binder = |(i, var): (usize, crate::types::Var)| {
            Ok(Binder { name: var.name, kind: self.settle(var.kind, Some((telescope, i)), span)? })
        };
        vars.into_iter().enumerate().map(binder).collect()
    }
}
