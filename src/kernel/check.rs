//! The checker: works out what a coercion proves, one inference rule per constructor.

use super::axiom::Axioms;
use super::fact::{Fact, Kinded, Refusal, require};
use super::scope::Scopes;
use super::{BlockId, EqRel, Equality, Flags, Node, Role, Statement, Ty, Types, VarSort};
use super::{Co, Coercion, CoercionArena, Instance};
use rustc_hash::FxHashMap;

/// A coercion's state is one of these, or else its place among the conclusions plus `CONCLUDED`.
/// Zero for unseen lets the states of a long proof cost nothing until they are needed.
const UNSEEN: u32 = 0;
const IN_PROGRESS: u32 = 1;
const CONCLUDED: u32 = 2;

pub(crate) struct Checker<'a> {
    pub types: &'a mut Types,
    coercions: &'a CoercionArena,
    problem: Statement<'a>,
    kind_role: Role,
    axioms: Axioms<'a>,
    scopes: Scopes,
    states: Vec<u32>,
    conclusions: Vec<Result<Fact, Refusal>>,
    /// For types met under definitions: false while in progress, true once found finite.
    finite: FxHashMap<Ty, bool>,
}

impl<'a> Checker<'a> {
    pub fn new(types: &'a mut Types, coercions: &'a CoercionArena, problem: Statement<'a>, kind_role: EqRel) -> Self {
        Checker {
            types,
            coercions,
            problem,
            kind_role: kind_role.role(),
            axioms: Axioms::new(problem.scope, coercions.has_kinds),
            states: vec![UNSEEN; coercions.nodes.len()],
            scopes: Scopes::default(),
            conclusions: Vec::new(),
            finite: FxHashMap::default(),
        }
    }

    /// Accepts if `co` proves `goal` from what is in scope in `block`.
    pub fn check_in(&mut self, block: BlockId, co: Co, goal: Equality) -> Result<(), Refusal> {
        self.check(co, goal)?;
        if self.problem.blocks.is_flat() {
            Ok(())
        } else {
            self.scopes.check(self.types, self.coercions, self.problem, co, block)
        }
    }

    /// Accepts if `co` proves `goal`, in whatever scope.
    pub fn check(&mut self, co: Co, goal: Equality) -> Result<(), Refusal> {
        let fact = self.infer(co)?;
        require((fact.lhs, fact.rhs) == (goal.lhs, goal.rhs), Refusal::Mismatch)?;
        require(fact.role <= goal.flavour.rel.role(), Refusal::Role)
    }

    /// What `root` proves.
    pub fn infer(&mut self, root: Co) -> Result<Fact, Refusal> {
        let mut waiting = Vec::new();
        let mut next = (self.states[root.0 as usize] == UNSEEN).then_some(root);
        while let Some(co) = next {
            let coercion = self.coercions[co];
            self.states[co.0 as usize] = IN_PROGRESS;
            next = self.coercions.find_premise(coercion, |premise| self.states[premise.0 as usize] == UNSEEN);
            if next.is_some() {
                waiting.push(co);
            } else {
                let conclusion = self.rule(coercion);
                self.states[co.0 as usize] = self.conclusions.len() as u32 + CONCLUDED;
                super::arena::push(&mut self.conclusions, conclusion);
                next = waiting.pop();
            }
        }
        self.premise(root)
    }

    #[inline]
    fn premise(&self, co: Co) -> Result<Fact, Refusal> {
        let place = self.states[co.0 as usize].checked_sub(CONCLUDED).ok_or(Refusal::Circular)?;
        self.conclusions[place as usize]
    }

