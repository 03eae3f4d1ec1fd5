//! Coercions as trees that can be walked.

use crate::evidence::{Co, Coercion, show_coercion};
use crate::solver::{Run, Solution};
use crate::types::{TypeRef, share_budget};
use std::fmt;

/// The last rule of a coercion, with types `T` and premises `P`. A nominal coercion may stand
/// wherever a representational one is needed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference<T, P> {
    /// A gap.
    Unsolved,
    /// The constraint at this position of [`Problem::constraints`](crate::Problem::constraints).
    Given(usize),
    /// The quantified Given at this position, with a type for each binder and a proof of each premise.
    Instance(usize, Vec<T>, Vec<P>),
    /// `v ~N t`, where the variable `v` is filled with `t` or is the solver's name for it.
    Definition(T),
    /// `t ~N t`.
    Refl(T),
    /// `s ~ t` for any two types, which serves only in a phantom position.
    Phantom(T, T),
    /// `t ~ s` from `s ~ t`.
    Sym(P),
    /// `s ~ u` from `s ~ t` and `t ~ u`.
    Trans(P, P),
    /// `f x ~ g y` from `f ~ g` and `x ~ y`, the latter at the role of that argument.
    App(P, P),
    /// `(forall a. s) ~ (forall a. t)` from `s ~ t`, with this variable for `a`.
    Forall(T, P),
    /// This type equals its reduct by this equation, from 0, of its family or newtype.
    Axiom(T, usize),
    /// `xᵢ ~ yᵢ` from `T xs ~ T ys`, counting invisible arguments, from 0.
    Nth(usize, P),
    /// `f ~N g` from `f x ~N g y`.
    Left(P),
    /// `x ~N y` from `f x ~N g y`.
    Right(P),
    /// `t ~N (t |> k)` for this cast, from `kind of t ~ k`.
    Coherence(T, P),
    /// `kind of s ~ kind of t` from `s ~ t`.
    Kind(P),
    /// `(forall (a :: j). s) ~ (forall (a :: k). t)` from `j ~N k` and `s ~ t`, with this variable for `a`.
    Rebind(T, P, P),
}

/// Names a coercion. Two parts of a [`Proof`] with one id are shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProofId {
    pub(super) store: u64,
    pub(super) co: Co,
}

/// A coercion of a solution. It is a DAG, so a walk should note the [`id`](Self::id)s it has seen.
#[derive(Clone, Copy)]
pub struct Proof<'a> {
    run: &'a Run<'a>,
    co: Co,
}

impl<'a> Proof<'a> {
    fn new(run: &'a Run<'a>, co: Co) -> Self {
        let filling =
            |&co: &Co| if let Coercion::Hole(filling) = run.derivation.coercions()[co] { filling } else { None };
        // A refused proof can go in a circle.
        let co = std::iter::successors(Some(co), filling).take(run.derivation.coercions().len()).last().unwrap_or(co);
        Proof { run, co }
    }

    /// For [`Solution::checker`].
    pub fn id(self) -> ProofId {
        ProofId { store: self.run.types.lineage.id(), co: self.co }
    }

    /// The coercions that its last rule rests on.
    pub fn premises(self) -> Vec<Proof<'a>> {
        self.run.derivation.coercions().premises(self.co).map(|co| Proof::new(self.run, co)).collect()
    }

    /// Its last rule. Types are as the solver holds them, with its own variables showing.
    pub fn inference(self) -> Inference<TypeRef<'a>, Proof<'a>> {
        let coercions = self.run.derivation.coercions();
        let (ty, proof) = (|ty| TypeRef::internal(&self.run.types, ty), |co| Proof::new(self.run, co));
        match coercions[self.co] {
            Coercion::Absent | Coercion::Hole(_) => Inference::Unsolved,
            Coercion::Given(input) => Inference::Given(input.into()),
            Coercion::Instance(id) => {
                let arguments = coercions[id].arguments.iter().copied().map(ty).collect();
                Inference::Instance(coercions[id].given.into(), arguments, self.premises())
            }
            Coercion::Definition(var) => Inference::Definition(ty(var)),
            Coercion::Refl(both) => Inference::Refl(ty(both)),
            Coercion::Phantom(lhs, rhs) => Inference::Phantom(ty(lhs), ty(rhs)),
            Coercion::Sym(co) => Inference::Sym(proof(co)),
            Coercion::Trans(first, second) => Inference::Trans(proof(first), proof(second)),
            Coercion::App(f, x) => Inference::App(proof(f), proof(x)),
            Coercion::Forall(var, body) => Inference::Forall(ty(var), proof(body)),
            Coercion::Rebind(var, kinds, body) => Inference::Rebind(ty(var), proof(kinds), proof(body)),
            Coercion::Axiom(redex, index, _) => Inference::Axiom(ty(redex), index as usize),
            Coercion::Nth(index, co) => Inference::Nth(index as usize, proof(co)),
            Coercion::Left(co) => Inference::Left(proof(co)),
            Coercion::Right(co) => Inference::Right(proof(co)),
            Coercion::Coherence(cast, kinds) => Inference::Coherence(ty(cast), proof(kinds)),
            Coercion::Kind(co) => Inference::Kind(proof(co)),
        }
    }

    pub(crate) fn show(self, budget: usize) -> String {
        show_coercion(&self.run.problem, &self.run.types, self.run.derivation.coercions(), self.co, budget)
    }
}

impl fmt::Display for Proof<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.show(share_budget(1)))
    }
}

impl fmt::Debug for Proof<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Solution<'_> {
    /// Each Wanted's position among the problem's constraints, with its coercion, complete or not.
    pub fn proofs(&self) -> impl Iterator<Item = (usize, Proof<'_>)> {
        self.wanteds().into_iter().map(|input| (input.into(), Proof::new(&self.run, self.run.derivation.proof(input))))
    }
}
