//! The modules that a command reads without a compiler.

use super::Console;
use super::args::GhcFlags;
use super::version::Choice;
use crate::ghc::Compiler;
use crate::haskell::{Interfaces, Project};
use crate::source::Error;
use std::path::{Path, PathBuf};

pub(super) fn load(
    console: &mut Console,
    paths: &[PathBuf],
    others: &[PathBuf],
    flags: &GhcFlags,
) -> Result<Project, Error> {
    let ghc = flags.with_ghc.as_deref().or((!flags.packages.is_empty()).then_some(Path::new("ghc")));
    let ghc = ghc.map(Compiler::new).transpose()?;
    let choice = Choice::new(flags.ghc_version, ghc.as_ref(), paths);
    console.remark(&choice);
    let installed = match ghc.filter(|_| !flags.packages.is_empty()) {
        Some(ghc) => super::ghc::interfaces(console, ghc, &flags.packages)?,
        None => Interfaces::default(),
    };
    let mut project = Project::load(paths, others, choice.version, &flags.spelled(), &installed);
    for error in std::mem::take(&mut project.errors) {
        console.survive::<()>(Err(error));
    }
    Ok(project)
}
