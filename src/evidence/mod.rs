//! Coercions, and the checker that decides what they prove. Nothing here knows the solver.

mod axiom;
mod check;
mod print;
#[cfg(test)]
mod tests;

pub(crate) use check::{Checker, Refusal};
pub(crate) use print::show_coercion;

use crate::types::Ty;
use std::ops::Index;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Co(pub u32);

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
    /// The problem's input of this index.
    Given(u32),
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
    /// This redex equals its reduct by the equation of this index.
    Axiom(Ty, u32),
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

impl Coercion {
    pub fn premises(self) -> impl DoubleEndedIterator<Item = Co> {
        use Coercion::*;
        let (pair, count) = match self {
            Trans(a, b) | App(a, b) => ([a, b], 2),
            Hole(Some(c)) | Sym(c) | Forall(_, c) | Nth(_, c) | Left(c) | Right(c) | Coherence(_, c) | Kind(c) => {
                ([c, c], 1)
            }
            _ => ([Co::NONE; 2], 0),
        };
        pair.into_iter().take(count)
    }
}

/// The arena of coercions. Sharing comes from reusing ids.
#[derive(Clone, Debug)]
pub(crate) struct Coercions {
    nodes: Vec<Coercion>,
    /// Whether each coercion was built on a Wanted.
    on_wanted: Vec<bool>,
    has_kinds: bool,
}

impl Default for Coercions {
    fn default() -> Self {
        Coercions { nodes: vec![Coercion::Absent], on_wanted: vec![false], has_kinds: false }
    }
}

impl Coercions {
    #[inline]
    pub fn add(&mut self, coercion: Coercion) -> Co {
        let on_wanted = match coercion {
            Coercion::Hole(_) => true,
            Coercion::Coherence(..) => false,
            _ => coercion.premises().any(|premise| self.rests_on_wanted(premise)),
        };
        self.has_kinds |= matches!(coercion, Coercion::Kind(_));
        self.on_wanted.push(on_wanted);
        self.nodes.push(coercion);
        Co(self.nodes.len() as u32 - 1)
    }

    pub fn rests_on_wanted(&self, co: Co) -> bool {
        self.on_wanted[co.0 as usize]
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
        self.nodes[hole.0 as usize] = Coercion::Hole(Some(with));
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
        &self.nodes[co.0 as usize]
    }
}
