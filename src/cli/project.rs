//! The modules that a command reads without a compiler.

use super::Console;
use super::args::GhcFlags;
use crate::haskell::{Interfaces, Project};
use crate::source::Error;
use std::path::PathBuf;

pub(super) fn load(
    console: &mut Console,
    paths: &[PathBuf],
    others: &[PathBuf],
    flags: &GhcFlags,
) -> Result<Project, Error> {
    let installed = match flags.packages[..] {
        [] if flags.with_ghc.is_some() => return Err(Error::plain("--with-ghc needs --ghc, --cabal or --package")),
        [] => Interfaces::default(),
        _ => super::ghc::interfaces(console, flags)?,
    };
    let mut project = Project::load(paths, others, Default::default(), &flags.spelled(), &installed);
    for error in std::mem::take(&mut project.errors) {
        console.survive::<()>(Err(error));
    }
    Ok(project)
}
