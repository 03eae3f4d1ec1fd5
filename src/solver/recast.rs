//! Casts that bring kinds into normal form, for an equation that matches on them.
//!
//! Rewriting erases casts and leaves a variable's kind as it was declared:
//!
//! ```text
//! type instance Kd (f (a :: Bool)) = Char
//! [G] k ~ Bool
//! [W] Kd (Proxy (x :: k)) ~ Char      -- it matches `Kd (Proxy @Bool (x |> k ~ Bool))`
//! ```

use super::rewriter::{Halt, Rewriting};
use super::rewritten::Rewritten;
use crate::evidence::Coercion;
use crate::types::{Cast, Flags, FlavourRole, Ty, deep};
use rustc_hash::FxHashMap;

type Memo = FxHashMap<Ty, Rewritten>;

impl Rewriting<'_> {
    /// `redex`, with a cast on each part of its arguments whose kind can be rewritten.
    pub fn recast(&mut self, redex: Ty, at: FlavourRole) -> Result<Rewritten, Halt> {
        self.recast_arguments(redex, at.nominal(), &mut Memo::default())
    }

    fn recast_arguments(&mut self, ty: Ty, at: FlavourRole, memo: &mut Memo) -> Result<Rewritten, Halt> {
        let Some((f, x)) = self.types.halves(ty) else { return Ok(Rewritten::same(ty)) };
        let (f, x) = deep(|| (self.recast_arguments(f, at, memo), self.recast_part(x, at, memo)));
        Ok(Rewritten::congruence(self.types, self.derivation.coercions_mut(), ty, f?, x?))
    }

    fn recast_part(&mut self, ty: Ty, at: FlavourRole, memo: &mut Memo) -> Result<Rewritten, Halt> {
        if let Some(&known) = memo.get(&ty) {
            return Ok(known);
        }
        self.fuel.spend(self.types)?;
        let recast = match self.types.split_app(ty) {
            Some((f, x)) => {
                let (f, x) = deep(|| (self.recast_part(f, at, memo), self.recast_part(x, at, memo)));
                Rewritten::congruence(self.types, self.derivation.coercions_mut(), ty, f?, x?)
            }
            None => self.at_normal_kind(ty, at)?,
        };
        memo.insert(ty, recast);
        Ok(recast)
    }

    fn at_normal_kind(&mut self, ty: Ty, at: FlavourRole) -> Result<Rewritten, Halt> {
        let kind = self.types.kind_of(ty).filter(|&kind| self.types.has(kind, Flags::VAR | Flags::FAMILY));
        let normal = match kind.map(|kind| self.aside(kind, at)) {
            Some(Ok(normal)) if Some(normal.ty) != kind => normal,
            Some(Err(Halt::OutOfFuel)) => return Err(Halt::OutOfFuel),
            _ => return Ok(Rewritten::same(ty)),
        };
        let cast = self.types.cast(ty, Cast { kind: normal.ty, witness: normal.co.0 });
        Ok(Rewritten { ty: cast, co: self.derivation.coercions_mut().add(Coercion::Coherence(cast, normal.co)) })
    }
}
