//! A proof as a chain of types, each one step from the last.

use crate::evidence::{Checker, Co, Coercion};
use crate::solver::{Run, Solution};
use crate::types::{InputId, Node, Role, Ty, Types, deep};
use rustc_hash::FxHashSet;

/// A longer chain is cut short.
const MAX_STEPS: usize = 12;
/// How many coercion and type nodes one chain may visit.
const MAX_WORK: usize = 4000;

/// The way from a type to one of its parts.
#[derive(Clone, Copy)]
enum Turn {
    Function,
    Argument,
    /// Into a `forall`, opened with this skolem.
    Body(Ty),
}

pub(crate) struct Step {
    pub to: Ty,
    pub role: Role,
    pub by: Reason,
}

/// Why a step holds. A list has the first few Givens that it rests on.
pub(crate) enum Reason {
    Given(InputId),
    Instance(Vec<InputId>),
    Phantom,
    /// This equation, from 0, reduces this type.
    Axiom(Ty, u32),
    Kinds(Vec<InputId>),
    Decomposition(Vec<InputId>),
}

/// Makes the chains of one solution.
pub(crate) struct Chains<'a> {
    run: &'a Run<'a>,
    /// The solution's store, and the types of the steps so far.
    pub types: Types,
}

impl<'a> Chains<'a> {
    pub fn new(solution: &'a Solution) -> Self {
        Chains { run: &solution.run, types: solution.run.types.clone() }
    }

    /// The first steps from a Wanted's left side to its right, and whether they are all.
    pub fn of(&mut self, wanted: InputId) -> (Vec<Step>, bool) {
        steps(self.run, &mut self.types, wanted)
    }
}

fn steps(run: &Run, types: &mut Types, id: InputId) -> (Vec<Step>, bool) {
    let (problem, coercions) = (&run.problem, run.derivation.coercions());
    let mut checker = Checker::new(types, coercions, problem.statement(), run.kind_role);
    let mut current = run.problem.inputs[id].equality.lhs;
    let start = checker.types.zonk(current);
    let (mut steps, mut path, mut work) = (Vec::<Step>::new(), Vec::new(), 0);
    // Each entry has a coercion, whether it is reversed, and how its path differs from the last.
    let mut pending = vec![(run.derivation.proof(id), false, 0, None)];
    while let Some((co, reversed, depth, turn)) = pending.pop() {
        path.truncate(depth);
        path.extend(turn);
        let here = |co, reversed, turn| (co, reversed, path.len(), turn);
        work += 1;
        match coercions[co] {
            _ if work > MAX_WORK || steps.len() == MAX_STEPS => return (steps, false),
            Coercion::Refl(_) => {}
            Coercion::Hole(Some(inner)) => pending.push(here(inner, reversed, None)),
            Coercion::Sym(inner) => pending.push(here(inner, !reversed, None)),
            Coercion::Trans(a, b) => {
                pending.extend(if reversed { [a, b] } else { [b, a] }.map(|co| here(co, reversed, None)))
            }
            Coercion::App(f, x) => {
                pending.extend([here(x, reversed, Some(Turn::Argument)), here(f, reversed, Some(Turn::Function))])
            }
            Coercion::Forall(skolem, body) | Coercion::Rebind(skolem, _, body) => {
                pending.push(here(body, reversed, Some(Turn::Body(skolem))))
            }
            _ => {
                let Ok(fact) = checker.infer(co) else { return (steps, false) };
                current = replace(checker.types, current, &path, if reversed { fact.lhs } else { fact.rhs });
                work += path.len();
                // Steps that only unfold the solver's own variables, or that go back, are left out.
                let to = checker.types.zonk(current);
                match [start].into_iter().chain(steps.iter().map(|step| step.to)).position(|earlier| earlier == to) {
                    Some(position) => steps.truncate(position),
                    None => steps.push(Step { to, role: fact.role, by: reason(run, co) }),
                }
            }
        }
    }
    (steps, true)
}

fn replace(types: &mut Types, ty: Ty, path: &[Turn], new: Ty) -> Ty {
    let Some((&turn, rest)) = path.split_first() else { return new };
    deep(|| match (types.node(ty), turn) {
        (Node::App(f, x), Turn::Function) => {
            let f = replace(types, f, rest, new);
            types.app(f, x)
        }
        (Node::App(f, x), Turn::Argument) => {
            let x = replace(types, x, rest, new);
            types.app(f, x)
        }
        (Node::Forall(kind, body), Turn::Body(skolem)) => {
            let body = types.open(body, skolem);
            let body = replace(types, body, rest, new);
            types.close(skolem, kind, body)
        }
        _ => ty,
    })
}

fn reason(run: &Run, co: Co) -> Reason {
    match run.derivation.coercions()[co] {
        Coercion::Given(index) => Reason::Given(index),
        Coercion::Instance(_) => Reason::Instance(givens(run, co)),
        Coercion::Phantom(..) => Reason::Phantom,
        Coercion::Axiom(redex, index, _) => Reason::Axiom(redex, index),
        Coercion::Kind(_) => Reason::Kinds(givens(run, co)),
        _ => Reason::Decomposition(givens(run, co)),
    }
}

/// The first few Givens that `co` rests on.
fn givens(run: &Run, co: Co) -> Vec<InputId> {
    let (mut pending, mut seen, mut found) = (vec![co], FxHashSet::default(), Vec::new());
    while let Some(co) = pending.pop().filter(|_| found.len() < 4 && seen.len() < MAX_WORK) {
        match run.derivation.coercions()[co] {
            _ if !seen.insert(co) => {}
            Coercion::Given(index) => found.push(index),
            Coercion::Instance(id) => found.push(run.derivation.coercions()[id].given),
            _ => pending.extend(run.derivation.coercions().premises(co).rev()),
        }
    }
    found
}
