//! Building coercions and printing them. Only the kernel says what one proves.

mod print;
#[cfg(test)]
mod tests;

pub use crate::kernel::Refusal;
pub(crate) use crate::kernel::{Checker, Co, Coercion, Instance};
pub(crate) use print::show_coercion;

use crate::kernel::{CoercionArena, Meter, Ty, arena};
use rustc_hash::FxHashSet;
use std::ops::Deref;
use typed_index_collections::TiVec;

/// How much a coercion owes to Wanteds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Debt {
    None,
    /// Only the proof that a cast is well-kinded.
    Kinds,
    Wanted,
}

/// The coercions so far, and what each owes.
#[derive(Clone, Debug)]
pub(crate) struct Coercions {
    arena: CoercionArena,
    debts: TiVec<Co, Debt>,
    /// Steps of walks over the coercions, and over the constraints that they prove.
    pub walked: Meter,
}

impl Deref for Coercions {
    type Target = CoercionArena;

    #[inline]
    fn deref(&self) -> &CoercionArena {
        &self.arena
    }
}

impl Default for Coercions {
    fn default() -> Self {
        let arena = CoercionArena { nodes: vec![Coercion::Absent].into(), instances: TiVec::new() };
        Coercions { arena, debts: vec![Debt::None].into(), walked: Meter::default() }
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
        arena::push(&mut self.debts.raw, debt);
        arena::reserve(&mut self.arena.nodes.raw, 1);
        self.arena.nodes.push_and_get_key(coercion)
    }

    pub fn instance(&mut self, instance: Instance) -> Co {
        let id = self.arena.instances.push_and_get_key(instance);
        self.add(Coercion::Instance(id))
    }

    pub fn rests_on_wanted(&self, co: Co) -> bool {
        self.debts[co] == Debt::Wanted
    }

    /// The empty holes that `roots` rest on, outside the coercions in `seen`, to which it adds.
    pub fn gaps<'a>(&'a self, mut roots: Vec<Co>, seen: &'a mut FxHashSet<Co>) -> impl Iterator<Item = Co> + 'a {
        let reached = std::iter::from_fn(move || {
            let co = std::iter::from_fn(|| roots.pop()).find(|&co| self.debts[co] > Debt::None && seen.insert(co))?;
            self.walked.add(2);
            roots.extend(self.premises(co));
            Some(co)
        });
        reached.filter(|&co| self[co] == Coercion::Hole(None))
    }

    pub fn all(&self) -> impl Iterator<Item = Coercion> {
        self.arena.nodes.iter().copied()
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
        self.arena.nodes[hole] = Coercion::Hole(Some(with));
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
