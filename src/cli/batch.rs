//! `solve` and `compare`: each problem under each strategy is a job, and one thread reads the files and prints.

use super::args::Files;
use super::parallel::with_pool;
use super::solve::{Read, Runner, read};
use super::{Console, Outcome, ration};
use crate::certificate::Certificate;
use crate::report::text::{Comparison, Detail, Row};
use crate::report::totals::{Sums, Totals};
use crate::report::{html, json, text};
use crate::solver::{Options, solve as run};
use crate::source::{Diagnostic, Error};
use crate::strategy::Strategy;
use crate::types::{Problem, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;
use std::io::IsTerminal;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A run that is over sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Alone,
    /// Side by side, and summed after several problems.
    Compared,
    Totals,
}

/// `T` is what there is of a problem under one strategy.
enum Item<T> {
    Run(Arc<Problem>, usize, T),
    Count(usize),
    Warning(String),
    Error(Error),
}

/// All that is wanted of a solution, which stays on its thread.
#[derive(Default)]
struct Report {
    has_passed: bool,
    printed: String,
    row: Option<Row>,
    sums: Option<Sums>,
    certificate: Certificate,
    page: Option<serde_json::Value>,
}

/// What the threads share.
struct Plan {
    options: Vec<Options>,
    form: Form,
    detail: Detail,
    json: bool,
    html: bool,
}

impl Plan {
    /// `certified` is its name in the certificate, if there is one.
    fn report(&self, problem: &Problem, strategy: usize, certified: Option<String>) -> Report {
        let solution = run(problem, &self.options[strategy]);
        let strategy = solution.strategy();
        let needs_solving =
            self.form == Form::Alone && problem.expected(strategy.name(), strategy.is_model).next().is_none();
        let mut report = Report {
            has_passed: solution.unmet().next().is_none() && (!needs_solving || solution.verdict() == Verdict::Solved),
            sums: (self.form != Form::Alone).then(|| Sums::of(&solution)),
            page: self.html.then(|| html::run(&solution)),
            ..Report::default()
        };
        certified.into_iter().for_each(|name| _ = report.certificate.add(&name, &solution));
        match self.form {
            Form::Totals => {}
            _ if self.json => report.printed = format!("{}\n", json::solution(&solution, self.detail)),
            Form::Alone => report.printed = text::solution(&solution, self.detail),
            Form::Compared => report.row = Some(Row::of(&solution, self.detail)),
        }
        report
    }

    fn work(&self, item: Item<Option<String>>) -> Item<Box<Report>> {
        match item {
            Item::Run(problem, strategy, certified) => {
                let report = Box::new(self.report(&problem, strategy, certified));
                ration::release();
                Item::Run(problem, strategy, report)
            }
            Item::Count(count) => Item::Count(count),
            Item::Warning(warning) => Item::Warning(warning),
            Item::Error(error) => Item::Error(error),
        }
    }
}

/// Takes the reports in order.
struct Printer<'a> {
    console: &'a mut Console,
    runner: &'a mut Runner,
    totals: Totals,
    /// Of the problem in hand.
    table: Option<Comparison>,
    pages: Vec<serde_json::Value>,
    bar: ProgressBar,
    /// When the bar is to appear.
    due: Option<Instant>,
}

impl Printer<'_> {
    fn take(&mut self, item: Item<Box<Report>>) -> Outcome {
        match item {
            Item::Run(problem, strategy, report) => self.add(&problem, strategy, *report)?,
            Item::Count(count) => self.bar.inc_length(count as u64),
            Item::Warning(warning) => self.bar.suspend(|| self.console.remark(warning)),
            Item::Error(error) => self.bar.suspend(|| _ = self.console.survive::<()>(Err(error))),
        }
        Ok(())
    }

    fn add(&mut self, problem: &Problem, strategy: usize, report: Report) -> Outcome {
        self.console.judge(report.has_passed);
        self.console.write(&report.printed)?;
        report.row.into_iter().for_each(|row| self.table.get_or_insert_default().add(row));
        report.sums.iter().for_each(|sums| self.totals.add(self.runner.strategies[strategy].name(), sums));
        self.runner.certificate.iter_mut().for_each(|certificate| certificate.append(&report.certificate));
        self.pages.extend(report.page);
        if strategy + 1 < self.runner.strategies.len() {
            return Ok(());
        }
        if report.sums.is_some() {
            self.totals.add_problem(problem);
        }
        if !self.pages.is_empty() {
            self.runner.pages.push(html::problem(problem.name(), std::mem::take(&mut self.pages)));
        }
        if self.due.take_if(|due| Instant::now() > *due).is_some() {
            self.bar.set_draw_target(indicatif::ProgressDrawTarget::stderr());
        }
        self.bar.inc(1);
        self.table.take().map_or(Ok(()), |table| self.console.write(&table.text(problem)))
    }
}

