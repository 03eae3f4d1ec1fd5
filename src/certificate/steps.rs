//! Coercions as a certificate's steps. Under the substitution, and without casts, many are reflexivity.

use super::lower::Lowering;
use super::page::{Shape, Term};
use super::statement::Stated;
use crate::kernel::{Binding, Checker, Co, Coercion, CoercionArena, Instance};
use crate::types::{InputId, Ty, deep};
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
        // That rules out a circle.
        self.checker.infer(co).map_err(|_| REFUSED)?;
        self.step(co).map(|step| self.number(step))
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

    fn translate(&mut self, co: Co) -> Result<Step, Unsupported> {
        let [lhs, rhs] = self.sides(co)?;
        Ok(match self.coercions[co] {
            Coercion::Absent | Coercion::Hole(None) => return Err(REFUSED),
            Coercion::Hole(Some(filling)) => self.step(filling)?,
            Coercion::Refl(_) | Coercion::Definition(_) | Coercion::Coherence(..) => Step::Refl(self.lower(rhs)),
            Coercion::Given(given) => self.given(given, &[], &[])?,
            Coercion::Instance(id) => {
                let Instance { given, arguments, premises } = &self.coercions[id];
                self.given(*given, arguments, premises)?
            }
            Coercion::Phantom(..) => {
                let text = format!("phantom {} {}", self.show(lhs), self.show(rhs));
                self.write(text)
            }
            Coercion::Sym(inner) => self.step(inner).map(|inner| self.sym(inner))?,
            Coercion::Trans(first, second) => {
                let halves = [self.step(first)?, self.step(second)?];
                self.trans(halves)
            }
            Coercion::App(f, x) => match [self.step(f)?, self.step(x)?] {
                [Step::Refl(f), Step::Refl(x)] => Step::Refl(self.out.page.term(Shape::App(f, x))),
                halves => self.infer("app".into(), &halves),
            },
            Coercion::Forall(skolem, body) => {
                let kind = self.checker.types.kind_of(skolem).ok_or(REFUSED)?;
                let kinds = Step::Refl(self.lower(kind));
                self.forall(skolem, [lhs, rhs], kinds, body)?
            }
            Coercion::Rebind(skolem, kinds, body) => {
                let kinds = self.step(kinds)?;
                self.forall(skolem, [lhs, rhs], kinds, body)?
            }
            Coercion::Axiom(redex, index, _) => self.axiom(redex, index as usize)?,
            Coercion::Nth(index, whole) => {
                let [side, _] = self.sides(whole)?;
                let later = self.checker.types.arg_count(side) - 1 - index as usize;
                self.part(whole, later, true, lhs)?
            }
            Coercion::Left(whole) => self.part(whole, 1, false, lhs)?,
            Coercion::Right(whole) => self.part(whole, 0, true, lhs)?,
            Coercion::Kind(inner) => self.kinds(inner)?,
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

    /// Drops some arguments, and then perhaps takes the last of the rest. The part starts at `lhs`.
    fn part(&mut self, whole: Co, dropped: usize, takes_argument: bool, lhs: Ty) -> Result<Step, Unsupported> {
        let rules = std::iter::repeat_n("left", dropped).chain(takes_argument.then_some("right"));
        Ok(match self.step(whole)? {
            Step::Refl(_) => Step::Refl(self.lower(lhs)),
            whole => rules.fold(whole, |step, rule| self.infer(rule.into(), &[step])),
        })
    }

    fn forall(&mut self, skolem: Ty, [lhs, rhs]: [Ty; 2], kinds: Step, body: Co) -> Result<Step, Unsupported> {
        let premises = [kinds, self.step(body)?];
        let text = format!("forall {} {} {}", self.show(skolem), self.show(lhs), self.show(rhs));
        Ok(self.infer(text, &premises))
    }

    fn values(&mut self, text: &mut String, pairs: impl Iterator<Item = (Term, Ty)>) {
        for (variable, value) in pairs {
            _ = write!(text, " ({} {})", self.out.page.show(variable), self.show(value));
        }
    }

    fn given(&mut self, given: InputId, arguments: &[Ty], premises: &[Co]) -> Result<Step, Unsupported> {
        let (number, variables) = self.stated.givens.get(&given).ok_or(REFUSED)?;
        let premises = premises.iter().map(|&premise| self.step(premise)).collect::<Result<Vec<_>, _>>()?;
        let mut text = format!("given {number}");
        self.values(&mut text, variables.iter().copied().zip(arguments.iter().copied()));
        Ok(self.infer(text, &premises))
    }

    fn axiom(&mut self, redex: Ty, index: usize) -> Result<Step, Unsupported> {
        let types = &mut *self.checker.types;
        let (con, args) = (types.head_con(redex).ok_or(REFUSED)?, types.args(redex));
        let Some(equation) = types[con].equations.get(index).cloned() else {
            let text = format!("compute {}", self.show(redex));
            return Ok(self.write(text));
        };
        let variables = self.stated.equations.get(&(con, index)).ok_or("it uses an equation that nothing leads to")?;
        self.binding.bind(types, &equation, &args).then_some(()).ok_or(REFUSED)?;
        let mut text = format!("axiom {} {}", self.out.show(types, types[con].ty), index + 1);
        if let dropped @ 1.. = equation.patterns.len() - args.len() {
            _ = write!(text, " eta {dropped}");
        }
        let values = self.binding.values.clone();
        self.values(&mut text, variables.iter().zip(values).filter_map(|(&variable, value)| Some((variable, value?))));
        Ok(self.write(text))
    }

    /// That the sides of `co` have equal kinds. The checker's rules say so only of a Given.
    fn kinds(&mut self, co: Co) -> Result<Step, Unsupported> {
        const BEYOND: Unsupported = "it equates two kinds by taking types apart";
        if let Some(&known) = self.of_kinds.get(&co) {
            return Ok(known);
        }
        let kinds = self.sides(co)?.map(|side| self.checker.types.kind_of(side).map(|kind| self.lower(kind)));
        let step = match (kinds, self.coercions[co]) {
            ([Some(j), Some(k)], _) if j == k => Step::Refl(j),
            (_, Coercion::Given(given)) => {
                let (number, _) = self.stated.givens.get(&given).ok_or(REFUSED)?;
                self.write(format!("kinds {number}"))
            }
            (_, Coercion::Hole(Some(inner))) => deep(|| self.kinds(inner))?,
            (_, Coercion::Coherence(_, kinds)) => self.step(kinds)?,
            (_, Coercion::Sym(inner)) => deep(|| self.kinds(inner)).map(|inner| self.sym(inner))?,
            (_, Coercion::Trans(first, second)) => {
                let halves = deep(|| Ok([self.kinds(first)?, self.kinds(second)?]))?;
                self.trans(halves)
            }
            _ => return Err(BEYOND),
        };
        self.of_kinds.insert(co, step);
        Ok(step)
    }
}
