{-# LANGUAGE DataKinds, KindSignatures #-}
module Vector (Vector, empty) where

import GHC.TypeLits (Nat)

newtype Vector (n :: Nat) a = Vector [a]

empty :: Vector 0 a
empty = Vector []
