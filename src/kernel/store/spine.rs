//! Building applications, and taking them apart.

use super::{Args, INLINE_ARGS, Node, Role, Ty, TyCon, TyConDef, Types};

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
            count => {
                self.work.add(count as u64 / 2);
                vec![Ty::TYPE; count].into()
            }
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

    /// The two halves of an application. A family call has none.
    #[inline]
    pub fn split_app(&self, ty: Ty) -> Option<(Ty, Ty)> {
        self.halves(ty).filter(|_| !self.is_call(ty))
    }

    #[inline]
    pub fn split_arrow(&self, ty: Ty) -> Option<(Ty, Ty)> {
        let Node::App(f, to) = self.node(ty) else { return None };
        let Node::App(Ty::ARROW, from) = self.node(f) else { return None };
        Some((from, to))
    }

    /// The role of `x` in `f x`: nominal unless a constructor at the head of `f` says otherwise.
    #[inline]
    pub fn next_role(&self, f: Ty) -> Role {
        self.head_def(f).map_or(Role::Nominal, |def| def.role(self.arg_count(f)))
    }
}
