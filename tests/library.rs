//! The public API, as a compiler would use it.

use rolesolve::*;

const GIVEN: FlavourRole = FlavourRole::new(Flavour::Given, EqRel::Nominal);
const WANTED: FlavourRole = FlavourRole::new(Flavour::Wanted, EqRel::Nominal);
const COERCIBLE: FlavourRole = FlavourRole::new(Flavour::Wanted, EqRel::Representational);

fn verdict(builder: &Builder) -> Verdict {
    solve(&builder.build("test").unwrap(), &Options::default()).verdict()
}

#[test]
fn results_can_be_taken_apart() {
    let b = Builder::new();
    let (a, int) = (b.var("a"), b.con("Int", &[]));
    b.open_family("F", &["a"], &[]);
    b.instance(b.con("F", &[int]), b.con("Maybe", &[int]));
    b.constrain("w1", WANTED, b.apply(b.flexible("f"), &[b.flexible("x")]), b.con("F", &[int]));
    b.constrain("w2", COERCIBLE, b.con("F", &[a]), b.flexible("x"));
    let problem = b.build("parts").unwrap();
    let solution = solve(&problem, &Options::default());
    assert_eq!((problem.name(), solution.verdict()), ("parts", Verdict::Stuck));
    let values: Vec<_> = solution.substitution().map(|(name, value)| (name, value.head())).collect();
    assert_eq!(values, [("?f", Head::Constructor("Maybe".into())), ("?x", Head::Constructor("Int".into()))]);
    let left = solution.residual().next().unwrap();
    assert_eq!((left.flavour(), left.lhs().head()), (COERCIBLE, Head::Family("F".into())));
    assert_eq!(left.lhs().arguments()[0].head(), Head::Variable("a".into()));
}

#[test]
fn a_builder_can_go_on_after_building() {
    let b = Builder::new();
    let same = |x, y| b.con("Same", &[x, y]);
    let [a, c, int, bool] = [b.var("a"), b.var("c"), b.con("Int", &[]), b.con("Bool", &[])];
    b.closed_family("Same", &["a", "c"], &[(same(a, a), int), (same(a, c), bool)]);
    b.newtype("Poly", &["a"], b.forall("c", b.con("->", &[c, a])));
    b.newtype("Age", &[], int);
    b.constrain("w", COERCIBLE, b.con("Poly", &[same(a, c)]), b.con("Poly", &[b.con("Age", &[])]));
    assert_eq!(verdict(&b), Verdict::Stuck);
    b.constrain_heterogeneous("g", GIVEN, b.annotate(a, b.con("Type", &[])), c);
    assert_eq!(verdict(&b), Verdict::Solved);
    b.hide("Age");
    assert_eq!(verdict(&b), Verdict::Stuck);
}

#[test]
fn a_shared_type_is_checked_once() {
    let b = Builder::new();
    b.newtype("Age", &[], b.con("Int", &[]));
    let [left, right] =
        ["Age", "Int"].map(|name| (0..100).fold(b.con(name, &[]), |half, _| b.con("(,)", &[half, half])));
    b.constrain("w", COERCIBLE, left, right);
    assert_eq!(verdict(&b), Verdict::Solved);
}

#[test]
fn misuse_is_an_error() {
    let message = |fill: fn(&Builder)| {
        let b = Builder::new();
        fill(&b);
        b.build("bad").unwrap_err().message().to_owned()
    };
    assert_eq!(message(|b| b.constrain("w", WANTED, b.con("Nope", &[]), b.var("a"))), "unknown name `Nope`");
    assert_eq!(message(|b| b.newtype("N", &[], Builder::new().var("a"))), "a type was made by another builder");
    assert!(message(|b| b.roles("Maybe", &[Role::Phantom])).contains("declared here"));
    assert!(message(|b| b.constrain("w", WANTED, b.con("", &[]), b.var(""))).contains("unknown name"));
    assert_eq!(parse("file.eq", "\n\na ~").unwrap_err().line(), Some(3));
}

#[test]
fn rules_are_normal_equalities() {
    let problem = parse("normal.eq", "type family F a\n[G] a ~ [F (F b)]\n[G] c ~ ?x").unwrap().remove(0);
    let solution = solve(&problem, &Options::default());
    let heads: Vec<Head> = solution.normal_equalities().map(|rule| rule.lhs().head()).collect();
    assert_eq!(heads.iter().filter(|head| **head == Head::Family("F".into())).count(), 2);
    assert!(heads.contains(&Head::Variable("a".into())) && heads.contains(&Head::Variable("?x".into())));
    assert!(
        solution
            .normal_equalities()
            .all(|rule| !rule.rhs().to_string().contains('F') && rule.lhs().to_string().rfind('F') < Some(1))
    );
}

