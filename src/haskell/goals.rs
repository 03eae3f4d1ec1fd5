//! The problems that Haskell source poses: a question from the command line, or a module's own
//! uses of `coerce`.

use super::declarations::first_error;
use super::layout::words;
use super::load::{Prepared, Project};
use super::scope::{Scope, written_name};
use super::types::{Reader, Text, children, fields};
use crate::source::{Diagnostic, Error, Span};
use crate::syntax::ast::{Ast, Body, ConstraintDecl, Expr, ExprId, ProblemDecl};
use crate::syntax::{Elaborator, Fixities, Parser, Program, unqualified};
use crate::types::{EqRel, Flags, Flavour, FlavourRole, Problem, Symbol, deep};
use rustc_hash::{FxHashMap, FxHashSet};
use tree_sitter::Node;

/// How many superclasses and constraint synonyms one signature's context is expanded through.
const MAX_EXPANSIONS: usize = 200;

/// Is `from` coercible to `to`, under these Givens?
pub(crate) struct Query<'a> {
    pub from: &'a str,
    pub to: &'a str,
    pub givens: &'a [String],
}

impl Query<'_> {
    /// The names are as written.
    pub fn parse(&self, program: &mut Program) -> Result<ProblemDecl, Error> {
        let Program { ast, sources, fixities, .. } = program;
        let mut read = || -> Result<ProblemDecl, Diagnostic> {
            let mut constraints = Vec::new();
            for given in self.givens {
                let constraint =
                    Parser::new(ast, given, sources.add("--given", given), fixities.clone()).only_constraint()?;
                constraints.push(ConstraintDecl {
                    flavour: FlavourRole::new(Flavour::Given, constraint.flavour.rel),
                    ..constraint
                });
            }
            let mut side = |text| Parser::new(ast, text, sources.add("argument", text), fixities.clone()).only_type();
            let (lhs, rhs) = (side(self.from)?, side(self.to)?);
            constraints.push(wanted(ast, "coerce", EqRel::Representational, lhs, rhs));
            Ok(ProblemDecl { name: "coerce".to_owned(), constraints, ..ProblemDecl::default() })
        };
        read().map_err(|error| sources.error(&error))
    }
}

fn wanted(ast: &mut Ast, name: &str, rel: EqRel, lhs: ExprId, rhs: ExprId) -> ConstraintDecl {
    ConstraintDecl {
        name: ast.names.intern(name),
        flavour: FlavourRole::new(Flavour::Wanted, rel),
        heterogeneous: false,
        lhs,
        rhs,
    }
}

fn constructors<'a>(items: impl Iterator<Item = &'a super::scope::Item>) -> FxHashSet<Symbol> {
    items.filter(|item| item.is_constructor).map(|item| item.key).collect()
}

/// Asks from `inside` a module, which by default is the only one requested; or else from a module
/// that imports them all. A library type that is named without being in scope is imported whole.
pub(crate) fn coerce(
    mut project: Project,
    query: &Query,
    inside: Option<&str>,
) -> Result<(Elaborator, Result<Problem, Error>), Error> {
    let start = project.program.ast.exprs.len();
    let decl = query.parse(&mut project.program)?;
    let mut resolution = project.resolve();
    let requested: Vec<usize> = (0..project.modules.len()).filter(|&i| project.modules[i].requested).collect();
    let named = |name| {
        project
            .modules
            .iter()
            .position(|module| module.name == name)
            .ok_or_else(|| Error::plain(format!("no module is named `{name}`")))
    };
    let inside = inside.map(named).transpose()?.or(requested.first().copied().filter(|_| requested.len() == 1));
    let importing = |keep: &dyn Fn(usize) -> bool| {
        let mut scope = Scope::default();
        for (_, (module, exports)) in
            project.modules.iter().zip(&resolution.exports).enumerate().filter(|&(i, _)| keep(i))
        {
            exports.iter().for_each(|item| scope.add(item, &module.name, module.has_extension(&["Qualified"])));
        }
        scope
    };
    let (outside, library) =
        (importing(&|i| requested.contains(&i)), importing(&|i| project.modules[i].path.is_none()));
    let scope = inside.map_or(outside, |index| std::mem::take(&mut resolution.scopes[index]));
    let mut visible = constructors(scope.items().chain(library.items().filter(|_| requested.is_empty())));
    let ast = &mut project.program.ast;
    for at in start..ast.exprs.len() {
        let (expr, span) = ast.exprs[at];
        let Some((name, ticked)) = written_name(ast, expr) else { continue };
        let mut found = scope.meanings(name, ticked);
        if found.is_empty() {
            found = library.meanings(name, ticked);
            visible
                .extend(constructors(library.items().filter(|item| item.parent.as_deref() == Some(unqualified(name)))));
        }
        let choices: Vec<&str> = found.iter().map(|item| &ast.names[item.key]).collect();
        let error = match found[..] {
            [item] => {
                ast.exprs[at].0 = item.expr();
                continue;
            }
            [] => Diagnostic::new(span, format!("unknown name `{name}`"))
                .suggest(name, scope.names().chain(library.names())),
            _ => {
                Diagnostic::new(span, format!("`{name}` is ambiguous")).help(format!("write {}", choices.join(" or ")))
            }
        };
        return Err(project.program.sources.error(&error));
    }
    let mut elaborator = project.elaborate()?;
    elaborator.see_only(&visible);
    let problem = elaborator.problem(decl);
    Ok((elaborator, problem))
}

