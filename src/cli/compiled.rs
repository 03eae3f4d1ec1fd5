//! The rows of `check --ghc`, each of which is held against what GHC itself said.

use super::ghc::{Consumer, problems};
use super::sites::{Remarks, Tally};
use super::solve::Runner;
use super::{Console, Outcome};
use crate::files;
use crate::ghc::{Capture, Compiler, InstanceSort, Module, Objection, Place};
use crate::inspect::Cause;
use crate::solver::Solution;
use crate::types::{Derivation, Flags, InputId, Problem, Setting, Ty, Verdict};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) struct Checker {
    pub runner: Runner,
    /// Does a nominal equality that fails get a row?
    equalities: bool,
    pub tally: Tally,
    /// GHC's errors that no row stood for in their own batch, and those that one did.
    errors: IndexSet<String>,
    explained: FxHashSet<String>,
}

struct Site {
    place: Place,
    wanteds: Vec<InputId>,
    is_coercion: bool,
}

/// Each stretch of source that has a representational Wanted, with those and the nominal ones that start there.
/// Then each other start of a nominal one.
fn sites(problem: &Problem) -> Vec<Site> {
    let (mut coercions, mut nominal) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, (Place, Vec<_>)>::new());
    for (input, place) in problem.wanteds().filter_map(|input| Some((input, Place::named(&problem.label(input))?))) {
        match problem.inputs[input].equality.flavour.is_nominal() {
            true => nominal.entry(place.start).or_insert((place, Vec::new())).1.push(input),
            false => coercions.entry(place).or_default().push(input),
        }
    }
    coercions
        .iter_mut()
        .for_each(|(place, own)| own.extend(nominal.get(&place.start).into_iter().flat_map(|(_, all)| all)));
    coercions.keys().for_each(|place| _ = nominal.remove(&place.start));
    let coercions = coercions.into_iter().map(|(place, wanteds)| Site { place, wanteds, is_coercion: true });
    coercions.chain(nominal.into_values().map(|(place, wanteds)| Site { place, wanteds, is_coercion: false })).collect()
}

/// The uses of `coerce` at which no Wanted starts. Each Wanted is for one use, and in a splice it may be a derived method's.
fn unseen_uses(module: &Module, wanteds: impl Iterator<Item = Place>) -> Vec<Place> {
    let mut starts = FxHashMap::<_, usize>::default();
    wanteds.filter(|&place| !module.is_shared(place)).for_each(|place| *starts.entry(place.start).or_default() += 1);
    let mut is_seen = |at: Place| starts.get_mut(&at.start).filter(|left| **left > 0).map(|left| *left -= 1).is_some();
    module.uses.iter().copied().filter(|&at| !is_seen(at)).collect()
}

/// What the problem's place in the module says of advice.
fn setting(problem: &Problem, module: &Module) -> Setting {
    let (types, first) = (&problem.types, problem.wanteds().find_map(|input| Place::named(&problem.label(input))));
    let around = module
        .instances
        .iter()
        .filter(|(whole, _)| first.is_some_and(|at| whole.contains(at) && !module.is_shared(at)));
    let sort = around.map(|&(_, sort)| sort).min();
    // GHC opens one implication for an instance, and others inside it for its methods.
    let own = problem.variables.iter().copied().filter(|&var| problem.blocks[problem.blocks.home(var)].level <= 1);
    let constructors = types.tycons().flat_map(|con| &types[con].equations).filter_map(|equation| equation.constructor);
    Setting {
        place: match sort {
            None | Some(InstanceSort::Written) => crate::types::Place::Term,
            Some(sort) => crate::types::Place::Instance(Derivation {
                has_context: sort == InstanceSort::Standalone,
                ..Derivation::default()
            }),
        },
        nameable: sort.map(|_| own.collect()),
        coercions_last: !module.is_accepted,
        importable: Some(Arc::new(
            constructors.filter(|&key| !module.unexported.contains(&types.names[key])).collect(),
        )),
    }
}

fn has_unknowns(solution: &Solution) -> bool {
    let (mut types, left) = (solution.types().clone(), solution.failures());
    let sides = Vec::from_iter(left.iter().flat_map(|failure| failure.constraint().bare().sides()));
    types.free_variables(&sides).into_iter().any(|var| types.has(var, Flags::FLEXIBLE))
}

const UNEXPLAINED: &str = "GHC has an error here that the equalities which the bridge sees do not explain";

const APARTNESS: &str =
    "the proof passes over an equation of a closed family, at types that the bridge only approximates";

