//! A proof as a chain of types, each one step from the last.

use super::brief;
use crate::evidence::{Checker, Co, Coercion};
use crate::solver::Run;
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

struct Step {
    to: Ty,
    role: Role,
    by: Co,
}

/// One line for the Wanted's left side, and one for each step from there to its right side.
pub(super) fn chain(run: &Run, types: &mut Types, id: InputId) -> Vec<String> {
    let (start, end) = (run.problem.inputs[id].equality.lhs, run.problem.inputs[id].equality.rhs);
    let (steps, complete) = steps(run, types, id);
    let mut rows: Vec<(String, String)> = vec![(format!("   {}", brief(types).show(start)), String::new())];
    for Step { to, role, by } in steps {
        let relation = if role == Role::Nominal { "~N" } else { "~R" };
        rows.push((format!("{relation} {}", brief(types).show(to)), reason(run, by)));
    }
    if !complete {
        let relation = run.problem.inputs[id].equality.flavour.rel.letter();
        rows.push((format!("~{relation} {}", brief(types).show(end)), "by further steps".to_owned()));
    } else if rows.len() == 1 {
        return vec!["both sides are the same type".to_owned()];
    }
    let width = rows.iter().map(|(ty, _)| ty.chars().count()).filter(|&width| width < 60).max().unwrap_or(0);
    rows.into_iter().map(|(ty, why)| format!("{ty:width$}   {why}").trim_end().to_owned()).collect()
}

/// The first steps, and whether they are all.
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
            Coercion::Forall(skolem, body) => pending.push(here(body, reversed, Some(Turn::Body(skolem)))),
            _ => {
                let Ok(fact) = checker.infer(co) else { return (steps, false) };
                current = replace(checker.types, current, &path, if reversed { fact.lhs } else { fact.rhs });
                work += path.len();
                // Steps that only unfold the solver's own variables, or that go back, are left out.
                let to = checker.types.zonk(current);
                match [start].into_iter().chain(steps.iter().map(|step| step.to)).position(|earlier| earlier == to) {
                    Some(position) => steps.truncate(position),
                    None => steps.push(Step { to, role: fact.role, by: co }),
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

fn reason(run: &Run, co: Co) -> String {
    let types = &run.types;
    match run.derivation.coercions()[co] {
        Coercion::Given(index) => format!("by the Given {}", run.problem.label(index)),
        Coercion::Instance(_) => format!("by an instance of the Given {}", givens(run, co)),
        Coercion::Phantom(..) => "at a phantom parameter".to_owned(),
        Coercion::Axiom(redex, index, _) => axiom(types, redex, Some(index)),
        Coercion::Kind(_) => format!("by the kinds in {}", givens(run, co)),
        _ => format!("by decomposing {}", givens(run, co)),
    }
}

pub(super) fn axiom(types: &Types, redex: Ty, index: Option<u32>) -> String {
    let Some(con) = types.head_con(redex) else { return "by an axiom".to_owned() };
    match (types[con].sort.is_family(), index) {
        (true, _) if types[con].operation.is_some() => format!("by the built-in {}", types.name(con)),
        (true, Some(index)) => format!("by equation {} of {}", index + 1, types.name(con)),
        (true, None) => format!("by the family {}", types.name(con)),
        (false, _) => format!("by the newtype {}", types.name(con)),
    }
}

/// The first few Givens that `co` rests on.
fn givens(run: &Run, co: Co) -> String {
    let (mut pending, mut seen, mut found) = (vec![co], FxHashSet::default(), Vec::new());
    while let Some(co) = pending.pop().filter(|_| found.len() < 4 && seen.len() < MAX_WORK) {
        match run.derivation.coercions()[co] {
            _ if !seen.insert(co) => {}
            Coercion::Given(index) => found.push(run.problem.label(index)),
            Coercion::Instance(id) => found.push(run.problem.label(run.derivation.coercions()[id].given)),
            _ => pending.extend(run.derivation.coercions().premises(co).rev()),
        }
    }
    if found.is_empty() { "the Givens".to_owned() } else { found.join(", ") }
}
