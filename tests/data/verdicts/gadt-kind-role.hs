-- expect insoluble
-- A constructor that refines the kind makes the parameter nominal.
{-# LANGUAGE GADTs, PolyKinds, DataKinds, KindSignatures #-}
module M where
import Data.Coerce
import Data.Kind
newtype Age = Age Int
data T (a :: k) where
  MkT :: a -> T a
f :: T Age -> T Int
f = coerce
