//! Build a strategy in code, ask whether it terminates, and compare it with Solution 3:
//! `cargo run --example own_strategy`.

use rolesolve::lab::Hunt;
use rolesolve::{Error, FlavourRole, Options, Problem, Strategy, Verdict, solve};

fn main() -> Result<(), Error> {
    let [gn, gr, dn, dr, wn, wr]: [FlavourRole; 6] =
        ["G/N", "G/R", "D/N", "D/R", "W/N", "W/R"].map(|name| name.parse().expect("a flavour"));
    let givens = Strategy::builder("mine").rewrite(gn, [gn, gr, dn, dr, wn, wr]).rewrite(gr, [gr, dr, wr]);

    let bold = givens.clone().rewrite(dn, [dn, dr]).build()?;
    let witness = bold.witness().expect("G/R and D/N both rewrite D/R");
    println!("If D/N rewrites D/R too, rewriting does not terminate:\n{witness}");

    let cautious = givens.build()?;
    assert!(cautious.relation().terminates());
    println!("If only Givens rewrite, it does. But Solution 3 solves this, and that does not:");
    let verdict = |problem: &Problem, strategy: &Strategy| {
        solve(problem, &Options::default().strategy(strategy.clone()).fuel(300_000)).verdict()
    };
    let loses = |problem: &Problem| {
        verdict(problem, &cautious) == Verdict::Stuck && verdict(problem, &Strategy::default()) == Verdict::Solved
    };
    let find = Hunt::new(1, 100_000).families(true).run(loses);
    println!("{}", find.case.expect("the two differ"));
    Ok(())
}
