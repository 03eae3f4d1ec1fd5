//! The checker: works out what a coercion proves. `docs/kernel.md` has the rules, by these names.

use super::fact::{Fact, Holds, Refusal, require};
use super::kinds::Kinds;
use super::scope::Scopes;
use super::{BlockId, Co, Coercion, CoercionArena, EqRel, Equality, Flags, InputId, Instance, Node, Role};
use super::{Statement, Ty, Types, VarSort, arena, validate};
use rustc_hash::FxHashSet;

/// A coercion's state is one of these, or else its place among the conclusions plus `CONCLUDED`.
/// Zero for unseen lets the states of a long proof cost nothing until they are needed.
const UNSEEN: u32 = 0;
const IN_PROGRESS: u32 = 1;
const CONCLUDED: u32 = 2;

pub(crate) struct Checker<'a> {
    pub types: &'a mut Types,
    coercions: &'a CoercionArena,
    statement: Statement<'a>,
    kind_role: Role,
    /// Are the declarations valid, and the substitution finite? Nothing is accepted otherwise.
    footing: Result<(), Refusal>,
    kinds: Kinds,
    scopes: Scopes,
    /// The quantified Givens that were found well kinded.
    quantifiers: FxHashSet<InputId>,
    states: Vec<u32>,
    conclusions: Vec<Result<Fact, Refusal>>,
}

fn nominal(lhs: Ty, rhs: Ty, holds: Holds) -> Fact {
    Fact { lhs, rhs, role: Role::Nominal, holds }
}

impl<'a> Checker<'a> {
    pub fn new(types: &'a mut Types, coercions: &'a CoercionArena, statement: Statement<'a>, kind_role: EqRel) -> Self {
        let footing = require(types.has_finite_variables(), Refusal::Definition)
            .and_then(|()| require(validate(types).is_empty(), Refusal::Declaration));
        let (kinds, states) = (Kinds::new(kind_role), vec![UNSEEN; coercions.len()]);
        let (kind_role, (scopes, quantifiers, conclusions)) = (kind_role.role(), Default::default());
        Checker { types, coercions, statement, kind_role, footing, kinds, scopes, quantifiers, states, conclusions }
    }

    /// Accepts if `goal` is well kinded, and `co` proves it from what is in scope in `block`.
    pub fn check_in(&mut self, block: BlockId, co: Co, goal: Equality) -> Result<(), Refusal> {
        self.check(co, goal)?;
        goal.sides().into_iter().try_for_each(|side| self.whole(side))?;
        match self.statement.blocks.is_flat() {
            true => Ok(()),
            false => self.scopes.check(self.types, self.coercions, self.statement, co, block),
        }
    }

    /// Accepts if `co` proves `goal` in some scope, provided that `goal` is well kinded.
    pub fn check(&mut self, co: Co, goal: Equality) -> Result<(), Refusal> {
        proves(self.infer(co)?, goal)
    }

    /// What `co` proves with no proviso.
    pub fn infer_outright(&mut self, co: Co) -> Result<Fact, Refusal> {
        self.infer(co)?;
        self.outright(co)
    }

