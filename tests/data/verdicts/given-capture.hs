-- expect stuck
-- The k of the class is not the k of the signature.
{-# LANGUAGE PolyKinds, GADTs, DataKinds, KindSignatures #-}
module M where
import Data.Coerce
import Data.Proxy
class (k ~ Bool) => Flag (a :: k)
f :: Flag a => (Proxy a, k) -> (Proxy a, Bool)
f = coerce
