//! A growing pool of types and accepted coercions, from which further coercions are made at random.

use super::library::{Sort, decl, hidden, kind_of};
use super::model::split;
use super::puzzle::{Constraint, Puzzle};
use super::read::read;
use super::ty::{CAST, Name, Ty, Values, lookup};
use crate::{Checker, Inference, Options, Problem, Proof, ProofId, Role, Solution, Term, TypeRef};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

pub type Rule = Inference<Term, ProofId>;

/// A coercion that the checker accepted, with its conclusion.
#[derive(Clone)]
pub struct Fact {
    pub id: ProofId,
    pub rule: Rule,
    pub role: Role,
    pub sides: [Term; 2],
}

pub struct Pool<'a> {
    puzzle: &'a Puzzle,
    pub checker: Checker<'a>,
    /// One for each conclusion.
    pub facts: Vec<Fact>,
    pub accepted: FxHashMap<ProofId, Fact>,
    /// Every coercion that was made, accepted or not.
    pub made: Vec<ProofId>,
    types: Types,
    /// The rules of the solver's proofs, to be mutated.
    steps: Vec<Rule>,
    seen: FxHashSet<([Term; 2], Role)>,
    names: Vec<Name>,
    random: Rng,
}

#[derive(Default)]
struct Types {
    all: Vec<Term>,
    meanings: FxHashMap<Term, Ty>,
    spelled: FxHashMap<Ty, Term>,
}

impl Types {
    /// Adds it and its arguments.
    fn add(&mut self, ty: TypeRef) -> Term {
        let term = ty.term();
        if !self.meanings.contains_key(&term) {
            let meaning = read(ty);
            self.all.push(term);
            self.spelled.insert(meaning.clone(), term);
            self.meanings.insert(term, meaning);
            ty.arguments().into_iter().for_each(|argument| _ = self.add(argument));
        }
        term
    }
}

/// The same rule, with other types and premises.
pub fn map<T, P, U, Q>(
    rule: Inference<T, P>,
    mut ty: impl FnMut(T) -> U,
    mut proof: impl FnMut(P) -> Q,
) -> Inference<U, Q> {
    use Inference::*;
    match rule {
        Unsolved => Unsolved,
        Given(index) => Given(index),
        Instance(index, types, premises) => {
            Instance(index, types.into_iter().map(ty).collect(), premises.into_iter().map(proof).collect())
        }
        Definition(variable) => Definition(ty(variable)),
        Refl(both) => Refl(ty(both)),
        Phantom(lhs, rhs) => Phantom(ty(lhs), ty(rhs)),
        Sym(premise) => Sym(proof(premise)),
        Trans(first, second) => Trans(proof(first), proof(second)),
        App(f, x) => App(proof(f), proof(x)),
        Forall(variable, body) => Forall(ty(variable), proof(body)),
        Rebind(variable, kinds, body) => Rebind(ty(variable), proof(kinds), proof(body)),
        Axiom(redex, index) => Axiom(ty(redex), index),
        Nth(index, premise) => Nth(index, proof(premise)),
        Left(premise) => Left(proof(premise)),
        Right(premise) => Right(proof(premise)),
        Coherence(cast, kinds) => Coherence(ty(cast), proof(kinds)),
        Kind(premise) => Kind(proof(premise)),
    }
}

impl<'a> Pool<'a> {
    /// Starts from the problem's types and Givens.
    pub fn unsolved(puzzle: &'a Puzzle, problem: &'a Problem, options: &Options) -> Self {
        Pool::over(puzzle, problem, Checker::new(problem, options))
    }

