//! The elaborator: resolves names, infers kinds and roles, and expands synonyms.

mod body;
mod builtin;
mod class;
mod explicit;
pub(crate) mod front_end;
mod groups;
mod header;
mod infer;
mod kinds;
mod lines;
mod names;
mod problem;
mod roles;
mod validity;
mod version_1;

use super::Program;
use super::ast::{Ast, Declarations, KindRules, Name};
use crate::source::{Diagnostic, Error, Sources, Span};
use crate::types::{Scope, Symbol, Ty, TyCon, Types};
use front_end::FrontEnd;
use names::{Entity, Globals, Locals, Synonym};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(crate) type Checked<T> = Result<T, Diagnostic>;

/// Elaboration may visit or build this many nodes, plus [`WORK_PER_EXPR`] for each one written.
const BASE_WORK: u64 = 8_000_000;
const WORK_PER_EXPR: u64 = 60;
/// The most parameters, arguments of one head, or nested `forall`s.
const MAX_WIDTH: usize = 1000;

pub(crate) const OPAQUE: &str = "nothing is assumed about this type";

/// Which declarations are in hand, or were the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Prelude,
    Inferred,
    /// The file has said `explicit kinds`.
    Explicit,
}

/// What is counted, so that no input takes unbounded time or stack.
#[derive(Debug, Default)]
struct Budget {
    work_limit: u64,
    /// How many errors so far, since each suggestion of a name searches them all.
    failures: usize,
    /// How many `forall`s, and how many expressions, enclose the one in hand.
    foralls: usize,
    nesting: u32,
}

pub(crate) struct Elaborator {
    pub types: Types,
    pub sources: Arc<Sources>,
    pub warnings: Vec<Diagnostic>,
    pub ast: Ast,
    scope: Arc<Scope>,
    /// `None` for problem files and builders, where the first fault is an error.
    front_end: Option<Box<dyn FrontEnd>>,
    /// The kind of a class constraint: `Constraint`, or `Type` where a file needs them to be one.
    constraint: Ty,
    version_1: Option<Box<version_1::Reading>>,
    /// Those of the declaration or problem in hand.
    rules: KindRules,
    /// Unknowns written `_`. They are types, and so are never defaulted as kinds are.
    wildcards: FxHashSet<Ty>,
    mode: Mode,
    globals: Globals,
    locals: Locals,
    budget: Budget,
    /// Has any kind had to be inferred?
    kinds_matter: bool,
    /// Results for expressions of kind `Type`, where one may be used many times.
    shared: Option<FxHashMap<super::ast::ExprId, Ty>>,
}

impl Elaborator {
    /// Checks all the declarations, with class constraints of the kind `constraint`.
    fn with_constraint_kind(program: Program, constraint: Ty) -> Result<Self, Error> {
        Self::start(program, constraint, None, |this, declarations| match declarations.explicit {
            true => this.declare_explicit(declarations),
            false => this.declare_all(declarations).and_then(|()| this.hide(&declarations.hidden)),
        })
    }

    /// Checks the built-in declarations, and leaves the program's own to `declare`.
    fn start(
        program: Program,
        constraint: Ty,
        front_end: Option<Box<dyn FrontEnd>>,
        declare: impl FnOnce(&mut Self, &Declarations) -> Checked<()>,
    ) -> Result<Self, Error> {
        let Program { mut ast, sources, prelude, declarations, .. } = program;
        let shadowed = builtin::shadowed(&mut ast.names, &prelude, &declarations);
        let names = std::mem::take(&mut ast.names);
        let mut elaborator = Elaborator {
            globals: Globals::new(names.len()),
            locals: Locals::new(names.len()),
            types: Types::new(Arc::new(names)),
            sources: Arc::new(sources),
            warnings: Vec::new(),
            scope: Arc::default(),
            budget: Budget { work_limit: BASE_WORK + WORK_PER_EXPR * ast.exprs.len() as u64, ..Budget::default() },
            ast,
            front_end,
            constraint,
            version_1: None,
            rules: KindRules::default(),
            wildcards: FxHashSet::default(),
            mode: Mode::Prelude,
            kinds_matter: false,
            shared: None,
        };
        elaborator.declare_syntax();
        let outcome = elaborator.declare_all(&prelude).and_then(|()| {
            elaborator.give_way(&shadowed);
            elaborator.mode = if declarations.explicit { Mode::Explicit } else { Mode::Inferred };
            declare(&mut elaborator, &declarations)?;
            elaborator.validate(&declarations)
        });
        outcome.map_err(|error| elaborator.sources.error(&error))?;
        elaborator.types.compare_branches();
        elaborator.types.freeze();
        Ok(elaborator)
    }