    #[inline(always)]
    fn rule(&mut self, coercion: Coercion) -> Result<Fact, Refusal> {
        let fact = |lhs, rhs, role| Fact { lhs, rhs, role, kinded: Kinded::EITHER_WAY };
        let anchored = |lhs, rhs, role| Fact { lhs, rhs, role, kinded: Kinded::all() };
        match coercion {
            Coercion::Absent => Err(Refusal::NotEvidence),
            Coercion::Hole(filling) => self.premise(filling.ok_or(Refusal::Unsolved)?),
            Coercion::Given(index) => {
                let input = self.problem.inputs.get(index).map(|input| input.equality);
                let given = input
                    .filter(|e| e.flavour.is_given() && self.problem.quantifiers.get(&index).is_none())
                    .ok_or(Refusal::NotEvidence)?;
                Ok(anchored(given.lhs, given.rhs, given.flavour.rel.role()))
            }
            Coercion::Instance(id) => self.instance(&self.coercions[id]),
            Coercion::Definition(var) => Ok(anchored(var, self.definition(var)?, Role::Nominal)),
            Coercion::Refl(ty) => Ok(fact(ty, ty, Role::Nominal)),
            Coercion::Phantom(lhs, rhs) => Ok(fact(lhs, rhs, Role::Phantom)),
            Coercion::Sym(co) => {
                self.premise(co).map(|p| Fact { lhs: p.rhs, rhs: p.lhs, kinded: p.kinded.reversed(), ..p })
            }
            Coercion::Trans(first, second) => {
                let (a, b) = (self.premise(first)?, self.premise(second)?);
                require(a.rhs == b.lhs, Refusal::Mismatch)?;
                Ok(Fact { lhs: a.lhs, rhs: b.rhs, role: a.role.max(b.role), kinded: a.kinded.then(b.kinded) })
            }
            Coercion::App(f, x) => self.app(self.premise(f)?, self.premise(x)?),
            Coercion::Forall(skolem, body) => {
                // No Given or definition mentions a skolem, so the body holds for every type.
                let var = self.types.var(skolem).filter(|var| var.sort == VarSort::Skolem);
                let (kind, body) = (var.ok_or(Refusal::Definition)?.kind, self.premise(body)?);
                let [lhs, rhs] = [body.lhs, body.rhs].map(|side| self.types.close(skolem, kind, side));
                Ok(Fact { lhs, rhs, ..body })
            }
            Coercion::Axiom(redex, index, hint) => self.axioms.apply(self.types, redex, index as usize, hint),
            Coercion::Nth(index, co) => self.nth(index as usize, self.premise(co)?),
            Coercion::Left(co) => self.halves(self.premise(co)?).map(|[left, _]| left),
            Coercion::Right(co) => self.halves(self.premise(co)?).map(|[_, right]| right),
            Coercion::Coherence(cast, kinds) => {
                let Node::Cast(inner, id) = self.types.node(cast) else {
                    return Err(Refusal::Mismatch);
                };
                let kinds = self.premise(kinds)?;
                require(kinds.role <= self.kind_role, Refusal::Role)?;
                let target = self.types.cast_info(id).kind;
                require((self.kind(inner)?, target) == (kinds.lhs, kinds.rhs), Refusal::Kind)?;
                Ok(fact(inner, cast, Role::Nominal))
            }
            Coercion::Kind(co) => {
                let types = self.premise(co)?;
                require(types.role != Role::Phantom, Refusal::Role)?;
                require(types.kinded.contains(Kinded::EITHER_WAY), Refusal::Kind)?;
                Ok(anchored(self.kind(types.lhs)?, self.kind(types.rhs)?, self.kind_role))
            }
        }
    }

    fn kind(&mut self, ty: Ty) -> Result<Ty, Refusal> {
        self.types.kind_of(ty).ok_or(Refusal::Kind)
    }

