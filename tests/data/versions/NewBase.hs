{-# LANGUAGE DataKinds, GADTs, KindSignatures, MagicHash, UnliftedNewtypes #-}
module NewBase where

import Data.Coerce
import Data.Tuple (Solo)
import Data.Type.Ord
import GHC.Exts
import GHC.Generics

newtype Age = Age Int
newtype Boxed (a :: TYPE ('BoxedRep 'Lifted)) = Boxed a
newtype Raw a :: UnliftedType where Raw :: Array# a -> Raw a

generic :: Generically (List Age) -> [Int]
generic = coerce -- - yes yes

solo :: Solo (Boxed Age) -> Solo Int
solo = coerce -- - yes yes

alone :: Solo Int -> Int
alone = coerce -- - no no

raw :: (Raw Age -> Int) -> Array# Int -> Int
raw = coerce -- - yes yes

letters :: OrdCond (Compare 'a' 'b') Age Bool Bool -> Int
letters = coerce -- - yes yes

kinds :: (p (CONSTRAINT LiftedRep) -> Age) -> p Constraint -> Int
kinds = coerce -- - yes yes
