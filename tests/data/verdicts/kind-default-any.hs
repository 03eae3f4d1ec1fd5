-- expect stuck
-- GHC uses Any for the undetermined kind.
{-# LANGUAGE DataKinds, PolyKinds, TypeFamilies, UndecidableInstances #-}
module M where
import Data.Coerce
import Data.Kind
import Data.Proxy
type family F a
type instance F Int = Proxy '[]
f :: F Int -> Proxy ('[] :: [Type])
f = coerce
