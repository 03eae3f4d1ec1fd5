-- expect stuck
-- The instance is only for kind Bool.
{-# LANGUAGE PolyKinds, TypeFamilies, DataKinds, FlexibleInstances #-}
module M where
import Data.Coerce
class C (a :: k) where type F a
instance C (a :: Bool) where type F a = Int
f :: F Char -> Int
f = coerce
