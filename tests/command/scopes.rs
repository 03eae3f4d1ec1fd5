//! What encloses a site: the names and the Givens in scope there, and what an instance implies.

use crate::bridge::{SUITES, beside};
use crate::{Folder, assert_contains, run};

const HEADER: &str = "{-# LANGUAGE Haskell2010, DefaultSignatures, DeriveAnyClass, DeriveGeneric, DerivingVia, FlexibleContexts, InstanceSigs,
  GADTs, GeneralizedNewtypeDeriving, PartialTypeSignatures, RankNTypes, RecordWildCards, LinearTypes, QuantifiedConstraints, ConstraintKinds, TypeOperators, RecursiveDo, ScopedTypeVariables,
  StandaloneDeriving, TemplateHaskellQuotes, TypeApplications, TypeFamilies, UndecidableInstances, ViewPatterns #-}
module M where
import Foreign.Ptr (FunPtr)\nimport Data.Coerce\nimport Data.Monoid\nimport Data.Type.Coercion\nimport GHC.Exts (IsList (..))\nimport GHC.Generics (Generic, Generic1, Rep, Rep1, K1 (..), M1 (..))
newtype Age = Age Int\n";

/// Declarations; how many sites are solved, fail and are not checked; and whether GHC accepts them.
const CASES: [(&str, [usize; 3], bool); 47] = [
    // Names.
    ("coerce :: Int -> Bool\ncoerce = even\nf :: Int -> Bool\nf = M.coerce", [0, 0, 0], true),
    ("f :: Int -> Bool\nf = coerce where coerce n | n > 0 = True", [0, 0, 0], true),
    ("m :: Bool\nm = True\n(!) :: Bool -> Age -> Age -> Int\n(m ! k) j = coerce k", [1, 0, 0], true),
    ("f :: Bool -> Age -> Int\nf x y | x <- y = coerce x", [1, 0, 0], true),
    ("f :: Age -> Maybe Bool -> Int\nf x (Just y) = let x = y in coerce x", [0, 0, 1], false),
    ("f :: Maybe Bool -> Int\nf (Just x) = coerce x", [0, 1, 0], false),
    ("data R = R { x :: Bool }\nf :: Age -> R -> Int\nf x = \\R {..} -> coerce x", [0, 0, 1], false),
    ("f :: Age -> Maybe Int\nf x = mdo { y <- Just (coerce x :: Int); x <- Just True; Just y }", [0, 0, 1], false),
    (
        "f :: Bool -> Int\nf b = case b of\n  True -> g b where { g :: Bool -> Int; g = coerce }\n  _ -> 0",
        [0, 1, 0],
        false,
    ),
    // Operators.
    ("f :: [Bool] -> Age\nf = coerce . size\nsize :: [a] -> Int\nsize = length", [1, 0, 0], true),
    ("f :: [Bool] -> Age\nf = coerce # size where (#) = (.)\nsize :: [a] -> Int\nsize = length", [0, 0, 1], true),
    ("f :: Bool -> Int\nf x = succ . abs $ (coerce x :: Int) + 1", [0, 1, 0], false),
    // Type variables.
    (
        "f :: forall a. forall b. Coercible b Int => a -> b -> Int\nf _ = g where\n  g :: b -> Int\n  g = coerce",
        [0, 1, 0],
        false,
    ),
    ("f :: Age -> Int\nf (x :: a) = (coerce :: a -> Int) x", [0, 0, 1], true),
    ("f :: [Bool] -> [Int]\nf = map (coerce :: Coercible a Int => a -> Int)", [0, 0, 1], false),
    // Givens.
    ("f :: forall a b. Coercion a b -> [a] -> [b]\nf c x = gcoerceWith c (coerce x :: [b])", [0, 0, 1], true),
    ("f :: Coercion a Int -> a -> Int\nf Coercion x = coerce x", [0, 0, 1], true),
    (
        "with :: (Coercible a Int => r) -> a -> r\nwith _ = undefined\nf :: forall a. a -> Int\nf x = with (coerce x :: Int) x",
        [0, 0, 1],
        true,
    ),
    ("f :: (c ~ Coercible a, c b) => p c -> a -> b\nf _ x = coerce x", [0, 0, 1], true),
    ("f :: (forall a. Show a => Coercible (f a) a, Show b) => f b -> b\nf = coerce", [0, 0, 1], true),
    // What GHC infers.
    ("data family K a\nk :: a ~ Bool => K a\nk = undefined\nf :: K Int\nf = coerce k", [0, 0, 1], false),
    ("once :: Int %1 -> Int\nonce n = n\nf :: Age -> Age\nf x = coerce once x", [0, 0, 1], true),
    ("data T = T Int\nf :: Age %1 -> T\nf = coerce T", [0, 0, 1], true),
    ("type family F a where F Int = Int -> Age\nf :: F Int\nf x = coerce x", [0, 0, 1], true),
    ("newtype U = U ()\nf :: U\nf = coerce ()", [0, 0, 1], true),
    ("f :: Int -> Age\nf = (coerce $)", [0, 0, 1], true),
    ("newtype N a = N a\nf :: N a -> [a]\nf x = [coerce x :: a]", [0, 1, 0], false),
    // What is counted.
    ("y :: Bool = coerce (Age 1)", [0, 1, 0], false),
    ("{-# ANN module (coerce 'c' :: Bool) #-}", [0, 0, 1], false),
    ("f :: Int -> Bool\nf ((coerce :: Int -> Bool) -> x) = x", [0, 1, 0], false),
    ("class C a where\n  m :: a -> [Int] -> [Bool]\n  m _ = map (id . coerce)", [0, 0, 1], false),
    ("f :: Maybe (Coercion Int Bool)\nf = Just Coercion", [0, 0, 1], false),
    ("f :: Coercion Int Bool -> ()\nf c = case c of (Coercion :: Coercion Int Bool) -> ()", [0, 0, 0], true),
    ("q () = const () ([| (coerce :: Int -> Bool) |] `asTypeOf` fail \"\" >> print ())", [0, 0, 1], true),
    ("f :: Age -> Int\nf x = coerce x +\ng :: Age -> Int\ng = coerce", [1, 0, 1], false),
    (
        "foreign import ccall \"abs\" size :: Age -> IO Age\nforeign import ccall \"abs\" plain :: Int -> Int",
        [1, 0, 0],
        true,
    ),
    ("foreign import ccall \"dynamic\" call :: FunPtr (Age -> IO ()) -> Int -> IO ()", [1, 0, 0], true),
    // Instances.
    (
        "class C a where m :: a -> Int\ninstance C Bool where { m :: Coercible x Int => x -> Int; m = coerce }",
        [0, 0, 1],
        false,
    ),
    (
        "type D a = Coercible a Int => a -> Int\nclass J a where { j :: a -> Int; default j :: D a; j = coerce }\ninstance J Bool",
        [1, 1, 0],
        false,
    ),
    (
        "class Coercible a Int => Sup a\nclass G a where { g :: a -> Int; default g :: Sup a => a -> Int; g = coerce }\ninstance G Bool",
        [1, 0, 1],
        false,
    ),
    ("newtype N = N [Int] deriving newtype IsList\nf :: Item N -> Age\nf = coerce", [2, 0, 0], true),
    (
        "class C a where { type T a; type T a = [a]; m :: a -> T a -> [Int] }\ninstance C Age where m _ = coerce",
        [1, 0, 0],
        true,
    ),
    (
        "data A = A Int | B deriving Generic\ndata C = C Age | D deriving Generic\nf :: Rep A () -> Rep C ()\nf = coerce",
        [1, 0, 0],
        true,
    ),
    (
        "data A a = A a deriving Generic1\ndata B a = B a deriving Generic1\nf :: Rep1 A () -> Rep1 B ()\nf = coerce",
        [0, 0, 1],
        true,
    ),
    ("newtype Score a = Score a\nderiving via Sum a instance _ => Semigroup (Score a)", [1, 0, 0], true),
    (
        "class S a where { size :: a -> Int; default size :: Coercible a Int => a -> Int; size = coerce }
instance S Age\ninstance S Bool where size _ = 1\nnewtype L = L String deriving anyclass S",
        [2, 1, 0],
        false,
    ),
    (
        "class P p where\n  r :: Coercible a b => p a -> p b\n  default r :: Coercible (p c) (p d) => p c -> p d\n  r = coerce\ninstance P []",
        [2, 0, 0],
        true,
    ),
];

