//! Building kind-checked types in a store, for callers of the library.

use super::{Flags, Matcher, Node, Reading, Sort, Ty, TypeRef, Types};
use crate::kernel::Lineage;
use crate::source::Error;
use std::sync::atomic::{AtomicU64, Ordering};

impl Lineage {
    pub fn id(&self) -> u64 {
        self.id
    }

    pub fn parent(&self) -> Option<u64> {
        self.ancestors.last().map(|&(id, _)| id)
    }
}

/// A type that a [`Solver`](crate::Solver) or a [`Checker`](crate::Checker) can be handed. One from a
/// problem also serves in all that is made from that problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    store: u64,
    ty: Ty,
}

impl Types {
    /// From now on this copy grows apart from the store that it was cloned from.
    pub fn fork(&mut self) {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let parent = std::mem::replace(&mut self.lineage.id, NEXT.fetch_add(1, Ordering::Relaxed));
        self.lineage.ancestors.push((parent, self.len()));
    }

    /// A type belongs to the oldest store that has it, so that it has one term.
    pub fn term(&self, ty: Ty) -> Term {
        let ancestors = self.lineage.ancestors.get(1..).unwrap_or_default();
        let oldest = ancestors.get(ancestors.partition_point(|&(_, len)| len <= ty.index()));
        Term { store: oldest.map_or(self.lineage.id, |&(id, _)| id), ty }
    }

    pub fn own(&self, term: Term) -> Result<Ty, Error> {
        let is_ours = term.ty.index() < self.len() && self.term(term.ty) == term;
        is_ours
            .then_some(term.ty)
            .ok_or_else(|| Error::plain("a term was made elsewhere, or after the snapshot that was restored"))
    }
}

/// Makes terms from the names that a problem declares or mentions. Every one is kind-checked.
#[derive(Debug)]
pub struct Terms<'a>(pub(crate) &'a mut Types);

impl Terms<'_> {
    /// The kind `Type`.
    pub fn star(&self) -> Term {
        self.0.term(Ty::TYPE)
    }

    /// A constructor or a family, applied to its visible arguments. Lists, tuples and functions are
    /// `[]`, `(,)` and `->`, and a promoted constructor has its tick. Invisible kind arguments are
    /// read off the visible ones, or else are `Type`.
    pub fn con(&mut self, name: &str, args: &[Term]) -> Result<Term, Error> {
        let (head, args) = (self.head(name)?, self.all(args)?);
        let (invisible, arity) =
            self.0.head_def(head).filter(|_| self.0.arg_count(head) == 0).map_or((0, 0), |def| {
                (def.invisible, if def.sort.is_family() { def.arity() - def.invisible } else { 0 })
            });
        if args.len() < arity {
            return Err(Error::plain(format!("the family `{name}` needs {arity} arguments")));
        }
        let kinds = self.invisible_arguments(head, invisible, &args);
        self.applied(head, &[kinds, args].concat())
    }

    /// `f x1 … xn`.
    pub fn apply(&mut self, f: Term, args: &[Term]) -> Result<Term, Error> {
        self.applied(self.0.own(f)?, &self.all(args)?)
    }

    /// The term as it now stands, with the value of each filled variable.
    pub fn get(&self, term: Term) -> Result<TypeRef<'_>, Error> {
        Ok(TypeRef::new(self.0, self.0.own(term)?))
    }

    fn all(&self, terms: &[Term]) -> Result<Vec<Ty>, Error> {
        terms.iter().map(|&term| self.0.own(term)).collect()
    }

    fn head(&mut self, name: &str) -> Result<Ty, Error> {
        let types = &mut *self.0;
        let (bare, is_promoted) =
            name.strip_prefix('\'').filter(|rest| !rest.ends_with('\'')).map_or((name, false), |bare| (bare, true));
        let symbol = types.names.get(bare);
        let declared = types
            .tycons()
            .find(|&con| Some(types[con].name) == symbol && (types[con].sort == Sort::Promoted) == is_promoted);
        Ok(match (name, declared, super::tuple_size(name)) {
            ("->", ..) => Ty::ARROW,
            (_, Some(con), _) => types[con].ty,
            ("Type", ..) => Ty::TYPE,
            (_, _, Some(size)) => {
                let symbol = types.symbol(name);
                let con = types.declare_container(symbol, size);
                types[con].ty
            }
            _ => return Err(Error::plain(format!("unknown name `{name}`"))),
        })
    }

    fn invisible_arguments(&mut self, head: Ty, count: usize, args: &[Ty]) -> Vec<Ty> {
        let types = &mut *self.0;
        let binders = types.head_def(head).map_or_else(Vec::new, |def| def.params[..count].to_vec());
        let params: Vec<Ty> = (0..count).map(|index| types.param(index)).collect();
        let (mut applied, mut expected, mut found) = (types.apps(head, &params), Vec::new(), Vec::new());
        for &arg in args.iter().filter(|_| count > 0) {
            let kinds = types.kind_of(applied).and_then(|kind| types.split_arrow(kind)).zip(types.kind_of(arg));
            if let Some(((pattern, _), kind)) = kinds {
                expected.push(pattern);
                found.push(kind);
            }
            applied = types.app(applied, if types.has(arg, Flags::PARAM) { Ty::TYPE } else { arg });
        }
        let values = Matcher::new(types, &binders, &expected, Reading::WithKinds).values(types, &found);
        (0..count).map(|index| values.as_ref().and_then(|values| values[index]).unwrap_or(Ty::TYPE)).collect()
    }

    fn applied(&mut self, mut f: Ty, args: &[Ty]) -> Result<Term, Error> {
        let types = &mut *self.0;
        for &arg in args {
            let expected = types.kind_of(f).and_then(|kind| match types.node(kind) {
                Node::Forall(expected, _) => Some(expected),
                _ => Some(types.split_arrow(kind)?.0),
            });
            if expected.is_none() || expected != types.kind_of(arg) || types.has(arg, Flags::PARAM) {
                let [f, arg] = [f, arg].map(|ty| TypeRef::new(types, ty));
                return Err(Error::plain(format!("ill-kinded type: `{f}` cannot be applied to `{arg}`")));
            }
            f = types.app(f, arg);
        }
        Ok(types.term(f))
    }
}