/// A problem file has `->`, `Constraint` and `LiftedRep` as constants, where GHC has applications. So they can seem apart
/// from what they match:
///
/// ```text
/// type family F a where { F (a %m -> b) = Int; F a = Bool }     -- `F (Int -> Int)` is `Int`
/// ```
fn may_be_misprinted(solution: &Solution) -> bool {
    let mut types = solution.types().clone();
    solution.later_equations().into_iter().any(|(call, earlier)| {
        let (mut pending, mut seen) = ([vec![types.zonk(call)], earlier].concat(), FxHashSet::default());
        while let Some(ty) = std::iter::from_fn(|| pending.pop()).find(|&ty| ty != Ty::TYPE && seen.insert(ty)) {
            let is_special =
                |con| matches!(types.name(con), "FUN" | "GHC.Prim.FUN" | "CONSTRAINT" | "BoxedRep" | "LiftedRep");
            let head = types.head(ty);
            if [Ty::FUN, Ty::TYPE_OF, Ty::CONSTRAINT, Ty::CONTEXT].contains(&head)
                || head != ty && types.head_con(ty).is_none()
                || types.head_con(ty).is_some_and(is_special)
            {
                return true;
            }
            pending.extend(types.children(ty));
        }
        false
    })
}

/// Names each Given of a pattern for that. Gives, by name, where a signature would make a variable touchable.
fn name_matches(problem: &mut Problem, module: &Module) -> Vec<(String, String)> {
    let givens =
        Vec::from_iter(problem.inputs.keys().filter(|&input| problem.inputs[input].equality.flavour.is_given()));
    let name_one = |input: InputId| {
        let place = Place::named(&problem.label(input))?;
        let found = module.matches.get(&place)?;
        let name = format!("of the match on `{}` at {}", found.constructor, module.position(place));
        problem.rename(input, &name);
        let advice = match &found.unsigned {
            Some((at, binding)) => format!("on `{binding}`, at {}", module.position(*at)),
            None => "on the `case` or the lambda that has this match, as in `(case … of …) :: T`".to_owned(),
        };
        Some((name, format!("note: the signature goes {advice}")))
    };
    givens.into_iter().filter_map(name_one).collect()
}

fn advice(solution: &Solution, signatures: &FxHashMap<String, String>) -> Option<String> {
    solution.failures().into_iter().find_map(|failure| {
        match failure.cause() {
        Cause::Untouchable(_, given) => signatures.get(&given).cloned(),
        Cause::Escape(..) => Some("note: no signature outside can name that type, so finish with the value inside".to_owned()),
        Cause::Ambiguous(..) => Some(
            "note: the function with this call in its type needs a `Proxy` argument, or AllowAmbiguousTypes and a type \
             application at each use"
                .to_owned(),
        ),
        _ => None,
    }
    })
}

impl Checker {
    pub fn new(runner: Runner, equalities: bool) -> Self {
        let (tally, errors, explained) = Default::default();
        Checker { runner, equalities, tally, errors, explained }
    }

    /// They wait for the end, since a module that one batch imports may get its rows in another.
    pub fn show_errors(&self, console: &mut Console) {
        self.errors
            .iter()
            .filter(|error| !self.explained.contains(*error))
            .for_each(|error| _ = console.survive::<()>(Err(error)));
    }

