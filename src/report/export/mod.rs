//! Problems as a Haskell module that GHC 9.0, 9.6 or 9.10 compiles exactly when it solves them all.

mod declarations;
mod goal;
mod reach;

use crate::source::Error;
use crate::types::unqualified;
use crate::types::{Problem, Sort};
use declarations::{declaration, helper, prefix};
use goal::goal;
use reach::{reach, unpromoted};
use std::collections::{BTreeMap, BTreeSet};

/// The language is named, since the default differs between versions of GHC.
const LANGUAGE: &str = "\
{-# LANGUAGE Haskell2010, StandaloneKindSignatures, IncoherentInstances #-}
{-# LANGUAGE AllowAmbiguousTypes, CUSKs, DataKinds, FlexibleContexts, GADTs, MultiParamTypeClasses #-}
{-# LANGUAGE NoImplicitPrelude, NoStarIsType, PolyKinds, RankNTypes, RoleAnnotations #-}
{-# LANGUAGE ScopedTypeVariables, TypeApplications, TypeFamilyDependencies, TypeOperators #-}
{-# LANGUAGE ConstraintKinds, QuantifiedConstraints, UndecidableInstances #-}
";

/// Only for a module that needs it, since it lets GHC fill a variable with a `forall` type.
const IMPREDICATIVE: &str = "{-# LANGUAGE ImpredicativeTypes #-}\n";

/// `~` is syntax in GHC 9.0, which refuses to import it. Later it is a name, which must be imported.
/// So the last line hides all the other types instead.
const HEADER: &str = "\
-- Try it with: ghc -fno-code Problem.hs
module Problem where

import qualified Data.Coerce as GHC
import qualified Data.Proxy as GHC
import qualified Data.Type.Coercion as GHC
import qualified Data.Type.Equality as GHC
import Data.Type.Equality hiding ((:~:) (..), (:~~:) (..), TestEquality (..), type (==), type (~~))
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
    let (mut helpers, mut is_impredicative) = (BTreeSet::new(), false);
    for (number, problem) in (1..).zip(problems) {
        let (types, reach) = (&problem.types, reach(problem)?);
        is_impredicative |= reach.is_impredicative;
        imports.extend(import(&types.names[types.type_name], None));
        for &con in &reach.cons {
            let (def, name) = (&types[con], types.name(con));
            match def.sort {
                _ if !def.builtin => {
                    declarations.entry(con).or_insert_with(|| declaration(problem, con));
                    helpers.extend(helper(types, con));
                }
                // Any other constructor could clash with one of the user's.
                Sort::Promoted => imports.extend(
                    unpromoted(types, con)
                        .filter(|&(owner, _)| types[owner].builtin)
                        .and_then(|(owner, _)| import(types.name(owner), Some(name))),
                ),
                Sort::Literal => {}
                _ => imports.extend(import(name, None)),
            }
        }
        goals += &goal(problem, number);
    }
    let imports: String = imports.into_iter().collect();
    let declarations: String = helpers.into_iter().chain(declarations.into_values()).collect();
    let more = if is_impredicative { IMPREDICATIVE } else { "" };
    Ok(format!("{LANGUAGE}{more}{HEADER}{imports}\n{declarations}\n{USE}{goals}"))
}

/// The import of a built-in type, alone or with one of its constructors.
fn import(name: &str, constructor: Option<&str>) -> Option<String> {
    let (bare, qualified) = (unqualified(name), name != unqualified(name));
    let item = match constructor {
        Some(constructor) => format!("{bare} ({})", prefix(constructor)),
        None if bare.starts_with(char::is_uppercase) => bare.to_owned(),
        None => format!("type ({bare})"),
    };
    let module = home(bare)?;
    Some(if qualified {
        format!("import qualified {module} as Prelude ({item})\n")
    } else {
        format!("import {module} ({item})\n")
    })
}
