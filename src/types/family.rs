//! Matching axioms: family reduction and newtype unwrapping.

use super::discrimination::{DiscriminationTree, FEW, Fit, Rows};
use super::{Args, Equation, Flags, Node, Scope, Sort, Ty, TyCon, Types, Unifier, deep};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

/// A large family's equations, by their patterns and, if it is injective, by their results.
#[derive(Clone, Debug)]
pub(crate) struct EquationIndex {
    patterns: DiscriminationTree,
    results: Option<DiscriminationTree>,
}

/// One use of an axiom: `redex` equals `result` by equation `index` of its head.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub redex: Ty,
    pub index: u32,
    pub result: Ty,
}

/// What matching an equation's patterns has found so far.
struct Match<'a> {
    equation: &'a Equation,
    values: SmallVec<[Option<Ty>; 6]>,
    /// Synonyms can make a pattern exponential as a tree.
    seen: FxHashSet<(Ty, Ty)>,
}

impl Match<'_> {
    fn extend(&mut self, types: &mut Types, pattern: Ty, ty: Ty) -> bool {
        types.work += 1;
        match types.node(pattern) {
            Node::Param(i) => match self.values[i as usize].replace(ty) {
                None if self.equation.matches_kinds => {
                    let expected = self.equation.binders[i as usize].kind;
                    types.kind_of(ty).is_some_and(|kind| self.extend(types, expected, kind))
                }
                earlier => earlier.is_none_or(|earlier| earlier == ty),
            },
            Node::App(f, x) if types.has(pattern, Flags::PARAM) => types.split_app(ty).is_some_and(|(g, y)| {
                if types.height(pattern) < 8 {
                    return self.extend(types, f, g) && self.extend(types, x, y);
                }
                !self.seen.insert((pattern, ty)) || deep(|| self.extend(types, f, g) && self.extend(types, x, y))
            }),
            _ => pattern == ty,
        }
    }
}

impl Types {
    pub fn index_equations(&mut self, con: TyCon) {
        let equations = &self[con].equations;
        if equations.len() > FEW {
            let patterns = DiscriminationTree::new(self, equations.iter().map(|equation| &equation.patterns[..]));
            let results = equations.iter().map(|equation| std::slice::from_ref(&equation.rhs));
            let results = (!self[con].injective.is_empty()).then(|| DiscriminationTree::new(self, results));
            self.redefine(con).index = Some(Arc::new(EquationIndex { patterns, results }));
        }
    }

    /// The equations of `con` that may unify with `args`, in order.
    #[inline]
    pub fn candidates(&mut self, con: TyCon, args: &[Ty]) -> Rows {
        self.search(con, (args, Fit::Unifies), |index| Some(&index.patterns))
    }

    /// Those that may match them.
    #[inline]
    fn applicable(&mut self, con: TyCon, args: &[Ty]) -> Rows {
        self.search(con, (args, Fit::Matches), |index| Some(&index.patterns))
    }

    /// The equations of `con` whose right side may fit `result`, in order.
    pub fn candidates_giving(&mut self, con: TyCon, result: Ty, fit: Fit) -> Rows {
        self.search(con, (&[result], fit), |index| index.results.as_ref())
    }

    #[inline]
    fn search(
        &mut self,
        con: TyCon,
        (query, fit): (&[Ty], Fit),
        tree: fn(&EquationIndex) -> Option<&DiscriminationTree>,
    ) -> Rows {
        let Some(tree) = self[con].index.as_deref().and_then(tree) else {
            return (0..self[con].equations.len() as u32).collect();
        };
        let (rows, visited) = tree.search(self, query, fit);
        self.work += visited;
        rows
    }

    /// The values of the equation's binders for which its first patterns are `args`.
    pub(super) fn matches(&mut self, equation: &Equation, args: &[Ty]) -> Option<Args> {
        let mut found = Match { equation, values: smallvec![None; equation.binders.len()], seen: FxHashSet::default() };
        let fits = equation.patterns.iter().zip(args).all(|(&pattern, &arg)| found.extend(self, pattern, arg));
        // Only a binder that eta reduction dropped has no value.
        fits.then(|| found.values.iter().map(|value| value.unwrap_or(Ty::TYPE)).collect())
    }