    fn declare_all(&mut self, declarations: &Declarations) -> Checked<()> {
        let signatures = self.signatures(declarations)?;
        for group in self.groups(&declarations.types, &signatures)? {
            self.declare_group(&group, &signatures)?;
        }
        let declared = self.declare_equations(declarations)?;
        let annotations = self.annotations(&declarations.roles)?;
        self.assign_roles(&declared, &annotations)
    }

    /// Adds the instances and checks each claim of injectivity. Gives the constructors of the `declarations`.
    fn declare_equations(&mut self, declarations: &Declarations) -> Checked<Vec<TyCon>> {
        for instance in &declarations.instances {
            let outcome = self.instance(instance);
            self.tolerate(outcome, "the instance is not used")?;
        }
        for &primitive in &declarations.primitives {
            let outcome = self.primitive(primitive);
            self.tolerate(outcome, "it is not used")?;
        }
        let declared = declarations.types.iter().filter_map(|decl| self.tycon(decl.name.key));
        let declared: Vec<TyCon> = declared.collect();
        self.check_injectivity(&declared).map(|()| declared)
    }

    /// Begins a declaration, an instance or a problem at this place.
    fn begin(&mut self, span: Span) {
        self.rules = self.front_end.as_ref().map_or_else(KindRules::default, |front_end| front_end.kind_rules(span));
    }

    /// The constructor declared under this key.
    pub fn tycon(&self, key: Symbol) -> Option<TyCon> {
        match self.globals[key] {
            Some(Entity::Con(con)) => Some(con),
            _ => None,
        }
    }

    fn hide(&mut self, names: &[Name]) -> Checked<()> {
        let mut scope = Scope::default();
        for name in names {
            let by_constructor = self.globals.constructors.get(&name.key).map(|&(con, _)| con);
            let con = self.tycon(name.key).or(by_constructor).ok_or_else(|| self.not_declared(*name, "a newtype"))?;
            if self.types[con].sort.is_family() {
                return Err(self.not_declared(*name, "a newtype"));
            }
            scope.hidden.extend((0..self.types[con].equations.len() as u32).map(|index| (con, index)));
        }
        self.scope = Arc::new(scope);
        Ok(())
    }

    /// For a name that should be `what`.
    fn not_declared(&self, name: Name, what: &str) -> Diagnostic {
        match self.globals[name.key] {
            Some(_) => Diagnostic::new(name.span, format!("`{}` is not {what}", self.spell(name.shown))),
            None => self.unknown_name(name.key, name.span),
        }
    }

    fn spell(&self, name: Symbol) -> &str {
        &self.types.names[name]
    }

    fn is_lenient(&self) -> bool {
        self.front_end.is_some() || self.mode == Mode::Explicit
    }

    /// Turns an error into a warning, in what may come from a real program.
    fn tolerate<T>(&mut self, outcome: Checked<T>, consequence: &str) -> Checked<Option<T>> {
        match outcome {
            Err(error) if self.is_lenient() => {
                self.warnings.push(error.help(consequence));
                self.budget.failures += 1;
                self.locals.leave();
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

/// Unlike `collect`, it allocates once and no more than it needs.
fn all<T>(mut results: impl ExactSizeIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let mut values = Vec::with_capacity(results.len());
    results.try_for_each(|result| result.map(|value| values.push(value))).map(|()| values)
}

fn too_wide(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("this is past the limit of {MAX_WIDTH} {what}"))
}
