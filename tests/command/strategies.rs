use crate::{Folder, assert_contains, piped, run};
use serde_json::json;

#[test]
fn compare_tells_the_story_of_the_loop() {
    let out = run(&["compare", "examples/dr-loop.eq"]).succeeded().out;
    let after = |heading: &str| out.split(heading).nth(1).unwrap().split("\n\n").next().unwrap();
    assert_contains(after("naive:"), &["a → [b] → [[a]]"]);
    assert_contains(after("solution1, solution3:"), &["occurs check on the copy of c2"]);
    assert_contains(after("solution2:"), &["c3 dropped"]);
    assert_contains(&out, &["steps  rewrites  kick-outs  copies  peak inert"]);
}

#[test]
fn a_loop_is_found_at_once_and_naive_runs_with_a_warning() {
    let output = run(&["solve", "--json", "--strategy", "naive", "examples/dr-loop.eq"]).succeeded();
    assert_eq!(output.lines()[0]["cycle"], json!(["a", "[b]", "[[a]]"]));
    assert_eq!(output.lines()[0]["stats"]["rewrites"], 2);
    assert_contains(&output.err, &["warning", "G/R and D/N both rewrite D/R"]);
}

#[test]
fn relation_names_the_violation() {
    let naive = run(&["relation", "--json", "naive"]).succeeded().lines().remove(0);
    assert_eq!(
        (naive["edges"].as_array().unwrap().len(), &naive["comparable"], &naive["transitive"]),
        (12, &json!(false), &json!(true))
    );
    assert_eq!(naive["violations"][0]["flavours"], json!(["G/R", "D/N", "D/R"]));
    for name in [
        "solution1",
        "solution2",
        "solution3",
        "no-derived-rewrite",
        "wanted-rewrite",
        "examples/strategies/three-flavours.toml",
    ] {
        assert_eq!(run(&["relation", "--json", name]).lines()[0]["violations"], json!([]), "{name}");
    }
    let dot = run(&["relation", "--dot", "naive"]).out;
    assert_eq!((dot.matches("->").count(), dot.matches("red").count()), (12, 2));
    run(&["relation", "solution4"]).refused(&["solution3"]);
}

