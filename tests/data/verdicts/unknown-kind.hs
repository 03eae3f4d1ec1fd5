-- expect solved
-- GHC.TypeNats exports the kind of numbers too.
{-# LANGUAGE DataKinds, KindSignatures #-}
module M where
import Data.Coerce
import GHC.TypeNats (Nat)
newtype Z (n :: Nat) = Z Int
f :: Z 5 -> Int
f = coerce
