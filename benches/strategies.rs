//! Each strategy on each workload, in process: `cargo bench --bench strategies`.

mod workloads;

use criterion::{BenchmarkId, Criterion};
use rolesolve::{Builder, EqRel, Error, Flavour, FlavourRole, Options, Solver, Strategy, Verdict, parse, solve};
use std::time::Duration;
use workloads::{Family, Order, Workload};

const SIZES: [(Family, usize); 6] = [
    (Family::Chain, 10_000),
    (Family::Congruence, 10_000),
    (Family::Roles, 10_000),
    (Family::Tower, 10_000),
    (Family::Peano, 100),
    (Family::Dag, 1000),
];

/// Each scope assumes that its own variable is the one before, and wants that variable to be `Int`.
fn nest(depth: usize) -> Result<Verdict, Error> {
    let [given, wanted] = [Flavour::Given, Flavour::Wanted].map(|flavour| FlavourRole::new(flavour, EqRel::Nominal));
    let mut solver = Solver::new(&Builder::new().build("nest")?, &Options::default());
    let (star, int) = (solver.terms().star(), solver.terms().con("Int", &[])?);
    let mut outer = int;
    for level in 0..depth {
        solver.open();
        let inner = solver.rigid(&format!("a{level}"), star)?;
        solver.constrain("given", given, inner, outer)?;
        solver.constrain("wanted", wanted, inner, int)?;
        outer = inner;
    }
    (0..depth).try_for_each(|_| solver.close())?;
    Ok(solver.solution().verdict())
}

fn main() {
    let quick = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = quick.configure_from_args();
    for (family, size) in SIZES {
        let text = Workload::new(family, size, Order::Shuffled).problem();
        let problem = parse("workload", &text).expect("a workload is well formed").remove(0);
        let mut group = criterion.benchmark_group(format!("{family:?}").to_lowercase());
        group.bench_function(BenchmarkId::new("parse", size), |bencher| bencher.iter(|| parse("workload", &text)));
        for strategy in Strategy::all() {
            let (id, options) = (BenchmarkId::new(strategy.name(), size), Options::default().strategy(strategy));
            group.bench_function(id, |bencher| {
                bencher.iter(|| assert_eq!(solve(&problem, &options).verdict(), Verdict::Solved))
            });
        }
    }
    for depth in [1000, 10_000] {
        criterion.bench_function(&format!("nest/{depth}"), |bencher| {
            bencher.iter(|| assert_eq!(nest(depth).ok(), Some(Verdict::Solved)))
        });
    }
    criterion.final_summary();
}
