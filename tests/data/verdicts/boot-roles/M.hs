-- expect insoluble stuck
-- An abstract type of a boot file is representational, and a Given about it is not decomposed.
{-# LANGUAGE FlexibleContexts #-}
module M where
import Data.Coerce
import {-# SOURCE #-} A
data U a = U (T a)
f :: (U Int, Int) -> (U Bool, Bool)
f = coerce
g :: Coercible (T a) (T b) => a -> b
g = coerce
