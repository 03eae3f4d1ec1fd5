//! Each strategy on each workload, in process: `cargo bench --bench strategies`.

mod workloads;

use criterion::{BenchmarkId, Criterion};
use rolesolve::{Options, Strategy, Verdict, parse, solve};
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
    criterion.final_summary();
}