#[test]
fn a_strategy_file_drives_the_solver() {
    let naive = r#"
        version = 1
        name = 'mine"]'
        forbidden = []
        [rewrites]
        "G/R" = ["G/R", "D/R"]
        "D/N" = ["D/N", "D/R"]
    "#;
    let folder = Folder::with(&[("a.toml", naive), ("b.toml", &naive.replace("[]", r#"["D/R"]"#))]);
    let verdict = |file| {
        run(&["solve", "--json", "--strategy-file", &folder.path(file), "examples/dr-loop.eq"]).column("verdict")
    };
    assert_eq!([verdict("a.toml"), verdict("b.toml")], [["diverges"], ["solved"]]);
    assert_contains(&run(&["relation", "--dot", &folder.path("a.toml")]).out, &[r#"label = "mine\"]""#]);
    assert_eq!(
        run(&["compare", "--json", "--strategy-file", &folder.path("a.toml"), "examples/dr-loop.eq"]).lines().len(),
        7
    );
}

#[test]
fn each_extension_solves_a_problem_that_is_lost_without_it() {
    let relation = |name: &str| {
        let givens = "[rewrites]\n'G/N' = ['G/N', 'G/R', 'W/N', 'W/R']\n'G/R' = ['G/R', 'W/R']\n";
        match name {
            "retries" => format!("deriveds-as-wanteds = true\n{givens}'W/R' = ['W/R']\n[extensions]\n"),
            _ => format!("{givens}[extensions]\n"),
        }
    };
    let solve = |strategy: &str| {
        piped(&["solve", "--json", "--fuel", "100000", "--strategy-file", "-", "examples/extensions.eq"], strategy)
    };
    let names = solve(&relation("")).succeeded().column("problem");
    assert_eq!(names.len(), 9);
    for (index, name) in names.iter().enumerate() {
        let [with, strategy] = [true, false].map(|is_on| format!("{}{name} = {is_on}", relation(name)));
        assert_eq!(solve(&with).column("verdict")[index], "solved", "{name}");
        assert_ne!(solve(&strategy).column("verdict")[index], "solved", "{name}");
        assert_contains(&piped(&["relation", "-"], strategy).out, &[&format!("`{name}` is off")]);
    }
}

#[test]
fn each_criterion_guards_against_something() {
    let solve = |problem: &str, strategy: &str| {
        let args = ["solve", "--json", "--strategy-file", "-", "--problem", problem, "examples/kick-out/problems.eq"];
        let line = piped(&args, strategy).lines().remove(0);
        (line["verdict"].as_str().unwrap().to_owned(), line["stats"]["kick_outs"].as_u64().unwrap())
    };
    for (name, verdict) in [("K0", "solved"), ("K1", "stuck"), ("K2", "diverges"), ("K3", "stuck"), ("K4", "stuck")] {
        let without = std::fs::read_to_string(format!("examples/kick-out/without-{name}.toml")).unwrap();
        let [on, off] = [&without.replace("= false", "= true"), &without].map(|strategy| solve(name, strategy));
        assert_eq!([on.0, off.0], ["solved", verdict], "{name}");
        assert_eq!(off.1 > on.1, ["K0", "K4"].contains(&name), "{name}");
    }
}

#[test]
fn relation_promises_termination_only_where_it_is_proved() {
    for (switch, terminates) in [
        ("kick-out = 'all'", json!(true)),
        ("kick-out = 'ghc'", json!(null)),
        ("habits.no-flattening = true", json!(null)),
        ("habits.lazy-rewriting = true", json!(null)),
        ("habits.rewritten-roles = true", json!(null)),
    ] {
        let strategy = format!("base = 'solution3'\n{switch}");
        assert_eq!(piped(&["relation", "--json", "-"], &strategy).lines()[0]["terminates"], terminates, "{switch}");
        assert_eq!(piped(&["relation", "-"], &strategy).out.contains("terminates"), terminates == true, "{switch}");
    }
}

#[test]
fn rewriting_in_full_does_not_start_again_for_ever() {
    for (policy, head) in [("all", "Id"), ("ghc", "Id"), ("all", "Maybe")] {
        let problem = format!("newtype Id a = Id a\n[G/R] a ~ f a\n[W/R] a ~ ?x\n[W/N] f ~ {head}");
        let args = ["solve", "--json", "--strategy-file", &format!("examples/kick-out/{policy}.toml"), "-"];
        assert_eq!(piped(&args, problem).column("verdict"), ["stuck"]);
    }
}

#[test]
fn a_dropped_given_still_makes_a_variable_untouchable() {
    let block = |ty| format!("implication where\n  [G] a ~ {ty}\n  [W] ?r ~ {ty}\n");
    let folder = Folder::with(&[("s.toml", "base = 'solution3'\nforbidden = ['G/N']")]);
    let args = ["solve", "--json", "--strategy-file", &folder.path("s.toml"), "-"];
    assert_eq!(piped(&args, block("Int") + &block("Bool")).column("verdict"), ["stuck"]);
}

#[test]
fn a_model_sees_through_a_cast() {
    let problem = "[W] (Int -> Bool) ~ (?c :: ?k -> ?k -> Type) ?a ?b\n[W] (?x -> Bool) ~ ?c ?a ?b";
    for model in ["ghc-9.0", "ghc-9.6", "ghc-9.10"] {
        piped(&["solve", "--strategy", model, "-"], problem).succeeded();
    }
}

#[test]
fn a_file_that_only_names_its_base_is_that_strategy() {
    for base in ["solution1", "solution2", "wanted-rewrite", "ghc-9.0"] {
        let (file, named) = (format!("name = '{base}'\nbase = '{base}'"), run(&["relation", base]));
        assert_eq!(piped(&["relation", "-"], &file).out, named.out);
        let solve = ["solve", "--json", "examples/kind-role.eq"];
        let by_name = run(&[&solve[..], &["--strategy", base]].concat());
        assert_eq!(piped(&[&solve[..], &["--strategy-file", "-"]].concat(), &file).out, by_name.out);
    }
}

#[test]
#[ignore = "needs ghc"]
fn real_modules_reach_the_loop_and_separate_the_solutions() {
    for (module, strategy, verdict) in
        [("LoopAccepted", "naive", "diverges"), ("SuperclassImproves", "solution2", "stuck")]
    {
        let folder = Folder::with(&[]);
        run(&["capture", &format!("examples/{module}.hs"), "--out", &folder.path("")]).succeeded();
        let mut rows = run(&["compare", "--json", &folder.path(&format!("{module}.eq"))]).lines();
        rows.retain(|row| row["verdict"] != "solved");
        assert_eq!(Vec::from_iter(rows.iter().map(|row| [&row["strategy"], &row["verdict"]])), [[strategy, verdict]]);
    }
}

#[test]
fn a_bad_or_unsound_strategy_file_is_refused() {
    for (text, why) in [
        ("rewrites = { 'G/X' = [] }", "unknown flavour"),
        ("rewrites = { 'G/R' = ['W/N'] }", "G/R cannot rewrite W/N"),
        ("rewrites = { 'D/N' = ['W/N'] }", "no evidence"),
        ("rewrites = {}\ncopies = { 'D/N' = ['G/N'] }", "must be weaker"),
        ("rewrites = {}\nforbidden = ['W/R']", "cannot be dropped"),
        ("version = 2\nrewrites = {}", "version 1"),
        ("rewrite = {}", "unknown field"),
        ("rewrites = {}\nextensions = { link = false }", "unknown extension `link`"),
        ("name = 'empty'", "needs a table `[rewrites]`"),
        ("base = 'ghc-8.10'", "unknown strategy"),
        ("base = 'solution3'\ncriteria.K1 = false", "only if `kick-out` is `ghc`"),
        ("= =", "TOML"),
    ] {
        piped(&["relation", "-"], text).refused(&[why, "stdin:"]);
    }
}

#[test]
fn a_wanted_that_stands_for_a_derived_is_not_copied_for_ever() {
    let strategy = "base = \"wanted-rewrite\"\ncopies.\"W/R\" = [\"D/R\"]\nhabits.phantom-calls = true\n";
    let folder = Folder::with(&[("s.toml", strategy), ("p.eq", "type family F a\ndata P a = P\n[W/R] a ~ P (F b)\n")]);
    let output =
        run(&["solve", "--json", "--fuel", "50000", "--strategy-file", &folder.path("s.toml"), &folder.path("p.eq")]);
    assert_eq!(output.column("verdict"), ["stuck"]);
}
