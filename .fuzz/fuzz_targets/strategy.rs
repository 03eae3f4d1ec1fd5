//! Any strategy file gets an error, or runs without solving what is false.
#![no_main]

use rolesolve::{Options, Problem, Strategy, Verdict, parse, solve};
use std::sync::LazyLock;

static FALSE: LazyLock<Vec<Problem>> =
    LazyLock::new(|| parse("false.eq", include_str!("../../tests/data/corpus/false.eq")).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(strategy) = Strategy::parse("fuzz.toml", text) {
        let options = Options::default().strategy(strategy).fuel(3000);
        for problem in FALSE.iter().skip(text.len() % 40).step_by(40) {
            let solution = solve(problem, &options);
            assert_ne!(solution.verdict(), Verdict::Solved);
            std::hint::black_box(solution.explanation());
        }
    }
});
