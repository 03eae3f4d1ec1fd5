//! What one Haskell module can see of all the declarations that were loaded.

use super::Elaborator;
use crate::source::Span;
use crate::types::{Scope, Sort, Symbol, TyCon, Types};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

#[derive(Debug, Default)]
pub(crate) struct Visibility {
    /// The keys of the data constructors in scope.
    pub constructors: FxHashSet<Symbol>,
    /// The source of the modules that it does not import, directly or not. Their instances do not
    /// hold here, and a type of theirs that it knows from a boot file is abstract.
    pub unseen: Vec<Range<u32>>,
    /// The keys of those types.
    pub from_boot_files: Vec<Symbol>,
}

impl Elaborator {
    /// Runs `pose` with only what is `visible`.
    pub fn seeing<T>(&mut self, visible: &Visibility, pose: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.types.clone();
        let is_seen = |span: Span| !visible.unseen.iter().any(|range| range.contains(&span.start));
        for con in whole.tycons().filter(|&con| matches!(whole[con].sort, Sort::OpenFamily | Sort::DataFamily)) {
            if !whole[con].equations.iter().all(|equation| is_seen(equation.span)) {
                let def = self.types.redefine(con);
                def.equations.retain(|equation| is_seen(equation.span));
            }
        }
        for &key in &visible.from_boot_files {
            if let Some(con) = self.tycon(key).filter(|&con| !is_seen(whole[con].span)) {
                make_abstract(&mut self.types, con);
            }
        }
        let axioms =
            whole.tycons().flat_map(|con| (0..).zip(&self.types[con].equations).map(move |(i, e)| (con, i, e)));
        let hidden =
            axioms.filter(|(.., axiom)| axiom.constructor.is_some_and(|key| !visible.constructors.contains(&key)));
        self.scope = Arc::new(Scope { hidden: hidden.map(|(con, index, _)| (con, index)).collect() });
        let posed = pose(self);
        self.restore(whole);
        posed
    }
}

fn make_abstract(types: &mut Types, con: TyCon) {
    let def = types.redefine(con);
    match def.sort {
        Sort::Data => def.sort = Sort::Abstract,
        Sort::ClosedFamily => def.equations.clear(),
        Sort::Class => def.context.clear(),
        _ => {}
    }
}
