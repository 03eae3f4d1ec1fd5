{-# LANGUAGE DataKinds, TypeAbstractions, TypeFamilies #-}
module Binders where

import Data.Coerce
import Data.Kind

type Second :: forall j k. j -> k -> Type
newtype Second @_j @k a b = Second k

type Later :: Type -> forall k. k -> Type
newtype Later a @k b = Later k

type Kind :: k -> Type
type Kind @k a = k

second :: Second 'True 'LT -> Ordering
second = coerce -- - - yes

first :: Second 'True 'LT -> Bool
first = coerce -- - - no

later :: Later Int 'True -> Kind 'False
later = coerce -- - - yes