    fn over(puzzle: &'a Puzzle, problem: &Problem, checker: Checker<'a>) -> Self {
        let (facts, accepted, made, types, steps, seen) = Default::default();
        let (names, random) =
            (puzzle.used().iter().map(|decl| decl.header.head).collect(), Rng::with_seed(puzzle.seed));
        let mut pool = Pool { puzzle, checker, facts, accepted, made, types, steps, seen, names, random };
        let star = pool.checker.terms().star();
        pool.attempt(Inference::Refl(star));
        for (index, (_, equality)) in problem.constraints().enumerate() {
            pool.attempt(Inference::Given(index));
            pool.attempt(Inference::Refl(equality.lhs().term()));
            pool.attempt(Inference::Refl(equality.rhs().term()));
        }
        pool
    }

    /// Starts also from the solver's proofs, and every definition.
    pub fn new(puzzle: &'a Puzzle, problem: &Problem, solution: &'a Solution) -> Self {
        let (mut pool, mut visited) = (Pool::over(puzzle, problem, solution.checker()), FxHashSet::default());
        solution.proofs().for_each(|(_, proof)| pool.import(proof, &mut visited));
        for index in 0.. {
            let Some(&term) = pool.types.all.get(index) else { break };
            if pool.ty(term).is_variable() {
                pool.attempt(Inference::Definition(term));
            }
        }
        pool
    }

    /// Takes only the start of a very long proof.
    fn import(&mut self, proof: Proof, visited: &mut FxHashSet<ProofId>) {
        if visited.len() < 100 && visited.insert(proof.id()) {
            proof.premises().into_iter().for_each(|premise| self.import(premise, visited));
            let rule = map(proof.inference(), |ty| self.types.add(ty), Proof::id);
            self.steps.push(rule.clone());
            self.admit(proof.id(), rule);
        }
    }

    pub fn ty(&self, term: Term) -> &Ty {
        &self.types.meanings[&term]
    }

    pub fn show(&self, term: Term) -> String {
        self.types.meanings.get(&term).map_or_else(|| "_".to_owned(), Ty::to_string)
    }

    fn admit(&mut self, id: ProofId, rule: Rule) -> Option<Fact> {
        self.made.push(id);
        let (lhs, role, rhs) = self.checker.infer(id).ok()?;
        let fact = Fact { id, rule, role, sides: [lhs, rhs].map(|side| self.types.add(side)) };
        if self.seen.insert((fact.sides, role)) || matches!(fact.rule, Inference::Definition(_)) {
            self.facts.push(fact.clone());
        }
        self.accepted.insert(id, fact.clone());
        Some(fact)
    }

    fn attempt(&mut self, rule: Rule) -> Option<Fact> {
        let id = self.checker.add(rule.clone()).expect("all its parts are the checker's own");
        self.admit(id, rule)
    }

    /// Mostly a type that passes the test, if there is one, and otherwise any.
    fn term(&mut self, suits: impl Fn(&Ty) -> bool) -> Term {
        let patience = self.random.usize(..16);
        let draws = std::iter::repeat_with(|| self.types.all[self.random.usize(..self.types.all.len())]);
        draws.enumerate().find(|&(i, term)| i == patience || suits(&self.types.meanings[&term])).unwrap().1
    }

    /// Mostly a fact that passes the test, either way round.
    fn fact(&mut self, suits: impl Fn(&Self, [Term; 2]) -> bool) -> Option<Fact> {
        let (start, count) = (self.random.usize(..self.facts.len()), self.facts.len());
        let turned = self.random.usize(..2);
        let mut candidates = (0..2 * count).map(|i| (&self.facts[(start + i / 2) % count], (i + turned) % 2 == 1));
        let passes = |&(Fact { sides: [a, b], .. }, is_turned): &(&Fact, bool)| {
            suits(self, if is_turned { [*b, *a] } else { [*a, *b] })
        };
        let found = candidates.find(passes).map(|(fact, is_turned)| (fact.clone(), is_turned));
        match found.filter(|_| self.random.u8(..16) > 0) {
            Some((fact, true)) => self.attempt(Inference::Sym(fact.id)),
            Some((fact, false)) => Some(fact),
            None => Some(self.facts[start].clone()),
        }
    }

