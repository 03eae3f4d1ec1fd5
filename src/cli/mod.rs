//! The `rolesolve` command.

mod args;
mod batch;
mod compiled;
mod ghc;
mod haskell;
mod hunt;
mod lab;
mod parallel;
mod project;
mod ration;
mod sites;
mod solve;
mod version;
mod warnings;

use crate::files;
use crate::report;
use crate::source::Error;
use crate::strategy::Strategy;
use args::{Cli, Command, OneStrategy};
use batch::Form;
use clap::{CommandFactory, Parser};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use tracing_subscriber::prelude::*;

/// The exit status. A run's is the worst of its parts'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    Failure,
    BadInput,
}

/// What ends a command early.
#[derive(Debug, thiserror::Error)]
enum Stop {
    #[error(transparent)]
    Input(#[from] Error),
    #[error("error: cannot write the output: {0}")]
    Output(#[from] io::Error),
}

type Outcome = Result<(), Stop>;

struct Console {
    out: BufWriter<io::Stdout>,
    json: bool,
    /// Is there a file to write, even if nobody reads the output to its end?
    must_finish: bool,
    status: Status,
    threads: Option<NonZeroUsize>,
}

impl Console {
    /// Prints a result in the form that was asked for.
    fn print(&mut self, json: impl FnOnce() -> serde_json::Value, text: impl FnOnce() -> String) -> Outcome {
        self.write(&if self.json { format!("{}\n", json()) } else { text() })
    }

    fn write(&mut self, printed: &str) -> Outcome {
        match self.out.write_all(printed.as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe && self.must_finish => Ok(()),
            outcome => Ok(outcome?),
        }
    }

    /// Keeps standard error in step with the results before it. Nothing can be done if it fails.
    fn remark(&mut self, text: impl Display) {
        let _ = self.out.flush();
        let _ = writeln!(io::stderr(), "{text}");
    }

    fn judge(&mut self, passed: bool) {
        self.status = self.status.max(if passed { Status::Success } else { Status::Failure });
    }

    /// Reports bad input, so that the command can go on with the rest.
    fn survive<T>(&mut self, result: Result<T, impl Display>) -> Option<T> {
        result
            .inspect_err(|error| {
                self.remark(error);
                self.status = Status::BadInput;
            })
            .ok()
    }
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    if let Some(code) = crate::ghc::stand_in() {
        return code;
    }
    let Cli { command, json, threads } = Cli::parse();
    if let Some(targets) =
        std::env::var("RUST_LOG").ok().and_then(|spec| spec.parse::<tracing_subscriber::filter::Targets>().ok())
    {
        let layer = tracing_subscriber::fmt::layer().without_time().with_writer(io::stderr);
        let _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(layer).with(targets));
    }
    let mut console =
        Console { out: BufWriter::new(io::stdout()), json, must_finish: false, status: Status::Success, threads };
    if let (Some(threads), Command::Hunt(_) | Command::Census { .. } | Command::Experiments { .. }) =
        (threads, &command)
    {
        _ = rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global();
    }
    match dispatch(command, &mut console).and_then(|()| Ok(console.out.flush()?)) {
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        outcome => drop(console.survive(outcome)),
    }
    ExitCode::from(console.status as u8)
}

fn dispatch(command: Command, console: &mut Console) -> Outcome {
    match command {
        Command::Solve { files, strategy, run } => {
            let runner = strategy.runner(console, run)?;
            batch::solve(console, &files, runner, Form::Alone)
        }
        Command::Coerce { query, strategy, run } => {
            let runner = strategy.runner(console, run)?;
            haskell::coerce(console, &query, runner)
        }
        Command::Check { check, strategy, run } => {
            let runner = strategy.runner(console, run)?;
            let job =
                ghc::Job { paths: &check.paths, by_cabal: check.cabal, compiler: &check.compiler, flags: &check.flags };
            match check.ghc || check.cabal {
                true => ghc::check(console, &job, check.strict, check.equalities, runner),
                false => haskell::check(console, &check, runner),
            }
        }
        Command::Capture { paths, out, cabal, flags, compiler } => ghc::capture(
            console,
            &ghc::Job { paths: &paths, by_cabal: cabal, compiler: &compiler, flags: &flags },
            &out,
        ),
        Command::Roles { paths, why, audit, flags } => haskell::roles(console, &paths, why, audit, &flags),
        Command::Compare { files, strategy, strategy_file, totals, run } => {
            let mut strategies = [Strategy::all(), Strategy::models()].concat();
            strategies.retain(|named| {
                strategy.is_empty() && !named.is_model || strategy.iter().any(|name| name == named.name())
            });
            for path in &strategy_file {
                strategies.push(strategy_from(path).inspect(|strategy| warn_if_unsafe(console, strategy))?);
            }
            let runner = solve::Runner::new(console, strategies, run);
            batch::solve(console, &files, runner, if totals { Form::Totals } else { Form::Compared })
        }
        Command::Relation { strategy, dot } => {
            let strategy = strategy.load()?;
            let text = || match dot {
                true => report::relation::dot(&strategy),
                false => report::relation::text(&strategy, strategy.diverging_ring()),
            };
            console.print(|| report::relation::json(&strategy, strategy.witness()), text)
        }
        Command::Census { list } => lab::census(console, list),
        Command::Hunt(args) => hunt::hunt(console, &args),
        Command::Experiments { dir, check } => lab::experiments(console, &dir, check),
        Command::Normalize { files, fuel } => solve::normalize(console, &files, &fuel),
        Command::Export { file, problem } => solve::export(console, file, problem),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rolesolve", &mut script);
            let script = String::from_utf8_lossy(&script);
            console.print(|| serde_json::json!({"script": script}), || script.to_string())
        }
    }
}

impl OneStrategy {
    fn runner(&self, console: &mut Console, run: args::Run) -> Result<solve::Runner, Error> {
        let strategy = self.load()?;
        warn_if_unsafe(console, &strategy);
        Ok(solve::Runner::new(console, vec![strategy], run))
    }

    fn load(&self) -> Result<Strategy, Error> {
        match &self.strategy_file {
            Some(path) => strategy_from(path),
            None => Ok(self.strategy.as_deref().and_then(Strategy::named).unwrap_or_default()),
        }
    }
}

impl args::Subject {
    fn load(&self) -> Result<Strategy, Error> {
        self.name.as_deref().map_or_else(|| self.flags.load(), named_or_file)
    }
}

fn strategy_from(path: &Path) -> Result<Strategy, Error> {
    Strategy::parse(&files::name(path), &files::read(path)?)
}

fn named_or_file(name: &str) -> Result<Strategy, Error> {
    match Strategy::named(name) {
        Some(strategy) => Ok(strategy),
        None if name == "-" || Path::new(name).exists() => strategy_from(Path::new(name)),
        None => {
            Err(Error::plain(format!("`{name}` is no file, and none of the strategies {}", Strategy::NAMES.join(", "))))
        }
    }
}

fn warn_if_unsafe(console: &mut Console, strategy: &Strategy) {
    if strategy.unwrap_in_rewriter {
        console.remark(format!("warning: `{}` unwraps newtypes in the rewriter and may loop", strategy.name()));
    }
    if let Some(violation) = strategy.relation().violations().first() {
        console
            .remark(format!("warning: `{}` fails a termination condition and may loop: {violation}", strategy.name()));
    }
}
