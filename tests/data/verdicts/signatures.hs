-- expect solved solved stuck solved stuck solved insoluble solved insoluble
-- Contexts come from synonyms, superclasses and results too, and `coerce` is not impredicative.
{-# LANGUAGE RankNTypes, ConstraintKinds, TypeFamilies, PolyKinds, DataKinds, FlexibleContexts #-}
{-# LANGUAGE QuantifiedConstraints, MagicHash, UnliftedNewtypes, UnboxedTuples, LinearTypes #-}
module M where
import Data.Coerce
import Data.Kind
import Data.Proxy
import GHC.Exts
newtype Age = Age Int
newtype Raw = Raw Int#
type Like a b = (Show a, (Coercible a b, Eq a))
class Like a Int => Number a
type Cast a b = Coercible a b => a -> b
a :: Number n => [n] -> [Age]
a = coerce
b :: Cast x y
b = coerce
c :: Proxy '[] -> Proxy '[]
c = coerce
d :: Age -> forall x. Coercible x Int => Int
d x = coerce x
e :: (forall x. x -> Int) -> (forall x. x -> Age)
e = coerce
f :: (Raw -> (# Age, Raw #)) -> Int# -> (# Int, Int# #)
f = coerce
g :: (Int %1 -> Int) -> Int -> Int
g = coerce
h :: (forall x. Show (m x)) => (m Int, Int) -> (m Int, Age)
h = coerce
i :: Proxy (Eq a, Eq a) -> Proxy (Int, Int)
i = coerce
