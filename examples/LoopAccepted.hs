-- GHC 9.0, 9.6 and 9.10 compile this, yet its equalities run into the D/R loop under `naive`.
-- A superclass gives the G/R and the D/R equality, and a functional dependency gives the D/N one.
{-# LANGUAGE AllowAmbiguousTypes, FlexibleContexts, FlexibleInstances, FunctionalDependencies, ScopedTypeVariables, TypeApplications, UndecidableInstances, MonoLocalBinds #-}
module LoopAccepted where
import Data.Coerce
class Element c e | c -> e where size :: Int
class Coercible a b => Stored a b where width :: Int
total :: forall k a b. (Stored a [b], Element k b, Element k [a]) => Int
total = size @k @[a] + width @a @[b]
