//! Coercions as a certificate's steps. Under the substitution, and without casts, many are reflexivity.

use super::lower::Lowering;
use super::page::{Shape, Term};
use super::statement::Stated;
use crate::kernel::{Binding, Checker, Co, Coercion, CoercionArena, Instance, Refusal};
use crate::types::{InputId, Role, Ty, VarSort, deep};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// Why a coercion has no steps.
pub(super) type Unsupported = &'static str;
const REFUSED: Unsupported = "the kernel refuses its coercion";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// It is written only when another step needs it.
    Refl(Term),
    Written(u32),
}

pub(super) struct Steps<'a, 'b> {
    out: &'a mut Lowering<'b>,
    stated: &'a Stated,
    checker: Checker<'a>,
    coercions: &'a CoercionArena,
    binding: Binding,
    of_coercions: FxHashMap<Co, Step>,
    of_kinds: FxHashMap<Co, Step>,
    /// Each step so far, so that none is written twice.
    numbers: FxHashMap<String, u32>,
}

impl<'a, 'b> Steps<'a, 'b> {
    pub fn new(out: &'a mut Lowering<'b>, stated: &'a Stated, checker: Checker<'a>, all: &'a CoercionArena) -> Self {
        let (binding, of_coercions, of_kinds, numbers) = Default::default();
        Steps { out, stated, checker, coercions: all, binding, of_coercions, of_kinds, numbers }
    }

    /// The number of the step that proves what `co` does.
    pub fn prove(&mut self, co: Co) -> Result<u32, Unsupported> {
        match self.checker.infer(co) {
            Err(Refusal::Circular) => Err(REFUSED),
            _ => self.step(co).map(|step| self.number(step)),
        }
    }

    fn write(&mut self, text: String) -> Step {
        let next = self.numbers.len() as u32 + 1;
        Step::Written(*self.numbers.entry(text).or_insert_with_key(|text| {
            self.out.page.line(format_args!("{next} = {text}"));
            next
        }))
    }

    fn number(&mut self, step: Step) -> u32 {
        match step {
            Step::Written(number) => number,
            Step::Refl(term) => {
                let text = format!("refl {}", self.out.page.show_briefly(term));
                let written = self.write(text);
                self.number(written)
            }
        }
    }

    fn infer(&mut self, mut text: String, premises: &[Step]) -> Step {
        premises.iter().for_each(|&premise| _ = write!(text, " {}", self.number(premise)));
        self.write(text)
    }

    fn lower(&mut self, ty: Ty) -> Term {
        self.out.lower(self.checker.types, ty)
    }

    fn show(&mut self, ty: Ty) -> String {
        let term = self.lower(ty);
        self.out.page.show_briefly(term)
    }

    fn sides(&mut self, co: Co) -> Result<[Ty; 2], Unsupported> {
        self.checker.infer(co).map(|fact| [fact.lhs, fact.rhs]).map_err(|_| REFUSED)
    }

    fn step(&mut self, co: Co) -> Result<Step, Unsupported> {
        if let Some(&known) = self.of_coercions.get(&co) {
            return Ok(known);
        }
        let step = deep(|| self.translate(co))?;
        self.of_coercions.insert(co, step);
        Ok(step)
    }

