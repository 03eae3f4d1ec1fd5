-- expect solved
-- This module's fixity is the one that counts.
{-# LANGUAGE TypeOperators #-}
module M where
import Data.Coerce
infixl 6 :+:
data a :+: b = L a | R b
f :: (Int :+: Bool :+: Char) -> ((Int :+: Bool) :+: Char)
f = coerce
