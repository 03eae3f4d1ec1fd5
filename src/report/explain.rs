//! A verdict in words.

use super::cause::{diagnose, turns_nominal};
use super::chain::chain;
use super::{brief, roles};
use crate::evidence::show_coercion;
use crate::solver::{Blocked, Id, Marks, Origin, Solution, Solver, Status};
use crate::types::{Types, Verdict};

/// How many Wanteds or failures are explained, and how many steps at each end of a long path.
const SHOWN: usize = 8;
const PATH_ENDS: usize = 5;

impl Solution<'_> {
    /// Why the verdict is what it is: a chain of steps for each solved Wanted, or the path to what
    /// blocks it, with the cause and a fix. The wording may change between releases.
    pub fn explanation(&self) -> Vec<String> {
        let solver = &self.solver;
        let mut lines = match self.verdict() {
            Verdict::Diverges => Vec::new(),
            Verdict::Limit => solver.exhausted.map(|id| out_of_fuel(solver, id)).into_iter().collect(),
            Verdict::Solved => self.each(solver.wanteds().collect(), |types, id| {
                [heading(solver, id)].into_iter().chain(chain(solver, types, id).into_iter().map(indent)).collect()
            }),
            _ => self.failure(),
        };
        lines.extend(self.bounds().map(|bound| format!("{bound} cut the search short, without proof of a loop")));
        lines.extend(self.notes());
        lines
    }

    /// The coercion of each Wanted, by the Wanted's name, cut short if very large.
    pub fn evidence(&self) -> impl Iterator<Item = (String, String)> {
        let Solver { problem, types, coercions, .. } = &self.solver;
        let budget = crate::types::share_budget(self.solver.wanteds().count());
        let show = move |id: Id| show_coercion(problem, types, coercions, self.solver.proof(id), budget);
        self.solver.wanteds().map(move |id| (problem.label(id.index()), show(id)))
    }

    /// For [`Verdict::Diverges`]: a type, and what it is rewritten to until it contains itself.
    pub fn cycle(&self) -> Option<Vec<String>> {
        let (_, cycle) = self.solver.cycle.as_ref()?;
        let mut types = self.solver.types.clone();
        let mut terms = vec![cycle.steps.first()?.redex];
        for step in cycle.steps.iter().take(4 * SHOWN) {
            terms.push(types.replace(terms[terms.len() - 1], step.redex, step.reduct));
        }
        let mut terms: Vec<String> = terms.into_iter().map(|term| brief(&types).show(term)).collect();
        terms.extend((cycle.steps.len() > 4 * SHOWN).then(|| "…".to_owned()));
        terms.dedup();
        if terms.len() == 1 {
            terms.push(terms[0].clone());
        }
        Some(terms)
    }

    /// What the strategy did that another might not have.
    pub(crate) fn notes(&self) -> Vec<String> {
        let solver = &self.solver;
        let mut notes = Vec::new();
        if let Some(((id, cycle), terms)) = solver.cycle.as_ref().zip(self.cycle()) {
            let rules = cycle.steps.iter().filter_map(|step| step.by).take(SHOWN);
            let rules: Vec<String> =
                rules.map(|by| format!("{} ({})", origin(solver, by), solver[by].equality.flavour)).collect();
            let by = if rules.is_empty() { String::new() } else { format!(", by {}", rules.join(" and ")) };
            notes.push(format!(
                "rewriting {} at {} never ends: {} → …{by}",
                origin(solver, *id),
                cycle.flavour,
                terms.join(" → ")
            ));
        }
        let remarkable = solver.ids().filter_map(|id| {
            let equality = solver[id].equality;
            let shown = || brief(&solver.types).equality(equality);
            match solver[id].status {
                Status::Dropped if solver.ancestry(id).all(|step| solver[step].origin != Origin::Shadow) => Some(
                    format!("{} dropped, since {} is forbidden: {}", origin(solver, id), equality.flavour, shown()),
                ),
                Status::Link(Blocked::Occurs) | Status::Parked(Blocked::Occurs) if !equality.flavour.is_wanted() => {
                    let copied = solver.ancestry(id).any(|step| solver[step].origin == Origin::Copy);
                    copied.then(|| format!("occurs check on the copy of {}: {}", origin(solver, id), shown()))
                }
                _ => None,
            }
        });
        notes.extend(remarkable.take(SHOWN / 2));
        notes
    }

    fn each(&self, ids: Vec<Id>, mut explain: impl FnMut(&mut Types, Id) -> Vec<String>) -> Vec<String> {
        if ids.is_empty() {
            return Vec::new();
        }
        let mut types = self.solver.types.clone();
        let distinct: indexmap::IndexSet<Vec<String>> =
            ids.iter().take(SHOWN).map(|&id| explain(&mut types, id)).collect();
        let mut lines: Vec<String> = distinct.into_iter().flatten().collect();
        lines.extend(ids.get(SHOWN..).filter(|rest| !rest.is_empty()).map(|rest| format!("and {} more", rest.len())));
        lines
    }

    fn failure(&self) -> Vec<String> {
        let solver = &self.solver;
        if let Some((id, refusal)) =
            self.refused.filter(|_| self.verdict() == Verdict::Stuck && self.residual.is_empty())
        {
            return vec![heading(solver, id), indent(format!("the checker refused the evidence found: {refusal}"))];
        }
        let is_given = self.verdict() == Verdict::Inaccessible;
        let mut blocked: Vec<Id> =
            solver.failures().filter(|&id| solver[id].equality.flavour.is_given() == is_given).collect();
        // A Wanted and its shadow fail alike.
        if blocked.iter().any(|&id| solver[id].equality.flavour.is_wanted()) {
            blocked.retain(|&id| solver[id].equality.flavour.is_wanted());
        }
        // What one Wanted made of another is no root cause, so those two are shown as they were.
        let (conflicts, mut roots): (Vec<Id>, Vec<Id>) =
            blocked.into_iter().partition(|&id| solver[id].marks.contains(Marks::TAINTED));
        if roots.is_empty() {
            roots.clone_from(if self.residual.is_empty() { &conflicts } else { &self.residual });
        }
        let mut lines = self.each(roots, |types, id| path(solver, types, id));
        let conflict = |&id: &Id| format!("{} conflicts with a constraint that rewrote it", origin(solver, id));
        lines.extend(conflicts.iter().take(SHOWN).map(conflict));
        lines
    }
}

