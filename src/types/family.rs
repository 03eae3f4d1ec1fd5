//! Matching axioms: family reduction and newtype unwrapping.

use super::compiled::Compiled;
use super::discrimination::{DiscriminationTree, FEW, Fit, Query, Rows};
use super::{NoResult, Scope, Sort, Ty, TyCon, Types};

/// One use of an axiom: `redex` equals `result` by equation `index` of its head.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub redex: Ty,
    pub index: u32,
    pub result: Ty,
}

impl Types {
    /// The equations of `con` that may unify with `args`, in order: all of them, or at least `enough`.
    pub(super) fn first_candidates(&mut self, con: TyCon, args: &[Ty], enough: usize) -> Rows {
        self.search(con, Query { args, fit: Fit::Unifies, enough }, |compiled| compiled.patterns.as_ref())
    }

    /// Those that may match them.
    #[inline]
    fn applicable(&mut self, con: TyCon, args: &[Ty]) -> Rows {
        self.search(con, Query::all(args, Fit::Matches), |compiled| compiled.patterns.as_ref())
    }

    /// The equations of `con` whose right side may fit `result`, in order.
    pub fn candidates_giving(&mut self, con: TyCon, result: Ty, fit: Fit) -> Rows {
        self.search(con, Query::all(&[result], fit), |compiled| compiled.results.as_ref())
    }

    #[inline]
    fn search(&mut self, con: TyCon, query: Query, tree: fn(&Compiled) -> Option<&DiscriminationTree>) -> Rows {
        let compiled = self.compiled(con);
        let Some(tree) = tree(&compiled) else {
            return (0..self[con].equations.len() as u32).collect();
        };
        let (rows, visited) = tree.search(self, query);
        self.work.add(visited);
        rows
    }

    /// The values of the equation's binders for which its first patterns are `args`.
    pub(super) fn matches(&mut self, con: TyCon, index: u32, args: &[Ty]) -> Option<Vec<Ty>> {
        let (mut slots, axiom) = (Vec::new(), &self.compiled(con).axioms[index as usize]);
        axiom.matcher(self).run(self, args, &mut slots).then(|| slots[..axiom.equation.binders.len()].to_vec())
    }

    /// Reduces a family call by one step, without looking inside its arguments' own calls.
    pub fn reduce(&mut self, call: Ty) -> Option<Reduction> {
        let con = self.head_con(call)?;
        let (count, operation) = (self[con].equations.len() as u32, self[con].operation);
        if count == 0 && operation.is_none() {
            return None;
        }
        let args = &self.args(call)[..];
        let (mut slots, compiled) = (std::mem::take(&mut self.slots), self.compiled(con));
        let rows = compiled.patterns.is_some().then(|| self.applicable(con, args));
        let mut indices = (0..rows.as_ref().map_or(count, |rows| rows.len() as u32))
            .map(|i| rows.as_ref().map_or(i, |rows| rows[i as usize]));
        let reduction = indices.find_map(|index| {
            let axiom = &compiled.axioms[index as usize];
            let fires =
                axiom.matcher(self).run(self, args, &mut slots) && self.blocker(con, &compiled, index, args).is_none();
            fires.then(|| Reduction { redex: call, index, result: axiom.template(self).instantiate(self, &mut slots) })
        });
        self.slots = slots;
        reduction
            .or_else(|| Some(Reduction { redex: call, index: count, result: self.evaluate(operation?, args).ok()? }))
    }

    /// An earlier branch of a closed family that disagrees with this one, and that `args` are not apart from.
    pub fn blocking_branch(&mut self, con: TyCon, index: u32, args: &[Ty]) -> Option<u32> {
        self.blocker(con, &self.compiled(con), index, args)
    }

    #[inline]
    fn blocker(&mut self, con: TyCon, compiled: &Compiled, index: u32, args: &[Ty]) -> Option<u32> {
        let branch = |at: u32| &*compiled.axioms[at as usize].equation;
        let disagrees = |types: &mut Types, earlier| !types.are_compatible(branch(earlier), branch(index));
        let may_match = |types: &mut Types, earlier| !types.is_apart(branch(earlier), args);
        if let Some(rivals) = self.rivals(con, compiled, index) {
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

    #[inline]
    fn rivals<'a>(&mut self, con: TyCon, compiled: &'a Compiled, index: u32) -> Option<&'a [u32]> {
        let branch = |at: u32| &*compiled.axioms[at as usize].equation;
        let find = || {
            let overlaps = match self[con].sort {
                Sort::ClosedFamily => self.first_candidates(con, &branch(index).patterns, FEW + 1),
                _ => Rows::new(),
            };
            let is_rival = |&earlier: &u32| earlier < index && !self.are_compatible(branch(earlier), branch(index));
            (overlaps.len() <= FEW).then(|| overlaps.into_iter().filter(is_rival).collect())
        };
        compiled.axioms[index as usize].rivals.get_or_init(find).as_deref()
    }

