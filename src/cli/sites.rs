//! The places in a program that need `Coercible`: a row for each, and the count at the end.

use super::solve::Runner;
use super::{Console, Outcome};
use crate::report::{forecast, json, text};
use crate::solver::Solution;
use crate::source::Position;
use crate::strategy::{Answer, Strategy};
use crate::types::Verdict;
use std::sync::LazyLock;

static MODELS: LazyLock<Vec<Strategy>> = LazyLock::new(Strategy::models);

/// What a row says besides its verdict.
pub(super) struct Remarks {
    /// What GHC does with the site, unless that depends on source that was not read.
    pub ghc: Option<Answer>,
    /// They follow the explanation.
    pub notes: Vec<String>,
}

impl Remarks {
    /// By the models. A run under one of them stands for the user's compiler, and otherwise that of this `version` does.
    pub fn forecast(solution: &Solution, version: usize) -> Self {
        let own = MODELS.iter().position(|model| model == solution.strategy()).unwrap_or(version);
        if solution.verdict() != Verdict::Solved {
            return Remarks { ghc: Some(solution.forecast(&MODELS[own])), notes: Vec::new() };
        }
        let answers: Vec<_> = MODELS.iter().map(|model| (model, solution.forecast(model))).collect();
        let failing =
            Vec::from_iter(answers.iter().filter(|(_, answer)| *answer != Answer::Accepts).map(|&(model, _)| model));
        let notes = (!failing.is_empty())
            .then(|| [vec![forecast::note(&answers)], forecast::detours(solution, &failing)].concat());
        Remarks { ghc: Some(answers[own].1), notes: notes.unwrap_or_default() }
    }

    /// Does the model of that version fail on it?
    pub fn would_fail(solution: &Solution, version: usize) -> bool {
        solution.forecast(&MODELS[version]) != Answer::Accepts
    }

    /// By the compiler's own error at the site. Where it stopped before it could give one, `is_left` says whether its
    /// solver left the site. `version` is that of the nearest model.
    pub fn of_compiler(solution: &Solution, version: usize, error: Option<&str>, is_left: bool) -> Self {
        let (model, is_solved) = (&MODELS[version], solution.verdict() == Verdict::Solved);
        let answer = match error {
            Some(error) => Answer::of_error(error),
            None if is_left && is_solved => solution.forecast(model),
            None => {
                if is_left {
                    Answer::Rejects
                } else {
                    Answer::Accepts
                }
            }
        };
        let note = || match error.and_then(|error| error.lines().next()) {
            Some(said) => format!(
                "note: this coercion is true, but beyond GHC, which says: {}",
                said.trim_start_matches(['•', '*', ' '])
            ),
            None => forecast::note(&[(model, answer)]),
        };
        let notes = (is_solved && answer != Answer::Accepts)
            .then(|| [vec![note()], forecast::detours(solution, &[model])].concat());
        Remarks { ghc: Some(answer), notes: notes.unwrap_or_default() }
    }
}

/// Reports on one coercion. Only that of the `coerce` command has no place.
pub(super) fn row(
    console: &mut Console,
    runner: &mut Runner,
    at: Option<&Position>,
    solution: &Solution,
    Remarks { ghc, notes }: Remarks,
) -> Outcome {
    let (heading, detail) = (at.map(|at| format!("{at}: ")).unwrap_or_default(), runner.detail());
    console.judge(solution.verdict() == Verdict::Solved);
    runner.certify(&heading, solution);
    let notes = if detail.explanation { &notes[..] } else { &[] };
    let object = || {
        let mut object = json::solution(solution, detail);
        if let Some(at) = at {
            (object["file"], object["line"], object["column"]) =
                (at.file.clone().into(), at.line.into(), at.column.into());
        }
        object["ghc"] = ghc.map(|answer| answer.to_string()).into();
        if let Some(lines) = object.get_mut("explanation").and_then(|lines| lines.as_array_mut()) {
            lines.extend(notes.iter().map(|note| note.clone().into()));
        }
        object
    };
    let notes = || notes.iter().map(|note| format!("  {note}\n")).collect::<String>();
    console.print(object, || format!("{heading}{}{}", text::solution(solution, detail), notes()))
}

#[derive(Default)]
pub(super) struct Tally {
    solved: usize,
    failed: usize,
    unchecked: usize,
}

impl Tally {
    pub fn row(
        &mut self,
        console: &mut Console,
        runner: &mut Runner,
        at: &Position,
        solution: &Solution,
        remarks: Remarks,
    ) -> Outcome {
        *(if solution.verdict() == Verdict::Solved { &mut self.solved } else { &mut self.failed }) += 1;
        row(console, runner, Some(at), solution, remarks)
    }

    pub fn skip(&mut self, console: &mut Console, at: &Position, why: &str) {
        self.unchecked += 1;
        console.remark(format!("{at}: warning: this site is not checked: {why}"));
    }

    /// For a file or a component, which counts as one site.
    pub fn skip_all(&mut self, console: &mut Console, what: &str, why: &str) {
        self.unchecked += 1;
        console.remark(format!("warning: {what}: not checked, since {why}"));
    }

    /// The last line on standard error. `hint` says how to check more.
    pub fn finish(self, console: &mut Console, strict: bool, hint: impl FnOnce() -> &'static str) {
        let Tally { solved, failed, unchecked } = self;
        let hint = if unchecked > 0 { hint() } else { "" };
        console.remark(format!("{solved} solved, {failed} failed, {unchecked} not checked{hint}"));
        console.judge(!strict || unchecked == 0 && solved + failed > 0);
    }
}
