//! Substitution and binders: traversals that treat a type as the DAG it is.

use super::{Binder, Flags, Node, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

/// Runs one level of a recursion over a type, on a new stack segment when this one is low.
#[inline]
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 * 1024, 4 * 1024 * 1024, level)
}

/// What [`Types::map`] does at a node.
pub(crate) enum Visit {
    Replace(Ty),
    /// Replace the node and map the replacement too.
    Follow(Ty),
    Descend,
}

/// Below this height a tree walk is cheaper than a memo table.
const SMALL: u32 = 6;

struct Mapper<F> {
    mask: Flags,
    visit: F,
    memo: FxHashMap<(Ty, u32), Ty>,
}

impl<F: FnMut(&mut Types, Ty, u32) -> Visit> Mapper<F> {
    fn map(&mut self, types: &mut Types, ty: Ty, depth: u32) -> Ty {
        if !types.has(ty, self.mask) {
            return ty;
        }
        let followed = match (self.visit)(types, ty, depth) {
            Visit::Replace(new) => return new,
            Visit::Follow(new) => Some(new),
            Visit::Descend if types.height(ty) < SMALL => return self.children(types, ty, depth),
            Visit::Descend => None,
        };
        if let Some(&known) = self.memo.get(&(ty, depth)) {
            return known;
        }
        let new = deep(|| match followed {
            Some(next) => self.map(types, next, depth),
            None => self.children(types, ty, depth),
        });
        self.memo.insert((ty, depth), new);
        new
    }

    fn children(&mut self, types: &mut Types, ty: Ty, depth: u32) -> Ty {
        let old = types.node(ty);
        let new = match old {
            Node::App(f, x) => Node::App(self.map(types, f, depth), self.map(types, x, depth)),
            Node::Forall(kind, body) => Node::Forall(self.map(types, kind, depth), self.map(types, body, depth + 1)),
            Node::Cast(inner, id) => Node::Cast(self.map(types, inner, depth), id),
            _ => old,
        };
        types.work.add(1);
        let mapped = if new == old { ty } else { types.intern(new) };
        if let Node::Forall(..) = new {
            // It is found and named through two hash tables.
            types.work.add(4);
            types.name_binder(mapped, types.binder_name(ty));
        }
        mapped
    }
}

impl Types {
    /// Rebuilds the parts of `ty` that have a flag of `mask`. `visit` also gets the number of
    /// enclosing `forall`s.
    pub fn map(&mut self, ty: Ty, mask: Flags, visit: impl FnMut(&mut Types, Ty, u32) -> Visit) -> Ty {
        Mapper { mask, visit, memo: FxHashMap::default() }.map(self, ty, 0)
    }

    /// Replaces each parameter by its argument.
    pub fn instantiate(&mut self, ty: Ty, args: &[Ty]) -> Ty {
        // Every use of an axiom comes here, and most axioms are small.
        match self.node(ty) {
            _ if !self.has(ty, Flags::PARAM) => return ty,
            Node::Param(i) => return args.get(i as usize).copied().unwrap_or(ty),
            Node::App(f, x) if self.height(ty) < SMALL => {
                let (f, x) = (self.instantiate(f, args), self.instantiate(x, args));
                return self.app(f, x);
            }
            _ => {}
        }
        self.map(ty, Flags::PARAM, |types, ty, _| match types.node(ty) {
            Node::Param(_) => Visit::Replace(types.instantiate(ty, args)),
            _ => Visit::Descend,
        })
    }

    /// The body of a `forall`, with `arg` for its variable.
    pub fn open(&mut self, body: Ty, arg: Ty) -> Ty {
        self.map(body, Flags::BOUND, |types, ty, depth| match types.node(ty) {
            Node::Bound(i) if i == depth => Visit::Replace(arg),
            _ => Visit::Descend,
        })
    }

    /// `forall (variable :: kind). body`, where `variable` is a variable or a parameter.
    pub fn close(&mut self, variable: Ty, kind: Ty, body: Ty) -> Ty {
        let mask = if self.has(variable, Flags::SKOLEM) { Flags::SKOLEM } else { self.flags(variable) };
        let body = self.map(body, mask, |types, ty, depth| match ty == variable {
            true => Visit::Replace(types.intern(Node::Bound(depth))),
            false => Visit::Descend,
        });
        let forall = self.intern(Node::Forall(kind, body));
        self.name_binder(forall, self.var(variable).map_or(super::Symbol::ANONYMOUS, |var| var.name));
        forall
    }

    /// A skolem for the variable of a `forall` of this kind.
    pub fn skolem_for(&mut self, forall: Ty, kind: Ty) -> Ty {
        self.new_var(self.binder_name(forall), super::VarSort::Skolem, kind)
    }

    /// Binds the parameters `0..binders.len()` of `body` by `forall`s.
    pub fn quantify(&mut self, binders: &[Binder], body: Ty) -> Ty {
        binders.iter().enumerate().rev().fold(body, |body, (i, binder)| {
            let param = self.param(i);
            self.close(param, binder.kind, body)
        })
    }

    /// The type in the user's terms: filled variables and names expanded, casts erased.
    pub fn zonk(&mut self, ty: Ty) -> Ty {
        self.map(ty, Flags::FLEXIBLE | Flags::NAME | Flags::CAST, |types, ty, _| {
            types.unfold(ty).map_or(Visit::Descend, Visit::Follow)
        })
    }

    /// What a filled variable, a name or a cast stands for.
    #[inline]
    pub fn unfold(&self, ty: Ty) -> Option<Ty> {
        match self.node(ty) {
            Node::Cast(inner, _) => Some(inner),
            _ => self.var(ty)?.definition,
        }
    }

    /// The distinct subterms of `roots` that have a flag of `mask`, leftmost and outermost first.
    pub fn subterms(&self, roots: &[Ty], mask: Flags) -> impl Iterator<Item = Ty> + use<'_> {
        let mut stack: Vec<Ty> = roots.iter().rev().copied().filter(|&t| self.has(t, mask)).collect();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let ty = std::iter::from_fn(|| stack.pop()).find(|&t| self.has(t, mask) && seen.insert(t))?;
            stack.extend(self.children(ty).rev());
            Some(ty)
        })
    }

    /// The variables of `roots` that stand for nothing else, also in values, calls and kinds.
    pub fn free_variables(&mut self, roots: &[Ty]) -> Vec<Ty> {
        let (mut pending, mut seen, mut found) = (roots.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            if self.has(ty, Flags::VAR) && seen.insert(ty) {
                pending.extend(self.children(ty).chain(self.var(ty).map(|var| var.definition.unwrap_or(var.kind))));
                found.extend(self.var(ty).filter(|var| var.definition.is_none()).map(|_| ty));
            }
        }
        found
    }

    #[inline]
    pub fn children(&self, ty: Ty) -> impl DoubleEndedIterator<Item = Ty> + use<> {
        self.work.add(1);
        let (pair, count) = match self.node(ty) {
            Node::App(a, b) | Node::Forall(a, b) => ([a, b], 2),
            Node::Cast(inner, _) => ([inner, inner], 1),
            _ => ([ty, ty], 0),
        };
        pair.into_iter().take(count)
    }

    /// Does `part`, which must not be ground, occur in `ty`?
    pub fn mentions(&self, ty: Ty, part: Ty) -> bool {
        self.subterms(&[ty], self.flags(part)).any(|sub| sub == part)
    }
}
