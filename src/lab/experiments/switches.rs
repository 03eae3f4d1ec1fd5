//! What each switch of a strategy gains and costs.

use super::power::RANDOM;
use super::{Figure, Table, named, problems, row};
use crate::lab::case::{FUEL, verdict};
use crate::solver::{Options, Stats, solve};
use crate::strategy::{Criterion, Extension, Habit, KickOut, Strategy, StrategyBuilder};
use crate::types::{Problem, Verdict};

const VERSIONS: &str = include_str!("../../../tests/data/corpus/versions.eq");
const ANSWERS: &str = include_str!("../../../tests/data/corpus/versions.tsv");

fn varied(base: &str, name: &str, change: impl FnOnce(StrategyBuilder) -> StrategyBuilder) -> Strategy {
    change(named(base).vary(name)).build().expect("the switches fit together")
}

/// Whether it is solved, and the work done unless the run was cut short.
type Run = (bool, Option<Stats>);

fn runs(problems: &[Problem], strategy: &Strategy) -> Vec<Run> {
    let options = Options::default().strategy(strategy.clone()).fuel(FUEL);
    let run = |problem| {
        let solution = solve(problem, &options);
        let has_ended = solution.run.exhausted.is_none() && solution.verdict() != Verdict::Diverges;
        (solution.verdict() == Verdict::Solved, has_ended.then(|| solution.stats()))
    };
    problems.iter().map(run).collect()
}

/// How many problems only `new` solves, and how many only `old`.
fn won_and_lost(old: &[Run], new: &[Run]) -> [String; 2] {
    [true, false]
        .map(|is_won| old.iter().zip(new).filter(|(old, new)| old.0 != new.0 && new.0 == is_won).count().to_string())
}

/// The change in some count, over the problems on which both runs end.
fn change(old: &[Run], new: &[Run], count: fn(Stats) -> u64) -> String {
    let both = old.iter().zip(new).filter_map(|(old, new)| Some((count(old.1?), count(new.1?))));
    let (old, new) = both.fold((0, 0), |sums, (old, new)| (sums.0 + old, sums.1 + new));
    format!("{:+.1}%", 100.0 * (new as f64 / old as f64 - 1.0))
}

fn policies() -> Vec<Strategy> {
    let with = |policy: KickOut| varied("solution3", policy.name(), |builder| builder.kick_out(policy));
    let without = |criterion: Criterion| {
        let name = format!("ghc-without-{criterion}");
        varied("solution3", &name, |builder| builder.kick_out(KickOut::Ghc).criterion(criterion, false))
    };
    KickOut::ALL.map(with).into_iter().chain(Criterion::ALL.map(without)).collect()
}

pub(super) fn kick_out() -> Figure {
    let givens: String = (0..100).map(|i| format!("[G/N] a{i} ~ [a{}]\n", i + 1)).collect();
    let chain = problems(&format!("{givens}[W/R] a0 ~ [a1]")).remove(0);
    let standard = runs(&RANDOM, &named("solution3"));
    let headings = ["won", "lost", "endless", "kick-outs", "steps", "fuel", "chain: kick-outs", "chain: fuel"];
    let mut table = vec![row("policy", headings)];
    for strategy in policies() {
        let (own, on_chain) = (runs(&RANDOM, &strategy), solve(&chain, &Options::default().strategy(strategy.clone())));
        let endless = own.iter().filter(|run| run.1.is_none()).count().to_string();
        let counts: [fn(Stats) -> u64; 3] = [|stats| stats.kick_outs, |stats| stats.steps, |stats| stats.fuel];
        let cells = won_and_lost(&standard, &own).into_iter().chain([endless]);
        let cells = cells.chain(counts.map(|count| change(&standard, &own, count)));
        table.push(row(strategy.name(), cells.chain([0, 2].map(|at| counts[at](on_chain.stats()).to_string()))));
    }
    table.into()
}

pub(super) fn models() -> Figure {
    let corpus = problems(VERSIONS);
    let answers: Vec<Vec<bool>> =
        ANSWERS.lines().skip(1).map(|line| line.split('\t').skip(1).map(|word| word == "accepts").collect()).collect();
    let mut table =
        vec![row("model", ["its compiler accepts", "wrongly solved", "wrongly not", "solution3 solves besides"])];
    let ours = runs(&corpus, &named("solution3"));
    for (version, model) in Strategy::models().iter().enumerate() {
        let truth: Vec<Run> = answers.iter().map(|answer| (answer[version], None)).collect();
        let (accepted, [besides, _]) = (truth.iter().filter(|run| run.0).count(), won_and_lost(&truth, &ours));
        let cells = [accepted.to_string()].into_iter().chain(won_and_lost(&truth, &runs(&corpus, model)));
        table.push(row(model.name(), cells.chain([besides])));
    }
    table.into()
}

pub(super) fn versions() -> Figure {
    let (cases, models) = (problems(include_str!("../../../examples/versions.eq")), Strategy::models());
    let rows = cases.iter().map(|problem| row(problem.name(), models.iter().map(|model| verdict(problem, model))));
    [row("problem", models.iter().map(Strategy::name))].into_iter().chain(rows).collect::<Table>().into()
}

pub(super) fn extensions() -> Figure {
    let (corpus, examples) = (problems(VERSIONS), problems(include_str!("../../../examples/extensions.eq")));
    let [model, ours] = ["ghc-9.10", "solution3"].map(|name| runs(&corpus, &named(name)));
    let mut table = vec![row("extension", ["its example", "won", "lost", "fuel", "solution3 loses without it"])];
    for extension in Extension::ALL {
        let [with, without] = [("ghc-9.10", true), ("solution3", false)]
            .map(|(base, is_on)| varied(base, "varied", |builder| builder.extension(extension, is_on)));
        let example = examples.iter().find(|problem| problem.name() == extension.name()).expect("each has one");
        let (own, [_, lost]) = (runs(&corpus, &with), won_and_lost(&ours, &runs(&corpus, &without)));
        let cells = [verdict(example, &with).to_string()].into_iter().chain(won_and_lost(&model, &own));
        table.push(row(extension, cells.chain([change(&model, &own, |stats| stats.fuel), lost])));
    }
    table.into()
}

pub(super) fn head_rewriting() -> Figure {
    let cases = problems(include_str!("../../../examples/head-rewriting.eq"));
    let mut table = vec![row("kick-out", ["switch"].into_iter().chain(cases.iter().map(Problem::name)))];
    for policy in [KickOut::Minimal, KickOut::All] {
        for switch in ["none", "`repeats` off", "`rewritten-roles` on"] {
            let strategy = varied("solution3", "varied", |builder| {
                let builder = builder.kick_out(policy).extension(Extension::Repeats, !switch.contains("repeats"));
                builder.habit(Habit::RewrittenRoles, switch.contains("roles"))
            });
            let end =
                |problem: &Problem| match solve(problem, &Options::default().strategy(strategy.clone()).fuel(FUEL)) {
                    solution if solution.run.exhausted.is_some() => "spends all its fuel".to_owned(),
                    solution => solution.verdict().to_string(),
                };
            table.push(row(policy, [switch.to_owned()].into_iter().chain(cases.iter().map(end))));
        }
    }
    table.into()
}
