//! What one Haskell module can see of all the declarations that were loaded.

use crate::source::{Position, Span};
use crate::syntax::Elaborator;
use crate::types::{Scope, Sort, Symbol, TyCon, Types};
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct Visibility {
    /// The keys of the data constructors in scope.
    pub constructors: FxHashSet<Symbol>,
    /// The source of the modules that it does not import, directly or not. Their instances do not
    /// hold here, and a type of theirs that it knows from a boot file is abstract.
    pub unseen: Vec<Range<u32>>,
    /// The keys of those types.
    pub from_boot_files: Vec<Symbol>,
    /// May an import that was not found bring the library's instances in these ranges?
    pub perhaps_seen: Vec<Range<u32>>,
}

impl Visibility {
    /// Runs `pose` with only what is visible before the splice at `end`, if there is one.
    pub fn restrict<T>(
        &self,
        elaborator: &mut Elaborator,
        end: Option<&Position>,
        pose: impl FnOnce(&mut Elaborator) -> T,
    ) -> T {
        let (whole, mut types) = (&elaborator.types, elaborator.types.clone());
        let is_later = |span| {
            end.is_some_and(|end| elaborator.sources.position(span).is_some_and(|at| at.file == end.file && at > *end))
        };
        let is_seen = |span: Span| !self.unseen.iter().any(|range| range.contains(&span.start)) && !is_later(span);
        for con in whole.tycons().filter(|&con| matches!(whole[con].sort, Sort::OpenFamily | Sort::DataFamily)) {
            if !whole[con].equations.iter().all(|equation| is_seen(equation.span)) {
                let def = types.redefine(con);
                let may_hold = |span: Span| self.perhaps_seen.iter().any(|range| range.contains(&span.start));
                def.rests_on_unread |= def.equations.iter().any(|equation| may_hold(equation.span));
                def.equations.retain(|equation| is_seen(equation.span));
            }
        }
        for &key in &self.from_boot_files {
            if let Some(con) = elaborator.tycon(key).filter(|&con| !is_seen(whole[con].span)) {
                make_abstract(&mut types, con);
            }
        }
        let axioms = whole.tycons().flat_map(|con| (0..).zip(&types[con].equations).map(move |(i, e)| (con, i, e)));
        let hidden =
            axioms.filter(|(.., axiom)| axiom.constructor.is_some_and(|key| !self.constructors.contains(&key)));
        let scope = Scope { hidden: hidden.map(|(con, index, _)| (con, index)).collect() };
        elaborator.with_definitions(types, scope, pose)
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
