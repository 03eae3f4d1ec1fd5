//! The solver's verdicts, under every strategy and both kind roles.

use super::library::BINDERS;
use super::model::Truth;
use super::puzzle::{Constraint, Puzzle};
use super::read::read;
use super::search::{endless_variable, models};
use super::ty::{FORALL, Name, Values, intern};
use super::{Features, for_all};
use crate::lab::tests::properties::{is_safe, strategies};
use crate::{EqRel, Options, Problem, Solution, Strategy, Verdict, solve};
use std::fmt;
use std::sync::LazyLock;

/// Ample for a puzzle that ends, and little enough that an endless one is cheap.
pub const FUEL: u64 = 10_000;

const MIXES: [Features; 11] = [
    Features::KINDS.union(Features::FLEXIBLE_KINDS),
    Features::KINDS,
    Features::KINDS.union(Features::INDEXED),
    Features::FORALL,
    Features::FORALL.union(Features::KINDS),
    Features::QUANTIFIED.union(Features::IMPLICATIONS),
    Features::CLOSED,
    Features::CONDITIONAL.union(Features::ENDLESS),
    Features::LITERALS,
    Features::all().difference(Features::LITERALS),
    Features::all(),
];

pub struct Setting {
    strategy: Strategy,
    pub kind_role: EqRel,
    pub options: Options,
}

pub static SETTINGS: LazyLock<Vec<Setting>> = LazyLock::new(|| {
    let both = |strategy: Strategy| {
        [EqRel::Representational, EqRel::Nominal].map(|kind_role| {
            let options = Options::default().strategy(strategy.clone()).kind_role(kind_role).fuel(FUEL);
            Setting { strategy: strategy.clone(), kind_role, options }
        })
    };
    strategies().into_iter().flat_map(both).collect()
});

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "under {} with {:?} kinds", self.strategy.name(), self.kind_role)
    }
}

fn runs(problem: &Problem) -> impl Iterator<Item = (&'static Setting, Solution<'_>)> {
    SETTINGS.iter().map(|setting| (setting, solve(problem, &setting.options)))
}

pub fn givens(puzzle: &Puzzle) -> Vec<Constraint> {
    puzzle.constraints.iter().filter(|constraint| constraint.is_given).cloned().collect()
}

/// Is the answer right in the models of the Givens? False if none was found.
fn judge_answer(puzzle: &Puzzle, kind_role: EqRel, answer: &Values) -> Result<bool, String> {
    if let Some(name) = endless_variable(answer) {
        return Err(format!("the value or kind of {name} leads back to {name}"));
    }
    let known = puzzle.variables();
    let is_local = |name: &&str| BINDERS.contains(name) || !known.contains(name);
    for (name, value) in answer {
        if value.mentions(FORALL) || value.free_variables().iter().any(is_local) {
            return Err(format!("{name} := {value} has a `forall` or a bound variable"));
        }
    }
    let mut is_modelled = false;
    for mut model in models(puzzle, kind_role, answer, &givens(puzzle), 6) {
        is_modelled = true;
        for (name, ty) in answer {
            let [value, kind] = [ty, super::library::kind_of(name)].map(|ty| model.value(ty, &Values::new()));
            if model.has_kind(&value, &kind).min(model.is_well_kinded(&value)) == Truth::No {
                return Err(format!("{name} := {ty} is ill-kinded in the model {model}"));
            }
        }
        for Constraint { premises, conclusion, .. } in puzzle.constraints.iter().filter(|c| !c.is_given) {
            if premises.iter().all(|premise| model.holds(premise) == Truth::Yes) && model.holds(conclusion) == Truth::No
            {
                return Err(format!("{conclusion} is false in the model {model}"));
            }
        }
    }
    Ok(is_modelled)
}

fn answer(solution: &Solution) -> Values {
    solution.substitution().map(|(name, value)| (intern(name), read(value))).collect()
}

#[test]
fn nothing_solved_is_false_in_a_model() {
    for features in MIXES {
        let modelled = for_all(200, &[features], |puzzle, problem| {
            let (mut judged, mut is_modelled) = (Vec::new(), false);
            let weakest = puzzle.kind_role(EqRel::Representational);
            for (setting, solution) in runs(problem).filter(|(_, solution)| solution.verdict() == Verdict::Solved) {
                let claim = (setting.kind_role.min(weakest), answer(&solution));
                if !judged.contains(&claim) {
                    is_modelled |= judge_answer(puzzle, claim.0, &claim.1)
                        .map_err(|fault| format!("solved {setting}, but {fault}"))?;
                    judged.push(claim);
                }
            }
            Ok(is_modelled.into())
        });
        assert!(modelled > 40, "{features:?}: {modelled}");
    }
}

#[test]
fn the_models_refute_many_problems_that_are_not_solved() {
    for features in MIXES {
        let refuted = for_all(100, &[features], |puzzle, problem| {
            let solution = solve(problem, &Options::default().kind_role(EqRel::Nominal).fuel(FUEL));
            Ok((solution.verdict() == Verdict::Stuck
                && judge_answer(puzzle, EqRel::Nominal, &answer(&solution)).is_err())
            .into())
        });
        assert!(refuted > 40, "{features:?}: {refuted}");
    }
}

