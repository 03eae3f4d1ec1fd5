//! The solver as a type checker drives it: a constraint at a time, in scopes that open and close.

use super::context::Context;
use super::driver::Driver;
use super::{Options, Solution};
use crate::source::Error;
use crate::types::{
    EqRel, Equality, EqualityRef, Flags, Flavour, FlavourRole, Problem, Term, Terms, Ty, TypeRef, VarSort,
};
use std::borrow::Cow;
use std::fmt;

/// Takes constraints as they arise. Give a scope its Givens before its Wanteds: a variable that is
/// filled stays filled.
///
/// ```
/// use rolesolve::{EqRel, Flavour, FlavourRole, Options, Solver, Verdict};
///
/// let [given, wanted] = [Flavour::Given, Flavour::Wanted].map(|f| FlavourRole::new(f, EqRel::Nominal));
/// let mut solver = Solver::new(&rolesolve::Builder::new().build("match")?, &Options::default());
/// let (star, int) = (solver.terms().star(), solver.terms().con("Int", &[])?);
/// let (a, result) = (solver.rigid("a", star)?, solver.flexible("r", star)?);
/// solver.open();
/// solver.constrain("pattern", given, a, int)?;
/// solver.constrain("branch", wanted, result, int)?;
/// solver.close()?;
/// assert_eq!(solver.solution().verdict(), Verdict::Stuck);
/// solver.constrain("signature", wanted, result, a)?;
/// assert_eq!(solver.solution().verdict(), Verdict::Solved);
/// # Ok::<(), rolesolve::Error>(())
/// ```
pub struct Solver(Driver<'static>);

/// A solver's whole state. It is a copy, and costs time and memory in proportion.
#[derive(Clone)]
pub struct Snapshot(Driver<'static>);

impl Solver {
    /// Starts with the problem's declarations and constraints. The fuel is for each call.
    pub fn new(problem: &Problem, options: &Options) -> Self {
        Solver(Driver::over(Cow::Owned(problem.clone()), options))
    }

    /// Makes and reads types.
    pub fn terms(&mut self) -> Terms<'_> {
        Terms(self.0.types_mut())
    }

    /// A new rigid variable of the open scope.
    pub fn rigid(&mut self, name: &str, kind: Term) -> Result<Term, Error> {
        self.variable(name.trim_start_matches('?'), VarSort::Rigid, kind)
    }

    /// A new flexible variable of the open scope. Results call it `?name`.
    pub fn flexible(&mut self, name: &str, kind: Term) -> Result<Term, Error> {
        self.variable(&format!("?{}", name.trim_start_matches('?')), VarSort::Flexible, kind)
    }

    fn variable(&mut self, name: &str, sort: VarSort, kind: Term) -> Result<Term, Error> {
        let kind = self.in_scope(kind)?;
        let types = self.0.types_mut();
        if types.kind_of(kind) != Some(Ty::TYPE) {
            return Err(Error::plain(format!("`{}` is not a kind", TypeRef::new(types, kind))));
        }
        let name = types.symbol(name);
        let var = types.new_var(name, sort, kind);
        self.0.bind(var);
        Ok(self.0.types_mut().term(var))
    }

    fn in_scope(&mut self, term: Term) -> Result<Ty, Error> {
        let Context { types, problem, levels, .. } = self.0.context();
        let ty = types.own(term)?;
        // A variable belongs to its own block, or to the outer one that it was promoted to.
        let (blocks, level) = (&problem.blocks, levels.current());
        let is_visible = |var: Ty| {
            let mut outwards = std::iter::successors(Some(blocks.home(var)), |&block| blocks[block].parent);
            let home = outwards.find(|&block| blocks[block].level <= levels.of(var));
            levels.of(var) <= level && home.is_some_and(|home| blocks.encloses(home, blocks.innermost()))
        };
        let written: Vec<Ty> = types.subterms(&[ty], Flags::VAR).filter(|&part| types.is_var(part)).collect();
        let hidden = written.into_iter().find(|&var| !is_visible(var));
        match hidden.or(types.has(ty, Flags::PARAM | Flags::SKOLEM | Flags::NAME).then_some(ty)) {
            Some(var) => Err(Error::plain(format!("`{}` is not in scope", TypeRef::internal(types, var)))),
            None => Ok(ty),
        }
    }

    fn equality(&mut self, flavour: FlavourRole, lhs: Term, rhs: Term) -> Result<Equality, Error> {
        Ok(Equality { flavour, lhs: self.in_scope(lhs)?, rhs: self.in_scope(rhs)? })
    }

    /// Adds `[flavour] name : lhs ~~ rhs` to the open scope.
    pub fn constrain(&mut self, name: &str, flavour: FlavourRole, lhs: Term, rhs: Term) -> Result<(), Error> {
        let equality = self.equality(flavour, lhs, rhs)?;
        let name = self.0.types_mut().symbol(name);
        self.0.add(name, None, equality);
        Ok(())
    }

    /// Adds the Given `forall binders. premises => conclusion`. The binders are rigid variables that
    /// serve for nothing else.
    pub fn assume_forall(
        &mut self,
        name: &str,
        binders: &[Term],
        premises: &[(Term, EqRel, Term)],
        conclusion: (Term, EqRel, Term),
    ) -> Result<(), Error> {
        let binders = binders.iter().map(|&binder| self.in_scope(binder)).collect::<Result<Vec<_>, _>>()?;
        let types = self.0.types_mut();
        if let Some(&other) = binders.iter().find(|&&binder| types.var_sort(binder) != Some(VarSort::Rigid)) {
            return Err(Error::plain(format!("`{}` is not a rigid variable", TypeRef::new(types, other))));
        }
        let mut equality = |flavour, (lhs, rel, rhs)| self.equality(FlavourRole::new(flavour, rel), lhs, rhs);
        let premises =
            premises.iter().map(|&premise| equality(Flavour::Wanted, premise)).collect::<Result<Vec<_>, _>>()?;
        let conclusion = equality(Flavour::Given, conclusion)?;
        let types = self.0.types_mut();
        let (name, (quantifier, conclusion)) = (types.symbol(name), types.quantifier(&binders, &premises, conclusion));
        self.0.add(name, Some(quantifier), conclusion);
        Ok(())
    }

    /// Opens an implication inside the open scope.
    pub fn open(&mut self) {
        self.0.renew_fuel();
        self.0.open();
    }

    /// Solves the open implication as far as it can be now, and leaves it. It is taken up again
    /// whenever a variable that it waits for is filled. Fails if none is open.
    pub fn close(&mut self) -> Result<(), Error> {
        self.0.renew_fuel();
        self.0.close().then_some(()).ok_or_else(|| Error::plain("no implication is open"))
    }

    /// Does all that can be done in the open scope, and in those that were closed inside it.
    pub fn solve(&mut self) {
        self.0.renew_fuel();
        self.0.run_here();
    }

    /// A term as it now stands, with the value of each filled variable.
    pub fn get(&self, term: Term) -> Result<TypeRef<'_>, Error> {
        let (_, types, _) = self.0.parts();
        Ok(TypeRef::new(types, types.own(term)?))
    }

    /// What is left to prove, in every scope. Only [`solution`](Self::solution) checks the rest.
    pub fn residual(&self) -> Vec<EqualityRef<'_>> {
        let (problem, types, derivation) = self.0.parts();
        let wanteds: Vec<_> = problem.wanteds().filter_map(|input| derivation.attempt(input)).collect();
        let unsolved = derivation.unsolved_under(&wanteds, derivation.ids());
        unsolved.into_iter().map(|id| EqualityRef::new(types, derivation[id].equality)).collect()
    }

    /// What [`solve`](crate::solve) would say if there were no more to come. It closes the open scopes
    /// of a copy, and checks all the evidence.
    pub fn solution(&self) -> Solution<'static> {
        let mut copy = Solver(self.0.clone());
        copy.0.types_mut().fork();
        while copy.close().is_ok() {}
        copy.solve();
        copy.0.finish()
    }

    /// Saves the state.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.0.clone())
    }

    /// Restores a saved state. The terms made since then are void.
    pub fn roll_back(&mut self, snapshot: &Snapshot) {
        self.0.clone_from(&snapshot.0);
        self.0.types_mut().fork();
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solver").field("problem", self.0.parts().0).finish_non_exhaustive()
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Snapshot").finish_non_exhaustive()
    }
}
