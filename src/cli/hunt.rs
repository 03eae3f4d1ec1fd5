//! The `hunt` command.

use super::args::HuntArgs;
use super::{Console, Outcome, named_or_file};
use crate::lab::compiler::Compiler;
use crate::lab::quarry::{Compilers, Strategies};
use crate::lab::reproducer::Reproducer;
use crate::lab::{Find, Hunt, Progress, verdict};
use crate::source::Error;
use crate::watch::deferring_signals;
use crate::{Strategy, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};
use std::io::Write;
use std::sync::Mutex;
use std::time::Duration;

const BUDGET: u64 = 200_000;
const BUDGET_WITH_GHC: u64 = 5_000;

/// A find, with what there is to print of it.
#[derive(Default)]
struct Report {
    find: Find,
    /// A runnable problem file.
    text: Option<String>,
    haskell: Option<String>,
    compilers: Vec<Value>,
}

pub(super) fn hunt(console: &mut Console, args: &HuntArgs) -> Outcome {
    let (strategy, has_ghc) = (args.strategy.load()?, !args.ghc.is_empty());
    let budget = args.budget.unwrap_or(if has_ghc { BUDGET_WITH_GHC } else { BUDGET });
    let seeks_loop = args.against.is_none() && !has_ghc;
    // A family can loop under any strategy, which says nothing about the strategy.
    let hunt = Hunt::new(args.seed, budget).families(!seeks_loop).implications(true);
    let meter = Meter::new(budget, has_ghc);
    let report = match has_ghc {
        true => deferring_signals(|| with_compilers(hunt, &strategy, args, &meter)),
        false => with_strategies(hunt, strategy, args, &meter),
    };
    meter.bar.finish_and_clear();
    let Report { find: Find { case, tried, covered }, text, haskell, compilers } = report?;
    let quarry = if seeks_loop { "loop" } else { "disagreement" };
    console.judge(case.is_some());
    console.remark(format!("found {} {quarry} in {tried} problems", if case.is_some() { "a" } else { "no" }));
    if case.is_none() {
        let small = match covered.size {
            0 => "no size in full".to_owned(),
            size => format!("all {} problems of up to {size} symbols", covered.enumerated),
        };
        console.remark(format!(
            "covered {small}, {} random problems and {} mutants, with {} combinations of rules",
            covered.random, covered.mutated, covered.combinations
        ));
    }
    let object = json!({
        "found": case.is_some(),
        "seed": args.seed,
        "tried": tried,
        "constraints": case.map(|case| case.size()),
        "text": text,
        "covered": covered,
        "haskell": haskell,
        "compilers": compilers,
    });
    console.print(|| object, || haskell.or(text).unwrap_or_default())
}

fn origin(args: &HuntArgs) -> String {
    format!("-- Found by `rolesolve hunt` with seed {}, and shrunk.\n", args.seed)
}

fn expectation(verdict: Verdict, strategy: &Strategy) -> String {
    format!("expect {verdict} under {}\n", strategy.name())
}

fn with_strategies(hunt: Hunt, strategy: Strategy, args: &HuntArgs, meter: &Meter) -> Result<Report, Error> {
    let against = args.against.as_deref().map(named_or_file).transpose()?;
    if against.as_ref().is_some_and(|against| against.name() == strategy.name()) {
        return Err(Error::plain(format!("both strategies are named `{}`", strategy.name())));
    }
    let strategies: Vec<Strategy> = [strategy].into_iter().chain(against).collect();
    let find = hunt.seek(&Strategies::new(&strategies), &|event| meter.show(event))?;
    let text = find.case.as_ref().and_then(|case| {
        let problem = case.problem()?;
        let expected = strategies.iter().map(|strategy| expectation(verdict(&problem, strategy), strategy));
        Some(format!("{}{case}{}", origin(args), expected.collect::<String>()))
    });
    Ok(Report { find, text, ..Report::default() })
}

fn with_compilers(hunt: Hunt, strategy: &Strategy, args: &HuntArgs, meter: &Meter) -> Result<Report, Error> {
    if args.ghc.len() > 2 {
        return Err(Error::plain("--ghc may be given once or twice"));
    }
    if args.regression && args.ghc.len() == 1 {
        return Err(Error::plain("--regression needs --ghc twice, with the older compiler first"));
    }
    let compiler = |program| Compiler::new(&[program], Duration::from_secs(args.timeout));
    let compilers = args.ghc.iter().map(compiler).collect::<Result<Vec<_>, _>>()?;
    let quarry = Compilers::new(strategy, &compilers, args.regression);
    let mut report = Report { find: hunt.seek(&quarry, &|event| meter.show(event))?, ..Report::default() };
    report.compilers = compilers.iter().map(|ghc| json!({"version": ghc.version(), "answer": null})).collect();
    if let Some((case, problem)) = report.find.case.as_ref().and_then(|case| Some((case, case.problem()?))) {
        let (Reproducer { module, answers }, verdict) =
            (Reproducer::new(&problem, &compilers)?, quarry.verdict(&problem));
        report.compilers.iter_mut().zip(answers).for_each(|(ghc, answer)| ghc["answer"] = answer.to_string().into());
        let (origin, expected) = (origin(args), expectation(verdict, strategy));
        report.text = Some(format!("{origin}-- Solve it with --kind-role nominal.\n{case}{expected}"));
        let ours = format!("-- The verdict of rolesolve's strategy {} is `{verdict}`.\n", strategy.name());
        report.haskell = Some(format!("{origin}{ours}{module}"));
    }
    Ok(report)
}

/// Progress on standard error: a bar on a terminal and elsewhere, for a slow hunt, a few lines.
struct Meter {
    bar: ProgressBar,
    budget: u64,
    /// How many tenths of the budget the lines have told of, if there are to be any.
    tenths: Option<Mutex<Option<u64>>>,
}

impl Meter {
    fn new(budget: u64, is_slow: bool) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {human_pos}/{human_len} problems, {elapsed} {msg}");
        let bar = ProgressBar::new(budget).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(Duration::from_secs(1));
        Meter { tenths: (is_slow && bar.is_hidden()).then(Mutex::default), bar, budget }
    }

    fn show(&self, event: Progress) {
        let mut told = self.tenths.as_ref().and_then(|tenths| tenths.lock().ok());
        let line = match event {
            Progress::Tried(count) => {
                self.bar.inc(count);
                let (tried, tenth) = (self.bar.position(), self.budget.div_ceil(10));
                let is_news = told.as_mut().is_some_and(|told| told.replace(tried / tenth) != Some(tried / tenth));
                is_news.then(|| format!("tried {tried} of {} problems", self.budget))
            }
            Progress::Shrinking => {
                self.bar.set_message("shrinking");
                told.is_some().then(|| "shrinking".to_owned())
            }
        };
        if let Some(line) = line {
            let _ = writeln!(std::io::stderr(), "{line}");
        }
    }
}
