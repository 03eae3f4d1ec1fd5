//! What each strategy can solve.

use super::{Figure, Table, named, problems, row};
use crate::lab::case::{FUEL, verdict};
use crate::lab::generate::{Features, batch};
use crate::lab::survey::Census;
use crate::solver::{Options, solve};
use crate::strategy::Strategy;
use crate::types::{EqRel, Problem, Verdict};
use std::sync::LazyLock;

const ACCEPTED: &str = include_str!("../../../tests/data/corpus/ghc-accepts.eq");

/// 20,000 problems of the generator's, half of them over families.
pub(super) static RANDOM: LazyLock<Vec<Problem>> = LazyLock::new(|| {
    let features =
        |index: u64| Features { families: index.is_multiple_of(2), beyond_haskell: true, ..Features::default() };
    (0..500).flat_map(|index| batch(1, index, features(index)).parse()).collect()
});

fn solved(problems: &[Problem], strategy: &Strategy) -> usize {
    problems.iter().filter(|problem| verdict(problem, strategy) == Verdict::Solved).count()
}

fn shipped(file_name: &str, text: &str) -> Strategy {
    Strategy::parse(file_name, text).expect("a shipped strategy is well formed")
}

/// Each strategy on the random problems, with `solution3` as the standard.
fn against_solution3(strategies: &[Strategy]) -> Table {
    let verdicts = |strategy: &Strategy| RANDOM.iter().map(|problem| verdict(problem, strategy)).collect::<Vec<_>>();
    let standard = verdicts(&named("solution3"));
    let mut table = vec![row(
        "strategy",
        ["solved", "stuck where solution3 solves", "solved where solution3 is stuck", "diverges", "limit"],
    )];
    for strategy in strategies {
        let pairs: Vec<(Verdict, Verdict)> = verdicts(strategy).into_iter().zip(standard.iter().copied()).collect();
        let count = |own, other: Option<Verdict>| {
            pairs.iter().filter(|pair| pair.0 == own && other.is_none_or(|other| pair.1 == other)).count()
        };
        let (lost, won) = (count(Verdict::Stuck, Some(Verdict::Solved)), count(Verdict::Solved, Some(Verdict::Stuck)));
        table.push(row(
            strategy.name(),
            [count(Verdict::Solved, None), lost, won, count(Verdict::Diverges, None), count(Verdict::Limit, None)],
        ));
    }
    table
}

pub(super) fn lost() -> Figure {
    against_solution3(&Strategy::all()).into()
}

pub(super) fn census() -> Figure {
    Census::take().table().into()
}

pub(super) fn second_repair() -> Figure {
    let repair = shipped("second-repair", include_str!("../../../examples/strategies/second-repair.toml"));
    let strategies = [named("solution3"), repair];
    let mut table = against_solution3(&strategies);
    table[0].push("copies".to_owned());
    for (row, strategy) in table[1..].iter_mut().zip(strategies) {
        let options = Options::default().strategy(strategy).fuel(FUEL);
        let finished =
            RANDOM.iter().map(|problem| solve(problem, &options)).filter(|solution| solution.run.exhausted.is_none());
        row.push(finished.map(|solution| solution.stats().copies).sum::<u64>().to_string());
    }
    table.into()
}

pub(super) fn unwrapping() -> Figure {
    let eager = shipped("unwrap-in-rewriter", include_str!("../../../examples/strategies/unwrap-in-rewriter.toml"));
    let (strategies, accepted) = ([named("solution3"), eager], problems(ACCEPTED));
    let mut table = against_solution3(&strategies);
    table[0].extend(["corpus solved", "fuel on the corpus"].map(String::from));
    for (row, strategy) in table[1..].iter_mut().zip(strategies) {
        let options = Options::default().strategy(strategy.clone()).fuel(FUEL);
        let fuel: u64 = accepted.iter().map(|problem| solve(problem, &options).stats().fuel).sum();
        row.extend([solved(&accepted, &strategy).to_string(), fuel.to_string()]);
    }
    table.into()
}

pub(super) fn improvement() -> Figure {
    verdicts(include_str!("../../../examples/improvement.eq"))
}

/// Each strategy on each problem of a file.
fn verdicts(file: &str) -> Figure {
    let cases = problems(file);
    let rows = Strategy::all()
        .into_iter()
        .map(|strategy| row(strategy.name(), cases.iter().map(|problem| verdict(problem, &strategy))));
    [row("strategy", cases.iter().map(Problem::name))].into_iter().chain(rows).collect::<Table>().into()
}

pub(super) fn order() -> Figure {
    let mut table = vec![row("strategy", ["solved", "stuck once reversed", "insoluble once reversed"])];
    for strategy in Strategy::all() {
        let reverse = |problem: &Problem| {
            let mut reversed = problem.clone();
            reversed.inputs.reverse();
            reversed
                .inputs
                .iter_mut()
                .for_each(|input| std::mem::swap(&mut input.equality.lhs, &mut input.equality.rhs));
            verdict(&reversed, &strategy)
        };
        let after: Vec<Verdict> =
            RANDOM.iter().filter(|problem| verdict(problem, &strategy) == Verdict::Solved).map(reverse).collect();
        let count = |verdict| after.iter().filter(|&&other| other == verdict).count();
        table.push(row(strategy.name(), [after.len(), count(Verdict::Stuck), count(Verdict::Insoluble)]));
    }
    table.into()
}

pub(super) fn kind_role() -> Figure {
    let roles = [EqRel::Representational, EqRel::Nominal];
    let verdicts = |problem: &Problem| {
        row(problem.name(), roles.map(|role| solve(problem, &Options::default().kind_role(role)).verdict()))
    };
    let cases = problems(include_str!("../../../examples/kind-role.eq"));
    [row("problem", roles.map(EqRel::role))].into_iter().chain(cases.iter().map(verdicts)).collect::<Table>().into()
}
