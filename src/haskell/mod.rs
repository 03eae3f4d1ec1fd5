//! Haskell source, read into the same declarations as problem files.
//!
//! What cannot be read is reported and left out. Its name is then unknown, and an unknown name
//! is a family without equations: equal only to itself, and nominal in every argument.

mod cpp;
mod declarations;
mod goals;
mod interface;
mod layout;
mod load;
mod scope;
mod types;

pub(crate) use goals::{Query, check, coerce};
pub(crate) use load::{Project, source_files};

use crate::syntax::ast::{Declarations, ExprId};
use crate::types::Symbol;
use std::ops::Range;
use std::path::PathBuf;

#[derive(Debug, Default)]
struct Module {
    name: String,
    /// What the keys of its declarations start with: its name, unless another module has that.
    prefix: String,
    /// `None` for the built-in library.
    path: Option<PathBuf>,
    /// Named by the user, not merely imported.
    requested: bool,
    extensions: Vec<String>,
    exports: Option<Vec<interface::Entry>>,
    imports: Vec<interface::Import>,
    declarations: Declarations,
    /// The parent of each associated family and each constructor of an instance, by key.
    parents: Vec<(Symbol, String)>,
    /// The key, parameters and superclasses of each class.
    classes: Vec<(Symbol, Vec<Symbol>, ExprId)>,
    coercions: Vec<goals::Coercion>,
    /// Its part of the expression arena.
    exprs: Range<usize>,
}

impl Module {
    fn has_extension(&self, names: &[&str]) -> bool {
        self.extensions.iter().any(|extension| names.contains(&extension.as_str()))
    }
}
