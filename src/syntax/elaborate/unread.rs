//! Kinds that depend on source which was not read. They never get a default.
//!
//! In `newtype T a = T (Elsewhere a)`, the kind of `a` is whatever `Elsewhere` says. `T` then takes
//! that kind as an invisible parameter, named [`Symbol::UNREAD`]. Where nothing fixes its value, it
//! becomes a constant that equals only itself and is apart from nothing.

use super::Elaborator;
use crate::source::Span;
use crate::syntax::ast::Declarations;
use crate::types::{Flags, Sort, Symbol, Ty, TyConDef};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Debug, Default)]
pub(super) struct Doubts {
    /// Kinds that something unread may constrain. The kind of an unknown type comes with the
    /// constant that stands for it.
    kinds: Vec<(Ty, Option<Ty>)>,
    /// Was an unknown type met?
    pub met_unknown: bool,
    /// The types that unread declarations mention.
    pub used: FxHashSet<Symbol>,
}

impl Doubts {
    pub fn new(declarations: &Declarations) -> Self {
        Doubts { used: declarations.used_by_unread.iter().copied().collect(), ..Doubts::default() }
    }

    pub fn add(&mut self, kind: Ty) {
        self.kinds.push((kind, None));
    }

    pub fn add_with_constant(&mut self, kind: Ty, constant: Ty) {
        self.kinds.push((kind, Some(constant)));
    }

    /// Two uses of a poly-kinded unknown type would get a kind variable each.
    #[cfg(feature = "cli")]
    pub fn forget_constants(&mut self) {
        self.kinds.iter_mut().for_each(|(_, constant)| *constant = None);
    }

    pub fn clear(&mut self) {
        self.kinds.clear();
        self.met_unknown = false;
    }
}

impl Elaborator {
    /// Each unknown that is still in doubt, with its constant if it has one.
    pub(super) fn doubted(&mut self) -> FxHashMap<Ty, Option<Ty>> {
        let mut doubted = FxHashMap::default();
        for index in 0..self.unread.kinds.len() {
            let (kind, constant) = self.unread.kinds[index];
            let kind = self.types.zonk(kind);
            for var in self.types.subterms(&[kind], Flags::FLEXIBLE).filter(|&ty| self.types.is_var(ty)) {
                let known = doubted.entry(var).or_insert(None);
                *known = known.or(constant.filter(|_| var == kind));
            }
        }
        doubted
    }

    pub(super) fn doubt_kind_of(&mut self, var: Ty) {
        if let Some(kind) = self.types.kind_of(var) {
            self.unread.add(kind);
        }
    }

    /// A kind that is not known, for the type at this place.
    pub(super) fn unread_kind(&mut self, span: Span) -> Ty {
        let con = self.types.declare(TyConDef { span, ..TyConDef::new(Symbol::UNREAD, Sort::Unknown, Ty::TYPE) });
        self.types[con].ty
    }

    pub(super) fn is_unread(&self, ty: Ty) -> bool {
        self.types.head_def(ty).is_some_and(|def| def.sort == Sort::Unknown)
    }
}
