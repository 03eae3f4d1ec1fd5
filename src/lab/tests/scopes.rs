//! Properties of implications, and of the solver that a caller drives.

use super::properties::strategies;
use super::{NESTED, NESTED_FAMILIES, for_all};
use crate::lab::case::{BLOCKS, Case, Constraint, FUEL, verdict};
use crate::lab::term::{Kind, Term};
use crate::{Options, Solver, Strategy, Verdict};
use std::collections::HashMap;

#[test]
fn the_order_of_sibling_implications_does_not_change_what_is_solved() {
    // Swapping `00` with `01`, and their variables with them.
    let renaming = [("q", "r"), ("r", "q"), ("?q", "?r"), ("?r", "?q")].map(|(old, new)| (old, Term::new(new, [])));
    let swap = |c: &Constraint| Constraint {
        block: [("00", "01"), ("01", "00")]
            .into_iter()
            .find(|(old, _)| *old == c.block)
            .map_or(c.block, |(_, new)| new),
        sides: c.sides.each_ref().map(|side| side.substitute(&renaming)),
        ..*c
    };
    let strategies = strategies();
    for features in [NESTED, NESTED_FAMILIES] {
        let compared = for_all(40, features, |case, problem| {
            let other = Case { constraints: case.constraints.iter().map(swap).collect(), ..case.clone() };
            let other = other.problem().unwrap();
            // A Derived that cannot hold is noticed or not, by the order in which variables are filled.
            let is_proved = |problem, strategy: &Strategy| {
                let solution = crate::solve(problem, &Options::default().strategy(strategy.clone()).fuel(FUEL));
                solution.verdict() >= Verdict::Inaccessible && solution.refusals.is_empty()
            };
            match strategies.iter().find(|strategy| is_proved(problem, strategy) != is_proved(&other, strategy)) {
                Some(strategy) => Err(format!("under {}, the order of the inner blocks matters in:", strategy.name())),
                None => Ok(["00", "01"].iter().all(|block| case.constraints.iter().any(|c| c.block == *block))),
            }
        });
        assert!(compared > 200, "{compared}");
    }
}

/// Hands a case to a [`Solver`] a constraint at a time.
struct Session<'a> {
    case: &'a Case,
    solver: Solver,
    variables: HashMap<&'static str, crate::Term>,
}

impl<'a> Session<'a> {
    /// `None` if kind inference would give some variable another kind than the generator meant.
    fn new(case: &'a Case, strategy: &Strategy) -> Option<Self> {
        let declarations: String = case.decls.iter().map(ToString::to_string).collect();
        let options = Options::default().strategy(strategy.clone()).fuel(FUEL);
        let solver = Solver::new(&crate::parse("declarations", &declarations).ok()?[0], &options);
        let mut session = Session { case, solver, variables: HashMap::new() };
        for name in ["a", "b", "c", "d", "?x", "?y", "f", "g", "?h"] {
            session.declare(name, if ["f", "g", "?h"].contains(&name) { Kind::Arrow } else { Kind::Type });
        }
        Some(session)
    }

    fn declare(&mut self, name: &'static str, kind: Kind) {
        let star = self.solver.terms().star();
        let kind = if kind == Kind::Arrow { self.solver.terms().con("->", &[star, star]).unwrap() } else { star };
        let var = if name.starts_with('?') { self.solver.flexible(name, kind) } else { self.solver.rigid(name, kind) };
        self.variables.insert(name, var.unwrap());
    }

    fn term(&mut self, term: &Term) -> Option<crate::Term> {
        let args = term.args.iter().map(|arg| self.term(arg)).collect::<Option<Vec<_>>>()?;
        match term.has_variable_head() {
            true => self.solver.terms().apply(*self.variables.get(term.head)?, &args).ok(),
            false => self.solver.terms().con(if term.head == "(->)" { "->" } else { term.head }, &args).ok(),
        }
    }

    /// `between` is run after each constraint.
    fn block(&mut self, block: &str, between: &impl Fn(&mut Self)) -> Option<()> {
        let mut own: Vec<&Constraint> = self.case.constraints.iter().filter(|c| c.block == block).collect();
        own.sort_by_key(|constraint| !constraint.flavour.is_given());
        for Constraint { flavour, sides: [lhs, rhs], .. } in own {
            let (lhs, rhs) = (self.term(lhs)?, self.term(rhs)?);
            self.solver.constrain("c", *flavour, lhs, rhs).ok()?;
            between(self);
        }
        for (inner, binders) in BLOCKS.into_iter().filter(|(inner, _)| inner[..inner.len() - 1] == *block) {
            self.solver.open();
            binders.into_iter().for_each(|name| self.declare(name, Kind::Type));
            self.block(inner, between)?;
            self.solver.close().unwrap();
        }
        Some(())
    }
}

#[test]
fn solving_a_constraint_at_a_time_agrees_with_solving_at_once() {
    let strategy = Strategy::default();
    for features in [NESTED, NESTED_FAMILIES].map(|features| super::Features { beyond_haskell: false, ..features }) {
        let compared = for_all(30, features, |case, problem| {
            let Some(mut session) = Session::new(case, &strategy) else { return Ok(false) };
            let Some(()) = session.block("", &|_| {}) else { return Ok(false) };
            match (session.solver.solution().verdict(), verdict(problem, &strategy)) {
                (driven, whole) if driven == whole => Ok(true),
                // The incremental solver gets its fuel anew for each call, so the other may need more.
                (driven, crate::Verdict::Limit) if driven == crate::solve(problem, &Options::default()).verdict() => {
                    Ok(true)
                }
                (driven, whole) => Err(format!("{driven} a constraint at a time, but {whole} at once:")),
            }
        });
        assert!(compared > 1000, "{compared}");
    }
}

#[test]
fn a_rollback_restores_the_state_exactly() {
    // A detour that fills variables and opens a scope, after each constraint.
    let detour = |session: &mut Session| {
        let snapshot = session.solver.snapshot();
        let (x, a, int) =
            (session.variables["?x"], session.variables["a"], session.solver.terms().con("Int", &[]).unwrap());
        let list = session.solver.terms().con("[]", &[a]).unwrap();
        session.solver.constrain("fill", crate::FlavourRole::WN, x, list).unwrap();
        session.solver.open();
        session.solver.constrain("assume", crate::FlavourRole::GN, a, int).unwrap();
        session.solver.solve();
        session.solver.roll_back(&snapshot);
    };
    let compared = for_all(10, NESTED_FAMILIES, |case, _| {
        let outcome = |between: &dyn Fn(&mut Session)| {
            let mut session = Session::new(case, &Strategy::default())?;
            session.block("", &between)?;
            let solution = session.solver.solution();
            Some((solution.stats(), solution.explanation(), solution.evidence().collect::<Vec<_>>()))
        };
        let straight = outcome(&|_| {});
        if straight == outcome(&detour) { Ok(straight.is_some()) } else { Err("a detour leaves a trace in:".into()) }
    });
    assert!(compared > 300, "{compared}");
}
