use crate::{assert_contains, piped, run, solve};

#[test]
fn every_case_meets_its_expectations_under_every_strategy() {
    for entry in ["tests/data/cases", "tests/data/verdicts", "examples"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap())
    {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "eq") {
            run(&["compare", "--fuel", "200000", path.to_str().unwrap()]).succeeded();
        }
    }
}

#[test]
fn what_ghc_solves_is_solved() {
    for (file, count) in [("tests/data/corpus/ghc-accepts.eq", 1990), ("tests/data/corpus/beyond-ghc.eq", 21)] {
        assert_eq!(run(&["solve", "--json", file]).succeeded().column("verdict"), vec!["solved"; count]);
    }
}

#[test]
fn nothing_false_is_solved_under_any_strategy() {
    let verdicts = run(&["compare", "--json", "tests/data/corpus/false.eq"]).column("verdict");
    assert_eq!(verdicts.len(), 827 * 6);
    assert!(verdicts.iter().all(|verdict| verdict == "stuck" || verdict == "insoluble"));
}

#[test]
fn nested_problems_get_their_answers_under_every_strategy() {
    let verdicts = run(&["compare", "--json", "tests/data/corpus/nested.eq"]).succeeded().column("verdict");
    assert_eq!((verdicts.len(), verdicts.iter().filter(|verdict| *verdict == "solved").count()), (732 * 6, 386 * 6));
}

#[test]
fn a_malformed_implication_is_an_error_with_its_place() {
    solve("implication a a where\n  [W] a ~ a").refused(&["`a` is bound twice", "stdin:1:15"]);
    solve("implication a where\n  implication a where\n    [W] a ~ a").refused(&["bound twice", "stdin:2:15"]);
    solve("implication where\n    [G] a ~ b\n  [W] a ~ b").refused(&["not aligned", "stdin:3:3"]);
    solve("implication where\n").refused(&["no constraints", "stdin:1:1"]);
    piped(&["normalize", "-"], "implication where\n  [W] a ~ a").refused(&["implication"]);
}

#[test]
fn normal_forms_match_the_reference() {
    let lines = run(&["normalize", "--json", "tests/data/corpus/normalize.eq"]).succeeded().lines();
    let row = |line: &serde_json::Value| {
        format!(
            "{}\t{}\t{}",
            line["problem"].as_str().unwrap(),
            line["verdict"].as_str().unwrap(),
            line["stuck"].as_array().unwrap().len()
        )
    };
    let reference = std::fs::read_to_string("tests/data/corpus/normalize.tsv").unwrap();
    assert_eq!(lines.iter().map(row).collect::<Vec<_>>(), reference.lines().skip(1).collect::<Vec<_>>());
    assert!(lines.iter().all(|line| !line.to_string().contains('%')));
}

#[test]
fn normalize_prints_the_users_terms_and_checks_its_own_expectations() {
    let text = "type family F a\n[W/R] a ~ [F b]\n[D/N] F b ~ Maybe ?c\nexpect stuck\n";
    assert_eq!(
        piped(&["normalize", "-"], text).succeeded().out,
        "stdin: consistent\n  a := [Maybe ?c]\n  stuck: F b ~ Maybe ?c\n"
    );
    assert_eq!(piped(&["normalize", "-"], format!("{text}expect inconsistent")).code, 1);
    assert_contains(
        &piped(&["normalize", "-"], "a ~ [a]\nexpect inconsistent").succeeded().out,
        &["inconsistent", "a ~ [a]"],
    );
}

#[test]
fn json_has_the_documented_keys() {
    let line = piped(&["solve", "--json", "--trace", "--evidence", "-"], "[W] ?x ~ Int\n[W/R] w : [a] ~ [?x]")
        .lines()
        .remove(0);
    assert_eq!(
        (&line["problem"], &line["strategy"], &line["verdict"]),
        (&"stdin".into(), &"solution3".into(), &"stuck".into())
    );
    assert_eq!(line["substitution"], serde_json::json!({"?x": "Int"}));
    assert_eq!(line["residual"], serde_json::json!(["[W/R] a ~ Int"]));
    assert!(
        ["steps", "rewrites", "kick_outs", "copies", "peak_inert", "fuel"]
            .iter()
            .all(|key| line["stats"][key].is_u64())
    );
    assert!(["explanation", "trace", "evidence", "unmet"].iter().all(|key| line[key].is_array()));
}

#[test]
fn values_are_fully_reduced() {
    let text = "data Z\ndata S n\ntype family Add a b where\n Add Z b = b\n Add (S a) b = S (Add a b)\n?x ~ [Add (S (S Z)) ?y]\n?y ~ S Z";
    let line = piped(&["solve", "--json", "-"], text).succeeded().lines().remove(0);
    assert_eq!(line["substitution"], serde_json::json!({"?x": "[S (S (S Z))]", "?y": "S Z"}));
}

#[test]
fn exit_status_follows_expectations() {
    let codes =
        ["a ~ a", "a ~ b", "a ~ b\nexpect stuck", "a ~ a\nexpect unsolved", "a ~ b\nexpect stuck under naive", "a ~"]
            .map(|text| solve(text).code);
    assert_eq!(codes, [0, 1, 0, 1, 1, 2]);
    assert_eq!(["a ~ b", "a ~ b\nexpect solved under naive"].map(|text| piped(&["compare", "-"], text).code), [0, 1]);
    assert_contains(&solve("a ~ a\nexpect stuck under solutoin3").err, &["no strategy", "did you mean `solution3`"]);
}

#[test]
fn output_is_deterministic() {
    let args = ["compare", "--trace", "--evidence", "tests/data/corpus/beyond-ghc.eq"];
    assert_eq!(run(&args).succeeded().out, run(&args).out);
}