    /// Finds each branch's rivals now. The problems of a file share them, and would otherwise differ
    /// in their fuel and their types' ids by which came first.
    pub fn compare_branches(&mut self) {
        for con in self.tycons() {
            if self[con].sort == Sort::ClosedFamily {
                let compiled = self.compiled(con);
                (0..compiled.axioms.len() as u32).for_each(|index| _ = self.rivals(con, &compiled, index));
            }
        }
    }

    /// The branch that keeps a closed family's matching branch from firing.
    pub fn why_irreducible(&mut self, call: Ty) -> Option<u32> {
        let (con, args) = (self.head_con(call)?, self.args(call));
        self.applicable(con, &args).into_iter().find_map(|index| {
            self.matches(con, index, &args)?;
            self.blocking_branch(con, index, &args)
        })
    }

    /// Unwraps the newtype at the head of `ty`. The redex is a prefix of `ty` if that has more
    /// arguments than the axiom.
    pub fn unwrap_newtype(&mut self, ty: Ty, scope: &Scope) -> Option<Reduction> {
        let is_newtype = |&con: &TyCon| matches!(self[con].sort, Sort::Newtype | Sort::DataFamily);
        let con = self.head_con(ty).filter(is_newtype)?;
        let args = self.args(ty);
        self.applicable(con, &args).into_iter().find_map(|index| {
            let equation = &std::sync::Arc::clone(&self[con].equations[index as usize]);
            if scope.hides(con, index) {
                return None;
            }
            let used = args.len().min(equation.patterns.len());
            let rhs = self.eta_reduce(con, equation, equation.patterns.len() - used)?;
            let values = self.matches(con, index, &args[..used])?;
            let redex = if used == args.len() { ty } else { self.apps(self[con].ty, &args[..used]) };
            Some(Reduction { redex, index, result: self.instantiate(rhs, &values) })
        })
    }

    /// Does an equation for the head of `ty` look at kinds?
    #[inline]
    pub fn reads_kinds(&self, ty: Ty) -> bool {
        self.head_con(ty).is_some_and(|con| !self[con].equations.is_empty() && self.compiled_ref(con).matches_kinds)
    }

    /// Can its result say something of its arguments? That of a built-in family can.
    #[inline(always)]
    pub fn is_injective_call(&self, ty: Ty) -> bool {
        self.is_call(ty) && self.head_def(ty).is_some_and(|def| !def.injective.is_empty() || def.operation.is_some())
    }

    /// The arguments that must be equal if these are equal calls of one injective family.
    pub fn injective_pairs(&self, left: Ty, right: Ty) -> Vec<(Ty, Ty)> {
        let same_family = self.is_call(left) && self.is_call(right) && self.head(left) == self.head(right);
        let Some(def) = self.head_def(left).filter(|_| same_family) else { return Vec::new() };
        let (left, right) = (self.args(left), self.args(right));
        def.injective.iter().map(|&i| (left[i], right[i])).collect()
    }

    /// The same, with cancellation, for two calls that both equal `result`.
    pub fn improving_pairs(&self, left: Ty, right: Ty, result: Ty) -> Vec<(Ty, Ty)> {
        match self.lawful_operation(left).filter(|_| self.is_call(right) && self.head(left) == self.head(right)) {
            Some(operation) => Vec::from_iter(self.cancel(operation, [left, right], result)),
            None => self.injective_pairs(left, right),
        }
    }

    /// Is this a built-in family's call that is stuck only because a literal is too long?
    pub fn is_too_long(&mut self, call: Ty) -> bool {
        let operation = self.head_def(call).and_then(|def| def.operation).filter(|_| self.is_call(call));
        operation.is_some_and(|operation| self.evaluate(operation, &self.args(call)) == Err(NoResult::TooLong))
    }
}