/// A misspelt name would silently turn an expectation off. Each is reported once, and is then among the `known`.
fn unknown_strategies(problem: &Problem, known: &mut FxHashSet<String>) -> Vec<String> {
    let names = problem.expectations.iter().flat_map(|expectation| &expectation.under);
    let warning = |(name, span): &(String, _)| {
        let warning = Diagnostic::new(*span, format!("no strategy in this run is named `{name}`"));
        problem.sources.warning(&warning.suggest(name, Strategy::NAMES))
    };
    names.filter(|(name, _)| !known.contains(name) && known.insert(name.clone())).map(warning).collect()
}

pub(super) fn solve(console: &mut Console, from: &Files, mut runner: Runner, form: Form) -> Outcome {
    runner.check_output(&from.paths)?;
    let threads = console.threads.map(usize::from);
    let options =
        runner.strategies.iter().map(|strategy| Options { ask: Some(ration::ask_for), ..runner.options(strategy) });
    let plan = Plan {
        options: options.collect(),
        form,
        detail: runner.detail(),
        json: console.json,
        html: runner.run.html.is_some(),
    };
    let names = Vec::from_iter(runner.strategies.iter().map(|strategy| strategy.name().to_owned()));
    let mut known = FxHashSet::from_iter(names.iter().cloned().chain(Strategy::NAMES.map(String::from)));
    let mut certified = runner.certificate.is_some().then(FxHashSet::default);
    // Results that scroll past are progress enough.
    let due = (form == Form::Totals || !std::io::stdout().is_terminal()).then(|| Instant::now() + PATIENCE);
    let (bar, (totals, table, pages)) = (ProgressBar::hidden(), Default::default());
    bar.set_length(0);
    bar.set_style(
        ProgressStyle::with_template("{bar:30} {pos}/{len} problems").unwrap_or(ProgressStyle::default_bar()),
    );
    let mut printer = Printer { console, runner: &mut runner, totals, table, pages, bar, due };
    let outcome = with_pool(threads, &|item| plan.work(item), |pool| {
        let take = &mut |item| printer.take(item);
        read(from, |read| match read {
            Read::File => {
                pool.send();
                Ok(())
            }
            Read::Count(count) => take(Item::Count(count)),
            Read::Warning(warning) => pool.push(Item::Warning(warning), 0, take),
            Read::Error(error) => pool.push(Item::Error(error), 0, take),
            Read::Problem(file, problem) => {
                let problem = Arc::<Problem>::from(problem);
                for warning in unknown_strategies(&problem, &mut known) {
                    pool.push(Item::Warning(warning), 0, take)?;
                }
                let source = certified.as_mut().map(|seen| match seen.insert(problem.name().to_owned()) {
                    true => problem.name().to_owned(),
                    false => format!("{} in {file}", problem.name()),
                });
                names.iter().enumerate().try_for_each(|(index, name)| {
                    let under = |source: &String| {
                        if form == Form::Alone { source.clone() } else { format!("{source} under {name}") }
                    };
                    pool.push(
                        Item::Run(Arc::clone(&problem), index, source.as_ref().map(under)),
                        1 + problem.inputs.len(),
                        take,
                    )
                })
            }
        })?;
        pool.finish(take)
    });
    let Printer { totals, bar, .. } = printer;
    bar.finish_and_clear();
    outcome?;
    if form == Form::Totals || totals.has_several() && !console.json {
        console.print(|| totals.json(), || totals.text())?;
    }
    runner.finish(console)
}