    /// Mostly between two different types.
    fn any_fact(&mut self) -> Option<Fact> {
        let may_be_trivial = self.random.u8(..4) == 0;
        self.fact(|_, [lhs, rhs]| may_be_trivial || lhs != rhs)
    }

    /// A term for the type. An ill-formed one is put together by congruence.
    fn spell(&mut self, ty: &Ty) -> Option<Term> {
        if let Some(&term) = self.types.spelled.get(ty) {
            return Some(term);
        }
        let args: Option<Vec<Term>> = ty.args.iter().skip(hidden(ty.head)).map(|arg| self.spell(arg)).collect();
        if let Ok(term) = self.checker.terms().con(ty.head, &args?) {
            return Some(term);
        }
        let (last, others) = ty.args.split_last()?;
        let [f, x] = [&Ty::new(ty.head, others), last].map(|part| {
            let term = self.spell(part)?;
            self.checker.add(Inference::Refl(term)).ok()
        });
        Some(self.attempt(Inference::App(f?, x?))?.sides[0])
    }

    /// A declared name, applied to types that are mostly of the right kinds.
    fn construct(&mut self) -> Option<Term> {
        let decl = decl(self.random.choice(&self.names)?)?;
        let count = if decl.is_family() { decl.arity() } else { self.random.usize(..=2 * decl.arity()) };
        let params = decl.header.args.iter().take(count).skip(decl.hidden());
        let args: Vec<Term> =
            params.map(|param| self.term(|ty| decl.hidden() > 0 || ty.kind() == param.kind())).collect();
        self.checker.terms().con(decl.header.head, &args).ok()
    }

    /// An equation's left side, at types that are mostly of the right kinds.
    fn redex(&mut self) -> Option<Rule> {
        let name = self.random.choice(&self.names)?;
        let (index, [lhs, _]) = self.random.choice(Vec::from_iter(self.puzzle.equations(name).enumerate()))?;
        let value = |name| {
            let term = self.term(|ty| ty.kind().as_ref() == Some(kind_of(name)));
            (name, self.ty(term).clone())
        };
        let values: Values = lhs.free_variables().into_iter().map(value).collect();
        Some(Inference::Axiom(self.spell(&lhs.substitute(&values))?, index))
    }

    /// A quantified Given, at the types that make facts its premises.
    fn instance(&mut self) -> Option<Rule> {
        let is_quantified = |(_, c): &(usize, &Constraint)| c.is_quantified();
        let givens: Vec<_> = self.puzzle.constraints.iter().enumerate().filter(is_quantified).collect();
        let (index, given) = self.random.choice(givens)?;
        let (binders, mut values, mut premises) = (given.binders(), Values::new(), Vec::new());
        let [may_spell, may_share_head] = [(); 2].map(|()| self.random.bool());
        for premise in &given.premises {
            let matches = |pool: &Self, sides: [Term; 2], values: &mut Values| {
                let is_binder = |ty: &Ty| binders.contains(&ty.head);
                premise
                    .sides
                    .iter()
                    .zip(sides)
                    .all(|(pattern, side)| pattern.matches(pool.ty(side), &is_binder, values))
            };
            let fact = self.fact(|pool, sides| {
                let mut values = values.clone();
                let is_at_hand = |(_, value): &(Name, Ty)| pool.types.spelled.contains_key(value);
                let differ =
                    sides[0] != sides[1] && (may_share_head || pool.ty(sides[0]).head != pool.ty(sides[1]).head);
                differ && matches(pool, sides, &mut values) && (may_spell || values.iter().all(is_at_hand))
            })?;
            matches(self, fact.sides, &mut values);
            premises.push(fact.id);
        }
        let mut argument = |name| match lookup(&values, name) {
            Some(value) => self.spell(value),
            None => Some(self.term(|ty| ty.kind() == Ty::leaf(name).kind())),
        };
        Some(Inference::Instance(index, binders.iter().map(|name| argument(name)).collect::<Option<_>>()?, premises))
    }