    /// A coercion that the kernel refuses is written as it stands, so that the two checkers can be compared.
    fn translate(&mut self, co: Co) -> Result<Step, Unsupported> {
        let start = self.sides(co).ok().map(|[lhs, _]| lhs);
        // An equality across kinds lets one side stand for the other, under a cast that is not written.
        use Coercion::{Given, Instance as Quantified, Left, Nth, Right};
        if let (Given(_) | Quantified(_) | Left(_) | Right(_) | Nth(..), Some(_)) = (self.coercions[co], start) {
            self.out.has_casts |= self.one_kind(co)?.is_none();
        }
        Ok(match self.coercions[co] {
            Coercion::Absent | Coercion::Hole(None) => return Err(REFUSED),
            Coercion::Hole(Some(filling)) => self.step(filling)?,
            Coercion::Refl(ty) => Step::Refl(self.lower(ty)),
            Coercion::Definition(ty) | Coercion::Coherence(ty, _) => {
                Step::Refl(self.lower(start.and(Some(ty)).ok_or(REFUSED)?))
            }
            Coercion::Given(given) => self.given(given, &[], &[])?,
            Coercion::Instance(id) => {
                let Instance { given, arguments, premises } = &self.coercions[id];
                self.given(*given, arguments, premises)?
            }
            Coercion::Phantom(lhs, rhs) => {
                let text = format!("phantom {} {}", self.show(lhs), self.show(rhs));
                self.write(text)
            }
            Coercion::Sym(inner) => self.step(inner).map(|inner| self.sym(inner))?,
            Coercion::Trans(first, second) => {
                let halves = [self.step(first)?, self.step(second)?];
                if start.is_some() { self.trans(halves) } else { self.infer("trans".into(), &halves) }
            }
            Coercion::App(f, x) => match [self.step(f)?, self.step(x)?] {
                [Step::Refl(f), Step::Refl(x)] => Step::Refl(self.out.page.term(Shape::App(f, x))),
                halves => self.infer("app".into(), &halves),
            },
            Coercion::Forall(skolem, body) => self.forall(skolem, None, body)?,
            Coercion::Rebind(skolem, kinds, body) => self.forall(skolem, Some(kinds), body)?,
            Coercion::Axiom(redex, index, _) => self.axiom(redex, index as usize)?,
            Coercion::Nth(index, whole) => {
                let ([lhs, rhs], types) = (self.sides(whole)?, &*self.checker.types);
                let shape = |side| types.rigid_head(side).zip(Some(types.arg_count(side)));
                let (_, count) = shape(lhs).filter(|&left| shape(rhs) == Some(left)).ok_or(REFUSED)?;
                self.part(whole, count.checked_sub(index as usize + 1).ok_or(REFUSED)?, true, start)?
            }
            // A certificate's `left` and `right` do the work of `Nth` too, so they take more than these do.
            Coercion::Left(whole) | Coercion::Right(whole)
                if self.checker.infer(whole).is_ok_and(|fact| fact.role == Role::Representational) =>
            {
                return Err(REFUSED);
            }
            Coercion::Left(whole) => self.part(whole, 1, false, start)?,
            Coercion::Right(whole) => self.part(whole, 0, true, start)?,
            Coercion::Kind(inner) => start.ok_or(REFUSED).and_then(|_| self.kinds(inner))?,
        })
    }

    fn sym(&mut self, step: Step) -> Step {
        if let Step::Refl(_) = step { step } else { self.infer("sym".into(), &[step]) }
    }

    fn trans(&mut self, halves: [Step; 2]) -> Step {
        match halves {
            [Step::Refl(_), only] | [only, Step::Refl(_)] => only,
            _ => self.infer("trans".into(), &halves),
        }
    }

    /// Drops some arguments, and then perhaps takes the last of the rest.
    fn part(&mut self, whole: Co, dropped: usize, takes_last: bool, start: Option<Ty>) -> Result<Step, Unsupported> {
        let rules = std::iter::repeat_n("left", dropped).chain(takes_last.then_some("right"));
        Ok(match (self.step(whole)?, start) {
            (Step::Refl(_), Some(start)) => Step::Refl(self.lower(start)),
            (whole, _) => rules.fold(whole, |step, rule| self.infer(rule.into(), &[step])),
        })
    }

    fn forall(&mut self, skolem: Ty, kinds: Option<Co>, body: Co) -> Result<Step, Unsupported> {
        let own = self.checker.types.var(skolem).filter(|var| var.sort == VarSort::Skolem).ok_or(REFUSED)?.kind;
        let (first, [j, k]) = match kinds {
            Some(kinds) => (self.step(kinds)?, self.sides(kinds)?),
            None => (Step::Refl(self.lower(own)), [own; 2]),
        };
        (j == own).then_some(()).ok_or(REFUSED)?;
        let (premises, [s, t]) = ([first, self.step(body)?], self.sides(body)?);
        let [lhs, rhs] = [(j, s), (k, t)].map(|(kind, body)| {
            let whole = self.checker.types.close(skolem, kind, body);
            self.show(whole)
        });
        self.lower(skolem);
        let variable = self.out.variable(skolem).ok_or(REFUSED)?;
        Ok(self.infer(format!("forall {} {lhs} {rhs}", self.out.page.show(variable)), &premises))
    }

