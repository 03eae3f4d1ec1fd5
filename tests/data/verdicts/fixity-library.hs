-- expect insoluble
-- This operator is infixl 9, whatever GHC.Generics says of its own.
{-# LANGUAGE TypeOperators #-}
module M where
import Data.Coerce
data a :+: b = L a | R b
f :: (Int :+: Bool :+: Char) -> (Int :+: (Bool :+: Char))
f = coerce
