//! From names as written to the keys of entities, and from chains of operators to their trees.

use super::interface::{Import, Namespace, Preamble};
use super::library::Library;
use super::scope::{Entity, Exports, Scope, is_syntax};
use super::{Module, Target};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, Chain, Expr, ExprId, Name};
use crate::syntax::fixity::{self, Fixity};
use crate::types::Symbol;
use petgraph::graph::DiGraph;

/// The scope and exports of every module.
pub(super) struct Resolution {
    pub scopes: Vec<Scope>,
    pub exports: Vec<Exports>,
}

/// The name in `id` and its namespace, unless it needs no scope.
pub(super) fn written_name(ast: &Ast, id: ExprId) -> Option<(String, Namespace)> {
    let (name, namespace) = match ast[id] {
        Expr::Con(name) => (name, Namespace::Type),
        Expr::Promoted(name) => (name, Namespace::Constructor),
        _ => return None,
    };
    // An operator `*` is the same symbol as the kind, which has no operands.
    let is_kind = name == Symbol::STAR && !ast.star_operators.contains(&id);
    (!is_syntax(&ast.names[name]) && !is_kind && !ast.primitives.contains(&id))
        .then(|| (ast.names[name].to_owned(), namespace))
}

impl Entity {
    pub fn expr(self) -> Expr {
        match self.namespace {
            _ if self.is_unknown => Expr::Unknown(self.key),
            Namespace::Constructor => Expr::Promoted(self.key),
            _ => Expr::Con(self.key),
        }
    }
}

impl Resolution {
    /// Also replaces each name in each module by its key.
    pub fn new(ast: &mut Ast, modules: &[Module], library: &Library) -> Self {
        let mut this = Resolution {
            scopes: vec![Scope::default(); modules.len()],
            exports: vec![Exports::unknown(); modules.len()],
        };
        let edges = modules
            .iter()
            .enumerate()
            .flat_map(|(i, module)| module.imported().chain([i]).map(move |to| (i as u32, to as u32)));
        // Boot files break the cycles of a valid program. In any other, a module not reached yet is unknown.
        for node in petgraph::algo::kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter().flatten() {
            let module = &modules[node.index()];
            let variants = module.preambles.iter().map(|preamble| this.variant(ast, library, module, preamble));
            let (scope, exports) =
                variants.reduce(|a, b| (a.0.common(b.0), a.1.common(b.1))).expect("a module has a preamble");
            rename(ast, module, &scope);
            (this.scopes[node.index()], this.exports[node.index()]) = (scope, exports);
        }
        this
    }

    fn imported(&self, ast: &mut Ast, library: &Library, module: &Module, import: &Import) -> Exports {
        match module.target(import) {
            Target::Source(index) => self.exports[index].select(import, &mut ast.names),
            Target::Library => {
                let mut exports = library.exports(&import.module, &mut ast.names);
                exports.entities.extend(super::values::exported_by(&import.module, &mut ast.names));
                exports.select(import, &mut ast.names)
            }
            Target::Missing => Exports::unknown().select(import, &mut ast.names),
        }
    }

    fn variant(&self, ast: &mut Ast, library: &Library, module: &Module, preamble: &Preamble) -> (Scope, Exports) {
        let mut scope = Scope::default();
        scope.is_partial = preamble.is_partial;
        for import in &preamble.imports {
            let exports = self.imported(ast, library, module, import);
            scope.add(&exports, ast.names.intern(&import.alias), import.qualified);
        }
        let (mut own, name) = (declared(ast, module), ast.names.intern(&module.name));
        scope.add(&own, name, false);
        // The constructor of an instance belongs to its family, which is exported with it.
        let mut families = Vec::new();
        for constructor in &module.instance_constructors {
            let family = family(ast, &scope, constructor.family, constructor.class);
            own.entities.insert(entity(constructor.name, Namespace::Constructor, family.map(|family| family.key)));
            families.extend(family);
        }
        scope.add(&own, name, false);
        own.entities.extend(families);
        let exports =
            preamble.exports.as_ref().map_or(own, |entries| scope.export(entries, &module.prefix, &mut ast.names));
        (scope, exports)
    }
}

fn entity(name: Name, namespace: Namespace, parent: Option<Symbol>) -> Entity {
    Entity { name: name.shown, namespace, is_unknown: false, key: name.key, parent }
}

