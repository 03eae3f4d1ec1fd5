//! What is asked of Haskell source: its types, a question from the command line, or a module's own
//! uses of `coerce`.

use super::declarations::head_of;
use super::elaborate::{Methods, Visibility};
use super::interface::Namespace;
use super::library::Library;
use super::load::Project;
use super::members::Members;
use super::pose::{Environment, Posed, declare_derived, mention_generics, pose};
use super::resolve::{Resolution, written_name};
use super::scope::{Entity, Exports, Scope};
use super::sites::site::{Demand, Site};
use super::{Found, library, values};
use crate::source::{Diagnostic, Error, Span};
use crate::syntax::ast::{Body, ConstraintDecl, Decl, Expr, ExprId, ProblemDecl};
use crate::syntax::{Elaborator, Fixities, Parser, Program};
use crate::types::{Flavour, FlavourRole, Names, Problem, Role, Setting, Symbol, TyCon, Types};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A type of a requested module.
pub(crate) struct Declared {
    pub module: String,
    pub con: TyCon,
    /// Does a requested module export it without all of its constructors?
    pub is_abstract: bool,
    /// Its role annotation, or nothing.
    pub annotation: Vec<Option<Role>>,
}

pub(crate) fn declared(mut project: Project) -> Result<(Elaborator, Vec<Declared>), Error> {
    let resolution = project.resolve();
    let requested = || project.modules.iter().zip(&resolution.exports).filter(|(module, _)| module.requested);
    // A synonym exports the type that it stands for.
    let (ast, all) = (&project.program.ast, project.modules.iter().flat_map(|module| &module.declarations.types));
    let synonyms = FxHashMap::from_iter(all.filter_map(|decl| {
        let Body::Synonym(rhs) = decl.body else { return None };
        if let Expr::Con(key) = ast[head_of(ast, rhs)] { Some((decl.name.key, key)) } else { None }
    }));
    let keys = |exports: &Exports| {
        let own = exports.entities.iter().map(|entity| (entity.namespace == Namespace::Type, entity.key));
        let meant = |key| std::iter::successors(Some(key), |key| synonyms.get(key).copied()).take(1 + synonyms.len());
        FxHashSet::from_iter(own.flat_map(|(is_type, key)| {
            meant(key).take(if is_type { usize::MAX } else { 1 }).map(move |key| (is_type, key))
        }))
    };
    let (exported, mut found) = (Vec::from_iter(requested().map(|(_, exports)| keys(exports))), Vec::new());
    for (module, _) in requested() {
        for decl in &module.declarations.types {
            let versions =
                module.extras.alternatives.get(&decl.name.key).map_or(std::slice::from_ref(decl), |all| &all[..]);
            let hides = |keys: &FxHashSet<_>| {
                versions.iter().flat_map(Decl::constructors).any(|it| !keys.contains(&(false, it.name.key)))
            };
            let is_abstract = exported.iter().any(|keys| keys.contains(&(true, decl.name.key)) && hides(keys));
            let annotation = module.declarations.roles.iter().find(|roles| roles.name.key == decl.name.key);
            found.push((
                decl.name.key,
                module.name.clone(),
                is_abstract,
                annotation.map(|it| it.roles.clone()).unwrap_or_default(),
            ));
        }
    }
    let (elaborator, ..) = elaborate(project)?;
    let declared = |(key, module, is_abstract, annotation)| {
        Some(Declared { module, con: elaborator.tycon(key)?, is_abstract, annotation })
    };
    let declared = found.into_iter().filter_map(declared).collect();
    Ok((elaborator, declared))
}

/// Is `from` coercible to `to`, under these Givens?
pub(crate) struct Query<'a> {
    pub from: &'a str,
    pub to: &'a str,
    pub givens: &'a [String],
}

/// A type as GHC's messages have it, without its quotes and the `base-4.15.1.0:` before a module.
fn pasted(text: &str) -> String {
    let text = text.trim();
    let text =
        text.strip_prefix('`').and_then(|inner| inner.strip_suffix('\'')).unwrap_or(text).replace(['‘', '’'], " ");
    let mut out = String::new();
    for (piece, next) in text.split(':').zip(text.split(':').skip(1).map(Some).chain([None])) {
        let before = piece.trim_end_matches(|c: char| c.is_alphanumeric() || matches!(c, '-' | '.'));
        let is_package =
            piece[before.len()..].contains('-') && next.is_some_and(|next| next.starts_with(char::is_uppercase));
        out.extend(if is_package { [before, ""] } else { [piece, if next.is_some() { ":" } else { "" }] });
    }
    out
}

