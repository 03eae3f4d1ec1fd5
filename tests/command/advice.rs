//! Each sort of fix, as it is printed for a module and as GHC takes the module with the fix applied.

use crate::bridge::{SUITES, beside, run_in};
use crate::{Folder, Output, assert_contains, run};

const HEADER: &str =
    "{-# LANGUAGE Haskell2010, ConstrainedClassMethods, DeriveTraversable, DerivingStrategies, FlexibleContexts,
  GADTs, GeneralizedNewtypeDeriving, PolyKinds, QuantifiedConstraints, RankNTypes, RoleAnnotations, ScopedTypeVariables,
  StandaloneDeriving, TypeOperators, UndecidableInstances #-}
module M where\nimport Data.Coerce\nimport Abstract\n";

const ABSTRACT: &str = "module Abstract (Age (..), Secret) where\nnewtype Age = Age Int\nnewtype Secret = Secret Int\n";
const SAMPLE: &str = "class Sample a where sample :: Monad m => a -> m a\ninstance Sample Int where sample = pure\n";

/// The declarations, all that follows `fix: `, and the text that following the first advice replaces, with what replaces it.
const CASES: [(&str, &str, &str, &str); 15] = [
    (
        "import Data.Monoid (Dual)\nf :: [a] -> [Dual a]\nf = coerce",
        "import `Dual(Dual)` from a module that exports it",
        "(Dual)",
        "(Dual(Dual))",
    ),
    (
        "import Foreign.C.Types (CDouble)\nforeign import ccall \"sqrt\" root :: CDouble -> IO CDouble",
        "import `CDouble(CDouble)` from a module that exports it",
        "(CDouble)",
        "(CDouble(CDouble))",
    ),
    ("f :: a -> Int\nf = coerce", "assume `Coercible a Int`", "f :: ", "f :: Coercible a Int => "),
    (
        "type role K nominal\ndata K a = K a a\nf :: K Age -> K Int\nf = coerce",
        "relax the role annotation of `K`, if no invariant needs it",
        "type role K nominal",
        "",
    ),
    ("import Data.Set (Set)\nf :: Set a -> Set b\nf = coerce", "assume `a ~ b`", "f :: ", "f :: a ~ b => "),
    (
        "f :: m Age -> m Int\nf = coerce",
        "assume `forall x y. Coercible x y => Coercible (m x) (m y)`, with QuantifiedConstraints; or `fmap coerce` over `m`, if it \
         is a functor; or assume `Coercible (m Age) (m Int)`",
        "f :: ",
        "f :: (forall x y. Coercible x y => Coercible (m x) (m y)) => ",
    ),
    (
        "class C a where m :: Functor f => f a -> f Int\ninstance C Age where m = coerce",
        "`fmap coerce` over `f`, if it is a functor",
        "= coerce",
        "= fmap coerce",
    ),
    ("data Box = Box Int\nf :: Box -> Int\nf = coerce", "make `Box` a newtype", "data", "newtype"),
    (
        "data P a = P\nf :: P a -> P b\nf = coerce",
        "annotate them with one kind, as in `(a :: k)` and `(b :: k)`",
        "P a -> P b",
        "P (a :: k) -> P (b :: k)",
    ),
    ("f :: Bool -> Int\nf = coerce", "convert with a function", "= coerce", "= fromEnum"),
    ("f :: [Secret] -> Int -> [Int]\nf x _ = coerce x", "convert with a function", "coerce x", "map (const 0) x"),
    (
        "newtype L a = L [a]\n  deriving newtype (Functor, Foldable)\n  deriving newtype Traversable",
        "use `deriving stock`",
        "newtype Traversable",
        "stock Traversable",
    ),
    (
        "class R a where r :: Show a => a -> String\ninstance R Int where r = show\nnewtype N = N Int deriving newtype (Show, R)",
        "use standalone deriving, `deriving instance …`, which leaves a method's context alone",
        ", R)",
        ")\nderiving newtype instance R N",
    ),
    (
        "SAMPLE\nnewtype N = N Int deriving newtype Sample",
        "write the instance by hand",
        " deriving newtype Sample",
        "\ninstance Sample N where sample (N n) = N <$> sample n",
    ),
    (
        "class J m where j :: m (m a) -> m a\nnewtype T m a = T (m a) deriving newtype J",
        "assume `forall x y. Coercible x y => Coercible (m x) (m y)`, with QuantifiedConstraints",
        " deriving newtype J",
        "\nderiving newtype instance (J m, forall x y. Coercible x y => Coercible (m x) (m y)) => J (T m)",
    ),
];

fn folder(declarations: &str) -> Folder {
    Folder::with(&[
        ("M.hs", &format!("{HEADER}{}\n", declarations.replace("SAMPLE\n", SAMPLE))),
        ("Abstract.hs", ABSTRACT),
    ])
}

fn fixes(output: &Output) -> Vec<&str> {
    let mut fixes = Vec::from_iter(output.out.lines().filter_map(|line| line.trim_start().strip_prefix("fix: ")));
    fixes.dedup();
    fixes
}

#[test]
fn each_failure_gets_the_advice_that_fits_its_place() {
    for (declarations, advice, ..) in CASES {
        let output = run(&["check", &folder(declarations).path("M.hs")]);
        assert_eq!((output.code, fixes(&output)), (1, vec![advice]), "{output:?}");
    }
}

#[test]
fn a_recursive_newtype_is_named_as_the_cause() {
    for declarations in ["newtype A = A [A]\nnewtype B = B [B]", "newtype A = A B\nnewtype B = B A"] {
        let output = run(&["check", &folder(&format!("{declarations}\nf :: A -> B\nf = coerce")).path("M.hs")]);
        assert_contains(&output.out, &["are recursive newtypes"]);
    }
}

#[test]
fn a_variable_that_is_not_scoped_is_named_as_the_cause() {
    let output = run(&["check", &folder("newtype N a = N a\nf :: N a -> [a]\nf x = [coerce x :: a]").path("M.hs")]);
    assert_contains(&output.out, &["start that one with `forall a.`"]);
}

#[test]
fn what_has_no_values_is_not_converted() {
    let output = run(&["coerce", "Maybe", "[]"]);
    assert_eq!((output.code, fixes(&output)), (1, vec![]));
}

#[test]
#[ignore = "needs three versions of ghc"]
fn a_module_compiles_once_the_advice_is_followed() {
    for (suite, (declarations, _, before, after)) in
        SUITES.into_iter().flat_map(|suite| CASES.map(|case| (suite, case)))
    {
        for (declarations, compiles) in [(declarations.to_owned(), false), (declarations.replace(before, after), true)]
        {
            let folder = folder(&declarations);
            let output = beside(suite, &folder.path(""), "ghc").args(["-fno-code", "M.hs"]).output().unwrap();
            assert_eq!(output.status.success(), compiles, "{suite:?}: {declarations}\n{output:?}");
        }
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn the_bridge_offers_no_fix_that_has_no_place_either() {
    for (suite, index) in SUITES.into_iter().flat_map(|suite| [0, 6, 10, 12, 13].map(|index| (suite, index))) {
        let output = run_in(suite, &folder(CASES[index].0), &["check", "--ghc", "M.hs"]);
        assert_eq!(fixes(&output), [CASES[index].1], "{suite:?}: {output:?}");
    }
}
