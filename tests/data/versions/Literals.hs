{-# LANGUAGE DataKinds, TypeOperators #-}
module Literals where

import Data.Coerce
import Data.Proxy
import Data.Type.Bool
import GHC.TypeLits
import Numeric.Natural

sizes :: [Nat] -> [Natural]
sizes = coerce -- no yes yes

ordered :: If (2 + 2 <=? 4) Int Bool -> Int
ordered = coerce -- yes yes yes

unordered :: If (5 <=? 4) Int Bool -> Int
unordered = coerce -- no no no

phantom :: Proxy 1 -> Proxy 2
phantom = coerce -- yes yes yes
