//! The commands that read problem files.

use super::args::{Files, Fuel, Run};
use super::{Console, Outcome, Status};
use crate::certificate::Certificate;
use crate::files;
use crate::report::text::Detail;
use crate::report::totals::Totals;
use crate::report::{export, html, json, text};
use crate::solver::{Consistency, Normalizer, Options, Solution, solve};
use crate::source::{Diagnostic, Error};
use crate::strategy::Strategy;
use crate::syntax::Program;
use crate::types::{EqRel, Expected, Problem, Verdict};
use rustc_hash::FxHashSet;
use std::path::PathBuf;

/// Solves problems under one strategy or several, and reports on each.
pub(super) struct Runner {
    strategies: Vec<Strategy>,
    comparing: bool,
    run: Run,
    /// Are the problems from Haskell source? Then kind equalities are nominal by default, as in GHC.
    pub for_ghc: bool,
    pages: Vec<serde_json::Value>,
    certificate: Option<Certificate>,
    /// Kept when comparing, and printed after the text of several problems or, with `only_totals`, alone.
    totals: Totals,
    pub only_totals: bool,
    unknown_strategies: FxHashSet<String>,
    /// Those of the problems so far, if there is a certificate.
    names: FxHashSet<String>,
}

impl Runner {
    pub fn new(console: &mut Console, strategies: Vec<Strategy>, comparing: bool, run: Run) -> Self {
        console.must_finish = run.certificate.is_some() || run.html.is_some();
        let (for_ghc, pages, totals, only_totals, unknown_strategies, names) = Default::default();
        let certificate = run.certificate.is_some().then(Certificate::default);
        Runner {
            strategies,
            comparing,
            run,
            for_ghc,
            pages,
            certificate,
            totals,
            only_totals,
            unknown_strategies,
            names,
        }
    }

    pub fn detail(&self) -> Detail {
        Detail { explanation: !self.run.quiet, evidence: self.run.evidence, trace: self.run.trace }
    }

    fn options(&self, strategy: &Strategy) -> Options {
        let Run { fuel: Fuel { fuel }, kind_role, trace, ref html, .. } = self.run;
        let options = Options { fuel, ..Options::default() }.strategy(strategy.clone()).trace(trace || html.is_some());
        kind_role
            .map(EqRel::from)
            .or(self.for_ghc.then_some(EqRel::Nominal))
            .into_iter()
            .fold(options, Options::kind_role)
    }

    /// Under the first strategy, for a caller that reports on it.
    pub fn solve<'a>(&mut self, problem: &'a Problem) -> Solution<'a> {
        let solution = solve(problem, &self.options(&self.strategies[0]));
        self.pages.extend(self.run.html.is_some().then(|| html::problem(problem.name(), vec![html::run(&solution)])));
        solution
    }

    /// For a solution that is reported under this heading.
    pub fn certify(&mut self, heading: &str, solution: &Solution) {
        if let Some(certificate) = &mut self.certificate {
            certificate.add(&format!("{heading}{}", solution.run.problem.name()), solution);
        }
    }

    fn problem(&mut self, console: &mut Console, file: &str, problem: &Problem) -> Outcome {
        let is_namesake = self.certificate.is_some() && !self.names.insert(problem.name().to_owned());
        let source = if is_namesake { format!(" in {file}") } else { String::new() };
        self.warn_of_unknown_strategies(console, problem);
        let (detail, html) = (self.detail(), &self.run.html);
        if self.comparing {
            self.totals.add_problem(problem);
        }
        let (mut table, mut runs) =
            ((self.comparing && !console.json && !self.only_totals).then(text::Comparison::default), Vec::new());
        for strategy in &self.strategies {
            let solution = solve(problem, &self.options(strategy));
            if self.comparing {
                self.totals.add(&solution);
            }
            if let Some(certificate) = &mut self.certificate {
                let under = if self.comparing { format!(" under {}", strategy.name()) } else { String::new() };
                certificate.add(&format!("{}{source}{under}", problem.name()), &solution);
            }
            let needs_solving =
                !self.comparing && problem.expected(strategy.name(), strategy.is_model).next().is_none();
            console
                .judge(solution.unmet().next().is_none() && (!needs_solving || solution.verdict() == Verdict::Solved));
            runs.extend(html.is_some().then(|| html::run(&solution)));
            match &mut table {
                Some(table) => table.add(&solution, detail),
                None if self.only_totals => {}
                None => console.print(|| json::solution(&solution, detail), || text::solution(&solution, detail))?,
            }
        }
        self.pages.extend(html.is_some().then(|| html::problem(problem.name(), runs)));
        table.map_or(Ok(()), |table| console.print(Default::default, || table.text(problem)))
    }

    /// A misspelt name would silently turn an expectation off.
    fn warn_of_unknown_strategies(&mut self, console: &mut Console, problem: &Problem) {
        for (name, span) in problem.expectations.iter().flat_map(|expectation| &expectation.under) {
            let known = Strategy::NAMES.contains(&name.as_str()) || self.strategies.iter().any(|s| s.name() == name);
            if !known && self.unknown_strategies.insert(name.clone()) {
                let warning = Diagnostic::new(*span, format!("no strategy in this run is named `{name}`"));
                console.remark(problem.sources.warning(&warning.suggest(name, Strategy::NAMES)));
            }
        }
    }

    /// Refuses an output that would replace source text or the other output, before any work is done.
    pub fn check_output(&self, inputs: &[PathBuf]) -> Result<(), Error> {
        let Run { html, certificate, .. } = &self.run;
        let place = |out: &Option<PathBuf>| Some(files::destination(out.as_ref()?));
        if html.is_some() && place(html) == place(certificate) {
            return Err(Error::plain("--html and --certificate name the same file"));
        }
        for (flag, out) in [("--html", html), ("--certificate", certificate)] {
            let Some((out, existing)) = out.as_ref().and_then(|out| Some((out, out.canonicalize().ok()?))) else {
                continue;
            };
            let is_source = files::has_extension(&existing, &["eq", "hs", "lhs", "hsc", "hs-boot", "cabal", "toml"]);
            if is_source || inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
                return Err(Error::plain(format!("{flag} would overwrite the input file {}", out.display())));
            }
        }
        Ok(())
    }

    pub fn finish(self, console: &mut Console) -> Outcome {
        if let Some(out) = self.run.html.filter(|_| !self.pages.is_empty()) {
            files::write(&out, &html::page(self.pages))?;
        }
        // The checker would accept a certificate that lacks what could not be read.
        match self.run.certificate.zip(self.certificate) {
            Some((out, _)) if console.status == Status::BadInput => {
                console.remark(format!("{} is not written, because of that error", out.display()));
            }
            Some((out, certificate)) => files::write(&out, &certificate.to_string())?,
            None => {}
        }
        Ok(())
    }
}

