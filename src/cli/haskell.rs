//! The commands that read Haskell source as well as, or instead of, problem files.

use super::args::{CheckArgs, GhcFlags, Question};
use super::project::load;
use super::sites::{self, Remarks, Tally};
use super::solve::Runner;
use super::warnings::Doubts;
use super::{Console, Outcome};
use crate::files::{self, source_files};
use crate::haskell::{self, Checked, Declared, EXTENSIONS, Posed, Query, Trust};
use crate::report::{audit::Finding, roles};
use crate::source::{Error, Topic};
use crate::syntax::{Elaborator, Program};
use crate::types::{Place, Sort, TyCon, Types};
use crate::{Fix, Problem, Solution, Verdict};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

fn is_haskell(path: &Path) -> bool {
    files::has_extension(path, &EXTENSIONS) || files::has_extension(path, &["hs-boot"])
}

fn read_problem_files(paths: &[PathBuf]) -> Result<Program, Error> {
    let mut program = Program::default();
    paths.iter().try_for_each(|path| program.read(&files::name(path), &files::read(path)?).map(drop))?;
    Ok(program)
}

pub(super) fn roles(console: &mut Console, paths: &[PathBuf], why: bool, audit: bool, flags: &GhcFlags) -> Outcome {
    let found: Vec<PathBuf> = paths
        .chunks(1)
        .filter_map(|path| console.survive(source_files(path, &[&EXTENSIONS[..], &["eq"]].concat())))
        .flatten()
        .collect();
    let (modules, problem_files): (Vec<_>, Vec<_>) = found.into_iter().partition(|path| is_haskell(path));
    if let Some(path) = problem_files.first().filter(|_| audit && modules.is_empty()) {
        return Err(
            Error::plain(format!("{} is a problem file, which exports nothing to audit", path.display())).into()
        );
    }
    for path in problem_files.chunks(1).filter(|_| !audit) {
        let elaborator = read_problem_files(path).and_then(Elaborator::new);
        let Some(elaborator) = console.survive(elaborator) else { continue };
        let (types, name) = (&elaborator.types, files::name(&path[0]));
        let mut declared: Vec<TyCon> = types.tycons().filter(|&con| !types[con].builtin).collect();
        declared.sort_by_key(|&con| types[con].span.start);
        print_roles(
            console,
            &elaborator,
            declared.into_iter().map(|con| (crate::source::stem(&name).to_owned(), con)),
            why,
        )?;
    }
    if modules.is_empty() {
        return Ok(());
    }
    let (elaborator, declared) = haskell::declared(load(console, &modules, &[], flags)?)?;
    let mut doubts = Doubts::default();
    doubts.of_every_declaration();
    declared.iter().for_each(|found| _ = doubts.add_type(&elaborator.types, found.con));
    doubts.report(console, &elaborator, flags.warnings);
    if !audit {
        return print_roles(console, &elaborator, declared.into_iter().map(|found| (found.module, found.con)), why);
    }
    let (types, sources) = (&elaborator.types, &*elaborator.sources);
    for Declared { module, con, annotation, .. } in declared.iter().filter(|found| found.is_abstract) {
        let listing = roles::Listing { types, sources, module, con: *con, why };
        if let Some(finding) = Finding::of(types, *con, annotation) {
            console.judge(false);
            console.print(|| finding.json(listing.json()), || finding.text(sources))?;
        } else if !listing.is_exact() {
            console.remark(format!(
                "warning: `{module}.{}` is not audited: its roles depend on source that was not read",
                types.name(*con)
            ));
        }
    }
    Ok(())
}

fn print_roles(
    console: &mut Console,
    from: &Elaborator,
    declared: impl IntoIterator<Item = (String, TyCon)>,
    why: bool,
) -> Outcome {
    let mut last = String::new();
    for (module, con) in declared {
        let listing = roles::Listing { types: &from.types, sources: &from.sources, module: &module, con, why };
        let heading = if last == module { String::new() } else { format!("{module}\n") };
        console.print(|| listing.json(), || heading + &listing.text())?;
        last = module;
    }
    Ok(())
}

pub(super) fn coerce(console: &mut Console, args: &Question, mut runner: Runner) -> Outcome {
    let (query, paths) =
        (Query { from: &args.a, to: &args.b, givens: &args.given }, source_files(&args.from, &EXTENSIONS)?);
    runner.check_output(&paths)?;
    let mut version = args.flags.ghc_version.unwrap_or_default();
    let problem = if paths.iter().all(|path| is_haskell(path)) {
        let project = load(console, &paths, &[], &args.flags)?;
        version = project.version;
        if console.status == super::Status::BadInput {
            return Ok(());
        }
        let (elaborator, problem) = haskell::coerce(project, &query, args.inside.as_deref())?;
        let mut doubts = Doubts::default();
        match &problem {
            Ok(problem) => _ = doubts.add_problem(problem),
            Err(_) => doubts.of_every_declaration(),
        }
        doubts.report(console, &elaborator, args.flags.warnings);
        problem?
    } else if paths.iter().any(|path| is_haskell(path)) {
        return Err(Error::plain("--from takes Haskell source or problem files, not both").into());
    } else {
        let mut program = read_problem_files(&paths)?;
        let fixities = program.fixities.clone();
        let decl = query.parse(&mut program, Some(&fixities))?;
        Elaborator::new(program)?.problem(decl)?
    };
    if problem.merges_constraint {
        return Err(Error::plain("the question is well kinded only if `Constraint` is `Type`").into());
    }
    runner.for_ghc = true;
    let solution = runner.solve(&problem);
    let mut remarks = Remarks::forecast(&solution, version.model());
    remarks.ghc.take_if(|_| solution.verdict() == Verdict::Stuck && Doubts::default().add_problem(&problem));
    sites::row(console, &mut runner, None, &solution, remarks)?;
    runner.finish(console)
}

