-- expect insoluble
-- A datatype context makes the parameter nominal.
{-# LANGUAGE DatatypeContexts #-}
module M where
import Data.Coerce
newtype Age = Age Int
data Ord a => S a = S [a]
f :: S Age -> S Int
f = coerce