    fn values(&mut self, text: &mut String, pairs: impl Iterator<Item = (Term, Ty)>) {
        for (variable, value) in pairs {
            _ = write!(text, " ({} {})", self.out.page.show(variable), self.show(value));
        }
    }

    fn given(&mut self, given: InputId, arguments: &[Ty], premises: &[Co]) -> Result<Step, Unsupported> {
        let (number, variables) = self.stated.givens.get(&given).ok_or(REFUSED)?;
        (variables.len() == arguments.len()).then_some(()).ok_or(REFUSED)?;
        let premises = premises.iter().map(|&premise| self.step(premise)).collect::<Result<Vec<_>, _>>()?;
        let mut text = format!("given {number}");
        self.values(&mut text, variables.iter().copied().zip(arguments.iter().copied()));
        Ok(self.infer(text, &premises))
    }

    fn axiom(&mut self, redex: Ty, index: usize) -> Result<Step, Unsupported> {
        let types = &mut *self.checker.types;
        let (con, args) = (types.head_con(redex).ok_or(REFUSED)?, types.args(redex));
        let Some(equation) = types[con].equations.get(index).cloned() else {
            (index == types[con].equations.len()).then_some(()).ok_or(REFUSED)?;
            let text = format!("compute {}", self.show(redex));
            return Ok(self.write(text));
        };
        let variables = self.stated.equations.get(&(con, index)).ok_or("it uses an equation that nothing leads to")?;
        let dropped = equation.patterns.len().checked_sub(args.len());
        let dropped = dropped.filter(|_| self.binding.bind(types, &equation, &args)).ok_or(REFUSED)?;
        let mut text = format!("axiom {} {}", self.out.show(types, types[con].ty), index + 1);
        if dropped > 0 {
            _ = write!(text, " eta {dropped}");
        }
        let values = self.binding.values.clone();
        self.values(&mut text, variables.iter().zip(values).filter_map(|(&variable, value)| Some((variable, value?))));
        Ok(self.write(text))
    }

    /// The kind of both sides, if they have the same.
    fn one_kind(&mut self, co: Co) -> Result<Option<Term>, Unsupported> {
        let [j, k] = self.sides(co)?.map(|side| self.checker.types.kind_of(side).map(|kind| self.lower(kind)));
        Ok(j.filter(|_| j == k))
    }

    /// That the sides of `co` have equal kinds. The checker's rules say so only of a Given.
    fn kinds(&mut self, co: Co) -> Result<Step, Unsupported> {
        const BEYOND: Unsupported = "it equates two kinds by taking types apart";
        if let Some(&known) = self.of_kinds.get(&co) {
            return Ok(known);
        }
        let step = match (self.one_kind(co)?, self.coercions[co]) {
            (Some(kind), _) => Step::Refl(kind),
            (_, Coercion::Given(given)) => {
                let (number, _) = self.stated.givens.get(&given).ok_or(REFUSED)?;
                self.write(format!("kinds {number}"))
            }
            (_, Coercion::Hole(Some(inner))) => deep(|| self.kinds(inner))?,
            (_, Coercion::Coherence(_, kinds)) => self.step(kinds)?,
            (_, Coercion::Sym(inner)) => deep(|| self.kinds(inner)).map(|inner| self.sym(inner))?,
            (_, Coercion::Trans(first, second)) => {
                let halves = deep(|| Ok::<_, &str>([self.kinds(first)?, self.kinds(second)?]))?;
                self.trans(halves)
            }
            _ => return Err(BEYOND),
        };
        self.of_kinds.insert(co, step);
        Ok(step)
    }
}
