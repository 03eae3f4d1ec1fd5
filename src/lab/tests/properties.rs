use super::{FAMILIES, KINDS, NESTED, NESTED_FAMILIES, PLAIN, for_all, seed};
use crate::evidence::{Checker, Refusal};
use crate::lab::case::{Body, Case, Constraint, FUEL, verdict};
use crate::lab::generate::{Features, below, seeded};
use crate::lab::term::Term;
use crate::solver::{Driver, Options};
use crate::strategy::Strategy;
use crate::types::{EqRel, FlavourRole, Problem, Verdict};
use quickcheck::{Arbitrary, Gen, QuickCheck};

/// Any set of edges that a strategy file may have.
#[derive(Clone, Debug)]
pub(super) struct Edges(Vec<(FlavourRole, FlavourRole)>);

impl Edges {
    pub fn strategy(&self) -> Strategy {
        Strategy::from_edges("random", self.0.iter().copied())
    }

    /// Drops edges until both conditions hold.
    pub fn safe(mut self) -> Self {
        while !self.strategy().relation.violations().is_empty() {
            let fewest = |edges: &Edges| edges.strategy().relation.violations().len();
            self = self.shrink().min_by_key(fewest).expect("the empty relation is safe");
        }
        self
    }
}

impl Arbitrary for Edges {
    fn arbitrary(random: &mut Gen) -> Self {
        let pairs = FlavourRole::ALL.into_iter().flat_map(|by| FlavourRole::ALL.map(|to| (by, to)));
        let allowed =
            pairs.filter(|(by, to)| Strategy::parse("edge", &format!("rewrites = {{ '{by}' = ['{to}'] }}")).is_ok());
        Edges(allowed.filter(|_| below(random, 5) > 0).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let edges = self.0.clone();
        Box::new((0..edges.len()).map(move |i| Edges([&edges[..i], &edges[i + 1..]].concat())))
    }
}

/// The named strategies, then the shipped files.
pub(super) fn strategies() -> Vec<Strategy> {
    let files = [
        include_str!("../../../examples/strategies/second-repair.toml"),
        include_str!("../../../examples/strategies/three-flavours.toml"),
        include_str!("../../../examples/strategies/unwrap-in-rewriter.toml"),
    ];
    Strategy::all().into_iter().chain(files.map(|text| Strategy::parse("file", text).unwrap())).collect()
}

/// The theorem is about a rewriter that does not unwrap.
pub(super) fn is_safe(strategy: &Strategy) -> bool {
    strategy.relation.violations().is_empty() && !strategy.unwrap_in_rewriter
}

/// Runs step by step, checking the invariant after each and all the evidence at the end.
fn audited(problem: &Problem, strategy: &Strategy, kind_role: EqRel, fuel: u64) -> Result<Verdict, String> {
    let blame = |fault: &str| {
        format!(
            "under {} ({:?}), {fault}",
            strategy.name(),
            strategy.relation.edges().map(|(a, b)| format!("{a}>{b}")).collect::<Vec<_>>()
        )
    };
    let mut driver =
        Driver::new(problem, &Options::default().strategy(strategy.clone()).fuel(fuel).kind_role(kind_role));
    for _ in 0..200 {
        if !driver.step() || driver.has_halted() {
            break;
        }
        if let Some(fault) = driver.broken_invariant().filter(|_| strategy.relation.violations().is_empty()) {
            return Err(blame(&format!("a rule breaks the invariant: {fault}")));
        }
    }
    driver.run();
    let solution = driver.finish();
    let (mut types, derivation) = (solution.run.types.clone(), &solution.run.derivation);
    let mut checker = Checker::new(&mut types, derivation.coercions(), problem.statement(), kind_role);
    for claim in
        derivation.ids().map(|id| derivation[id]).filter(|c| c.equality.flavour.flavour != crate::Flavour::Derived)
    {
        match checker.check(claim.evidence, claim.equality) {
            Ok(()) | Err(Refusal::Unsolved) => {}
            Err(refusal) => {
                return Err(blame(&format!("the evidence of a {} is refused: {refusal}", claim.equality.flavour)));
            }
        }
    }
    let (explained, verdict) = (!solution.explanation().is_empty(), solution.verdict());
    if explained || verdict == Verdict::Solved {
        Ok(verdict)
    } else {
        Err(blame(&format!("{verdict} has no explanation")))
    }
}

fn terminates(problem: &Problem, strategy: &Strategy, kind_role: EqRel) -> Result<(), String> {
    // Unwrapping to its bound, from each of as many goals, takes more than the usual.
    let fuel = 40 * FUEL;
    match audited(problem, strategy, kind_role, fuel)? {
        verdict @ (Verdict::Diverges | Verdict::Limit) => Err(format!("{verdict} under {}", strategy.name())),
        _ if crate::solve(problem, &Options::default().strategy(strategy.clone()).fuel(fuel).kind_role(kind_role))
            .run
            .exhausted
            .is_some() =>
        {
            Err(format!("the fuel runs out under {}", strategy.name()))
        }
        _ => Ok(()),
    }
}

#[test]
fn the_generator_reaches_the_hard_region() {
    let naive = Strategy::named("naive").unwrap();
    let share =
        |test: &(dyn Fn(&Case, &Problem) -> bool + Sync), features| for_all(100, features, |c, p| Ok(test(c, p)));
    let sides = |case: &Case| case.constraints.iter().flat_map(|c| c.sides.clone()).collect::<Vec<Term>>();
    let applies =
        |case: &Case| sides(case).iter().flat_map(Term::subterms).any(|t| t.has_variable_head() && !t.is_variable());
    let recurses =
        |case: &Case| case.used().iter().any(|d| matches!(&d.body, Body::Newtype { rhs, .. } if rhs.mentions(d.name)));
    let crosses = |case: &Case| {
        let leads =
            |from: &Constraint, to: &Constraint| to.sides[0].is_variable() && from.sides[1].mentions(to.sides[0].head);
        let differ = |x: &Constraint, y: &Constraint| x.flavour != y.flavour && x.sides[0] != y.sides[0];
        case.constraints.iter().any(|x| case.constraints.iter().any(|y| differ(x, y) && leads(x, y) && leads(y, x)))
    };
    assert!(share(&|case, _| applies(case), PLAIN) > 400);
    assert!(share(&|case, _| recurses(case), PLAIN) > 200);
    assert!(share(&|case, _| crosses(case), PLAIN) > 200);
    assert!(share(&|_, problem| verdict(problem, &naive) == Verdict::Diverges, PLAIN) > 0);
    assert!(share(&|case, _| case.to_string().contains("~~"), KINDS) > 1000);
    for wanted in [Verdict::Solved, Verdict::Stuck, Verdict::Insoluble, Verdict::Inaccessible] {
        assert!(share(&|_, problem| verdict(problem, &Strategy::default()) == wanted, FAMILIES) > 200, "{wanted}");
    }
}

#[test]
fn shrinking_keeps_cases_well_kinded() {
    let mut random = seeded(seed());
    for _ in 0..10 {
        Case::arbitrary(&mut random).shrink().step_by(7).for_each(|case| assert!(case.problem().is_some(), "{case}"));
    }
}

#[test]
fn strategies_that_meet_the_conditions_terminate_without_families() {
    let strategies: Vec<Strategy> = strategies().into_iter().filter(is_safe).collect();
    for (features, kind_role) in [
        (PLAIN, EqRel::Representational),
        (KINDS, EqRel::Representational),
        (KINDS, EqRel::Nominal),
        (NESTED, EqRel::Representational),
    ] {
        for_all(40, features, |_, problem| {
            strategies.iter().try_for_each(|s| terminates(problem, s, kind_role)).map(|()| true)
        });
    }
}

#[test]
fn so_do_random_relations_that_meet_them() {
    let mut random = seeded(seed());
    let strategies: Vec<Strategy> = (0..24).map(|_| Edges::arbitrary(&mut random).safe().strategy()).collect();
    assert!(strategies.iter().any(|strategy| strategy.relation.edges().count() > 8));
    for_all(20, PLAIN, |_, problem| {
        strategies.iter().try_for_each(|s| terminates(problem, s, EqRel::Representational)).map(|()| true)
    });
}

#[test]
fn the_invariant_and_the_evidence_hold_with_families() {
    let strategies = strategies();
    for features in [FAMILIES, Features { kinds: true, ..FAMILIES }, NESTED_FAMILIES] {
        for_all(30, features, |_, problem| {
            strategies
                .iter()
                .try_for_each(|s| audited(problem, s, EqRel::Representational, FUEL).map(drop))
                .map(|()| true)
        });
    }
}

/// A strategy file with these edges, and random copies and forbidden flavours.
fn strategy_file(Edges(edges): &Edges, random: &mut Gen) -> Option<Strategy> {
    let row = |by: FlavourRole| {
        format!(
            "'{by}' = {:?}\n",
            edges.iter().filter(|edge| edge.0 == by).map(|edge| edge.1.to_string()).collect::<Vec<_>>()
        )
    };
    let copies = ["'G/N' = ['G/R']\n", "'D/N' = ['D/R']\n", "'W/N' = ['W/R']\n", "'G/R' = ['D/R']\n"];
    let copies: String = copies.into_iter().filter(|_| below(random, 4) == 0).collect();
    let forbidden: Vec<&str> = ["G/R", "D/N", "D/R"].into_iter().filter(|_| below(random, 5) == 0).collect();
    let settings = format!("forbidden = {forbidden:?}\nderiveds-as-wanteds = {}", below(random, 5) == 0);
    Strategy::parse(
        "random",
        &format!("{settings}\n[copies]\n{copies}[rewrites]\n{}", FlavourRole::ALL.map(row).concat()),
    )
    .ok()
}

#[test]
fn a_strategy_file_terminates_or_has_a_witness_that_diverges() {
    let (mut random, mut terminating, mut looping) = (seeded(seed()), Vec::new(), 0);
    for _ in 0..super::scaled(600) {
        let edges = Edges::arbitrary(&mut random);
        let strategy = strategy_file(&edges, &mut random).unwrap();
        assert_eq!(strategy.relation.terminates(), strategy.relation.is_comparable(), "{strategy:?}");
        if strategy.terminates() {
            terminating.push(strategy);
        } else {
            let witness = strategy.witness().unwrap_or_else(|| panic!("{strategy:?} {:?}", strategy.rings()));
            assert_eq!(verdict(&crate::parse("witness", &witness).unwrap()[0], &strategy), Verdict::Diverges);
            looping += 1;
        }
    }
    assert!(terminating.len() > 10 && looping > 100, "{} {looping}", terminating.len());
    for_all(5, PLAIN, |_, problem| match terminating.iter().find(|s| verdict(problem, s) == Verdict::Diverges) {
        Some(strategy) => Err(format!("diverges under {strategy:?}")),
        None => Ok(true),
    });
}

#[test]
fn the_evidence_holds_under_any_relation() {
    let property: fn(Edges, Case) -> Result<(), String> =
        |edges, case| audited(&case.problem().unwrap(), &edges.strategy(), EqRel::Representational, FUEL).map(drop);
    QuickCheck::new().rng(seeded(seed())).tests(super::scaled(300)).max_tests(u64::MAX).quickcheck(property);
}

#[test]
fn presentation_turns_solved_into_insoluble_only_through_deriveds() {
    let renaming = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("?x", "?y"), ("?y", "?x")]
        .map(|(old, new)| (old, Term::new(new, [])));
    let strategies = strategies();
    for features in [PLAIN, FAMILIES, KINDS] {
        let solved = for_all(25, features, |case, problem| {
            let (mut variants, mut random) = ([(); 3].map(|()| case.clone()), seeded(case.to_string().len() as u64));
            variants[0].constraints.iter_mut().for_each(|c| c.sides.rotate_left(below(&mut random, 2)));
            variants[1]
                .constraints
                .iter_mut()
                .flat_map(|c| &mut c.sides)
                .for_each(|side| *side = side.substitute(&renaming));
            variants[2].constraints.sort_by_cached_key(|_| below(&mut random, 100));
            let solving: Vec<&Strategy> =
                strategies.iter().filter(|strategy| verdict(problem, strategy) == Verdict::Solved).collect();
            for variant in variants.iter().filter(|_| !solving.is_empty()) {
                // Deriveds that cannot hold do not keep a Wanted from being proved, and whether a
                // strategy notices them may depend on their order.
                let mut bare = variant.clone();
                bare.constraints.retain(|c| c.flavour.flavour != crate::Flavour::Derived);
                let is_insoluble = |strategy| {
                    [variant, &bare]
                        .iter()
                        .all(|case| verdict(&case.problem().unwrap(), strategy) == Verdict::Insoluble)
                };
                if let Some(strategy) = solving.iter().find(|strategy| is_insoluble(strategy)) {
                    return Err(format!(
                        "under {} this is insoluble:\n{variant}\nbut this is solved:",
                        strategy.name()
                    ));
                }
            }
            Ok(!solving.is_empty())
        });
        assert!(solved > 100);
    }
}