/// The Givens, with the premises of each quantified Wanted, and also the Wanteds if asked for.
/// The binders of a Wanted are then free, and so are given values like any other variable.
fn assumptions(puzzle: &Puzzle, with_wanteds: bool) -> Vec<Constraint> {
    let wanteds = puzzle.constraints.iter().filter(|constraint| !constraint.is_given);
    let parts = wanteds.flat_map(|c| c.premises.iter().chain(with_wanteds.then_some(&c.conclusion)));
    let plain = parts.map(|part| Constraint { is_given: false, premises: Vec::new(), conclusion: part.clone() });
    givens(puzzle).into_iter().chain(plain).collect()
}

#[test]
fn what_has_a_model_is_neither_insoluble_nor_inaccessible() {
    let refuted = for_all(2000, &MIXES, |puzzle, problem| {
        let (mut judged, weakest) = (Vec::new(), puzzle.kind_role(EqRel::Representational));
        let equalities =
            assumptions(puzzle, false).into_iter().flat_map(|c| c.premises.into_iter().chain([c.conclusion]));
        let assumed: Vec<Name> = equalities.flat_map(|e| e.sides).flat_map(|side| side.free_variables()).collect();
        for (setting, solution) in runs(problem) {
            let (kind_role, verdict) = (setting.kind_role.min(weakest), solution.verdict());
            let is_filled = |name: Name| solution.substitution().any(|(filled, _)| filled == name);
            let with_wanteds = verdict == Verdict::Insoluble || assumed.iter().copied().any(is_filled);
            let claim = (kind_role, with_wanteds);
            if matches!(verdict, Verdict::Insoluble | Verdict::Inaccessible) && !judged.contains(&claim) {
                judged.push(claim);
                // Givens with a flexible variable may contradict each other only at the value that the Wanteds force.
                let goals = assumptions(puzzle, with_wanteds);
                if let Some(model) = models(puzzle, kind_role, &Values::new(), &goals, 4).next() {
                    return Err(format!("{verdict} {setting}, but it has the model {model}"));
                }
            }
        }
        Ok((!judged.is_empty()).into())
    });
    assert!(refuted > 100, "{refuted}");
    let satisfied = for_all(300, &MIXES, |puzzle, _| {
        Ok(models(puzzle, EqRel::Nominal, &Values::new(), &assumptions(puzzle, true), 4).next().is_some().into())
    });
    assert!(satisfied > 100, "{satisfied}");
}

#[test]
fn a_terminating_strategy_does_not_diverge_unless_a_family_does() {
    let ended =
        for_all(2000, &[MIXES.map(|mix| mix - Features::ENDLESS), [Features::FORALL; 11]].concat(), |_, problem| {
            let mut has_ended = true;
            for setting in SETTINGS.iter().filter(|setting| is_safe(&setting.strategy)) {
                match solve(problem, &setting.options).verdict() {
                    Verdict::Diverges => return Err(format!("it diverges {setting}")),
                    verdict => has_ended &= verdict != Verdict::Limit,
                }
            }
            Ok(has_ended.into())
        });
    assert!(ended > 800, "{ended}");
}

#[test]
fn the_order_of_wanteds_does_not_turn_solved_into_insoluble_or_diverges() {
    let solved =
        for_all(2000, &[MIXES, [Features::CONDITIONAL | Features::ENDLESS; 11]].concat(), |puzzle, problem| {
            let mut reversed = puzzle.clone();
            let (givens, wanteds): (Vec<_>, Vec<_>) = reversed.constraints.into_iter().partition(|c| c.is_given);
            if wanteds.len() < 2 {
                return Ok(0);
            }
            reversed.constraints = givens.into_iter().chain(wanteds.into_iter().rev()).collect();
            let (other, mut is_solved) = (reversed.problem().map_err(|error| error.to_string())?, false);
            for ((setting, first), (_, second)) in runs(problem).zip(runs(&other)) {
                let verdicts = [first.verdict(), second.verdict()];
                is_solved |= verdicts.contains(&Verdict::Solved);
                // A variable's value is rewritten only where it is used, and one that loops is a true cycle there.
                let loops = |run| answer(run).iter().any(|(_, value)| value.mentions("Loop") || value.mentions("Rep"));
                let solved = [&first, &second].into_iter().find(|run| run.verdict() == Verdict::Solved);
                if let Some(solved) = solved
                    && (verdicts.contains(&Verdict::Insoluble)
                        || verdicts.contains(&Verdict::Diverges) && !loops(solved))
                {
                    return Err(format!("{} {setting}, but {} with the Wanteds reversed", verdicts[0], verdicts[1]));
                }
            }
            Ok(is_solved.into())
        });
    assert!(solved > 40, "{solved}");
}

#[test]
fn the_checker_accepts_each_proof_that_the_solver_completes() {
    let solved = for_all(2000, &MIXES, |_, problem| {
        runs(problem).try_fold(0, |solved, (setting, solution)| match solution.verdict() {
            Verdict::Stuck if solution.residual().next().is_none() => {
                Err(format!("stuck {setting}, with nothing left"))
            }
            verdict => Ok(solved | u64::from(verdict == Verdict::Solved)),
        })
    });
    assert!(solved > 100, "{solved}");
}
