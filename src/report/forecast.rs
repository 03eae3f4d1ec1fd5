//! Where a true coercion is one that GHC does not find, and how to get round that.

use super::brief;
use super::cause::{listed, recursion};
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
pub(crate) fn detours(solution: &Solution, models: &[&Strategy]) -> Vec<String> {
    let (mut ways, mut blames_recursion) = (IndexMap::<String, Vec<&str>>::new(), false);
    for model in models {
        let found = solution.detour(model);
        blames_recursion |= matches!(found, None | Some(Detour::Hide(_)));
        detour(solution, found).into_iter().for_each(|way| ways.entry(way).or_default().push(version(model)));
    }
    let is_shared = ways.values().all(|versions| versions.len() == models.len());
    let way = |(advice, versions): (String, Vec<&str>)| {
        if is_shared { advice } else { format!("for GHC {}, {advice}", listed(&versions)) }
    };
    let fix = (!ways.is_empty()).then(|| format!("fix: {}", Vec::from_iter(ways.into_iter().map(way)).join("; ")));
    recursion(solution.types(), solution.recursive_newtypes())
        .filter(|_| blames_recursion)
        .into_iter()
        .chain(fix)
        .collect()
}

fn version(model: &Strategy) -> &str {
    model.name().trim_start_matches("ghc-")
}

fn detour(solution: &Solution, found: Option<Detour>) -> Option<String> {
    let quoted = |text: &str| format!("`{text}`");
    Some(match found {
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
        None => super::fix(&solution.last_resort()?),
    })
}
