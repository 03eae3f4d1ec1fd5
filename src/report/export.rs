//! Problems as a Haskell module that GHC compiles exactly when it solves them all.

use crate::source::Error;
use crate::syntax::unqualified;
use crate::types::{
    Binder, Equality, Equation, Flags, Flavour, Forced, Node, Printer, Problem, Sort, Ty, TyCon, Types, Var, VarSort,
    deep,
};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

const PREAMBLE: &str = "\
{-# LANGUAGE AllowAmbiguousTypes, CUSKs, DataKinds, FlexibleContexts, GADTs, MultiParamTypeClasses #-}
{-# LANGUAGE NoImplicitPrelude, NoStarIsType, PolyKinds, RankNTypes, RoleAnnotations #-}
{-# LANGUAGE ScopedTypeVariables, TypeApplications, TypeFamilyDependencies, TypeOperators #-}
{-# LANGUAGE ConstraintKinds, UndecidableInstances #-}
-- Try it with: ghc -fno-code Problem.hs
module Problem where

import qualified Data.Coerce as GHC
import qualified Data.Proxy as GHC
import qualified Data.Type.Coercion as GHC
import qualified Data.Type.Equality as GHC
";

const USE: &str = "use :: a -> ()\nuse _ = ()\n";

/// A type with more nodes than this as a tree is refused, since Haskell cannot show it cut short.
const MAX_TREE: u64 = 1_000_000;

fn home(builtin: &str) -> Option<&'static str> {
    Some(match builtin {
        "Type" => "Data.Kind",
        "Nat" | "Symbol" => "GHC.TypeLits",
        "Coercible" => "Data.Coerce",
        "~~" => "Data.Type.Equality",
        "Void" => "Data.Void",
        "Proxy" => "Data.Proxy",
        "IORef" => "Data.IORef",
        "NonEmpty" => "Data.List.NonEmpty",
        _ if builtin.starts_with(char::is_uppercase) => "Prelude",
        _ => return None,
    })
}

/// The constructors that some types mention, directly or through declarations.
#[derive(Default)]
struct Reach {
    cons: BTreeSet<TyCon>,
    sizes: FxHashMap<Ty, u64>,
    largest: u64,
}

impl Reach {
    fn add(&mut self, types: &Types, ty: Ty) -> u64 {
        if let Some(&size) = self.sizes.get(&ty) {
            return size;
        }
        let size = deep(|| types.children(ty).fold(1u64, |size, child| size.saturating_add(self.add(types, child))));
        self.sizes.insert(ty, size);
        self.largest = self.largest.max(size);
        let mut mentioned: Vec<Ty> = types.var(ty).map(|var| var.kind).into_iter().collect();
        if let Some(def) = types.head_con(ty).filter(|&con| self.cons.insert(con)).map(|con| &types[con]) {
            mentioned.push(def.kind);
            for c in def.constructors.iter().filter(|_| !def.builtin) {
                mentioned.extend(
                    c.fields.iter().map(|f| f.ty).chain(c.binders.iter().map(|b| b.kind)).chain(c.results.clone()),
                );
            }
            for e in &def.equations {
                mentioned.extend(e.binders.iter().map(|b| b.kind).chain(e.patterns.clone()).chain([e.rhs]));
            }
        }
        for ty in mentioned {
            deep(|| self.add(types, ty));
        }
        size
    }
}

/// Says why, if Haskell cannot state the problem.
pub(crate) fn check(problem: &Problem) -> Result<(), Error> {
    reach(problem).map(drop)
}

/// The problems must come from one file.
pub(crate) fn module(problems: &[Problem]) -> Result<String, Error> {
    let (mut declarations, mut imports, mut goals) = (BTreeMap::new(), BTreeSet::new(), String::new());
    for (number, problem) in (1..).zip(problems) {
        let types = &problem.types;
        let reach = reach(problem)?;
        for &con in &reach.cons {
            let (def, name) = (&types[con], types.name(con));
            if !def.builtin {
                declarations.entry(con).or_insert_with(|| declaration(problem, con));
            } else if !matches!(def.sort, Sort::Promoted | Sort::Literal) {
                imports.extend(import(name, def.sort == Sort::Class || def.constructors.is_empty()));
            }
        }
        goals += &goal(problem, number);
    }
    let [imports, declarations]: [String; 2] = [imports.into_iter().collect(), declarations.into_values().collect()];
    Ok(format!("{PREAMBLE}{imports}\n{declarations}\n{USE}{goals}"))
}

fn import(name: &str, alone: bool) -> Option<String> {
    let (bare, qualified) = (unqualified(name), name != unqualified(name));
    let item = match (bare.starts_with(char::is_uppercase), alone) {
        (false, _) => format!("type ({bare})"),
        (true, true) => bare.to_owned(),
        (true, false) => format!("{bare} (..)"),
    };
    let module = home(bare)?;
    Some(if qualified {
        format!("import qualified {module} as Prelude ({item})\n")
    } else {
        format!("import {module} ({item})\n")
    })
}

/// What the problem mentions, unless Haskell cannot say the problem.
fn reach(problem: &Problem) -> Result<Reach, Error> {
    let (types, mut reach) = (&problem.types, Reach::default());
    let refuse = |why: String| Err(Error::plain(format!("cannot export `{}`: {why}", problem.name())));
    let inputs =
        |flavour| (0..).zip(&problem.inputs).filter(move |(_, input)| input.equality.flavour.flavour == flavour);
    if let Some((index, _)) = inputs(Flavour::Derived).next() {
        return refuse(format!(
            "{} is a Derived, which only the solver makes and Haskell cannot state",
            problem.label(index)
        ));
    }
    let mut rigid = problem.variables.iter().filter_map(|&ty| types.var(ty)).filter(|var| var.sort == VarSort::Rigid);
    if let Some(var) = rigid.find(|var| types.has(var.kind, Flags::FLEXIBLE)) {
        return refuse(format!(
            "the kind of `{}` has a flexible variable, which a Haskell signature cannot",
            &types.names[var.name]
        ));
    }
    reach.add(types, Ty::TYPE);
    for flavour in [Flavour::Given, Flavour::Wanted] {
        for (index, input) in inputs(flavour) {
            let sides = [input.equality.lhs, input.equality.rhs];
            if flavour == Flavour::Given && input.equality.has(types, Flags::FLEXIBLE) {
                return refuse(format!(
                    "the Given {} has a flexible variable, which a Haskell signature cannot",
                    problem.label(index)
                ));
            }
            for side in sides {
                reach.add(types, side);
            }
        }
        let hidden = reach.cons.iter().find(|&&con| problem.scope.hides(con, 0));
        let decomposes = inputs(Flavour::Given).any(|(_, input)| !input.equality.flavour.is_nominal());
        if let Some(&con) = hidden.filter(|_| flavour == Flavour::Given && decomposes) {
            let name = types.name(con);
            return refuse(format!(
                "a Given mentions `{name}`, and one module cannot hide its own newtype's constructor"
            ));
        }
    }
    match reach.largest > MAX_TREE {
        true => refuse(format!("written out, a type is past the limit of {MAX_TREE} nodes")),
        false => Ok(reach),
    }
}

fn printer<'a>(types: &'a Types, binders: &'a [Binder]) -> Printer<'a> {
    Printer::new(types).haskell().budget(usize::MAX).under(binders)
}

/// ` (a :: k) (b :: k)`, from the binder at `start` on.
fn annotated(types: &Types, binders: &[Binder], start: usize) -> String {
    let printer = printer(types, binders);
    (start..binders.len()).map(|i| format!(" ({} :: {})", printer.param(i), printer.show(binders[i].kind))).collect()
}

fn forall(binders: &str) -> String {
    if binders.is_empty() { String::new() } else { format!("forall{binders}. ") }
}

/// `T a b`, without the invisible arguments.
fn applied(types: &Types, con: TyCon, binders: &[Binder], args: &[Ty]) -> String {
    let printer = printer(types, binders);
    let visible = args[types[con].invisible..].iter().map(|&arg| format!(" {}", printer.argument(arg)));
    [printer.tycon(con)].into_iter().chain(visible).collect()
}

fn equation(types: &Types, con: TyCon, equation: &Equation, between: &str) -> String {
    let Equation { binders, patterns, rhs, .. } = equation;
    let plain =
        binders.iter().all(|binder| binder.kind == Ty::TYPE) && types[con].invisible == 0 && !equation.matches_kinds;
    let quantifier = if plain { String::new() } else { forall(&written_binders(types, con, equation)) };
    let rhs =
        if between.is_empty() { printer(types, binders).show(*rhs) } else { printer(types, binders).argument(*rhs) };
    format!("{quantifier}{} = {between}{rhs}\n", applied(types, con, binders, patterns))
}

/// An equation's `forall` may bind only what its text mentions.
fn written_binders(types: &Types, con: TyCon, Equation { binders, patterns, .. }: &Equation) -> String {
    let printer = printer(types, binders);
    let (mut pending, mut written) = (patterns[types[con].invisible..].to_vec(), BTreeSet::new());
    while let Some(ty) = pending.pop() {
        let (head, visible) = printer.spine(ty);
        if let Node::Param(i) = types.node(head)
            && written.insert(i as usize)
        {
            pending.push(binders[i as usize].kind);
        }
        pending.extend(visible);
    }
    written.into_iter().map(|i| annotated(types, &binders[..=i], i)).collect()
}

fn prefix(name: &str) -> String {
    if name.starts_with(':') { format!("({name})") } else { name.to_owned() }
}

fn declaration(problem: &Problem, con: TyCon) -> String {
    let (types, def) = (&problem.types, &problem.types[con]);
    let (printer, hidden) = (printer(types, &def.params), problem.scope.hides(con, 0));
    let head = format!("{}{}", printer.tycon(con), annotated(types, &def.params, def.invisible));
    let mut out = match def.sort {
        Sort::Class => format!("class {head}\n"),
        Sort::DataFamily => format!("data family {head}\n"),
        Sort::OpenFamily | Sort::ClosedFamily => family(types, con, &head),
        // An abstract type has the same roles, and cannot be unwrapped either.
        Sort::Newtype if !hidden => format!("newtype {head} where\n"),
        _ => format!("data {head}{}\n", if def.constructors.is_empty() { "" } else { " where" }),
    };
    for constructor in &def.constructors {
        let binders = &constructor.binders;
        let _ =
            write!(out, "  {} :: {}", prefix(&types.names[constructor.name]), forall(&annotated(types, binders, 0)));
        for field in &constructor.fields {
            let _ = write!(
                out,
                "{} {} ",
                printer.under(binders).argument(field.ty),
                if field.is_constraint { "=>" } else { "->" }
            );
        }
        let _ = writeln!(out, "{}", applied(types, con, binders, &constructor.results));
    }
    for instance in def.equations.iter().filter(|_| def.sort == Sort::DataFamily && !hidden) {
        let constructor = instance.constructor.map_or_else(String::new, |name| prefix(&types.names[name]) + " ");
        let _ = write!(out, "newtype instance {}", equation(types, con, instance, &constructor));
    }
    if def.reasons.iter().flatten().any(|reason| reason.forced == Forced::Annotation) {
        let roles: String = def.roles[def.invisible..].iter().map(|role| format!(" {role}")).collect();
        let _ = writeln!(out, "type role {}{roles}", printer.tycon(con));
    }
    out
}

fn family(types: &Types, con: TyCon, head: &str) -> String {
    let (def, mut scratch) = (&types[con], types.clone());
    let params: Vec<Ty> = (0..def.arity()).map(|i| scratch.param(i)).collect();
    let call = scratch.apps(def.ty, &params);
    let kind = scratch.kind_of(call).unwrap_or(Ty::TYPE);
    let printer = printer(&scratch, &def.params);
    let determined: String = def.injective.iter().map(|&i| format!(" {}", printer.param(i))).collect();
    let result = match (printer.show(kind), printer.param(def.arity())) {
        (kind, _) if determined.is_empty() => format!(":: {kind}"),
        (kind, name) => format!("= ({name} :: {kind}) | {name} ->{determined}"),
    };
    let (opener, lead) = if def.sort == Sort::ClosedFamily { (" where", "  ") } else { ("", "type instance ") };
    let equations: String = def.equations.iter().map(|e| format!("{lead}{}", equation(types, con, e, ""))).collect();
    format!("type family {head} {result}{opener}\n{equations}")
}

/// A Given as a constraint, or a Wanted as a term that needs it.
fn constraint(types: &mut Types, Equality { flavour, lhs, rhs }: Equality) -> String {
    let homogeneous = types.kind_of(lhs) == types.kind_of(rhs);
    let [left, right] = [lhs, rhs].map(|side| printer(types, &[]).argument(side));
    match (flavour.is_given(), flavour.is_nominal(), homogeneous) {
        (true, true, true) => format!("{left} ~ {right}"),
        (true, true, false) => format!("{left} GHC.~~ {right}"),
        (true, false, _) => format!("GHC.Coercible {left} {right}"),
        (false, true, true) => format!("use (GHC.Refl :: {left} GHC.:~: {right})"),
        (false, true, false) => format!("use (GHC.HRefl :: {left} GHC.:~~: {right})"),
        (false, false, _) => format!("use (GHC.Coercion :: GHC.Coercion {left} {right})"),
    }
}

/// The signature binds the rigid variables, and a pattern signature each flexible one.
fn goal(problem: &Problem, number: usize) -> String {
    let mut types = problem.types.clone();
    let [givens, wanteds] = [true, false].map(|given| {
        let inputs = problem.inputs.iter().filter(|input| input.equality.flavour.is_given() == given);
        inputs.map(|input| constraint(&mut types, input.equality)).collect::<Vec<_>>().join(",\n   ")
    });
    let (printer, mut rigid, mut flexible) = (printer(&types, &[]), String::new(), String::new());
    let mut variables: Vec<(Ty, Var)> =
        problem.variables.iter().filter_map(|&ty| Some((ty, *types.var(ty)?))).collect();
    // Variables that occur in kinds come first.
    let kinds: Vec<Ty> = variables.iter().map(|(_, var)| var.kind).collect();
    let in_kinds: BTreeSet<Ty> = types.subterms(&kinds, Flags::VAR).collect();
    variables.sort_by_key(|(ty, _)| !in_kinds.contains(ty));
    for (ty, var) in variables.into_iter().filter(|(_, var)| var.definition.is_none()) {
        let binder = format!("({} :: {})", printer.show(ty), printer.show(var.kind));
        let _ = if var.sort == VarSort::Rigid {
            write!(rigid, " {binder}")
        } else {
            write!(flexible, "(_ :: GHC.Proxy {binder}) ")
        };
    }
    let (name, context) =
        (problem.name().escape_debug(), if givens.is_empty() { givens } else { format!("\n  ({givens}) => ") });
    let lambda = if flexible.is_empty() { flexible } else { format!("\\{flexible}->") };
    format!(
        "\n-- problem {name}\nproblem{number} :: {}{context}()\nproblem{number} = use ({lambda}\n  [{wanteds}])\n",
        forall(&rigid)
    )
}
