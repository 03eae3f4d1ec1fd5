//! Haskell source, read into the same declarations as problem files.
//!
//! A file goes through `source` and `cpp`, `layout`, `read`, `resolve` and `elaborate`.
//! `sites` finds the places that need a coercion, and `pose` makes a problem of each.
//! An entity is known by its key: its defining module and its name. What cannot be read is reported,
//! and all that it could affect is unknown. An unknown type is a family without equations: equal
//! only to itself, apart from nothing, and nominal in every argument.

mod alternatives;
mod cabal;
mod cpp;
mod declarations;
mod elaborate;
mod extensions;
mod goals;
mod interface;
mod layout;
mod library;
mod load;
mod members;
mod pose;
mod read;
mod resolve;
mod scope;
mod sites;
mod source;
mod values;
mod version;

pub(crate) use cabal::{Packages, Stanza};
pub(crate) use goals::{Checked, Declared, Query, check, coerce, declared};
pub(crate) use library::Interfaces;
pub(crate) use load::{EXTENSIONS, Project};
pub(crate) use pose::{Posed, Trust};
pub(crate) use source::module_name;
pub(crate) use version::Version;

use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Declarations, ExprId, Name};
use crate::syntax::fixity::Fixity;
use crate::types::Symbol;
use interface::{Import, Preamble};
use rustc_hash::{FxHashMap, FxHashSet};
use sites::site::Site;
use std::ops::Range;
use std::path::PathBuf;

#[derive(Debug, Default)]
struct Module {
    name: String,
    /// What the keys of its declarations start with: its name, unless another module has that.
    prefix: String,
    path: PathBuf,
    /// Named by the user, not merely imported.
    requested: bool,
    /// For a boot file, the module that it stands for.
    real: Option<usize>,
    extensions: extensions::Extensions,
    /// One for each way that undecided conditions may leave it.
    preambles: Vec<Preamble>,
    targets: FxHashMap<ImportKey, Target>,
    declarations: Declarations,
    extras: elaborate::Extras,
    /// May it declare more than was read?
    is_partial: bool,
    /// Each ends a group of declarations, which does not see the instances of later ones.
    splices: Vec<Span>,
    fixities: FxHashMap<Symbol, Fixity>,
    /// The keys that may have a fixity which was not read.
    unread_fixities: FxHashSet<Symbol>,
    associated: Vec<Associated>,
    instance_constructors: Vec<InstanceConstructor>,
    members: members::Members,
    /// `None` if it may.
    defines_coerce: Option<bool>,
    sites: Vec<Found>,
    /// Its parts of the sources and of the expression arena.
    text: Range<u32>,
    exprs: Range<u32>,
}

/// An import's module, its package, and whether it means the boot file.
type ImportKey = (String, Option<String>, bool);

#[derive(Clone, Copy, Debug)]
enum Target {
    Source(usize),
    Library,
    Missing,
}

/// The names of a family and its class in an associated instance.
#[derive(Debug)]
struct Associated {
    family: ExprId,
    class: ExprId,
}

/// The constructor of a `newtype instance`, with the names of its family and of any class.
#[derive(Debug)]
struct InstanceConstructor {
    name: Name,
    family: ExprId,
    class: Option<ExprId>,
}

/// A place that may need `Coercible`.
#[derive(Debug)]
enum Found {
    Site(Site),
    /// A name, as written, that may be `coerce` or `Coercion`. With its site, or the reason why it has none.
    Use(String, Span, Result<Site, &'static str>),
    /// With the reason.
    Unchecked(Span, &'static str),
    /// No Haskell has such a signature.
    Invalid(Diagnostic),
}

impl Module {
    fn import_key(import: &Import) -> ImportKey {
        (import.module.clone(), import.package.clone(), import.is_source)
    }

    fn target(&self, import: &Import) -> Target {
        self.targets[&Self::import_key(import)]
    }

    fn sources_of(&self, preamble: &Preamble) -> impl Iterator<Item = usize> {
        preamble
            .imports
            .iter()
            .filter_map(|import| if let Target::Source(index) = self.target(import) { Some(index) } else { None })
    }

    /// The modules that it may import.
    fn imported(&self) -> impl Iterator<Item = usize> {
        self.preambles.iter().flat_map(|preamble| self.sources_of(preamble))
    }

    fn surely_imported(&self) -> impl Iterator<Item = usize> {
        self.imported().filter(|&index| {
            self.preambles.iter().all(|preamble| self.sources_of(preamble).any(|other| other == index))
        })
    }
}
