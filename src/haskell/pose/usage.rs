//! A use of `coerce` or `Coercion`, at the types that its path and its own arguments give.

use super::path::{Expected, Surroundings};
use super::{Draft, Poser};
use crate::haskell::sites::site::{Site, Step, Term, Use};
use crate::haskell::values::COERCION;
use crate::source::Diagnostic;
use crate::syntax::ast::{ExprId, FUN};
use crate::syntax::front_end::Checked;
use crate::types::{Flags, FlavourRole, Place, Symbol, Ty, VarSort};

pub(super) const NOT_WRITTEN: &str = "its types are not all written down";

impl Poser<'_> {
    pub(super) fn usage(&mut self, site: &Site, usage: &Use, draft: &mut Draft) -> Checked<()> {
        let (around, name) = (self.follow(usage, draft)?, self.types_mut().symbol(&site.name));
        let mut written = [None; 2];
        for (side, ty) in written.iter_mut().zip(&usage.types) {
            *side = ty.map(|ty| self.scoped_type(ty, &around)).transpose()?;
        }
        let (whole, mut rest) = (self.whole(&around.expected), around.expected);
        let expected = match usage.is_witness {
            true => {
                draft.place = Place::Witness;
                self.witnessed(whole)
            }
            false => [self.take_argument(&mut rest), self.whole(&rest)],
        };
        // Where nothing writes an arrow, as for a further argument or a constructor's field, GHC infers its multiplicity.
        let has_no_signature = |step: &Step| matches!(step, Step::AppliedTo(Term::Constructor(_) | Term::Applied(..)));
        let has_linear_types = self.types().names.get(FUN).and_then(|key| self.kinds.tycon(key)).is_some();
        if has_linear_types && (!rest.arguments.is_empty() || usage.path.iter().any(has_no_signature)) {
            draft.gap = Some("GHC infers a multiplicity in its type");
        }
        let is_allowed = |ty: &Ty| usage.impredicative == Some(true) || !self.types().has(*ty, Flags::POLY);
        let sides = written[0].or(expected[0]).filter(is_allowed).zip(written[1].or(expected[1]).filter(is_allowed));
        // `coerce` is for two types of one representation.
        let are_alike = whole.and_then(|whole| self.function_parts(whole)).is_some_and(|parts| parts[0] == parts[1]);
        match (
            sides.filter(|&(from, to)| are_alike || self.types_mut().kind_of(from) == self.types_mut().kind_of(to)),
            whole,
        ) {
            (Some((from, to)), _) => draft.want(name, FlavourRole::WR, from, to),
            (None, Some(whole)) if usage.types.is_empty() && !usage.is_witness => {
                let may_move = usage.deep_subsumption || usage.impredicative.is_none();
                if may_move && self.types().has(whole, Flags::POLY) {
                    draft.gap = Some("GHC may move the `forall` in its type");
                }
                self.instantiate_coerce(name, whole, draft);
            }
            _ => return Err(Diagnostic::new(site.span, NOT_WRITTEN)),
        }
        if around.is_inferred && draft.wanteds.iter().any(|wanted| wanted.equality.has(self.types(), Flags::FLEXIBLE)) {
            draft.doubt = Some("GHC may infer the constraint, for a binding that has no signature");
        }
        Ok(())
    }

    fn whole(&mut self, expected: &Expected) -> Option<Ty> {
        expected.arguments.iter().try_fold(expected.result?, |result, &argument| {
            // A type whose kind is not known is taken to be lifted.
            let mut representation = |ty| {
                let kind = self.types_mut().kind_of(ty).filter(|&kind| self.types().head(kind) == Ty::TYPE_OF);
                self.types().args(kind.unwrap_or(Ty::TYPE)).first().copied()
            };
            let parts = [representation(argument?)?, representation(result)?, argument?, result];
            Some(self.types_mut().apps(Ty::FUN, &parts))
        })
    }

    /// The two types of `Coercion a b`.
    fn witnessed(&self, ty: Option<Ty>) -> [Option<Ty>; 2] {
        let witness = self.types().names.get(COERCION).and_then(|key| self.kinds.tycon(key));
        match ty
            .filter(|&ty| witness.is_some() && self.types().head_con(ty) == witness)
            .map(|ty| self.types().args(ty))
            .as_deref()
        {
            Some(&[_, from, to]) => [Some(from), Some(to)],
            _ => [None; 2],
        }
    }

    /// A type argument, which binds no variable.
    fn scoped_type(&mut self, id: ExprId, around: &Surroundings) -> Checked<Ty> {
        let scoped = self.in_scope(id, around, usize::MAX)?;
        self.kinds.enter(&scoped);
        let (ty, _) = self.kinds.infer(id)?;
        match self.kinds.leave().len() == scoped.len() {
            true => Ok(self.closed_over(&[], vec![ty], self.kinds.ast.span(id))?[0]),
            false => Err(Diagnostic::new(self.kinds.ast.span(id), "a type variable in it is not in scope")),
        }
    }

    /// Instantiates `coerce :: ?from -> ?to` at `ty` as GHC does, which fails where that needs a `forall`.
    pub(super) fn instantiate_coerce(&mut self, name: Symbol, ty: Ty, draft: &mut Draft) {
        let [label, from, to] = ["type", "?from", "?to"].map(|name| self.types_mut().symbol(name));
        let [from, to] = [from, to].map(|name| self.types_mut().new_var(name, VarSort::Flexible, Ty::TYPE));
        draft.constraints.variables.extend([from, to]);
        draft.want(label, FlavourRole::WN, self.types_mut().arrows(&[from], to), ty);
        draft.want(name, FlavourRole::WR, from, to);
    }
}
