{-# LANGUAGE RequiredTypeArguments #-}
module Required where

import Data.Coerce

newtype Age = Age Int
newtype Sized b = Sized (forall a -> a -> b)
data Boxed b = Boxed (forall a -> a -> b)

sized :: Sized Age -> Sized Int
sized = coerce -- - - yes

wrong :: Boxed Age -> Boxed Bool
wrong = coerce -- - - no