/// Visits each problem that is well formed, and reports the others.
fn each_problem(
    console: &mut Console,
    from: &Files,
    mut visit: impl FnMut(&mut Console, &str, Problem) -> Outcome,
) -> Outcome {
    let mut found = false;
    for path in &from.paths {
        let name = files::name(path);
        let problems = files::read(path).and_then(|text| {
            Program::default().problems(&name, &text, from.problem.as_deref(), &mut |warning| console.remark(warning))
        });
        let Some(mut problems) = console.survive(problems) else { continue };
        for problem in &mut problems {
            found = true;
            let Some(problem) = console.survive(problem) else { continue };
            // A module may well have no equalities.
            if problem.inputs.is_empty() && problem.is_explicit {
                continue;
            }
            if problem.inputs.is_empty() {
                console.remark(format!("warning: {name}: problem `{}` has no constraints", problem.name()));
            }
            if problem.merges_constraint {
                console.remark(format!(
                    "warning: {name}: problem `{}` is well-kinded only if `Constraint` is `Type`, so it is read that way",
                    problem.name()
                ));
            }
            visit(console, &name, problem)?;
        }
        // The process is about to end, which frees many declarations faster.
        if from.paths.len() == 1 {
            std::mem::forget(problems);
        }
    }
    match &from.problem {
        Some(name) if !found => Err(Error::plain(format!("no problem is named `{name}`")).into()),
        _ => Ok(()),
    }
}

pub(super) fn files(console: &mut Console, from: &Files, mut runner: Runner) -> Outcome {
    runner.check_output(&from.paths)?;
    each_problem(console, from, |console, file, problem| runner.problem(console, file, &problem))?;
    if runner.only_totals || runner.totals.has_several() && !console.json {
        console.print(|| runner.totals.json(), || runner.totals.text())?;
    }
    runner.finish(console)
}

pub(super) fn normalize(console: &mut Console, from: &Files, fuel: &Fuel) -> Outcome {
    each_problem(console, from, |console, _, problem| {
        if !problem.is_flat() {
            let message = format!(
                "`normalize` takes a flat set of equations, but `{}` has an implication or a quantified Given",
                problem.name()
            );
            let span =
                problem.blocks.ids().nth(1).map_or(crate::source::Span::NONE, |block| problem.blocks[block].span);
            console.survive(Err::<(), _>(problem.sources.error(&Diagnostic::new(span, message).help("use `solve`"))));
            return Ok(());
        }
        let mut normalizer = Normalizer::new(&problem, &Options { fuel: fuel.fuel, ..Options::default() });
        while normalizer.step() {}
        let form = normalizer.normal_form();
        for expectation in &problem.expectations {
            if let Expected::Consistent(consistent) = expectation.expected {
                let met =
                    form.verdict() == if consistent { Consistency::Consistent } else { Consistency::Inconsistent };
                console.judge(met);
                if !met {
                    console.remark(format!("{}: expected {}", problem.name(), expectation.expected));
                }
            }
        }
        console.print(|| json::normal_form(&problem, &form), || text::normal_form(&problem, &form))
    })
}

pub(super) fn export(console: &mut Console, file: PathBuf, problem: Option<String>) -> Outcome {
    let mut problems = Vec::new();
    each_problem(console, &Files { paths: vec![file], problem }, |console, _, problem| {
        problems.extend(console.survive(export::check(&problem)).map(|()| problem));
        Ok(())
    })?;
    if problems.is_empty() {
        return Ok(());
    }
    let module = export::to_haskell(&problems)?;
    console.print(|| serde_json::json!({"haskell": module}), || module.clone())
}