#[test]
fn an_unrelated_true_constraint_changes_no_verdict() {
    let tall = format!("{}Bool{}", "[".repeat(300), "]".repeat(300));
    let extras = [
        format!("[W/N] {tall} ~ {tall}"),
        format!("[G/N] z ~ {tall}"),
        "[W/N] ?z ~ [Char]".to_owned(),
        "[G/R] y ~ Maybe z\n[W/R] [y] ~ [y]".to_owned(),
    ];
    let strategies = strategies();
    for features in [PLAIN, FAMILIES, KINDS] {
        for_all(12, features, |case, problem| {
            let (text, before): (_, Vec<Verdict>) =
                (case.to_string(), strategies.iter().map(|s| verdict(problem, s)).collect());
            let extra = &extras[text.len() % extras.len()];
            let larger = if text.len() % 3 == 0 { format!("{extra}\n{text}") } else { format!("{text}{extra}") };
            let larger = crate::parse("larger", &larger).unwrap().remove(0);
            match strategies.iter().zip(before).find(|(strategy, before)| verdict(&larger, strategy) != *before) {
                Some((strategy, before)) => {
                    Err(format!("under {}, {extra:.20} changes the verdict {before} of:", strategy.name()))
                }
                None => Ok(true),
            }
        });
    }
}
