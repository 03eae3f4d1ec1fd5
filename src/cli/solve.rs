//! The commands that read problem files.

use super::args::{Files, Fuel, Run};
use super::{Console, Outcome, Status};
use crate::certificate::Certificate;
use crate::files;
use crate::report::text::Detail;
use crate::report::{export, html, json, text};
use crate::solver::{Consistency, Normalizer, Options, Solution, solve};
use crate::source::{Diagnostic, Error};
use crate::strategy::Strategy;
use crate::syntax::Program;
use crate::types::{EqRel, Expected, Problem};
use std::path::PathBuf;

/// Solves problems under one strategy or several, and reports on each.
pub(super) struct Runner {
    pub strategies: Vec<Strategy>,
    pub run: Run,
    /// Are the problems from Haskell source? Then kind equalities are nominal by default, as in GHC.
    pub for_ghc: bool,
    pub pages: Vec<serde_json::Value>,
    pub certificate: Option<Certificate>,
}

impl Runner {
    pub fn new(console: &mut Console, strategies: Vec<Strategy>, run: Run) -> Self {
        console.must_finish = run.certificate.is_some() || run.html.is_some();
        let certificate = run.certificate.is_some().then(Certificate::default);
        Runner { strategies, run, for_ghc: false, pages: Vec::new(), certificate }
    }

    pub fn detail(&self) -> Detail {
        Detail { explanation: !self.run.quiet, evidence: self.run.evidence, trace: self.run.trace }
    }

    pub fn options(&self, strategy: &Strategy) -> Options {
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

/// What reading problem files comes to, in order.
pub(super) enum Read<'a> {
    /// A file is about to be read.
    File,
    /// It has this many problems.
    Count(usize),
    Problem(&'a str, Box<Problem>),
    Warning(String),
    Error(Error),
}

pub(super) fn read(from: &Files, mut visit: impl FnMut(Read) -> Outcome) -> Outcome {
    let mut found = false;
    for path in &from.paths {
        visit(Read::File)?;
        let (name, mut warnings) = (files::name(path), Vec::new());
        let problems = files::read(path).and_then(|text| {
            Program::default().problems(&name, &text, from.problem.as_deref(), &mut |warning| warnings.push(warning))
        });
        warnings.into_iter().try_for_each(|warning| visit(Read::Warning(warning)))?;
        let mut problems = match problems {
            Ok(problems) => problems,
            Err(error) => {
                visit(Read::Error(error))?;
                continue;
            }
        };
        found |= problems.len() > 0;
        visit(Read::Count(problems.len()))?;
        for problem in &mut problems {
            let mut warn = |problem: &Problem, what| {
                visit(Read::Warning(format!("warning: {name}: problem `{}` {what}", problem.name())))
            };
            match &problem {
                // A module may well have no equalities.
                Ok(problem) if problem.inputs.is_empty() && problem.is_explicit => continue,
                Ok(problem) if problem.inputs.is_empty() => warn(problem, "has no constraints")?,
                _ => {}
            }
            if let Ok(problem @ Problem { merges_constraint: true, .. }) = &problem {
                warn(problem, "is well-kinded only if `Constraint` is `Type`, so it is read that way")?;
            }
            visit(problem.map_or_else(Read::Error, |problem| Read::Problem(&name, Box::new(problem))))?;
        }
        // The process is about to end, which frees many declarations faster.
        if from.paths.len() == 1 {
            std::mem::forget(problems);
        }
    }
    match &from.problem {
        Some(name) if !found => visit(Read::Error(Error::plain(format!("no problem is named `{name}`")))),
        _ => Ok(()),
    }
}

/// Visits each problem that is well formed, and reports the others.
fn each_problem(
    console: &mut Console,
    from: &Files,
    mut visit: impl FnMut(&mut Console, Problem) -> Outcome,
) -> Outcome {
    read(from, |read| {
        match read {
            Read::Problem(_, problem) => visit(console, *problem)?,
            Read::Warning(warning) => console.remark(warning),
            Read::Error(error) => _ = console.survive::<()>(Err(error)),
            Read::File | Read::Count(_) => {}
        }
        Ok(())
    })
}

pub(super) fn normalize(console: &mut Console, from: &Files, fuel: &Fuel) -> Outcome {
    each_problem(console, from, |console, problem| {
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
    each_problem(console, &Files { paths: vec![file], problem }, |console, problem| {
        problems.extend(console.survive(export::check(&problem)).map(|()| problem));
        Ok(())
    })?;
    if problems.is_empty() {
        return Ok(());
    }
    let module = export::to_haskell(&problems)?;
    console.print(|| serde_json::json!({"haskell": module}), || module.clone())
}