impl Query<'_> {
    /// The names are as written. Without `fixities`, operators are not grouped yet.
    pub fn parse(&self, program: &mut Program, fixities: Option<&Fixities>) -> Result<ProblemDecl, Error> {
        let Program { ast, sources, .. } = program;
        let mut read = || -> Result<ProblemDecl, Diagnostic> {
            let mut problem = ProblemDecl { name: "coerce".to_owned(), ..ProblemDecl::default() };
            for given in self.givens.iter().map(|given| pasted(given)) {
                let parser = Parser::new(ast, &given, sources.add("--given", &given), fixities.cloned());
                parser.only_constraint(Flavour::Given, &mut problem)?;
            }
            let mut side = |text| {
                let text = pasted(text);
                Parser::new(ast, &text, sources.add("argument", &text), fixities.cloned()).only_type()
            };
            let (lhs, rhs) = (side(self.from)?, side(self.to)?);
            let name = ast.names.intern("coerce");
            let wanted = ConstraintDecl { name, flavour: FlavourRole::WR, heterogeneous: false, lhs, rhs };
            problem.lines.push(crate::syntax::ast::Line::Constraint(wanted));
            Ok(problem)
        };
        read().map_err(|error| sources.error(&error))
    }
}

fn constructors(entities: impl Iterator<Item = Entity>) -> FxHashSet<Symbol> {
    entities
        .filter(|entity| entity.namespace == Namespace::Constructor && !entity.is_unknown)
        .map(|entity| entity.key)
        .collect()
}

fn importing<'a>(library: &Library, modules: impl Iterator<Item = &'a str>, names: &mut Names) -> Scope {
    let mut scope = Scope::default();
    modules.for_each(|module| scope.add(&library.exports(module, names), names.intern(module), false));
    scope
}

/// Asks from `inside` a module, which by default is the only one requested; or else from a module
/// that imports them all. A library type that is named without being in scope is imported whole.
pub(crate) fn coerce(
    mut project: Project,
    query: &Query,
    inside: Option<&str>,
) -> Result<(Elaborator, Result<Problem, Error>), Error> {
    let mut resolution = project.resolve();
    let importable = importable(&mut project, &resolution);
    let start = project.program.ast.exprs.len() as u32;
    let decl = query.parse(&mut project.program, None)?;
    let requested: Vec<usize> = (0..project.modules.len()).filter(|&i| project.modules[i].requested).collect();
    let named = |name| {
        let index = project.modules.iter().position(|module| module.name == name);
        index.ok_or_else(|| Error::plain(format!("no module is named `{name}`")))
    };
    let inside = inside.map(named).transpose()?.or(requested.first().copied().filter(|_| requested.len() == 1));
    let ast = &mut project.program.ast;
    let mut outside = Scope::default();
    requested
        .iter()
        .for_each(|&i| outside.add(&resolution.exports[i], ast.names.intern(&project.modules[i].name), false));
    let scope = inside.map_or(outside, |index| std::mem::take(&mut resolution.scopes[index]));
    let mut scopes = vec![scope, importing(&project.library, library::COMMON.split_whitespace(), &mut ast.names)];
    let mut visible =
        constructors(scopes.iter().take(if requested.is_empty() { 2 } else { 1 }).flat_map(Scope::entities));
    for id in (start..ast.exprs.len() as u32).map(ExprId) {
        let Some((name, namespace)) = written_name(ast, id) else { continue };
        if scopes.len() == 2 && scopes.iter().all(|scope| scope.lookup(&name, namespace, &ast.names).is_empty()) {
            scopes.push(importing(&project.library, project.library.modules(), &mut ast.names));
        }
        // The user's own constructor comes before a type of the library's that they did not import.
        let attempts = (0..scopes.len()).flat_map(|i| [(i, namespace), (i, Namespace::Constructor)]);
        let mut found = attempts
            .map(|(i, namespace)| (i, scopes[i].lookup(&name, namespace, &ast.names)))
            .filter(|(_, found)| !found.is_empty());
        let error = match found.next() {
            Some((i, found)) if found.len() == 1 => {
                visible.extend(constructors(
                    scopes[i].entities().filter(|member| i > 0 && member.parent == Some(found[0].key)),
                ));
                ast.exprs[id.0 as usize].0 = found[0].expr();
                continue;
            }
            Some((i, found)) => {
                let qualified = |entity: &Entity| {
                    let spellings =
                        scopes[i].spellings(&ast.names).filter(|(text, other)| other == entity && *text != name);
                    spellings.map(|(text, _)| text).min_by_key(String::len)
                };
                let choices: Vec<String> = found.iter().filter_map(qualified).collect();
                Diagnostic::new(ast.span(id), format!("`{name}` is ambiguous"))
                    .help(format!("write {}", choices.join(" or ")))
            }
            None => {
                let known: Vec<String> =
                    scopes[..2].iter().flat_map(|scope| scope.spellings(&ast.names)).map(|(text, _)| text).collect();
                Diagnostic::new(ast.span(id), format!("unknown name `{name}`"))
                    .suggest(&name, known.iter().map(String::as_str))
            }
        };
        return Err(project.program.sources.error(&error));
    }
    let visible = match inside {
        Some(index) => project.visibility(index, visible),
        None => Visibility { constructors: visible, ..Visibility::default() },
    };
    let (mut elaborator, ..) = elaborate(project)?;
    let problem = visible.restrict(&mut elaborator, None, |elaborator| elaborator.problem(decl));
    let setting = Setting { importable: Some(importable), ..Setting::default() };
    Ok((elaborator, problem.map(|problem| Problem { setting, ..problem })))
}

