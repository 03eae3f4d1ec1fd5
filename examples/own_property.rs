//! State a property, test it on generated problems, and shrink a failure:
//! `cargo run --example own_property`.

use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};
use rolesolve::lab::Case;
use rolesolve::{Options, Verdict, solve};

fn verdict(text: &str) -> Option<Verdict> {
    let problem = rolesolve::parse("case", text).ok()?.pop()?;
    Some(solve(&problem, &Options::default().fuel(100_000)).verdict())
}

/// True: a Wanted that holds by reflexivity changes nothing.
fn a_trivial_wanted_is_harmless(case: Case) -> TestResult {
    match verdict(&case.to_string()) {
        None | Some(Verdict::Limit) => TestResult::discard(),
        before => TestResult::from_bool(before == verdict(&format!("{case}[W/N] Int ~ Int"))),
    }
}

/// False: what is solved stays so when its Givens say only that types share a representation.
fn representational_givens_suffice(case: &Case) -> bool {
    let text = case.to_string();
    verdict(&text) != Some(Verdict::Solved) || verdict(&text.replace("[G/N]", "[G/R]")) == Some(Verdict::Solved)
}

fn main() {
    let random = || Gen::from_size_and_seed(40, 1);
    QuickCheck::new().rng(random()).tests(200).quickcheck(a_trivial_wanted_is_harmless as fn(Case) -> TestResult);
    println!("The first property holds on 200 problems.");

    let mut random = random();
    let fails = |case: &Case| !representational_givens_suffice(case);
    let mut case =
        std::iter::repeat_with(|| Case::arbitrary(&mut random)).take(10_000).find(fails).expect("it is false");
    let found = case.size();
    while let Some(smaller) = case.shrink().find(fails) {
        case = smaller;
    }
    println!("The second fails on a problem of {found} constraints, which shrinks to:\n{case}");
}
