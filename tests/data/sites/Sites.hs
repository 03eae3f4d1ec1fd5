{-# LANGUAGE DataKinds, DerivingVia, GADTs, GeneralizedNewtypeDeriving, KindSignatures, NoStarIsType, RoleAnnotations, MultiParamTypeClasses #-}
{-# LANGUAGE QuantifiedConstraints, RankNTypes, ScopedTypeVariables, StandaloneDeriving, TypeApplications #-}
{-# LANGUAGE TypeFamilies, TypeOperators, UndecidableInstances #-}
-- Each site is on a line of its own, which says whether GHC accepts it.
module Sites where

import Data.Coerce
import Data.Monoid (Sum (..))
import Data.Type.Coercion
import GHC.TypeLits

newtype Gram = Gram Int
  deriving Eq -- holds
  deriving Semigroup via Sum Int -- holds

newtype Flag = Flag Bool
  deriving Show via Char -- fails

class Collapse m where
  collapse :: m (m a) -> m a

newtype Task m a = Task (m a)
  deriving Collapse -- fails

newtype Chore m a = Chore (m a)

deriving instance (Collapse m, forall x y. Coercible x y => Coercible (m x) (m y)) => Collapse (Chore m) -- holds

class Weigh a where
  weigh :: a -> Int

instance Weigh Gram where
  weigh = coerce -- holds

instance Weigh Flag where
  weigh = coerce -- fails

total :: [Int] -> Int
total = sum

grams :: [Gram] -> Gram
grams = coerce total -- holds

flags :: [Flag] -> Flag
flags = coerce total -- fails

later :: Bool -> [Gram] -> [Int]
later _ = coerce -- holds

applied = coerce @Gram @Int -- holds

misapplied = coerce @Gram @Word -- fails

annotated xs = (coerce :: [Flag] -> [Int]) xs -- fails

local :: forall a b. Coercible a b => [a] -> [b]
local xs = reverse (inner xs)
  where
    inner :: [a] -> [b]
    inner = coerce -- holds

witness :: Coercion [Gram] [Int]
witness = Coercion -- holds

falseWitness :: Coercion Gram Bool
falseWitness = Coercion -- fails

under :: f Gram -> f Int
under = coerce -- fails

type role Width nominal
data Width (n :: Nat) = Width

twelve :: Width (3 * 4) -> Width (2 ^ 4 - 4)
twelve = coerce -- holds

eleven :: Width (5 + 6) -> Width 12
eleven = coerce -- fails