fn folder(declarations: &str) -> Folder {
    Folder::with(&[("M.hs", &format!("{HEADER}{declarations}\n"))])
}

#[test]
fn each_site_is_checked_or_counted() {
    for (declarations, [solved, failed, unchecked], _) in CASES {
        let output = run(&["check", &folder(declarations).path("M.hs")]);
        let tally = format!("{solved} solved, {failed} failed, {unchecked} not checked");
        assert!(output.err.contains(&tally) && output.code == i32::from(failed > 0), "{declarations}\n{output:?}");
    }
}

#[test]
fn a_term_that_is_nested_very_deeply_is_counted() {
    for (open, close) in [("(id ", ")"), ("id $ ", ""), ("let x = ", " in x"), ("do ", "")] {
        let term = format!("f :: Int\nf = {}coerce (Age 1){}", open.repeat(5000), close.repeat(5000));
        assert_contains(&run(&["check", &folder(&term).path("M.hs")]).succeeded().err, &["1 not checked"]);
    }
}

#[test]
#[ignore = "needs three versions of ghc"]
fn ghc_accepts_the_cases_that_say_so() {
    for (suite, (declarations, _, accepted)) in SUITES.into_iter().flat_map(|suite| CASES.map(|case| (suite, case))) {
        let folder = folder(declarations);
        let output = beside(suite, &folder.path(""), "ghc").args(["-fno-code", "-w", "M.hs"]).output().unwrap();
        assert_eq!(output.status.success(), accepted, "{suite:?}: {declarations}\n{output:?}");
    }
}