/// Checks the declarations, with the family instances that class instances imply.
fn elaborate(mut project: Project) -> Result<(Elaborator, Methods, Members), Error> {
    let mut members = Members::default();
    for module in project.modules.iter().filter(|module| module.real.is_none()) {
        members.append(&module.members);
        members.varying.extend(module.extras.alternatives.keys());
        let families = module.declarations.types.iter().filter_map(|decl| Some((decl.class?, decl.name.key)));
        families.for_each(|(class, family)| members.add_family(class, family));
    }
    for entity in library_exports(&mut project).into_iter().filter(|entity| entity.namespace == Namespace::Type) {
        entity.parent.into_iter().for_each(|class| members.add_family(class, entity.key));
    }
    mention_generics(&mut project.program.ast);
    let (elaborator, methods) = project.elaborate(|kinds| declare_derived(kinds, &members))?;
    Ok((elaborator, methods, members))
}

fn library_exports(Project { library, program, .. }: &mut Project) -> Vec<Entity> {
    library.modules().flat_map(|module| library.exports(module, &mut program.ast.names).entities).collect()
}

/// The keys of the constructors that some module exports.
fn importable(project: &mut Project, resolution: &Resolution) -> Arc<FxHashSet<Symbol>> {
    let own = resolution.exports.iter().flat_map(|exports| exports.entities.iter().copied());
    Arc::new(constructors(own.chain(library_exports(project))))
}

/// The sites of the requested modules, each module's in order.
pub(crate) struct Checked {
    pub elaborator: Elaborator,
    pub sites: Vec<(Span, Posed)>,
    pub errors: Vec<Error>,
}

pub(crate) fn check(mut project: Project) -> Result<Checked, Error> {
    let (resolution, mut modules, mut errors) = (project.resolve(), Vec::new(), Vec::new());
    let importable = importable(&mut project, &resolution);
    for (index, scope) in resolution.scopes.iter().enumerate() {
        let module = &mut project.modules[index];
        let instances = module.members.instances.iter().filter(|_| module.requested);
        let mut found = Vec::from_iter(instances.map(|site| (site.span, Ok(site.clone()))));
        for site in std::mem::take(&mut module.sites) {
            match site {
                Found::Use(written, span, site) => match values::is_sought(scope, &written, &project.program.ast.names)
                {
                    Some(true) => found.push((span, site)),
                    Some(false) => {}
                    None => found.push((span, Err("it is not known to be the libraries' `coerce` or `Coercion`"))),
                },
                Found::Site(site) => found.push((site.span, Ok(site))),
                Found::Unchecked(span, why) => found.push((span, Err(why))),
                Found::Invalid(error) => errors.push(project.program.sources.error(&error)),
            }
        }
        found.sort_by_cached_key(|&(span, _)| project.program.sources.position(span));
        let position = |span| project.program.sources.position(span);
        let splices = BTreeSet::from_iter(project.modules[index].splices.iter().filter_map(|&span| position(span)));
        let next_splice =
            |span| position(span).and_then(|at| splices.range(&at..).next().filter(|end| end.file == at.file));
        for group in found.chunk_by(|a, b| splices.is_empty() || next_splice(a.0) == next_splice(b.0)) {
            let visible = project.visibility(index, constructors(scope.entities()));
            modules.push((scope, visible, next_splice(group[0].0).cloned(), group.to_vec()));
        }
    }
    let ((mut elaborator, methods, members), mut sites) = (elaborate(project)?, Vec::<(Span, Posed)>::new());
    for (scope, visible, end, mut found) in modules {
        found.retain(|(_, site)| {
            !matches!(site, Ok(Site { demand: Demand::Instance(it), .. }) if !members.may_be_site(it, &elaborator.ast))
        });
        let is_preludes = |name: &str, types: &Types| values::is_preludes(scope, name, &types.names);
        let environment = Environment { methods: &methods, members: &members, is_preludes: &is_preludes };
        visible.restrict(&mut elaborator, end.as_ref(), |elaborator| {
            for (span, site) in found {
                let mut posed = site
                    .map_or_else(|why| Posed::Unchecked(why.to_owned()), |site| pose(elaborator, environment, &site));
                if let Posed::Problem { problem, .. } = &mut posed {
                    problem.setting.importable = Some(Arc::clone(&importable));
                }
                sites.push((span, posed));
            }
        });
    }
    // Under CPP, one place in the file is in the text of each variant.
    let position = |span| elaborator.sources.position(span);
    sites.retain(|(_, posed)| !matches!(posed, Posed::Nothing));
    sites.dedup_by(|(later, a), (earlier, b)| {
        matches!((a, b), (Posed::Unchecked(_), Posed::Unchecked(_))) && position(*later) == position(*earlier)
    });
    Ok(Checked { elaborator, sites, errors })
}
