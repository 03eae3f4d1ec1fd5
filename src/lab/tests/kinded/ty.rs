//! Types as trees, with every kind argument written out.

use rustc_hash::FxHashSet;
use std::cell::RefCell;

pub type Name = &'static str;
pub type Values = Vec<(Name, Ty)>;

/// Its arguments are the variable, its kind and the body.
pub const FORALL: Name = "FORALL";
/// Its first two arguments are a type and its new kind.
pub const CAST: Name = "CAST";
/// Some type, of which nothing is known.
pub const UNKNOWN: Name = "_";
pub const ARROW: Name = "(->)";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ty {
    pub head: Name,
    pub args: Vec<Ty>,
}

/// The same few names recur in every problem, so keeping them for ever costs little.
pub fn intern(name: &str) -> Name {
    thread_local!(static NAMES: RefCell<FxHashSet<Name>> = RefCell::default());
    NAMES.with_borrow_mut(|names| {
        names.get(name).copied().unwrap_or_else(|| {
            let name: Name = String::leak(name.to_owned());
            names.insert(name);
            name
        })
    })
}

pub fn lookup<'a>(values: &'a [(Name, Ty)], name: &str) -> Option<&'a Ty> {
    values.iter().rev().find(|(known, _)| *known == name).map(|(_, value)| value)
}

impl Ty {
    pub fn new(head: Name, args: impl Into<Vec<Ty>>) -> Self {
        Ty { head, args: args.into() }
    }

    pub fn leaf(head: Name) -> Self {
        Ty::new(head, [])
    }

    pub fn applied(mut self, args: impl IntoIterator<Item = Ty>) -> Self {
        self.args.extend(args);
        self
    }

    pub fn has_variable_head(&self) -> bool {
        matches!(self.head.as_bytes()[0], b'a'..=b'z' | b'?' | b'%' | b'#')
    }

    pub fn is_variable(&self) -> bool {
        self.has_variable_head() && self.args.is_empty()
    }

    pub fn as_arrow(&self) -> Option<&[Ty; 2]> {
        self.args[..].try_into().ok().filter(|_| self.head == ARROW)
    }

    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.any(test))
    }

    pub fn mentions(&self, head: &str) -> bool {
        self.any(&|part| part.head == head)
    }

    pub fn visit<'a>(&'a self, see: &mut impl FnMut(&'a Ty)) {
        see(self);
        self.args.iter().for_each(|arg| arg.visit(see));
    }

    pub fn free_variables(&self) -> Vec<Name> {
        let mut free: Vec<Name> = self.args.iter().flat_map(Ty::free_variables).collect();
        free.retain(|&name| self.head != FORALL || name != self.args[0].head);
        free.extend(self.has_variable_head().then_some(self.head));
        free
    }

    /// Replaces heads, all at once. A bound variable is not renamed.
    pub fn substitute(&self, values: &[(Name, Ty)]) -> Ty {
        if self.head == FORALL && lookup(values, self.args[0].head).is_some() {
            let others: Values = values.iter().filter(|(name, _)| *name != self.args[0].head).cloned().collect();
            return self.substitute(&others);
        }
        let head = lookup(values, self.head).cloned().unwrap_or(Ty::leaf(self.head));
        head.applied(self.args.iter().map(|arg| arg.substitute(values)))
    }

    /// Extends `values` so that this pattern is spelled as `ty`, heedless of kinds and families.
    pub fn matches(&self, ty: &Ty, is_binder: &impl Fn(&Ty) -> bool, values: &mut Values) -> bool {
        let Some(extra) = ty.args.len().checked_sub(self.args.len()) else { return false };
        let heads_match = if is_binder(self) {
            let head = Ty::new(ty.head, &ty.args[..extra]);
            let agrees = lookup(values, self.head).is_none_or(|earlier| *earlier == head);
            values.push((self.head, head));
            agrees && (ty.head != FORALL || self.args.is_empty())
        } else {
            self.head == ty.head && extra == 0
        };
        heads_match && self.args.iter().zip(&ty.args[extra..]).all(|(x, y)| x.matches(y, is_binder, values))
    }
}
