//! Shows that the recorded runs tell the loop's model from each of its mutants in `proofs/mutants.toml`.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

/// The files that depend on the model, in order.
const MODEL: [&str; 3] = ["Solver", "Choices", "Verdicts"];

fn run(command: &mut Command) -> Result<String, String> {
    let output = command.output().map_err(|error| error.to_string())?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(text) } else { Err(text) }
}

/// The model's files as one, which spares two starts of Coq.
fn model(proofs: &Path) -> String {
    let read = |name| std::fs::read_to_string(proofs.join(format!("{name}.v"))).unwrap();
    let text = MODEL.map(read).concat();
    let body = text.lines().filter(|line| !line.starts_with("From Rolesolve"));
    body.fold("From Rolesolve Require Import Runs.\n".to_owned(), |text, line| text + line + "\n")
}

/// A model that does not compile, or takes too long, is an error and no disagreement.
fn agrees(folder: &Path, model: &str) -> Result<bool, String> {
    let question = "Timeout 100 Eval vm_compute in \
        if find (fun r => negb (same_result strategies r)) runs then false else true.";
    std::fs::write(folder.join("Mutant.v"), format!("{model}{question}\n")).unwrap();
    let answer =
        run(Command::new("coqc").args(["-q", "-noglob", "-Q", ".", "Rolesolve", "Mutant.v"]).current_dir(folder))?;
    answer.split_whitespace().nth(1).and_then(|word| word.parse().ok()).ok_or(answer)
}

#[test]
#[ignore = "needs Coq"]
fn no_mutant_of_the_model_agrees_with_the_solver() {
    let (proofs, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs"), tempfile::tempdir().unwrap());
    for entry in std::fs::read_dir(&proofs).unwrap().map(Result::unwrap) {
        if entry.file_name() == "Makefile" || entry.path().extension().is_some_and(|extension| extension == "v") {
            std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
    }
    run(Command::new("make").arg("Runs.vo").current_dir(&folder)).unwrap();
    let model = model(&proofs);
    assert_eq!(agrees(folder.path(), &model), Ok(true), "the model itself");
    let mutants = std::fs::read_to_string(proofs.join("mutants.toml")).unwrap();
    let mutants: BTreeMap<String, [String; 2]> = toml::from_str(&mutants).unwrap();
    assert!(!mutants.is_empty());
    let mut faults = Vec::new();
    for (name, [old, new]) in &mutants {
        assert_eq!(model.matches(old).count(), 1, "{name} must quote one place in the model");
        match agrees(folder.path(), &model.replace(old, new)) {
            Ok(false) => println!("{name}: caught"),
            Ok(true) => faults.push(format!("{name}: agrees on every run")),
            Err(error) => faults.push(format!("{name}: {error}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
