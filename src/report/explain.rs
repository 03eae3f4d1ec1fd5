//! A verdict in words.

use super::cause::{diagnose, turns_nominal};
use super::chain::chain;
use super::{brief, roles};
use crate::evidence::show_coercion;
use crate::solver::{Blocked, Id, Marks, Origin, Run, Side, Solution, Status};
use crate::types::{InputId, Types, Verdict};

/// How many Wanteds or failures are explained, and how many steps at each end of a long path.
const SHOWN: usize = 8;
const PATH_ENDS: usize = 5;

impl Solution<'_> {
    /// Why the verdict is what it is: a chain of steps for each solved Wanted, or the path to what
    /// blocks it, with the cause and a fix. The wording may change between releases.
    pub fn explanation(&self) -> Vec<String> {
        let run = &self.run;
        let mut lines = match self.verdict() {
            Verdict::Diverges => Vec::new(),
            Verdict::Limit => run.exhausted.map(|id| out_of_fuel(run, id)).into_iter().collect(),
            Verdict::Solved => self.each(run.problem.wanteds().collect(), |types, id| {
                [heading(run, id)].into_iter().chain(chain(run, types, id).into_iter().map(indent)).collect()
            }),
            _ => self.failure(),
        };
        lines
            .extend(self.bounds().iter().map(|bound| format!("{bound} cut the search short, without proof of a loop")));
        lines.extend(self.notes());
        lines
    }

    /// The coercion of each Wanted, by the Wanted's name, cut short if very large.
    pub fn evidence(&self) -> impl Iterator<Item = (String, String)> {
        let (Run { problem, types, .. }, coercions) = (&self.run, self.run.derivation.coercions());
        let budget = crate::types::share_budget(self.run.problem.wanteds().count());
        let show = move |id| show_coercion(problem, types, coercions, self.run.derivation.proof(id), budget);
        self.run.problem.wanteds().map(move |id| (problem.label(id), show(id)))
    }

    /// For [`Verdict::Diverges`]: a type, and what it is rewritten to until it contains itself.
    pub fn cycle(&self) -> Option<Vec<String>> {
        let (_, cycle) = self.run.cycle.as_ref()?;
        let mut types = self.run.types.clone();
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
        let run = &self.run;
        let mut notes = Vec::new();
        if let Some(((id, cycle), terms)) = run.cycle.as_ref().zip(self.cycle()) {
            let rules = cycle.steps.iter().filter_map(|step| step.by).take(SHOWN);
            let rules: Vec<String> =
                rules.map(|by| format!("{} ({})", run.label(by), run[by].equality.flavour)).collect();
            let by = if rules.is_empty() { String::new() } else { format!(", by {}", rules.join(" and ")) };
            notes.push(format!(
                "rewriting {} at {} never ends: {} → …{by}",
                run.label(*id),
                cycle.flavour,
                terms.join(" → ")
            ));
        }
        let remarkable = run.derivation.ids().filter_map(|id| {
            let equality = run[id].equality;
            let shown = || brief(&run.types).equality(equality);
            match run[id].status {
                Status::Dropped if run.derivation.ancestry(id).all(|step| run[step].origin() != Origin::Shadow) => {
                    Some(format!("{} dropped, since {} is forbidden: {}", run.label(id), equality.flavour, shown()))
                }
                Status::Link(Blocked::Occurs) | Status::Parked(Blocked::Occurs) if !equality.flavour.is_wanted() => {
                    let copied = run.derivation.ancestry(id).any(|step| run[step].origin() == Origin::Copy);
                    copied.then(|| format!("occurs check on the copy of {}: {}", run.label(id), shown()))
                }
                _ => None,
            }
        });
        notes.extend(remarkable.take(SHOWN / 2));
        notes
    }

    fn each<T: Copy>(&self, ids: Vec<T>, mut explain: impl FnMut(&mut Types, T) -> Vec<String>) -> Vec<String> {
        if ids.is_empty() {
            return Vec::new();
        }
        let mut types = self.run.types.clone();
        let distinct: indexmap::IndexSet<Vec<String>> =
            ids.iter().take(SHOWN).map(|&id| explain(&mut types, id)).collect();
        let mut lines: Vec<String> = distinct.into_iter().flatten().collect();
        lines.extend(ids.get(SHOWN..).filter(|rest| !rest.is_empty()).map(|rest| format!("and {} more", rest.len())));
        lines
    }

    fn failure(&self) -> Vec<String> {
        let run = &self.run;
        if let Some((id, refusal)) =
            self.refused.filter(|_| self.verdict() == Verdict::Stuck && self.residual.is_empty())
        {
            return vec![heading(run, id), indent(format!("the checker refused the evidence found: {refusal}"))];
        }
        let is_given = self.verdict() == Verdict::Inaccessible;
        let mut blocked: Vec<Id> = run
            .derivation
            .failures()
            .iter()
            .map(|failure| failure.id)
            .filter(|&id| run[id].equality.flavour.is_given() == is_given)
            .collect();
        blocked.sort_unstable();
        // A Wanted and its shadow fail alike.
        if blocked.iter().any(|&id| run[id].equality.flavour.is_wanted()) {
            blocked.retain(|&id| run[id].equality.flavour.is_wanted());
        }
        // What one Wanted made of another is no root cause, so those two are shown as they were.
        let (conflicts, mut roots): (Vec<Id>, Vec<Id>) =
            blocked.into_iter().partition(|&id| run[id].marks.contains(Marks::REWRITTEN_BY_WANTED));
        if roots.is_empty() {
            roots.clone_from(if self.residual.is_empty() { &conflicts } else { &self.residual });
        }
        let mut lines = self.each(roots, |types, id| path(run, types, id));
        let conflict = |&id: &Id| format!("{} conflicts with a constraint that rewrote it", run.label(id));
        lines.extend(conflicts.iter().take(SHOWN).map(conflict));
        lines
    }
}

