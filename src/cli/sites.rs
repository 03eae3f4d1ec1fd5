//! The places in a program that need `Coercible`: a row for each, and the count at the end.

use super::solve::Runner;
use super::{Console, Outcome};
use crate::report::{json, text};
use crate::solver::Solution;
use crate::source::Position;
use crate::types::Verdict;

#[derive(Default)]
pub(super) struct Tally {
    solved: usize,
    failed: usize,
    unchecked: usize,
}

impl Tally {
    /// `notes` follow the explanation.
    pub fn row(
        &mut self,
        console: &mut Console,
        runner: &mut Runner,
        at: &Position,
        solution: &Solution,
        notes: &[String],
    ) -> Outcome {
        let (is_solved, detail) = (solution.verdict() == Verdict::Solved, runner.detail());
        *(if is_solved { &mut self.solved } else { &mut self.failed }) += 1;
        console.judge(is_solved);
        runner.certify(at, solution);
        let notes = if detail.explanation { notes } else { &[] };
        let object = || {
            let mut object = json::solution(solution, detail);
            (object["file"], object["line"], object["column"]) =
                (at.file.clone().into(), at.line.into(), at.column.into());
            if let Some(lines) = object.get_mut("explanation").and_then(|lines| lines.as_array_mut()) {
                lines.extend(notes.iter().map(|note| note.clone().into()));
            }
            object
        };
        let notes = || notes.iter().map(|note| format!("  {note}\n")).collect::<String>();
        console.print(object, || format!("{at}: {}{}", text::solution(solution, detail), notes()))
    }

    pub fn skip(&mut self, console: &mut Console, at: &Position, why: &str) {
        self.unchecked += 1;
        console.remark(format!("{at}: warning: this site is not checked: {why}"));
    }

    /// The last line on standard error. `hint` says how to check more.
    pub fn finish(self, console: &mut Console, strict: bool, hint: &str) {
        let Tally { solved, failed, unchecked } = self;
        let hint = if unchecked > 0 { hint } else { "" };
        console.remark(format!("{solved} solved, {failed} failed, {unchecked} not checked{hint}"));
        console.judge(!strict || unchecked == 0 && solved + failed > 0);
    }
}
