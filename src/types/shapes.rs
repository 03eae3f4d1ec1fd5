//! Questions about types, and ways to build them, that the kernel has no need of.

use super::{Args, Binder, Equality, Flags, Node, Quantifier, Role, Sort, Symbol, Ty, TyCon, TyConDef, Types, Visit};

impl Types {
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
        self.work.add(self.arg_count(ty) as u64 / 2);
        std::iter::successors(Some(ty), |&ty| Some(self.split_app(ty)?.0)).collect()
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

    /// A list or a tuple.
    pub fn declare_container(&mut self, name: Symbol, arity: usize) -> TyCon {
        let def = TyConDef::new(name, Sort::Data, self.arrows(&vec![Ty::TYPE; arity], Ty::TYPE));
        let params = vec![Binder { name: Symbol::ANONYMOUS, kind: Ty::TYPE }; arity];
        self.declare(TyConDef { params, roles: vec![Role::Representational; arity], ..def })
    }

    pub fn replace(&mut self, ty: Ty, old: Ty, new: Ty) -> Ty {
        let mask = self.flags(old);
        self.map(ty, mask, |_, ty, _| if ty == old { Visit::Replace(new) } else { Visit::Descend })
    }

    /// `ty` with parameters in place of these variables.
    pub fn abstract_over(&mut self, variables: &[Ty], ty: Ty) -> Ty {
        self.map(ty, Flags::VAR, |types, ty, _| match variables.iter().position(|&variable| variable == ty) {
            Some(index) => Visit::Replace(types.param(index)),
            None => Visit::Descend,
        })
    }

    /// The quantifier that binds these variables, and its conclusion.
    pub fn quantifier(
        &mut self,
        variables: &[Ty],
        premises: &[Equality],
        conclusion: Equality,
    ) -> (Quantifier, Equality) {
        let vars: Vec<_> = variables.iter().filter_map(|&var| self.var(var).copied()).collect();
        let mut close = |ty| self.abstract_over(variables, ty);
        let binders = vars.into_iter().map(|var| Binder { name: var.name, kind: close(var.kind) }).collect();
        let premises = premises.iter().map(|premise| premise.map(&mut close)).collect();
        (Quantifier { binders, premises }, conclusion.map(close))
    }
}
