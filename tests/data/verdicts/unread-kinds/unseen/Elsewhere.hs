{-# LANGUAGE TypeOperators #-}
module Elsewhere where
class Functor f => Mappable f
data Wrapped f = Wrapped (f Int)
data Higher a = Higher a
infixr 5 %
data a % b = Pair a b
