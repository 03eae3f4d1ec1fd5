//! What is asked of Haskell source: its types, a question from the command line, or a module's own
//! uses of `coerce`.

use super::elaborate::Visibility;
use super::interface::Namespace;
use super::library::Library;
use super::load::Project;
use super::pose::{Posed, pose};
use super::resolve::written_name;
use super::scope::{Entity, Scope};
use super::sites::site::Site;
use super::{Found, library};
use crate::source::{Diagnostic, Error, Span};
use crate::syntax::ast::{ConstraintDecl, ExprId, ProblemDecl};
use crate::syntax::{Elaborator, Fixities, Parser, Program};
use crate::types::{Flavour, FlavourRole, Names, Problem, Symbol, TyCon};
use rustc_hash::FxHashSet;

/// The types that the requested modules declare, each with its module's name.
pub(crate) fn declared(mut project: Project) -> Result<(Elaborator, Vec<(String, TyCon)>), Error> {
    project.resolve();
    let requested = project.modules.iter().filter(|module| module.requested);
    let keys: Vec<_> = requested
        .flat_map(|module| module.declarations.types.iter().map(|decl| (module.name.clone(), decl.name.key)))
        .collect();
    let (elaborator, _) = project.elaborate()?;
    let declared = keys.into_iter().filter_map(|(module, key)| Some((module, elaborator.tycon(key)?))).collect();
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
    let (mut elaborator, _) = project.elaborate()?;
    let problem = visible.restrict(&mut elaborator, |elaborator| elaborator.problem(decl));
    Ok((elaborator, problem))
}

/// Is this name surely the `coerce` of `Data.Coerce`? Where nothing can have the name, the module
/// only lacks its import.
fn is_coerce(scope: &Scope, written: &str, names: &Names) -> bool {
    match scope.lookup(written, Namespace::Value, names)[..] {
        [] => !scope.may_hide(written, names),
        ref found => found.iter().all(|entity| names[entity.key] == *library::COERCE),
    }
}

/// The sites of the requested modules, each module's in order.
pub(crate) struct Checked {
    pub elaborator: Elaborator,
    pub sites: Vec<(Span, Posed)>,
    pub errors: Vec<Error>,
}

pub(crate) fn check(mut project: Project) -> Result<Checked, Error> {
    let (resolution, mut modules, mut errors) = (project.resolve(), Vec::new(), Vec::new());
    for (index, scope) in resolution.scopes.iter().enumerate() {
        let mut found = Vec::new();
        for site in std::mem::take(&mut project.modules[index].sites) {
            match site {
                Found::Site(Some(written), site) if !is_coerce(scope, &written, &project.program.ast.names) => {
                    found.push((site.span, Err("it is not known to be the `coerce` of Data.Coerce")));
                }
                Found::Site(_, site) => found.push((site.span, Ok(site))),
                Found::Unchecked(span, why) => found.push((span, Err(why))),
                Found::Invalid(error) => errors.push(project.program.sources.error(&error)),
            }
        }
        // Under CPP, one place in the file is in the text of each variant.
        let position = |span| project.program.sources.position(span);
        found.sort_by_key(|&(span, _)| position(span));
        found.dedup_by(|(later, a), (earlier, b)| a.is_err() && b.is_err() && position(*later) == position(*earlier));
        modules.extend((!found.is_empty()).then(|| (project.visibility(index, constructors(scope.entities())), found)));
    }
    let ((mut elaborator, methods), mut sites) = (project.elaborate()?, Vec::new());
    for (visible, found) in modules {
        visible.restrict(&mut elaborator, |elaborator| {
            let mut posed = |site: Result<Site, &str>| {
                site.map_or_else(|why| Posed::Unchecked(why.to_owned()), |site| pose(elaborator, &methods, &site))
            };
            sites.extend(found.into_iter().map(|(span, site)| (span, posed(site))));
        });
    }
    Ok(Checked { elaborator, sites, errors })
}
