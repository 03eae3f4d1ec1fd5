//! The `census` and `experiments` commands.

use super::{Console, Outcome};
use crate::files;
use crate::lab::experiments;
use crate::lab::survey::{Census, spell};
use crate::report::relation::pairs;
use crate::report::text::table;
use crate::source::Error;
use serde_json::json;
use std::path::Path;

pub(super) fn census(console: &mut Console, list: bool) -> Outcome {
    let census = Census::take();
    for entry in census.0.iter().filter(|_| list) {
        let (comparable, transitive) = (entry.relation.is_comparable(), entry.relation.is_transitive());
        let object = || json!({"edges": pairs(entry.relation.edges()), "comparable": comparable, "transitive": transitive, "witness": entry.witness});
        console.print(object, || {
            let conditions = [comparable, transitive].map(|holds| if holds { "holds" } else { "fails" }).join(", ");
            let witness = entry
                .witness
                .as_ref()
                .map_or("no loop".to_owned(), |text| format!("loops on {}", text.trim().replace('\n', "; ")));
            format!("without {{{}}}: {conditions}; {witness}\n", spell(&entry.without))
        })?;
    }
    let (safe, looping) =
        (census.count(|entry| entry.meets_conditions()), census.count(|entry| entry.witness.is_some()));
    let (maximal, exceptions) =
        (census.maximal(), census.count(|entry| entry.witness.is_some() == entry.relation.is_comparable()));
    let object = json!({
        "relations": census.0.len(),
        "meet_conditions": safe,
        "looping": looping,
        "maximal": maximal.len(),
        "maximal_without": maximal.iter().map(|entry| pairs(entry.without.iter().copied())).collect::<Vec<_>>(),
        "condition_1_decides": exceptions == 0,
    });
    console.print(
        || object,
        || {
            let maximal: String =
                maximal.iter().map(|entry| format!("maximal: naive without {}\n", spell(&entry.without))).collect();
            let heading =
                format!("{} sub-relations of naive: {safe} meet both conditions, and {looping} loop", census.0.len());
            format!(
                "{heading}\n{}{maximal}relations for which condition 1 does not decide termination: {exceptions}\n",
                table(&census.table(), 2)
            )
        },
    )
}

pub(super) fn experiments(console: &mut Console, folder: &Path, check: bool) -> Outcome {
    let existing = folder.join("EXPERIMENTS.md");
    let document = if existing.exists() { files::read(&existing)? } else { experiments::DOCUMENT.to_owned() };
    for (name, text) in experiments::regenerate(&crate::source::normalise(&document))? {
        let path = folder.join(name);
        let is_current = files::read(&path).is_ok_and(|old| crate::source::normalise(&old) == text);
        if !is_current && !check {
            let parent = path.parent().unwrap_or(folder);
            std::fs::create_dir_all(parent)
                .map_err(|error| Error::plain(format!("cannot make {}: {error}", parent.display())))?;
            files::write(&path, &text)?;
        }
        console.judge(is_current || !check);
        let state = if is_current {
            "current"
        } else if check {
            "stale"
        } else {
            "written"
        };
        console.print(
            || json!({"file": files::name(&path), "state": state}),
            || format!("{}: {state}\n", path.display()),
        )?;
    }
    Ok(())
}