/// The name that a declaration `f = coerce` or `f x = coerce x` binds.
fn bound_to_coerce<'a>(text: Text<'a>, node: Node) -> Option<&'a str> {
    let ([branch], None) = (&fields(node, "match")[..], first_error(node)) else { return None };
    let mut body =
        branch.child_by_field_name("expression").filter(|_| branch.child_by_field_name("guards").is_none())?;
    if let Some(patterns) = node.child_by_field_name("patterns") {
        body.child_by_field_name("argument").filter(|x| x.kind() == "variable" && text.of(*x) == text.of(patterns))?;
        body = body.child_by_field_name("function")?;
    }
    let is_coerce = unqualified(text.name(body)) == "coerce" && node.child_by_field_name("binds").is_none();
    node.child_by_field_name("name").filter(|_| is_coerce).map(|name| text.name(name))
}

/// A binding `f :: T; f = coerce`.
#[derive(Debug)]
pub(super) struct Coercion {
    name: String,
    /// `T`, or why it cannot be read.
    ty: Result<ExprId, Diagnostic>,
    span: Span,
}

/// The module's bindings of that form. Other uses of `coerce` get a warning.
pub(super) fn find(
    parser: &mut tree_sitter::Parser,
    module: &Prepared,
    ast: &mut Ast,
    fixities: &Fixities,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Coercion> {
    let (mut bindings, mut signatures) = (Vec::new(), FxHashMap::default());
    for range in &module.items {
        let text = module.item(range);
        let uses = words(text.text).any(|word| word == "coerce");
        if !uses && !text.text.contains("::") && !text.text.contains('∷') {
            continue;
        }
        // This stands unless the signature parses.
        if let Some((name, _)) = text.text.split_once("::").filter(|(name, _)| words(name).count() == 1) {
            let span = Span::new(text.base, 0..text.text.trim_end().len());
            signatures.insert(name.trim(), Err(Diagnostic::new(span, "cannot read or rely on this signature")));
        }
        Project::parse(parser, text, |node| {
            let uses = words(text.of(node)).any(|word| word == "coerce") && !matches!(node.kind(), "import" | "header");
            if node.kind() == "signature" && !module.is_undecided(range) {
                let names = node.child_by_field_name("names").map_or_else(|| fields(node, "name"), children);
                let ty = first_error(node).map_or_else(
                    || Reader { ast, fixities, text }.part(node, "type"),
                    |error| Err(text.unreadable(error)),
                );
                signatures.extend(names.into_iter().map(|name| (text.name(name), ty.clone())));
            } else if let Some(name) = bound_to_coerce(text, node) {
                bindings.push((name, text.span(node)));
            } else if uses {
                let warning = Diagnostic::new(text.span(node), "this use of `coerce` is not checked");
                warnings.push(warning.help("only a top-level `f :: T; f = coerce` is"));
            }
        });
    }
    let typed = bindings.into_iter().filter_map(|(name, span)| {
        let ty = signatures.get(name).cloned();
        warnings.extend(
            ty.is_none().then(|| Diagnostic::new(span, format!("`{name}` has no type signature, and is not checked"))),
        );
        Some(Coercion { name: name.to_owned(), ty: ty?, span })
    });
    typed.collect()
}

/// What a class's superclasses or a synonym's right side are, over its parameters.
type Implications = FxHashMap<Symbol, (Vec<Symbol>, ExprId)>;

/// A problem for each `f :: T; f = coerce` of the requested modules.
pub(crate) fn check(mut project: Project) -> Result<(Elaborator, Vec<Result<Problem, Error>>), Error> {
    let resolution = project.resolve();
    let mut implications = Implications::default();
    for module in &project.modules {
        implications.extend(module.classes.iter().map(|(key, params, supers)| (*key, (params.clone(), *supers))));
        implications.extend(module.declarations.types.iter().filter_map(|decl| match decl.body {
            Body::Synonym(rhs) => Some((decl.name.key, (decl.params.iter().map(|param| param.name).collect(), rhs))),
            _ => None,
        }));
    }
    let (mut posed, mut warnings) = (Vec::new(), Vec::new());
    for (module, scope) in project.modules.iter().zip(&resolution.scopes).filter(|(module, _)| module.requested) {
        let poly_kinds = module.has_extension(&["PolyKinds", "TypeInType", "GHC2021", "GHC2024"]);
        let forms = module.coercions.iter().map(|Coercion { name, ty, span }| match ty {
            Ok(ty) => pose(&mut project.program.ast, &implications, (name, *ty, *span), &mut warnings)
                .map(|decl| ProblemDecl { poly_kinds, ..decl }),
            Err(error) => [(); 2].map(|()| ProblemDecl { error: Some(error.clone()), ..ProblemDecl::default() }),
        });
        posed.push((constructors(scope.items()), forms.collect::<Vec<_>>()));
    }
    let (mut elaborator, mut problems) = (project.elaborate()?, Vec::new());
    elaborator.warnings.append(&mut warnings);
    for (visible, forms) in posed {
        elaborator.see_only(&visible);
        for [direct, instantiated] in forms {
            let polymorphic = |problem: &Problem| {
                problem.inputs.last().is_some_and(|goal| goal.equality.has(&problem.types, Flags::POLY))
            };
            problems.push(match elaborator.problem(direct) {
                Ok(problem) if polymorphic(&problem) => elaborator.problem(instantiated),
                outcome => outcome,
            });
        }
    }
    Ok((elaborator, problems))
}

/// Two forms of one problem. The second instantiates `coerce :: ?from -> ?to` as GHC does, and so
/// fails where that needs a `forall`; the first, where it can, just equates the arrow's two sides.
fn pose(
    ast: &mut Ast,
    implications: &Implications,
    (name, mut ty, span): (&str, ExprId, Span),
    warnings: &mut Vec<Diagnostic>,
) -> [ProblemDecl; 2] {
    let (mut direct, mut context) = (ProblemDecl { name: name.to_owned(), ..ProblemDecl::default() }, Vec::new());
    loop {
        ty = match (ast[ty], ast.binary(ty)) {
            (Expr::Forall(name, kind, body), _) => {
                direct.binders.push(crate::syntax::ast::Param { name, kind, span });
                body
            }
            (_, Some((Symbol::CONTEXT, constraint, body))) => {
                context.push(constraint);
                body
            }
            _ => break,
        };
    }
    direct.context = context.clone();
    let mut next = 0;
    while let Some(&constraint) = context.get(next).filter(|_| next < MAX_EXPANSIONS + direct.context.len()) {
        next += 1;
        let (head, args) = ast.spine(constraint);
        match (ast[head], &args[..]) {
            (Expr::Con(key), &[lhs, rhs]) if matches!(&ast.names[key], "~" | "~~" | "Coercible") => {
                let flavour = if &ast.names[key] == "Coercible" { FlavourRole::GR } else { FlavourRole::GN };
                direct.constraints.push(ConstraintDecl {
                    name: Symbol::ANONYMOUS,
                    flavour,
                    heterogeneous: &ast.names[key] == "~~",
                    lhs,
                    rhs,
                });
            }
            (Expr::Con(key), _) => {
                if let Some((params, implied)) = implications.get(&key).filter(|(params, _)| params.len() == args.len())
                {
                    let implied = substitute(ast, *implied, &params.iter().copied().zip(args).collect::<Vec<_>>());
                    context.extend(ast.conjuncts(implied));
                }
            }
            (Expr::Forall(..), _) => {
                warnings.push(Diagnostic::new(ast.span(constraint), "a quantified constraint is not used"))
            }
            _ => {}
        }
    }
    let mut instantiated = direct.clone();
    let [from, to] = ["?from", "?to"].map(|name| ast.named(Expr::Flexible, name, span));
    let arrow = ast.arrow(Symbol::ARROW, from, to);
    instantiated.constraints.push(wanted(ast, "type", EqRel::Nominal, arrow, ty));
    instantiated.constraints.push(wanted(ast, name, EqRel::Representational, from, to));
    let Some((Symbol::ARROW, from, to)) = ast.binary(ty) else {
        return [instantiated.clone(), instantiated];
    };
    direct.constraints.push(wanted(ast, name, EqRel::Representational, from, to));
    [direct, instantiated]
}

/// Kind annotations are dropped, since they may mention variables that `values` lacks.
fn substitute(ast: &mut Ast, id: ExprId, values: &[(Symbol, ExprId)]) -> ExprId {
    deep(|| match ast[id] {
        Expr::Var(name) => values.iter().find(|(param, _)| *param == name).map_or(id, |&(_, value)| value),
        Expr::App(f, x) => {
            let [f, x] = [f, x].map(|part| substitute(ast, part, values));
            ast.add(Expr::App(f, x), ast.span(id))
        }
        Expr::Annotated(inner, _) | Expr::KindApp(inner, _) => substitute(ast, inner, values),
        _ => id,
    })
}
