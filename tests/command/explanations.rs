use crate::{assert_contains, piped, run, solve};

const TYPES: &str =
    "newtype Age = MkAge Int\ntype family F a\ndata T a = T { field :: F a }\nnewtype S = MkS Int\nhide S\n";

#[test]
fn a_success_is_a_chain() {
    let output =
        solve(&format!("{TYPES}type instance F Bool = Age\n[G/N] g : a ~ Bool\n[W/R] w : [F a] ~ [Int]")).succeeded();
    let expected = "stdin: solved
  w : [F a] ~R [Int]
       [F a]
    ~N [F Bool]   by the Given g
    ~N [Age]      by equation 1 of F
    ~R [Int]      by the newtype Age
";
    assert_eq!(output.out, expected);
}

#[test]
fn a_failure_has_a_path_a_cause_and_a_fix() {
    let table: &[(&str, &[&str])] = &[
        (
            "[T Age] ~R [T Int]",
            &["needs T Age ~R T Int", "needs Age ~N Int", "`field :: F a`", "the family `F` (stdin:3)"],
        ),
        ("S ~R Int", &["constructor `MkS`", "not in scope", "import `S(MkS)`"]),
        ("m Age ~R m Int", &["the role of `m`'s argument is unknown"]),
        ("F a ~ Int", &["no instance of the family `F`"]),
        ("Int ~R Bool", &["different representations"]),
        ("a ~R Int", &["assume `Coercible a Int`"]),
    ];
    for (wanted, parts) in table {
        let output = solve(&format!("{TYPES}{wanted}"));
        assert_contains(&output.out, parts);
        assert_contains(&output.out, &["cause: ", "fix: "]);
    }
}

#[test]
fn a_wanted_rewritten_by_a_failing_one_is_not_blamed() {
    let output =
        piped(&["solve", "--json", "--strategy", "wanted-rewrite", "-"], "[W] w1 : a ~ Int\n[W] w2 : a ~ Bool");
    assert_eq!(output.lines()[0]["residual"], serde_json::json!(["[W/N] a ~ Int", "[W/N] a ~ Bool"]));
    assert_eq!(output.lines()[0]["explanation"][0], "w1 : a ~N Int");
    assert!(!output.out.contains("Int ~N Bool"));
}

#[test]
fn results_mention_no_variable_of_the_solvers() {
    let output = solve("type family F a\n[G] a ~ [F (F b)]\n[W] ?x ~ a\n[W] ?x ~ [Int]");
    assert_contains(&output.out, &["F (F b) ~N Int"]);
    assert!(!output.out.contains('%'));
}

#[test]
fn a_trace_names_each_rule_and_edge() {
    let trace = run(&["solve", "--trace", "examples/dr-loop.eq"]).out;
    assert_contains(
        &trace,
        &[
            "work item       [G/R] c1 : a ~ [b]",
            "copy          [D/R] c2.1 : b ~ [a]",
            "a → [b]   by c1, as G/R rewrites D/R",
        ],
    );
    let trace = piped(&["solve", "--trace", "-"], "type family F a\n[G] a ~ [F b]").out;
    assert_contains(&trace, &["flatten", "normal equality for a family call", "normal equality for a rigid variable"]);
    assert_contains(&piped(&["solve", "--evidence", "-"], "[G] g : a ~ b\n[W] w : b ~ a").out, &["evidence w = ", "g"]);
}
