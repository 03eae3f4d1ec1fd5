//! Random inert sets, and the files through which `proofs/` is tied to the code.

use super::coq::{self, Translation, assert_current};
use super::properties::Edges;
use super::{PLAIN, scaled, seed};
use crate::Strategy;
use crate::lab::case::{Case, FUEL};
use crate::lab::generate::{Generator, batch, below, seeded};
use crate::lab::term::Term;
use crate::solver::{Driver, Options};
use crate::types::{Equality, Flags, FlavourRole, Problem, Ty};
use quickcheck::{Arbitrary, Gen, QuickCheck};
use std::fmt::Write;

/// Candidate rules: each has a rigid variable on the left.
#[derive(Clone, Debug)]
struct InertSet(Case);

impl Arbitrary for InertSet {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut generator = Generator::new(random, PLAIN);
        let constraints = (0..3).flat_map(|_| generator.constraints()).filter(is_rule).collect();
        InertSet(Case { constraints, decls: generator.into_decls() })
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().filter(|case| case.constraints.iter().all(is_rule)).map(InertSet))
    }
}

fn is_rule(constraint: &crate::lab::case::Constraint) -> bool {
    constraint.sides[0].is_variable()
        && !constraint.sides.iter().flat_map(Term::subterms).any(|part| part.head.starts_with('?'))
}

impl InertSet {
    /// The candidates that keep the invariant, taken in order.
    fn under(&self, options: &Options) -> Problem {
        let mut problem = self.0.problem().unwrap();
        for input in std::mem::take(&mut problem.inputs) {
            problem.inputs.push(input);
            if Driver::with_rules(&problem, options).broken_invariant().is_some() {
                problem.inputs.pop();
            }
        }
        problem
    }
}

/// Each variable at each flavour, with its normal form unless there is a cycle.
fn rewrite_all(driver: &mut Driver) -> Vec<(FlavourRole, Ty, Option<Ty>)> {
    let variables = driver.setting().0.variables.clone();
    let jobs = variables.into_iter().flat_map(|variable| FlavourRole::ALL.map(|flavour| (flavour, variable)));
    jobs.map(|(flavour, ty)| (flavour, ty, driver.normalise(ty, flavour))).collect()
}

#[test]
fn rewriting_with_an_inert_set_ends_under_the_two_conditions() {
    let property: fn(Edges, InertSet) -> bool = |edges, set| {
        let options = Options::default().strategy(edges.safe().strategy());
        rewrite_all(&mut Driver::with_rules(&set.under(&options), &options))
            .iter()
            .all(|(_, _, result)| result.is_some())
    };
    QuickCheck::new().rng(seeded(seed())).tests(scaled(200)).max_tests(u64::MAX).quickcheck(property);
}

/// The solver's rules, with the work item whose result is largest or endless. `None` if dull.
fn sample(driver: &mut Driver) -> Option<String> {
    let rules: Vec<Equality> = driver.rules().into_iter().rev().collect();
    let results = rewrite_all(driver).into_iter().enumerate();
    let (_, options, types) = driver.setting();
    // The tie goes to a flavour that varies from set to set.
    let interest = |&(i, (_, _, result)): &(usize, (_, _, Option<Ty>))| {
        (result.map_or(u32::MAX, |ty| types.height(ty)), (i + rules.len()) % 6)
    };
    let (_, (flavour, item, result)) = results.max_by_key(interest)?;
    if rules.len() < 3 || result == Some(item) || rules.iter().any(|rule| types.has(rule.rhs, Flags::CAST)) {
        return None;
    }
    let mut coq = Translation::new(types);
    let rule =
        |rule: &Equality| format!("({}, {}, {})", coq::flavour(rule.flavour), &coq.ty(rule.lhs)[2..], coq.ty(rule.rhs));
    let rules = rules.iter().map(rule).collect::<Vec<_>>().join("; ");
    let (item, result) = (coq.ty(item), result.map_or("None".to_owned(), |ty| format!("(Some ({}))", coq.ty(ty))));
    let (name, rows) = (options.strategy.name().replace('-', "_"), coq.rows());
    Some(format!("  Sample {name} {rows} [{rules}] {} ({item}) {result}", coq::flavour(flavour)))
        .filter(|line| line.len() < 400)
}

#[test]
fn the_proofs_have_the_relations_of_the_code() {
    let repair = Strategy::parse("", include_str!("../../../examples/strategies/second-repair.toml")).unwrap();
    let mut text = "From Rolesolve Require Export Flavours.\n".to_owned();
    for strategy in Strategy::all().into_iter().chain([repair]) {
        let (name, edges) = (strategy.name().replace('-', "_"), coq::edges(strategy.relation.edges()));
        write!(text, "\nDefinition {name} : edges :=\n  {edges}.\n").unwrap();
    }
    assert_current("Tables.v", &text);
}

#[test]
fn the_proofs_have_the_results_of_the_rewriter() {
    let options: Vec<Options> =
        Strategy::all().into_iter().map(|strategy| Options::default().strategy(strategy).fuel(FUEL)).collect();
    let mut random = seeded(5);
    let problems = (0..).flat_map(|index| batch(5, index, PLAIN).parse());
    let rigid =
        problems.filter(|problem| problem.variables.iter().all(|&var| !problem.types.has(var, Flags::FLEXIBLE)));
    let reached = rigid.enumerate().filter_map(|(i, problem)| {
        let mut driver = Driver::new(&problem, &options[1 + i % 5]);
        driver.run();
        assert!(!driver.has_halted());
        sample(&mut driver)
    });
    let mut generate = |options: &[Options], count: usize, keep: fn(&String) -> bool| -> Vec<String> {
        let one = |_| {
            let options = &options[below(&mut random, options.len())];
            sample(&mut Driver::with_rules(&InertSet::arbitrary(&mut random).under(options), options))
        };
        let lines: Vec<String> = (0..5000).filter_map(one).filter(keep).take(count).collect();
        assert_eq!(lines.len(), count);
        lines
    };
    let lines = [
        reached.take(200).collect(),
        generate(&options, 190, |_| true),
        generate(&options[..1], 10, |line| line.ends_with("None")),
    ];
    let heading = "From Rolesolve Require Export Agreement Tables.\n\n\
        (** 200 inert sets that the solver ended with, 190 random ones, and 10 that loop under [naive]. *)";
    assert_current("Samples.v", &format!("{heading}\nDefinition samples := [\n{}\n].\n", lines.concat().join(";\n")));
}
