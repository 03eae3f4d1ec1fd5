//! Matching axioms: family reduction and newtype unwrapping.

use super::discrimination::{DiscriminationTree, FEW, Fit, Query, Rows};
use super::validity::compatible;
use super::{Equation, Node, Scope, Sort, Ty, TyCon, Types, Unifier};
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

impl Types {
    pub fn index_equations(&mut self, con: TyCon) {
        self.redefine(con).branches = self.branches_of(con);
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
        self.first_candidates(con, args, usize::MAX)
    }

    /// All of them, or at least `enough`.
    pub(super) fn first_candidates(&mut self, con: TyCon, args: &[Ty], enough: usize) -> Rows {
        self.search(con, Query { args, fit: Fit::Unifies, enough }, |index| Some(&index.patterns))
    }

    /// Those that may match them.
    #[inline]
    fn applicable(&mut self, con: TyCon, args: &[Ty]) -> Rows {
        self.search(con, Query::all(args, Fit::Matches), |index| Some(&index.patterns))
    }

    /// The equations of `con` whose right side may fit `result`, in order.
    pub fn candidates_giving(&mut self, con: TyCon, result: Ty, fit: Fit) -> Rows {
        self.search(con, Query::all(&[result], fit), |index| index.results.as_ref())
    }

    #[inline]
    fn search(&mut self, con: TyCon, query: Query, tree: fn(&EquationIndex) -> Option<&DiscriminationTree>) -> Rows {
        let Some(tree) = self[con].index.as_deref().and_then(tree) else {
            return (0..self[con].equations.len() as u32).collect();
        };
        let (rows, visited) = tree.search(self, query);
        self.work += visited;
        rows
    }

    /// The values of the equation's binders for which its first patterns are `args`.
    pub(super) fn matches(&mut self, equation: &Equation, args: &[Ty]) -> Option<Vec<Ty>> {
        let mut slots = Vec::new();
        equation.matcher(self).run(self, args, &mut slots).then(|| slots[..equation.binders.len()].to_vec())
    }

    /// Reduces a family call by one step, without looking inside its arguments' own calls.
    pub fn reduce(&mut self, call: Ty) -> Option<Reduction> {
        let con = self.head_con(call)?;
        let (count, operation, is_indexed) =
            (self[con].equations.len() as u32, self[con].operation, self[con].index.is_some());
        if count == 0 && operation.is_none() {
            return None;
        }
        let args = &self.args(call)[..];
        if let Some(result) = operation.and_then(|operation| self.evaluate(operation, args)) {
            return Some(Reduction { redex: call, index: count, result });
        }
        let (mut slots, rows) = (std::mem::take(&mut self.slots), is_indexed.then(|| self.applicable(con, args)));
        let mut indices = (0..rows.as_ref().map_or(count, |rows| rows.len() as u32))
            .map(|i| rows.as_ref().map_or(i, |rows| rows[i as usize]));
        let reduction = indices.find_map(|index| {
            let equation = Arc::clone(&self[con].equations[index as usize]);
            let fires = equation.matcher(self).run(self, args, &mut slots)
                && self.blocking_branch(con, (index, &equation), args).is_none();
            fires.then(|| Reduction {
                redex: call,
                index,
                result: equation.template(self).instantiate(self, &mut slots),
            })
        });
        self.slots = slots;
        reduction
    }

    /// An earlier branch of a closed family that disagrees with this one, and that `args` are not apart from.
    #[inline]
    pub fn blocking_branch(&mut self, con: TyCon, (index, equation): (u32, &Equation), args: &[Ty]) -> Option<u32> {
        let branch = |types: &Types, earlier: u32| Arc::clone(&types[con].equations[earlier as usize]);
        let disagrees = |types: &mut Types, earlier| !compatible(types, &branch(types, earlier), equation);
        let may_match = |types: &mut Types, earlier| {
            Unifier::unify(types, branch(types, earlier).patterns.iter().copied().zip(args.iter().copied())).is_some()
        };
        if let Some(rivals) = &equation.rivals {
            return rivals.iter().copied().find(|&earlier| may_match(self, earlier));
        }
        // A variable is apart from no branch, and any one of them will do.
        [FEW, usize::MAX].into_iter().find_map(|enough| {
            let suspects = self.first_candidates(con, args, enough);
            suspects
                .into_iter()
                .find(|&earlier| earlier < index && may_match(self, earlier) && disagrees(self, earlier))
        })
    }

    /// The branch that keeps a closed family's matching branch from firing.
    pub fn why_irreducible(&mut self, call: Ty) -> Option<u32> {
        let (con, args) = (self.head_con(call)?, self.args(call));
        self.applicable(con, &args).into_iter().find_map(|index| {
            let equation = Arc::clone(&self[con].equations[index as usize]);
            self.matches(&equation, &args)?;
            self.blocking_branch(con, (index, &equation), &args)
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
