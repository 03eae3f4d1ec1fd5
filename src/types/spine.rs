//! Building applications, and taking them apart.

use super::store::INLINE_ARGS;
use super::{Args, Flags, Node, Role, Ty, TyCon, TyConDef, Types};

impl Types {
    pub fn apps(&mut self, f: Ty, args: &[Ty]) -> Ty {
        args.iter().fold(f, |f, &x| self.app(f, x))
    }

    pub fn arrows(&mut self, from: &[Ty], to: Ty) -> Ty {
        from.iter().rev().fold(to, |to, &from| self.apps(Ty::ARROW, &[from, to]))
    }

    #[inline(always)]
    pub fn args(&self, mut ty: Ty) -> Args {
        let mut args = match self.arg_count(ty) {
            count @ ..=INLINE_ARGS => Args::from_buf_and_len([Ty::TYPE; INLINE_ARGS], count),
            count => vec![Ty::TYPE; count].into(),
        };
        for arg in args.iter_mut().rev() {
            (ty, *arg) = self.halves(ty).expect("it has that many arguments");
        }
        args
    }

    #[inline(always)]
    pub fn head_con(&self, ty: Ty) -> Option<TyCon> {
        match self.node(self.head(ty)) {
            Node::Con(con) => Some(con),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn head_def(&self, ty: Ty) -> Option<&TyConDef> {
        self.head_con(ty).map(|con| &self[con])
    }

    /// The constructor at the head, unless it is a family, which rewriting may replace.
    #[inline]
    pub fn rigid_head(&self, ty: Ty) -> Option<TyCon> {
        self.head_con(ty).filter(|&con| !self[con].sort.is_family())
    }

    /// A variable or a family call: what can be the left side of a rule.
    #[inline]
    pub fn is_atom(&self, ty: Ty) -> bool {
        self.is_call(ty) || self.is_var(ty)
    }

    /// Is the representation of `ty` unknown?
    pub fn is_neutral(&self, ty: Ty) -> bool {
        !matches!(self.node(ty), Node::Forall(..)) && !self.head_def(ty).is_some_and(|def| def.sort.is_generative())
    }

    pub fn same_head(&self, left: Ty, right: Ty) -> bool {
        self.head(left) == self.head(right) && self.arg_count(left) == self.arg_count(right)
    }

    /// `f x y`, `f x` and `f`.
    pub fn prefixes(&self, ty: Ty) -> Args {
        std::iter::successors(Some(ty), |&ty| Some(self.split_app(ty)?.0)).collect()
    }

    /// The two halves of an application. A family call has none.
    #[inline]
    pub fn split_app(&self, ty: Ty) -> Option<(Ty, Ty)> {
        self.halves(ty).filter(|_| !self.is_call(ty))
    }

    pub fn split_arrow(&self, ty: Ty) -> Option<(Ty, Ty)> {
        let Node::App(f, to) = self.node(ty) else { return None };
        let Node::App(Ty::ARROW, from) = self.node(f) else { return None };
        Some((from, to))
    }

    /// Do the kinds of the first `visible` arguments of `def` fix all its invisible ones?
    pub fn infers_invisible(&self, def: &TyConDef, visible: usize) -> bool {
        let (mut kind, mut depth, mut open) = (def.kind, 0, vec![true; def.invisible]);
        for position in 0..def.invisible + visible {
            let (from, to, binds) = match (self.node(kind), self.split_arrow(kind)) {
                (Node::Forall(from, to), _) => (from, to, 1),
                (_, Some((from, to))) => (from, to, 0),
                _ => break,
            };
            let is_telling = position >= def.invisible && !self.has(from, Flags::FAMILY | Flags::POLY);
            for part in self.subterms(&[from], Flags::BOUND).filter(|_| is_telling) {
                if let Node::Bound(index) = self.node(part) {
                    open.get_mut(depth - 1 - index as usize).into_iter().for_each(|is_open| *is_open = false);
                }
            }
            (kind, depth) = (to, depth + binds);
        }
        !open.contains(&true)
    }

    /// The role of `x` in `f x`: nominal unless a constructor at the head of `f` says otherwise.
    #[inline]
    pub fn next_role(&self, f: Ty) -> Role {
        self.head_def(f).map_or(Role::Nominal, |def| def.role(self.arg_count(f)))
    }
}
