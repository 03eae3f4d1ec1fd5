//! All that passes between the elaborator and a front end, whose source may be only partly read.
//!
//! The elaborator asks through [`FrontEnd`]. The front end declares types through a [`Declarer`],
//! and makes problems of its own through a [`KindChecker`].

pub(crate) use super::groups::{Group, Signatures};
pub(crate) use super::problem::Constraints;
pub(crate) use super::roles::Annotations;
pub(crate) use super::{Checked, OPAQUE};

use super::kinds::{Leftover, Telescope};
use super::names::Binding;
use super::{Elaborator, Entity, all};
use crate::source::{Diagnostic, Error, Span};
use crate::syntax::Program;
use crate::syntax::ast::{Decl, Declarations, ExprId, KindRules, RoleDecl};
use crate::types::{Problem, Scope, Symbol, Ty, TyCon, Types};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Each unknown that must get no default, with the constant that stands for it if there is one.
pub(crate) type Doubted = FxHashMap<Ty, Option<Ty>>;

/// What kind inference cannot decide from the declarations alone.
pub(crate) trait FrontEnd {
    fn kind_rules(&self, at: Span) -> KindRules;

    /// The warning for the first use of a name that is not known.
    fn unknown_type(&self, name: &str, at: Span) -> Diagnostic;

    /// The declarations in hand use an unknown type.
    fn meet_unknown(&mut self);

    /// Something that was not read may constrain this kind. That of an unknown type comes with the
    /// constant that stands for it.
    fn doubt(&mut self, kind: Ty, constant: Option<Ty>);

    fn doubted(&self, types: &mut Types) -> Doubted;

    /// May a declaration that was not read be in the recursive group of this type, which is in hand?
    fn may_join_group(&self, key: Symbol) -> bool;

    /// The doubts so far stay, but their constants no longer stand for them.
    fn forget_constants(&mut self);

    fn forget_doubts(&mut self);
}

impl Elaborator {
    /// `declare` checks the program's declarations. One with a fault gets a warning, and proves nothing.
    pub fn for_front_end(
        program: Program,
        front_end: impl FrontEnd + 'static,
        declare: impl FnOnce(Declarer, &Declarations) -> Checked<()>,
    ) -> Result<Self, Error> {
        Self::start(program, Ty::CONSTRAINT, Some(Box::new(front_end)), |this, all| declare(Declarer(this), all))
    }

    /// Runs `pose` with other definitions of the same constructors.
    pub fn with_definitions<T>(&mut self, types: Types, scope: Scope, pose: impl FnOnce(&mut Self) -> T) -> T {
        let whole = std::mem::replace(&mut self.types, types);
        self.scope = Arc::new(scope);
        let posed = pose(self);
        self.restore(whole);
        posed
    }

    /// The problem whose constraints `pose` makes.
    pub fn pose(&mut self, name: &str, pose: impl FnOnce(KindChecker) -> Checked<Constraints>) -> Checked<Problem> {
        self.in_own_store(name, |this| pose(KindChecker(this)))
    }
}

/// The steps of checking declarations, in the order in which they are taken.
pub(crate) struct Declarer<'a>(&'a mut Elaborator);

impl Declarer<'_> {
    pub fn types(&mut self) -> &mut Types {
        &mut self.0.types
    }

    pub fn tycon(&self, key: Symbol) -> Option<TyCon> {
        self.0.tycon(key)
    }

    pub fn kinds(&mut self) -> KindChecker<'_> {
        KindChecker(self.0)
    }

    /// Turns an error into a warning.
    pub fn tolerate<T>(&mut self, outcome: Checked<T>, consequence: &str) -> Checked<Option<T>> {
        self.0.tolerate(outcome, consequence)
    }

    /// The recursive groups, dependencies first, and the kind signatures.
    pub fn order<'d>(&mut self, declarations: &'d Declarations) -> Checked<(Vec<Group<'d>>, Signatures)> {
        let signatures = self.0.signatures(declarations)?;
        Ok((self.0.groups(&declarations.types, &signatures)?, signatures))
    }

    pub fn group(&mut self, group: &Group, signatures: &Signatures) -> Checked<()> {
        self.0.declare_group(group, signatures)
    }

    /// Declares a type whose name may be declared again, and whose constructors cannot be promoted.
    pub fn provisional(&mut self, decl: &Decl, recursive: bool, signatures: &Signatures) -> Checked<Option<TyCon>> {
        self.0.globals[decl.name.key] = Some(Entity::Pending);
        self.group(&Group { members: smallvec::smallvec![decl], recursive }, signatures)?;
        decl.constructors()
            .iter()
            .for_each(|constructor| _ = self.0.globals.constructors.remove(&constructor.name.key));
        Ok(self.tycon(decl.name.key))
    }

    /// From now on the key stands for this type, or for an unknown one.
    pub fn name(&mut self, key: Symbol, con: Option<TyCon>) {
        self.0.globals[key] = Some(con.map_or(Entity::Unknown, Entity::Con));
    }

    /// Adds the instances and checks each family. Gives the constructors of the `declarations`.
    pub fn equations(&mut self, declarations: &Declarations) -> Checked<Vec<TyCon>> {
        self.0.declare_equations(declarations)
    }

    pub fn annotations(&mut self, decls: &[RoleDecl]) -> Checked<Annotations> {
        self.0.annotations(decls)
    }

    pub fn roles(&mut self, declared: &[TyCon], annotations: &Annotations) -> Checked<()> {
        self.0.assign_roles(declared, annotations)
    }
}