#[test]
fn the_normaliser_runs_a_step_at_a_time() {
    let problem = parse("steps.eq", "a ~ [b]\nb ~ Int\na ~ [Bool]").unwrap().remove(0);
    let mut normalizer = Normalizer::new(&problem, &Options::default());
    let mut history = Vec::new();
    while normalizer.step() {
        let form = normalizer.normal_form();
        history.push((form.verdict(), form.substitution().count()));
    }
    assert_eq!(history, [(Consistency::Consistent, 1), (Consistency::Consistent, 2), (Consistency::Inconsistent, 0)]);
    assert!(normalizer.normal_form().contradiction().is_some());
}

#[test]
fn problems_and_options_can_cross_threads() {
    let (problem, options) =
        (parse("dr.eq", include_str!("../examples/dr-loop.eq")).unwrap().remove(0), Options::default());
    let naive = options.strategy(Strategy::named("naive").unwrap()).trace(true);
    let solution = std::thread::scope(|scope| scope.spawn(|| solve(&problem, &naive)).join().unwrap());
    assert_eq!(solution.cycle().unwrap(), ["a", "[b]", "[[a]]"]);
    assert_eq!(solution.trace().len(), 7);
}

/// The problem that `build` makes gets the same answer, word for word, as `text`.
#[track_caller]
fn assert_builds(text: &str, expected: Verdict, build: impl FnOnce(&Builder)) {
    let b = Builder::new();
    build(&b);
    let answers = [b.build("test").unwrap(), parse("test", text).unwrap().remove(0)].map(|problem| {
        let solution = solve(&problem, &Options::default());
        (solution.verdict(), solution.evidence().map(|(_, coercion)| coercion).collect::<Vec<_>>())
    });
    assert_eq!((answers[0].0, &answers[0]), (expected, &answers[1]));
}

#[test]
fn a_builder_says_what_a_file_does() {
    assert_builds("data G a where\n  G :: forall b. Eq b => b -> G [b]\nG a ~R G b", Verdict::Stuck, |b| {
        let var = b.var("b");
        let ty = b.qualify(b.con("Eq", &[var]), b.con("->", &[var, b.con("G", &[b.con("[]", &[var])])]));
        b.gadt("G", &["a"], &[("G", b.forall("b", ty))]);
        b.constrain("w", COERCIBLE, b.con("G", &[b.var("a")]), b.con("G", &[var]));
    });
    let text = "type D :: Nat -> Type\ndata family D n\nnewtype instance D 16 = D16 Int\ntype N = 0x10\nD N ~R Int";
    assert_builds(text, Verdict::Solved, |b| {
        b.kind_signature("D", b.con("->", &[b.con("Nat", &[]), b.con("Type", &[])]));
        b.data_family("D", &["n"]);
        b.newtype_instance(b.con("D", &[b.literal("16")]), "D16", b.con("Int", &[]));
        b.synonym("N", &[], b.literal("0x10"));
        b.constrain("w", COERCIBLE, b.con("D", &[b.con("N", &[])]), b.con("Int", &[]));
    });
    assert_builds("Proxy @Bool ?x ~ Proxy 'True", Verdict::Solved, |b| {
        let proxy = b.apply_kind(b.con("Proxy", &[]), b.con("Bool", &[]));
        b.constrain("w", WANTED, b.apply(proxy, &[b.flexible("x")]), b.con("Proxy", &[b.promoted("True", &[])]));
    });
    let text = "newtype Age = Age Int\nimplication m where\n  [G] g : forall x y. Coercible x y => Coercible (m (x :: Type)) (m y)\n  m Age ~R m Int";
    assert_builds(text, Verdict::Solved, |b| {
        b.declarations("age.eq", "newtype Age = Age Int").unwrap();
        let [m, x, y, age, int] = [b.var("m"), b.var("x"), b.var("y"), b.con("Age", &[]), b.con("Int", &[])];
        b.implication(&[m], || {
            let given = FlavourRole::new(Flavour::Given, EqRel::Representational);
            b.constrain_forall(
                "g",
                given,
                &[x, y],
                &[(x, EqRel::Representational, y)],
                b.apply(m, &[x]),
                b.apply(m, &[y]),
            );
            b.constrain("w", COERCIBLE, b.apply(m, &[age]), b.apply(m, &[int]));
        });
    });
    let b = Builder::new();
    b.literal("4 2");
    assert!(b.build("bad").unwrap_err().message().contains("not a literal"));
}