pub(super) fn check(console: &mut Console, args: &CheckArgs, mut runner: Runner) -> Outcome {
    let paths = source_files(&args.paths, &EXTENSIONS)?;
    if let Some(path) = paths.iter().find(|path| files::has_extension(path, &["eq"])) {
        return Err(Error::plain(format!("{} is a problem file: use `rolesolve solve`", path.display())).into());
    }
    runner.check_output(&paths)?;
    runner.for_ghc = true;
    let project = load(console, &paths, &source_files(&args.from, &EXTENSIONS)?, &args.flags)?;
    let (version, has_imports) = (project.version, project.has_all_imports());
    let Checked { elaborator, sites, errors } = haskell::check(project)?;
    errors.into_iter().for_each(|error| _ = console.survive::<()>(Err(error)));
    let (mut tally, mut doubts) = (Tally::default(), Doubts::default());
    for (span, posed) in sites {
        let Some(at) = elaborator.sources.position(span) else { continue };
        match posed {
            Posed::Nothing => {}
            Posed::Unchecked(why) => tally.skip(console, &at, &why),
            Posed::Problem { problem, trust, notes } => {
                let solution = runner.solve(&problem);
                let is_solved = solution.verdict() == Verdict::Solved;
                let rests_on_unread =
                    !is_solved && doubts.add_problem(&problem) && solution.verdict() == Verdict::Stuck;
                match trust {
                    Trust::OnlySolved(why) if !is_solved => tally.skip(console, &at, why),
                    _ if !is_solved
                        && meets(&solution, |types, con| {
                            types.name(con) == "Required" && types[con].constructors.is_empty()
                        }) =>
                    {
                        tally.skip(console, &at, "GHC may take `forall a ->` for `forall a.` here")
                    }
                    Trust::UnlessDerived
                        if solution.verdict() == Verdict::Stuck && meets(&solution, lacks_instances) =>
                    {
                        tally.skip(console, &at, "it depends on a derived instance that is not known")
                    }
                    Trust::UnlessUnread if rests_on_unread => {
                        tally.skip(console, &at, "it depends on something that was not read")
                    }
                    _ => {
                        let mut remarks = Remarks::forecast(&solution, version.model());
                        remarks
                            .notes
                            .extend(advice(&problem, &solution).into_iter().chain(notes).filter(|_| !is_solved));
                        remarks.ghc.take_if(|_| rests_on_unread);
                        tally.row(console, &mut runner, &at, &solution, remarks)?;
                    }
                }
            }
        }
    }
    doubts.report(console, &elaborator, args.flags.warnings);
    console.judge(!args.strict || elaborator.warnings.iter().all(|warning| warning.topic() != Topic::IllegalRole));
    tally.finish(console, args.strict, || super::version::hint(&paths, version, has_imports));
    runner.finish(console)
}

/// Has it instances that the reader could not make?
fn lacks_instances(types: &Types, con: TyCon) -> bool {
    types[con].sort == Sort::OpenFamily && types[con].rests_on_unread
}

/// Is there such a constructor on the way to a failure?
fn meets(solution: &Solution, is_sought: impl Fn(&Types, TyCon) -> bool) -> bool {
    let (types, failures, mut seen) = (solution.types(), solution.failures(), FxHashSet::default());
    let steps = failures.iter().flat_map(|failure| failure.constraint().ancestry());
    let mut pending = Vec::from_iter(steps.flat_map(|step| step.bare().sides()));
    while let Some(ty) = std::iter::from_fn(|| pending.pop()).find(|&ty| seen.insert(ty)) {
        if types.head_con(ty).is_some_and(|con| is_sought(types, con)) {
            return true;
        }
        pending.extend(types.children(ty));
    }
    false
}

/// A deriving clause has no context of its own to add an assumption to.
fn advice(problem: &Problem, solution: &Solution) -> Vec<String> {
    let assumes = |failure: &crate::Failure| {
        failure.fixes().iter().any(|fix| matches!(fix, Fix::Assume(_) | Fix::AssumeRepresentational(_)))
    };
    let is_clause = matches!(&problem.setting.place, Place::Instance(derivation) if !derivation.has_context);
    Vec::from_iter(
        (is_clause && solution.failures().iter().take(8).any(assumes))
            .then(|| "note: to assume that, use standalone deriving: `deriving instance (…) => …`".to_owned()),
    )
}
