//! Runs of the solver, recorded in `proofs/Runs.v` for the model of its loop to repeat.

use super::coq::{self, Translation, assert_current};
use super::flat::{parse, random_strategy, random_text};
use super::scaled;
use crate::lab::generate::seeded;
use crate::solver::{Options, solve};
use crate::strategy::Strategy;
use crate::types::{Flags, Problem, Verdict};

fn strategy_in_coq(strategy: &Strategy) -> String {
    let (rewrites, copies) = (coq::edges(strategy.relation.edges()), coq::edges(strategy.copies.iter().copied()));
    let forbidden = coq::list(strategy.forbidden.members().map(coq::flavour));
    format!("  (* {} *) Strategy {rewrites} {copies} {forbidden} {}", strategy.name(), !strategy.deriveds_as_wanteds)
}

fn run_in_coq(strategy: usize, problem: &Problem, verdict: Verdict) -> String {
    let mut coq = Translation::new(&problem.types);
    let inputs = coq::list(problem.inputs.iter().map(|input| {
        format!(
            "({}, {}, {})",
            coq::flavour(input.equality.flavour),
            coq.ty(input.equality.lhs),
            coq.ty(input.equality.rhs)
        )
    }));
    let flexible = coq.variables.iter().enumerate().filter(|&(_, &var)| problem.types.has(var, Flags::FLEXIBLE));
    format!("  Run {strategy} {} {} {inputs} {verdict:?}", coq.rows(), coq::list(flexible.map(|(i, _)| i.to_string())))
}

#[test]
fn the_proofs_have_the_verdicts_of_the_solver() {
    let mut random = seeded(5);
    let named = Strategy::all().into_iter().filter(|strategy| strategy.name() != "naive");
    let strategies: Vec<Strategy> = named.chain((0..5).map(|_| random_strategy(&mut random))).collect();
    let mut runs = Vec::new();
    for (index, strategy) in strategies.iter().enumerate() {
        let options = Options::default().strategy(strategy.clone());
        for wanted in [Verdict::Solved, Verdict::Stuck, Verdict::Insoluble, Verdict::Inaccessible] {
            let problems = std::iter::repeat_with(|| parse(&random_text(&mut random, strategy)));
            let sampled = problems.filter(|problem| solve(problem, &options).verdict() == wanted);
            runs.extend(sampled.take(scaled(10) as usize).map(|problem| run_in_coq(index, &problem, wanted)));
        }
    }
    let strategies: Vec<String> = strategies.iter().map(strategy_in_coq).collect();
    let body = format!(
        "From Rolesolve Require Export Verdicts.\n\nDefinition strategies := [\n{}\n].\n\n\
         (** For each strategy, as many problems with each verdict. *)\nDefinition runs := [\n{}\n].\n",
        strategies.join(";\n"),
        runs.join(";\n")
    );
    assert_current("Runs.v", &body);
}
