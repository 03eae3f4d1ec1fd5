{-# LANGUAGE TypeData, TypeFamilies #-}
module TypeData where

import Data.Coerce
import Data.Kind

type data Mode = Exact | Rough Type

type family Store (m :: Mode) where
  Store Exact = Integer
  Store (Rough a) = a

newtype Amount m = Amount (Store m)

exact :: Amount Exact -> Integer
exact = coerce -- - yes yes

rough :: Amount (Rough Double) -> Integer
rough = coerce -- - no no
