//! The commands that go through GHC.

use super::args::{Compiler, GhcFlags};
use super::compiled::Checker;
use super::solve::Runner;
use super::{Console, Outcome, Stop};
use crate::files;
use crate::ghc::{self, Bridge, Capture, Module, Project, batches};
use crate::haskell::Interfaces;
use crate::solver::{Options, solve};
use crate::source::Error;
use crate::syntax::Program;
use crate::types::{EqRel, Problem, Verdict};
use crate::watch::deferring_signals;
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const BUILDING: &str = "building the bridge to GHC, which is done once";

/// Where the modules are, and how to compile them.
pub(super) struct Job<'a> {
    pub paths: &'a [PathBuf],
    pub by_cabal: bool,
    pub compiler: &'a Compiler,
    pub flags: &'a GhcFlags,
}

/// Where a run's captures go.
pub(super) trait Consumer {
    fn take(&mut self, console: &mut Console, ghc: &ghc::Compiler, capture: Capture) -> Outcome;

    /// `what` could not be given to GHC.
    fn skip(&mut self, console: &mut Console, what: &str, why: &str);
}

fn warn_if_untested(console: &mut Console, ghc: ghc::Compiler) -> ghc::Compiler {
    ghc.caveat().into_iter().for_each(|caveat| console.remark(format!("warning: {caveat}")));
    ghc
}

pub(super) fn interfaces(console: &mut Console, ghc: ghc::Compiler, packages: &[String]) -> Result<Interfaces, Error> {
    warn_if_untested(console, ghc).interfaces(packages, || console.remark(BUILDING))
}

fn bridge(console: &mut Console, ghc: ghc::Compiler) -> Result<Bridge, Error> {
    warn_if_untested(console, ghc).bridge(|| console.remark(BUILDING))
}

impl Job<'_> {
    fn run(&self, console: &mut Console, consumer: &mut dyn Consumer) -> Outcome {
        if self.flags.ghc_version.is_some() {
            return Err(Error::plain("--ghc-version is for reading without a compiler; --with-ghc names one").into());
        }
        // Components may share a file.
        let mut seen = FxHashSet::default();
        let mut take = |console: &mut Console, consumer: &mut dyn Consumer, bridge: &Bridge, mut capture: Capture| {
            capture.modules.retain(|module| {
                seen.insert(format!("{:?}{}{}", module.source.canonicalize(), module.is_accepted, module.text))
            });
            consumer.take(console, &bridge.ghc, capture)
        };
        if self.by_cabal {
            return self.paths.iter().try_for_each(|path| {
                let (bridge, captures) = deferring_signals(|| self.build(console, consumer, path))?;
                captures.into_iter().try_for_each(|capture| take(console, consumer, &bridge, capture))
            });
        }
        let ghc = ghc::Compiler::new(self.flags.with_ghc.as_deref().unwrap_or(Path::new("ghc")))?;
        let (batches, flags) =
            (batches(self.paths, ghc.version)?, [self.flags.spelled(), self.compiler.ghc_flags.clone()].concat());
        let bridge = deferring_signals(|| bridge(console, ghc))?;
        for batch in &batches {
            batch.skipped.iter().for_each(|(what, why)| consumer.skip(console, what, why));
            if batch.files.is_empty() {
                continue;
            }
            let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}");
            let bar =
                ProgressBar::new(batch.files.len() as u64).with_style(style.unwrap_or(ProgressStyle::default_bar()));
            let progress = |name: &str| (bar.set_message(name.to_owned()), bar.inc(1)).0;
            let capture = deferring_signals(|| bridge.capture(batch, &flags, progress));
            bar.finish_and_clear();
            let Some(capture) = console.survive(capture) else { continue };
            match (&batch.optional, capture.objections.iter().find(|said| said.is_about_a_dependency())) {
                (Some(component), Some(said)) => {
                    let what = said.text.lines().next().unwrap_or_default();
                    consumer.skip(
                        console,
                        component,
                        &format!("GHC lacks something that it needs ({what}); try --cabal"),
                    )
                }
                _ => take(console, consumer, &bridge, capture)?,
            }
        }
        Ok(())
    }

    fn build(
        &self,
        console: &mut Console,
        consumer: &mut dyn Consumer,
        path: &Path,
    ) -> Result<(Bridge, Vec<Capture>), Stop> {
        if !self.flags.spelled().is_empty() {
            return Err(Error::plain("with --cabal, the package decides -D, -I, -X and --package").into());
        }
        let (project, ghc) = Project::plan(path, self.flags.with_ghc.as_deref(), &self.compiler.ghc_flags)?;
        project
            .left_out(&ghc)
            .iter()
            .for_each(|component| consumer.skip(console, component, "it is not in cabal's plan"));
        let bridge = bridge(console, ghc)?;
        let (captures, is_whole) = project.build(&bridge, |line| console.remark(line))?;
        // An error of GHC's is shown in its place, unless a row says it better.
        let has_stopped = |capture: &Capture| !capture.objections.is_empty();
        match (is_whole, captures.iter().any(has_stopped)) {
            (true, _) => {}
            (false, true) => consumer.skip(console, "what cabal did not reach", "the build stopped at an error"),
            (false, false) => {
                _ = console.survive::<()>(Err(Error::plain(format!("cabal cannot build {}", path.display()))))
            }
        }
        Ok((bridge, captures))
    }
}

