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
    assert_eq!(names.len(), 8);
    for (index, name) in names.iter().enumerate() {
        let [with, strategy] = [true, false].map(|is_on| format!("{}{name} = {is_on}", relation(name)));
        assert_eq!(solve(&with).column("verdict")[index], "solved", "{name}");
        assert_ne!(solve(&strategy).column("verdict")[index], "solved", "{name}");
        assert_contains(&piped(&["relation", "-"], strategy).out, &[&format!("`{name}` is off")]);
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
        ("= =", "TOML"),
    ] {
        piped(&["relation", "-"], text).refused(&[why, "stdin:"]);
    }
}
