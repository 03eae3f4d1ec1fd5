{-# LANGUAGE RequiredTypeArguments #-}
module Required where

import Data.Coerce

newtype Age = Age Int
newtype Sized b = Sized (forall a -> a -> b)

sized :: Sized Age -> Sized Int
sized = coerce -- - - yes

wrong :: Sized Age -> Sized Bool
wrong = coerce -- - - no

applied :: forall a -> [(a, Age)] -> [(a, Int)]
applied _ = coerce -- - - yes