/// GHC 9.6 and 9.10 accept each, by a Given that is not at the front of the signature.
#[test]
fn a_context_that_ghc_may_open_fails_no_site() {
    for (language, binding) in [
        ("Haskell2010", "f :: forall a b. Int -> Coercible a b => a -> b\nf = const (coerce :: a -> b)"),
        ("ImpredicativeTypes", "f :: forall a b. [Coercible a b => a -> b]\nf = [coerce :: a -> b]"),
    ] {
        let header = format!("{{-# LANGUAGE {language}, RankNTypes, ScopedTypeVariables #-}}\nimport Data.Coerce\n");
        let folder = Folder::with(&[("M.hs", &(header + binding))]);
        let output = run(&["check", "--ghc-version", "9.10", &folder.path("M.hs")]).succeeded();
        assert_contains(&output.err, &["0 solved, 0 failed, 1 not checked"]);
    }
}

#[test]
fn what_lies_outside_the_term_bears_on_a_site() {
    let header =
        "{-# LANGUAGE GHC2024, DefaultSignatures, DerivingVia, QuantifiedConstraints, TemplateHaskell, TypeFamilies #-}
import Data.Coerce\nimport Data.Kind\nimport Data.Monoid\nimport Data.Set (Set)\nimport Foreign\nimport Foreign.C (CInt)\nimport GHC.TypeError\nnewtype N a = N a\n";
    for (declarations, tally) in [
        (
            "type family F a\nf, g :: F Int -> Int\nf = coerce\npure []\ntype instance F Int = Int\ng = coerce",
            "1 solved, 1 failed, 0",
        ),
        (
            "type Ok a = (Coercible (Set a) (Set (N Int)), Show a)\nclass C a where m :: Ok a => a -> Int
instance C Int where m = id\nderiving newtype instance C (N Int)",
            "0 solved, 1 failed, 0",
        ),
        (
            "newtype Cb = Cb (FunPtr (CInt -> IO ()))\nforeign import ccall \"dynamic\" call :: Cb -> Int32 -> IO ()",
            "0 solved, 1 failed, 0",
        ),
        ("deriving via forall a. Sum a instance Num a => Semigroup (N a)", "0 solved, 0 failed, 1"),
        ("f :: Unsatisfiable (Text \"no\") => Int -> Bool\nf = coerce", "0 solved, 0 failed, 1"),
        (
            "type R :: (Type -> Type) -> Constraint\ntype R f = forall a b. Coercible a b => Coercible (f a) (f b)
class C f where { m :: f (N Int) -> f Int; default m :: R f => f (N Int) -> f Int; m = undefined }\ninstance C Set",
            "0 solved, 0 failed, 1",
        ),
    ] {
        let folder = Folder::with(&[("M.hs", &format!("{header}{declarations}\n"))]);
        assert_contains(&run(&["check", "--ghc-version", "9.10", &folder.path("M.hs")]).err, &[tally]);
    }
}
