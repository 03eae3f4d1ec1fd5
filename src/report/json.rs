//! Results as JSON objects. Keys are only ever added.

use super::text::{Detail, bindings, equations, why_not_normal};
use crate::inspect::{NormalForm, Solution};
use crate::types::{Problem, TypeRef};
use serde_json::{Value, json};

fn substitution<'a>(pairs: impl Iterator<Item = (&'a str, TypeRef<'a>)>) -> Value {
    bindings(pairs).into_iter().collect()
}

pub(crate) fn solution(solution: &Solution, detail: Detail) -> Value {
    let mut object = json!({
        "problem": solution.problem().name(),
        "strategy": solution.strategy().name(),
        "verdict": solution.verdict().to_string(),
        "substitution": substitution(solution.substitution()),
        "residual": equations(solution.residual(), true),
        "stats": solution.stats(),
        "bounds": solution.bounds().iter().map(|bound| bound.name()).collect::<Value>(),
        "unmet": solution.unmet().collect::<Value>(),
    });
    if !solution.problem().blocks.is_flat() && !solution.is_narrowed() {
        object["implications"] = solution.implications().iter().map(ToString::to_string).collect();
    }
    if detail.explanation {
        object["explanation"] = super::explanation(solution).into();
    }
    if let Some(cycle) = super::cycle(solution) {
        object["cycle"] = cycle.into();
    }
    if detail.evidence {
        object["evidence"] =
            super::evidence(solution).map(|(name, coercion)| json!({"wanted": name, "coercion": coercion})).collect();
    }
    if detail.trace {
        object["trace"] = super::trace(solution).into();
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
