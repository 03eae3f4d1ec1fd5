//! A chain of steps in words.

use super::brief;
use crate::inspect::{Chains, Reason};
use crate::types::{InputId, Problem, Role, Ty, Types};

/// One line for the Wanted's left side, and one for each step from there to its right side.
pub(super) fn chain(problem: &Problem, chains: &mut Chains, id: InputId) -> Vec<String> {
    let (start, end) = (problem.inputs[id].equality.lhs, problem.inputs[id].equality.rhs);
    let ((steps, complete), types) = (chains.of(id), &chains.types);
    let mut rows: Vec<(String, String)> = vec![(format!("   {}", brief(types).show(start)), String::new())];
    for step in steps {
        let relation = if step.role == Role::Nominal { "~N" } else { "~R" };
        rows.push((format!("{relation} {}", brief(types).show(step.to)), reason(problem, types, step.by)));
    }
    if !complete {
        let relation = problem.inputs[id].equality.flavour.rel.letter();
        rows.push((format!("~{relation} {}", brief(types).show(end)), "by further steps".to_owned()));
    } else if rows.len() == 1 {
        return vec!["both sides are the same type".to_owned()];
    }
    let width = rows.iter().map(|(ty, _)| ty.chars().count()).filter(|&width| width < 60).max().unwrap_or(0);
    rows.into_iter().map(|(ty, why)| format!("{ty:width$}   {why}").trim_end().to_owned()).collect()
}

fn reason(problem: &Problem, types: &Types, reason: Reason) -> String {
    let named = |givens: Vec<InputId>| match givens.is_empty() {
        true => "the Givens".to_owned(),
        false => givens.into_iter().map(|given| problem.label(given)).collect::<Vec<_>>().join(", "),
    };
    match reason {
        Reason::Given(given) => format!("by the Given {}", problem.label(given)),
        Reason::Instance(givens) => format!("by an instance of the Given {}", named(givens)),
        Reason::Phantom => "at a phantom parameter".to_owned(),
        Reason::Axiom(redex, index) => axiom(types, redex, Some(index)),
        Reason::Kinds(givens) => format!("by the kinds in {}", named(givens)),
        Reason::Decomposition(givens) => format!("by decomposing {}", named(givens)),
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
