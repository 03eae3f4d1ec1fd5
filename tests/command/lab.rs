use crate::{Folder, assert_contains, piped, run};
use serde_json::json;

#[test]
fn hunt_finds_the_loop_and_shrinks_it() {
    for seed in ["1", "2", "3"] {
        let found = run(&["hunt", "naive", "--seed", seed]).succeeded().out;
        assert_eq!(found.lines().filter(|line| line.starts_with('[')).count(), 3, "{found}");
        assert_eq!(
            piped(&["solve", "--json", "--strategy", "naive", "-"], &found).succeeded().column("verdict"),
            ["diverges"]
        );
    }
}

#[test]
fn hunt_finds_a_disagreement_and_no_loop_where_there_is_none() {
    let found = run(&["hunt", "--against", "no-derived-rewrite"]).succeeded().out;
    assert_contains(&found, &["expect solved", "expect stuck"]);
    piped(&["compare", "-"], &found).succeeded();
    let output =
        run(&["hunt", "--json", "--strategy-file", "examples/strategies/second-repair.toml", "--budget", "1001"]);
    assert_eq!(
        (output.code, &output.lines()[0]["found"], &output.lines()[0]["tried"]),
        (1, &json!(false), &json!(1001))
    );
}

#[test]
fn the_census() {
    let mut lines = run(&["census", "--json", "--list"]).succeeded().lines();
    let total = lines.pop().unwrap();
    assert_eq!(
        ["relations", "meet_conditions", "looping", "maximal"].map(|key| total[key].as_u64().unwrap()),
        [4096, 522, 3410, 2]
    );
    assert_eq!(total["maximal_without"], json!([[["G/R", "D/R"]], [["D/N", "D/R"]]]));
    assert!(lines.len() == 4096 && lines.iter().all(|line| line["comparable"] == line["witness"].is_null()));
}

#[test]
fn the_experiments_are_current_and_a_stale_one_is_noticed() {
    let document = std::fs::read_to_string("EXPERIMENTS.md").unwrap();
    let plot = std::fs::read_to_string("docs/plots/doubling.svg").unwrap();
    let folder = Folder::with(&[
        ("EXPERIMENTS.md", &document.replace("| 522 |", "| 523 |")),
        ("docs/plots/doubling.svg", &plot),
    ]);
    assert_eq!(
        run(&["experiments", "--json", "--dir", &folder.path("")]).succeeded().column("state"),
        ["current", "written", "written"]
    );
    for name in ["EXPERIMENTS.md", "docs/plots/copying.svg"] {
        assert!(
            folder.read(name) == std::fs::read_to_string(name).unwrap(),
            "{name} is stale: run `rolesolve experiments`"
        );
    }
    run(&["experiments", "--dir", &Folder::with(&[("EXPERIMENTS.md", "my notes")]).path("")]).refused(&["has no"]);
}