    fn instance(&mut self, Instance { given, arguments, premises }: &Instance) -> Result<Fact, Refusal> {
        let quantifier = self.problem.quantifiers.get(given).ok_or(Refusal::NotEvidence)?;
        require(
            (arguments.len(), premises.len()) == (quantifier.binders.len(), quantifier.premises.len()),
            Refusal::Mismatch,
        )?;
        for (&argument, binder) in arguments.iter().zip(&quantifier.binders) {
            let kind = self.types.instantiate(binder.kind, arguments);
            require(self.kind(argument)? == kind && !self.types.has(argument, Flags::POLY), Refusal::Kind)?;
        }
        for (&proof, premise) in premises.iter().zip(&quantifier.premises) {
            let (fact, needed) = (self.premise(proof)?, premise.map(|side| self.types.instantiate(side, arguments)));
            require([fact.lhs, fact.rhs] == needed.sides(), Refusal::Mismatch)?;
            require(fact.role <= needed.flavour.rel.role(), Refusal::Role)?;
        }
        let conclusion = self.problem.inputs[*given].equality.map(|side| self.types.instantiate(side, arguments));
        Ok(Fact {
            lhs: conclusion.lhs,
            rhs: conclusion.rhs,
            role: conclusion.flavour.rel.role(),
            kinded: Kinded::empty(),
        })
    }

    fn app(&mut self, f: Fact, x: Fact) -> Result<Fact, Refusal> {
        // One side's role is enough: change the argument under that head, then the head.
        let allowed = self.types.next_role(f.lhs).max(self.types.next_role(f.rhs));
        require(x.role <= allowed, Refusal::Role)?;
        Ok(Fact {
            lhs: self.types.app(f.lhs, x.lhs),
            rhs: self.types.app(f.rhs, x.rhs),
            role: f.role.max(x.role.min(Role::Representational)),
            kinded: f.kinded & x.kinded & Kinded::EITHER_WAY,
        })
    }

    fn nth(&self, index: usize, whole: Fact) -> Result<Fact, Refusal> {
        let types = &*self.types;
        let con = types.rigid_head(whole.lhs).filter(|&con| types.head_con(whole.rhs) == Some(con));
        let def = &types[con.ok_or(Refusal::Decomposition)?];
        let (left, right) = (types.args(whole.lhs), types.args(whole.rhs));
        require(left.len() == right.len() && index < left.len(), Refusal::Decomposition)?;
        let role = match whole.role {
            Role::Nominal => Role::Nominal,
            Role::Representational if def.sort.is_generative() => def.role(index),
            _ => return Err(Refusal::Decomposition),
        };
        Ok(Fact { lhs: left[index], rhs: right[index], role, kinded: whole.kinded.part() })
    }

    fn halves(&self, whole: Fact) -> Result<[Fact; 2], Refusal> {
        require(whole.role == Role::Nominal, Refusal::Role)?;
        let split = |ty| match self.types.head_def(ty) {
            Some(def) if def.sort.is_family() && self.types.arg_count(ty) <= def.arity() => None,
            _ => self.types.split_app(ty),
        };
        let ((f, x), (g, y)) = split(whole.lhs).zip(split(whole.rhs)).ok_or(Refusal::Decomposition)?;
        Ok([(f, g), (x, y)].map(|(lhs, rhs)| Fact { lhs, rhs, role: whole.role, kinded: whole.kinded.part() }))
    }

    /// Definitions are sound if substituting them all ends and keeps kinds and scopes.
    fn definition(&mut self, var: Ty) -> Result<Ty, Refusal> {
        let info = *self.types.var(var).ok_or(Refusal::Definition)?;
        require(matches!(info.sort, VarSort::Flexible | VarSort::Name), Refusal::Definition)?;
        let value = info.definition.ok_or(Refusal::Definition)?;
        require(!self.types.has(value, Flags::SKOLEM), Refusal::Definition)?;
        require(self.kind(value)? == info.kind, Refusal::Kind)?;
        let mut stack = vec![(var, false)];
        while let Some((ty, parts_done)) = stack.pop() {
            if parts_done {
                self.finite.insert(ty, true);
            } else if let Some(&finite) = self.finite.get(&ty) {
                require(finite, Refusal::Definition)?;
            } else if self.types.has(ty, Flags::FLEXIBLE | Flags::NAME) {
                self.finite.insert(ty, false);
                stack.push((ty, true));
                let definition = self.types.var(ty).and_then(|var| var.definition);
                stack.extend(self.types.children(ty).chain(definition).map(|part| (part, false)));
            }
        }
        Ok(value)
    }
}
