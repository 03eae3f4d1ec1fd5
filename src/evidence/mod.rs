//! Coercions, and the checker that decides what they prove. Nothing here knows the solver.

mod arithmetic;
mod axiom;
mod check;
mod fact;
mod print;
mod scope;
mod sieve;
#[cfg(test)]
mod tests;

pub(crate) use check::Checker;
pub use fact::Refusal;
pub(crate) use print::show_coercion;

use crate::arena;
use crate::types::{InputId, Ty, index_type};
use rustc_hash::FxHashSet;
use std::ops::Index;
use typed_index_collections::TiVec;

index_type! {
    /// A coercion's place in [`Coercions`].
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

/// How much a coercion owes to Wanteds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Debt {
    None,
    /// Only the proof that a cast is well-kinded.
    Kinds,
    Wanted,
}

/// The arena of coercions. Sharing comes from reusing ids.
#[derive(Clone, Debug)]
pub(crate) struct Coercions {
    nodes: TiVec<Co, Coercion>,
    debts: TiVec<Co, Debt>,
    instances: TiVec<InstanceId, Instance>,
    has_kinds: bool,
}

impl Default for Coercions {
    fn default() -> Self {
        Coercions {
            nodes: vec![Coercion::Absent].into(),
            debts: vec![Debt::None].into(),
            instances: TiVec::new(),
            has_kinds: false,
        }
    }
}

impl Coercions {
    #[inline(always)]
    pub fn add(&mut self, coercion: Coercion) -> Co {
        let debt = match coercion {
            Coercion::Trans(first, second) | Coercion::App(first, second) => self.debts[first].max(self.debts[second]),
            Coercion::Hole(_) => Debt::Wanted,
            Coercion::Coherence(_, kinds) => self.debts[kinds].min(Debt::Kinds),
            _ => self.premises_of(coercion).fold(Debt::None, |debt, premise| debt.max(self.debts[premise])),
        };
        self.has_kinds |= matches!(coercion, Coercion::Kind(_));
        arena::push(&mut self.debts.raw, debt);
        arena::reserve(&mut self.nodes.raw, 1);
        self.nodes.push_and_get_key(coercion)
    }

    pub fn instance(&mut self, instance: Instance) -> Co {
        let id = self.instances.push_and_get_key(instance);
        self.add(Coercion::Instance(id))
    }

    #[inline]
    pub fn premises(&self, co: Co) -> impl DoubleEndedIterator<Item = Co> {
        self.premises_of(self[co])
    }

    #[inline(always)]
    fn find_premise(&self, coercion: Coercion, test: impl Fn(Co) -> bool) -> Option<Co> {
        match coercion {
            Coercion::Trans(first, second) | Coercion::App(first, second) => {
                [first, second].into_iter().find(|&co| test(co))
            }
            _ => self.premises_of(coercion).find(|&co| test(co)),
        }
    }

    #[inline(always)]
    fn premises_of(&self, coercion: Coercion) -> impl DoubleEndedIterator<Item = Co> {
        use Coercion::*;
        let (first, second, more) = match coercion {
            Trans(a, b) | App(a, b) => (Some(a), Some(b), &[][..]),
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
    fn types(&self, co: Co) -> Vec<Ty> {
        use Coercion::*;
        match self[co] {
            Definition(ty) | Refl(ty) | Forall(ty, _) | Axiom(ty, ..) | Coherence(ty, _) => vec![ty],
            Phantom(lhs, rhs) => vec![lhs, rhs],
            Instance(id) => self[id].arguments.clone(),
            Absent | Hole(_) | Given(_) | Sym(_) | Trans(..) | App(..) | Nth(..) | Left(_) | Right(_) | Kind(_) => {
                Vec::new()
            }
        }
    }

    pub fn rests_on_wanted(&self, co: Co) -> bool {
        self.debts[co] == Debt::Wanted
    }

    /// The empty holes that `roots` rest on, outside the coercions in `seen`, to which it adds.
    pub fn gaps<'a>(&'a self, mut roots: Vec<Co>, seen: &'a mut FxHashSet<Co>) -> impl Iterator<Item = Co> + 'a {
        let reached = std::iter::from_fn(move || {
            let co = std::iter::from_fn(|| roots.pop()).find(|&co| self.debts[co] > Debt::None && seen.insert(co))?;
            roots.extend(self.premises(co));
            Some(co)
        });
        reached.filter(|&co| self[co] == Coercion::Hole(None))
    }

    pub fn all(&self) -> impl Iterator<Item = Coercion> {
        self.nodes.iter().copied()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn hole(&mut self) -> Co {
        self.add(Coercion::Hole(None))
    }

    pub fn fill(&mut self, hole: Co, with: Co) {
        debug_assert_eq!(self[hole], Coercion::Hole(None));
        self.refill(hole, with);
    }

    /// Fills a hole, in place of any proof with a gap that it has.
    pub fn refill(&mut self, hole: Co, with: Co) {
        self.nodes[hole] = Coercion::Hole(Some(with));
    }

    pub fn sym(&mut self, co: Co) -> Co {
        match self[co] {
            _ if co == Co::NONE => co,
            Coercion::Sym(inner) => inner,
            _ => self.add(Coercion::Sym(co)),
        }
    }

    pub fn trans(&mut self, first: Co, second: Co) -> Co {
        match (first, second) {
            (Co::NONE, only) | (only, Co::NONE) => only,
            _ => self.add(Coercion::Trans(first, second)),
        }
    }

    /// `co`, or reflexivity at `ty` if nothing changed.
    pub fn or_refl(&mut self, co: Co, ty: Ty) -> Co {
        if co == Co::NONE { self.add(Coercion::Refl(ty)) } else { co }
    }

    /// Congruence for `f x`, from a coercion that starts at each.
    pub fn app(&mut self, (f, f_co): (Ty, Co), (x, x_co): (Ty, Co)) -> Co {
        if (f_co, x_co) == (Co::NONE, Co::NONE) {
            return Co::NONE;
        }
        let app = Coercion::App(self.or_refl(f_co, f), self.or_refl(x_co, x));
        self.add(app)
    }
}

impl Index<Co> for Coercions {
    type Output = Coercion;

    fn index(&self, co: Co) -> &Coercion {
        &self.nodes[co]
    }
}

impl Index<InstanceId> for Coercions {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id]
    }
}
