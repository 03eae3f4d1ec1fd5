//! Results as JSON objects. Keys are only ever added.

use super::text::{Detail, bindings, equations, explanation, why_not_normal};
use crate::solver::{NormalForm, Solution};
use crate::types::{Problem, TypeRef};
use serde_json::{Value, json};

fn substitution<'a>(pairs: impl Iterator<Item = (&'a str, TypeRef<'a>)>) -> Value {
    bindings(pairs).into_iter().collect()
}

pub(crate) fn solution(solution: &Solution, detail: Detail) -> Value {
    let mut object = json!({
        "problem": solution.run.problem.name(),
        "strategy": solution.run.strategy.name(),
        "verdict": solution.verdict().to_string(),
        "substitution": substitution(solution.substitution()),
        "residual": equations(solution.residual(), true),
        "stats": solution.stats(),
        "bounds": solution.bounds().iter().map(|bound| bound.name()).collect::<Value>(),
        "unmet": solution.unmet().collect::<Value>(),
    });
    if !solution.run.problem.blocks.is_flat() && solution.focus.is_none() {
        object["implications"] = solution.implications().iter().map(ToString::to_string).collect();
    }
    if detail.explanation {
        object["explanation"] = explanation(solution, detail).into();
    }
    if let Some(cycle) = solution.cycle() {
        object["cycle"] = cycle.into();
    }
    if detail.evidence {
        object["evidence"] =
            solution.evidence().map(|(name, coercion)| json!({"wanted": name, "coercion": coercion})).collect();
    }
    if detail.trace {
        object["trace"] = solution.trace().into();
    }
    object
}

pub(crate) fn normal_form(problem: &Problem, form: &NormalForm) -> Value {
    json!({
        "problem": problem.name(),
        "verdict": form.verdict().to_string(),
        "substitution": substitution(form.substitution()),
        "stuck": equations(form.stuck(), false),
        "explanation": Vec::from_iter(why_not_normal(form)),
    })
}
