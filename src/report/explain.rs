//! A verdict in words.

use super::brief;
use super::chain::chain;
use super::path::path;
use crate::inspect::{Blocked, Chains, Failure, Origin, Solution, Status};
use crate::types::{BlockId, InputId, Place, Verdict, share_budget};

/// How many Wanteds, failures or implications are explained.
const SHOWN: usize = 8;

pub(crate) fn explanation(solution: &Solution) -> Vec<String> {
    let mut lines = match solution.verdict() {
        Verdict::Diverges => Vec::new(),
        Verdict::Limit => Vec::from_iter(limit(solution)),
        Verdict::Solved => successes(solution),
        _ => failure(solution),
    };
    lines.extend(other_blocks(solution));
    lines
        .extend(solution.bounds().iter().map(|bound| format!("{bound} cut the search short, without proof of a loop")));
    lines.extend(notes(solution));
    lines
}

/// The name and the coercion of each Wanted.
pub(crate) fn evidence(solution: &Solution) -> impl Iterator<Item = (String, String)> {
    let (problem, budget) = (solution.problem(), share_budget(solution.problem().wanteds().count()));
    solution.proofs().map(move |(input, proof)| (problem.label(input.into()), proof.show(budget)))
}

/// A type, and what it is rewritten to until it contains itself.
pub(crate) fn cycle(solution: &Solution) -> Option<Vec<String>> {
    let steps = solution.rewriting_loop()?.steps;
    let mut types = solution.types().clone();
    let mut terms = vec![steps.first()?.redex.parts().1];
    for step in steps.iter().take(4 * SHOWN) {
        terms.push(types.replace(terms[terms.len() - 1], step.redex.parts().1, step.reduct.parts().1));
    }
    let mut terms: Vec<String> = terms.into_iter().map(|term| brief(&types).show(term)).collect();
    terms.extend((steps.len() > 4 * SHOWN).then(|| "…".to_owned()));
    terms.dedup();
    if terms.len() == 1 {
        terms.push(terms[0].clone());
    }
    Some(terms)
}

/// What the strategy did that another might not have.
pub(crate) fn notes(solution: &Solution) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some((found, terms)) = solution.rewriting_loop().zip(cycle(solution)) {
        let rules = found.steps.iter().filter_map(|step| step.by).take(SHOWN);
        let rules: Vec<String> = rules.map(|by| format!("{} ({})", by.label(), by.bare().flavour)).collect();
        let by = if rules.is_empty() { String::new() } else { format!(", by {}", rules.join(" and ")) };
        let (item, at) = (found.item.label(), found.steps[0].at);
        notes.push(format!("rewriting {item} at {at} never ends: {} → …{by}", terms.join(" → ")));
    }
    let remarkable = solution.constraints().filter_map(|constraint| {
        let equality = constraint.bare();
        let shown = || brief(solution.types()).equality(equality);
        match constraint.status() {
            Status::Dropped if !constraint.descends_from(Origin::Shadow) => {
                Some(format!("{} dropped, since {} is forbidden: {}", constraint.label(), equality.flavour, shown()))
            }
            Status::Link(Blocked::Occurs) | Status::Parked(Blocked::Occurs)
                if !equality.flavour.is_wanted() && constraint.descends_from(Origin::Copy) =>
            {
                Some(format!("occurs check on the copy of {}: {}", constraint.label(), shown()))
            }
            _ => None,
        }
    });
    notes.extend(remarkable.take(SHOWN / 2));
    notes
}

fn successes(solution: &Solution) -> Vec<String> {
    let (problem, mut chains, mut wanteds) = (solution.problem(), None, solution.wanteds());
    // At one place in a program, the nominal Wanteds only say what the types are.
    wanteds.retain(|&input| !solution.is_narrowed() || !problem.inputs[input].equality.flavour.is_nominal());
    each(&wanteds, |input| {
        let steps = chain(problem, chains.get_or_insert_with(|| Chains::new(solution)), input);
        [heading(solution, input)].into_iter().chain(steps.into_iter().map(indent)).collect()
    })
}

fn paths(solution: &Solution, failures: &[Failure]) -> Vec<String> {
    each(failures, |failure| {
        let (problem, constraint) = (solution.problem(), failure.constraint());
        let is_contradictory = constraint.bare().flavour.is_given() && !problem.blocks.is_flat();
        let block = is_contradictory.then(|| {
            format!("the Givens of {} contradict each other", problem.block_name(failure.implication().into()))
        });
        block
            .into_iter()
            .chain([heading(solution, constraint.input().into())])
            .chain(path(failure).into_iter().map(indent))
            .collect()
    })
}

fn failure(solution: &Solution) -> Vec<String> {
    if let Some((input, refusal)) = solution.refused_evidence() {
        return vec![heading(solution, input), indent(format!("the checker refused the evidence found: {refusal}"))];
    }
    // Each block shows what decides its own verdict.
    let (mut failures, verdicts) = (solution.failures(), solution.implications());
    let verdict_of = |failure: &Failure| match failure.constraint().status() {
        Status::Failed(_) if failure.constraint().bare().flavour.is_given() => Verdict::Inaccessible,
        Status::Failed(_) => Verdict::Insoluble,
        _ => Verdict::Stuck,
    };
    let deciding: Vec<Failure> =
        failures.iter().copied().filter(|f| verdict_of(f) == verdicts[f.implication()]).collect();
    if !deciding.is_empty() {
        failures = deciding;
    }
    failures.sort_by_key(verdict_of);
    let conflicts = solution.conflicts().take(SHOWN);
    let conflicts = conflicts.map(|failed| format!("{} conflicts with a constraint that rewrote it", failed.label()));
    paths(solution, &failures).into_iter().chain(conflicts).collect()
}

/// As it was written, unless GHC wrote it.
fn heading(solution: &Solution, input: InputId) -> String {
    let (printer, equality) = (brief(solution.types()), solution.problem().inputs[input].equality);
    match solution.is_narrowed() {
        true => printer.relation(equality),
        false => format!("{} : {}", solution.problem().label(input), printer.internal().relation(equality)),
    }
}

/// Where some implication fails, the verdict of each.
fn other_blocks(solution: &Solution) -> Vec<String> {
    let problem = solution.problem();
    let is_site = solution.is_narrowed() || matches!(problem.setting.place, Place::Instance(_));
    if problem.blocks.is_flat() || solution.verdict() == Verdict::Solved || is_site {
        return Vec::new();
    }
    let verdicts: Vec<(usize, Verdict)> = solution.implications().into_iter().enumerate().collect();
    each(&verdicts, |(block, verdict)| vec![format!("{}: {verdict}", problem.block_name(BlockId::from(block)))])
}

/// The lines of the first few items, without repeats.
fn each<T: Copy>(items: &[T], explain: impl FnMut(T) -> Vec<String>) -> Vec<String> {
    let distinct: indexmap::IndexSet<Vec<String>> = items.iter().copied().take(SHOWN).map(explain).collect();
    let rest = items.get(SHOWN..).filter(|rest| !rest.is_empty()).map(|rest| format!("and {} more", rest.len()));
    distinct.into_iter().flatten().chain(rest).collect()
}

fn indent(line: String) -> String {
    format!("  {line}")
}

fn limit(solution: &Solution) -> Option<String> {
    let (item, fuel) = solution.out_of_fuel()?;
    Some(match solution.overflowed_at() {
        Some(depth) => format!("{} overflows: it needs more than {depth} nested reductions", item.label()),
        None => format!("the fuel ({fuel}) ran out on {}; --fuel raises the limit", item.label()),
    })
}