/// Kind inference for the types of one problem.
pub(crate) struct KindChecker<'a>(&'a mut Elaborator);

impl std::ops::Deref for KindChecker<'_> {
    type Target = Elaborator;

    fn deref(&self) -> &Elaborator {
        self.0
    }
}

impl KindChecker<'_> {
    pub fn types_mut(&mut self) -> &mut Types {
        &mut self.0.types
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.0.warnings.push(warning);
    }

    /// From now on, the rules for kinds are those at this place.
    pub fn go_to(&mut self, span: Span) {
        self.0.begin(span);
    }

    /// The same, for a declaration that owes nothing to the last.
    pub fn start_declaration(&mut self, span: Span) {
        self.0.begin(span);
        self.0.forget_doubts();
    }

    /// The type that has the data constructor with this key, and its place there.
    pub fn constructor(&self, key: Symbol) -> Option<(TyCon, usize)> {
        self.0.globals.constructors.get(&key).copied()
    }

    /// Puts just these variables in scope. Any other is bound where it is first met.
    pub fn enter(&mut self, variables: &[(Symbol, Ty)]) {
        self.0.locals.leave();
        variables.iter().for_each(|&(name, ty)| self.0.locals.bind(name, ty));
        self.0.locals.binding = Binding::Open;
    }

    /// Empties the scope, and gives what was in it.
    pub fn leave(&mut self) -> Vec<(Symbol, Ty)> {
        self.0.locals.leave()
    }

    /// Takes `forall`s and contexts off the front of a type, and binds the variables.
    pub fn split_sigma(&mut self, id: ExprId) -> Checked<(Vec<ExprId>, ExprId)> {
        self.0.split_sigma(id)
    }

    /// The type and its kind.
    pub fn infer(&mut self, id: ExprId) -> Checked<(Ty, Ty)> {
        self.0.infer(id, None)
    }

    pub fn check(&mut self, id: ExprId, kind: Ty) -> Checked<Ty> {
        self.0.check(id, kind)
    }

    /// A type of values, lifted or not.
    pub fn check_open(&mut self, id: ExprId) -> Checked<Ty> {
        Ok(self.0.check_open(id)?.0)
    }

    pub fn expect_kind(&mut self, ty: Ty, kind: Ty, span: Span) -> Checked<()> {
        self.0.agree(ty, kind, span)
    }

    /// Something that was not read may constrain this kind, so it gets no default.
    pub fn doubt(&mut self, kind: Ty) {
        self.0.doubt(kind);
    }

    /// Decides the kinds that are still open in these variables and types.
    pub fn close(&mut self, variables: &[Ty], types: Vec<Ty>, span: Span) -> Checked<Vec<Ty>> {
        let (this, mut telescope) = (&mut *self.0, Telescope::default());
        // Two uses of a poly-kinded unknown type would get a kind variable each.
        if this.rules.poly_kinds != Some(false) {
            this.front_end.iter_mut().for_each(|front_end| front_end.forget_constants());
        }
        variables.iter().chain(&types).for_each(|&ty| this.generalise(ty, &mut telescope, Leftover::Constant(span)));
        for &var in telescope.iter() {
            let kind = this.types.var_mut(var).kind;
            this.types.var_mut(var).kind = this.settle(kind, None, span)?;
        }
        name_kinds(&mut this.types, variables);
        all(types.into_iter().map(|ty| this.settle(ty, None, span)))
    }
}

/// Calls the inferred kind of `a` `k_a`.
fn name_kinds(types: &mut Types, variables: &[Ty]) {
    for info in variables.iter().filter_map(|&var| types.var(var).copied()).collect::<Vec<_>>() {
        let mut kinds = types.free_variables(&[info.kind]);
        kinds.retain(|&kind| types.var(kind).is_some_and(|var| var.name == Symbol::ANONYMOUS && !var.is_unknown()));
        for (primes, kind) in kinds.into_iter().enumerate() {
            let name = format!("k_{}{}", &types.names[info.name], "'".repeat(primes));
            types.var_mut(kind).name = types.symbol(&name);
        }
    }
}
