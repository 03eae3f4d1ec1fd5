//! A foreign import or export. GHC passes a newtype as its representation, so it needs the constructor in scope.

use super::sigma::Sort;
use super::{Draft, Poser};
use crate::haskell::sites::site::{Callee, Site};
use crate::source::Diagnostic;
use crate::syntax::ast::ExprId;
use crate::syntax::front_end::Checked;
use crate::types::{FlavourRole, Place, Ty};

/// How many types are looked at. A recursive newtype has no representation, and would go on for ever.
const MAX_TYPES: usize = 1000;

impl Poser<'_> {
    pub(super) fn foreign(&mut self, site: &Site, ty: ExprId, callee: Callee, draft: &mut Draft) -> Checked<()> {
        let (name, whole) = (self.types_mut().symbol(&site.name), self.sigma(ty, Sort::Value, &[], draft)?.body);
        let mut pending = Vec::from_iter(self.pointee(whole, callee).into_iter().chain([whole]));
        draft.place = Place::Foreign;
        for _ in 0..MAX_TYPES {
            let Some(ty) = pending.pop() else { return Ok(()) };
            let ty = self.skolemise(ty, &mut Draft::default());
            if let Some([_, _, from, to]) = self.function_parts(ty) {
                pending.extend([to, from]);
            } else if let Some(result) = self.argument_of("IO", ty) {
                pending.push(result);
            } else if let Some(inner) = self.representation(ty) {
                if !draft.wanteds.iter().any(|wanted| wanted.equality.lhs == ty) {
                    draft.want(name, FlavourRole::WR, ty, inner);
                }
                pending.push(inner);
            } else if self.types().is_call(ty) || self.may_be_newtype(ty) {
                let reduct = self.types().is_call(ty).then(|| self.types_mut().reduce(ty)).flatten();
                pending.push(
                    reduct
                        .ok_or_else(|| Diagnostic::new(site.span, "a type in it may be a newtype that was not read"))?
                        .result,
                );
            }
        }
        Err(Diagnostic::new(site.span, "unwrapping its newtypes does not end"))
    }

    /// The function behind the `FunPtr` that is called or made. GHC unwraps its newtypes too, before it compares the two.
    fn pointee(&mut self, whole: Ty, callee: Callee) -> Option<Ty> {
        let body = self.unwrapped(whole);
        let [_, _, from, to] = self.function_parts(body)?;
        let pointer = match callee {
            Callee::Named => return None,
            Callee::Argument => self.unwrapped(from),
            Callee::Result => {
                let action = self.unwrapped(to);
                self.unwrapped(self.argument_of("IO", action)?)
            }
        };
        self.argument_of("FunPtr", pointer)
    }

    /// Without its outer newtypes and calls, as far as `IO`.
    fn unwrapped(&mut self, mut ty: Ty) -> Ty {
        for _ in 0..MAX_TYPES {
            ty = self.skolemise(ty, &mut Draft::default());
            let reduct = self.types().is_call(ty).then(|| self.types_mut().reduce(ty)).flatten();
            match self.representation(ty).or(reduct.map(|step| step.result)) {
                Some(inner) if self.argument_of("IO", ty).is_none() => ty = inner,
                _ => break,
            }
        }
        ty
    }

    fn argument_of(&self, name: &str, ty: Ty) -> Option<Ty> {
        self.types().head_con(ty).filter(|&con| self.is_built_in(con, &[name]))?;
        self.types().args(ty).pop()
    }

    pub(super) fn may_be_newtype(&self, ty: Ty) -> bool {
        use crate::types::Sort::{Abstract, Data};
        self.types()
            .head_def(ty)
            .is_some_and(|def| def.sort != Data && (def.sort != Abstract || !self.has_constructors(ty)))
    }

    /// Were those of its type read, and are they the same in every outcome of CPP?
    pub(super) fn has_constructors(&self, ty: Ty) -> bool {
        use crate::types::Sort::Data;
        let varies = |con| self.members.varying.iter().any(|&key| self.kinds.tycon(key) == Some(con));
        let is_read = |con| self.types()[con].sort == Data || !self.types()[con].constructors.is_empty();
        self.types().head_con(ty).is_some_and(|con| is_read(con) && !varies(con))
    }
}
