{-# LANGUAGE DataKinds, GADTs, KindSignatures, LinearTypes, MagicHash, UnboxedTuples #-}
module Linear where

import Data.Coerce
import GHC.Exts
import GHC.Types

newtype Age = Age Int
newtype Act a = Act (State# RealWorld %1 -> (# State# RealWorld, a #))
newtype Arrow (m :: Multiplicity) a = Arrow (a %m -> Int)
data Box a where Box :: a %'Many -> Box a

unlifted :: Act Int -> Act Age
unlifted = coerce -- yes yes yes

variable :: Arrow m Age -> Arrow m Int
variable = coerce -- yes yes yes

one :: Arrow 'One Age -> FUN 'One Int Age
one = coerce -- yes yes yes

many :: (Box Age %'Many -> Int) -> Box Int -> Int
many = coerce -- yes yes yes

looser :: (Int %1 -> Int) -> Int -> Int
looser = coerce -- no no no

another :: Arrow m Int -> Arrow n Int
another = coerce -- no no no