    /// Reduces a family call by one step, without looking inside its arguments' own calls.
    pub fn reduce(&mut self, call: Ty) -> Option<Reduction> {
        let con =
            self.head_con(call).filter(|&con| !self[con].equations.is_empty() || self[con].operation.is_some())?;
        let args = self.args(call);
        if let Some(result) = self[con].operation.and_then(|operation| self.evaluate(operation, &args)) {
            return Some(Reduction { redex: call, index: self[con].equations.len() as u32, result });
        }
        self.applicable(con, &args).into_iter().find_map(|index| {
            let equation = Arc::clone(&self[con].equations[index as usize]);
            let values = self.matches(&equation, &args)?;
            if !equation.incompatible.is_empty() && self.blocking_branch(con, &equation, &args).is_some() {
                return None;
            }
            Some(Reduction { redex: call, index, result: self.instantiate(equation.rhs, &values) })
        })
    }

    /// An earlier, incompatible branch that `args` are not apart from.
    pub fn blocking_branch(&mut self, con: TyCon, equation: &Equation, args: &[Ty]) -> Option<u32> {
        // A last branch that catches all is incompatible with every other.
        let mut suspects: Rows = match equation.incompatible.len() > FEW {
            true => self.candidates(con, args),
            false => Rows::from_slice(&equation.incompatible),
        };
        suspects.retain(|earlier| equation.incompatible.binary_search(earlier).is_ok());
        suspects.into_iter().find(|&earlier| {
            let earlier = Arc::clone(&self[con].equations[earlier as usize]);
            let pairs = earlier.patterns.iter().copied().zip(args.iter().copied());
            Unifier::unify(self, pairs).is_some()
        })
    }

    /// The branch that keeps a closed family's matching branch from firing.
    pub fn why_irreducible(&mut self, call: Ty) -> Option<u32> {
        let (con, args) = (self.head_con(call)?, self.args(call));
        self.applicable(con, &args).into_iter().find_map(|index| {
            let equation = Arc::clone(&self[con].equations[index as usize]);
            self.matches(&equation, &args)?;
            self.blocking_branch(con, &equation, &args)
        })
    }

    /// Unwraps the newtype at the head of `ty`. The redex is a prefix of `ty` if that has more
    /// arguments than the axiom.
    pub fn unwrap_newtype(&mut self, ty: Ty, scope: &Scope) -> Option<Reduction> {
        let is_newtype = |&con: &TyCon| matches!(self[con].sort, Sort::Newtype | Sort::DataFamily);
        let con = self.head_con(ty).filter(is_newtype)?;
        let args = self.args(ty);
        self.applicable(con, &args).into_iter().find_map(|index| {
            let equation = Arc::clone(&self[con].equations[index as usize]);
            if scope.hides(con, index) {
                return None;
            }
            let used = args.len().min(equation.patterns.len());
            let rhs = self.eta_reduce(&equation, used)?;
            let values = self.matches(&equation, &args[..used])?;
            let redex = if used == args.len() { ty } else { self.apps(self[con].ty, &args[..used]) };
            Some(Reduction { redex, index, result: self.instantiate(rhs, &values) })
        })
    }

    /// The right side for only the first `used` patterns: `List a = [a]` gives `List = []`.
    fn eta_reduce(&self, equation: &Equation, used: usize) -> Option<Ty> {
        (used..equation.patterns.len()).rev().try_fold(equation.rhs, |rhs, i| {
            let (f, x) = self.split_app(rhs)?;
            let mut others = equation.patterns[..i].iter().chain([&f]);
            let droppable = x == equation.patterns[i]
                && matches!(self.node(x), Node::Param(_))
                && !others.any(|&other| self.mentions(other, x));
            droppable.then_some(f)
        })
    }

    #[inline]
    pub fn is_injective_call(&self, ty: Ty) -> bool {
        self.is_call(ty) && self.head_def(ty).is_some_and(|def| !def.injective.is_empty())
    }

    /// The arguments that must be equal if these are equal calls of one injective family.
    pub fn injective_pairs(&self, left: Ty, right: Ty) -> Vec<(Ty, Ty)> {
        let same_family = self.is_call(left) && self.is_call(right) && self.head(left) == self.head(right);
        let Some(def) = self.head_def(left).filter(|_| same_family) else { return Vec::new() };
        let (left, right) = (self.args(left), self.args(right));
        def.injective.iter().map(|&i| (left[i], right[i])).collect()
    }
}
