//! Walk a coercion and a failure's cause as data, and run the checker:
//! `cargo run --example walk_evidence`.

use rolesolve::{Cause, Error, Inference, Options, Proof, Refusal, parse, solve};

const TEXT: &str = "
newtype Age = Age Int
data Set a = Set [a]
type role Set nominal
[G/R] given : a ~ Age
[W/R] lists : [a] ~ [Int]
[W/R] sets : Set Age ~ Set Int
";

/// What a coercion rests on, from left to right.
fn leaves(proof: Proof, names: &[String]) -> Vec<String> {
    match proof.inference() {
        Inference::Given(position) => vec![format!("the Given `{}`", names[position])],
        Inference::Axiom(ty, _) => vec![format!("unwrapping {ty}")],
        Inference::Unsolved => vec!["a gap".to_owned()],
        _ => proof.premises().into_iter().flat_map(|premise| leaves(premise, names)).collect(),
    }
}

fn main() -> Result<(), Error> {
    let problem = parse("sets.eq", TEXT)?.remove(0);
    let names: Vec<String> = problem.constraints().map(|(name, _)| name).collect();
    let solution = solve(&problem, &Options::default());

    let mut checker = solution.checker();
    for (wanted, proof) in solution.proofs() {
        println!("{} rests on {}", names[wanted], leaves(proof, &names).join(" and "));
        println!("  the checker says {:?}", checker.check(proof.id(), wanted));
    }

    for failure in solution.failures() {
        if let (Cause::Different(left, right, _), Some(parameter)) = (failure.cause(), failure.nominal_parameter()) {
            println!("{left} is not {right}, and a parameter of {} is nominal", parameter.of());
        }
        failure.fixes().iter().for_each(|fix| println!("  {fix}"));
    }

    // Congruence under `Set`, with a representational coercion for its argument.
    let (set, age) = (checker.terms().con("Set", &[])?, checker.terms().con("Age", &[])?);
    let parts = (checker.add(Inference::Refl(set))?, checker.add(Inference::Axiom(age, 0))?);
    let forged = checker.add(Inference::App(parts.0, parts.1))?;
    assert_eq!(checker.check(forged, 2), Err(Refusal::Role));
    println!("a forged proof of `sets` is refused: {}", Refusal::Role);
    Ok(())
}
