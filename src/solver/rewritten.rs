//! A type with the coercion that led to it, which GHC calls a `Reduction`.

use crate::evidence::{Co, Coercion, Coercions};
use crate::types::{Node, Ty, Types};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rewritten {
    pub ty: Ty,
    /// From the type that was rewritten to `ty`.
    pub co: Co,
}

impl Rewritten {
    pub fn same(ty: Ty) -> Self {
        Rewritten { ty, co: Co::NONE }
    }

    /// The application `ty`, with its two halves rewritten.
    #[inline]
    pub fn congruence(types: &mut Types, coercions: &mut Coercions, ty: Ty, f: Self, x: Self) -> Self {
        let Node::App(old_f, old_x) = types.node(ty) else { unreachable!("not an application") };
        match coercions.app((old_f, f.co), (old_x, x.co)) {
            Co::NONE => Rewritten::same(ty),
            co => Rewritten { ty: types.app(f.ty, x.ty), co },
        }
    }

    /// The type `forall`, whose body was opened with `skolem` and rewritten to `self`.
    pub fn closed(self, types: &mut Types, coercions: &mut Coercions, forall: Ty, skolem: Ty) -> Self {
        match types.node(forall) {
            Node::Forall(kind, _) if self.co != Co::NONE => Rewritten {
                ty: types.close(skolem, kind, self.ty),
                co: coercions.add(Coercion::Forall(skolem, self.co)),
            },
            _ => Rewritten::same(forall),
        }
    }

    /// `t |> k` as `t`.
    pub fn uncast(types: &Types, coercions: &mut Coercions, cast: Ty) -> Self {
        let Node::Cast(ty, id) = types.node(cast) else { unreachable!("not a cast") };
        let coherence = coercions.add(Coercion::Coherence(cast, Co(types.cast_info(id).witness)));
        Rewritten { ty, co: coercions.sym(coherence) }
    }

    /// `whole` is `prefix` applied to some arguments, and `self` is `prefix` rewritten.
    pub fn applied_as(mut self, types: &mut Types, coercions: &mut Coercions, mut prefix: Ty, whole: Ty) -> Self {
        for &arg in &types.args(whole)[types.arg_count(prefix)..] {
            self.co = coercions.app((prefix, self.co), (arg, Co::NONE));
            (prefix, self.ty) = (types.app(prefix, arg), types.app(self.ty, arg));
        }
        self
    }
}
