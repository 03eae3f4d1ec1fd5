//! Runs of the solver, recorded in `proofs/Runs.v` for the model of its loop to repeat.

use super::coq::{self, Translation, assert_current};
use super::fired::fired;
use super::flat::{DECLARATIONS, random_strategy, random_text};
use super::{scaled, setting};
use crate::lab::generate::seeded;
use crate::solver::{Driver, Options, Origin, Solution, Status};
use crate::strategy::{Extension, Strategy};
use crate::types::{Equality, Flags, FlavourRole, Problem, Ty};
use indexmap::IndexSet;
use std::collections::{BTreeMap, BTreeSet};

/// With the ceiling of the last work item.
fn solve<'a>(problem: &'a Problem, strategy: &Strategy) -> (Solution<'a>, usize) {
    let mut strategy = strategy.clone();
    // These prove Wanteds after the loop has ended.
    for extension in [Extension::Transitivity, Extension::Retries] {
        strategy.switches.extensions[extension as usize] = false;
    }
    let mut driver = Driver::new(problem, &Options::default().strategy(strategy).trace(true));
    let ceilings = std::iter::from_fn(|| Some(driver.next_ceiling()).filter(|_| driver.step()));
    let ceiling = ceilings.last().expect("there is an input");
    (driver.finish(), ceiling)
}

fn strategy_in_coq(strategy: &Strategy) -> String {
    let (rewrites, copies) = (coq::edges(strategy.relation.edges()), coq::edges(strategy.copies.iter().copied()));
    let forbidden = coq::list(strategy.forbidden.members().map(coq::flavour));
    format!("  (* {} *) Strategy {rewrites} {copies} {forbidden} {}", strategy.name(), !strategy.deriveds_as_wanteds)
}

fn run_in_coq(strategy: usize, solution: &Solution, ceiling: usize) -> String {
    let (run, types) = (&solution.run, &solution.run.types);
    let mut coq = Translation::new(types);
    let inputs = coq::list(run.problem.inputs.iter().map(|input| {
        let Equality { flavour, lhs, rhs } = input.equality;
        format!("({}, {}, {})", coq::flavour(flavour), coq.ty(lhs), coq.ty(rhs))
    }));
    // The model has no kinds.
    let is_of_types = |&id: &_| run.derivation.ancestry(id).all(|step| run[step].origin() != Origin::Kinds);
    let (mut members, mut tied) = (Vec::new(), BTreeSet::<Ty>::new());
    for constraint in run.derivation.ids().filter(is_of_types).map(|id| run[id]) {
        let Equality { flavour, lhs, rhs } = constraint.equality;
        let is_application = |side| types.is_neutral(side) && types.arg_count(side) > 0;
        if is_application(lhs) && is_application(rhs) && types.height(lhs) == types.height(rhs) && lhs != rhs {
            tied.extend([lhs, rhs]);
        }
        let sort = match constraint.status {
            Status::Rule => "IsRule".to_owned(),
            Status::Link(_) => format!("IsLink {}", constraint.revisits),
            Status::Parked(_) => format!("IsParked {}", constraint.revisits),
            _ => continue,
        };
        members.push(format!("{sort} {} ({}) ({})", coq::flavour(flavour), coq.ty(lhs), coq.ty(rhs)));
    }
    let variables = coq.variables.clone();
    let filled = variables.iter().filter_map(|&var| Some((var, types.filling(var)?)));
    members.extend(filled.map(|(var, value)| format!("IsFilled ({}) ({})", coq.ty(var), coq.ty(value))));
    let flexible = variables.iter().enumerate().filter(|&(_, &var)| types.has(var, Flags::FLEXIBLE));
    let flexible = coq::list(flexible.map(|(i, _)| i.to_string()));
    let (tied, members) = (coq::list(tied.into_iter().map(|ty| coq.ty(ty))), coq::list(members));
    // The model's heights start at 0, and the code's at 1.
    let (rows, ceiling, verdict) = (coq.rows(), ceiling - 1, solution.verdict());
    format!("  Run {strategy} {rows} {flexible} {inputs} {tied} {ceiling} {verdict:?} {members}")
}

/// Runs, by the rules that fired in them.
struct Pool {
    by_rule: BTreeMap<String, Vec<String>>,
    size: usize,
}

impl Pool {
    fn add(&mut self, index: usize, strategy: &Strategy, problem: &Problem) {
        let (solution, ceiling) = solve(problem, strategy);
        let mut line = None;
        for rule in fired(&solution.run).into_iter().chain([format!("{} under {index}", solution.verdict())]) {
            let runs = self.by_rule.entry(rule).or_default();
            if runs.len() < self.size {
                runs.push(line.get_or_insert_with(|| run_in_coq(index, &solution, ceiling)).clone());
            }
        }
    }

    /// The rules take turns to pick a run, so a rare one counts for as much as a common one.
    fn picks(&self) -> IndexSet<&str> {
        let mut picked = IndexSet::new();
        let mut rest: Vec<_> = self.by_rule.values().map(|runs| runs.iter()).collect();
        for turn in (0..rest.len()).cycle().take(rest.len() * self.size) {
            if picked.len() < self.size {
                rest[turn].find(|run| picked.insert(run.as_str()));
            }
        }
        picked
    }
}

fn written_runs(strategies: &[Strategy]) -> Vec<String> {
    let text = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/rare.eq")).unwrap();
    let run = |problem: &Problem| {
        let index = strategies.iter().position(|strategy| problem.name().starts_with(strategy.name())).unwrap();
        let (solution, ceiling) = solve(problem, &strategies[index]);
        run_in_coq(index, &solution, ceiling)
    };
    crate::parse("rare.eq", &text).unwrap().iter().map(run).collect()
}

#[test]
fn the_proofs_have_the_results_of_the_solver() {
    let mut random = seeded(setting("ROLESOLVE_SEED").unwrap_or(5));
    let named = Strategy::all().into_iter().filter(|strategy| strategy.name() != "naive");
    let mut strategies: Vec<Strategy> = named.chain((0..5).map(|_| random_strategy(&mut random))).collect();
    let mut pool = Pool { by_rule: BTreeMap::new(), size: scaled(400) as usize };
    for (index, strategy) in strategies.iter().enumerate().cycle().take(scaled(1000) as usize) {
        let problems = (0..20).map(|i| format!("problem {i}\n{}", random_text(&mut random, strategy)));
        let problems = crate::parse("flat", &(DECLARATIONS.to_owned() + &problems.collect::<String>())).unwrap();
        problems.iter().for_each(|problem| pool.add(index, strategy, problem));
    }
    let [wn, wr, dr] = [FlavourRole::WN, FlavourRole::WR, FlavourRole::DR];
    strategies.push(Strategy::builder("copies-twice").rewrite(dr, [dr]).copy(wn, wr).copy(wr, dr).build().unwrap());
    let (picks, written) = (pool.picks(), written_runs(&strategies));
    assert_eq!(picks.len(), pool.size);
    let runs: Vec<&str> = picks.into_iter().chain(written.iter().map(String::as_str)).collect();
    let strategies: Vec<String> = strategies.iter().map(strategy_in_coq).collect();
    let body = format!(
        "From Rolesolve Require Export Recorded.\n\nDefinition strategies := [\n{}\n].\n\n\
         (** Random problems, picked by the rules that fire, and then those of [rare.eq]. *)\n\
         Definition runs := [\n{}\n].\n",
        strategies.join(";\n"),
        runs.join(";\n")
    );
    assert_current("Runs.v", &body);
}
