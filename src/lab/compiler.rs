//! Asking a real GHC about many problems.
//!
//! Each problem is a module of its own, so that none can hide or cause another's error. One run of
//! the compiler takes many modules, since starting it costs far more than checking one.

use crate::source::Error;
use crate::strategy::Answer;
use crate::watch::{Group, watch};
use crate::{Problem, to_haskell};
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::Duration;
use std::{fmt, io};

/// The most modules in one run, which keeps the command line and the heap small.
const MODULES: usize = 200;
/// None changes what is accepted, but for the cap on memory.
const FLAGS: [&str; 8] =
    ["-fno-code", "-fkeep-going", "-v1", "-w", "-fdiagnostics-color=never", "+RTS", "-M1g", "-RTS"];
/// The most bytes that are kept of the errors in one module.
const MESSAGE: usize = 20_000;

/// How the compiler ended on one module.
#[derive(Clone, Debug, Default)]
pub(super) struct Reply {
    /// Its output from the first error on.
    pub errors: String,
    /// Did it run out of time or memory?
    pub is_cut_short: bool,
}

impl Reply {
    pub fn answer(&self) -> Answer {
        match () {
            () if self.is_cut_short => Answer::Overflows,
            () if self.errors.is_empty() => Answer::Accepts,
            () => Answer::of_error(&self.errors),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Compiler {
    program: OsString,
    arguments: Vec<OsString>,
    patience: Duration,
    version: String,
}

impl Compiler {
    /// The default for how many seconds one module may take.
    pub const PATIENCE: u64 = 10;

    /// `command` is the program and its leading arguments. It runs in a temporary folder, and is given
    /// only paths inside that. Fails if it is no GHC.
    pub fn new(command: &[impl AsRef<OsStr>], patience: Duration) -> Result<Self, Error> {
        let mut words = command.iter().map(|word| word.as_ref().to_owned());
        let mut program = words.next().unwrap_or_default();
        if Path::new(&program).components().count() > 1 {
            program = std::path::absolute(&program).map_or(program, Into::into);
        }
        let mut compiler = Compiler { program, arguments: words.collect(), patience, version: String::new() };
        compiler.version = compiler.ask_version()?;
        // A compiler without its libraries would seem to reject everything.
        let trivial = to_haskell(&crate::parse("trivial", "[W/R] a ~ a")?)?;
        match compiler.compile(&trivial)? {
            reply if reply.answer() == Answer::Rejects => Err(compiler.refusal(format!(
                "it must be GHC 9.0 or later, and it fails on a trivial module\n{}",
                reply.errors.trim_end()
            ))),
            _ => Ok(compiler),
        }
    }

    /// As in `9.0.2`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The answer for each problem's export alone. Fails if Haskell cannot state one.
    #[cfg(test)]
    pub fn judge(&self, problems: &[Problem]) -> Result<Vec<Answer>, Error> {
        self.answers(problems)?.collect()
    }

    /// The same in order, and lazily: a caller that stops does not wait for later problems that hang.
    pub fn answers(&self, problems: &[Problem]) -> Result<impl Iterator<Item = Result<Answer, Error>>, Error> {
        let modules = problems.iter().map(|problem| to_haskell(std::slice::from_ref(problem)));
        Ok(self.replies(modules.collect::<Result<_, _>>()?).map(|reply| Ok(reply?.answer())))
    }

    pub(super) fn compile(&self, module: &str) -> Result<Reply, Error> {
        self.replies(vec![module.to_owned()]).next().expect("each module has a reply")
    }

    /// For modules that are each named `Problem`.
    pub(super) fn replies(&self, modules: Vec<String>) -> impl Iterator<Item = Result<Reply, Error>> {
        let mut replies: Vec<Option<Reply>> = vec![None; modules.len()];
        (0..modules.len()).map(move |next| {
            let mut most = MODULES;
            loop {
                if let Some(reply) = replies[next].take() {
                    return Ok(reply);
                }
                let open: Vec<usize> = (next..modules.len()).filter(|&i| replies[i].is_none()).take(most).collect();
                let texts: Vec<&str> = open.iter().map(|&i| &*modules[i]).collect();
                let got = self.run(&texts).map_err(|error| self.refusal(error.kind()))?;
                open.into_iter().zip(got).for_each(|(i, reply)| replies[i] = reply);
                // A module alone always gets a reply.
                most = 1;
            }
        })
    }

    /// One run, which gives no reply for the modules that it does not reach.
    fn run(&self, modules: &[&str]) -> io::Result<Vec<Option<Reply>>> {
        let folder = tempfile::tempdir()?;
        let mut command = self.command(folder.path());
        command.args(FLAGS);
        for (index, module) in modules.iter().enumerate() {
            // GHC takes modules in the order of their names.
            let (name, file) = (format!("\nmodule P{index:03} "), format!("P{index:03}.hs"));
            std::fs::write(folder.path().join(&file), module.replacen("\nmodule Problem ", &name, 1))?;
            command.arg(file);
        }
        let mut log = Log { replies: vec![None; modules.len()], current: None, rest: String::new() };
        let status = watch(command, Group::Own, self.patience, |line| log.read(line))?;
        Ok(log.close(status))
    }

    fn ask_version(&self) -> Result<String, Error> {
        let mut version = None;
        let status = tempfile::tempdir().and_then(|folder| {
            let mut command = self.command(folder.path());
            command.arg("--numeric-version");
            watch(command, Group::Own, self.patience.max(Duration::from_secs(Self::PATIENCE)), |line| {
                if line.contains('.') && line.trim().split('.').all(|part| part.parse::<u32>().is_ok()) {
                    version = Some(line.trim().to_owned());
                }
                false
            })
        });
        let succeeded = status.map_err(|error| self.refusal(error.kind()))?.is_some_and(|status| status.success());
        version
            .filter(|_| succeeded)
            .ok_or_else(|| self.refusal("it is no GHC, as it does not answer --numeric-version"))
    }

    fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new(&self.program);
        // A compiler that is killed cannot remove its own temporary files.
        command.args(&self.arguments).current_dir(folder).env("TMPDIR", folder);
        command
    }

    fn refusal(&self, why: impl fmt::Display) -> Error {
        Error::plain(format!("cannot run `{}`: {why}", self.program.display()))
    }
}

/// The output of a run, divided among its modules.
struct Log {
    replies: Vec<Option<Reply>>,
    current: Option<usize>,
    /// Other output since the last module started, such as that of a crash.
    rest: String,
}

impl Log {
    /// Says whether the line starts a module.
    fn read(&mut self, line: &str) -> bool {
        let number = line.split_once("] Compiling P").and_then(|(_, rest)| rest.get(..3)?.parse::<usize>().ok());
        if let Some(index) = number.filter(|&index| matches!(self.replies.get(index), Some(None))) {
            (self.replies[index], self.current) = (Some(Reply::default()), Some(index));
            self.rest.clear();
            return true;
        }
        let errors = self.current.and_then(|index| self.replies[index].as_mut()).map(|reply| &mut reply.errors);
        let text = errors.filter(|errors| !errors.is_empty() || line.contains(": error")).unwrap_or(&mut self.rest);
        if text.len() < MESSAGE {
            text.extend([line, "\n"]);
        }
        false
    }

    fn close(mut self, status: Option<ExitStatus>) -> Vec<Option<Reply>> {
        let code = status.and_then(|status| status.code());
        if code == Some(0) {
            return vec![Some(Reply::default()); self.replies.len()];
        }
        // GHC exits with 1 after an error, and with other codes when its heap or stack is full.
        let is_cut_short = code != Some(1);
        let has_error = self.replies.iter().flatten().any(|reply| !reply.errors.is_empty());
        let is_complete =
            !is_cut_short && has_error && self.rest.trim().is_empty() && self.replies.iter().all(Option::is_some);
        match (&mut self.replies[..], self.current) {
            _ if is_complete => {}
            ([only], _) => *only = Some(Reply { errors: self.rest + "it stopped\n", is_cut_short }),
            (replies, Some(last)) => replies[last] = is_cut_short.then(|| Reply { is_cut_short, ..Reply::default() }),
            (_, None) => {}
        }
        self.replies
    }
}