#[test]
fn closing_a_scope_does_not_solve_the_inner_ones_again() -> Result<(), Error> {
    let given = FlavourRole::new(Flavour::Given, EqRel::Nominal);
    let mut solver = Solver::new(&Builder::new().build("nest")?, &Options::default());
    let (star, int) = (solver.terms().star(), solver.terms().con("Int", &[])?);
    for level in 0..200 {
        solver.open();
        let variable = solver.rigid(&format!("a{level}"), star)?;
        solver.constrain("given", given, variable, int)?;
    }
    (0..200).try_for_each(|_| solver.close())?;
    assert_eq!(solver.solution().stats().steps, 200);
    Ok(())
}

#[test]
fn erased_casts_do_not_equate_int_and_char() -> Result<(), Error> {
    let text = include_str!("data/verdicts/cast-erased-kind-match.eq")
        .replace("expect unsolved", "[W] Kd (?g ?x) ~ Kd (Id (?g ?x))\n[W] Int ~ Char");
    let problem = parse("casts.eq", &text)?.remove(0);
    let solution = solve(&problem, &Options::default());
    let proofs: Vec<_> = solution.proofs().map(|(_, proof)| proof.id()).collect();
    let mut checker = solution.checker();
    let from_int = checker.add(Inference::Sym(proofs[2]))?;
    let across = checker.add(Inference::Trans(from_int, proofs[4]))?;
    let whole = checker.add(Inference::Trans(across, proofs[3]))?;
    assert!(checker.check(whole, 5).is_err());
    Ok(())
}

#[test]
fn a_closed_scopes_variable_is_refused_even_when_filled() -> Result<(), Error> {
    for flavour in [FlavourRole::new(Flavour::Derived, EqRel::Nominal), WANTED] {
        let mut solver = Solver::new(&Builder::new().build("escape")?, &Options::default());
        let star = solver.terms().star();
        let outer = solver.flexible("r", star)?;
        solver.open();
        let (rigid, inner) = (solver.rigid("b", star)?, solver.flexible("y", star)?);
        solver.constrain("inner", WANTED, inner, rigid)?;
        solver.close()?;
        assert!(solver.constrain("outer", flavour, outer, inner).is_err());
    }
    Ok(())
}

#[test]
fn no_work_is_lost_when_a_calls_fuel_runs_out() -> Result<(), Error> {
    let mut solver = Solver::new(&Builder::new().build("fuel")?, &Options::default().fuel(1000));
    let (star, int) = (solver.terms().star(), solver.terms().con("Int", &[])?);
    for i in 0..200 {
        let variable = solver.flexible(&format!("x{i}"), star)?;
        solver.constrain("easy", WANTED, variable, int)?;
    }
    (0..1000).for_each(|_| solver.solve());
    let solution = solver.solution();
    assert_eq!((solution.verdict(), solution.substitution().count()), (Verdict::Solved, 200));
    Ok(())
}

#[test]
fn a_builder_switches_an_extension_off() -> Result<(), Error> {
    let problem = parse("links.eq", "newtype Age = Age Int\n[G/R] f a ~ Maybe\n[W/R] f a Age ~ Maybe Int")?.remove(0);
    let verdicts = [true, false].map(|is_on| {
        let given = FlavourRole::new(Flavour::Given, EqRel::Representational);
        let strategy = Strategy::builder("mine").rewrite(given, [given, COERCIBLE]);
        let strategy = strategy.extension(Extension::Links, is_on).build().unwrap();
        assert_eq!((strategy.uses(Extension::Links), strategy.uses(Extension::Repeats)), (is_on, true));
        solve(&problem, &Options::default().strategy(strategy)).verdict()
    });
    assert_eq!(verdicts, [Verdict::Solved, Verdict::Stuck]);
    Ok(())
}

#[test]
fn small_grants_of_fuel_reach_the_verdict_of_one_large_one() {
    for (constraints, expected) in [
        ("[G/R] ?x ~ [?y]\n[W/R] ?x ~ [?y]\n[W] ?x ~ Int", Verdict::Inaccessible),
        ("newtype N a = N [a]\n[G/R] a ~ N a\n[G] [?x] ~ b\n[W] [?x] ~ b\n[W] ?x ~ ?x", Verdict::Solved),
    ] {
        let problem = parse("test", constraints).unwrap().remove(0);
        for fuel in 30..200 {
            let mut solver = Solver::new(&problem, &Options::default().fuel(fuel));
            (0..60).for_each(|_| solver.solve());
            assert_eq!(solver.solution().verdict(), expected, "{fuel}");
        }
    }
}
