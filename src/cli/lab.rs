//! The commands of the termination lab.

use super::args::HuntArgs;
use super::{Console, Outcome, named_or_file};
use crate::files;
use crate::lab::survey::{Census, spell};
use crate::lab::{Case, Hunt, experiments, verdict};
use crate::report::relation::pairs;
use crate::report::text::table;
use crate::source::Error;
use crate::{Problem, Strategy, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use std::path::Path;

pub(super) fn hunt(console: &mut Console, args: &HuntArgs) -> Outcome {
    let (strategy, against) = (args.strategy.load()?, args.against.as_deref().map(named_or_file).transpose()?);
    if against.as_ref().is_some_and(|against| against.name() == strategy.name()) {
        return Err(Error::plain(format!("both strategies are named `{}`", strategy.name())).into());
    }
    let is_quarry = |problem: &Problem| match (verdict(problem, &strategy), &against) {
        (first, None) => first == Verdict::Diverges,
        // Finding that a Derived cannot hold is no loss.
        (first, Some(against)) => {
            matches!(
                [first, verdict(problem, against)],
                [Verdict::Solved, Verdict::Stuck] | [Verdict::Stuck, Verdict::Solved]
            )
        }
    };
    // A family can loop under any strategy, which says nothing about the strategy.
    let hunt = Hunt::new(args.seed, args.budget).families(against.is_some()).implications(true);
    let style = ProgressStyle::with_template("{bar:30} {human_pos}/{human_len} problems, {elapsed}");
    let bar = ProgressBar::new(args.budget).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let crate::lab::Find { case, tried, .. } = hunt.run_with_progress(is_quarry, |count| bar.inc(count));
    bar.finish_and_clear();
    let quarry = if against.is_some() { "disagreement" } else { "loop" };
    console.judge(case.is_some());
    console.remark(format!("found {} {quarry} in {tried} problems", if case.is_some() { "a" } else { "no" }));
    let (text, constraints) =
        case.map(|case| (write_up(&case, args.seed, [&strategy].into_iter().chain(&against)), case.size())).unzip();
    let object =
        json!({"found": text.is_some(), "seed": args.seed, "tried": tried, "constraints": constraints, "text": text});
    console.print(|| object, || text.unwrap_or_default())
}

/// A runnable problem file.
fn write_up<'a>(case: &Case, seed: u64, strategies: impl Iterator<Item = &'a Strategy>) -> String {
    let expect = |strategy: &Strategy| {
        Some(format!("expect {} under {}\n", verdict(&case.problem()?, strategy), strategy.name()))
    };
    format!(
        "-- Found by `rolesolve hunt` with seed {seed}, and shrunk.\n{case}{}",
        strategies.filter_map(expect).collect::<String>()
    )
}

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
