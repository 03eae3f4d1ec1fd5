-- expect insoluble
-- Functor g gives g kind Type -> Type, so F g is Bool.
module M where
import Data.Coerce
import K
f :: Functor g => T g -> Int
f = coerce
