//! The elaborator: resolves names, infers kinds and roles, and expands synonyms.

mod alternatives;
mod body;
mod builtin;
mod class;
mod explicit;
mod groups;
mod header;
mod infer;
mod kinds;
mod lines;
mod problem;
mod roles;
#[cfg(feature = "cli")]
mod site;
mod unread;
mod version_1;
#[cfg(feature = "cli")]
mod visibility;

#[cfg(feature = "cli")]
pub(crate) use {site::Posed, site::Trust, visibility::Visibility};

use super::Program;
use super::ast::{Ast, Declarations, KindRules, Name};
use crate::source::{Diagnostic, Error, Sources, Span};
use crate::types::{Binder, Scope, Symbol, Ty, TyCon, Types};
use builtin::Made;
use infer::Binding;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

type Checked<T> = Result<T, Diagnostic>;

/// Elaboration may visit or build this many nodes, plus [`WORK_PER_EXPR`] for each one written.
const BASE_WORK: u64 = 8_000_000;
const WORK_PER_EXPR: u64 = 60;
/// The most parameters, arguments of one head, or nested `forall`s.
const MAX_WIDTH: usize = 1000;

const OPAQUE: &str = "nothing is assumed about this type";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strictness {
    Strict,
    /// For Haskell: a declaration that does not check gets a warning, and proves nothing.
    Lenient,
}

#[derive(Clone, Copy, Debug)]
enum Entity {
    Con(TyCon),
    Synonym(u32),
    /// A declaration whose kind is being inferred, as a variable of that kind.
    Placeholder(Ty),
    /// Declared, but not reached yet.
    Pending,
    Unknown,
}

#[derive(Debug)]
struct Synonym {
    params: Vec<Binder>,
    invisible: usize,
    kind: Ty,
    rhs: Ty,
}

pub(crate) struct Elaborator {
    pub types: Types,
    pub sources: Arc<Sources>,
    pub warnings: Vec<Diagnostic>,
    scope: Arc<Scope>,
    ast: Ast,
    strictness: Strictness,
    /// The kind of a class constraint: `Constraint`, or `Type` where a file needs them to be one.
    constraint: Ty,
    version_1: Option<Box<version_1::Reading>>,
    kind_rules: Vec<(u32, KindRules)>,
    /// Those of the declaration or problem in hand.
    rules: KindRules,
    unread: unread::Doubts,
    /// Unknowns written `_`. They are types, and so are never defaulted as kinds are.
    wildcards: FxHashSet<Ty>,
    /// For each associated family: its class, and the pairs of their parameters that are one variable.
    associated: FxHashMap<TyCon, (TyCon, Vec<(usize, usize)>)>,
    /// The name and the type of each method of each class.
    #[cfg(feature = "cli")]
    methods: FxHashMap<TyCon, Vec<(Symbol, Option<super::ast::ExprId>)>>,
    in_prelude: bool,
    /// Has the file said `explicit kinds`?
    explicit: bool,
    work_limit: u64,
    /// By key.
    entities: Vec<Option<Entity>>,
    constructors: FxHashMap<Symbol, (TyCon, usize)>,
    synonyms: Vec<Synonym>,
    made: FxHashMap<(Symbol, Made), TyCon>,
    /// The variable that each name stands for.
    variables: Vec<Option<Ty>>,
    /// What is bound in `variables`, in order, apart from the variables of `forall` types.
    locals: Vec<(Symbol, Ty)>,
    binding: Binding,
    /// How many errors so far, since each suggestion of a name searches them all.
    failures: usize,
    /// Has any kind had to be inferred?
    kinds_matter: bool,
    foralls: usize,
    nesting: u32,
    /// Results for expressions of kind `Type`, where one may be used many times.
    shared: Option<FxHashMap<super::ast::ExprId, Ty>>,
}