    /// What `root` proves, with the proviso that the fact states.
    pub fn infer(&mut self, root: Co) -> Result<Fact, Refusal> {
        self.footing?;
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
                arena::push(&mut self.conclusions, conclusion);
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

    /// A premise that is taken apart cannot rely on what is known of the conclusion's sides.
    fn outright(&mut self, co: Co) -> Result<Fact, Refusal> {
        let fact = self.premise(co)?;
        if fact.holds != Holds::ALWAYS {
            let (left, right) = (self.well_kinded(fact.lhs), self.well_kinded(fact.rhs));
            let suffices = |side: Result<(), _>, holds| side.is_ok() && fact.holds.contains(holds);
            if !suffices(left, Holds::IF_LEFT) && !suffices(right, Holds::IF_RIGHT) {
                left.and(right)?;
            }
        }
        Ok(Fact { holds: Holds::ALWAYS, ..fact })
    }

    /// Kind-checks `ty`, and the coercion of each cast in it.
    #[inline(always)]
    fn well_kinded(&mut self, ty: Ty) -> Result<(), Refusal> {
        if self.kinds.known(self.types, ty).is_some() { Ok(()) } else { self.check_kinds(ty) }
    }

    fn check_kinds(&mut self, ty: Ty) -> Result<(), Refusal> {
        let casts = self.kinds.check(self.types, ty)?;
        for &cast in &casts {
            let Node::Cast(_, id) = self.types.node(cast) else { return Err(Refusal::Kind) };
            let witness = Co(self.types.cast_info(id).witness);
            require((witness.0 as usize) < self.states.len(), Refusal::NotEvidence)?;
            let kinds = super::deep(|| self.infer(witness))?;
            self.coherence(cast, kinds)?;
        }
        self.kinds.vouch_for(ty);
        Ok(())
    }

    /// A family without all its arguments can be a side only on the way to a call.
    fn whole(&mut self, ty: Ty) -> Result<(), Refusal> {
        require(!self.types.is_unsaturated(ty), Refusal::Kind).and_then(|()| self.well_kinded(ty))
    }

    #[inline(always)]
    fn rule(&mut self, coercion: Coercion) -> Result<Fact, Refusal> {
        match coercion {
            Coercion::Absent => Err(Refusal::NotEvidence),
            Coercion::Hole(filling) => self.premise(filling.ok_or(Refusal::Unsolved)?),
            Coercion::Given(input) => self.given(input),
            Coercion::Instance(id) => self.instance(&self.coercions[id]),
            Coercion::Definition(var) => self.definition(var),
            Coercion::Refl(ty) => Ok(nominal(ty, ty, Holds::IF_EITHER)),
            Coercion::Phantom(lhs, rhs) => Ok(Fact { lhs, rhs, role: Role::Phantom, holds: Holds::empty() }),
            Coercion::Sym(co) => self.premise(co).map(Fact::reversed),
            Coercion::Trans(first, second) => self.trans(self.premise(first)?, self.premise(second)?),
            Coercion::App(f, x) => self.app(self.premise(f)?, self.premise(x)?),
            Coercion::Forall(skolem, body) => {
                let kind = self.kind_of(skolem)?;
                self.forall(skolem, nominal(kind, kind, Holds::IF_EITHER), self.premise(body)?)
            }
            Coercion::Rebind(skolem, kinds, body) => self.forall(skolem, self.premise(kinds)?, self.premise(body)?),
            Coercion::Axiom(redex, index, hint) => {
                let con = self.types.head_con(redex).ok_or(Refusal::Axiom)?;
                let role = if self.types.is_call(redex) { Role::Nominal } else { Role::Representational };
                require(!self.statement.scope.hides(con, index), Refusal::Hidden)?;
                let rhs = self.kinds.conversion.axioms.apply(self.types, con, redex, index as usize, hint)?;
                Ok(Fact { lhs: redex, rhs, role, holds: Holds::IF_LEFT })
            }
            Coercion::Nth(index, co) => self.outright(co).and_then(|whole| self.nth(index as usize, whole)),
            Coercion::Left(co) => self.halves(co).map(|[left, _]| left),
            Coercion::Right(co) => self.halves(co).map(|[_, right]| right),
            Coercion::Coherence(cast, kinds) => self.coherence(cast, self.premise(kinds)?),
            Coercion::Kind(co) => {
                let Fact { lhs, rhs, role, holds } = self.outright(co)?;
                require(role != Role::Phantom, Refusal::Role)?;
                Ok(Fact { lhs: self.kind_of(lhs)?, rhs: self.kind_of(rhs)?, role: self.kind_role, holds })
            }
        }
    }

    fn kind_of(&mut self, ty: Ty) -> Result<Ty, Refusal> {
        self.types.kind_of(ty).ok_or(Refusal::Kind)
    }

    fn has_kind(&mut self, ty: Ty, kind: Ty) -> Result<(), Refusal> {
        let found = self.kind_of(ty)?;
        self.kinds.convert(self.types, found, kind)
    }

    fn given(&mut self, input: InputId) -> Result<Fact, Refusal> {
        let Equality { flavour, lhs, rhs } = self.statement.inputs.get(input).ok_or(Refusal::NotEvidence)?.equality;
        require(flavour.is_given() && !self.statement.quantifiers.contains_key(&input), Refusal::NotEvidence)?;
        self.whole(lhs).and_then(|()| self.whole(rhs))?;
        Ok(Fact { lhs, rhs, role: flavour.rel.role(), holds: Holds::ALWAYS })
    }

    fn instance(&mut self, Instance { given, arguments, premises }: &Instance) -> Result<Fact, Refusal> {
        let quantifier = self.statement.quantifiers.get(given).ok_or(Refusal::NotEvidence)?;
        let conclusion = self.statement.inputs[*given].equality;
        require(conclusion.flavour.is_given(), Refusal::NotEvidence)?;
        require(arguments.len() == quantifier.binders.len(), Refusal::Mismatch)?;
        require(premises.len() == quantifier.premises.len(), Refusal::Mismatch)?;
        if !self.quantifiers.contains(given) {
            require(self.kind_role == Role::Nominal || !quantifier.is_higher_kinded(self.types), Refusal::Role)?;
            let sides = || quantifier.premises.iter().chain([&conclusion]).flat_map(|equality| equality.sides());
            if !self.kinds.accepts(self.types, &quantifier.binders, sides()) {
                let generic = self.types.skolems_for(&quantifier.binders);
                for side in sides() {
                    let side = self.types.instantiate(side, &generic);
                    self.whole(side)?;
                }
            }
            self.quantifiers.insert(*given);
        }
        let mut holds = Holds::ALWAYS;
        for (index, (&argument, binder)) in arguments.iter().zip(&quantifier.binders).enumerate() {
            // At `f := H`, for a family of arity 2, `forall f a. (f a Int ~ v Int) => f a ~ v` is false.
            require(!self.types.is_unsaturated(argument) && !self.types.has(argument, Flags::POLY), Refusal::Kind)?;
            let (kind, param) = (self.types.instantiate(binder.kind, arguments), self.types.param(index));
            self.has_kind(argument, kind)?;
            if let Err(refusal) = self.well_kinded(argument) {
                let [left, right] = conclusion.sides().map(|side| self.types.mentions(side, param));
                require(left || right, refusal)?;
                holds &= Holds::when(left, right);
            }
        }
        for (&proof, premise) in premises.iter().zip(&quantifier.premises) {
            proves(self.premise(proof)?, premise.map(|side| self.types.instantiate(side, arguments)))?;
        }
        let Equality { flavour, lhs, rhs } = conclusion.map(|side| self.types.instantiate(side, arguments));
        Ok(Fact { lhs, rhs, role: flavour.rel.role(), holds })
    }

    /// Under the substitution, this is reflexivity.
    fn definition(&mut self, var: Ty) -> Result<Fact, Refusal> {
        let info = *self.types.var(var).ok_or(Refusal::Definition)?;
        let value = info.definition.ok_or(Refusal::Definition)?;
        if info.sort == VarSort::Flexible {
            return self.well_kinded(var).map(|()| nominal(var, value, Holds::ALWAYS));
        }
        require(info.sort == VarSort::Name && self.types.is_call(value), Refusal::Definition)?;
        require(!self.types.has(value, Flags::SKOLEM), Refusal::Definition)?;
        self.has_kind(value, info.kind).map(|()| nominal(var, value, Holds::IF_EITHER))
    }

    #[inline(always)]
    fn trans(&mut self, a: Fact, b: Fact) -> Result<Fact, Refusal> {
        require(a.rhs == b.lhs, Refusal::Mismatch)?;
        let (from_left, from_right) = (a.holds.contains(Holds::IF_LEFT), b.holds.contains(Holds::IF_RIGHT));
        let is_known = a.holds == Holds::ALWAYS || b.holds == Holds::ALWAYS;
        // The type in the middle is new unless one end leads to it.
        let holds = if !is_known && (from_left || from_right) {
            a.holds & b.holds
        } else {
            if !is_known {
                self.well_kinded(a.rhs)?;
            }
            match (b.holds.contains(Holds::IF_LEFT), a.holds.contains(Holds::IF_RIGHT)) {
                (true, true) => Holds::ALWAYS,
                (left, right) => Holds::when(left, right),
            }
        };
        Ok(Fact { lhs: a.lhs, rhs: b.rhs, role: a.role.max(b.role), holds })
    }

    #[inline(always)]
    fn app(&mut self, f: Fact, x: Fact) -> Result<Fact, Refusal> {
        // One side's role is enough: change the argument under that head, then the head.
        let allowed = || self.types.next_role(f.lhs).max(self.types.next_role(f.rhs));
        require(x.role == Role::Nominal || x.role <= allowed(), Refusal::Role)?;
        // Phantom types need not have related kinds, and `=>` takes arguments that no other head of its kind does.
        let is_mixed = (self.types.head(f.lhs) == Ty::CONTEXT) != (self.types.head(f.rhs) == Ty::CONTEXT);
        let holds = if is_mixed || f.role.max(x.role) == Role::Phantom { Holds::empty() } else { Holds::IF_EITHER };
        Ok(Fact {
            lhs: self.types.app(f.lhs, x.lhs),
            rhs: self.types.app(f.rhs, x.rhs),
            role: f.role.max(x.role.min(Role::Representational)),
            holds: holds & f.holds & x.holds,
        })
    }

    /// No Given or definition mentions a skolem, so the body holds for every type of its kind.
    fn forall(&mut self, skolem: Ty, kinds: Fact, body: Fact) -> Result<Fact, Refusal> {
        require(self.types.var_sort(skolem) == Some(VarSort::Skolem), Refusal::Definition)?;
        require(kinds.role == Role::Nominal, Refusal::Role)?;
        require(self.kind_of(skolem)? == kinds.lhs, Refusal::Kind)?;
        let (lhs, rhs) = (self.types.close(skolem, kinds.lhs, body.lhs), self.types.close(skolem, kinds.rhs, body.rhs));
        // A variable that stays free must not have it in its kind.
        let inner: Vec<Ty> =
            self.types.subterms(&[lhs, rhs], Flags::SKOLEM).filter(|&ty| self.types.is_var(ty)).collect();
        require(!self.types.free_variables(&inner).contains(&skolem), Refusal::Scope)?;
        let holds = if body.role == Role::Phantom { Holds::empty() } else { Holds::IF_EITHER };
        Ok(Fact { lhs, rhs, role: body.role, holds: holds & kinds.holds & body.holds })
    }

    fn coherence(&mut self, cast: Ty, kinds: Fact) -> Result<Fact, Refusal> {
        let Node::Cast(inner, id) = self.types.node(cast) else { return Err(Refusal::Mismatch) };
        require(kinds.role <= self.kind_role, Refusal::Role)?;
        require(!self.types.is_unsaturated(inner) && self.types.cast_info(id).kind == kinds.rhs, Refusal::Kind)?;
        self.has_kind(inner, kinds.lhs)?;
        let from_left = kinds.holds.contains(Holds::IF_LEFT) || self.well_kinded(kinds.rhs).is_ok();
        Ok(nominal(inner, cast, Holds::when(from_left, true)))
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
        Ok(Fact { lhs: left[index], rhs: right[index], role, ..whole })
    }

    fn halves(&mut self, co: Co) -> Result<[Fact; 2], Refusal> {
        let whole = self.outright(co)?;
        require(whole.role == Role::Nominal, Refusal::Role)?;
        let split = |ty| self.types.split_app(ty).filter(|_| !self.types.is_unsaturated(ty));
        let ((f, x), (g, y)) = split(whole.lhs).zip(split(whole.rhs)).ok_or(Refusal::Decomposition)?;
        Ok([(f, g), (x, y)].map(|(lhs, rhs)| Fact { lhs, rhs, ..whole }))
    }
}

fn proves(fact: Fact, goal: Equality) -> Result<(), Refusal> {
    require([fact.lhs, fact.rhs] == goal.sides(), Refusal::Mismatch)?;
    require(fact.role <= goal.flavour.rel.role(), Refusal::Role)
}
