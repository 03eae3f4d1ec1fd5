//! How much work each strategy does.

use super::plot::with_plot;
use super::{Figure, named, problems, row};
use crate::solver::{Options, Solution, solve};
use crate::strategy::Strategy;
use crate::types::Problem;

const COPYING: [&str; 2] = ["solution1", "solution3"];

fn run<'a>(problem: &'a Problem, name: &str) -> Solution<'a> {
    solve(problem, &Options::default().strategy(named(name)))
}

pub(super) fn dr_loop() -> Figure {
    let problem = problems(include_str!("../../../examples/dr-loop.eq")).remove(0);
    let rows = Strategy::all().into_iter().map(|strategy| {
        let name = strategy.name();
        let solution = run(&problem, name);
        row(name, [solution.verdict().to_string(), solution.notes().join("; ")])
    });
    [row("strategy", ["verdict", "what happens"])].into_iter().chain(rows).collect::<Vec<_>>().into()
}

pub(super) fn doubling() -> Figure {
    let headings = ["peak inert", "steps"].into_iter().flat_map(|what| COPYING.map(|name| format!("{name}: {what}")));
    let mut table = vec![row("nominal Givens", headings)];
    for size in [250, 500, 1000, 2000, 4000] {
        let givens: String = (0..size).map(|i| format!("[G/N] a{i} ~ [a{}]\n", i + 1)).collect();
        let problem = problems(&format!("{givens}[W/R] a0 ~ [a1]")).remove(0);
        let [one, three] = COPYING.map(|name| run(&problem, name).stats());
        table.push(row(size, [one.peak_inert, three.peak_inert, one.steps, three.steps]));
    }
    with_plot(table, 2, "peak inert-set size")
}

pub(super) fn pairs() -> Figure {
    let problem = problems(include_str!("../../../examples/pairs.eq")).remove(0);
    let mut table = vec![row("fuel", ["strategy", "verdict", "reductions of the Given", "copies", "peak inert"])];
    for (fuel, name) in [10_000, 100_000].into_iter().flat_map(|fuel| COPYING.map(|name| (fuel, name))) {
        let solution = solve(&problem, &Options::default().strategy(named(name)).fuel(fuel));
        let (stats, depth) =
            (solution.stats(), solution.run.derivation.ids().map(|id| solution.run[id].depth).max().unwrap_or(0));
        let counts = [depth.into(), stats.copies, stats.peak_inert].map(|count| count.to_string());
        table.push(row(fuel, [name.to_owned(), solution.verdict().to_string()].into_iter().chain(counts)));
    }
    table.into()
}

pub(super) fn copying() -> Figure {
    let mut table = vec![row("share of D/N (%)", COPYING.map(|name| format!("{name}: copies")))];
    for share in [0, 5, 25, 50, 75, 100] {
        let equality = |i| format!("[{}/N] a{i} ~ [b{i}]\n", if i % 100 < share { 'D' } else { 'G' });
        let problem = problems(&(0..1000).map(equality).collect::<String>()).remove(0);
        table.push(row(share, COPYING.map(|name| run(&problem, name).stats().copies)));
    }
    with_plot(table, 2, "copies of 1,000 equalities")
}