impl Elaborator {
    /// Checks all the declarations, with class constraints of the kind `constraint`.
    fn with_constraint_kind(program: Program, strictness: Strictness, constraint: Ty) -> Result<Self, Error> {
        let Program { mut ast, sources, prelude, declarations, kind_rules, .. } = program;
        let shadowed = builtin::shadowed(&mut ast.names, &prelude, &declarations);
        let names = std::mem::take(&mut ast.names);
        let mut elaborator = Elaborator {
            entities: vec![None; names.len()],
            variables: vec![None; names.len()],
            types: Types::new(Arc::new(names)),
            sources: Arc::new(sources),
            warnings: Vec::new(),
            scope: Arc::default(),
            work_limit: BASE_WORK + WORK_PER_EXPR * ast.exprs.len() as u64,
            ast,
            strictness,
            constraint,
            version_1: None,
            kind_rules,
            rules: KindRules::default(),
            unread: unread::Doubts::new(&declarations),
            wildcards: FxHashSet::default(),
            associated: FxHashMap::default(),
            #[cfg(feature = "cli")]
            methods: FxHashMap::default(),
            in_prelude: true,
            explicit: false,
            constructors: FxHashMap::default(),
            synonyms: Vec::new(),
            made: FxHashMap::default(),
            locals: Vec::new(),
            binding: Binding::Closed,
            failures: 0,
            kinds_matter: false,
            foralls: 0,
            nesting: 0,
            shared: None,
        };
        elaborator.declare_syntax();
        let outcome = elaborator.declare_all(&prelude).and_then(|()| {
            elaborator.give_way(&shadowed);
            elaborator.in_prelude = false;
            if declarations.explicit {
                return elaborator.declare_explicit(&declarations);
            }
            elaborator.declare_all(&declarations)?;
            elaborator.hide(&declarations.hidden)
        });
        outcome.map_err(|error| elaborator.sources.error(&error))?;
        elaborator.types.compare_branches();
        elaborator.types.freeze();
        Ok(elaborator)
    }

    fn declare_all(&mut self, declarations: &Declarations) -> Checked<()> {
        let signatures = self.signatures(declarations)?;
        let mut merged = Vec::new();
        for group in self.groups(&declarations.types, &signatures)? {
            match group.members.iter().all(|decl| decl.alternatives.is_empty()) {
                true => self.declare_group(&group, &signatures)?,
                false => merged.extend(self.declare_alternatives(&group, &signatures)?),
            }
        }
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
        #[cfg(feature = "cli")]
        for &(class, name, ty) in &declarations.methods {
            self.tycon(class).into_iter().for_each(|class| self.methods.entry(class).or_default().push((name, ty)));
        }
        self.check_families(&declared)?;
        self.assign_roles(&declared, &merged, declarations)
    }

    /// Begins a declaration, an instance or a problem at this place.
    fn begin(&mut self, span: Span) {
        let after = self.kind_rules.partition_point(|&(start, _)| start <= span.start);
        self.rules = after.checked_sub(1).map_or_else(KindRules::default, |index| self.kind_rules[index].1);
    }

    /// The constructor declared under this key.
    pub fn tycon(&self, key: Symbol) -> Option<TyCon> {
        match self.entities[key.index()] {
            Some(Entity::Con(con)) => Some(con),
            _ => None,
        }
    }

    fn hide(&mut self, names: &[Name]) -> Checked<()> {
        let mut scope = Scope::default();
        for name in names {
            let by_constructor = self.constructors.get(&name.key).map(|&(con, _)| con);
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
        match self.entities[name.key.index()] {
            Some(_) => Diagnostic::new(name.span, format!("`{}` is not {what}", self.spell(name.shown))),
            None => self.unknown_name(name.key, name.span),
        }
    }

    fn spell(&self, name: Symbol) -> &str {
        &self.types.names[name]
    }

    /// Turns an error into a warning, if lenient.
    fn tolerate<T>(&mut self, outcome: Checked<T>, consequence: &str) -> Checked<Option<T>> {
        match outcome {
            Err(error) if self.strictness == Strictness::Lenient => {
                self.warnings.push(error.help(consequence));
                self.failures += 1;
                self.leave();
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
