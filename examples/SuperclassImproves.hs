-- GHC 9.0, 9.6 and 9.10 compile this, yet `solution2` is stuck on `flag`.
-- Only the superclass's D/R equality fixes the element type.
{-# LANGUAGE AllowAmbiguousTypes, FlexibleContexts, FlexibleInstances, FunctionalDependencies, ScopedTypeVariables, TypeApplications, UndecidableInstances, MonoLocalBinds, RoleAnnotations #-}
{-# LANGUAGE TypeFamilies #-}
module SuperclassImproves where
import Data.Coerce
import Data.Set (Set)
type family Key a
type instance Key Int = Bool
class Coercible a b => Convert a b where convert :: a -> b
instance Convert (Set Int) (Set Int) where convert = id
firstKey :: Set e -> Key e
firstKey = undefined
flag :: Set Int -> Bool
flag s = firstKey (convert s)
