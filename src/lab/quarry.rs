//! What the command hunts: loops, and disagreements among strategies and compilers.

use super::case::FUEL;
use super::compiler::Compiler;
use super::corpus::Trail;
use super::hunt::Quarry;
use crate::report::export;
use crate::source::Error;
use crate::strategy::Answer;
use crate::{EqRel, Options, Problem, Solution, Strategy, Verdict, solve};

/// A loop under one strategy, or a problem that only one of two solves.
pub(crate) struct Strategies(Vec<Options>);

impl Strategies {
    pub fn new(strategies: &[Strategy]) -> Self {
        let options = |strategy: &Strategy| Options::default().strategy(strategy.clone()).fuel(FUEL).trace(true);
        Strategies(strategies.iter().map(options).collect())
    }

    fn miss(&self, problem: &Problem) -> Option<Trail> {
        let solutions: Vec<Solution> = self.0.iter().map(|options| solve(problem, options)).collect();
        let verdicts: Vec<Verdict> = solutions.iter().map(Solution::verdict).collect();
        // Finding that a Derived cannot hold is no loss, but a compiler that fails in any way has failed.
        let has_model = self.0.iter().any(|options| options.strategy.is_model);
        let is_quarry = match verdicts[..] {
            [Verdict::Solved, other] | [other, Verdict::Solved] => {
                other == Verdict::Stuck || has_model && other != Verdict::Solved
            }
            ref only => only == [Verdict::Diverges],
        };
        if is_quarry {
            return None;
        }
        let end = |solution: &Solution| (solution.substitution().count(), solution.refusals.len());
        Some(Trail::new(&solutions, solutions.iter().any(|other| end(other) != end(&solutions[0]))))
    }
}

impl Quarry for Strategies {
    type Error = Error;

    fn misses(&self, problems: &[Problem]) -> Result<Vec<Trail>, Error> {
        Ok(problems.iter().map_while(|problem| self.miss(problem)).collect())
    }
}

/// A problem on which two compilers disagree, or one compiler and the strategy. The strategy steers.
pub(crate) struct Compilers<'a> {
    options: Options,
    compilers: &'a [Compiler],
    /// Must the first compiler be the one that accepts?
    is_regression: bool,
}

impl<'a> Compilers<'a> {
    pub fn new(strategy: &Strategy, compilers: &'a [Compiler], is_regression: bool) -> Self {
        Compilers {
            options: Options::default().strategy(strategy.clone()).kind_role(EqRel::Nominal).trace(true),
            compilers,
            is_regression,
        }
    }

    pub fn verdict(&self, problem: &Problem) -> Verdict {
        solve(problem, &self.options).verdict()
    }
}

impl Quarry for Compilers<'_> {
    type Error = Error;
    const IS_COMPILED: bool = true;

    /// Under Givens that contradict each other, either answer is right.
    fn admits(&self, problem: &Problem) -> bool {
        problem.wanteds().next().is_some()
            && export::check(problem).is_ok()
            && solve(problem, &self.options.clone().fuel(FUEL)).verdict() != Verdict::Inaccessible
    }

    fn misses(&self, problems: &[Problem]) -> Result<Vec<Trail>, Error> {
        let mut answers = self.compilers.iter().map(|ghc| ghc.answers(problems)).collect::<Result<Vec<_>, _>>()?;
        let mut trails = Vec::new();
        for problem in problems {
            let solution = solve(problem, &self.options);
            let answers = answers.iter_mut().filter_map(Iterator::next).collect::<Result<Vec<Answer>, _>>()?;
            let other = answers.get(1).map_or(solution.verdict() == Verdict::Solved, |&other| other == Answer::Accepts);
            if other != (answers[0] == Answer::Accepts) && !(self.is_regression && other) {
                break;
            }
            // Compilers are likeliest to differ where they fail in different ways, or on what is true.
            let is_close =
                answers.iter().any(|&answer| answer != answers[0]) || other != (solution.verdict() == Verdict::Solved);
            trails.push(Trail::new(&[solution], is_close));
        }
        Ok(trails)
    }
}
