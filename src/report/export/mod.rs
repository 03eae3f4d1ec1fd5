//! Problems as a Haskell module that GHC compiles exactly when it solves them all.

mod declarations;
mod goal;
mod reach;

use crate::source::Error;
use crate::types::unqualified;
use crate::types::{Problem, Sort};
use declarations::declaration;
use goal::goal;
use reach::reach;
use std::collections::{BTreeMap, BTreeSet};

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
#[cfg(feature = "cli")]
pub(crate) fn check(problem: &Problem) -> Result<(), Error> {
    reach(problem).map(drop)
}

/// A Haskell module that GHC compiles if it solves all the problems, which must come from one file.
/// Fails, with the reason, if Haskell cannot state one of them.
pub fn to_haskell(problems: &[Problem]) -> Result<String, Error> {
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