    /// One of the solver's steps or an accepted one, with some of its parts changed.
    fn mutant(&mut self) -> Option<Rule> {
        let fact = self.any_fact()?;
        let rule = self.random.choice(&self.steps).filter(|_| self.random.bool()).cloned().unwrap_or(fact.rule);
        let (term, proof) = (self.term(any), self.any_fact()?.id);
        let (mut for_types, mut for_proofs) = (self.random.fork(), self.random.fork());
        Some(map(
            rule,
            |old| if for_types.bool() { term } else { old },
            |old| if for_proofs.bool() { proof } else { old },
        ))
    }

    fn rule(&mut self) -> Option<Rule> {
        use Inference::*;
        let has_axioms = |ty: &Ty| decl(ty.head).is_some_and(|decl| decl.is_family() || decl.sort == Sort::Newtype);
        let index = self.random.usize(..3) + self.random.usize(..5) / 4;
        let applications = |pool: &Self, sides: [Term; 2]| sides.iter().all(|&side| split(pool.ty(side)).is_some());
        Some(match self.random.u8(..32) {
            0 => Refl(self.term(any)),
            1..4 => Refl(self.construct()?),
            4..8 => Axiom(self.term(has_axioms), index),
            8 | 9 => self.redex()?,
            10 => Sym(self.any_fact()?.id),
            11..15 => {
                let Fact { id, sides: [start, middle], .. } = self.any_fact()?;
                Trans(id, self.fact(|_, [from, to]| from == middle && to != start && to != middle)?.id)
            }
            15..19 => {
                let takes = |ty: &Ty| ty.kind().is_none_or(|kind| kind.as_arrow().is_some());
                let f = if self.random.bool() {
                    let term = self.term(takes);
                    self.attempt(Refl(term))?
                } else {
                    self.fact(|pool, [lhs, _]| !pool.ty(lhs).is_variable() || takes(pool.ty(lhs)))?
                };
                App(f.id, self.any_fact()?.id)
            }
            19 => Nth(index, self.any_fact()?.id),
            20 => Left(self.fact(applications)?.id),
            21 => {
                if self.random.bool() {
                    Left(self.any_fact()?.id)
                } else {
                    Right(self.any_fact()?.id)
                }
            }
            22 => Kind(self.any_fact()?.id),
            23 => {
                let cast = self.term(|ty| ty.head == CAST);
                let target = self.ty(cast).args.get(1).cloned();
                Coherence(cast, self.fact(|pool, [_, rhs]| Some(pool.ty(rhs)) == target.as_ref())?.id)
            }
            24 if self.random.bool() => Phantom(self.term(any), self.term(any)),
            24 => Definition(self.term(Ty::is_variable)),
            25 => {
                let kind = self.term(|ty| ["Type", "Bool"].contains(&ty.head));
                Refl(self.checker.bound_variable(kind).ok()?)
            }
            26 => {
                let variable = self.term(|ty| ty.is_variable() && ty.kind().is_none());
                let name = self.ty(variable).head;
                let body = self.fact(|pool, [lhs, rhs]| lhs != rhs && pool.ty(lhs).mentions(name))?.id;
                let kinds =
                    self.fact(|pool, [lhs, rhs]| lhs != rhs && ["Type", "Bool", "K"].contains(&pool.ty(lhs).head))?;
                if self.random.bool() { Forall(variable, body) } else { Rebind(variable, kinds.id, body) }
            }
            27..30 => self.instance()?,
            _ => self.mutant()?,
        })
    }

    /// Makes one more coercion, and keeps it if it is accepted.
    pub fn grow(&mut self) {
        if let Some(rule) = self.rule() {
            self.attempt(rule);
        }
    }
}

fn any(_: &Ty) -> bool {
    true
}