fn declared(ast: &mut Ast, module: &Module) -> Exports {
    let mut own = Exports { is_partial: module.is_partial, ..Exports::default() };
    for decl in &module.declarations.types {
        own.entities.insert(entity(decl.name, Namespace::Type, decl.class));
        let namespace = if decl.is_type_data { Namespace::Type } else { Namespace::Constructor };
        own.entities.extend(decl.constructors().iter().map(|c| entity(c.name, namespace, Some(decl.name.key))));
    }
    if module.defines_coerce != Some(false) {
        let entity = Entity::unknown(&module.prefix, "coerce", Namespace::Value, &mut ast.names);
        own.entities.insert(Entity { is_unknown: module.defines_coerce.is_none(), ..entity });
    }
    own
}

fn only(ast: &Ast, scope: &Scope, id: ExprId) -> Option<Entity> {
    let (name, namespace) = written_name(ast, id)?;
    <[Entity; 1]>::try_from(scope.lookup(&name, namespace, &ast.names)).ok().map(|[entity]| entity)
}

/// An instance names an associated family unqualified, however it is in scope.
fn family(ast: &Ast, scope: &Scope, family: ExprId, class: Option<ExprId>) -> Option<Entity> {
    match (class, ast[family]) {
        (Some(class), Expr::Con(name)) => scope.member(only(ast, scope, class)?.key, name),
        _ => only(ast, scope, family),
    }
}

fn rename(ast: &mut Ast, module: &Module, scope: &Scope) {
    let associated =
        module.associated.iter().map(|found| (found.family, family(ast, scope, found.family, Some(found.class))));
    let associated: rustc_hash::FxHashMap<ExprId, Option<Entity>> = associated.collect();
    for id in module.exprs.clone().map(ExprId) {
        let Some((name, namespace)) = written_name(ast, id) else { continue };
        let mut found = associated
            .get(&id)
            .map_or_else(|| scope.lookup(&name, namespace, &ast.names), |family| Vec::from_iter(*family));
        // A name without a tick is a constructor only where no type can have it.
        if found.is_empty() && module.extensions.may_have("DataKinds") && !scope.may_hide(&name, &ast.names) {
            found = scope.lookup(&name, Namespace::Constructor, &ast.names);
        }
        ast.exprs[id.0 as usize].0 = match found[..] {
            [entity] => entity.expr(),
            _ => Entity::unknown(&module.prefix, &name, namespace, &mut ast.names).expr(),
        };
    }
}

/// `declared` gives the fixity of a key: `None` if it is not known.
pub(super) fn group_chains(ast: &mut Ast, declared: impl Fn(&Ast, Symbol) -> Option<Fixity>) -> Vec<Diagnostic> {
    let fixity = |ast: &Ast, operator: ExprId| match ast[operator] {
        Expr::Con(key) | Expr::Promoted(key) => declared(ast, key),
        Expr::Var(_) => Some(fixity::default_fixity("")),
        _ => None,
    };
    let mut errors = Vec::new();
    for Chain { root, first, rest } in std::mem::take(&mut ast.chains) {
        let is_known = rest.iter().all(|&(operator, _)| fixity(ast, operator).is_some());
        let grouped = is_known
            .then(|| fixity::group(ast, first, &rest, |ast, operator| fixity(ast, operator).expect("it is known")));
        let tree = grouped
            .and_then(|tree| tree.map_err(|error| errors.push(error)).ok())
            .unwrap_or_else(|| ungrouped(ast, root, first, &rest));
        ast.exprs[root.0 as usize].0 = ast[tree];
    }
    errors
}

/// However its operators group, a chain is one unknown function of its operands.
fn ungrouped(ast: &mut Ast, root: ExprId, first: ExprId, rest: &[(ExprId, ExprId)]) -> ExprId {
    let (mut name, mut operands) = ("(_".to_owned(), vec![first]);
    for &(operator, operand) in rest {
        match ast[operator] {
            Expr::Con(key) | Expr::Unknown(key) => name += &format!(" {} _", &ast.names[key]),
            Expr::Promoted(key) => name += &format!(" '{} _", &ast.names[key]),
            _ => {
                name += " `_` _";
                operands.push(operator);
            }
        }
        operands.push(operand);
    }
    let head = ast.named(Expr::Unknown, &(name + ")"), ast.span(root));
    ast.apps(head, &operands)
}
