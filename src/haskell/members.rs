//! What classes give to an instance that it does not write, and the instances.

use super::declarations::head_of;
use super::sites::site::{Instance, Methods, Site};
use crate::syntax::ast::{Ast, EquationDecl, Expr, ExprId};
use crate::types::Symbol;
use rustc_hash::FxHashMap;

/// `default name :: ty`.
#[derive(Clone, Debug)]
pub(super) struct DefaultSignature {
    pub class: Symbol,
    pub name: Symbol,
    /// `None` if it was not read.
    pub ty: Option<ExprId>,
    pub says_coercible: bool,
}

#[derive(Debug, Default)]
pub(super) struct Members {
    pub instances: Vec<Site>,
    pub default_signatures: Vec<DefaultSignature>,
    /// By the key of the associated family. `None` is one that was not read.
    pub default_equations: Vec<(Symbol, Option<EquationDecl>)>,
    /// The keys of the types that differ between the outcomes of CPP.
    pub varying: Vec<Symbol>,
    /// The keys of each class's associated families.
    pub families: FxHashMap<Symbol, Vec<Symbol>>,
}

fn class_of(instance: &Instance, ast: &Ast) -> Option<Symbol> {
    if let Expr::Con(key) = ast[head_of(ast, instance.head.class())] { Some(key) } else { None }
}

impl Members {
    pub fn append(&mut self, other: &Members) {
        self.instances.extend_from_slice(&other.instances);
        self.default_signatures.extend_from_slice(&other.default_signatures);
        self.default_equations.extend_from_slice(&other.default_equations);
    }

    pub fn add_family(&mut self, class: Symbol, family: Symbol) {
        let known = self.families.entry(class).or_default();
        known.extend((!known.contains(&family)).then_some(family));
    }

    pub fn families_of(&self, instance: &Instance, ast: &Ast) -> Vec<Symbol> {
        class_of(instance, ast).and_then(|class| self.families.get(&class)).cloned().unwrap_or_default()
    }

    /// The default signatures that the instance may take up.
    fn defaults_of<'a>(&'a self, instance: &'a Instance, ast: &Ast) -> impl Iterator<Item = &'a DefaultSignature> {
        let (class, is_left) = (class_of(instance, ast), |name| match &instance.methods {
            Methods::Written(defined) => !defined.contains(name),
            methods => matches!(methods, Methods::Unstated { any_class: true, .. }),
        });
        self.default_signatures.iter().filter(move |default| Some(default.class) == class && is_left(&default.name))
    }

    pub fn may_be_site(&self, instance: &Instance, ast: &Ast) -> bool {
        instance.methods.may_coerce() || self.defaults_of(instance, ast).next().is_some()
    }

    /// Is it counted as not checked, if it cannot be posed?
    pub fn is_sure_site(&self, instance: &Instance, ast: &Ast) -> bool {
        instance.methods.may_coerce() || self.defaults_of(instance, ast).any(|default| default.says_coercible)
    }
}
