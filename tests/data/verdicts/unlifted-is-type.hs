-- expect insoluble
-- Int# is not of kind Type, so the second branch fires.
{-# LANGUAGE TypeFamilies, MagicHash #-}
module M where
import Data.Coerce
import GHC.Exts
type family F a where
  F (a -> b) = Int
  F a = Bool
f :: F (Int# -> Int) -> Int
f = coerce