fn indent(line: String) -> String {
    format!("  {line}")
}

fn heading(run: &Run, input: InputId) -> String {
    let written = brief(&run.types).internal().relation(run.problem.inputs[input].equality);
    format!("{} : {written}", run.problem.label(input))
}

fn out_of_fuel(run: &Run, id: Id) -> String {
    format!("the fuel ({}) ran out on {}; --fuel raises the limit", run.fuel, run.label(id))
}

/// From the user's constraint to the blocked one, with the cause and a fix.
fn path(run: &Run, types: &mut Types, blocked: Id) -> Vec<String> {
    let mut ids: Vec<Id> = run.derivation.ancestry(blocked).collect();
    ids.reverse();
    let mut lines = vec![heading(run, run.derivation.input_of(blocked))];
    let mut last = brief(types).internal().relation(run[ids[0]].equality);
    for (position, &id) in ids.iter().enumerate().skip(1) {
        let is_middle = position > PATH_ENDS && position + PATH_ENDS < ids.len() && turns_nominal(run, id).is_none();
        if is_middle {
            lines.extend((lines[lines.len() - 1] != "  …").then(|| "  …".to_owned()));
            continue;
        }
        let shown = brief(types).relation(run[id].equality);
        if std::mem::replace(&mut last, shown.clone()) != shown {
            lines.extend(step(run, id, &shown).map(indent));
        }
    }
    let cause = diagnose(run, types, blocked);
    lines.push(format!("  cause: {}", cause.why));
    lines.extend(cause.fix.map(|fix| format!("  fix: {fix}")));
    lines
}

fn step(run: &Run, id: Id, shown: &str) -> Option<String> {
    let (types, parent) = (&run.types, run[run[id].parent()?].equality);
    let verb = if run[id].equality.flavour.is_wanted() { "needs" } else { "implies" };
    let head = |side| brief(types).show(types.head(side));
    Some(match run[id].origin() {
        Origin::Input | Origin::Swapped | Origin::Shadow | Origin::Retry | Origin::Copy | Origin::Naming => {
            return None;
        }
        Origin::Rewritten | Origin::Linked | Origin::Unfolded | Origin::Flattened | Origin::Cast => {
            format!("rewrites to {shown}")
        }
        Origin::Unwrapped(sides) => {
            let mut names: Vec<String> =
                Side::BOTH.into_iter().filter(|&side| sides.has(side)).map(|side| head(parent.sides()[side])).collect();
            names.dedup();
            format!("unwrapping {} gives {shown}", names.join(" and "))
        }
        Origin::Argument(index) => {
            let (con, index) = (types.head_con(parent.lhs)?, usize::from(index));
            let place = format!("{} of `{}`", roles::parameter(types, con, index), types.name(con));
            match turns_nominal(run, id) {
                Some(_) => format!(
                    "{verb} {shown}, since {place} is nominal: {}",
                    roles::why(types, &run.problem.sources, con, index)
                ),
                None => format!("{verb} {shown}, for {place}"),
            }
        }
        Origin::Function => format!("{verb} {shown}, for the type that is applied"),
        Origin::Operand => format!("{verb} {shown}, for the argument"),
        Origin::Body => format!("{verb} {shown}, under the `forall`"),
        Origin::Saturated => format!("implies {shown}, for one argument among others"),
        Origin::Premise => format!("{verb} {shown}, for a premise of a quantified Given"),
        Origin::Instance => format!("may use {shown}, by a quantified Given"),
        Origin::Kinds => format!("{verb} {shown}, for the kinds"),
        Origin::Injectivity => format!("implies {shown}, by injectivity"),
        Origin::Functionality => format!("implies {shown}, since one call has one result"),
    })
}
