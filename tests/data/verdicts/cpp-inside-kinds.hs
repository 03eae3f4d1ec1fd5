-- expect stuck
-- `Tag` is poly-kinded in one outcome, where the two sides then have different kinds.
{-# LANGUAGE CPP, PolyKinds #-}
module M where
import Data.Coerce
import Data.Proxy
data Tag a = Tag
#if MIN_VERSION_elsewhere(0,2,0)
  (Proxy [a])
#endif
retag :: Tag a -> Tag b
retag = coerce
