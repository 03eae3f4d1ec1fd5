use crate::{Folder, run};
use serde_json::json;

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
