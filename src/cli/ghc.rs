//! The commands that go through GHC.

use super::args::{Compiler, GhcFlags};
use super::sites::{Remarks, Tally};
use super::solve::Runner;
use super::{Console, Outcome};
use crate::files;
use crate::ghc::{Bridge, Capture, Module, Objection, batches};
use crate::source::{Error, Position};
use crate::syntax::Program;
use crate::types::{InputId, Problem, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub(super) fn bridge(console: &mut Console, ghc: Option<&Path>) -> Result<Bridge, Error> {
    let announce = || console.remark("building the bridge to GHC, which is done once");
    Bridge::for_compiler(ghc.unwrap_or(Path::new("ghc")), announce)
}

/// Has GHC go through each batch of modules. Gives how many files it could not be given.
fn each_capture(
    console: &mut Console,
    paths: &[PathBuf],
    (compiler, flags): (&Compiler, &GhcFlags),
    mut visit: impl FnMut(&mut Console, Capture) -> Outcome,
) -> Result<usize, super::Stop> {
    let bridge = bridge(console, compiler.with_ghc.as_deref())?;
    let (batches, flags) = (batches(paths, &bridge.version)?, [flags.spelled(), compiler.ghc_flags.clone()].concat());
    for batch in &batches {
        batch.skipped.iter().for_each(|why| console.remark(format!("warning: {why}")));
        if !batch.files.is_empty() {
            let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(batch.files.len() as u64).with_style(style);
            let capture = bridge.capture(batch, &flags, |name| {
                bar.set_message(name.to_owned());
                bar.inc(1);
            });
            bar.finish_and_clear();
            console.survive(capture).map_or(Ok(()), |capture| visit(console, capture))?;
        }
    }
    Ok(batches.iter().map(|batch| batch.skipped.len()).sum())
}

fn problems(console: &mut Console, module: &Module) -> Vec<Problem> {
    let name = format!("<{}.eq>", module.name);
    let problems = Program::default().problems(&name, &module.text, None, &mut |warning| console.remark(warning));
    console
        .survive(problems)
        .into_iter()
        .flatten()
        .filter_map(|problem| console.survive(problem))
        .filter(|problem| !problem.inputs.is_empty())
        .collect()
}

/// Each stretch of source that has a representational Wanted, by its line and column, with those
/// Wanteds and the nominal ones that start there. The bridge names a Wanted `at-12-5-12-11`.
fn sites(problem: &Problem) -> Vec<((usize, usize), Vec<InputId>)> {
    let (mut sites, mut nominal) = (BTreeMap::<_, Vec<InputId>>::new(), BTreeMap::<_, Vec<InputId>>::new());
    for input in problem.wanteds() {
        let numbers: Vec<usize> = problem.label(input).split('-').filter_map(|part| part.parse().ok()).collect();
        let [line, column, ref end @ ..] = numbers[..] else { continue };
        match problem.inputs[input].equality.flavour.is_nominal() {
            true => nominal.entry((line, column)).or_default().push(input),
            false => sites.entry(((line, column), end.to_vec())).or_default().push(input),
        }
    }
    let whole = |((start, _), own): (_, Vec<InputId>)| {
        (start, own.into_iter().chain(nominal.get(&start).into_iter().flatten().copied()).collect())
    };
    sites.into_iter().map(whole).collect()
}

/// Did GHC fail on a coercion, and not for another reason?
fn is_about_coercion(objection: &Objection) -> bool {
    ["match representation of type", "Reduction stack overflow", "Coercible"]
        .iter()
        .any(|words| objection.text.contains(words))
}

pub(super) fn check(
    console: &mut Console,
    paths: &[PathBuf],
    how: (&Compiler, &GhcFlags),
    strict: bool,
    mut runner: Runner,
) -> Outcome {
    let mut tally = Tally::default();
    runner.check_output(paths)?;
    runner.for_ghc = true;
    let skipped = each_capture(console, paths, how, |console, Capture { modules, mut objections }| {
        for module in &modules {
            let (problems, file) = (problems(console, module), files::name(&module.path));
            let mut found: Vec<_> = problems
                .iter()
                .map(|problem| (sites(problem), problem))
                .filter(|(sites, _)| !sites.is_empty())
                .collect();
            found.sort_by_key(|(sites, _)| sites[0].0);
            for (sites, problem) in found {
                let mut solution = runner.solve(problem);
                for ((line, column), wanteds) in sites {
                    let at = Position { file: file.clone(), line, column };
                    solution.narrow_to(wanteds);
                    // What GHC says of a site that fails is said here better.
                    let is_solved = solution.verdict() == Verdict::Solved;
                    let here = objections
                        .extract_if(.., |said| said.position == at && (!is_solved || is_about_coercion(said)));
                    let said: Vec<Objection> = here.collect();
                    let remarks = Remarks::of_compiler(&solution, said.first().map(|said| &*said.text));
                    tally.row(console, &mut runner, &at, &solution, remarks)?;
                }
            }
        }
        objections.into_iter().for_each(|objection| _ = console.survive::<()>(Err(objection)));
        Ok(())
    })?;
    console.judge(!strict || skipped == 0);
    tally.finish(console, strict, "");
    runner.finish(console)
}

pub(super) fn capture(console: &mut Console, paths: &[PathBuf], out: &Path, how: (&Compiler, &GhcFlags)) -> Outcome {
    let (mut names, mut omitted) = (BTreeMap::<String, usize>::new(), BTreeMap::<String, usize>::new());
    each_capture(console, paths, how, |console, Capture { modules, objections }| {
        std::fs::create_dir_all(out)
            .map_err(|error| Error::plain(format!("cannot make {}: {}", out.display(), error.kind())))?;
        for module in &modules {
            // Several programs may each have a `Main`.
            let path = out.join(match *names.entry(module.name.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => format!("{}.eq", module.name),
                count => format!("{}-{count}.eq", module.name),
            });
            let is_ours = |text: String| text.starts_with("-- The equalities of the module");
            if path.exists() && !files::read(&path).is_ok_and(is_ours) {
                return Err(Error::plain(format!("{} exists, and was not written by `capture`", path.display())).into());
            }
            files::write(&path, &module.text)?;
            module.omitted.iter().for_each(|what| *omitted.entry(what.clone()).or_default() += 1);
            let (count, file) = (problems(console, module).len(), files::name(&path));
            let object = || serde_json::json!({"module": module.name, "file": file, "problems": count, "omitted": module.omitted.len()});
            console.print(object, || format!("{file}: {count} problem{}\n", if count == 1 { "" } else { "s" }))?;
        }
        objections
            .into_iter()
            .filter(|objection| objection.is_fatal)
            .for_each(|objection| _ = console.survive::<()>(Err(objection)));
        Ok(())
    })?;
    omitted.iter().for_each(|(what, count)| console.remark(format!("left out: {what} ({count})")));
    Ok(())
}