    fn module(&mut self, console: &mut Console, ghc: &Compiler, module: &Module, said: &[Objection]) -> Outcome {
        let mut problems = match problems(module) {
            Ok(problems) => problems,
            Err(error) => {
                let why = format!("a problem file cannot say all of it: {}", error.message());
                self.skip(console, &files::name(&module.source), &why);
                return Ok(());
            }
        };
        let signatures = FxHashMap::from_iter(problems.iter_mut().flat_map(|problem| name_matches(problem, module)));
        problems.iter_mut().for_each(|problem| problem.setting = setting(problem, module));
        // The problems that have a Wanted at each start.
        let mut owners = FxHashMap::<_, FxHashSet<usize>>::default();
        for (index, problem) in problems.iter().enumerate().filter(|(_, problem)| problem.name() != "deriving") {
            sites(problem).iter().for_each(|site| _ = owners.entry(site.place.start).or_default().insert(index));
        }
        let (mut solutions, mut rows) = (Vec::new(), Vec::new());
        for problem in &problems {
            let mut sites = sites(problem);
            sites.retain(|site| {
                site.is_coercion
                    || self.equalities && module.unsolved.contains(&site.place.start) && !module.is_accepted
            });
            if !sites.is_empty() {
                let mut solution = self.runner.solve(problem);
                for site in sites {
                    solution.narrow_to(site.wanteds.clone());
                    rows.push((site, solutions.len(), solution.verdict() == Verdict::Solved));
                }
                solutions.push(solution);
            }
        }
        let is_clause = |index: usize| solutions[index].problem().name() == "deriving";
        rows.sort_by_key(|&(ref site, index, is_solved)| (site.place, is_solved, is_clause(index)));
        let coercions = rows.iter().flat_map(|&(ref site, index, _)| {
            let problem = solutions[index].problem();
            let is_coercion = move |&&input: &&InputId| !problem.inputs[input].equality.flavour.is_nominal();
            site.wanteds.iter().filter(is_coercion).map(|_| site.place)
        });
        for at in unseen_uses(module, coercions) {
            let why = "GHC solves it out of the bridge's sight, as when it generalises a binding that has no signature, or in a splice";
            self.tally.skip(console, &module.position(at), why);
        }
        // A deriving clause that fails comes up twice: while its context is inferred, and in its methods.
        let failing = rows.iter().filter(|&&(_, index, is_solved)| !is_solved && is_clause(index));
        let (clauses, mut shown) = (FxHashSet::from_iter(failing.map(|(site, ..)| site.place)), FxHashSet::default());
        rows.retain(|&(ref site, index, is_solved)| match clauses.contains(&site.place) {
            true if !module.is_shared(site.place) => shown.insert(site.place),
            _ => !is_solved || site.is_coercion && !is_clause(index),
        });
        for (site, index, is_solved) in rows {
            let (at, solution) = (module.position(site.place), &mut solutions[index]);
            solution.narrow_to(site.wanteds);
            let is_its_own = |said: &Objection| {
                said.is_about_a_coercion() || said.is_an_overflow() && Remarks::would_fail(solution, ghc.nearest())
            };
            let is_here = |said: &Objection| {
                said.position == at && (is_its_own(said) || !is_solved && said.is_about_an_equality())
            };
            let (errors, lack) =
                (Vec::from_iter(said.iter().filter(|said| is_here(said))), module.lacks.get(&site.place));
            // GHC holds some errors back, and a module can defer its own. Then the bridge's dry run speaks for it, but not
            // of an unknown type, which a part that the bridge left out may decide.
            let is_certain = solution.verdict() == Verdict::Insoluble
                || !module.is_accepted && (is_solved || lack.is_none() && !has_unknowns(solution));
            let may_be_hidden = !module.is_accepted || module.defers;
            let is_left = may_be_hidden && is_certain && module.unsolved.contains(&site.place.start);
            let is_rejected = is_left || !errors.is_empty();
            let doubt = lack.map(|what| format!("the bridge leaves out {what}"));
            // The bridge's problem is not quite GHC's, so where the two disagree it may be at fault.
            let doubt = match (is_solved, is_rejected) {
                (false, false) if !module.is_accepted => {
                    doubt.or(Some("GHC has no error here, though it has one elsewhere".to_owned()))
                }
                (false, false) => {
                    doubt.or(Some("GHC accepts it, but not by the equalities that the bridge sees".to_owned()))
                }
                // In a splice the error may be another declaration's.
                (false, true) => doubt.filter(|_| {
                    solution.verdict() == Verdict::Stuck
                        && owners.get(&site.place.start).is_some_and(|all| all.len() > 1)
                }),
                (true, _) => {
                    let misprint = || {
                        ((is_rejected || may_be_hidden) && may_be_misprinted(solution)).then(|| APARTNESS.to_owned())
                    };
                    // Then GHC's error is about another coercion at this place, or about this one at other types.
                    let is_foreseen = || is_rejected && Remarks::would_fail(solution, ghc.nearest());
                    let is_blamed = !errors.is_empty()
                        || said.iter().any(|said| said.position == at && said.is_about_an_equality());
                    let other = (is_blamed && !is_foreseen()).then(|| UNEXPLAINED.to_owned());
                    doubt.filter(|_| is_rejected).or_else(misprint).or(other)
                }
            };
            if let Some(why) = doubt {
                self.tally.skip(console, &at, &why);
                continue;
            }
            // What GHC says of a site that fails is said here better.
            self.explained.extend(errors.iter().map(ToString::to_string));
            let error = errors.first();
            let mut remarks = Remarks::of_compiler(solution, ghc.nearest(), error.map(|said| &*said.text), is_left);
            remarks.notes.extend(advice(solution, &signatures));
            self.tally.row(console, &mut self.runner, &at, solution, remarks)?;
            if is_solved && error.is_some() && !self.runner.detail().explanation {
                console.remark(format!("warning: {at}: this coercion is true, but GHC rejects it"));
            }
        }
        Ok(())
    }
}

impl Consumer for Checker {
    fn take(
        &mut self,
        console: &mut Console,
        ghc: &Compiler,
        Capture { modules, missed, objections }: Capture,
    ) -> Outcome {
        modules.iter().try_for_each(|module| self.module(console, ghc, module, &objections))?;
        self.errors.extend(objections.iter().map(Objection::to_string));
        missed.iter().for_each(|file| self.skip(console, &files::name(file), "the bridge did not get its constraints"));
        Ok(())
    }

    fn skip(&mut self, console: &mut Console, what: &str, why: &str) {
        self.tally.skip_all(console, what, why);
    }
}
