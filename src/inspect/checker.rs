//! The checker, for coercions that a caller builds.

use super::{Inference, ProofId};
use crate::evidence::{self, Co, Coercion, Coercions, Instance, Refusal};
use crate::solver::{Options, Solution};
use crate::source::Error;
use crate::types::{EqRel, InputId, Problem, Role, Term, Terms, TypeRef, Types, VarSort};

/// Decides what a coercion proves. It is the checker that every `solved` has passed.
///
/// ```
/// use rolesolve::{Checker, Inference, Options, Refusal};
///
/// let problem = rolesolve::parse("age.eq", "newtype Age = Age Int\n[W/R] Int ~ Age")?.remove(0);
/// let mut checker = Checker::new(&problem, &Options::default());
/// let age = checker.terms().con("Age", &[])?;
/// let unwrap = checker.add(Inference::Axiom(age, 0))?;
/// assert_eq!(checker.check(unwrap, 0), Err(Refusal::Mismatch));
/// let wrap = checker.add(Inference::Sym(unwrap))?;
/// assert_eq!(checker.check(wrap, 0), Ok(()));
/// # Ok::<(), rolesolve::Error>(())
/// ```
#[derive(Debug)]
pub struct Checker<'a> {
    problem: &'a Problem,
    kind_role: EqRel,
    types: Types,
    coercions: Coercions,
}

impl Solution<'_> {
    /// A checker that knows this solution's coercions and the values of its variables.
    pub fn checker(&self) -> Checker<'_> {
        Checker::over(&self.run.problem, self.run.kind_role, &self.run.types, self.run.derivation.coercions().clone())
    }
}

impl<'a> Checker<'a> {
    /// For a problem whose variables are not filled. Of the options, only the kind role applies.
    pub fn new(problem: &'a Problem, options: &Options) -> Self {
        Self::over(problem, problem.kind_role(options.kind_role), &problem.types, Coercions::default())
    }

    fn over(problem: &'a Problem, kind_role: EqRel, types: &Types, coercions: Coercions) -> Self {
        let mut types = types.clone();
        types.fork();
        Checker { problem, kind_role, types, coercions }
    }

    /// Makes the types that coercions mention.
    pub fn terms(&mut self) -> Terms<'_> {
        Terms(&mut self.types)
    }

    /// A new variable of this kind, for [`Inference::Forall`].
    pub fn bound_variable(&mut self, kind: Term) -> Result<Term, Error> {
        let var = self.types.fresh(VarSort::Skolem, self.types.own(kind)?);
        Ok(self.types.term(var))
    }

    #[cfg(all(test, feature = "lab"))]
    pub(crate) fn probe(&self, certificate: &mut crate::Certificate, proof: ProofId) {
        certificate.probe(self.problem, self.kind_role, self.types.clone(), &self.coercions, proof.co);
    }

    fn own(&self, ProofId { store, co }: ProofId) -> Option<Co> {
        let lineage = &self.types.lineage;
        (store == lineage.id() || Some(store) == lineage.parent()).then_some(co)
    }

    /// Makes a coercion, without checking it. It fails only if a part was made elsewhere.
    pub fn add(&mut self, inference: Inference<Term, ProofId>) -> Result<ProofId, Error> {
        let (ty, proof) = (
            |term| self.types.own(term),
            |id| self.own(id).ok_or_else(|| Error::plain("a coercion was made elsewhere")),
        );
        let narrow = |index: usize| u32::try_from(index).unwrap_or(u32::MAX);
        let coercion = match inference {
            Inference::Instance(given, arguments, premises) => {
                let arguments = arguments.into_iter().map(ty).collect::<Result<_, _>>()?;
                let premises = premises.into_iter().map(proof).collect::<Result<_, _>>()?;
                let co = self.coercions.instance(Instance { given: InputId(narrow(given)), arguments, premises });
                return Ok(ProofId { store: self.types.lineage.id(), co });
            }
            Inference::Unsolved => Coercion::Hole(None),
            Inference::Given(given) => Coercion::Given(InputId(narrow(given))),
            Inference::Definition(var) => Coercion::Definition(ty(var)?),
            Inference::Refl(both) => Coercion::Refl(ty(both)?),
            Inference::Phantom(lhs, rhs) => Coercion::Phantom(ty(lhs)?, ty(rhs)?),
            Inference::Sym(co) => Coercion::Sym(proof(co)?),
            Inference::Trans(first, second) => Coercion::Trans(proof(first)?, proof(second)?),
            Inference::App(f, x) => Coercion::App(proof(f)?, proof(x)?),
            Inference::Forall(var, body) => Coercion::Forall(ty(var)?, proof(body)?),
            Inference::Rebind(var, kinds, body) => Coercion::Rebind(ty(var)?, proof(kinds)?, proof(body)?),
            Inference::Axiom(redex, index) => Coercion::Axiom(ty(redex)?, narrow(index), None),
            Inference::Nth(index, co) => Coercion::Nth(narrow(index), proof(co)?),
            Inference::Left(co) => Coercion::Left(proof(co)?),
            Inference::Right(co) => Coercion::Right(proof(co)?),
            Inference::Coherence(cast, kinds) => Coercion::Coherence(ty(cast)?, proof(kinds)?),
            Inference::Kind(co) => Coercion::Kind(proof(co)?),
        };
        Ok(ProofId { store: self.types.lineage.id(), co: self.coercions.add(coercion) })
    }

    /// Accepts if `proof` proves the constraint at this position, from what is in scope there.
    pub fn check(&mut self, proof: ProofId, constraint: usize) -> Result<(), Refusal> {
        let co = self.own(proof).ok_or(Refusal::NotEvidence)?;
        let input = self.problem.inputs.raw.get(constraint).ok_or(Refusal::Mismatch)?;
        evidence::Checker::new(&mut self.types, &self.coercions, self.problem.statement(), self.kind_role).check_in(
            input.block,
            co,
            input.equality,
        )
    }

    /// What `proof` proves where all the Givens that it uses are in scope.
    pub fn infer(&mut self, proof: ProofId) -> Result<(TypeRef<'_>, Role, TypeRef<'_>), Refusal> {
        let co = self.own(proof).ok_or(Refusal::NotEvidence)?;
        let fact = evidence::Checker::new(&mut self.types, &self.coercions, self.problem.statement(), self.kind_role)
            .infer_outright(co)?;
        Ok((TypeRef::internal(&self.types, fact.lhs), fact.role, TypeRef::internal(&self.types, fact.rhs)))
    }
}
