//! Problems as a Haskell module that GHC compiles exactly when it solves them all.

mod declarations;
mod reach;

use crate::source::Error;
use crate::types::unqualified;
use crate::types::{Equality, Flags, Problem, Sort, Ty, Types, Var, VarSort};
use declarations::{declaration, forall, printer};
use reach::reach;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

const PREAMBLE: &str = "\
{-# LANGUAGE StandaloneKindSignatures, IncoherentInstances #-}
{-# LANGUAGE AllowAmbiguousTypes, CUSKs, DataKinds, FlexibleContexts, GADTs, MultiParamTypeClasses #-}
{-# LANGUAGE NoImplicitPrelude, NoStarIsType, PolyKinds, RankNTypes, RoleAnnotations #-}
{-# LANGUAGE ScopedTypeVariables, TypeApplications, TypeFamilyDependencies, TypeOperators #-}
{-# LANGUAGE ConstraintKinds, QuantifiedConstraints, UndecidableInstances #-}
-- Try it with: ghc -fno-code Problem.hs
module Problem where

import qualified Data.Coerce as GHC
import qualified Data.Proxy as GHC
import qualified Data.Type.Coercion as GHC
import qualified Data.Type.Equality as GHC
";

const USE: &str = "use :: a -> ()\nuse _ = ()\n";

fn home(builtin: &str) -> Option<&'static str> {
    Some(match builtin {
        "Type" | "Constraint" => "Data.Kind",
        "TYPE" | "RuntimeRep" => return None,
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
        imports.extend(import(&types.names[types.type_name], true));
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
