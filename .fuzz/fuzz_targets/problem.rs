//! Any text gets an error or a verdict, and everything about the verdict can be printed.
#![no_main]

use rolesolve::{EqRel, Normalizer, Options, Strategy, parse, solve};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let strategies = Strategy::all();
    let kind_role = if text.len() % 7 < 2 { EqRel::Nominal } else { EqRel::Representational };
    let strategy = strategies[text.len() % strategies.len()].clone();
    let options = Options::default().strategy(strategy).kind_role(kind_role).fuel(3000).trace(true);
    for problem in parse("fuzz.eq", text).unwrap_or_default() {
        let solution = solve(&problem, &options);
        let results = (solution.substitution().collect::<Vec<_>>(), solution.residual().collect::<Vec<_>>());
        std::hint::black_box((format!("{results:?}"), solution.explanation(), solution.trace(), solution.evidence().count()));
        let mut normalizer = Normalizer::new(&problem, &options);
        while normalizer.step() {}
        std::hint::black_box(format!("{:?}", normalizer.normal_form().stuck().collect::<Vec<_>>()));
    }
});
