//! The commands that read Haskell source as well as, or instead of, problem files.

use super::args::{GhcFlags, Question};
use super::solve::Runner;
use super::{Console, Outcome};
use crate::files::{self, source_files};
use crate::haskell::{self, EXTENSIONS, Project, Query};
use crate::report::roles;
use crate::source::Error;
use crate::syntax::{Elaborator, Program, Strictness};
use crate::types::TyCon;
use std::path::{Path, PathBuf};

fn is_haskell(path: &Path) -> bool {
    files::has_extension(path, &EXTENSIONS) || files::has_extension(path, &["hs-boot"])
}

fn load(console: &mut Console, paths: &[PathBuf], others: &[PathBuf], flags: &GhcFlags) -> Project {
    let mut project = Project::load(paths, others, &flags.spelled());
    for error in std::mem::take(&mut project.errors) {
        console.survive::<()>(Err(error));
    }
    project
}

fn warn(console: &mut Console, elaborator: &Elaborator) {
    let warnings: indexmap::IndexSet<String> =
        elaborator.warnings.iter().map(|warning| elaborator.sources.warning(warning)).collect();
    warnings.into_iter().for_each(|warning| console.remark(warning));
}

fn read_problem_files(paths: &[PathBuf]) -> Result<Program, Error> {
    let mut program = Program::default();
    paths.iter().try_for_each(|path| program.read(&files::name(path), &files::read(path)?).map(drop))?;
    Ok(program)
}

pub(super) fn roles(console: &mut Console, paths: &[PathBuf], why: bool, flags: &GhcFlags) -> Outcome {
    let found: Vec<PathBuf> = paths
        .chunks(1)
        .filter_map(|path| console.survive(source_files(path, &[&EXTENSIONS[..], &["eq"]].concat())))
        .flatten()
        .collect();
    let (modules, problem_files): (Vec<_>, Vec<_>) = found.into_iter().partition(|path| is_haskell(path));
    for path in problem_files.chunks(1) {
        let elaborator = read_problem_files(path).and_then(|program| Elaborator::new(program, Strictness::Strict));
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
    let (elaborator, declared) = haskell::declared(load(console, &modules, &[], flags))?;
    warn(console, &elaborator);
    print_roles(console, &elaborator, declared, why)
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
    let problem = if paths.iter().all(|path| is_haskell(path)) {
        let project = load(console, &paths, &[], &args.flags);
        if console.status == super::Status::BadInput {
            return Ok(());
        }
        let (elaborator, problem) = haskell::coerce(project, &query, args.inside.as_deref())?;
        warn(console, &elaborator);
        problem?
    } else if paths.iter().any(|path| is_haskell(path)) {
        return Err(Error::plain("--from takes Haskell source or problem files, not both").into());
    } else {
        let mut program = read_problem_files(&paths)?;
        let fixities = program.fixities.clone();
        let decl = query.parse(&mut program, Some(&fixities))?;
        Elaborator::new(program, Strictness::Strict)?.problem(decl)?
    };
    runner.for_ghc = true;
    runner.problem(console, &problem)?;
    runner.finish()
}

pub(super) fn check(
    console: &mut Console,
    paths: &[PathBuf],
    from: &[PathBuf],
    flags: &GhcFlags,
    mut runner: Runner,
) -> Outcome {
    let paths = source_files(paths, &EXTENSIONS)?;
    if let Some(path) = paths.iter().find(|path| files::has_extension(path, &["eq"])) {
        return Err(Error::plain(format!("{} is a problem file: use `rolesolve solve`", path.display())).into());
    }
    runner.check_output(&paths)?;
    let project = load(console, &paths, &source_files(from, &EXTENSIONS)?, flags);
    let (elaborator, problems) = haskell::check(project)?;
    warn(console, &elaborator);
    if problems.is_empty() && console.status != super::Status::BadInput {
        console.remark("warning: there is no binding of the form `f :: T; f = coerce` to check");
    }
    runner.for_ghc = true;
    for problem in problems {
        if let Some(problem) = console.survive(problem) {
            runner.problem(console, &problem)?;
        }
    }
    runner.finish()
}
