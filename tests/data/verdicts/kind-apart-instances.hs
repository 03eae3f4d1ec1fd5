-- expect solved
-- The two instances differ in kind.
{-# LANGUAGE TypeFamilies, PolyKinds, DataKinds #-}
module M where
import Data.Kind
import Data.Coerce
type family F (a :: Type) :: Type
type instance F (f (a :: Type)) = Int
type instance F (f (a :: Bool)) = Char
f :: F (Maybe Int) -> Int
f = coerce
