//! Where a true coercion is one that GHC does not find, and how to get round that.

use super::brief;
use crate::inspect::{Detour, Fix, Solution};
use crate::strategy::{Answer, Strategy};
use indexmap::IndexMap;

/// `GHC 9.0 and 9.6 reject it; GHC 9.10 accepts it`.
pub(crate) fn note(answers: &[(&Strategy, Answer)]) -> String {
    let mut versions = IndexMap::<String, Vec<&str>>::new();
    let mut answers = answers.to_vec();
    answers.sort_by_key(|&(_, answer)| answer == Answer::Accepts);
    for (model, answer) in answers {
        versions.entry(answer.to_string()).or_default().push(version(model));
    }
    let claim = |(verb, versions): (String, Vec<&str>)| {
        let object = if verb == "overflows" { "on it (\"Reduction stack overflow\")" } else { "it" };
        let verb = if versions.len() == 1 { &verb } else { verb.trim_end_matches('s') };
        format!("GHC {} {verb} {object}", listed(&versions))
    };
    format!("note: this coercion is true, but {}", Vec::from_iter(versions.into_iter().map(claim)).join("; "))
}

/// A way round for each of these models, with its versions unless it serves them all.
pub(crate) fn detours(solution: &Solution, models: &[&Strategy]) -> String {
    let mut ways = IndexMap::<String, Vec<&str>>::new();
    models.iter().for_each(|model| ways.entry(detour(solution, model)).or_default().push(version(model)));
    let is_shared = ways.len() == 1;
    let way = |(advice, versions): (String, Vec<&str>)| {
        if is_shared { advice } else { format!("for GHC {}, {advice}", listed(&versions)) }
    };
    format!("fix: {}", Vec::from_iter(ways.into_iter().map(way)).join("; "))
}

fn version(model: &Strategy) -> &str {
    model.name().trim_start_matches("ghc-")
}

fn detour(solution: &Solution, model: &Strategy) -> String {
    let quoted = |text: &str| format!("`{text}`");
    match solution.detour(model) {
        Some(Detour::Depth) => "compile with -freduction-depth=0".to_owned(),
        Some(Detour::Hide(constructors)) => format!(
            "put this coercion in a module where {} {} not in scope, and GHC will use the roles instead",
            listed(&Vec::from_iter(constructors.iter().map(|name| format!("the constructor {}", quoted(name))))),
            if constructors.len() == 1 { "is" } else { "are" }
        ),
        Some(Detour::Steps(types, stops)) => {
            let stops = Vec::from_iter(stops.iter().map(|&stop| quoted(&brief(&types).show(stop))));
            format!("coerce in steps, by way of {}", stops.join(", then "))
        }
        Some(Detour::Assume(equality)) => super::fix(&Fix::Assume(equality)),
        None => super::fix(&Fix::Convert),
    }
}

fn listed(items: &[impl std::borrow::Borrow<str>]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {}", first.join(", "), last.borrow()),
        _ => items.concat(),
    }
}
