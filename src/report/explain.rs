//! A verdict in words.

use super::brief;
use super::chain::chain;
use super::path::path;
use crate::inspect::Failure;
use crate::solver::{Blocked, Id, Marks, Origin, Run, Solution, Status};
use crate::types::{BlockId, InputId, Verdict};

/// How many Wanteds, failures or implications are explained.
const SHOWN: usize = 8;

impl Solution<'_> {
    /// Why the verdict is what it is: a chain of steps for each solved Wanted, or the path to what
    /// blocks it, with the cause and a fix. The wording may change between releases.
    pub fn explanation(&self) -> Vec<String> {
        let run = &self.run;
        let mut lines = match self.verdict() {
            Verdict::Diverges => Vec::new(),
            Verdict::Limit => run.exhausted.map(|id| out_of_fuel(run, id)).into_iter().collect(),
            Verdict::Solved => self.successes(),
            _ => self.failure(),
        };
        lines.extend(self.other_blocks());
        lines
            .extend(self.bounds().iter().map(|bound| format!("{bound} cut the search short, without proof of a loop")));
        lines.extend(self.notes());
        lines
    }

    /// The coercion of each Wanted, by the Wanted's name, cut short if very large.
    pub fn evidence(&self) -> impl Iterator<Item = (String, String)> {
        let budget = crate::types::share_budget(self.run.problem.wanteds().count());
        self.proofs().map(move |(input, proof)| (self.run.problem.label(input.into()), proof.show(budget)))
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

    fn successes(&self) -> Vec<String> {
        let (run, mut types, mut wanteds) = (&self.run, None, self.wanteds());
        // At one place in a program, the nominal Wanteds only say what the types are.
        wanteds.retain(|&input| self.focus.is_none() || !run.problem.inputs[input].equality.flavour.is_nominal());
        each(&wanteds, |input| {
            let steps = chain(run, types.get_or_insert_with(|| run.types.clone()), input);
            [self.heading(input)].into_iter().chain(steps.into_iter().map(indent)).collect()
        })
    }

    fn paths(&self, failures: &[Failure]) -> Vec<String> {
        each(failures, |failure| {
            let (run, id) = (&self.run, failure.constraint.id);
            let is_contradictory = run[id].equality.flavour.is_given() && !run.problem.blocks.is_flat();
            let block = is_contradictory
                .then(|| format!("the Givens of {} contradict each other", run.problem.block_name(failure.block)));
            block
                .into_iter()
                .chain([self.heading(run.derivation.input_of(id))])
                .chain(path(failure).into_iter().map(indent))
                .collect()
        })
    }

    fn failure(&self) -> Vec<String> {
        let run = &self.run;
        let refused = self.refusals.iter().find(|(_, refusal)| *refusal != crate::Refusal::Unsolved);
        if let Some(&(input, refusal)) =
            refused.filter(|_| self.verdict() == Verdict::Stuck && self.residual.is_empty())
        {
            return vec![self.heading(input), indent(format!("the checker refused the evidence found: {refusal}"))];
        }
        // Each block shows what decides its own verdict.
        let (mut failures, verdicts) = (self.failures(), self.implications());
        let verdict_of = |failure: &Failure| match failure.constraint.status() {
            Status::Failed(_) if failure.constraint.equality().flavour().is_given() => Verdict::Inaccessible,
            Status::Failed(_) => Verdict::Insoluble,
            _ => Verdict::Stuck,
        };
        let deciding: Vec<Failure> =
            failures.iter().copied().filter(|f| verdict_of(f) == verdicts[f.implication()]).collect();
        if !deciding.is_empty() {
            failures = deciding;
        }
        failures.sort_by_key(verdict_of);
        let conflicts = run
            .derivation
            .failures()
            .iter()
            .filter(|failure| run[failure.id].marks.contains(Marks::REWRITTEN_BY_WANTED));
        let conflicts = conflicts
            .filter(|failure| self.concerns(failure.id))
            .take(SHOWN)
            .map(|failure| format!("{} conflicts with a constraint that rewrote it", run.label(failure.id)));
        self.paths(&failures).into_iter().chain(conflicts).collect()
    }

    /// As it was written, unless GHC wrote it.
    fn heading(&self, input: InputId) -> String {
        let (printer, equality) = (brief(&self.run.types), self.run.problem.inputs[input].equality);
        match self.focus {
            Some(_) => printer.relation(equality),
            None => format!("{} : {}", self.run.problem.label(input), printer.internal().relation(equality)),
        }
    }

    /// Where some implication fails, the verdict of each.
    fn other_blocks(&self) -> Vec<String> {
        if self.run.problem.blocks.is_flat() || self.verdict() == Verdict::Solved || self.focus.is_some() {
            return Vec::new();
        }
        let verdicts: Vec<(usize, Verdict)> = self.implications().into_iter().enumerate().collect();
        each(&verdicts, |(block, verdict)| {
            vec![format!("{}: {verdict}", self.run.problem.block_name(BlockId::from(block)))]
        })
    }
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

fn out_of_fuel(run: &Run, id: Id) -> String {
    format!("the fuel ({}) ran out on {}; --fuel raises the limit", run.fuel, run.label(id))
}
