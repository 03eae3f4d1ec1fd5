//! Using the solver from a compiler, with no text in between: `cargo run --example embed`.

use rolesolve::{Builder, EqRel, Error, Flavour, FlavourRole, Options, Role, Strategy, solve};

fn main() -> Result<(), Error> {
    let b = Builder::new();
    let (int, age) = (b.con("Int", &[]), b.con("Age", &[]));
    b.newtype("Age", &[], int);
    b.data("Map", &["k", "v"], &[("MkMap", &[b.var("k"), b.var("v")])]);
    b.roles("Map", &[Role::Nominal, Role::Representational]);

    // [G/R] a ~ Age, and [W/R] Map ?key a ~ Map Bool Int.
    let coercible = |flavour| FlavourRole::new(flavour, EqRel::Representational);
    b.constrain("given", coercible(Flavour::Given), b.var("a"), age);
    let from = b.con("Map", &[b.flexible("key"), b.var("a")]);
    let to = b.con("Map", &[b.con("Bool", &[]), int]);
    b.constrain("wanted", coercible(Flavour::Wanted), from, to);
    let problem = b.build("maps")?;

    let solution = solve(&problem, &Options::default());
    println!("{}", solution.verdict());
    for (variable, value) in solution.substitution() {
        println!("{variable} := {value}");
    }
    for (wanted, coercion) in solution.evidence() {
        println!("{wanted} = {coercion}");
    }
    for strategy in Strategy::all() {
        let name = strategy.name().to_owned();
        println!("{name}: {} steps", solve(&problem, &Options::default().strategy(strategy)).stats().steps);
    }
    Ok(())
}