pub(super) fn problems(module: &Module) -> Result<Vec<Problem>, Error> {
    let problems = Program::default().problems(&format!("<{}.eq>", module.name), &module.text, None, &mut drop)?;
    problems.filter(|problem| !problem.as_ref().is_ok_and(|problem| problem.inputs.is_empty())).collect()
}

pub(super) fn check(console: &mut Console, job: &Job, strict: bool, equalities: bool, mut runner: Runner) -> Outcome {
    runner.check_output(job.paths)?;
    runner.for_ghc = true;
    let mut checker = Checker::new(runner, equalities);
    job.run(console, &mut checker)?;
    checker.show_errors(console);
    checker.tally.finish(console, strict, || "");
    checker.runner.finish(console)
}

/// Writes each module's problem file.
struct Writer<'a> {
    out: &'a Path,
    names: BTreeMap<String, usize>,
    omitted: BTreeMap<String, usize>,
    shown: FxHashSet<String>,
}

impl Consumer for Writer<'_> {
    fn take(
        &mut self,
        console: &mut Console,
        _: &ghc::Compiler,
        Capture { modules, missed, objections }: Capture,
    ) -> Outcome {
        let made = std::fs::create_dir_all(self.out);
        made.map_err(|error| Error::plain(format!("cannot make {}: {}", self.out.display(), error.kind())))?;
        let mut failing = FxHashSet::default();
        for module in &modules {
            // Several programs may each have a `Main`.
            let path = self.out.join(
                match *self.names.entry(module.name.clone()).and_modify(|count| *count += 1).or_insert(1) {
                    1 => format!("{}.eq", module.name),
                    count => format!("{}-{count}.eq", module.name),
                },
            );
            let is_ours = |text: String| text.starts_with("-- The equalities of the module");
            if path.exists() && !files::read(&path).is_ok_and(is_ours) {
                return Err(Error::plain(format!("{} exists, and was not written by `capture`", path.display())).into());
            }
            files::write(&path, &module.text)?;
            module.omitted.iter().for_each(|what| *self.omitted.entry(what.clone()).or_default() += 1);
            let (problems, options) =
                (console.survive(problems(module)).unwrap_or_default(), Options::default().kind_role(EqRel::Nominal));
            if !module.is_accepted
                && problems.iter().any(|problem| solve(problem, &options).verdict() != Verdict::Solved)
            {
                failing.insert(&module.name);
            }
            let (count, file) = (problems.len(), files::name(&path));
            let object = || serde_json::json!({"module": module.name, "file": file, "problems": count, "omitted": module.omitted.len()});
            console.print(object, || format!("{file}: {count} problem{}\n", if count == 1 { "" } else { "s" }))?;
        }
        missed.iter().for_each(|file| self.skip(console, &files::name(file), "the bridge did not get its constraints"));
        for objection in objections.iter().filter(|objection| self.shown.insert(objection.to_string())) {
            // A module whose problems fail is what the user came for.
            match objection.module.as_ref().is_some_and(|name| failing.contains(name)) {
                true => console.remark(objection.show("warning")),
                false => _ = console.survive::<()>(Err(objection)),
            }
        }
        Ok(())
    }

    fn skip(&mut self, console: &mut Console, what: &str, why: &str) {
        console.remark(format!("warning: {what}: not captured, since {why}"));
    }
}

pub(super) fn capture(console: &mut Console, job: &Job, out: &Path) -> Outcome {
    let mut writer = Writer { out, names: BTreeMap::new(), omitted: BTreeMap::new(), shown: FxHashSet::default() };
    job.run(console, &mut writer)?;
    writer.omitted.iter().for_each(|(what, count)| console.remark(format!("left out: {what} ({count})")));
    Ok(())
}