fn indent(line: String) -> String {
    format!("  {line}")
}

/// The name of the input that `id` comes from.
pub(super) fn origin(solver: &Solver, id: Id) -> String {
    solver.problem.label(solver.ancestry(id).last().unwrap_or(id).index())
}

fn heading(solver: &Solver, input: Id) -> String {
    let written = brief(&solver.types).internal().relation(solver[input].equality);
    format!("{} : {written}", solver.problem.label(input.index()))
}

fn out_of_fuel(solver: &Solver, id: Id) -> String {
    format!("the fuel ({}) ran out on {}; --fuel raises the limit", solver.fuel, origin(solver, id))
}

/// From the user's constraint to the blocked one, with the cause and a fix.
fn path(solver: &Solver, types: &mut Types, blocked: Id) -> Vec<String> {
    let mut ids: Vec<Id> = solver.ancestry(blocked).collect();
    ids.reverse();
    let mut lines = vec![heading(solver, ids[0])];
    let mut last = brief(types).internal().relation(solver[ids[0]].equality);
    for (position, &id) in ids.iter().enumerate().skip(1) {
        let is_middle = position > PATH_ENDS && position + PATH_ENDS < ids.len() && turns_nominal(solver, id).is_none();
        if is_middle {
            lines.extend((lines[lines.len() - 1] != "  …").then(|| "  …".to_owned()));
            continue;
        }
        let shown = brief(types).relation(solver[id].equality);
        if std::mem::replace(&mut last, shown.clone()) != shown {
            lines.extend(step(solver, id, &shown).map(indent));
        }
    }
    let cause = diagnose(solver, types, blocked);
    lines.push(format!("  cause: {}", cause.why));
    lines.extend(cause.fix.map(|fix| format!("  fix: {fix}")));
    lines
}

fn step(solver: &Solver, id: Id, shown: &str) -> Option<String> {
    let (types, parent) = (&solver.types, solver[solver[id].parent].equality);
    let verb = if solver[id].equality.flavour.is_wanted() { "needs" } else { "implies" };
    let head = |side| brief(types).show(types.head(side));
    Some(match solver[id].origin {
        Origin::Input | Origin::Swapped | Origin::Shadow | Origin::Retry | Origin::Copy | Origin::Naming => {
            return None;
        }
        Origin::Rewritten | Origin::Linked | Origin::Unfolded | Origin::Flattened | Origin::Cast => {
            format!("rewrites to {shown}")
        }
        Origin::Unwrapped(sides) => {
            let mut names: Vec<String> = [parent.lhs, parent.rhs]
                .into_iter()
                .zip(sides)
                .filter(|side| side.1)
                .map(|side| head(side.0))
                .collect();
            names.dedup();
            format!("unwrapping {} gives {shown}", names.join(" and "))
        }
        Origin::Argument(index) => {
            let (con, index) = (types.head_con(parent.lhs)?, usize::from(index));
            let place = format!("{} of `{}`", roles::parameter(types, con, index), types.name(con));
            match turns_nominal(solver, id) {
                Some(_) => format!(
                    "{verb} {shown}, since {place} is nominal: {}",
                    roles::why(types, &solver.problem.sources, con, index)
                ),
                None => format!("{verb} {shown}, for {place}"),
            }
        }
        Origin::Function => format!("{verb} {shown}, for the type that is applied"),
        Origin::Operand => format!("{verb} {shown}, for the argument"),
        Origin::Body => format!("{verb} {shown}, under the `forall`"),
        Origin::Saturated => format!("implies {shown}, for one argument among others"),
        Origin::Kinds => format!("{verb} {shown}, for the kinds"),
        Origin::Injectivity => format!("implies {shown}, by injectivity"),
        Origin::Functionality => format!("implies {shown}, since one call has one result"),
    })
}
