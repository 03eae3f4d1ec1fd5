//! Coercions: the terms whose types are equalities.

use super::{InputId, Ty, index_type};
use std::ops::Index;
use typed_index_collections::TiVec;

index_type! {
    /// A coercion's place in a [`CoercionArena`].
    Co
}

impl Co {
    /// "Nothing changed", without allocating a [`Coercion::Refl`]. It proves nothing by itself.
    pub const NONE: Co = Co(0);
}

/// A nominal coercion may stand wherever a representational one is needed, so there is no `sub`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coercion {
    /// What a Derived has in place of evidence.
    Absent,
    /// A Wanted's evidence, once it has some.
    Hole(Option<Co>),
    Given(InputId),
    /// The conclusion of a quantified Given, at some types.
    Instance(InstanceId),
    /// `v ~N t`, where `v` is filled with `t` or names it.
    Definition(Ty),
    Refl(Ty),
    /// `s ~P t`, for any two types.
    Phantom(Ty, Ty),
    Sym(Co),
    Trans(Co, Co),
    /// `f x ~ g y` from `f ~ g` and `x ~ y`, the latter at the role of that argument.
    App(Co, Co),
    /// `(forall a. s) ~ (forall a. t)` from `s ~ t`, with this skolem for `a`.
    Forall(Ty, Co),
    /// `(forall (a :: j). s) ~ (forall (a :: k). t)` from `j ~N k` and `s ~ t`, with this skolem for `a`.
    Rebind(Ty, Co, Co),
    /// This redex equals its reduct by the equation of this index. A built-in family's operation comes
    /// after its equations. Last comes a hint of what the reduct is, which is quicker to confirm than to build.
    Axiom(Ty, u32, Option<Ty>),
    /// `xi ~ yi` from `T xs ~ T ys`.
    Nth(u32, Co),
    /// `f ~N g` from `f x ~N g y`.
    Left(Co),
    /// `x ~N y` from `f x ~N g y`.
    Right(Co),
    /// `t ~N (t |> k)` for this cast type, from `kind of t ~ k`.
    Coherence(Ty, Co),
    /// `kind of s ~ kind of t` from `s ~ t`.
    Kind(Co),
}

index_type! {
    InstanceId
}

/// A use of a quantified Given: a type for each binder, and a proof of each premise.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub given: InputId,
    pub arguments: Vec<Ty>,
    pub premises: Vec<Co>,
}

/// Anyone may put anything here. Sharing comes from reusing ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct CoercionArena {
    pub nodes: TiVec<Co, Coercion>,
    pub instances: TiVec<InstanceId, Instance>,
}

impl CoercionArena {
    #[inline]
    pub fn premises(&self, co: Co) -> impl DoubleEndedIterator<Item = Co> {
        self.premises_of(self[co])
    }

    #[inline(always)]
    pub(super) fn find_premise(&self, coercion: Coercion, test: impl Fn(Co) -> bool) -> Option<Co> {
        match coercion {
            Coercion::Trans(first, second) | Coercion::App(first, second) => {
                [first, second].into_iter().find(|&co| test(co))
            }
            _ => self.premises_of(coercion).find(|&co| test(co)),
        }
    }

    #[inline(always)]
    pub fn premises_of(&self, coercion: Coercion) -> impl DoubleEndedIterator<Item = Co> {
        use Coercion::*;
        let (first, second, more) = match coercion {
            Trans(a, b) | App(a, b) | Rebind(_, a, b) => (Some(a), Some(b), &[][..]),
            Hole(c) => (c, None, &[][..]),
            Sym(c) | Forall(_, c) | Nth(_, c) | Left(c) | Right(c) | Coherence(_, c) | Kind(c) => {
                (Some(c), None, &[][..])
            }
            Instance(id) => (None, None, &self[id].premises[..]),
            Absent | Given(_) | Definition(_) | Refl(_) | Phantom(..) | Axiom(..) => (None, None, &[][..]),
        };
        first.into_iter().chain(second).chain(more.iter().copied())
    }

    /// The types that are written in `co` itself.
    pub(super) fn types(&self, co: Co) -> Vec<Ty> {
        use Coercion::*;
        match self[co] {
            Definition(ty) | Refl(ty) | Forall(ty, _) | Rebind(ty, ..) | Axiom(ty, ..) | Coherence(ty, _) => vec![ty],
            Phantom(lhs, rhs) => vec![lhs, rhs],
            Instance(id) => self[id].arguments.clone(),
            Absent | Hole(_) | Given(_) | Sym(_) | Trans(..) | App(..) | Nth(..) | Left(_) | Right(_) | Kind(_) => {
                Vec::new()
            }
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }
}

impl Index<Co> for CoercionArena {
    type Output = Coercion;

    fn index(&self, co: Co) -> &Coercion {
        &self.nodes[co]
    }
}

impl Index<InstanceId> for CoercionArena {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id]
    }
}
