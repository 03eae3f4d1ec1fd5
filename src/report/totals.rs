//! What a set of problems holds, and what each strategy made of them all.

use super::text::table;
use crate::inspect::{Origin, Solution};
use crate::types::{FlavourRole, Problem, Verdict};
use indexmap::IndexMap;
use serde_json::{Value, json};

#[derive(Default)]
pub(crate) struct Sums {
    verdicts: [u64; Verdict::ALL.len()],
    kick_outs: u64,
    copies: u64,
    peak_inert: u64,
    steps: u64,
    fuel: u64,
    /// The problems in which a D/R equality arose that is no copy, nor descended from one.
    with_derived_representational: u64,
}

#[derive(Default)]
pub(crate) struct Totals {
    problems: u64,
    /// The constraints as written, by flavour.
    flavours: [u64; FlavourRole::ALL.len()],
    strategies: IndexMap<String, Sums>,
}

impl Sums {
    pub fn of(solution: &Solution) -> Self {
        let stats = solution.stats();
        let (kick_outs, copies, peak_inert, steps, fuel) =
            (stats.kick_outs, stats.copies, stats.peak_inert, stats.steps, stats.fuel);
        let arises = solution
            .constraints()
            .any(|made| made.bare().flavour == FlavourRole::DR && !made.descends_from(Origin::Copy));
        let verdicts = std::array::from_fn(|index| u64::from(index == solution.verdict() as usize));
        Sums { verdicts, kick_outs, copies, peak_inert, steps, fuel, with_derived_representational: arises.into() }
    }
}

impl Totals {
    pub fn add_problem(&mut self, problem: &Problem) {
        self.problems += 1;
        problem.inputs.iter().for_each(|input| self.flavours[input.equality.flavour.index()] += 1);
    }

    pub fn has_several(&self) -> bool {
        self.problems > 1
    }

    pub fn add(&mut self, strategy: &str, more: &Sums) {
        if !self.strategies.contains_key(strategy) {
            self.strategies.insert(strategy.to_owned(), Sums::default());
        }
        let sums = &mut self.strategies[strategy];
        sums.verdicts.iter_mut().zip(more.verdicts).for_each(|(count, more)| *count += more);
        (sums.copies, sums.steps, sums.fuel) =
            (sums.copies + more.copies, sums.steps + more.steps, sums.fuel + more.fuel);
        sums.kick_outs += more.kick_outs;
        sums.peak_inert = sums.peak_inert.max(more.peak_inert);
        sums.with_derived_representational += more.with_derived_representational;
    }

    pub fn text(&self) -> String {
        let all = self.flavours.iter().sum::<u64>();
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / all.max(1) as f64);
        let flavours = [
            FlavourRole::ALL.map(|f| f.to_string()),
            self.flavours.map(|count| count.to_string()),
            self.flavours.map(share),
        ];
        let verdicts = Verdict::ALL.iter().rev().map(ToString::to_string);
        let heads = ["strategy".to_owned()]
            .into_iter()
            .chain(verdicts)
            .chain(["with D/R", "kick-outs", "copies", "peak inert", "steps", "fuel"].map(String::from));
        let row = |(name, sums): (&String, &Sums)| {
            let counts = sums.verdicts.iter().rev().copied().chain([
                sums.with_derived_representational,
                sums.kick_outs,
                sums.copies,
                sums.peak_inert,
                sums.steps,
                sums.fuel,
            ]);
            [name.clone()].into_iter().chain(counts.map(|count| count.to_string())).collect()
        };
        let rows: Vec<Vec<String>> = [heads.collect()].into_iter().chain(self.strategies.iter().map(row)).collect();
        format!(
            "totals: {} problems, {all} constraints\n{}\n{}",
            self.problems,
            table(&flavours.map(Vec::from), 0),
            table(&rows, 1)
        )
    }

    pub fn json(&self) -> Value {
        let sums = |(name, sums): (&String, &Sums)| {
            let verdicts: Value = Verdict::ALL.iter().map(ToString::to_string).zip(sums.verdicts).collect();
            json!({"strategy": name, "verdicts": verdicts, "with_derived_representational": sums.with_derived_representational,
                   "kick_outs": sums.kick_outs, "copies": sums.copies, "peak_inert": sums.peak_inert, "steps": sums.steps, "fuel": sums.fuel})
        };
        let flavours: Value = FlavourRole::ALL.iter().map(ToString::to_string).zip(self.flavours).collect();
        json!({"problems": self.problems, "flavours": flavours, "strategies": self.strategies.iter().map(sums).collect::<Value>()})
    }
}
